//! Solves the equations with one alternative picked from each choice. That is exact if it satisfies the others too.
//!
//! `T(n) = 1 + any T(k) + T(n−1−k)` gives `n` for `k = 0`, and then `k` turns out not to matter.

use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Component, Policy};
use crate::solve::search::{Answer, Search};

pub fn solve(search: &mut Search) -> Option<Answer> {
    if !search.has_alternatives() || !search.component.is_closed() {
        return None;
    }
    let attempt = |search: &mut Search, policy: Policy| {
        journal::record(|| Move::Picked);
        let members = search.component.members.iter();
        let members = members.map(|(unknown, equation)| (*unknown, equation.with_body(policy.pick(&equation.body))));
        let picked = search.auxiliary_component(&Component { members: members.collect() })?;
        search.offer(picked.proved.forms(), &picked.method)
    };
    [Policy::First, Policy::Last].into_iter().find_map(|policy| journal::attempt(|| attempt(search, policy)))
}
