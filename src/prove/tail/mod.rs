//! Bounds the chance of a dear run, from the mean `μ` and the variance `σ²` or from upper bounds on them.
//!
//! For `t > μ`, `P(cost ≥ t) ≤ min(μ/t, σ²/(σ² + (t − μ)²))`, by the inequalities of Markov and Cantelli. With
//! `μ = σ² = 2`, the cost reaches 8 at most once in 19 runs. Both grow with `μ` and `σ²`, so upper bounds will do.
//! Markov's needs no variance, and holds where runs may not end, since the mean counts all that those pay.

mod written;

pub use written::Written;

use super::Solution;
use crate::algebra::{Expr, Number, Side, Var};
use crate::base::number::{Rational, RationalExt, whole};
use crate::base::work::{self, share};

const SHOWN_DIGITS: i32 = 4;
const VALUE_BITS: usize = 256;

/// Upper bounds on the mean and the variance.
pub struct Spread<'a> {
    pub mean: &'a Expr,
    variance: Option<&'a Expr>,
}

/// A [`Spread`] at one point.
pub struct SpreadAt {
    mean: Rational,
    variance: Option<Rational>,
}

impl<'a> Spread<'a> {
    /// Each level as a percentage, and one run in how many may lie beyond it.
    pub const LEVELS: [(&'static str, i64); 3] = [("90", 10), ("99", 100), ("99.9", 1000)];

    /// Of a cost, which is never negative. A variance of anything else is left out.
    pub fn of(cost: &'a Solution, variance: Option<&'a Solution>) -> Option<Self> {
        let variance = variance.filter(|variance| variance.subject.variance_of.as_ref() == Some(&cost.subject.root));
        Some(Spread { mean: cost.on(Side::Upper)?, variance: variance.and_then(|variance| variance.on(Side::Upper)) })
    }

    pub fn mentions(&self, var: &Var) -> bool {
        [self.mean].into_iter().chain(self.variance).any(|formula| formula.mentions(var))
    }

    /// `None` where the mean is infinite or too dear to compute.
    pub fn at(&self, point: &[(Var, Rational)]) -> Option<SpreadAt> {
        let value = |formula: &Expr| match work::within(share::VALUE, || formula.enclosure_at(point, VALUE_BITS))? {
            Number::Finite(real) => real.ends().map(|[_, high]| high),
            Number::Infinite => None,
        };
        Some(SpreadAt { mean: value(self.mean)?, variance: self.variance.and_then(value) })
    }
}

impl SpreadAt {
    /// The bound on `P(cost ≥ threshold)`.
    pub fn chance(&self, threshold: &Rational) -> Rational {
        if *threshold <= self.mean || threshold.sign_number() <= 0 {
            return Rational::ONE;
        }
        let (markov, excess) = (&self.mean / threshold, threshold - &self.mean);
        let cantelli = self.variance.as_ref().map(|variance| variance / (variance + &excess * &excess));
        cantelli.into_iter().fold(markov, Rational::min)
    }

    /// Thresholds to hold the bound against: whole costs just above the mean and further out, and the levels.
    pub fn thresholds(&self) -> Vec<Rational> {
        let above = |factor: i64, offset: i64| Rational::from((&self.mean * whole(factor)).floor()) + whole(offset);
        let levels = Spread::LEVELS.iter().filter_map(|(_, odds)| self.level(*odds));
        let whole_costs =
            [(1, 1), (1, 2), (1, 3), (1, 5), (2, 1), (4, 1)].map(|(factor, offset)| above(factor, offset));
        whole_costs.into_iter().chain(levels).filter(|threshold| *threshold > self.mean).collect()
    }

    /// A cost that at most one run in `odds` exceeds, rounded up to a few digits. Floats only propose it.
    pub fn level(&self, odds: i64) -> Option<Rational> {
        let (mean, variance) = (self.mean.as_f64(), self.variance.as_ref().map_or(f64::INFINITY, Rational::as_f64));
        let level = (mean * odds as f64).min(mean + (variance * (odds - 1) as f64).sqrt());
        if !level.is_normal() {
            return self.mean.is_zero().then_some(Rational::ZERO);
        }
        let exponent = level.log10().floor() as i32 + 1 - SHOWN_DIGITS;
        let power = (0..exponent.abs()).fold(Rational::ONE, |power, _| power * whole(10));
        let unit = if exponent < 0 { Rational::ONE / power } else { power };
        let digits = (level / unit.as_f64()).round() as i64;
        let is_certain = self.variance.as_ref().is_some_and(Rational::is_zero);
        let holds =
            |cost: &Rational| self.chance(cost) * whole(odds) <= Rational::ONE || (is_certain && *cost == self.mean);
        (digits..digits + 2).map(|digits| whole(digits) * &unit).find(holds)
    }
}
