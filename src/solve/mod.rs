//! Solves a system component by component. A method only proposes; what is kept has passed [`crate::prove`].
//!
//! For `C(n) = T(n) + 1` and `T(n) = ite(n = 0, 0, 2 + T(n−1))`, first `T(n) = 2n` is found and proved, and then it is
//! substituted into `C`. A new method is a file in `methods/` and a line in its table.

mod bounds;
mod methods;
pub mod problem;
mod search;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::growth::Asymptote;
use crate::algebra::{Expr, PathCondition, Unknown, Var};
use crate::base::work::{self, share};
use crate::prove::{Ledger, Solution, is_rough};
use crate::recurrence::{System, formula_for};
pub use problem::{Answer, Moments, Problem, Solved, Variance, named};
use search::{Outcome, Search};

/// Remembers what it has solved, so the system may only grow between calls.
#[derive(Default)]
pub struct Solver {
    ledger: Ledger,
    attempts: BTreeMap<Unknown, Attempt>,
    /// How many methods have handed an auxiliary system down to this solver.
    depth: u32,
    wants_class_only: bool,
    /// The first member of each component for which bounds were sought.
    bounded: BTreeSet<Unknown>,
}

/// How the search for one unknown went. It claims nothing.
struct Attempt {
    method: Option<String>,
    obstacle: Option<String>,
    conjecture: Option<Expr>,
}

impl Solver {
    /// For a problem in which these variables grow, and every other is a fixed symbol.
    pub fn new(sizes: Vec<Var>) -> Solver {
        Solver { ledger: Ledger::new(sizes), ..Solver::default() }
    }

    /// Seeks no bounds once it has the growth class, for systems whose constants are made up.
    #[must_use]
    pub fn for_class(self) -> Solver {
        Solver { wants_class_only: true, ..self }
    }

    pub fn exact(&mut self, system: &System, unknown: Unknown) -> Option<&Expr> {
        if !self.attempts.contains_key(&unknown) {
            for members in system.components(&BTreeSet::from([unknown])) {
                if !members.iter().all(|member| self.attempts.contains_key(member)) {
                    self.solve_component(system, &members);
                }
            }
        }
        self.ledger.exact(system, unknown)
    }

    /// What is known of an expression over unknowns, where the facts hold.
    pub fn quantity(&mut self, system: &System, root: &Expr, facts: &PathCondition) -> Solution {
        let sizes = self.ledger.sizes().to_vec();
        self.quantity_in(system, root, facts, &sizes)
    }

    /// As [`Solver::quantity`], with its growth in other sizes than those of the problem.
    pub fn quantity_in(&mut self, system: &System, root: &Expr, facts: &PathCondition, sizes: &[Var]) -> Solution {
        let used = root.unknowns();
        for unknown in &used {
            self.exact(system, *unknown);
        }
        let mut solution = self.ledger.solution(system, root, facts, sizes);
        solution.method = self.methods(system, &used);
        if solution.exact.is_none() {
            let fitted = |own| self.ledger.exact(system, own).or(self.attempts.get(&own)?.conjecture.as_ref());
            solution.conjecture = work::within(share::SEARCH, || formula_for(system, root, facts, &fitted));
            let own = match () {
                () if root.contents().alternatives => search::ALTERNATIVES_DIFFER,
                () => "The formulas of the parts could not be combined into one.",
            };
            solution.obstacle = self.obstacle(&used).or_else(|| Some(own.into()));
            if self.wants_class_only {
                work::within(share::SEARCH, || self.add_growth(system, &mut solution, facts, sizes));
                if solution.growth().theta.is_some() {
                    return solution;
                }
            }
            if self.depth == 0 {
                work::within(share::STAGE, || self.add_bounds(system, root, &mut solution));
            }
        }
        if self.depth == 0 && solution.exact.as_ref().is_none_or(is_rough) {
            work::within(share::SEARCH, || self.add_growth(system, &mut solution, facts, sizes));
        }
        self.ledger.add_entered_growth(system, &mut solution);
        solution
    }

    fn add_bounds(&mut self, system: &System, root: &Expr, solution: &mut Solution) {
        bounds::bound_unknowns(system, root, &mut self.ledger, &mut self.bounded);
        self.ledger.add_bounds(system, solution, &bounds::on_side);
        let is_bounded = |unknown: Unknown| {
            self.ledger.formulas(system, unknown).is_some_and(|own| own.upper.is_some() || own.lower.is_some())
        };
        if root.contents().alternatives || system.graph(&root.unknowns()).nodes().any(is_bounded) {
            name_steps(solution, &[bounds::NAME]);
        }
    }

    fn add_growth(&self, system: &System, solution: &mut Solution, facts: &PathCondition, sizes: &[Var]) {
        if let Some(theorems) = self.ledger.add_growth(system, solution)
            && solution.exact.as_ref().is_none_or(|exact| Asymptote::of(exact, sizes, facts).is_none())
        {
            name_steps(solution, &theorems);
        }
    }

    fn solve_component(&mut self, system: &System, members: &[Unknown]) {
        let goal = self.ledger.goal(system, members);
        let Outcome { answer, grown, conjecture, obstacle } = Search::new(goal.component(), self.depth).outcome();
        let used = goal.component().equations().flat_map(|equation| equation.body.unknowns()).collect();
        let obstacle = self.obstacle(&used).unwrap_or_else(|| obstacle.to_owned());
        for (at, member) in members.iter().enumerate() {
            let attempt = match &answer {
                Some(answer) => Attempt { method: Some(answer.method.clone()), obstacle: None, conjecture: None },
                None => Attempt {
                    method: grown.as_ref().map(|grown| grown.theorem().to_owned()),
                    obstacle: Some(obstacle.clone()),
                    conjecture: conjecture.as_ref().map(|forms| forms[at].clone()),
                },
            };
            self.attempts.insert(*member, attempt);
        }
        self.ledger.enter(goal, answer.as_ref().map(|answer| &answer.proved), grown.as_ref());
    }

    fn obstacle(&self, unknowns: &BTreeSet<Unknown>) -> Option<String> {
        unknowns.iter().find_map(|unknown| self.attempts.get(unknown)?.obstacle.clone())
    }

    /// The steps taken for these unknowns and those below them, each once. Constants count only if there is no other.
    fn methods(&self, system: &System, unknowns: &BTreeSet<Unknown>) -> Option<String> {
        let below = system.components(unknowns).concat();
        let attempts = || below.iter().filter_map(|unknown| self.attempts.get(unknown));
        let is_plain = |step: &&str| methods::PLAIN.contains(step);
        let all = || attempts().filter_map(|attempt| attempt.method.as_deref()).flat_map(|all| all.split(", "));
        let steps = search::steps(all().filter(|step| !is_plain(step)));
        if steps.is_empty() { all().last().map(String::from) } else { Some(steps) }
    }
}

fn name_steps(solution: &mut Solution, later: &[&str]) {
    let earlier = solution.method.as_deref().filter(|method| !methods::PLAIN.contains(method));
    let steps = search::steps(earlier.iter().chain(later).flat_map(|all| all.split(", ")));
    solution.method = Some(steps).filter(|steps| !steps.is_empty()).or(solution.method.take());
}
