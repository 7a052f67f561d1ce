//! Marks where a choice over a range has nothing to choose from.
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
