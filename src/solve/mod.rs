//! Solves a system component by component. A method only proposes; what is exact has passed [`crate::prove`].
//!
//! For `C(n) = T(n) + 1` and `T(n) = ite(n = 0, 0, 2 + T(n−1))`, first `T(n) = 2n` is found and proved, and then it is
//! substituted into `C`. A new method is a file in `methods/` and a line in its table.

mod bounds;
mod growth;
mod measure;
mod methods;
mod policy;
mod search;
mod substitution;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::growth::Asymptote;
use crate::algebra::{Atom, Expr, Facts, Kind, Unknown, work};
use crate::prove::Side;
use crate::recurrence::{Component, Growth, Solution, System, resolve_infinity};
use growth::Theorems;
pub use policy::Policy;
use search::Search;
use substitution::substitute;

/// The most work for substituting formulas into one expression and simplifying it.
const SUBSTITUTION_STEPS: u64 = 5_000_000;

/// The most work for the bounds of one quantity.
const BOUNDING_STEPS: u64 = 10_000_000;
/// The most work for the growth of one quantity.
const GROWTH_STEPS: u64 = 5_000_000;

/// Remembers what it has solved, so the system may only grow between calls.
#[derive(Default)]
pub struct Solver {
    solutions: BTreeMap<Unknown, Solution>,
    /// How many methods have handed an auxiliary system down to this solver.
    depth: u32,
    wants_class_only: bool,
    /// The first member of each component for which bounds were sought.
    bounded: BTreeSet<Unknown>,
}

impl Solver {
    /// A solver that seeks no bounds once it has the growth class, for systems whose constants are made up.
    pub fn for_class() -> Solver {
        Solver { wants_class_only: true, ..Solver::default() }
    }

    pub fn solve(&mut self, system: &System, unknown: Unknown) -> &Solution {
        if !self.solutions.contains_key(&unknown) {
            for members in system.components(&BTreeSet::from([unknown])) {
                if !members.iter().all(|member| self.solutions.contains_key(member)) {
                    let solutions = self.solve_component(system, &members);
                    self.solutions.extend(members.into_iter().zip(solutions));
                }
            }
        }
        self.solutions.entry(unknown).or_default()
    }

    /// What is known of an expression over unknowns, where the facts hold.
    pub fn quantity(&mut self, system: &System, root: &Expr, facts: &Facts) -> Solution {
        let used = root.unknowns();
        for unknown in &used {
            self.solve(system, *unknown);
        }
        let evaluate = |form: fn(&Solution) -> Option<&Expr>| {
            work::within(SUBSTITUTION_STEPS, || {
                let value = substitute(system, root, facts, false, &|unknown| form(self.solutions.get(&unknown)?))?;
                let value = Some(facts.simplify(&value)).filter(is_formula)?;
                let value = resolve_infinity(&value, facts)?;
                // A formula that is only renamed is tidy already.
                let is_renamed = matches!(root.as_atom().map(Atom::kind), Some(Kind::Call(_, at)) if at.iter().all(|size| size.as_var().is_some()));
                (!is_renamed).then(|| facts.tidy(&value)).filter(is_formula).or(Some(value))
            })
        };
        let mut solution = Solution { method: self.methods(system, &used), ..Solution::default() };
        solution.exact = evaluate(|solution| solution.exact.as_ref());
        if solution.exact.is_none() {
            solution.conjecture = evaluate(|solution| solution.exact.as_ref().or(solution.conjecture.as_ref()));
            let own = match () {
                () if root.contents().alternatives => search::ALTERNATIVES_DIFFER,
                () => "The formulas of the parts could not be combined into one.",
            };
            solution.obstacle = self.obstacle(&used).or_else(|| Some(own.into()));
            if self.wants_class_only {
                work::within(GROWTH_STEPS, || self.add_growth(system, root, facts, &mut solution));
                if solution.growth.theta.is_some() {
                    return solution;
                }
            }
            if self.depth == 0 {
                work::within(BOUNDING_STEPS, || self.add_bounds(system, root, facts, &mut solution));
            }
        }
        if self.depth == 0 && solution.exact.as_ref().is_none_or(growth::is_rough) {
            work::within(GROWTH_STEPS, || self.add_growth(system, root, facts, &mut solution));
        }
        if let Some(growth) = self.own_growth(system, root).filter(|_| solution.growth.leading.is_none()) {
            solution.growth = growth;
        }
        solution
    }

