//! Solves the equations with one alternative picked from each choice. That is exact if it satisfies the others too.
//!
//! `T(n) = 1 + any T(k) + T(n−1−k)` gives `n` for `k = 0`, and then `k` turns out not to matter.

use crate::algebra::{Expr, FoldKind, Kind};
use crate::recurrence::Component;
use crate::recurrence::journal::{self, Move};
use crate::solve::search::{Answer, Search};

pub fn solve(search: &mut Search) -> Option<Answer> {
    if !search.has_alternatives() || !search.component.is_closed() {
        return None;
    }
    let attempt = |search: &mut Search, is_first: bool| {
        journal::record(|| Move::Picked);
        let members = search.component.members.iter();
        let members = members.map(|(unknown, equation)| (*unknown, equation.with_body(pick(&equation.body, is_first))));
        let picked = search.auxiliary_component(&Component { members: members.collect() })?;
        search.offer(picked.proved.forms(), &picked.method)
    };
    [true, false].into_iter().find_map(|is_first| journal::attempt(|| attempt(search, is_first)))
}

/// Takes the first or the last of each choice. Alternatives without calls come first, as they are sure to end.
fn pick(expr: &Expr, is_first: bool) -> Expr {
    expr.map_atoms(&mut |atom| match atom.kind() {
        _ if !atom.contents().alternatives => None,
        Kind::Either(parts) => {
            let by_calls = |part: &&Expr| part.contents().calls;
            let part = if is_first { parts.iter().min_by_key(by_calls) } else { parts.iter().max_by_key(by_calls) };
            part.map(|part| pick(part, is_first))
        }
        Kind::Fold(fold) if fold.kind == FoldKind::Any => {
            let ends = if is_first { [&fold.low, &fold.high] } else { [&fold.high, &fold.low] };
            let end = ends.into_iter().find(|end| !end.contents().infinity).cloned().unwrap_or_else(Expr::zero);
            let (index, body) = fold.open();
            Some(pick(&body.with(&index, &end), is_first))
        }
        _ => Some(atom.map_children(&mut |child| pick(child, is_first))),
    })
}
