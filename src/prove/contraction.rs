//! Singles out the least solution of a linear recursion that need not descend, but is left at a steady rate.
//!
//! `T(a) = a + T(a+1)/2` has the solutions `2a + 2 + c·2^a`. After `k` calls the weight is `2⁻ᵏ` and the argument has
//! moved by `k`, so a solution of polynomial growth leaves nothing behind, and is the sum of the tolls.

use super::candidate::{Branch, Candidate, Cell};
use crate::algebra::{Expr, Kind, Sort, Var};
use crate::recurrence::journal::{self, Reason};
use crate::recurrence::map_sites;

pub fn applies(candidate: &Candidate) -> bool {
    let moving = candidate.moving(&candidate.cells.iter().collect::<Vec<_>>());
    candidate.is_least
        && candidate.cells.iter().all(|cell| {
            is_polynomial(&cell.value, &moving)
                && cell.branches.iter().all(|branch| contracts(candidate, cell, branch, &moving))
        })
}

fn is_polynomial(value: &Expr, moving: &[Var]) -> bool {
    !value.contents().infinity && moving.iter().all(|param| value.polynomial_in(param).is_some())
}

/// Whether each call moves by a fixed step, and their fixed weights add up to less than 1.
fn contracts(candidate: &Candidate, cell: &Cell, branch: &Branch, moving: &[Var]) -> bool {
    let is_fixed = |expr: &Expr| {
        let contents = expr.contents();
        !(contents.calls || contents.alternatives || contents.infinity || moving.iter().any(|var| expr.mentions(var)))
    };
    let point = candidate.equation(cell).point();
    let mut marks = Vec::new();
    let marked = map_sites(&branch.body, &branch.facts, &mut |site| {
        let is_step = |(argument, own): (&Expr, &Expr)| is_fixed(&(argument - own)) || is_fixed(argument);
        let is_near = site.arguments.len() == point.len() && site.arguments.iter().zip(&point).all(is_step);
        let mark = (is_near && !site.is_enclosed).then(|| Var::fresh("y", Sort::Real))?;
        marks.push(mark.clone());
        Some(Expr::var(&mark))
    });
    let mut total = Expr::zero();
    for (monomial, weight) in marked.collect(|atom| matches!(atom.kind(), Kind::Var(var) if marks.contains(var))) {
        if weight.contents().calls || marks.iter().any(|mark| weight.mentions(mark)) {
            return false;
        }
        if !monomial.is_one() {
            if monomial.as_atom().is_none() || !is_fixed(&weight) || !branch.facts.is_non_negative(&weight) {
                return false;
            }
            total = total + weight;
        }
    }
    journal::record(|| Reason::Contraction(total.clone()));
    branch.facts.is_positive(&(Expr::one() - total))
}
