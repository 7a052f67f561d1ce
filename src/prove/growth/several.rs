//! An upper order in several sizes, where no one term outgrows the others.
//!
//! `log₂(n + 1) + 2 log₂(m + 1) + 3` is `O(log n + log m)`: terms that end up negative or below another are dropped.

use std::cmp::Ordering;

use crate::algebra::Expr;
use crate::algebra::growth::{Asymptote, Class, ends_false};
use crate::prove::solution::Subject;

/// `None` also if it is a single class, which the formula shows.
pub fn upper_order(upper: &Expr, Subject { sizes, facts, .. }: &Subject) -> Option<Expr> {
    let mut pieces = (sizes.len() > 1).then(|| facts.pieces(upper))??;
    pieces.retain(|piece| !piece.when.iter().any(|cond| ends_false(cond, sizes, facts)));
    let [piece] = &pieces[..] else { return None };
    let mut highest: Vec<Class> = Vec::new();
    for (monomial, weight) in piece.value.collect(|atom| sizes.iter().any(|size| atom.mentions(size))) {
        let term = Expr::monomial(&monomial) * weight;
        if Asymptote::of(&-&term, sizes, facts).is_some() {
            continue;
        }
        let class = Asymptote::of(&term, sizes, facts)?.class;
        if !highest.iter().any(|other| class.compare(other, facts).is_some_and(Ordering::is_le)) {
            highest.retain(|other| class.compare(other, facts).is_none());
            highest.push(class);
        }
    }
    (highest.len() > 1).then(|| highest.iter().map(Class::expr).sum())
}
