//! Integrals of rational functions and of powers of linear terms.
//!
//! Powers that vanish at the two ends are Beta integrals: `∫ uᵃ(1 − u)ᵇ` over `[0, 1]` is `a!·b!/(a + b + 1)!`.

use super::Span;
use super::rational::{Pole, as_quotient, moving_divisors, partial_fractions, polynomial};
use crate::algebra::{Cond, Expr, Kind, Monomial};

impl Span {
    /// An integral whose range needs no cut.
    pub(super) fn integral(&self, body: &Expr) -> Expr {
        if let Some(coefficients) = body.polynomial_in(&self.index) {
            return self.guarded(&self.polynomial_integral(&coefficients), &Expr::zero());
        }
        let (swapped, body) = self.swapped(body);
        let Some(terms) = self.terms(&body) else { return self.unclosed(&body) + swapped };
        let full = self.given(&self.has_terms());
        let (mut closed, mut rest) = (Expr::zero(), Expr::zero());
        for (kernel, weight) in terms {
            let term = Expr::monomial(&kernel) * &weight;
            let value =
                if kernel.is_one() { full.rational_integral(&weight) } else { full.power_integral(&kernel, &weight) };
            match value.filter(|value| full.facts.is_as_defined(value, &term)) {
                Some(value) => closed = closed + value,
                None => rest = rest + term,
            }
        }
        self.guarded(&full.facts.shortest(&closed), &self.unclosed(&rest)) + swapped
    }

    fn polynomial_integral(&self, coefficients: &[Expr]) -> Expr {
        let raised: Vec<_> = coefficients.iter().zip(1..).map(|(coefficient, degree)| coefficient / degree).collect();
        polynomial(&raised, &self.high) * &self.high - polynomial(&raised, &self.low) * &self.low
    }

    fn rational_integral(&self, weight: &Expr) -> Option<Expr> {
        let (coefficients, poles) = partial_fractions(weight, &self.index)?;
        let part = |Pole { offset, order, weight }: &Pole| {
            let (first, last) = (&self.low + offset, &self.high + offset);
            let sign =
                if self.facts.is_positive(&first) { 1 } else { self.facts.is_positive(&-&last).then_some(-1)? };
            Some(match 1 - i64::from(*order) {
                0 => ((last * sign).log() - (first * sign).log()) * weight,
                power => (last.powi(power) - first.powi(power)) * weight / power,
            })
        };
        Some(poles.iter().map(part).sum::<Option<Expr>>()? + self.polynomial_integral(&coefficients))
    }

    fn power_integral(&self, kernel: &Monomial, weight: &Expr) -> Option<Expr> {
        let mut powers: Vec<(Expr, Expr)> = Vec::new();
        for (atom, count) in kernel.factors() {
            let Kind::Power(base, exponent) = atom.kind() else { return None };
            (!exponent.mentions(&self.index)).then_some(())?;
            powers.push((base.clone(), exponent * i64::from(*count)));
        }
        let divisors = moving_divisors(weight, &self.index).into_iter();
        powers.extend(divisors.map(|(divisor, count)| (divisor, Expr::int(-i64::from(count)))));
        let above = as_quotient(weight, &self.index).0;
        self.beta_integral(&powers, &above).or_else(|| self.single_power_integral(&powers, &above))
    }

    fn beta_integral(&self, powers: &[(Expr, Expr)], weight: &Expr) -> Option<Expr> {
        let (mut a, mut b, mut scale) = (Expr::zero(), Expr::zero(), Expr::one());
        for (base, exponent) in powers {
            let slope = base.linear_in(&self.index).filter(|_| exponent.is_whole())?.0;
            if self.at(base, &self.low).is_zero() {
                (a, scale) = (a + exponent, scale * slope.pow(exponent));
            } else {
                self.at(base, &self.high).is_zero().then_some(())?;
                (b, scale) = (b + exponent, scale * (-slope).pow(exponent));
            }
        }
        let converges = Cond::all([a.at_least(&Expr::zero()), b.at_least(&Expr::zero())]);
        self.facts.proves(&converges).then_some(())?;
        let length = &self.high - &self.low;
        let coefficients = self.at(weight, &(self.point() + &self.low)).polynomial_in(&self.index)?;
        let part = |(coefficient, degree): (&Expr, i64)| {
            let total = &a + &b + degree + 1;
            coefficient * length.pow(&total) * (&a + degree).factorial() * b.factorial() / total.factorial()
        };
        Some(self.facts.normalise(&(coefficients.iter().zip(0..).map(part).sum::<Expr>() * scale)))
    }

    /// `∫ weight · baseᵉ`, with the weight written in powers of the base.
    fn single_power_integral(&self, powers: &[(Expr, Expr)], weight: &Expr) -> Option<Expr> {
        let (base, _) = powers.first().filter(|(first, _)| powers.iter().all(|(base, _)| base == first))?;
        let exponent: Expr = powers.iter().map(|(_, exponent)| exponent.clone()).sum();
        let (slope, offset) = base.linear_in(&self.index)?;
        (self.facts.is_positive(&(&exponent + 1)) && self.facts.is_non_zero(&slope)).then_some(())?;
        let coefficients = self.at(weight, &((self.point() - offset) / &slope)).polynomial_in(&self.index)?;
        let part = |(coefficient, degree): (&Expr, i64)| {
            let raised = &exponent + degree;
            let at = |end: &Expr| {
                Some(self.at(base, end)).filter(|x| !x.is_zero()).map_or_else(Expr::zero, |x| x.pow(&raised))
            };
            coefficient * (at(&self.high) - at(&self.low)) / &raised / &slope
        };
        Some(coefficients.iter().zip(1..).map(part).sum())
    }
}
