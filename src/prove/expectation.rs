//! Decides whether what was proved implies the bound that the user expects.
//!
//! `2(n + 1)Hₙ − 4n` is `O(n²)` by its class. `n + m − 1` is `O(n + m)`, which is no single class, because a fixed
//! multiple of `n + m` exceeds it at large sizes.

use super::Solution;
use super::solution::Subject;
use crate::algebra::{Expr, PathCondition, Piece, Side};
use crate::reader::Bound;

/// A constant factor and a size beyond which to compare. Any would do for a proof; these are generous.
const LARGE: i64 = 1 << 20;

impl Solution {
    pub fn implies(&self, bound: &Bound) -> bool {
        let sides = [(bound.is_above, Side::Upper), (bound.is_below, Side::Lower)];
        sides.into_iter().all(|(is_asked, side)| !is_asked || self.has_beside(bound, side))
    }

    /// Whether the bound provably lies on this side of the quantity, or on it.
    fn has_beside(&self, bound: &Bound, side: Side) -> bool {
        let Subject { facts, sizes, equations, .. } = &self.subject;
        let holds = |facts: &PathCondition, limit: &Expr, side: Side| {
            let pieces = self.on(side).and_then(|formula| facts.pieces(&((limit - formula) * side.sign())));
            let is_met = |Piece { facts, value, .. }: &Piece| {
                facts.is_non_negative(&facts.normalise(value)) || facts.is_zero(value)
            };
            !limit.contents().infinity && facts.is_defined(limit) && pieces.is_some_and(|all| all.iter().all(is_met))
        };
        if !bound.is_asymptotic {
            return holds(facts, &bound.formula, side);
        }
        let order = self.growth().on(side).and_then(|known| self.subject.order(&bound.formula, known));
        let large =
            sizes.iter().fold(facts.clone(), |facts, size| facts.and(&Expr::var(size).at_least(&Expr::int(LARGE))));
        let limit = &bound.formula * Expr::int(LARGE).powi(side.sign());
        // A class speaks of magnitudes, so `−n²` is not `O(1)`.
        let may_be_negative = self.exact.is_some() && equations.iter().any(|(_, own)| !own.role.is_least());
        let is_of_magnitudes = || match side {
            Side::Upper => !may_be_negative || holds(&large, &-&limit, Side::Lower),
            Side::Lower => !large.is_non_negative(&-&limit),
        };
        order.is_some_and(|order| order as i64 != -side.sign())
            || (!large.is_contradictory() && holds(&large, &limit, side) && is_of_magnitudes())
    }
}
