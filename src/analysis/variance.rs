//! The variance, from what is proved of the second moment and of the mean.
//!
//! Tossing a coin until heads has `S = 6` and `T = 2`, so the variance is `S − T² = 2`. Where they are only bounded,
//! it lies between `S_low − T_high²` and `S_high − T_low²`.

use std::cmp::Ordering;

use super::problem::{Answer, Problem};
use crate::algebra::formula::Formula;
use crate::algebra::growth::Class;
use crate::algebra::{Cond, Expr, Facts, Kind};
use crate::recurrence::{Growth, Solution, join, resolve_infinity};
use crate::report::model::Absence;

pub struct Variance {
    pub second_moment: Answer,
    /// Where the mean is not known to be infinite. The solution speaks only of there.
    pub domain: Cond,
    pub solution: Solution,
}

/// Why there is no variance to seek, if that is so.
pub fn absence(cost: &Solution, termination: &Solution) -> Option<Absence> {
    let (is_undefined, reason) = match &termination.exact {
        Some(mass) if !Facts::default().is_zero(&(mass - Expr::one())) => (true, "the program may not end"),
        _ if finite_domain(cost) == Cond::FALSE => (true, "the mean is infinite"),
        Some(_) => return None,
        None => (false, "it is not defined where the program may not end, and ending is not proved"),
    };
    Some(Absence { is_undefined, reason: reason.to_owned() })
}

fn finite_domain(cost: &Solution) -> Cond {
    let facts = Facts::default();
    let pieces = lower(cost).filter(|mean| mean.contents().infinity).and_then(|mean| facts.pieces(mean));
    pieces.map_or(Cond::TRUE, |pieces| {
        let finite = pieces.into_iter().filter(|piece| !piece.value.is_infinity());
        facts.simplify_cond(&Cond::any(finite.map(|piece| Cond::all(piece.when))))
    })
}

pub fn upper(solution: &Solution) -> Option<&Expr> {
    solution.exact.as_ref().or(solution.upper.as_ref())
}

fn lower(solution: &Solution) -> Option<&Expr> {
    solution.exact.as_ref().or(solution.lower.as_ref())
}

fn is_finite(formula: &&Expr) -> bool {
    !formula.contents().infinity
}

impl Problem<'_> {
    pub fn variance(&self, cost: &Solution, second_moment: Answer) -> Variance {
        let (domain, square) = (finite_domain(cost), &second_moment.solution);
        let facts = Facts::of([&domain]);
        let difference = |square: &Expr, mean: &Expr| {
            let value = if square.contents().infinity {
                // Where the second moment is 0 so is the mean, though its formula may not show it.
                let mut pieces = facts.pieces(square)?;
                let finite = pieces.iter_mut().filter(|piece| !piece.value.is_zero() && !piece.value.is_infinity());
                finite.for_each(|piece| piece.value = piece.facts.simplify(&(&piece.value - mean.powi(2))));
                resolve_infinity(&join(&pieces), &facts)?
            } else {
                facts.simplify(&(square - mean.powi(2)))
            };
            (!value.contents().undefined).then_some(value)
        };
        // Inside the domain no case of the mean is infinite, so any value may stand in those that are.
        let mean = cost.exact.as_ref().filter(|mean| is_finite(mean) || domain != Cond::TRUE);
        let mean = mean.map(|mean| mean.map_atoms(&mut |atom| (*atom.kind() == Kind::Infinity).then(Expr::zero)));
        let mut solution = Solution { method: square.method.clone(), ..Solution::default() };
        solution.exact = square.exact.as_ref().zip(mean.as_ref()).and_then(|(square, mean)| difference(square, mean));
        if solution.exact.is_none() {
            let least_mean = mean.clone().unwrap_or_else(|| match cost.lower.as_ref().filter(is_finite) {
                Some(bound) if facts.is_non_negative(bound) => bound.clone(),
                Some(bound) => bound.larger(&Expr::zero()),
                None => Expr::zero(),
            });
            let largest_mean = mean.as_ref().or(cost.upper.as_ref().filter(is_finite));
            let high = upper(square).filter(|bound| !bound.is_infinity() && (mean.is_some() || is_finite(bound)));
            solution.upper = high.and_then(|square| difference(square, &least_mean));
            let low = lower(square).zip(largest_mean).and_then(|(square, mean)| difference(square, mean));
            solution.lower = low.filter(|bound| bound.contents().infinity || self.is_eventually_positive(bound));
            solution.exact =
                solution.lower.clone().filter(Expr::is_infinity).or(solution.upper.clone().filter(Expr::is_zero));
            solution.obstacle = square.obstacle.clone().or(cost.obstacle.clone());
        }
        if domain == Cond::TRUE && solution.exact.as_ref().is_none_or(|exact| exact.contents().height > 0) {
            solution.growth = self.variance_growth(self.growth(cost), self.growth(square));
        }
        Variance { second_moment, domain, solution }
    }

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

    fn is_eventually_positive(&self, formula: &Expr) -> bool {
        let coefficient = self.asymptote(formula).and_then(|found| found.coefficient);
        Facts::default().is_positive(coefficient.as_ref().unwrap_or(formula))
    }

    /// The variance is at most the second moment, and of its class unless the squared mean cancels it.
    fn variance_growth(&self, mean: Growth, square: Growth) -> Growth {
        let class = |expr: &Expr| self.asymptote(expr).map(|found| found.class);
        let order = || {
            let squared_mean = mean.theta.as_ref().or(mean.big_o.as_ref())?.powi(2);
            class(square.theta.as_ref()?)?.compare(&class(&squared_mean)?, &Facts::default())
        };
        let gap = square.leading.as_ref().zip(mean.leading.as_ref()).map(|(square, mean)| square - mean.powi(2));
        // Terms that were rounded could leave a gap where the true ones cancel.
        let is_rational = |gap: &Expr| square.theta.as_ref().is_some_and(|theta| (gap / theta).as_rational().is_some());
        match (order(), gap.filter(|gap| is_rational(gap) && self.is_eventually_positive(gap))) {
            (Some(Ordering::Greater), _) => square,
            (Some(Ordering::Equal), Some(gap)) => {
                Growth { theta: square.theta, leading: Some(gap), ..Growth::default() }
            }
            _ => Growth { big_o: square.theta.or(square.big_o), ..Growth::default() },
        }
    }
}
