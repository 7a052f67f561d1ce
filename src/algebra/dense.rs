//! Polynomials in one variable over the rationals, with their factors.
//!
//! `x⁵ − x⁴ − 1` has no rational root. Two of its complex roots multiply out to nearly `x² − x + 1`, and exact
//! division confirms that factor and leaves `x³ − x − 1`.

use std::ops::{Add, Mul, Sub};

use super::complex::{self, Complex};
use super::roots::{rational_roots, value_at};
use super::{Expr, Var};
use crate::base::number::{Rational, RationalExt, whole};
use crate::base::work;

/// How many sets of roots are tried as a factor.
const MAX_SUBSETS: u32 = 1 << 14;

/// Coefficients from the lowest. The last is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dense(Vec<Rational>);

impl Dense {
    pub fn new(mut coefficients: Vec<Rational>) -> Dense {
        coefficients.truncate(coefficients.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1));
        Dense(coefficients)
    }

    pub fn constant(value: Rational) -> Dense {
        Dense::new(vec![value])
    }

    pub fn one() -> Dense {
        Dense::constant(Rational::ONE)
    }

    /// `x + offset`.
    pub fn linear(offset: Rational) -> Dense {
        Dense(vec![offset, Rational::ONE])
    }

    /// `xᵈ − w₁xᵈ⁻¹ − … − w_d`.
    pub fn characteristic(weights: &[Rational]) -> Dense {
        Dense(weights.iter().rev().map(|weight| -weight).chain([Rational::ONE]).collect())
    }

    pub fn of(expr: &Expr, var: &Var) -> Option<Dense> {
        expr.polynomial_in(var)?.iter().map(Expr::as_rational).collect::<Option<_>>().map(Dense::new)
    }

    pub fn expr(&self, x: &Expr) -> Expr {
        self.0.iter().rev().fold(Expr::zero(), |sum, c| sum * x + Expr::rational(c.clone()))
    }

    pub fn coefficients(&self) -> &[Rational] {
        &self.0
    }

    pub fn coefficient(&self, power: usize) -> Rational {
        self.0.get(power).cloned().unwrap_or(Rational::ZERO)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// 0 for the polynomial 0 too.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn lead(&self) -> Rational {
        self.coefficient(self.degree())
    }

    pub fn at(&self, x: &Rational) -> Rational {
        value_at(&self.0, x)
    }

    #[must_use]
    pub fn scaled(&self, factor: &Rational) -> Dense {
        Dense::new(self.0.iter().map(|c| c * factor).collect())
    }

    #[must_use]
    pub fn monic(&self) -> Dense {
        self.0.last().map_or_else(Dense::default, |lead| self.scaled(&(Rational::ONE / lead)))
    }

    /// `p(x + by)`.
    #[must_use]
    pub fn shifted(&self, by: i64) -> Dense {
        let step = Dense::linear(whole(by));
        self.0.iter().rev().fold(Dense::default(), |sum, c| &(&sum * &step) + &Dense::constant(c.clone()))
    }

    #[must_use]
    pub fn derivative(&self) -> Dense {
        Dense(self.0.iter().zip(0..).skip(1).map(|(c, power)| c * whole(power)).collect())
    }

    /// The quotient and the remainder. Division by 0 leaves everything.
    pub fn divided(&self, divisor: &Dense) -> (Dense, Dense) {
        let Some(lead) = divisor.0.last() else { return (Dense::default(), self.clone()) };
        let mut rest = self.0.clone();
        let mut quotient = vec![Rational::ZERO; self.0.len().saturating_sub(divisor.degree())];
        work::spend(quotient.len() * divisor.0.len());
        for (at, amount) in quotient.iter_mut().enumerate().rev() {
            *amount = &rest[at + divisor.degree()] / lead;
            rest[at..].iter_mut().zip(&divisor.0).for_each(|(entry, c)| *entry -= &*amount * c);
        }
        (Dense::new(quotient), Dense::new(rest))
    }

    /// Monic.
    #[must_use]
    pub fn gcd(&self, other: &Dense) -> Dense {
        let (mut left, mut right) = (self.monic(), other.monic());
        while !right.is_zero() {
            let rest = left.divided(&right).1.monic();
            (left, right) = (right, rest);
        }
        left
    }

    /// How many roots lie inside the circle of this positive radius, by the test of Schur and Cohn. `None` if one lies on
    /// it, or two are mirror images in it.
    pub fn roots_within(&self, radius: &Rational) -> Option<usize> {
        let scaled = |(c, power): (&Rational, i64)| Some(c * radius.checked_pow(power)?);
        let mut row: Vec<_> = self.0.iter().zip(0..).map(scaled).collect::<Option<_>>()?;
        let (mut count, mut is_inside) = (0, false);
        while let [first, .., last] = &row[..] {
            work::spend(row.len() * (1 + last.bits() / 32)).then_some(())?;
            let lowered = row.iter().zip(row.iter().rev()).map(|(own, mirror)| first * own - last * mirror);
            let next: Vec<_> = lowered.take(row.len() - 1).collect();
            let pivot = Some(&next[0]).filter(|pivot| !pivot.is_zero())?;
            is_inside ^= pivot.sign_number() < 0;
            count += usize::from(is_inside);
            row = next.iter().map(|c| c / pivot).collect();
        }
        Some(count)
    }

    /// The largest whole root.
    pub fn last_root(&self) -> Option<i64> {
        rational_roots(&self.0).iter().filter_map(RationalExt::as_i64).max()
    }

    /// Monic factors with no root in common and none repeated, each with its multiplicity. They are irreducible
    /// where floats could tell.
    pub fn factors(&self) -> Vec<(Dense, usize)> {
        let mut repeated = self.gcd(&self.derivative());
        let mut distinct = self.monic().divided(&repeated).0;
        let mut found = Vec::new();
        for count in 1..=self.degree() {
            let later = distinct.gcd(&repeated);
            let mut pending = vec![distinct.divided(&later).0];
            while let Some(next) = pending.pop() {
                match next.proper_factor() {
                    Some(factor) => pending.extend([next.divided(&factor).0, factor]),
                    None => found.extend((next.degree() > 0).then_some((next, count))),
                }
            }
            (repeated, distinct) = (repeated.divided(&later).0, later);
        }
        found
    }

    /// Of a monic polynomial with no repeated root.
    fn proper_factor(&self) -> Option<Dense> {
        (self.degree() >= 2).then_some(())?;
        if let Some(root) = rational_roots(&self.0).pop() {
            return Some(Dense::linear(-root));
        }
        let roots = complex::roots(self).filter(|roots| roots.len() >= 4)?;
        let real_factor = |root: &Complex| match () {
            () if root.is_real() => Some(vec![-root.re, 1.0]),
            () => (root.im > 0.0).then(|| vec![root.norm().powi(2), -2.0 * root.re, 1.0]),
        };
        let parts: Vec<_> = roots.iter().filter_map(real_factor).collect();
        // By Gauss's lemma, this clears the denominators of every monic factor.
        let scale =
            self.0.iter().fold(Rational::ONE, |scale, c| Rational::from((c * &scale).denominator().clone()) * scale);
        let float_scale = scale.as_f64();
        let cleared = |c: &f64| Some((c * float_scale).round()).filter(|near| (near - c * float_scale).abs() < 1e-4);
        (1..(1_u32 << parts.len().min(31).checked_sub(1)?).min(MAX_SUBSETS)).find_map(|subset| {
            let chosen =
                || parts.iter().take(31).enumerate().filter(|(at, _)| subset >> at & 1 == 1).map(|(_, part)| part);
            cleared(&chosen().map(|part| part[part.len() - 2]).sum())?;
            let product = chosen().fold(vec![1.0], |product, part| {
                let mut next = vec![0.0; product.len() + part.len() - 1];
                for (at, a) in product.iter().enumerate() {
                    next[at..].iter_mut().zip(part).for_each(|(sum, b)| *sum += a * b);
                }
                next
            });
            let exact = product.iter().map(|c| Some(whole(cleared(c)? as i64)));
            let factor = Dense::new(exact.collect::<Option<_>>()?).monic();
            ((1..self.degree()).contains(&factor.degree()) && self.divided(&factor).1.is_zero()).then_some(factor)
        })
    }
}

impl Add for &Dense {
    type Output = Dense;

    fn add(self, other: &Dense) -> Dense {
        Dense::new(
            (0..self.0.len().max(other.0.len())).map(|at| self.coefficient(at) + other.coefficient(at)).collect(),
        )
    }
}

impl Sub for &Dense {
    type Output = Dense;

    fn sub(self, other: &Dense) -> Dense {
        self.add(&other.scaled(&Rational::NEG_ONE))
    }
}

impl Mul for &Dense {
    type Output = Dense;

    fn mul(self, other: &Dense) -> Dense {
        work::spend(self.0.len() * other.0.len());
        let mut product = vec![Rational::ZERO; self.0.len() + other.0.len()];
        for (at, a) in self.0.iter().enumerate() {
            product[at..].iter_mut().zip(&other.0).for_each(|(sum, b)| *sum += a * b);
        }
        Dense::new(product)
    }
}
