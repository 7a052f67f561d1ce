//! What is asked beyond the mean: extracts its roots, solves them, and writes down the variance, tail and result.

use super::problem::{Answer, Problem, SOLVING_STEPS, Solved, WRITING_STEPS};
use super::variance::{self, Variance};
use super::{EXTRACTION_STEPS, Options};
use crate::algebra::{Cond, Expr, Facts, work};
use crate::extract::{Extraction, Oracle, Question, Remark};
use crate::prove::{Spread, finite_domain};
use crate::recurrence::System;
use crate::recurrence::reader::{MomentRoots, ResultRoot};
use crate::report::model::{self, Absence, Findings, MeanResult};
use crate::solve::Solver;

type Extractor<T> = fn(&Question, &Extraction, &mut System, &mut dyn Oracle) -> Result<T, Remark>;

/// The extractor's functions, or what a test puts in their place.
#[derive(Clone, Copy, Debug)]
pub struct MomentExtractors {
    pub second_moment: Extractor<Expr>,
    pub mean_result: Extractor<(Expr, String)>,
}

impl Default for MomentExtractors {
    fn default() -> Self {
        MomentExtractors { second_moment: crate::extract::second_moment, mean_result: crate::extract::mean_result }
    }
}

/// Each part is there if it was asked for.
#[derive(Default)]
pub struct Moments {
    pub variance: Option<Result<Variance, Absence>>,
    pub result: Option<(Answer, ResultRoot)>,
    pub wants_tail: bool,
}

impl Moments {
    pub fn defined_variance(&self) -> Option<&Variance> {
        self.variance.as_ref()?.as_ref().ok()
    }
}

impl Solved {
    /// What the bound on the tail rests on, if it was asked for.
    pub fn spread(&self) -> Option<Spread<'_>> {
        let variance = self.moments.defined_variance().map(|own| &own.solution);
        Spread::of(&self.cost.solution, variance).filter(|_| self.moments.wants_tail)
    }
}

/// Adds the equations that the options ask for. Why a result has none goes to the remarks of the extraction.
pub fn extract(
    question: &Question,
    extraction: &mut Extraction,
    solved: &Solved,
    options: &Options,
    system: &mut System,
    solver: &mut Solver,
) -> MomentRoots {
    let MomentExtractors { second_moment, mean_result } = options.extractors;
    let ending = solved.termination.as_ref().and_then(|answer| answer.solution.exact.as_ref());
    let second_moment = (options.variance || options.tail).then(|| {
        variance::absence(&solved.cost.solution, ending).map_or(Ok(()), Err)?;
        limited(|| second_moment(question, extraction, system, solver)).map_err(|remark| Absence {
            is_undefined: false,
            reason: format!("no recurrence was extracted for the second moment: {}", remark.text),
        })
    });
    let result = options.result.then(|| limited(|| mean_result(question, extraction, system, solver)));
    let result = result.transpose().unwrap_or_else(|Remark { text, span }| {
        extraction.remarks.push(Remark { text: format!("the result has no mean to report: {text}"), span });
        None
    });
    let is_partial = !ending.is_some_and(Expr::is_one);
    let result = result.map(|(root, measure)| ResultRoot { root, measure, is_partial });
    MomentRoots { second_moment, result, wants_tail: options.tail }
}

/// One extraction, within its steps.
pub fn limited<T>(extract: impl FnOnce() -> Result<T, Remark>) -> Result<T, Remark> {
    work::within(EXTRACTION_STEPS, || {
        // What was built after the steps ran out may have holes.
        let outcome = work::unless_cut_off(extract).filter(|outcome| outcome.is_err() || !work::is_exhausted());
        outcome.unwrap_or_else(|| Err(past_limit()))
    })
}

pub fn past_limit() -> Remark {
    Remark { text: "the work is past its limit".to_owned(), span: None }
}

impl Problem<'_> {
    pub fn solve_moments(&self, solver: &mut Solver, cost: &Answer, roots: MomentRoots) -> Moments {
        let mut variance = |root: Expr| {
            let second_moment = self.answer(solver, &root);
            work::within(SOLVING_STEPS, || {
                let solution = cost.solution.variance(&second_moment.solution);
                Variance { second_moment, domain: finite_domain(&cost.solution), solution }
            })
        };
        Moments {
            variance: roots.second_moment.map(|root| root.map(&mut variance)),
            result: roots.result.map(|result| (self.answer(solver, &result.root), result)),
            wants_tail: roots.wants_tail,
        }
    }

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
        let within = Problem { domain: Facts::of([domain]).conds().to_vec(), ..self.clone() };
        let mut quantity = within.quantity(solution, "variance", notes);
        if *domain == Cond::TRUE {
            if let ([only], Some(exact)) = (&mut quantity.exact[..], &solution.exact)
                && let Some(ordered) = work::within(WRITING_STEPS, || self.by_growth(exact))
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
}
