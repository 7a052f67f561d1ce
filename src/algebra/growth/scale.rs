//! The one scale of growth in a size: `n!ᵃ · bⁿ · nᵈ · (log n)ᵏ · (log log n)ʲ`, ordered from the left.

use std::cmp::Ordering;

use crate::algebra::{Expr, PathCondition, Var};
use crate::base::number::Rational;

#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    pub factorial: Expr,
    pub base: Expr,
    pub degree: Expr,
    pub logs: Expr,
    pub double_logs: Expr,
}

/// What the sum over all sizes up to `n` does.
pub enum Series {
    Converges,
    /// It tends to the scale over this divisor. For `n/log n` they are `n²/log n` and 2.
    Grows(Scale, Expr),
}

/// The sign of an expression that does not depend on the sizes. Only the form 0 is zero, as classes are told
/// apart by their forms.
pub fn constant_sign(expr: &Expr, facts: &PathCondition) -> Option<Ordering> {
    match expr.as_rational() {
        Some(number) => Some(number.cmp(&Rational::ZERO)),
        None if expr.is_number() => expr.sign_of_number().filter(|sign| sign.is_ne()),
        None if facts.is_positive(expr) => Some(Ordering::Greater),
        None => facts.is_positive(&-expr).then_some(Ordering::Less),
    }
}

impl Scale {
    pub fn one() -> Scale {
        let [factorial, base, degree, logs, double_logs] = [0, 1, 0, 0, 0].map(Expr::int);
        Scale { factorial, base, degree, logs, double_logs }
    }

    pub fn power(degree: Expr) -> Scale {
        Scale { degree, ..Scale::one() }
    }

    pub fn exponential(base: Expr) -> Scale {
        Scale { base, ..Scale::one() }
    }

    /// The most significant first.
    pub fn parts(&self) -> [&Expr; 5] {
        [&self.factorial, &self.base, &self.degree, &self.logs, &self.double_logs]
    }

    pub(super) fn times(&self, other: &Scale) -> Scale {
        Scale {
            factorial: &self.factorial + &other.factorial,
            base: &self.base * &other.base,
            degree: &self.degree + &other.degree,
            logs: &self.logs + &other.logs,
            double_logs: &self.double_logs + &other.double_logs,
        }
    }

    pub(super) fn pow(&self, exponent: &Expr) -> Scale {
        let [factorial, degree, logs, double_logs] =
            [&self.factorial, &self.degree, &self.logs, &self.double_logs].map(|own| own * exponent);
        Scale { factorial, base: self.base.pow(exponent), degree, logs, double_logs }
    }

    /// The leading term of its logarithm, with the coefficient.
    pub(super) fn logarithm(&self) -> Option<(Scale, Expr)> {
        let n = Scale::power(Expr::one());
        Some(match () {
            () if !self.factorial.is_zero() => (Scale { logs: Expr::one(), ..n }, self.factorial.clone()),
            () if !self.base.is_one() => (n, self.base.log()),
            () if !self.degree.is_zero() => (Scale { logs: Expr::one(), ..Scale::one() }, self.degree.clone()),
            () if !self.logs.is_zero() => (Scale { double_logs: Expr::one(), ..Scale::one() }, self.logs.clone()),
            () => return None,
        })
    }

    /// `None`, here and below, if the facts leave it open.
    pub fn compare(&self, other: &Scale, facts: &PathCondition) -> Option<Ordering> {
        let first = self.parts().into_iter().zip(other.parts()).find(|(left, right)| left != right);
        first.map_or(Some(Ordering::Equal), |(left, right)| constant_sign(&(left - right), facts))
    }

    /// Whether it rises or falls faster than any power.
    pub fn steepness(&self, facts: &PathCondition) -> Option<Ordering> {
        match constant_sign(&self.factorial, facts)? {
            Ordering::Equal => constant_sign(&(&self.base - 1), facts),
            sign => Some(sign),
        }
    }

    /// By its last terms or by its integral.
    pub fn summed(&self, facts: &PathCondition) -> Option<Series> {
        match self.steepness(facts)? {
            Ordering::Less => return Some(Series::Converges),
            Ordering::Greater if !self.factorial.is_zero() => return Some(Series::Grows(self.clone(), Expr::one())),
            Ordering::Greater => return Some(Series::Grows(self.clone(), Expr::one() - self.base.recip())),
            Ordering::Equal => {}
        }
        let mut sum = self.clone();
        for at in 0..3 {
            let exponent = &mut *[&mut sum.degree, &mut sum.logs, &mut sum.double_logs][at];
            let raised = &*exponent + 1;
            *exponent = raised.clone();
            match constant_sign(&raised, facts)? {
                Ordering::Less => return Some(Series::Converges),
                Ordering::Equal => {}
                Ordering::Greater => return Some(Series::Grows(sum, raised)),
            }
        }
        None
    }

    pub fn expr(&self, size: &Var) -> Expr {
        let n = Expr::var(size);
        let slow = n.pow(&self.degree) * n.log().pow(&self.logs) * n.log().log().pow(&self.double_logs);
        n.factorial().pow(&self.factorial) * self.base.pow(&n) * slow
    }
}
