//! Constants of growth that are written as decimals: roots of equations, and sums of series.
//!
//! Such a constant is an atom that holds a proved interval and its own definition. So two are equal only if they are
//! defined alike, and differ only if intervals show it. With `r ≈ 1.839`, the expression `(r² − r)·n` is gathered into
//! `1.544·n`. A result so small that the digits are lost becomes undefined.

use std::cmp::Ordering;

use super::dense::Dense;
use super::roots::convergents;
use super::{Atom, Expr, Function, Kind, Number, Var, complex};
use crate::base::number::{Rational, RationalExt, whole};

/// A root is found to this many bits, in intervals that have some to spare.
const ROOT_BITS: i64 = 136;
const WORKING_BITS: usize = 192;
/// A decimal is printed only if this many of its bits are certain.
const PRINTED_BITS: i64 = 56;
/// Each step of the secant method adds the digits of the two before it.
const SECANT_STEPS: u32 = 8;

fn power_of_two(exponent: i64) -> Option<Rational> {
    whole(2).checked_pow(exponent)
}

impl Expr {
    /// The number between the ends that the definition singles out, unless they are too far apart to print it.
    pub fn between([low, high]: [Rational; 2], definition: Expr) -> Option<Expr> {
        if high.sign_number() < 0 {
            return Some(-Expr::between([-high, -low], definition)?);
        }
        let is_narrow = low.sign_number() > 0 && (&high - &low) * power_of_two(PRINTED_BITS)? < low;
        is_narrow
            .then(|| Expr::apply(Function::Approximate, vec![Expr::rational(low), Expr::rational(high), definition]))
    }
}

/// A zero of a continuous function of [`Var::root`], proved by a change of sign. The guess only says where to look, and
/// the caller vouches that there is no second zero so near.
pub fn zero_near(function: &Expr, guess: f64) -> Option<Expr> {
    let ends = |x: &Rational| match function.enclosure_at(&[(Var::root(), x.clone())], WORKING_BITS)? {
        Number::Finite(real) => real.ends(),
        Number::Infinite => None,
    };
    let value = |x: &Rational| ends(x).map(|[low, _]| low);
    let unit = power_of_two(guess.abs().log2().max(-64.0) as i64 - ROOT_BITS)?;
    let on_grid = |x: Rational| Rational::from((x / &unit).round()) * &unit;
    let mut x = on_grid(Rational::try_from(guess).ok()?);
    let mut earlier = &x + &unit * power_of_two(ROOT_BITS - 48)?;
    let mut at_earlier = value(&earlier)?;
    for _ in 0..SECANT_STEPS {
        let at_x = value(&x)?;
        if at_x == at_earlier {
            break;
        }
        let next = on_grid(&x - &at_x * (&x - &earlier) / (&at_x - &at_earlier));
        if next == x {
            break;
        }
        (earlier, at_earlier, x) = (x, at_x, next);
    }
    let bracket = [&x - &unit, &x + &unit];
    let sign = |x: &Rational| ends(x).map(|[low, high]| (low.sign_number() + high.sign_number()) / 2);
    (sign(&bracket[0])? * sign(&bracket[1])? < 0).then(|| Expr::between(bracket, function.clone()))?
}

/// A real root near the guess: exact up to degree 2, and else a decimal. The caller vouches that there is no second
/// root so near.
pub fn root(polynomial: &Dense, guess: f64) -> Option<Expr> {
    let distance = |factor: &Dense| {
        let x = Rational::try_from(guess).unwrap_or(Rational::ZERO);
        (factor.at(&x).as_f64() / factor.derivative().at(&x).as_f64()).abs()
    };
    let factors = polynomial.factors().into_iter().map(|(factor, _)| factor);
    let factor = factors.min_by(|left, right| distance(left).total_cmp(&distance(right)))?;
    match factor.coefficients() {
        [offset, _] => Some(Expr::rational(-offset)),
        [c, b, _] => {
            let middle = -b / whole(2);
            let side = if guess > middle.as_f64() { 1 } else { -1 };
            let discriminant = Some(&middle * &middle - c).filter(|own| own.sign_number() > 0)?;
            Some(Expr::rational(discriminant).sqrt() * side + Expr::rational(middle))
        }
        _ => zero_near(&factor.expr(&Expr::var(&Var::root())), guess),
    }
}

