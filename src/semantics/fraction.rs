//! Exact fractions that stay in two machine words while they can, as nearly all costs and probabilities do.

use std::borrow::Cow;
use std::num::NonZeroU64;

use dashu_base::Gcd;

use super::budget::{arithmetic_steps, steps_by_words};
use crate::base::number::{Rational, RationalExt};

/// In lowest terms, and large only if it cannot be small, so that equal fractions look alike.
#[derive(Clone, Debug, PartialEq)]
pub enum Fraction {
    Small(u64, NonZeroU64),
    Large(Box<Rational>),
}

use Fraction::{Large, Small};

impl From<Rational> for Fraction {
    fn from(number: Rational) -> Self {
        match (u64::try_from(number.numerator()), u64::try_from(number.denominator()).map(NonZeroU64::new)) {
            (Ok(numerator), Ok(Some(denominator))) => Small(numerator, denominator),
            _ => Large(Box::new(number)),
        }
    }
}

fn common_factor(numerator: u64, denominator: u64) -> u64 {
    if numerator == 1 || denominator == 1 { 1 } else { numerator.gcd(denominator) }
}

impl Fraction {
    pub const fn whole(number: u64) -> Self {
        Small(number, NonZeroU64::MIN)
    }

    pub fn rational(&self) -> Cow<'_, Rational> {
        match *self {
            Small(numerator, NonZeroU64::MIN) => Cow::Owned(numerator.into()),
            Small(numerator, denominator) => {
                Cow::Owned(Rational::from_parts(numerator.into(), denominator.get().into()))
            }
            Large(ref number) => Cow::Borrowed(number),
        }
    }

    pub fn as_f64(&self) -> f64 {
        match *self {
            // Floats hold both exactly, so only the quotient is rounded.
            Small(numerator, denominator) if (numerator | denominator.get()) >> f64::MANTISSA_DIGITS == 0 => {
                numerator as f64 / denominator.get() as f64
            }
            _ => self.rational().as_f64(),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self, Small(1, NonZeroU64::MIN))
    }

    /// The steps of one operation on two fractions that are not zero.
    #[inline]
    pub fn steps_with(&self, other: &Fraction) -> u64 {
        match (self, other) {
            (Small(_, left), Small(_, right)) => steps_by_words(2, 2, left.get() == 1 && right.get() == 1),
            _ => arithmetic_steps(&self.rational(), &other.rational()),
        }
    }

    pub fn times(&self, other: &Fraction) -> Fraction {
        let product = |[a, b, c, d]: [u64; 4]| {
            let (first, second) = (common_factor(a, d), common_factor(c, b));
            Some(Small((a / first).checked_mul(c / second)?, NonZeroU64::new((b / second).checked_mul(d / first)?)?))
        };
        self.words_with(other).and_then(product).unwrap_or_else(|| (&*self.rational() * &*other.rational()).into())
    }

    pub fn plus(&self, other: &Fraction) -> Fraction {
        let sum = |[a, b, c, d]: [u64; 4]| {
            let shared = if b == d { b } else { common_factor(b, d) };
            let numerator = a.checked_mul(d / shared)?.checked_add(c.checked_mul(b / shared)?)?;
            // The numerator is prime to the rest of either denominator.
            let common = common_factor(numerator, shared);
            Some(Small(numerator / common, NonZeroU64::new((b / shared).checked_mul(d / common)?)?))
        };
        self.words_with(other).and_then(sum).unwrap_or_else(|| (&*self.rational() + &*other.rational()).into())
    }

    fn words_with(&self, other: &Fraction) -> Option<[u64; 4]> {
        let (&Small(a, b), &Small(c, d)) = (self, other) else { return None };
        Some([a, b.get(), c, d.get()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_long_fractions_on_either_side_of_an_overflow() {
        let parts = [1, 2, 3, 6, 10, 15, (1 << 32) - 1, 1 << 32, 3 << 52, (1 << 53) + 1, (1 << 64) - 1, 3_u128 << 63];
        let quotients =
            parts.iter().flat_map(|&above| parts.map(|below| Rational::from_parts(above.into(), below.into())));
        let numbers: Vec<_> = quotients.chain([Rational::ZERO, Rational::NEG_ONE]).collect();
        for left in &numbers {
            let own = Fraction::from(left.clone());
            assert_eq!((&*own.rational(), own.as_f64().to_bits()), (left, left.as_f64().to_bits()));
            for right in &numbers {
                let other = Fraction::from(right.clone());
                assert_eq!((own.plus(&other), own.times(&other)), ((left + right).into(), (left * right).into()));
                assert!(own.is_zero() || other.is_zero() || own.steps_with(&other) == arithmetic_steps(left, right));
            }
        }
    }
}
