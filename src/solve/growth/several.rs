//! An upper order in several sizes, where no one term outgrows the others.
//!
//! `log₂(n + 1) + 2 log₂(m + 1) + 3` is `O(log n + log m)`: terms that end up negative or below another are dropped.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::algebra::growth::{Asymptote, Class, ends_false};
use crate::algebra::{Expr, Facts, Unknown, Var};
use crate::prove::Side;
use crate::recurrence::{Solution, System};
use crate::solve::bounds::bound_root;

/// Read from the upper bounds of the root's calls. `None` also if it is a single class, which its formula shows.
pub fn upper_order(
    system: &System,
    solutions: &BTreeMap<Unknown, Solution>,
    root: &Expr,
    sizes: &[Var],
    facts: &Facts,
) -> Option<Expr> {
    let is_bounded = |unknown: &Unknown| solutions.get(unknown).is_some_and(|own| own.upper.is_some());
    (root.unknowns().iter().any(is_bounded) && !root.contents().alternatives).then_some(())?;
    let mut pieces = facts.pieces(&bound_root(system, root, facts, solutions, Side::Upper)?)?;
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
