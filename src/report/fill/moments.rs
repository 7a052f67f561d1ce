//! Writes the variance, the tail and the result.

use std::cmp::Ordering;

use crate::algebra::growth::Class;
use crate::algebra::{Cond, Expr, PathCondition};
use crate::base::work::{self, share};
use crate::notation::formula::Formula;
use crate::recurrence::Absence;
use crate::report::model::{self, Findings, MeanResult};
use crate::solve::{Problem, Solved, Variance};

impl Problem<'_> {
    /// All but the roots, which come with the equations. The cost must be written already.
    pub fn present_moments(&self, solved: &Solved, findings: &mut Findings, notes: &mut Vec<String>) {
        findings.variance = solved.moments.variance.as_ref().map(|variance| match variance {
            Ok(variance) => self.written_variance(variance, notes),
            Err(absence) => model::Variance { absence: Some(absence.clone()), ..Default::default() },
        });
        findings.result = solved.moments.result.as_ref().map(|(answer, root)| {
            let mut quantity = self.quantity(&answer.solution, "mean of the result", notes);
            self.add_growth(&answer.solution, &mut quantity);
            MeanResult { quantity, measure: root.measure.clone(), is_partial: root.is_partial }
        });
        let taken: Vec<_> = findings.fixed.iter().map(|(name, _)| name.as_str()).collect();
        let variance = findings.variance.as_ref().map(|variance| &variance.quantity);
        findings.tail = solved.moments.wants_tail.then(|| self.tail(solved.spread(), &findings.cost, variance, &taken));
    }

    fn written_variance(
        &self,
        Variance { domain, solution, .. }: &Variance,
        notes: &mut Vec<String>,
    ) -> model::Variance {
        let within = Problem { domain: PathCondition::of([domain]).conds().to_vec(), ..self.clone() };
        let mut quantity = within.quantity(solution, "variance", notes);
        if *domain == Cond::TRUE {
            if let ([only], Some(exact)) = (&mut quantity.exact[..], &solution.exact)
                && let Some(ordered) = work::within(share::STAGE, || self.by_growth(exact))
                && !work::has_timed_out()
            {
                only.value = ordered;
            }
            self.add_growth(solution, &mut quantity);
            return model::Variance { quantity, ..Default::default() };
        }
        match self.arranger().condition(domain) {
            _ if work::has_timed_out() => {
                let absence = Absence { is_undefined: false, reason: "the time ran out".to_owned() };
                model::Variance { absence: Some(absence), ..Default::default() }
            }
            Some(domain) => model::Variance { quantity, domain: Some(domain), ..Default::default() },
            None => {
                let absence = Absence { is_undefined: true, reason: "the mean may be infinite".to_owned() };
                model::Variance { absence: Some(absence), ..Default::default() }
            }
        }
    }

    /// The terms from the fastest growing down, if that sets others between those of the polynomial part, as in
    /// `3n² − n·Hₙ + 5n`. What is left of a variance after its moments cancel is easiest to read so.
    fn by_growth(&self, formula: &Expr) -> Option<Formula> {
        let [(size, _)] = &self.sizes[..] else { return None };
        let parts = PathCondition::default().tidy(formula).collect(|atom| atom.as_var().is_none());
        let (plain, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(|(monomial, _)| monomial.is_one());
        let powers = plain.first()?.1.polynomial_in(size)?.into_iter().zip(0..).filter(|(weight, _)| !weight.is_zero());
        let powers = powers.map(|(weight, power)| (weight * Expr::var(size).powi(power), true));
        let others = others.iter().map(|(monomial, weight)| (Expr::monomial(monomial) * weight, false));
        let mut terms: Vec<(Class, Expr, bool)> = Vec::new();
        for (term, is_power) in powers.chain(others) {
            let own = Class::bounding(&term, std::slice::from_ref(size), &PathCondition::default())?;
            let is_slower = |other: &Class| other.compare(&own, &PathCondition::default()) == Some(Ordering::Less);
            let place = terms.iter().position(|(other, ..)| is_slower(other)).unwrap_or(terms.len());
            terms.insert(place, (own, term, is_power));
        }
        let runs = terms.chunk_by(|left, right| left.2 == right.2);
        (runs.filter(|run| run[0].2).count() > 1).then_some(())?;
        terms.iter().map(|(_, term, _)| self.arranger().formula(term)).collect::<Option<_>>().map(Formula::Add)
    }
}
