//! Tries each fixed rule of choice on a typed `max` or `min`, for a bound from the inside.

use crate::algebra::Side;
use crate::prove::Solution;
use crate::recurrence::journal::{self, Entry};
use crate::recurrence::{Policy, System};
use crate::solve::{Answer, Problem, Solver};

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
        let Some(candidate) = original.with_witness(extreme, policy, &own.solution) else { continue };
        if sharpness(&candidate, extreme) > sharpness(&answer.solution, extreme) {
            answer.solution = candidate;
            witness = Some(Witness { system, answer: own, entries });
        }
        if answer.solution.exact.is_some() {
            break;
        }
    }
    witness
}

fn sharpness(solution: &Solution, extreme: Side) -> [bool; 4] {
    let growth = solution.growth();
    let inner = if extreme == Side::Upper { &growth.big_omega } else { &growth.big_o };
    [solution.exact.is_some(), growth.leading.is_some(), growth.theta.is_some(), inner.is_some()]
}
