//! Bounds a typed `max` from below, or a `min` from above, by the solution under one fixed rule of choice.
//!
//! The solver's bounds hold whatever is chosen, so the one on that side is loose. For the worst case of quicksort,
//! always splitting at the end gives `n(n + 1)/2`, which meets the upper bound and so is exact.

use crate::algebra::{Extreme, Facts};
use crate::analysis::problem::{Answer, Problem};
use crate::recurrence::journal::{self, Entry};
use crate::recurrence::{Solution, System};
use crate::solve::{Policy, Solver};

const METHOD: &str = "one fixed alternative";

/// The system under the rule that was kept, and how it was solved.
pub struct Witness {
    pub system: System,
    pub answer: Answer,
    pub entries: Vec<Entry>,
}

/// Takes the first rule that gives the most, if any gives more than the answer has.
pub fn sharpen(problem: &Problem, answer: &mut Answer, solver: impl Fn() -> Solver) -> Option<Witness> {
    let (extreme, root) = (problem.extreme?, answer.root.clone());
    let has_choices = |unknown| problem.system.equation(unknown).body.contents().alternatives;
    let is_open = answer.solution.exact.is_none() && !root.contents().alternatives;
    (is_open && problem.system.graph(&root.unknowns()).nodes().any(has_choices)).then_some(())?;
    let (original, mut witness) = (answer.solution.clone(), None);
    for policy in Policy::ALL {
        let Some(system) = policy.applied(problem.system, &root) else { continue };
        let fixed = Problem { system: &system, ..problem.clone() };
        let (own, entries) = journal::captured(|| fixed.answer(&mut solver(), &root));
        let candidate = combined(&fixed, &original, &own.solution, extreme);
        if sharpness(problem, &candidate, extreme) > sharpness(problem, &answer.solution, extreme) {
            answer.solution = candidate;
            witness = Some(Witness { system, answer: own, entries });
        }
        if answer.solution.exact.is_some() {
            break;
        }
    }
    witness
}

/// The outer side of the original, with the inner side of the solution under the rule.
fn combined(fixed: &Problem, original: &Solution, own: &Solution, extreme: Extreme) -> Solution {
    let (mut all, growth) = (original.clone(), fixed.growth(own));
    let (bound, class, own_bound, own_class) = match extreme {
        Extreme::Largest => (&mut all.lower, &mut all.growth.big_omega, &own.lower, growth.big_omega),
        Extreme::Smallest => (&mut all.upper, &mut all.growth.big_o, &own.upper, growth.big_o),
    };
    *bound = own.exact.clone().or(own_bound.clone()).or(bound.take());
    *class = growth.theta.or(own_class).or(class.take());
    all.method = Some(all.method.iter().map(|method| format!("{method}, ")).collect::<String>() + METHOD);
    let gap = all.upper.as_ref().zip(all.lower.as_ref()).map(|(upper, lower)| upper - lower);
    match gap.is_some_and(|gap| Facts::of(&fixed.domain).is_zero(&gap)) {
        true => Solution { exact: all.upper, method: all.method, ..Solution::default() },
        false => all,
    }
}

fn sharpness(problem: &Problem, solution: &Solution, extreme: Extreme) -> [bool; 4] {
    let growth = problem.growth(solution);
    let inner = if extreme == Extreme::Largest { &growth.big_omega } else { &growth.big_o };
    [solution.exact.is_some(), growth.leading.is_some(), growth.theta.is_some(), inner.is_some()]
}
