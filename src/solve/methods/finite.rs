//! Equations that reach only finitely many calls are solved by eliminating one call after another.
//!
//! From `A = 1 + B/2` and `B = 1 + A/2`, putting `A` into `B` leaves `B = 3/2 + B/4`, so `B = 2` and `A = 2`.
//! Parameters that never change are carried along as symbols.

use super::self_reference::{self, solve_for};
use crate::algebra::{Expr, Kind, PathCondition};
use crate::base::work;
use crate::recurrence::Component;
use crate::recurrence::journal::{self, Move};
use crate::solve::search::{Answer, Search};

const MAX_STATES: usize = 120;

pub fn solve(search: &mut Search) -> Option<Answer> {
    let component = search.component;
    let is_plain = |argument: &Expr| argument.as_var().is_some() || argument.as_rational().is_some();
    let moves = |body: &Expr| {
        body.any_atom(&mut |atom| match atom.kind() {
            Kind::Call(_, arguments) => !arguments.iter().all(is_plain),
            Kind::Fold(_) => atom.contents().calls,
            _ => false,
        })
    };
    if component.equations().any(|equation| moves(&equation.body)) {
        return None;
    }
    let calls: Vec<_> = component.members.iter().map(|(unknown, own)| Expr::call(*unknown, own.point())).collect();
    let first = component.equations().next()?;
    let forms = if component.equations().all(|other| other.params == first.params && other.domain == first.domain) {
        values(component, &calls, &first.facts())?
    } else {
        let own = |(call, facts): (&Expr, PathCondition)| values(component, std::slice::from_ref(call), &facts)?.pop();
        calls.iter().zip(component.equations().map(|equation| equation.facts())).map(own).collect::<Option<_>>()?
    };
    search.offer(&forms, if forms.len() == 1 { self_reference::NAME } else { "finite system" })
}

/// The values of these calls, if they lead to few others.
pub fn values(component: &Component, calls: &[Expr], facts: &PathCondition) -> Option<Vec<Expr>> {
    let mut states = calls.to_vec();
    let mut rights = Vec::new();
    while let Some(state) = states.get(rights.len()) {
        let Kind::Call(unknown, arguments) = state.as_atom()?.kind() else { return None };
        let equation = component.equation(component.position(*unknown)?);
        let right = facts.simplify(&equation.instantiate(&equation.body, arguments));
        right.replace_calls(&mut |unknown, arguments| {
            let call = Expr::call(unknown, arguments.to_vec());
            if !states.contains(&call) {
                states.push(call);
            }
            None
        });
        rights.push((right, equation.role));
        if states.len() > MAX_STATES || work::is_exhausted() {
            return None;
        }
    }
    let mut open: Vec<_> = (0..states.len()).rev().collect();
    while !open.is_empty() {
        // Plain substitutions go first, so that a polynomial system comes down to one polynomial equation.
        let is_plain = |at: &usize| !rights[*at].0.any_atom(&mut |atom| states[*at].as_atom() == Some(atom));
        open.sort_by_cached_key(|at| !is_plain(at));
        let solved = |(place, at): (usize, &usize)| {
            Some((place, solve_for(&states[*at], &rights[*at].0, facts, rights[*at].1)?))
        };
        let (place, value) = open.iter().enumerate().find_map(solved)?;
        let at = open.remove(place);
        let right = std::mem::replace(&mut rights[at].0, value.clone());
        let (call, when) = (&states[at], facts.conds());
        journal::record(|| Move::Isolated { call: call.clone(), when: when.to_vec(), right, value: value.clone() });
        for (right, _) in &mut rights {
            *right = facts.simplify(&right.replace_calls(&mut |unknown, arguments| {
                (Expr::call(unknown, arguments.to_vec()) == states[at]).then(|| value.clone())
            }));
        }
    }
    Some(rights.into_iter().take(calls.len()).map(|(right, _)| right).collect())
}