    /// The class that was proved with the component, if the root is one call at a size.
    fn own_growth(&self, system: &System, root: &Expr) -> Option<Growth> {
        let Kind::Call(unknown, arguments) = root.as_atom()?.kind() else { return None };
        let Growth { theta, leading, .. } = &self.solutions.get(unknown)?.growth;
        let renamed = |class: &Expr| system.equation(*unknown).instantiate(class, arguments);
        let theta = Some(renamed(theta.as_ref().filter(|_| arguments.iter().all(|size| size.as_var().is_some()))?));
        Some(Growth { theta, leading: leading.as_ref().map(renamed), ..Growth::default() })
    }

    fn add_bounds(&mut self, system: &System, root: &Expr, facts: &Facts, solution: &mut Solution) {
        bounds::bound_unknowns(system, root, &mut self.solutions, &mut self.bounded);
        let [upper, lower] =
            [Side::Upper, Side::Lower].map(|side| bounds::bound_root(system, root, facts, &self.solutions, side));
        let is_bounded = |unknown: Unknown| {
            self.solutions.get(&unknown).is_some_and(|own| own.upper.is_some() || own.lower.is_some())
        };
        if root.contents().alternatives || system.graph(&root.unknowns()).nodes().any(is_bounded) {
            let earlier = solution.method.as_deref().filter(|method| !methods::PLAIN.contains(method));
            solution.method =
                Some(search::steps(earlier.into_iter().chain([bounds::NAME]).flat_map(|all| all.split(", "))));
        }
        if upper.as_ref().zip(lower.as_ref()).is_some_and(|(upper, lower)| facts.is_zero(&(upper - lower))) {
            (solution.exact, solution.conjecture, solution.obstacle) = (upper, None, None);
        } else {
            (solution.upper, solution.lower) = (upper, lower.filter(|lower| !facts.is_non_negative(&-lower)));
        }
    }

    fn add_growth(&self, system: &System, root: &Expr, facts: &Facts, solution: &mut Solution) {
        let found = Theorems::new(system, &self.solutions).growth(root, facts);
        let Some((growth, theorems)) = found.filter(|_| !work::is_exhausted()) else { return };
        let sizes = Vec::from_iter(root.vars());
        if solution.exact.as_ref().is_none_or(|exact| Asymptote::of(exact, &sizes, facts).is_none()) {
            let earlier = solution.method.as_deref().filter(|method| !methods::PLAIN.contains(method));
            let steps = search::steps(earlier.into_iter().chain(theorems).flat_map(|all| all.split(", ")));
            solution.method = Some(steps).filter(|steps| !steps.is_empty()).or(solution.method.take());
        }
        solution.growth = growth;
    }

    fn solve_component(&self, system: &System, members: &[Unknown]) -> Vec<Solution> {
        let exact = |unknown| self.solutions.get(&unknown)?.exact.as_ref();
        let prepare = |member: &Unknown| {
            let equation = system.equation(*member);
            let substituted =
                || substitute(system, &equation.body, &equation.facts(), equation.role.is_least(), &exact);
            let body = work::within(SUBSTITUTION_STEPS, substituted).unwrap_or_else(|| equation.body.clone());
            (*member, equation.with_body(body))
        };
        let component = Component { members: members.iter().map(prepare).collect() };
        let mut solutions = Search::new(&component, self.depth).solutions();
        let used = component.equations().flat_map(|equation| equation.body.unknowns()).collect();
        if let Some(inherited) = self.obstacle(&used) {
            let unsolved = solutions.iter_mut().filter(|solution| solution.exact.is_none());
            unsolved.for_each(|solution| solution.obstacle = Some(inherited.clone()));
        }
        solutions
    }

    fn obstacle(&self, unknowns: &BTreeSet<Unknown>) -> Option<String> {
        unknowns.iter().find_map(|unknown| self.solutions.get(unknown)?.obstacle.clone())
    }

    /// The steps taken for these unknowns and those below them, each once. Constants count only if there is no other.
    fn methods(&self, system: &System, unknowns: &BTreeSet<Unknown>) -> Option<String> {
        let below = system.components(unknowns).concat();
        let solutions = || below.iter().filter_map(|unknown| self.solutions.get(unknown));
        let is_plain = |step: &&str| methods::PLAIN.contains(step);
        let all = || solutions().filter_map(|solution| solution.method.as_deref()).flat_map(|all| all.split(", "));
        let steps = search::steps(all().filter(|step| !is_plain(step)));
        if steps.is_empty() { all().last().map(String::from) } else { Some(steps) }
    }
}

fn is_formula(expr: &Expr) -> bool {
    let contents = expr.contents();
    !(contents.calls || contents.alternatives || contents.undefined)
}
