//! Numbers in [0, ∞], exact or rounded, with `0 · ∞ = 0`.

use super::budget::{Budget, Halt};
use super::fraction::Fraction;
use crate::base::number::Rational;

/// The chance with which a rounded loop abandons the run at each state. It outweighs the rounding errors, so
/// rounded results are lower bounds even where a loop almost never ends.
pub(super) const LEAK: f64 = 1e-13;

/// A cost or a probability. One rounded operand makes a result rounded.
#[derive(Clone, Debug, PartialEq)]
pub enum Weight {
    Exact(Fraction),
    /// Always finite.
    Rounded(f64),
    Infinite,
}

impl Default for Weight {
    fn default() -> Self {
        Weight::ZERO
    }
}

impl Weight {
    pub const ZERO: Weight = Weight::Exact(Fraction::whole(0));
    pub const ONE: Weight = Weight::Exact(Fraction::whole(1));

    pub fn exact(number: Rational) -> Weight {
        Weight::Exact(number.into())
    }

    fn from_float(float: f64) -> Weight {
        Weight::Rounded(float.min(f64::MAX))
    }

    pub fn as_f64(&self) -> f64 {
        match self {
            Weight::Exact(exact) => exact.as_f64().min(f64::MAX),
            Weight::Rounded(float) => *float,
            Weight::Infinite => f64::INFINITY,
        }
    }

    pub(super) fn rounded(&self) -> Weight {
        if *self == Weight::Infinite { Weight::Infinite } else { Weight::Rounded(self.as_f64()) }
    }

    #[inline]
    pub(super) fn is_zero(&self) -> bool {
        match self {
            Weight::Exact(exact) => exact.is_zero(),
            Weight::Rounded(float) => *float == 0.0,
            Weight::Infinite => false,
        }
    }

    pub(super) fn is_rounded(&self) -> bool {
        matches!(self, Weight::Rounded(_))
    }

    #[inline]
    pub(super) fn times(&self, other: &Weight, budget: &mut Budget) -> Result<Weight, Halt> {
        budget.spend(1)?;
        Ok(match (self, other) {
            _ if self.is_zero() || other.is_zero() => Weight::ZERO,
            (Weight::Infinite, _) | (_, Weight::Infinite) => Weight::Infinite,
            (Weight::Exact(one), factor) | (factor, Weight::Exact(one)) if one.is_one() => factor.clone(),
            (Weight::Exact(left), Weight::Exact(right)) => {
                budget.spend(left.steps_with(right))?;
                Weight::Exact(left.times(right))
            }
            _ => Weight::from_float(self.as_f64() * other.as_f64()),
        })
    }

    #[inline]
    pub(super) fn add(&mut self, other: Weight, budget: &mut Budget) -> Result<(), Halt> {
        budget.spend(1)?;
        *self = match (&*self, &other) {
            _ if other.is_zero() => return Ok(()),
            _ if self.is_zero() => other,
            (Weight::Infinite, _) | (_, Weight::Infinite) => Weight::Infinite,
            (Weight::Exact(left), Weight::Exact(right)) => {
                budget.spend(left.steps_with(right))?;
                Weight::Exact(left.plus(right))
            }
            _ => Weight::from_float(self.as_f64() + other.as_f64()),
        };
        Ok(())
    }

    pub(super) fn add_product(&mut self, left: &Weight, right: &Weight, budget: &mut Budget) -> Result<(), Halt> {
        self.add(left.times(right, budget)?, budget)
    }

    /// `1 + w + w² + …`: how often a state is visited that returns to itself with this weight.
    pub(super) fn geometric_sum(&self) -> Weight {
        match self {
            Weight::Exact(exact) if *exact.rational() < Rational::ONE => {
                Weight::exact(Rational::ONE / (Rational::ONE - &*exact.rational()))
            }
            Weight::Rounded(float) => Weight::Rounded(1.0 / (1.0 - float).max(LEAK)),
            _ => Weight::Infinite,
        }
    }
}
