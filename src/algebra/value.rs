//! The numbers that expressions evaluate to: exact where possible, and with a formal infinity.
//!
//! `(1 − p)·T` is stored as `T − p·T`. With `T = ∞` and `p = 1/3` that is `∞ − ∞/3 = (2/3)∞`, which is infinite, and
//! with `p = 1` it is 0. A value that is still to be solved for is carried along as a symbol in the same way.

use std::cmp::Ordering;

use crate::base::interval::Interval;
use crate::base::number::{self, MAX_BITS, Rational, RationalExt, whole};
use crate::base::work;

/// A sum of floats that is this much smaller than its terms is all rounding error.
const CANCELLATION: f64 = 1e-13;

#[derive(Clone, Debug, PartialEq)]
pub enum Real {
    Exact(Rational),
    /// Proved to lie in the interval.
    Enclosed(Interval),
    /// With no guarantee, so nothing may be proved from it.
    Rounded(f64),
}

impl Real {
    pub const ZERO: Real = Real::Exact(Rational::ZERO);
    pub const ONE: Real = Real::Exact(Rational::ONE);

    /// Pays for a fraction by its length, and rounds it if it is past the limit.
    fn of(number: Rational) -> Real {
        let bits = number.bits();
        let words = bits / 64;
        work::spend(1 + 4 * words + if words > 1 { words * words.isqrt() / 4 } else { 0 });
        if bits > MAX_BITS { Real::Rounded(number.as_f64()) } else { Real::Exact(number) }
    }

    pub fn as_f64(&self) -> f64 {
        match self {
            Real::Exact(number) => number.as_f64(),
            Real::Enclosed(interval) => interval.as_f64(),
            Real::Rounded(float) => *float,
        }
    }

    pub fn rounded(&self) -> Real {
        Real::Rounded(self.as_f64())
    }

    /// In an interval, where a fraction would grow long or leave the rationals. A float stays as it is.
    pub fn enclosed(&self, bits: usize) -> Real {
        self.interval(bits).map_or_else(|| self.clone(), Real::Enclosed)
    }

    pub(super) fn interval(&self, bits: usize) -> Option<Interval> {
        match self {
            Real::Exact(number) => Some(Interval::of(number, bits)),
            Real::Enclosed(interval) => Some(interval.clone()),
            Real::Rounded(_) => None,
        }
    }

    /// Both as intervals, if one is and the other is no float.
    fn intervals(&self, other: &Real) -> Option<(Interval, Interval)> {
        let ((Real::Enclosed(one), _) | (_, Real::Enclosed(one))) = (self, other) else { return None };
        self.interval(one.bits()).zip(other.interval(one.bits()))
    }

    /// What is out of range is as unsound as a float that has overflowed.
    fn inside(interval: Option<Interval>) -> Real {
        interval.map_or(Real::Rounded(f64::NAN), Real::Enclosed)
    }

    /// Proved bounds.
    pub fn ends(&self) -> Option<[Rational; 2]> {
        match self {
            Real::Exact(number) => Some([number.clone(), number.clone()]),
            Real::Enclosed(interval) => interval.ends(),
            Real::Rounded(_) => None,
        }
    }

    /// The proved sign.
    pub fn sure_sign(&self) -> Option<Ordering> {
        match self {
            Real::Exact(number) => Some(number.sign_number().cmp(&0)),
            Real::Enclosed(interval) => interval.sign(),
            Real::Rounded(_) => None,
        }
    }

    /// As far as can be seen: an interval around 0 counts as 0.
    pub fn sign(&self) -> Ordering {
        match self {
            Real::Rounded(float) => float.partial_cmp(&0.0).unwrap_or(Ordering::Greater),
            _ => self.sure_sign().unwrap_or(Ordering::Equal),
        }
    }

    /// A float is taken at its word, but an interval must exclude the other signs.
    fn decided_sign(&self) -> Option<Ordering> {
        if let Real::Enclosed(interval) = self { interval.sign() } else { Some(self.sign()) }
    }

    pub fn is_zero(&self) -> bool {
        self.decided_sign() == Some(Ordering::Equal)
    }

    /// False after a float has overflowed.
    fn is_sound(&self) -> bool {
        !matches!(self, Real::Rounded(float) if !float.is_finite())
    }

    pub fn negated(&self) -> Real {
        match self {
            Real::Exact(number) => Real::Exact(-number),
            Real::Enclosed(interval) => Real::Enclosed(interval.negated()),
            Real::Rounded(float) => Real::Rounded(-float),
        }
    }

    pub fn plus(&self, other: &Real) -> Real {
        if let (Real::Exact(left), Real::Exact(right)) = (self, other) {
            return Real::of(number::sum(left, right));
        }
        if let Some((left, right)) = self.intervals(other) {
            return Real::inside(left.plus(&right));
        }
        let (left, right) = (self.as_f64(), other.as_f64());
        Real::Rounded(if (left + right).abs() < CANCELLATION * left.abs() { 0.0 } else { left + right })
    }

    pub fn times(&self, other: &Real) -> Real {
        match (self, other) {
            (Real::Exact(left), Real::Exact(right)) => Real::of(number::product(left, right)),
            (Real::Exact(zero), _) | (_, Real::Exact(zero)) if zero.is_zero() => Real::ZERO,
            _ => match self.intervals(other) {
                Some((left, right)) => Real::inside(left.times(&right)),
                None => Real::Rounded(self.as_f64() * other.as_f64()),
            },
        }
    }

