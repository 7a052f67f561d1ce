//! Turns the equations and the closed forms into claims about single points, and has them validated.

use super::problem::{Answer, Problem, Solved};
use super::setting::{Setting, Slot};
use super::values::{Precision, Tables, precision};
use crate::algebra::{Extreme, Number, Real, Var, work};
use crate::calculus::Assumption;
use crate::extract::Order;
use crate::number::Rational;
use crate::recurrence::Estimate;
use crate::validate::{self, Amount, Claim, Coverage, Measure, Point, Request, Stance, Verdict};

/// The steps for one value.
const VALUE_STEPS: u64 = 100_000;
/// After this many values that took all their steps in vain, the equations are no longer asked.
const MOST_FAILURES: u32 = 4;

pub fn validate(setting: &Setting, problem: &Problem, solved: &Solved, order: Order) -> Verdict {
    let ending = solved.termination.iter().map(|answer| (Measure::Termination, answer));
    let answers: Vec<_> = [(Measure::Cost, &solved.cost)].into_iter().chain(ending).collect();
    let tables = Tables::new(problem.system, answers.iter().map(|(_, answer)| &answer.root));
    let mut claimant = Claimant { problem, tables, failures: 0 };
    let claims = &mut |point: &Point| {
        let slots = setting.sizes.iter().zip(&point.sizes).chain(setting.params.iter().zip(&point.params));
        let point: Vec<_> = slots.map(|(slot, value)| (slot.var.clone(), value.clone())).collect();
        answers.iter().flat_map(|(measure, answer)| claimant.claims(*measure, answer, &point)).collect()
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

impl Claimant<'_> {
    fn claims(&mut self, measure: Measure, answer: &Answer, point: &[(Var, Rational)]) -> Vec<Claim> {
        let Answer { root, solution } = answer;
        let mut claims = Vec::new();
        let mut claim = |stance, source, estimate: Option<Estimate>| {
            // A value from below says nothing of an upper bound.
            let estimate = estimate.filter(|estimate| stance != Stance::AtMost || !estimate.from_below);
            claims.extend(estimate.map(|estimate| Claim { measure, stance, amount: amount(estimate), source }));
        };
        let sides: &[_] = match precision(self.problem.system, root) {
            Precision::Exact => &[(Stance::Equal, Extreme::Largest)],
            Precision::Bounds => &[(Stance::AtMost, Extreme::Largest), (Stance::AtLeast, Extreme::Smallest)],
            Precision::None => &[],
        };
        for (stance, extreme) in sides {
            if self.failures < MOST_FAILURES {
                work::within(VALUE_STEPS, || {
                    let estimate = self.tables.value(root, point, *extreme);
                    self.failures += u32::from(estimate.is_none() && work::is_exhausted());
                    claim(*stance, "the equations", estimate);
                });
            }
        }
        for (stance, source, formula) in [
            (Stance::Equal, "the closed form", &solution.exact),
            (Stance::AtMost, "the upper bound", &solution.upper),
            (Stance::AtLeast, "the lower bound", &solution.lower),
        ] {
            let number = formula.as_ref().and_then(|formula| work::within(VALUE_STEPS, || formula.number_at(point)));
            claim(stance, source, number.map(|number| Estimate { number, from_below: false }));
        }
        claims
    }
}

fn amount(estimate: Estimate) -> Amount {
    match estimate.number {
        Number::Infinite => Amount::Infinite,
        Number::Finite(real) if estimate.from_below => Amount::AtLeast(real.as_f64()),
        Number::Finite(Real::Exact(exact)) => Amount::Exact(exact),
        Number::Finite(Real::Rounded(float)) => Amount::Approximate(float),
    }
}
