//! Settles the choices under a sum beforehand, since a linear program cannot compare its own unknowns.
//!
//! In `Σ max(T(i), T(n−1−i))` the larger argument is taken to cost more. The checker still sees both.

use crate::algebra::{Expr, FoldKind, Kind, Side};
use crate::recurrence::Component;

pub fn guided(component: &Component, side: Side) -> Component {
    let members =
        component.members.iter().map(|(unknown, own)| (*unknown, own.with_body(settle(&own.body, false, side))));
    Component { members: members.collect() }
}

fn settle(expr: &Expr, is_summed: bool, side: Side) -> Expr {
    let size = |expr: &Expr| expr.replace_calls(&mut |_, arguments| Some(arguments.iter().cloned().sum()));
    let outer = |a: Expr, b: Expr| Expr::ite(((size(&a) - size(&b)) * side.sign()).at_least(&Expr::zero()), a, b);
    expr.map_atoms(&mut |atom| match atom.kind() {
        _ if !atom.contents().alternatives => None,
        Kind::Nondeterministic(parts) if is_summed => parts.iter().map(|part| settle(part, true, side)).reduce(outer),
        Kind::Fold(fold) if fold.kind == FoldKind::Any && is_summed => {
            let (index, body) = fold.open();
            let ends = [&fold.low, &fold.high].into_iter().filter(|end| !end.contents().infinity);
            ends.map(|end| settle(&body.with(&index, end), true, side)).reduce(outer)
        }
        other => {
            let is_summed = is_summed || matches!(other, Kind::Fold(fold) if fold.kind != FoldKind::Any);
            Some(atom.map_children(&mut |child| settle(child, is_summed, side)))
        }
    })
}
