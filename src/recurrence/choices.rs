//! What must hold of a choice for its largest and smallest alternatives to mean something.
//!
//! `max T(k)` for `k` from 1 to `n − 1` has no value at `n = 1`.

use std::collections::BTreeSet;

use super::{Equation, Role, System};
use crate::algebra::{Expr, FoldKind, Kind, Unknown};

/// The value, but undefined wherever it takes the `max` or `min` of an empty range.
pub fn without_empty_choices(value: &Expr) -> Expr {
    value.map_atoms(&mut |atom| {
        atom.contents().alternatives.then_some(())?;
        let inner = atom.map_children(&mut without_empty_choices);
        Some(match atom.kind() {
            Kind::Fold(fold) if fold.kind == FoldKind::Any => {
                Expr::ite(fold.low.at_most(&fold.high), inner, Expr::undefined())
            }
            _ => inner,
        })
    })
}

/// Whether taking the largest of all alternatives gives the largest value, as it need not inside an argument.
pub fn has_monotone_alternatives(body: &Expr) -> bool {
    let has_some = |expr: &Expr| expr.contents().alternatives;
    !body.any_atom(&mut |atom| match atom.kind() {
        Kind::Call(_, parts) | Kind::Apply(_, parts) => parts.iter().any(has_some),
        Kind::Power(base, exponent) => has_some(base) || has_some(exponent),
        Kind::Ite(cond, ..) => cond.contents().alternatives,
        _ => false,
    })
}

/// The unknowns that have alternatives, or depend on one that has. The alternatives of a result are all equal.
pub fn bounded_unknowns(system: &System, roots: &BTreeSet<Unknown>) -> BTreeSet<Unknown> {
    let mut bounded = BTreeSet::new();
    for component in system.components(roots) {
        let is_bounded = |unknown: &Unknown| {
            let Equation { role, body, .. } = system.equation(*unknown);
            *role != Role::Result && (body.contents().alternatives || !body.unknowns().is_disjoint(&bounded))
        };
        if component.iter().any(is_bounded) {
            bounded.extend(component);
        }
    }
    bounded
}
