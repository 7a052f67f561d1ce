//! Which cells lead to given ones with positive weight, at once or by counting down.
//!
//! In `T(n) = T(n−1)/2 + T(n+1)/2` every `n ≥ 1` leads to `n = 0`: the first call has positive weight and lowers `n`.

use super::candidate::{Candidate, Cell};
use super::ranking::{is_bounded_below, measures};
use crate::algebra::{Cond, Expr, PathCondition};
use crate::recurrence::split_infinity;

/// A value for a call of a member.
pub type Bound<'b> = &'b dyn Fn(usize, &[Expr]) -> Expr;
pub type Test<'t> = &'t dyn Fn(&PathCondition, &Expr) -> bool;

/// Some of the open cells whose right side would be infinite if the targets were; none only if none is found.
pub fn leading_to<'c>(candidate: &Candidate, targets: &[&Cell], open: &[&'c Cell]) -> Vec<&'c Cell> {
    let arrives = |member, arguments: &[Expr]| lies_in(candidate, targets, member, arguments);
    let at_once = |cell: &&Cell| has_weight(candidate, cell, &arrives);
    let direct: Vec<_> = open.iter().copied().filter(at_once).collect();
    if !direct.is_empty() {
        return direct;
    }
    for (own, equation) in candidate.component.equations().enumerate() {
        let cells: Vec<_> = open.iter().copied().filter(|cell| cell.member == own).collect();
        for measure in measures(equation, cells.iter().map(|cell| &cell.facts)) {
            let kept = largest(cells.clone(), |cell, cells| {
                let advances = |member, arguments: &[Expr]| {
                    let is_lower = || equation.instantiate(&measure, arguments).at_most(&(&measure - 1));
                    let below =
                        (member == own).then(|| Cond::all([lies_in(candidate, cells, own, arguments), is_lower()]));
                    Cond::any(below.into_iter().chain([arrives(member, arguments)]))
                };
                is_bounded_below(&cell.facts, &measure) && has_weight(candidate, cell, &advances)
            });
            if !kept.is_empty() {
                return kept;
            }
        }
    }
    Vec::new()
}

/// Whether the calls that pass have positive weight throughout the cell.
fn has_weight(candidate: &Candidate, cell: &Cell, passes: &dyn Fn(usize, &[Expr]) -> Cond) -> bool {
    let bound = |member, arguments: &[Expr]| Expr::indicator(passes(member, arguments)) * Expr::infinity();
    let is_infinite =
        |facts: &PathCondition, right: &Expr| split_infinity(right).is_some_and(|(_, w)| facts.is_positive(&w));
    always(candidate, cell, &bound, &is_infinite)
}

pub fn lies_in(candidate: &Candidate, cells: &[&Cell], member: usize, arguments: &[Expr]) -> Cond {
    let own = cells.iter().filter(|cell| cell.member == member);
    Cond::any(own.map(|cell| candidate.equation(cell).holds_at(&cell.when, arguments)))
}

/// Whether every alternative of the cell passes the test, with the bound in place of each call.
pub fn always(candidate: &Candidate, cell: &Cell, bound: Bound, test: Test) -> bool {
    let mut value = |unknown, arguments: &[Expr]| Some(bound(candidate.component.position(unknown)?, arguments));
    cell.branches.iter().all(|branch| {
        let pieces = branch.facts.pieces(&branch.body.replace_calls(&mut value));
        pieces.is_some_and(|pieces| pieces.iter().all(|piece| test(&piece.facts, &piece.value)))
            && branch.facts.is_defined(&branch.body)
    })
}

pub fn contains(cells: &[&Cell], cell: &Cell) -> bool {
    cells.iter().any(|other| std::ptr::eq(*other, cell))
}

/// The largest subset in which every cell passes a test that depends on the subset.
pub fn largest(mut cells: Vec<&Cell>, test: impl Fn(&Cell, &[&Cell]) -> bool) -> Vec<&Cell> {
    while let Some(failing) = cells.iter().position(|cell| !test(cell, &cells)) {
        cells.remove(failing);
    }
    cells
}
