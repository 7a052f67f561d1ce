//! Bounds a component by the solution of one that differs only in its tolls.
//!
//! A least solution grows with its right side. `(n − 1)/2 ≤ ⌊n/2⌋`, so the closed form of merge sort with the first of
//! these tolls is a lower bound for merge sort with the second.

use super::inequality::is_never_negative;
use super::{Bounded, Proved};
use crate::algebra::{Expr, Piece, Side};
use crate::recurrence::{Component, Equation};

impl Bounded {
    pub fn by_comparison(component: &Component, simpler: &Proved, side: Side) -> Option<Bounded> {
        let pairs = component.members.iter().zip(&simpler.component.members);
        let is_beyond = component.members.len() == simpler.component.members.len()
            && simpler.forms.iter().all(|form| !form.contents().infinity)
            && pairs.into_iter().all(|((own, old), (other, new))| own == other && lies_beyond(new, old, side));
        is_beyond.then(|| Bounded { component: component.clone(), side, forms: simpler.forms.clone() })
    }
}

fn lies_beyond(new: &Equation, old: &Equation, side: Side) -> bool {
    // Alternatives that cancel need not have been chosen alike.
    if !old.role.is_least() || *new != old.with_body(new.body.clone()) || old.body.contents().alternatives {
        return false;
    }
    let beside = |before: &Piece, after: &Piece| {
        let gap = (&after.value - &before.value) * side.sign();
        // The solution was proved least on the premise that the right side is not negative.
        let toll = || after.value.replace_calls(&mut |_, _| Some(Expr::zero()));
        gap.is_zero()
            || (gap.is_formula()
                && is_never_negative(&after.facts, &gap)
                && (side == Side::Upper || after.facts.is_non_negative(&toll())))
    };
    let on_piece = |before: &Piece| {
        before.facts.pieces(&new.body).is_some_and(|pieces| pieces.iter().all(|after| beside(before, after)))
    };
    new.body == old.body || old.facts().pieces(&old.body).is_some_and(|pieces| pieces.iter().all(on_piece))
}
