//! Reduces mutual recursion to one unknown, by writing each of the others in terms of the rest.
//!
//! With `E(n) = 1 + O(n−1)` and `O(n) = 2 + E(n−1)`, it leaves `E(n) = 3 + E(n−2)`, and `O` follows from `E`.

use std::cmp::Reverse;

use super::first_order;
use crate::algebra::{Expr, Unknown};
use crate::base::work;
use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Component, Equation};
use crate::solve::search::{Answer, Search};

pub fn solve(search: &mut Search) -> Option<Answer> {
    let mut open = Some(search.component.members.clone()).filter(|members| members.len() > 1)?;
    let mut unfolded: Vec<(Unknown, Equation)> = Vec::new();
    while open.len() > 1 {
        (!work::is_exhausted()).then_some(())?;
        // Inner loops have more parameters, and go first.
        open.sort_by_cached_key(|(unknown, own)| (Reverse(own.params.len()), own.body.unknowns().contains(unknown)));
        let (at, form) =
            open.iter().enumerate().find_map(|(at, member)| Some((at, journal::attempt(|| in_others(member))?)))?;
        let (unknown, equation) = open.remove(at);
        let member = (unknown, equation.with_body(form));
        journal::record(|| Move::Unfolded(unknown, member.1.clone()));
        open.iter_mut().chain(&mut unfolded).for_each(|(_, other)| inline(&member, other));
        unfolded.push(member);
    }
    let (unknown, equation) = open.pop()?;
    let (form, method) = search.auxiliary(unknown, equation.clone())?;
    let last = (unknown, equation.with_body(form));
    unfolded.iter_mut().for_each(|(_, other)| inline(&last, other));
    unfolded.push(last);
    unfolded.sort_by_key(|(unknown, _)| search.component.position(*unknown));
    let forms: Vec<_> = unfolded.into_iter().map(|(_, equation)| equation.body).collect();
    search.offer(&forms, &format!("unfolding, {method}"))
}

/// The right side without calls of its own unknown.
fn in_others((unknown, equation): &(Unknown, Equation)) -> Option<Expr> {
    if !equation.body.unknowns().contains(unknown) {
        return Some(equation.body.clone());
    }
    let (form, _) = first_order::summed(*unknown, equation)?;
    (!form.unknowns().contains(unknown)).then_some(form)
}

fn inline((unknown, equation): &(Unknown, Equation), into: &mut Equation) {
    let (component, facts) = (Component::single(*unknown, equation.clone()), into.facts());
    into.body = facts.simplify(&component.substitute(&into.body, &facts, std::slice::from_ref(&equation.body)));
}
