//! Extracts the roots of what is asked beyond the mean.

use super::Options;
use crate::algebra::{Cond, Expr, PathCondition};
use crate::extract::{Extraction, Oracle, Question, Remark, limited};
use crate::prove::{Solution, finite_domain};
use crate::recurrence::{Absence, MomentRoots, ResultRoot, System};
use crate::solve::{Solved, Solver};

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
        absence(&solved.cost.solution, ending).map_or(Ok(()), Err)?;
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

/// Why there is no variance to seek, if that is so, given the exact probability of ending.
fn absence(cost: &Solution, termination: Option<&Expr>) -> Option<Absence> {
    let (is_undefined, reason) = match termination {
        Some(mass) if !PathCondition::default().is_zero(&(mass - Expr::one())) => (true, "the program may not end"),
        _ if finite_domain(cost) == Cond::FALSE => (true, "the mean is infinite"),
        Some(_) => return None,
        None => (false, "it is not defined where the program may not end, and ending is not proved"),
    };
    Some(Absence { is_undefined, reason: reason.to_owned() })
}
