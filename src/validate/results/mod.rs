//! Turns the equations and the closed forms into claims about single points, and has them validated.

mod assumed;
pub mod growth;
mod horizon;
#[cfg(test)]
mod tests;
pub mod thresholds;

use std::time::{Duration, Instant};

pub use self::assumed::test_assumptions;
use super::{Amount, Measure, Part, Point, PointClaim, Request, Status, Threshold, Validation, Verdict};
use crate::algebra::{Evaluator, Number, Real, Side};
use crate::base::number::Rational;
use crate::base::work::{self, share};
use crate::calculus::Inputs;
use crate::frontend::setting::{Setting, Slot};
use crate::prove::{Solution, SpreadAt};
use crate::recurrence::{At, Estimate, Precision, Stance, Tables, enclosure, precision, signed_precision};
use crate::solve::{Answer, Problem, Solved, Variance};
use crate::validate;

/// The steps for one value.
const VALUE_STEPS: u64 = share::VALUE / 3;
/// After this many values that took all their steps in vain, the equations are no longer asked.
const MOST_FAILURES: u32 = 4;
/// More than the steps for the classes take.
const AMPLE_TIME: Duration = Duration::from_secs(5);

/// The cost and the ending are validated together. Each other quantity has a pass of its own, so that it takes no steps
/// from them and the report can say how far it was compared. Then the classes are held against the equations.
pub fn validate(setting: &Setting, problem: &Problem, solved: &Solved, order: Inputs, mut parts: Vec<Part>) -> Verdict {
    // A rehearsal may still be at work, so the classes go first, unless they could take the time of the comparisons.
    let has_time = !parts.is_empty() && work::time_left().is_none_or(|left| left > AMPLE_TIME);
    let growth = has_time.then(|| growth::of_all(problem, solved));
    // Only the first pass is rehearsed.
    let mut pass = |answers: &[&Answer], claims: &mut dyn FnMut(&At) -> Vec<PointClaim>| {
        compare(setting, order, &program_thresholds(setting, problem, answers), claims, std::mem::take(&mut parts))
    };
    let ending = solved.termination.iter().map(|answer| (Measure::Termination, answer));
    let answers: Vec<_> = [(Measure::Cost, &solved.cost)].into_iter().chain(ending).collect();
    let together: Vec<_> = answers.iter().map(|(_, answer)| *answer).collect();
    let mut claimant = Claimant::new(problem, together.iter().copied());
    let mut verdict = pass(&together, &mut |point| {
        answers.iter().flat_map(|(measure, answer)| claimant.claims(measure, answer, point)).collect()
    });
    let mut others = Vec::new();
    if let Some(Variance { second_moment, domain, solution }) = solved.moments.defined_variance() {
        let mut claimant = Claimant::new(problem, [second_moment]);
        let mut claims = |point: &At| match Evaluator::new(point, Side::Upper, &mut |_, _| None).holds(domain) {
            Some(true) => {
                let square = claimant.claims(&Measure::SecondMoment, second_moment, point);
                [formula_claims(&Measure::Variance, solution, point), square].concat()
            }
            _ => Vec::new(),
        };
        others.push(("variance", pass(&[second_moment], &mut claims)));
    }
    if let Some(spread) = solved.spread().filter(|spread| !spread.mean.is_infinity()) {
        others.push((
            "tail",
            pass(&[&solved.cost], &mut |point| spread.at(point).map_or(Vec::new(), |spread| tail_claims(&spread))),
        ));
    }
    if let Some((answer, _)) = &solved.moments.result {
        let mut claimant = Claimant::new(problem, [answer]);
        others.push(("result", pass(&[answer], &mut |point| claimant.claims(&Measure::Result, answer, point))));
    }
    others.into_iter().for_each(|(name, other)| absorb(&mut verdict.validation, name, other.validation));
    let growth = growth.unwrap_or_else(|| growth::of_all(problem, solved));
    growth.into_iter().for_each(|other| append(&mut verdict.validation, other));
    verdict
}

/// Runs a task that will [`validate()`], with the parts of a rehearsal that runs beside it.
pub fn rehearsed<T>(setting: &Setting, deadline: Option<Instant>, task: impl FnOnce(Vec<Part>) -> T) -> T {
    super::rehearsal::rehearsed(&setting.program, [fixed(&setting.sizes), fixed(&setting.params)], deadline, task)
}

fn program_thresholds(setting: &Setting, problem: &Problem, answers: &[&Answer]) -> Vec<Threshold> {
    let params = validate::param_settings(&setting.program.params, &fixed(&setting.params)).swap_remove(0);
    let symbols: Vec<_> = setting.params.iter().map(|slot| slot.var.clone()).zip(params).collect();
    let point = |at: &At| {
        let value =
            |slot: &Slot| slot.fixed.clone().or_else(|| Some(at.iter().find(|(var, _)| *var == slot.var)?.1.clone()));
        let [sizes, params] = [&setting.sizes, &setting.params].map(|slots| slots.iter().filter_map(value).collect());
        Point { sizes, params }
    };
    let found = thresholds::find(problem, answers, &symbols).into_iter();
    found
        .map(|one| Threshold { first: point(&one.first), others: one.others.iter().map(|at| point(at)).collect() })
        .collect()
}

