//! Orders of growth, as products of `n!ᵃ · bⁿ · nᵈ · (log n)ᵏ · (log log n)ʲ` for each size.
//!
//! In one size these are ordered from the left. In several, one is above another if it is so in each size: `mn²` is
//! above `mn`, and neither of `m` and `n` is above the other.

use std::cmp::Ordering;

use crate::algebra::{Expr, Facts, Var};
use crate::base::number::Rational;

/// The factors of a scale, the most significant first.
#[derive(Clone, Copy)]
pub enum Level {
    Factorial,
    /// Holds the base, where the others hold an exponent.
    Exponential,
    Polynomial,
    Logarithmic,
    DoublyLogarithmic,
}

/// One value for each [`Level`].
pub type Scale = [Expr; 5];

#[derive(Clone, Debug)]
pub struct Class(Vec<(Var, Scale)>);

fn unit_scale() -> Scale {
    [0, 1, 0, 0, 0].map(Expr::int)
}

/// The sign of an expression that does not depend on the sizes. Only the form 0 is zero, as classes are told
/// apart by their forms.
pub fn constant_sign(expr: &Expr, facts: &Facts) -> Option<Ordering> {
    match expr.as_rational() {
        Some(number) => Some(number.cmp(&Rational::ZERO)),
        None if expr.is_number() => expr.sign_of_number().filter(|sign| sign.is_ne()),
        None if facts.is_positive(expr) => Some(Ordering::Greater),
        None => facts.is_positive(&-expr).then_some(Ordering::Less),
    }
}

impl Class {
    pub fn constant(sizes: &[Var]) -> Class {
        Class(sizes.iter().map(|size| (size.clone(), unit_scale())).collect())
    }

    pub fn of_scale(size: &Var, scale: Scale) -> Class {
        Class(vec![(size.clone(), scale)])
    }

    /// The factors of a class in one size.
    pub fn scale(&self) -> Option<&Scale> {
        if let [(_, scale)] = &self.0[..] { Some(scale) } else { None }
    }

    /// This class with one factor replaced.
    pub(super) fn with(mut self, size: &Var, level: Level, value: Expr) -> Class {
        if let Some((_, scale)) = self.0.iter_mut().find(|(other, _)| other == size) {
            scale[level as usize] = value;
        }
        self
    }

    /// The size and the most significant factor, if only one size has a part in the class.
    pub(super) fn principal(&self) -> Option<(&Var, Level, &Expr)> {
        use Level::*;
        let unit = unit_scale();
        let [(size, scale)] = self.0.iter().filter(|(_, scale)| *scale != unit).collect::<Vec<_>>()[..] else {
            return None;
        };
        let levels = [Factorial, Exponential, Polynomial, Logarithmic, DoublyLogarithmic];
        let level = levels.into_iter().find(|level| scale[*level as usize] != unit[*level as usize])?;
        Some((size, level, &scale[level as usize]))
    }

    /// One factor's exponent, or its base.
    pub(super) fn at(&self, size: &Var, level: Level) -> Option<&Expr> {
        self.0.iter().find(|(other, _)| other == size).map(|(_, scale)| &scale[level as usize])
    }

    /// How the class compares with 1 in its factorial and exponential factors alone.
    pub fn steepness(&self, size: &Var, facts: &Facts) -> Option<Ordering> {
        match constant_sign(self.at(size, Level::Factorial)?, facts)? {
            Ordering::Equal => constant_sign(&(self.at(size, Level::Exponential)? - 1), facts),
            sign => Some(sign),
        }
    }

    /// Whether the sum over all values of the size is provably finite.
    pub fn is_summable(&self, size: &Var, facts: &Facts) -> bool {
        let excess = || constant_sign(&(self.at(size, Level::Polynomial)? + 1), facts);
        self.steepness(size, facts).and_then(|sign| if sign.is_eq() { excess() } else { Some(sign) })
            == Some(Ordering::Less)
    }

    #[must_use]
    pub fn over(&self, other: &Class) -> Class {
        self.times(&other.pow(&Expr::int(-1)))
    }

    pub(super) fn times(&self, other: &Class) -> Class {
        let combine = |left: &Scale, right: &Scale| {
            let is_base = |at| at == Level::Exponential as usize;
            std::array::from_fn(|at| if is_base(at) { &left[at] * &right[at] } else { &left[at] + &right[at] })
        };
        Class(
            self.0
                .iter()
                .zip(&other.0)
                .map(|((size, left), (_, right))| (size.clone(), combine(left, right)))
                .collect(),
        )
    }

    pub(super) fn pow(&self, exponent: &Expr) -> Class {
        let raise = |scale: &Scale| {
            let is_base = |at| at == Level::Exponential as usize;
            std::array::from_fn(|at| if is_base(at) { scale[at].pow(exponent) } else { &scale[at] * exponent })
        };
        Class(self.0.iter().map(|(size, scale)| (size.clone(), raise(scale))).collect())
    }

    /// How the two compare as all sizes grow; `None` if the facts or the sizes leave it open.
    pub fn compare(&self, other: &Class, facts: &Facts) -> Option<Ordering> {
        self.0.iter().zip(&other.0).try_fold(Ordering::Equal, |so_far, ((_, left), (_, right))| {
            let order = match left.iter().zip(right).find(|(left, right)| left != right) {
                Some((left, right)) => constant_sign(&(left - right), facts)?,
                None => Ordering::Equal,
            };
            (order.is_eq() || order != so_far.reverse()).then_some(so_far.then(order))
        })
    }

    pub fn expr(&self) -> Expr {
        let product = |(size, [factorial, base, degree, logs, double_logs]): &(Var, Scale)| {
            let n = Expr::var(size);
            let slow = n.pow(degree) * n.log().pow(logs) * n.log().log().pow(double_logs);
            n.factorial().pow(factorial) * base.pow(&n) * slow
        };
        self.0.iter().map(product).product()
    }
}
