//! Has the solver work on the parts and the one-sided roots that the composition of bounds asks about.

use super::problem::Problem;
use crate::algebra::{Expr, Extreme, Facts, work};
use crate::extract::{Composed, Source};
use crate::prove::{Solution, bound_by_parts};
use crate::recurrence::{Equation, System};
use crate::solve::Solver;

const SOLVING_STEPS: u64 = 10_000_000;

pub fn bound(
    solver: &mut Solver,
    system: &System,
    expr: &Expr,
    facts: &Facts,
    side: Extreme,
    source: Source,
) -> Option<Expr> {
    let solve = &mut |call: &Expr, own: &Equation| solver.quantity_in(system, call, &own.facts(), &own.params);
    bound_by_parts(system, (expr, facts), side.into(), source == Source::Growth, solve)
}

impl Problem<'_> {
    /// Takes from each root what it improves, and gives the assumptions behind that.
    pub fn sharpen(&self, solver: &mut Solver, solution: &mut Solution, roots: &[Composed]) -> Vec<usize> {
        if roots.is_empty() {
            return Vec::new();
        }
        let solve = |Composed { side, cost, .. }: &Composed| {
            ((*side).into(), work::within(SOLVING_STEPS, || self.answer(solver, cost).solution))
        };
        let bounds: Vec<_> = roots.iter().map(solve).collect();
        let symbols: Vec<_> = self.symbols.iter().map(|(var, _)| var.clone()).collect();
        let used = roots.iter().zip(solution.sharpen(&bounds, &symbols)).filter(|(_, has_helped)| *has_helped);
        used.flat_map(|(root, _)| root.assumptions.clone()).collect()
    }
}