fn compare(
    setting: &Setting,
    order: Inputs,
    thresholds: &[Threshold],
    claims: &mut dyn FnMut(&At) -> Vec<PointClaim>,
    parts: Vec<Part>,
) -> Verdict {
    let claims = &mut |point: &Point| {
        let slots = setting.sizes.iter().zip(&point.sizes).chain(setting.params.iter().zip(&point.params));
        claims(&slots.map(|(slot, value)| (slot.var.clone(), value.clone())).collect::<Vec<_>>())
    };
    let request = Request {
        size_names: setting.sizes.iter().map(|slot| slot.name.clone()).collect(),
        fixed_sizes: fixed(&setting.sizes),
        fixed_params: fixed(&setting.params),
        coverage: if order == Inputs::Every { Inputs::Every } else { Inputs::Random },
        thresholds,
        claims,
        parts,
    };
    validate::validate(&setting.program, request)
}

/// Adds the outcome of a further pass. Once one has failed, only failures are told.
fn absorb(all: &mut Validation, name: &str, other: Validation) {
    match (all.status, other.status) {
        (Status::Failed, Status::Failed) => all.detail += &format!("; {}", other.detail),
        (_, Status::Failed) => *all = other,
        (Status::Failed, _) => {}
        (_, Status::Skipped) => all.detail += &format!("; {name} not compared: {}", other.detail),
        (status, Status::Passed) => {
            all.detail += &format!("; {name} {}", other.detail);
            all.method = all.method.max(other.method).filter(|_| status == Status::Passed);
        }
    }
}

/// Adds an outcome whose detail says what it is about.
pub fn append(all: &mut Validation, other: Validation) {
    match (all.status, other.status) {
        (Status::Failed, _) => {}
        (_, Status::Failed) => *all = other,
        _ => all.detail += &format!("; {}", other.detail),
    }
}

fn tail_claims(spread: &SpreadAt) -> Vec<PointClaim> {
    let claim = |threshold: Rational| {
        let amount = Amount::Exact(spread.chance(&threshold));
        PointClaim {
            measure: Measure::Tail(threshold),
            stance: Stance::AtMost,
            amount,
            source: "the bound on the tail",
        }
    };
    spread.thresholds().into_iter().map(claim).collect()
}

fn fixed(slots: &[Slot]) -> Vec<Option<Rational>> {
    slots.iter().map(|slot| slot.fixed.clone()).collect()
}

struct Claimant<'a> {
    problem: &'a Problem<'a>,
    tables: Tables<'a>,
    failures: u32,
}

impl<'a> Claimant<'a> {
    fn new<'r>(problem: &'a Problem<'a>, answers: impl IntoIterator<Item = &'r Answer>) -> Self {
        let tables = Tables::new(problem.system, answers.into_iter().map(|answer| &answer.root));
        Claimant { problem, tables, failures: 0 }
    }

    fn claims(&mut self, measure: &Measure, Answer { root, solution }: &Answer, point: &At) -> Vec<PointClaim> {
        let mut claims = Vec::new();
        let precision = if *measure == Measure::Result { signed_precision } else { precision };
        let sides: &[_] = match precision(self.problem.system, root) {
            Precision::Exact => &[(Stance::Equal, Side::Upper)],
            Precision::Bounds => &[(Stance::AtMost, Side::Upper), (Stance::AtLeast, Side::Lower)],
            Precision::Chosen | Precision::None => &[],
        };
        for &(stance, extreme) in sides {
            if self.failures < MOST_FAILURES {
                work::within(VALUE_STEPS, || {
                    let estimate = self.tables.enclosure(root, point, extreme);
                    self.failures += u32::from(estimate.is_none() && work::is_exhausted());
                    // A value that is still rising says nothing of an upper bound. Where a closed form is compared, one
                    // that has settled is taken for no more than it is.
                    let found = estimate.filter(|estimate| stance != Stance::AtMost || estimate.has_settled);
                    let found = found.and_then(|found| {
                        amount(Estimate { has_settled: found.has_settled && solution.exact.is_none(), ..found })
                    });
                    claims.extend(found.map(|amount| PointClaim {
                        measure: measure.clone(),
                        stance,
                        amount,
                        source: "the equations",
                    }));
                });
            }
        }
        [claims, formula_claims(measure, solution, point)].concat()
    }
}

pub fn formula_claims(measure: &Measure, solution: &Solution, point: &At) -> Vec<PointClaim> {
    let formulas = [
        (Stance::Equal, "the closed form", &solution.exact),
        (Stance::AtMost, "the upper bound", &solution.upper),
        (Stance::AtLeast, "the lower bound", &solution.lower),
    ];
    let claims = formulas.into_iter().filter_map(|(stance, source, formula)| {
        let amount = amount(work::within(VALUE_STEPS, || enclosure(formula.as_ref()?, point))?)?;
        Some(PointClaim { measure: measure.clone(), stance, amount, source })
    });
    claims.collect()
}

pub fn amount(Estimate { number, from_below, has_settled }: Estimate) -> Option<Amount> {
    Some(match number {
        Number::Infinite => Amount::Infinite,
        Number::Finite(real) if from_below && has_settled => Amount::Settled(real.as_f64()),
        Number::Finite(real) if from_below => Amount::AtLeast(real.as_f64()),
        Number::Finite(Real::Exact(exact)) => Amount::Exact(exact),
        Number::Finite(Real::Enclosed(interval)) => Amount::Between(interval.ends()?),
        Number::Finite(Real::Rounded(float)) => Amount::Approximate(float),
    })
}
