//! Interval arithmetic: two binary fractions with the true number between them.
//!
//! Each operation rounds its lower end down and its upper end up. With 8 bits `√2` is `[1.4140625, 1.421875]`, which
//! proves `√2 > 1.4` and leaves `√2 > 1.415` open until there are more bits.

use std::cmp::Ordering;

use dashu_base::Approximation;
use dashu_float::round::Round;
use dashu_float::round::mode::{Down, HalfEven, Up};
use dashu_float::{Context, FBig, FpResult, Repr};

use super::number::{Integer, MAX_BITS, Rational, RationalExt};
use super::work;

type End = Repr<2>;

/// No end is beyond 2 to this power, or nearer to 0 than its reciprocal, so exponents never overflow.
const MAX_EXPONENT: usize = 1 << 40;

#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    low: End,
    high: End,
    /// The precision of what is computed from it.
    bits: usize,
}

fn end<R: Round>(result: FpResult<FBig<R, 2>>) -> Option<End> {
    let end = result.map(Approximation::value).ok()?.into_repr();
    (end.is_finite() && end.exponent().unsigned_abs() < MAX_EXPONENT).then_some(end)
}

fn sign(end: &End) -> Ordering {
    end.significand().cmp(&Integer::ZERO)
}

fn fraction(end: &End) -> Option<Rational> {
    let unit = Rational::from(2).checked_pow(end.exponent() as i64)?;
    Some(Rational::from(end.significand().clone()) * unit)
}

fn outwards(bits: usize) -> (Context<Down>, Context<Up>) {
    work::spend(2 + bits / 64);
    (Context::new(bits), Context::new(bits))
}

impl Interval {
    pub fn of(number: &Rational, bits: usize) -> Interval {
        work::spend(2 + number.bits() / 64);
        let (low, high) = (number.to_float::<Down, 2>(bits).value(), number.to_float::<Up, 2>(bits).value());
        Interval { low: low.into_repr(), high: high.into_repr(), bits }
    }

    pub fn pi(bits: usize) -> Interval {
        let (down, up) = outwards(bits);
        Interval { low: down.pi(None).value().into_repr(), high: up.pi(None).value().into_repr(), bits }
    }

    pub fn bits(&self) -> usize {
        self.bits
    }

    /// `None` for ends too long to be exact numbers.
    pub fn ends(&self) -> Option<[Rational; 2]> {
        Some([fraction(&self.low)?, fraction(&self.high)?])
    }

    /// The float nearest to its middle.
    pub fn as_f64(&self) -> f64 {
        let context = Context::<HalfEven>::new(self.bits);
        let twice = context.add(&self.low, &self.high).map(Approximation::value);
        twice.map_or(f64::NAN, |twice| (twice >> 1).to_f64().value())
    }

    /// The sign that all its numbers share.
    pub fn sign(&self) -> Option<Ordering> {
        Some(sign(&self.low)).filter(|low| *low == sign(&self.high))
    }

    /// The least interval that holds both.
    pub fn hull(&self, other: &Interval) -> Interval {
        let (low, high) = ((&self.low).min(&other.low).clone(), (&self.high).max(&other.high).clone());
        Interval { low, high, bits: self.bits.max(other.bits) }
    }

    pub fn negated(&self) -> Interval {
        Interval { low: -self.high.clone(), high: -self.low.clone(), bits: self.bits }
    }

    /// `None`, here and below, where the result is undefined somewhere or out of range.
    pub fn plus(&self, other: &Interval) -> Option<Interval> {
        let bits = self.bits.max(other.bits);
        let (down, up) = outwards(bits);
        Some(Interval { low: end(down.add(&self.low, &other.low))?, high: end(up.add(&self.high, &other.high))?, bits })
    }

    pub fn times(&self, other: &Interval) -> Option<Interval> {
        let bits = self.bits.max(other.bits);
        let (down, up) = outwards(bits);
        let between = |[a, b]: [&End; 2], [c, d]: [&End; 2]| {
            Some(Interval { low: end(down.mul(a, b))?, high: end(up.mul(c, d))?, bits })
        };
        let [a, b, c, d] = [&self.low, &self.high, &other.low, &other.high];
        match (self.sign(), other.sign()) {
            (Some(Ordering::Greater), Some(Ordering::Greater)) => between([a, c], [b, d]),
            _ => [[a, d], [b, c], [b, d]]
                .into_iter()
                .try_fold(between([a, c], [a, c])?, |all, corner| Some(all.hull(&between(corner, corner)?))),
        }
    }

