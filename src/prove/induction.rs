//! Singles out a solution by well-founded induction.
//!
//! In `T(n) = 1 + T(n−1) + T(n)/2`, the call `T(n−1)` is lower and so right already. What remains at one point is
//! `y = c + y/2`, which has one finite solution.

use super::candidate::{Candidate, Cell};
use super::loops;
use super::ranking::{self, Edge};
use super::reach::{contains, lies_in};
use crate::recurrence::Site;
use crate::recurrence::journal::{self, Reason};

/// What is known of the cells where 0 is claimed, before the induction.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Zeros {
    Unknown,
    /// They call only each other, and have no toll.
    Closed,
    /// No value is negative, so the claim bounds the least solution from above and every 0 in it is right.
    Bounding,
}

/// Whether the induction goes through on every finite cell, which needs nothing of the claim's zeros.
pub fn is_well_founded(candidate: &Candidate) -> bool {
    journal::test(|| descends(candidate, &candidate.finite_cells().collect::<Vec<_>>(), Zeros::Unknown))
}

pub fn applies(candidate: &Candidate) -> bool {
    if is_well_founded(candidate) {
        return true;
    }
    let (zero, others): (Vec<_>, Vec<_>) = candidate.finite_cells().partition(|cell| cell.value.is_zero());
    let is_listed = |site: &Site| {
        let member = candidate.component.position(site.unknown);
        member.is_some_and(|member| site.facts.proves(&lies_in(candidate, &zero, member, &site.arguments)))
    };
    let zeros = match () {
        () if !candidate.is_least => return false,
        () if others.iter().all(|cell| cell.facts.is_non_negative(&cell.value)) => Zeros::Bounding,
        () if !zero.is_empty() && zero.iter().flat_map(|cell| cell.sites()).all(|s| is_listed(&s)) => Zeros::Closed,
        () => return false,
    };
    journal::record(|| Reason::Zeros);
    descends(candidate, &others, zeros)
}

/// The induction over these cells. The others are right already.
fn descends(candidate: &Candidate, cells: &[&Cell], zeros: Zeros) -> bool {
    let settled: Vec<_> = candidate.cells.iter().filter(|cell| !contains(cells, cell)).collect();
    let mut edges = Vec::new();
    for cell in cells {
        for site in cell.sites() {
            let Some(to) = candidate.component.position(site.unknown) else { return false };
            let ends = (site.is_enclosed || !settled.is_empty())
                && site.facts.proves(&lies_in(candidate, &settled, to, &site.arguments));
            if !ends {
                edges.push(Edge { from: cell.member, to, site });
            }
        }
    }
    journal::record(|| Reason::Induction);
    let zero_is_right = zeros == Zeros::Bounding;
    ranking::loops(candidate.component, &edges)
        .is_some_and(|groups| groups.iter().all(|group| loops::are_left(candidate, cells, group, zero_is_right)))
}
