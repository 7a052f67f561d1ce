//! The sum `p(n)` of the `n`-th powers of a polynomial's roots, which needs no name for any root.
//!
//! It obeys the polynomial's recurrence, so only `p(n), …, p(n + d − 1)` are ever stored. For `x² = 2x − 2`, the term
//! `p(n + 2)` is built as `2p(n + 1) − 2p(n)`, and `p(3)` as −4. Identities between shifts are then plain arithmetic.

use super::{Atom, Expr, Function, Kind};
use crate::base::number::{Rational, RationalExt};

/// The atom `p(base + offset)` for `xᵈ = w₁xᵈ⁻¹ + … + w_d`.
pub struct PowerSum<'a> {
    pub base: Expr,
    pub offset: i64,
    pub weights: &'a [Expr],
}

impl PowerSum<'_> {
    pub fn of(atom: &Atom) -> Option<PowerSum<'_>> {
        let Kind::Apply(Function::PowerSum, arguments) = atom.kind() else { return None };
        let (exponent, weights) = arguments.split_first()?;
        let offset = offset_of(exponent)?;
        Some(PowerSum { base: exponent - offset, offset, weights })
    }

    /// For degree 2, `(m, s)` such that the roots are `m ± √s`.
    pub fn centre_and_square(&self) -> Option<(Expr, Expr)> {
        let [first, second] = self.weights else { return None };
        Some((first / 2, first * first / 4 + second))
    }
}

fn offset_of(exponent: &Expr) -> Option<i64> {
    let constant =
        if exponent.denominator().is_empty() { exponent.numerator().constant_term() } else { Rational::ZERO };
    Rational::from(constant.floor()).as_i64()
}

impl Expr {
    pub fn has_power_sums(&self) -> bool {
        self.any_atom(&mut |atom| matches!(atom.kind(), Kind::Apply(Function::PowerSum, _)))
    }

    /// `Σ r^self` over the roots of `xᵈ = w₁xᵈ⁻¹ + … + w_d`, where `w_d ≠ 0` and the exponent is whole.
    pub fn power_sum(&self, weights: &[Expr]) -> Expr {
        let Some(offset) = offset_of(self).filter(|_| !weights.is_empty()) else { return Expr::undefined() };
        if let [root] = weights {
            return root.pow(self);
        }
        let base = self - offset;
        let atom = |at: i64| Expr::of_kind(Kind::Apply(Function::PowerSum, [&[&base + at], weights].concat()));
        let first = if base.is_zero() { first_sums(weights) } else { (0..weights.len() as i64).map(atom).collect() };
        remainder(offset, weights).iter().zip(first).map(|(weight, sum)| weight * sum).sum()
    }
}

/// `p(0), …, p(d − 1)`, by Newton's identities.
fn first_sums(weights: &[Expr]) -> Vec<Expr> {
    let mut sums = vec![Expr::int(weights.len() as i64)];
    for (own, k) in weights.iter().zip(1..weights.len() as i64) {
        let earlier: Expr = weights.iter().zip(sums[1..].iter().rev()).map(|(weight, sum)| weight * sum).sum();
        sums.push(earlier + own * k);
    }
    sums
}

/// The coefficients of `x^exponent` modulo the polynomial, lowest first.
fn remainder(exponent: i64, weights: &[Expr]) -> Vec<Expr> {
    let degree = weights.len();
    let unit = |at: i64| (0..=at).map(|power| Expr::int((power == at).into())).collect::<Vec<_>>();
    if (0..degree as i64).contains(&exponent) {
        return unit(exponent);
    }
    let times = |left: &[Expr], right: &[Expr]| {
        let mut product = vec![Expr::zero(); left.len() + right.len() - 1];
        for (at, a) in left.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            product[at..].iter_mut().zip(right).for_each(|(sum, b)| *sum = &*sum + a * b);
        }
        while product.len() > degree
            && let Some(top) = product.pop()
        {
            product.iter_mut().rev().zip(weights).for_each(|(sum, weight)| *sum = &*sum + &top * weight);
        }
        product
    };
    let inverse = || {
        let above = weights[..degree - 1].iter().rev().map(|weight| -weight).chain([Expr::one()]);
        above.map(|coefficient| coefficient / &weights[degree - 1]).collect()
    };
    let (step, count) = (if exponent < 0 { inverse() } else { unit(1) }, exponent.unsigned_abs());
    (0..=count.ilog2()).rev().fold(unit(0), |power, bit| {
        let square = times(&power, &power);
        if count >> bit & 1 == 1 { times(&square, &step) } else { square }
    })
}