    pub fn recip(&self) -> Option<Interval> {
        self.sign().filter(|sign| sign.is_ne())?;
        let (down, up) = outwards(self.bits);
        Some(Interval { low: end(down.inv(&self.high))?, high: end(up.inv(&self.low))?, bits: self.bits })
    }

    pub fn powi(&self, exponent: i64) -> Option<Interval> {
        let base = if exponent < 0 { self.recip()? } else { self.clone() };
        let count = exponent.unsigned_abs();
        (0..u64::BITS - count.leading_zeros()).rev().try_fold(Interval::of(&Rational::ONE, self.bits), |power, bit| {
            let square = power.times(&power)?;
            if count >> bit & 1 == 1 { square.times(&base) } else { Some(square) }
        })
    }

    pub fn sqrt(&self) -> Option<Interval> {
        let (down, up) = outwards(self.bits);
        Some(Interval { low: end(down.sqrt(&self.low))?, high: end(up.sqrt(&self.high))?, bits: self.bits })
    }

    pub fn ln(&self) -> Option<Interval> {
        (sign(&self.low).is_gt() && self.pays_for_series()).then_some(())?;
        let (down, up) = outwards(self.bits);
        Some(Interval { low: end(down.ln(&self.low, None))?, high: end(up.ln(&self.high, None))?, bits: self.bits })
    }

    pub fn exp(&self) -> Option<Interval> {
        let is_moderate = |end: &End| end.exponent() + (end.digits() as isize) < MAX_EXPONENT.ilog2() as isize;
        (is_moderate(&self.low) && is_moderate(&self.high) && self.pays_for_series()).then_some(())?;
        let (down, up) = outwards(self.bits);
        Some(Interval { low: end(down.exp(&self.low, None))?, high: end(up.exp(&self.high, None))?, bits: self.bits })
    }

    fn pays_for_series(&self) -> bool {
        // The series for an end this small would carry all its leading zeros.
        let is_short = |end: &End| end.exponent() > -(MAX_BITS as isize);
        is_short(&self.low) && is_short(&self.high) && work::spend(self.bits * (1 + self.bits / 256))
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::base::number::{ratio, whole};

    fn holds(interval: Option<Interval>, number: &Rational) -> bool {
        let [low, high] = interval.unwrap().ends().unwrap();
        low <= *number && *number <= high && (high - low) * whole(1000) <= number.magnitude() + whole(1)
    }

    #[test]
    fn the_true_number_stays_inside() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..300 {
            let [a, b] = [(); 2].map(|()| ratio(rng.random_range(-50..50) * 2 + 1, rng.random_range(1..30)));
            let [x, y] = [&a, &b].map(|number| Interval::of(number, 24));
            let size = Interval::of(&a.magnitude(), 24);
            assert!(holds(x.plus(&y.negated()), &(&a - &b)) && holds(x.times(&y), &(&a * &b)), "{a}, {b}");
            assert!(holds(x.powi(-3), &a.checked_pow(-3).unwrap()), "{a}");
            assert!(holds(size.ln().unwrap().exp(), &a.magnitude()), "{a}");
            assert!(holds(size.sqrt().unwrap().powi(2), &a.magnitude()), "{a}");
        }
    }

    #[test]
    fn a_sign_is_only_given_where_all_numbers_share_it() {
        let excess = |bits| Interval::pi(bits).plus(&Interval::of(&ratio(-355, 113), bits)).unwrap();
        assert_eq!((excess(16).sign(), excess(32).sign()), (None, Some(Ordering::Less)));
        assert_eq!((excess(16).recip(), excess(32).ln(), excess(32).sqrt()), (None, None, None));
        assert_eq!(Interval::of(&whole(1 << 50), 16).exp(), None);
    }
}
