//! What must hold of a choice for its largest and smallest alternatives to mean something.
//!
//! `max T(k)` for `k` from 1 to `n − 1` has no value at `n = 1`.

use crate::algebra::{Expr, FoldKind, Kind};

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