/// The root that is positive, simple and larger in size than every other. Floats propose it and a circle below it, and
/// all the other roots are then counted inside that circle.
pub fn dominant_root(polynomial: &Dense) -> Option<Expr> {
    let roots = complex::roots(polynomial)?;
    let (first, second) = (roots.first()?.re, roots.get(1).map_or(0.0, |second| second.norm()));
    let is_between = |radius: &Rational| (radius.as_f64() - first.midpoint(second)).abs() < (first - second) / 4.0;
    let radius = convergents(first.midpoint(second)).into_iter().find(is_between)?;
    let root = root(polynomial, first)?;
    let is_outside = (&root - Expr::rational(radius.clone())).sign_of_number() == Some(Ordering::Greater);
    (is_outside && polynomial.roots_within(&radius)? + 1 == polynomial.degree()).then_some(root)
}

fn is_approximate(expr: &Expr) -> bool {
    expr.any_atom(&mut |atom: &Atom| matches!(atom.kind(), Kind::Apply(Function::Approximate, _)))
}

/// With one decimal for each coefficient that has any.
pub fn gathered(expr: &Expr) -> Expr {
    if !is_approximate(expr) {
        return expr.clone();
    }
    let expr = expr.map_atoms(&mut |atom| match atom.kind() {
        Kind::Power(base, exponent) => Some(gathered(base).pow(&gathered(exponent))),
        _ => None,
    });
    let decimal = |constant: Expr| {
        let is_decimal = matches!(constant.as_atom().map(Atom::kind), Some(Kind::Apply(Function::Approximate, _)));
        if is_decimal || constant.contents().vars != 0 || !is_approximate(&constant) {
            return Some(constant);
        }
        Expr::between(constant.ends(WORKING_BITS)?, constant)
    };
    let parts = expr.collect(|atom| atom.contents().vars != 0).into_iter();
    parts.map(|(rest, constant)| Expr::monomial(&rest) * decimal(constant).unwrap_or_else(Expr::undefined)).sum()
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    fn polynomial(coefficients: &[i64]) -> Dense {
        Dense::new(coefficients.iter().copied().map(whole).collect())
    }

    #[test]
    fn a_guess_is_not_taken_for_a_zero() {
        let x = Expr::var(&Var::root());
        let nearly_touching = (&x - 1).powi(2) + Expr::int(10).powi(-60);
        assert_eq!(zero_near(&nearly_touching, 1.0), None);
        assert_eq!(root(&polynomial(&[2, -2, 1]), 1.0), None);
    }

    #[test]
    fn zeros_that_floats_confuse_are_told_apart() {
        let x = Expr::var(&Var::root());
        let zero = |shift: Expr| zero_near(&(x.powi(3) - 2 - shift), 1.26).unwrap();
        let gap = |digits: i64| zero(Expr::int(10).powi(-digits)) - zero(Expr::zero());
        assert_eq!(gap(25).sign_of_number(), Some(Ordering::Greater));
        assert_eq!((gap(80).is_zero(), gap(80).sign_of_number()), (false, None));
        assert_eq!(zero(Expr::one()), zero(Expr::one()));
    }

    #[test]
    fn a_dominant_root_has_no_rival() {
        for end in dominant_root(&polynomial(&[-1, -1, -1, 1])).unwrap().ends(64).unwrap() {
            assert_abs_diff_eq!(end.as_f64(), 1.839_286_755_214, epsilon = 1e-12);
        }
        for rivals in [&[-2, 0, 1][..], &[-2, 0, 0, 1], &[-6, 1, 1], &[-5, 5, -1, 1]] {
            assert_eq!(dominant_root(&polynomial(rivals)), None, "{rivals:?}");
        }
    }
}
