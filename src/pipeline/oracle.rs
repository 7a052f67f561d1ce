//! The solver as the oracle of the extraction: closed forms of helpers, and bounds for composition.

use crate::algebra::{Expr, PathCondition, Side, Unknown};
use crate::base::work::{self, share};
use crate::extract::{Composed, Oracle, Source};
use crate::prove::{Solution, bound_by_parts};
use crate::recurrence::{Equation, System};
use crate::solve::{Problem, Solver};

impl Oracle for Solver {
    fn closed_form(&mut self, system: &System, unknown: Unknown) -> Option<Expr> {
        self.exact(system, unknown).cloned()
    }

    fn bound(
        &mut self,
        system: &System,
        expr: &Expr,
        facts: &PathCondition,
        side: Side,
        source: Source,
    ) -> Option<Expr> {
        let solve = &mut |call: &Expr, own: &Equation| self.quantity_in(system, call, &own.facts(), &own.params);
        bound_by_parts(system, (expr, facts), side, source == Source::Growth, solve)
    }
}

impl Problem<'_> {
    /// Takes from each root what it improves, and gives the assumptions behind that.
    pub fn sharpen(&self, solver: &mut Solver, solution: &mut Solution, roots: &[Composed]) -> Vec<usize> {
        if roots.is_empty() {
            return Vec::new();
        }
        let solve = |Composed { side, cost, .. }: &Composed| {
            (*side, work::within(share::STAGE, || self.answer(solver, cost).solution))
        };
        let bounds: Vec<_> = roots.iter().map(solve).collect();
        let symbols: Vec<_> = self.symbols.iter().map(|(var, _)| var.clone()).collect();
        let used = roots.iter().zip(solution.sharpen(&bounds, &symbols)).filter(|(_, has_helped)| *has_helped);
        used.flat_map(|(root, _)| root.assumptions.clone()).collect()
    }
}
