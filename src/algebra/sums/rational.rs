//! Polynomials and rational functions of the index: partial fractions, degrees and antidifferences.
//!
//! An antidifference of `f` is an `F` with `F(i) − F(i − 1) = f(i)`: that of `i` is `i(i + 1)/2`.

use crate::algebra::{Expr, Var};

/// `weight / (index + offset)^order`.
pub(super) struct Pole {
    pub offset: Expr,
    pub order: u32,
    pub weight: Expr,
}

/// The coefficients of the polynomial part, and the poles, if every divisor is linear in the index.
pub(super) fn partial_fractions(expr: &Expr, index: &Var) -> Option<(Vec<Expr>, Vec<Pole>)> {
    let (mut rest, mut poles) = (expr.clone(), Vec::new());
    for (divisor, count) in moving_divisors(expr, index) {
        let (slope, offset) = divisor.linear_in(index)?;
        let offset = offset / slope;
        for order in (1..=count).rev() {
            let power = (Expr::var(index) + &offset).powi(order.into());
            let weight = (&rest * &power).with(index, &-&offset);
            rest = rest - &weight / power;
            poles.push(Pole { offset: offset.clone(), order, weight });
        }
    }
    poles.retain(|pole| !pole.weight.is_zero());
    Some((rest.polynomial_in(index).filter(|_| !rest.is_undefined())?, poles))
}

pub(super) fn moving_divisors(expr: &Expr, index: &Var) -> Vec<(Expr, u32)> {
    expr.divisors().into_iter().filter(|(divisor, _)| divisor.mentions(index)).collect()
}

/// The numerator and the denominator with respect to the index.
pub(super) fn as_quotient(expr: &Expr, index: &Var) -> (Expr, Expr) {
    let below: Expr = moving_divisors(expr, index).iter().map(|(factor, count)| factor.powi((*count).into())).product();
    (expr * &below, below)
}

/// The degree of a rational function, and the leading coefficients of its numerator and denominator.
pub(super) fn leading(expr: &Expr, index: &Var) -> Option<(i64, Expr, Expr)> {
    let (above, below) = as_quotient(expr, index);
    let (mut above, mut below) = (above.polynomial_in(index)?, below.polynomial_in(index)?);
    Some((above.len() as i64 - below.len() as i64, above.pop()?, below.pop()?))
}

pub(super) fn polynomial(coefficients: &[Expr], point: &Expr) -> Expr {
    coefficients.iter().rev().fold(Expr::zero(), |sum, coefficient| sum * point + coefficient)
}

/// The coefficients of the `Q` for which `ratio^i · Q(i)` is an antidifference of `ratio^i · P(i)`.
pub(super) fn antidifference(coefficients: &[Expr], ratio: &Expr) -> Vec<Expr> {
    let raise = usize::from(ratio.is_one());
    let mut found = vec![Expr::zero(); coefficients.len() + raise];
    for (degree, coefficient) in coefficients.iter().enumerate().rev() {
        // What the higher coefficients of `Q(i − 1)` add to this degree.
        let spill = |(higher, known): (usize, &Expr)| {
            let ways = Expr::int(higher as i64).binomial(&Expr::int(degree as i64));
            known * if (higher - degree) % 2 == 0 { ways } else { -ways }
        };
        let total = coefficient * ratio + found.iter().enumerate().skip(degree + raise + 1).map(spill).sum::<Expr>();
        found[degree + raise] = if ratio.is_one() { total / (degree as i64 + 1) } else { total / (ratio - 1) };
    }
    found
}

/// The whole `h` for which `left(i)` is a multiple of `right(i + h)`.
pub(super) fn shift_between(left: &Expr, right: &Expr, index: &Var) -> Option<i64> {
    let centre = |poly: &Expr| match &poly.polynomial_in(index)?[..] {
        rows @ [.., next, lead] => Some(next / lead / (rows.len() as i64 - 1)),
        _ => None,
    };
    let shift = (centre(left)? - centre(right)?).as_i64()?;
    (!(left / right.with(index, &(Expr::var(index) + shift))).mentions(index)).then_some(shift)
}
