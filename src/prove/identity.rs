//! Substitutes the formulas into their equations, and shows that nothing is left over.
//!
//! For `T(n) = 1 + T(n−1) + T(n)/2` and `2(2ⁿ − 1)`, the rest is `1 + (2ⁿ − 2) + (2ⁿ − 1) − 2(2ⁿ − 1)`, which is 0.

use super::candidate::Candidate;
use super::{Rejection, brackets};
use crate::algebra::{Atom, Cond, Expr, FoldKind, Function, Kind, PathCondition, Piece};
use crate::recurrence::split_infinity;

/// Checks the finite cells. An infinite value needs more than to satisfy its equation.
pub fn check(candidate: &Candidate) -> Result<(), Rejection> {
    for cell in candidate.finite_cells() {
        for branch in &cell.branches {
            if !candidate.is_least && branch.body.contents().infinity {
                return Err(Rejection::NotUnderstood);
            }
            let right = agreed(&candidate.substitute(&branch.body, &branch.facts), &branch.facts);
            if !vanishes(&branch.facts, &(right - &cell.value)) {
                return Err(Rejection::NotASolution);
            }
            if !branch.facts.is_defined(&branch.body) {
                return Err(Rejection::Undefined);
            }
        }
    }
    Ok(())
}

/// The expression without the choices whose alternatives are all equal.
fn agreed(expr: &Expr, facts: &PathCondition) -> Expr {
    if !expr.contents().alternatives {
        return expr.clone();
    }
    expr.map_atoms(&mut |atom| match atom.kind() {
        _ if !atom.contents().alternatives => None,
        Kind::Nondeterministic(parts) => {
            let parts: Vec<_> = parts.iter().map(|part| agreed(part, facts)).collect();
            let first = parts.first().filter(|first| !first.contents().alternatives && !first.contents().infinity)?;
            parts.iter().all(|part| vanishes(facts, &(part - first))).then(|| first.clone())
        }
        Kind::Ite(cond, yes, no) => Some(facts.branch(cond, |facts| agreed(yes, facts), |facts| agreed(no, facts))),
        Kind::Fold(fold) => {
            let (index, body) = fold.open();
            let inside = facts.within(&index, &fold.low, &fold.high);
            let body = agreed(&body, &inside);
            if fold.kind != FoldKind::Any {
                return Some(Expr::fold(fold.kind, &index, &fold.low, &fold.high, &body));
            }
            let end = [&fold.low, &fold.high].into_iter().find(|end| !end.contents().infinity)?;
            let first = body.with(&index, end);
            let is_plain = !first.contents().alternatives && !first.contents().infinity;
            (is_plain && vanishes(&inside, &(&body - &first))).then_some(first)
        }
        _ => Some(atom.map_children(&mut |child| agreed(child, facts))),
    })
}

/// Whether the expression is 0 wherever the facts hold. The weight of `∞` must vanish by itself.
pub fn vanishes(facts: &PathCondition, expr: &Expr) -> bool {
    let on_piece = |Piece { facts, value, .. }: &Piece| {
        let is_zero = |part: &Expr| {
            brackets::vanishes(facts, part) || facts.is_zero(&part.map_atoms(&mut |atom| known_floor(facts, atom)))
        };
        split_infinity(value).is_some_and(|(finite, weight)| is_zero(&finite) && is_zero(&weight))
    };
    expr.is_zero() || facts.pieces(expr).is_some_and(|pieces| pieces.iter().all(on_piece))
}

/// `⌊n/k⌋` is 0 for `0 ≤ n < k`, which the linear facts do not see.
fn known_floor(facts: &PathCondition, atom: &Atom) -> Option<Expr> {
    let Kind::Apply(Function::Floor, inner) = atom.kind() else { return None };
    let is_floor = |low: &Expr| facts.proves(&Cond::all([inner[0].at_least(low), inner[0].below(&(low + 1))]));
    [0, 1, -1].into_iter().map(Expr::int).find(is_floor)
}
