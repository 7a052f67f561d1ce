//! Whether a variance is to be sought, and the order in which its terms are written.

use std::cmp::Ordering;

use super::problem::{Answer, Problem};
use crate::algebra::formula::Formula;
use crate::algebra::growth::Class;
use crate::algebra::{Cond, Expr, Facts};
use crate::prove::{Solution, finite_domain};
use crate::report::model::Absence;

pub struct Variance {
    pub second_moment: Answer,
    /// Where the mean is not known to be infinite. The solution speaks only of there.
    pub domain: Cond,
    pub solution: Solution,
}

/// Why there is no variance to seek, if that is so, given the exact probability of ending.
pub fn absence(cost: &Solution, termination: Option<&Expr>) -> Option<Absence> {
    let (is_undefined, reason) = match termination {
        Some(mass) if !Facts::default().is_zero(&(mass - Expr::one())) => (true, "the program may not end"),
        _ if finite_domain(cost) == Cond::FALSE => (true, "the mean is infinite"),
        Some(_) => return None,
        None => (false, "it is not defined where the program may not end, and ending is not proved"),
    };
    Some(Absence { is_undefined, reason: reason.to_owned() })
}

impl Problem<'_> {
    /// The terms from the fastest growing down, if that sets others between those of the polynomial part, as in
    /// `3n² − n·Hₙ + 5n`. What is left of a variance after its moments cancel is easiest to read so.
    pub fn by_growth(&self, formula: &Expr) -> Option<Formula> {
        let [(size, _)] = &self.sizes[..] else { return None };
        let parts = Facts::default().tidy(formula).collect(|atom| atom.as_var().is_none());
        let (plain, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(|(monomial, _)| monomial.is_one());
        let powers = plain.first()?.1.polynomial_in(size)?.into_iter().zip(0..).filter(|(weight, _)| !weight.is_zero());
        let powers = powers.map(|(weight, power)| (weight * Expr::var(size).powi(power), true));
        let others = others.iter().map(|(monomial, weight)| (Expr::monomial(monomial) * weight, false));
        let mut terms: Vec<(Class, Expr, bool)> = Vec::new();
        for (term, is_power) in powers.chain(others) {
            let own = Class::bounding(&term, std::slice::from_ref(size), &Facts::default())?;
            let is_slower = |other: &Class| other.compare(&own, &Facts::default()) == Some(Ordering::Less);
            let place = terms.iter().position(|(other, ..)| is_slower(other)).unwrap_or(terms.len());
            terms.insert(place, (own, term, is_power));
        }
        let runs = terms.chunk_by(|left, right| left.2 == right.2);
        (runs.filter(|run| run[0].2).count() > 1).then_some(())?;
        terms.iter().map(|(_, term, _)| self.arranger().formula(term)).collect::<Option<_>>().map(Formula::Add)
    }
}
