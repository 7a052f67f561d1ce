//! The exact number types, behind one name each so that a profile can change what stands behind them.

use dashu_base::Sign;
use dashu_int::Word;

use super::work;

/// An integer of any size.
pub type Integer = dashu_int::IBig;
/// A fraction in lowest terms.
pub type Rational = dashu_ratio::RBig;

/// The most decimal digits that an exact number may have.
pub const MAX_DIGITS: usize = 1_000_000;
/// [`MAX_DIGITS`] in bits.
pub const MAX_BITS: usize = MAX_DIGITS * 3322 / 1000;

/// The whole number `n` as a fraction.
pub fn whole(n: i64) -> Rational {
    Rational::from(n)
}

/// `numerator / denominator`, where the denominator is not zero.
pub fn ratio(numerator: i64, denominator: i64) -> Rational {
    whole(numerator) / whole(denominator)
}

/// `a · b`. Most coefficients are whole, and then need no gcd.
pub fn product(a: &Rational, b: &Rational) -> Rational {
    if a.is_int() && b.is_int() {
        return (a.numerator() * b.numerator()).into();
    }
    if a.is_one() || b.is_one() {
        return if a.is_one() { b } else { a }.clone();
    }
    before_reducing(a, b);
    a * b
}

/// `a + b`, likewise.
pub fn sum(a: &Rational, b: &Rational) -> Rational {
    if a.is_int() && b.is_int() {
        return (a.numerator() + b.numerator()).into();
    }
    if a.is_zero() || b.is_zero() {
        return if a.is_zero() { b } else { a }.clone();
    }
    before_reducing(a, b);
    a + b
}

/// Each gcd in a sum or a product takes a part of either number, and one of the two is a denominator.
fn before_reducing(a: &Rational, b: &Rational) {
    let longer_denominator = a.denominator().as_words().len().max(b.denominator().as_words().len());
    before_gcd(words(a).min(words(b)).min(longer_denominator));
}

/// Comes before a gcd whose shorter operand has so many words. It takes quadratic time, seconds for the longest numbers.
pub fn before_gcd(words: usize) {
    work::before_leap(words.saturating_pow(2) / 50);
}

/// The machine words that a fraction takes.
pub fn words(value: &Rational) -> usize {
    value.numerator().as_sign_words().1.len() + value.denominator().as_words().len()
}

/// What the rest of the crate asks of a fraction.
pub trait RationalExt: Sized {
    /// The value, if it is a whole number that fits.
    fn as_i64(&self) -> Option<i64>;
    /// The nearest float.
    fn as_f64(&self) -> f64;
    /// -1, 0 or 1.
    fn sign_number(&self) -> i32;
    /// The absolute value.
    fn magnitude(&self) -> Self;
    /// The length of the longer of numerator and denominator.
    fn bits(&self) -> usize;
    /// A whole power; `None` for a negative power of zero or a result past [`MAX_DIGITS`].
    fn checked_pow(&self, exponent: i64) -> Option<Self>;
}

impl RationalExt for Rational {
    fn as_i64(&self) -> Option<i64> {
        self.is_int().then(|| i64::try_from(self.numerator()).ok())?
    }

    fn as_f64(&self) -> f64 {
        self.to_f64().value()
    }

    fn sign_number(&self) -> i32 {
        match self.sign() {
            Sign::Negative => -1,
            Sign::Positive => i32::from(!self.is_zero()),
        }
    }

    fn magnitude(&self) -> Self {
        if self.sign_number() < 0 { -self } else { self.clone() }
    }

    fn bits(&self) -> usize {
        let length = |words: &[Word]| {
            words.last().map_or(0, |top| words.len() * Word::BITS as usize - top.leading_zeros() as usize)
        };
        length(self.numerator().as_sign_words().1).max(length(self.denominator().as_words()))
    }

    fn checked_pow(&self, exponent: i64) -> Option<Self> {
        if self.is_zero() {
            return (exponent >= 0).then(|| whole(i64::from(exponent == 0)));
        }
        if self.bits() == 1 {
            return Some(if exponent % 2 == 0 { Rational::ONE } else { self.clone() });
        }
        let count = usize::try_from(exponent.unsigned_abs()).ok()?;
        if (self.bits() - 1).checked_mul(count)? > MAX_BITS {
            return None;
        }
        let power = self.pow(count.try_into().ok()?);
        let power = if exponent < 0 { Rational::ONE / power } else { power };
        (power.bits() <= MAX_BITS).then_some(power)
    }
}
