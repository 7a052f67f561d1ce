//! Gives the formal symbol `∞` its meaning: `2 + n·∞` is 2 at `n = 0` and infinite beyond.

use super::regions::join;
use crate::algebra::{Expr, Kind, PathCondition};

/// `(a, b)` with `expr = a + b·∞`, where both are finite.
pub fn split_infinity(expr: &Expr) -> Option<(Expr, Expr)> {
    let (mut finite, mut weight) = (Expr::zero(), Expr::zero());
    for (monomial, part) in expr.collect(|atom| *atom.kind() == Kind::Infinity) {
        if part.contents().infinity {
            return None;
        }
        *(if monomial.is_one() { &mut finite } else { &mut weight }) = part;
    }
    Some((finite, weight))
}

/// The expression by cases that are finite or plainly `∞`. It is `None` if the weight of `∞` may be negative.
pub fn resolve_infinity(expr: &Expr, facts: &PathCondition) -> Option<Expr> {
    if !expr.contents().infinity {
        return Some(expr.clone());
    }
    let mut pieces = facts.pieces(expr)?;
    for piece in &mut pieces {
        let (finite, weight) = split_infinity(&piece.value)?;
        piece.value = match () {
            () if piece.facts.is_zero(&weight) => finite,
            () if piece.facts.is_positive(&weight) => Expr::infinity(),
            () if piece.facts.is_non_negative(&weight) => {
                Expr::ite(piece.facts.simplify_cond(&weight.above(&Expr::zero())), Expr::infinity(), finite)
            }
            () => return None,
        };
    }
    Some(join(&pieces))
}
