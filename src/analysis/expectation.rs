//! Decides whether what was proved implies the bound that the user expects.
//!
//! `2(n + 1)Hₙ − 4n` is `O(n²)` by its class. `n + m − 1` is `O(n + m)`, which is no single class, because a fixed
//! multiple of `n + m` exceeds it at large sizes.

use std::cmp::Ordering;

use super::problem::Problem;
use crate::algebra::growth::Asymptote;
use crate::algebra::{Expr, Facts, Var, work};
use crate::diagnostic::Diagnostic;
use crate::recurrence::Solution;
use crate::recurrence::reader::{Bound, read_bound};
use crate::report::model::Expectation;

const STEPS: u64 = 5_000_000;
/// A constant factor and a size beyond which to compare. Any would do for a proof; these are generous.
const LARGE: i64 = 1 << 20;

impl Problem<'_> {
    /// With no solution, the bound is only read.
    pub fn judge(&self, text: &str, solution: Option<&Solution>) -> Result<Expectation, Diagnostic> {
        let verdict = |is_proved| Ok(Expectation { bound: text.trim().to_owned(), is_proved });
        let bound = work::in_time(|| read_bound(text, &[&self.sizes[..], &self.symbols[..]].concat()));
        let Some(bound) = bound.transpose()? else { return verdict(false) };
        let meets = |solution: &Solution| {
            let sides = [(bound.is_above, Ordering::Greater), (bound.is_below, Ordering::Less)];
            sides.into_iter().all(|(is_asked, side)| !is_asked || self.lies(&bound, side, solution))
        };
        let is_proved = solution.is_some_and(|solution| work::within(STEPS, || meets(solution)));
        verdict(is_proved && !work::has_timed_out())
    }

    /// Whether the bound provably lies on this side of the cost, or on it.
    fn lies(&self, bound: &Bound, side: Ordering, solution: &Solution) -> bool {
        let is_above = side.is_gt();
        let formula = solution.exact.as_ref().or(if is_above { &solution.upper } else { &solution.lower }.as_ref());
        let facts = Facts::of(&self.domain);
        let holds = |facts: &Facts, limit: &Expr| {
            let pieces = formula.and_then(|formula| facts.pieces(&((limit - formula) * side as i64)));
            let is_met = |facts: &Facts, gap: &Expr| facts.is_non_negative(&facts.normalise(gap)) || facts.is_zero(gap);
            !limit.contents().infinity
                && facts.is_defined(limit)
                && pieces.is_some_and(|all| all.iter().all(|piece| is_met(&piece.facts, &piece.value)))
        };
        if !bound.is_asymptotic {
            return holds(&facts, &bound.formula);
        }
        let sizes: Vec<Var> = self.sizes.iter().map(|(var, _)| var.clone()).collect();
        let growth = self.growth(solution);
        let known = growth.theta.or(if is_above { growth.big_o } else { growth.big_omega });
        let class = |expr: &Expr| Asymptote::of(expr, &sizes, &Facts::default()).map(|found| found.class);
        let order = known.and_then(|known| class(&bound.formula)?.compare(&class(&known)?, &facts));
        let large =
            sizes.iter().fold(facts.clone(), |facts, size| facts.and(&Expr::var(size).at_least(&Expr::int(LARGE))));
        order.is_some_and(|order| order != side.reverse())
            || (!large.is_contradictory() && holds(&large, &(&bound.formula * Expr::int(LARGE).powi(side as i64))))
    }
}
