//! Singles out a solution by well-founded induction.
//!
//! In `T(n) = 1 + T(n−1) + T(n)/2`, the call `T(n−1)` is lower and so right already. What remains at one point is
//! `y = c + y/2`, which has one finite solution.

use super::claim::{Cell, Claim};
use super::identity::vanishes;
use super::loops;
use super::ranking::{self, Edge};
use crate::algebra::Expr;

pub fn applies(claim: &Claim) -> bool {
    let all: Vec<_> = claim.finite_cells().collect();
    if descends(claim, &all, false) {
        return true;
    }
    // Where 0 is claimed, a least solution may need no induction.
    let (zero, others): (Vec<_>, Vec<_>) = all.into_iter().partition(|cell| cell.value.is_zero());
    let is_non_negative = || others.iter().all(|cell| cell.facts.is_non_negative(&cell.value));
    claim.is_least
        && if is_non_negative() {
            descends(claim, &others, true)
        } else {
            !zero.is_empty() && zero.iter().all(|cell| stays_at_zero(claim, cell)) && descends(claim, &others, false)
        }
}

/// Whether every call leads to where 0 is claimed.
fn stays_at_zero(claim: &Claim, cell: &Cell) -> bool {
    cell.sites()
        .into_iter()
        .all(|site| vanishes(&site.facts, &claim.substitute(&Expr::call(site.unknown, site.arguments), &site.facts)))
}

/// The induction over these cells; the others are right already, and so is any value 0 if `zero_is_right`.
fn descends(claim: &Claim, cells: &[&Cell], zero_is_right: bool) -> bool {
    let mut edges = Vec::new();
    for cell in cells {
        for site in cell.sites() {
            let Some(to) = claim.component.position(site.unknown) else { return false };
            if !(site.is_enclosed && site.facts.is_contradictory()) {
                edges.push(Edge { from: cell.member, to, site });
            }
        }
    }
    ranking::loops(claim.component, &edges)
        .is_some_and(|groups| groups.iter().all(|group| loops::are_left(claim, cells, group, zero_is_right)))
}
