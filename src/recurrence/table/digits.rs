//! Raises the precision of a value until its digits are known, and writes no others.
//!
//! `J(n) = 1/n − 30·J(n − 1)` from `J(0) = log(31/30)` loses five bits at each step. With 96 bits `J(20)` could be
//! negative, so it is worked out again with 384.

use crate::algebra::{Expr, Number, Real};
use crate::base::interval::Interval;
use crate::base::number::{Rational, RationalExt, whole};
use crate::base::work;
use crate::notation::arrange::number;
use crate::notation::formula::Formula;
use crate::recurrence::{At, Estimate};

const PRECISIONS: [usize; 5] = [96, 384, 1536, 6144, 24_576];
/// The digits of a decimal, and the fewest that are worth writing.
const MOST_DIGITS: i64 = 15;
const FEWEST_DIGITS: i64 = 3;
/// An interval around 0 that is narrower than 10 to this power holds no float but 0.
const ZERO_WIDTH: i64 = -330;

/// The decimal logarithm of the magnitude, to within about 1.
fn order(number: &Rational) -> i64 {
    let [above, below] =
        [number.numerator().clone(), number.denominator().clone().into()].map(|part| Rational::from(part).bits());
    ((above as f64 - below as f64) * std::f64::consts::LOG10_2).floor() as i64
}

/// A number in the interval, and how many of its digits hold for all the others.
fn shared_digits([low, high]: [Rational; 2]) -> (Rational, i64) {
    let width = &high - &low;
    if width.is_zero() {
        (low, i64::MAX)
    } else if low.sign_number() * high.sign_number() <= 0 {
        (Rational::ZERO, if order(&width) < ZERO_WIDTH { i64::MAX } else { 0 })
    } else {
        let digits = order(&(&low / &width)) - 1;
        (low + width / whole(2), digits)
    }
}

/// What `evaluate` gives at the least precision that settles the digits, or at the highest that the steps allow.
pub fn refined(mut evaluate: impl FnMut(usize) -> Option<Estimate>) -> Option<Estimate> {
    let is_wide = |found: &Estimate| match &found.number {
        Number::Finite(Real::Enclosed(interval)) => {
            interval.ends().is_some_and(|ends| shared_digits(ends).1 <= MOST_DIGITS)
        }
        _ => false,
    };
    let mut best = None;
    for bits in PRECISIONS {
        match evaluate(bits) {
            Some(found) if is_wide(&found) => best = Some(found),
            Some(found) => return Some(found),
            // A floor or a quotient may just have needed more bits.
            None if bits == PRECISIONS[0] && !work::is_exhausted() => {}
            None => break,
        }
    }
    best
}

/// The value of a formula.
pub fn enclosure(formula: &Expr, point: &At) -> Option<Estimate> {
    refined(|bits| formula.enclosure_at(point, bits).map(Estimate::whole))
}

/// A float with the error that it is believed to have.
pub fn blurred(float: f64, error: f64) -> Option<Real> {
    let [low, high] =
        [-error, error].map(|error| Some(Interval::of(&Rational::try_from(float + error).ok()?, PRECISIONS[0])));
    Some(Real::Enclosed(low?.hull(&high?)))
}

/// `None` if too few digits are known.
pub fn written(value: &Number) -> Option<Formula> {
    let (middle, digits) = match value {
        Number::Infinite => return Some(Formula::Infinity),
        Number::Finite(Real::Exact(exact)) => return Some(number(exact)),
        Number::Finite(real) => shared_digits(real.ends()?),
    };
    let places = (digits >= FEWEST_DIGITS).then(|| digits.min(MOST_DIGITS) as usize - 1)?;
    let decimal = |size: f64| format!("{size:.places$e}").parse().ok().map(Formula::Decimal);
    let size = middle.magnitude();
    let unsigned = if size.is_zero() || size.as_f64().is_normal() {
        decimal(size.as_f64())?
    } else {
        let ten = Real::Exact(whole(10)).enclosed(PRECISIONS[0]);
        let scaled =
            |exponent: i64| Some(ten.pow(&Real::Exact(whole(-exponent)))?.times(&Real::Exact(size.clone())).as_f64());
        let exponent = order(&size) + scaled(order(&size))?.log10().floor() as i64;
        let power = Formula::Pow(Box::new(number(&whole(10))), Box::new(number(&whole(exponent))));
        Formula::Mul(vec![decimal(scaled(exponent)?)?, power])
    };
    Some(if middle.sign_number() < 0 { Formula::Neg(Box::new(unsigned)) } else { unsigned })
}
