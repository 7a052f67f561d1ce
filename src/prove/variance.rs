//! The variance, from what is proved of the second moment and of the mean.
//!
//! Tossing a coin until heads has `S = 6` and `T = 2`, so the variance is `S − T² = 2`. Where they are only bounded,
//! it lies between `S_low − T_high²` and `S_high − T_low²`.

use std::cmp::Ordering;

use super::Solution;
use super::solution::Subject;
use crate::algebra::{Cond, Expr, Kind, PathCondition, Side};
use crate::recurrence::{Growth, join, resolve_infinity};

/// Where the mean is not known to be infinite.
pub fn finite_domain(cost: &Solution) -> Cond {
    let facts = PathCondition::default();
    let pieces = cost.on(Side::Lower).filter(|mean| mean.contents().infinity).and_then(|mean| facts.pieces(mean));
    pieces.map_or(Cond::TRUE, |pieces| {
        let finite = pieces.into_iter().filter(|piece| !piece.value.is_infinity());
        facts.simplify_cond(&Cond::any(finite.map(|piece| Cond::all(piece.when))))
    })
}

fn is_finite(formula: &&Expr) -> bool {
    !formula.contents().infinity
}

impl Solution {
    /// The variance of this quantity within its [`finite_domain`], given the mean of its square.
    pub fn variance(&self, square: &Solution) -> Solution {
        let domain = finite_domain(self);
        let facts = self.subject.facts.and(&domain);
        let difference = |square: &Expr, mean: &Expr| {
            let value = if square.contents().infinity {
                // Where the second moment is 0 so is the mean, though its formula may not show it.
                let mut pieces = facts.pieces(square)?;
                let finite = pieces.iter_mut().filter(|piece| !piece.value.is_zero() && !piece.value.is_infinity());
                finite.for_each(|piece| piece.value = piece.facts.simplify(&(&piece.value - mean.powi(2))));
                resolve_infinity(&join(&pieces), &facts)?
            } else {
                facts.simplify(&(square - mean.powi(2)))
            };
            (!value.contents().undefined).then_some(value)
        };
        // Inside the domain no case of the mean is infinite, so any value may stand in those that are.
        let mean = self.exact.as_ref().filter(|mean| is_finite(mean) || domain != Cond::TRUE);
        let mean = mean.map(|mean| mean.map_atoms(&mut |atom| (*atom.kind() == Kind::Infinity).then(Expr::zero)));
        let subject = Subject {
            root: &square.subject.root - self.subject.root.powi(2),
            facts: facts.clone(),
            sizes: self.subject.sizes.clone(),
            equations: [&self.subject.equations[..], &square.subject.equations].concat().into(),
            variance_of: Some(self.subject.root.clone()),
        };
        let mut solution = Solution { method: square.method.clone(), ..Solution::blank(subject) };
        solution.formulas.exact =
            square.exact.as_ref().zip(mean.as_ref()).and_then(|(square, mean)| difference(square, mean));
        if solution.exact.is_none() {
            let least_mean = mean.clone().unwrap_or_else(|| match self.lower.as_ref().filter(is_finite) {
                Some(bound) if facts.is_non_negative(bound) => bound.clone(),
                Some(bound) => bound.larger(&Expr::zero()),
                None => Expr::zero(),
            });
            let largest_mean = mean.as_ref().or(self.upper.as_ref().filter(is_finite));
            let high =
                square.on(Side::Upper).filter(|bound| !bound.is_infinity() && (mean.is_some() || is_finite(bound)));
            solution.formulas.upper = high.and_then(|square| difference(square, &least_mean));
            let low = square.on(Side::Lower).zip(largest_mean).and_then(|(square, mean)| difference(square, mean));
            solution.formulas.lower =
                low.filter(|bound| bound.contents().infinity || self.is_eventually_positive(bound));
            solution.formulas.exact =
                solution.lower.clone().filter(Expr::is_infinity).or(solution.upper.clone().filter(Expr::is_zero));
            solution.obstacle = square.obstacle.clone().or(self.obstacle.clone());
        }
        if domain == Cond::TRUE && solution.exact.as_ref().is_none_or(|exact| exact.contents().height > 0) {
            solution.by_theorem = self.variance_growth(self.growth(), square.growth());
        }
        solution
    }

    fn is_eventually_positive(&self, formula: &Expr) -> bool {
        let coefficient = self.subject.asymptote(formula).and_then(|found| found.coefficient);
        PathCondition::default().is_positive(coefficient.as_ref().unwrap_or(formula))
    }

    /// The variance is at most the second moment, and of its class unless the squared mean cancels it.
    fn variance_growth(&self, mean: Growth, square: Growth) -> Growth {
        let order = || self.subject.order(square.theta.as_ref()?, &mean.on(Side::Upper)?.powi(2));
        let gap = square.leading.as_ref().zip(mean.leading.as_ref()).map(|(square, mean)| square - mean.powi(2));
        match (order(), gap.filter(|gap| self.is_eventually_positive(gap))) {
            (Some(Ordering::Greater), _) => square,
            (Some(Ordering::Equal), Some(gap)) => {
                Growth { theta: square.theta, leading: Some(gap), ..Growth::default() }
            }
            _ => Growth { big_o: square.theta.or(square.big_o), ..Growth::default() },
        }
    }
}
