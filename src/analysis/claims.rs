//! Turns the equations and the closed forms into claims about single points, and has them validated.

use super::problem::{Answer, Problem, Solved};
use super::setting::{Setting, Slot};
use super::tail::SpreadAt;
use super::values::{Precision, Tables, precision};
use super::variance::Variance;
use crate::algebra::{Evaluator, Extreme, Number, Real, Var, work};
use crate::calculus::Assumption;
use crate::extract::Order;
use crate::number::Rational;
use crate::recurrence::{Estimate, Solution};
use crate::report::model::{Status, Validation};
use crate::validate::{self, Amount, Claim, Coverage, Measure, Point, Request, Stance, Verdict};

/// The steps for one value.
const VALUE_STEPS: u64 = 100_000;
/// After this many values that took all their steps in vain, the equations are no longer asked.
const MOST_FAILURES: u32 = 4;

type At = [(Var, Rational)];

/// The cost and the ending are validated together. Each other quantity has a pass of its own, so that it takes no steps
/// from them and the report can say how far it was compared.
pub fn validate(setting: &Setting, problem: &Problem, solved: &Solved, order: Order) -> Verdict {
    let pass = |claims: &mut dyn FnMut(&At) -> Vec<Claim>| compare(setting, order, claims);
    let ending = solved.termination.iter().map(|answer| (Measure::Termination, answer));
    let answers: Vec<_> = [(Measure::Cost, &solved.cost)].into_iter().chain(ending).collect();
    let mut claimant = Claimant::new(problem, answers.iter().map(|(_, answer)| *answer));
    let mut verdict = pass(&mut |point| {
        answers.iter().flat_map(|(measure, answer)| claimant.claims(measure, answer, point)).collect()
    });
    let mut others = Vec::new();
    if let Some(Variance { second_moment, domain, solution }) = solved.moments.defined_variance() {
        let mut claimant = Claimant::new(problem, [second_moment]);
        let mut claims = |point: &At| match Evaluator::new(point, Extreme::Largest, &mut |_, _| None).holds(domain) {
            Some(true) => {
                let square = claimant.claims(&Measure::SecondMoment, second_moment, point);
                [formula_claims(&Measure::Variance, solution, point), square].concat()
            }
            _ => Vec::new(),
        };
        others.push(("variance", pass(&mut claims)));
    }
    if let Some(spread) = solved.spread().filter(|spread| !spread.mean.is_infinity()) {
        others.push(("tail", pass(&mut |point| spread.at(point).map_or(Vec::new(), |spread| tail_claims(&spread)))));
    }
    if let Some((answer, _)) = &solved.moments.result {
        let mut claimant = Claimant::new(problem, [answer]);
        others.push(("result", pass(&mut |point| claimant.claims(&Measure::Result, answer, point))));
    }
    others.into_iter().for_each(|(name, other)| absorb(&mut verdict.validation, name, other.validation));
    verdict
}

fn compare(setting: &Setting, order: Order, claims: &mut dyn FnMut(&At) -> Vec<Claim>) -> Verdict {
    let claims = &mut |point: &Point| {
        let slots = setting.sizes.iter().zip(&point.sizes).chain(setting.params.iter().zip(&point.params));
        claims(&slots.map(|(slot, value)| (slot.var.clone(), value.clone())).collect::<Vec<_>>())
    };
    let request = Request {
        size_names: setting.sizes.iter().map(|slot| slot.name.clone()).collect(),
        fixed_sizes: fixed(&setting.sizes),
        fixed_params: fixed(&setting.params),
        coverage: if order == Order::Every { Coverage::Every } else { Coverage::RandomOrder },
        claims,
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

fn tail_claims(spread: &SpreadAt) -> Vec<Claim> {
    let claim = |threshold: Rational| {
        let amount = Amount::Exact(spread.chance(&threshold));
        Claim { measure: Measure::Tail(threshold), stance: Stance::AtMost, amount, source: "the bound on the tail" }
    };
    spread.thresholds().into_iter().map(claim).collect()
}

/// The first assumption that sampled runs contradict, with the counterexample.
pub fn refute_assumptions<'s>(setting: &'s Setting, free_of_ties: &[usize]) -> Option<(&'s Assumption, String)> {
    validate::refute_assumptions(&setting.program, &fixed(&setting.sizes), &fixed(&setting.params), free_of_ties)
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

    fn claims(&mut self, measure: &Measure, Answer { root, solution }: &Answer, point: &At) -> Vec<Claim> {
        let mut claims = Vec::new();
        let sides: &[_] = match precision(self.problem.system, root) {
            Precision::Exact => &[(Stance::Equal, Extreme::Largest)],
            Precision::Bounds => &[(Stance::AtMost, Extreme::Largest), (Stance::AtLeast, Extreme::Smallest)],
            Precision::None => &[],
        };
        for &(stance, extreme) in sides {
            if self.failures < MOST_FAILURES {
                work::within(VALUE_STEPS, || {
                    let estimate = self.tables.value(root, point, extreme);
                    self.failures += u32::from(estimate.is_none() && work::is_exhausted());
                    // A value from below says nothing of an upper bound.
                    let found =
                        estimate.filter(|estimate| stance != Stance::AtMost || !estimate.from_below).map(amount);
                    claims.extend(found.map(|amount| Claim {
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

fn formula_claims(measure: &Measure, solution: &Solution, point: &At) -> Vec<Claim> {
    let formulas = [
        (Stance::Equal, "the closed form", &solution.exact),
        (Stance::AtMost, "the upper bound", &solution.upper),
        (Stance::AtLeast, "the lower bound", &solution.lower),
    ];
    let claims = formulas.into_iter().filter_map(|(stance, source, formula)| {
        let number = work::within(VALUE_STEPS, || formula.as_ref()?.number_at(point))?;
        Some(Claim { measure: measure.clone(), stance, amount: amount(Estimate { number, from_below: false }), source })
    });
    claims.collect()
}

fn amount(estimate: Estimate) -> Amount {
    match estimate.number {
        Number::Infinite => Amount::Infinite,
        Number::Finite(real) if estimate.from_below => Amount::AtLeast(real.as_f64()),
        Number::Finite(Real::Exact(exact)) => Amount::Exact(exact),
        Number::Finite(other) => Amount::Approximate(other.as_f64()),
    }
}