    /// With `0^0 = 1`; `None` for a root of a negative number, a division by zero or an overflow.
    pub fn pow(&self, exponent: &Real) -> Option<Real> {
        if let (Real::Exact(base), Real::Exact(exponent)) = (self, exponent)
            && let Some(power) = exponent.as_i64().and_then(|count| base.checked_pow(count))
        {
            return Some(Real::of(power));
        }
        if let Some((base, power)) = self.intervals(exponent) {
            let halves = if let Real::Exact(exponent) = exponent { (exponent * whole(2)).as_i64() } else { None };
            return Some(Real::Enclosed(match halves {
                Some(halves) if halves % 2 == 0 => base.powi(halves / 2)?,
                Some(halves) => base.sqrt()?.powi(halves)?,
                None if self.is_zero() && power.sign()?.is_gt() => base,
                None => base.ln()?.times(&power)?.exp()?,
            }));
        }
        Some(Real::Rounded(self.as_f64().powf(exponent.as_f64()))).filter(Real::is_sound)
    }

    pub fn ln(&self) -> Option<Real> {
        match self {
            Real::Enclosed(interval) => interval.ln().map(Real::Enclosed),
            other => Some(Real::Rounded(other.as_f64().ln())),
        }
    }

    pub fn recip(&self) -> Option<Real> {
        self.pow(&Real::Exact(Rational::NEG_ONE))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Open(usize),
    Infinity,
}

/// A number plus multiples of `∞` and of open values.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    constant: Real,
    /// Sorted, with weights that are not zero.
    formal: Vec<(Symbol, Real)>,
}

/// A value with nothing formal left in it.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Finite(Real),
    Infinite,
}

impl From<Real> for Value {
    fn from(constant: Real) -> Value {
        Value { constant, formal: Vec::new() }
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Value {
        match number {
            Number::Finite(real) => real.into(),
            Number::Infinite => Value { constant: Real::ZERO, formal: vec![(Symbol::Infinity, Real::ONE)] },
        }
    }
}

impl Value {
    /// The open value of this number. Nothing but an affine function of open values can be worked out.
    pub fn open(number: usize) -> Value {
        Value { constant: Real::ZERO, formal: vec![(Symbol::Open(number), Real::ONE)] }
    }

    pub fn finite(self) -> Option<Real> {
        self.formal.is_empty().then_some(self.constant)
    }

    /// `None` if something is open, and for `−∞`.
    pub fn number(self) -> Option<Number> {
        match &self.formal[..] {
            [] => Some(Number::Finite(self.constant)),
            [(Symbol::Infinity, weight)] if weight.sign().is_gt() => Some(Number::Infinite),
            _ => None,
        }
    }

    /// The weight of each open value, and the rest.
    pub fn split(mut self) -> (Vec<(usize, Real)>, Value) {
        let open = |(symbol, weight): &(Symbol, Real)| match symbol {
            Symbol::Open(number) => Some((*number, weight.clone())),
            Symbol::Infinity => None,
        };
        let weights = self.formal.iter().filter_map(open).collect();
        self.formal.retain(|(symbol, _)| *symbol == Symbol::Infinity);
        (weights, self)
    }

    pub fn is_zero(&self) -> bool {
        self.formal.is_empty() && self.constant.is_zero()
    }

    pub(super) fn is_sound(&self) -> bool {
        self.constant.is_sound() && self.formal.iter().all(|(_, weight)| weight.is_sound())
    }

    /// The sum of the sizes of all parts.
    pub(super) fn norm(&self) -> f64 {
        self.formal.iter().fold(self.constant.as_f64().abs(), |sum, (_, weight)| sum + weight.as_f64().abs())
    }

    /// `None` if something is open, or an interval leaves it undecided.
    pub fn sign(&self) -> Option<Ordering> {
        match &self.formal[..] {
            [] => self.constant.decided_sign(),
            [(Symbol::Infinity, weight)] => weight.decided_sign(),
            _ => None,
        }
    }

    /// The order of two values, in which every positive multiple of `∞` is above every number.
    pub fn compare(&self, other: &Value) -> Option<Ordering> {
        let is_open = |value: &Value| matches!(value.formal.first(), Some((Symbol::Open(_), _)));
        (!is_open(self) && !is_open(other)).then_some(())?;
        self.clone().plus(&other.scaled(&Real::ONE.negated())).sign()
    }

    #[must_use]
    pub fn plus(mut self, other: &Value) -> Value {
        self.constant = self.constant.plus(&other.constant);
        for (symbol, weight) in &other.formal {
            match self.formal.binary_search_by_key(symbol, |(own, _)| *own) {
                Ok(at) => match self.formal[at].1.plus(weight) {
                    sum if sum.is_zero() => drop(self.formal.remove(at)),
                    sum => self.formal[at].1 = sum,
                },
                Err(at) => self.formal.insert(at, (*symbol, weight.clone())),
            }
        }
        self
    }

    pub fn scaled(&self, factor: &Real) -> Value {
        if self.formal.is_empty() {
            return self.constant.times(factor).into();
        }
        let scaled = self.formal.iter().map(|(symbol, weight)| (*symbol, weight.times(factor)));
        Value { constant: self.constant.times(factor), formal: scaled.filter(|(_, w)| !w.is_zero()).collect() }
    }

    /// `None` if an open value meets another, or `∞`.
    pub fn times(&self, other: &Value) -> Option<Value> {
        match (&self.formal[..], &other.formal[..]) {
            (_, []) => Some(self.scaled(&other.constant)),
            ([], _) => Some(other.scaled(&self.constant)),
            ([(Symbol::Infinity, left)], [(Symbol::Infinity, right)]) => {
                let weight = self.constant.plus(left).times(right);
                Some(self.scaled(&other.constant).plus(&Value::from(Number::Infinite).scaled(&weight)))
            }
            _ => None,
        }
    }
}
