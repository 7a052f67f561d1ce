//! What evaluation and elimination ask of a number, and the value of an expression in any such numbers.

use super::{Atom, Expr, Kind, Poly, Real, Value};
use crate::base::number::{Rational, whole};

/// `None` is for a result that these numbers do not have.
pub trait Scalar: Clone {
    fn of(number: &Rational) -> Option<Self>;
    /// No rounded number is.
    fn is_exactly_zero(&self) -> bool;
    fn plus(self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Option<Self>;
    fn power(&self, exponent: i64) -> Option<Self>;
}

impl Expr {
    /// The value, given that of each atom at the top level. Only a variable is asked for more than once.
    pub fn evaluate<T: Scalar>(&self, mut of_atom: impl FnMut(&Atom) -> Option<T>) -> Option<T> {
        let mut seen: Vec<(Atom, T)> = Vec::new();
        let mut remembered = |atom: &Atom| {
            if let Some((_, value)) = seen.iter().find(|(other, _)| other == atom) {
                return Some(value.clone());
            }
            let value = of_atom(atom)?;
            if atom.as_var().is_none() {
                seen.push((atom.clone(), value.clone()));
            }
            Some(value)
        };
        let mut term = |factors: &[(Atom, i32)], coefficient: &Rational| {
            // An indicator guards the rest of its term, which may be undefined where it is 0.
            for (guard, _) in factors.iter().filter(|(atom, count)| *count > 0 && matches!(atom.kind(), Kind::Ite(..)))
            {
                if remembered(guard)?.is_exactly_zero() {
                    return T::of(&Rational::ZERO);
                }
            }
            factors.iter().try_fold(T::of(coefficient)?, |product, (atom, count)| {
                let base = remembered(atom)?;
                product.times(&if *count == 1 { base } else { base.power((*count).into())? })
            })
        };
        let mut poly = |poly: &Poly| {
            let mut terms = poly.terms().iter();
            terms.try_fold(T::of(&Rational::ZERO)?, |sum, (monomial, c)| Some(sum.plus(&term(monomial.factors(), c)?)))
        };
        let above = poly(self.numerator())?;
        let mut divisors = self.denominator().iter();
        divisors.try_fold(above, |rest, (divisor, count)| rest.times(&poly(divisor)?.power(-i64::from(*count))?))
    }
}

impl Scalar for Value {
    fn of(number: &Rational) -> Option<Value> {
        Some(Real::Exact(number.clone()).into())
    }

    fn is_exactly_zero(&self) -> bool {
        *self == Real::ZERO.into()
    }

    fn plus(self, other: &Value) -> Value {
        Value::plus(self, other)
    }

    fn times(&self, other: &Value) -> Option<Value> {
        Value::times(self, other)
    }

    fn power(&self, exponent: i64) -> Option<Value> {
        match self.clone().finite() {
            Some(base) => base.pow(&Real::Exact(whole(exponent))).map(Value::from),
            None => (0..u32::try_from(exponent - 1).ok()?).try_fold(self.clone(), |power, _| power.times(self)),
        }
    }
}

/// Atoms count as independent, so a quotient may divide by something that is zero at some of their values.
impl Scalar for Expr {
    fn of(number: &Rational) -> Option<Expr> {
        Some(Expr::rational(number.clone()))
    }

    fn is_exactly_zero(&self) -> bool {
        self.is_zero()
    }

    fn plus(self, other: &Expr) -> Expr {
        self + other
    }

    fn times(&self, other: &Expr) -> Option<Expr> {
        Some(self * other).filter(|product| !product.is_undefined())
    }

    fn power(&self, exponent: i64) -> Option<Expr> {
        Some(self.powi(exponent)).filter(|power| !power.is_undefined())
    }
}
