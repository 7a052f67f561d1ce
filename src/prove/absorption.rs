//! Singles out the least solution of a linear recursion that visits finitely many points, as an absorbing chain does.
//!
//! `T(i) = 1 + T(i+1)/2 + T(0)/2` for `i < n` does not descend. But it stays among `n` points, its weights add up to
//! at most 1, and from each point the calls `T(i+1)` lead out. So its matrix has spectral radius below 1.

use super::candidate::{Candidate, Cell};
use super::reach::{always, contains, leading_to};
use crate::algebra::{Cond, Expr, PathCondition, Relation, Sort, Var};
use crate::base::number::RationalExt;
use crate::recurrence::journal::{self, Reason};

pub fn applies(candidate: &Candidate) -> bool {
    let cells: Vec<_> = candidate.finite_cells().collect();
    let is_recursive = |cell: &&Cell| cell.branches.iter().any(|branch| branch.body.contents().calls);
    let recursive: Vec<_> = cells.iter().copied().filter(is_recursive).collect();
    let common = Var::fresh("t", Sort::Real);
    // Tests the total weight of the calls, and the toll.
    let weighs = |cell: &Cell, test: fn(&PathCondition, &Expr, &Expr) -> bool| {
        always(candidate, cell, &|_, _| Expr::var(&common), &|facts, right| {
            !right.contents().infinity && right.linear_in(&common).is_some_and(|(all, toll)| test(facts, &all, &toll))
        })
    };
    if !candidate.is_least || !is_finite(candidate, &recursive) {
        return false;
    }
    let has_light_weights =
        recursive.iter().all(|cell| weighs(cell, |facts, weight, _| facts.is_non_negative(&(Expr::one() - weight))));
    journal::record(|| Reason::Absorption { has_light_weights });
    if !has_light_weights {
        // A positive solution that every point exceeds by its toll bounds the spectral radius too.
        return recursive.iter().all(|cell| weighs(cell, |facts, _, toll| facts.is_positive(toll)))
            && cells.iter().all(|cell| cell.facts.is_non_negative(&cell.value));
    }
    let leaks = |cell: &&Cell| weighs(cell, |facts, weight, _| facts.is_positive(&(Expr::one() - weight)));
    let (mut left, mut open): (Vec<_>, Vec<_>) = cells.into_iter().partition(leaks);
    while !open.is_empty() {
        let found = leading_to(candidate, &left, &open);
        if found.is_empty() {
            return false;
        }
        open.retain(|cell| !contains(&found, cell));
        left.extend(found);
    }
    true
}

/// Whether, from any start, the calls of these cells visit finitely many of their points, by finitely many choices.
fn is_finite(candidate: &Candidate, cells: &[&Cell]) -> bool {
    let moving = candidate.moving(cells);
    let is_fixed = |expr: &Expr| !expr.contents().calls && !moving.iter().any(|var| expr.mentions(var));
    let all_arguments =
        |cell: &Cell, test: &dyn Fn(&Expr) -> bool| cell.sites().iter().flat_map(|site| &site.arguments).all(test);
    let only_copies = |cell: &&Cell| {
        let point = candidate.equation(cell).point();
        all_arguments(cell, &|argument| point.contains(argument) || argument.as_rational().is_some())
    };
    let is_boxed = |cell: &&Cell| {
        let mut params = candidate.equation(cell).params.iter().filter(|param| moving.contains(param));
        params.all(|param| param.sort().is_integer() && is_bounded(&cell.facts, param, &is_fixed))
            && all_arguments(cell, &|argument| !argument.contents().calls)
    };
    cells.iter().flat_map(|cell| &cell.branches).all(|branch| branch.choices.is_empty())
        && (cells.iter().all(only_copies) || cells.iter().all(is_boxed))
}

/// Whether the variable lies between two ends that are fixed.
fn is_bounded(facts: &PathCondition, var: &Var, is_fixed: &dyn Fn(&Expr) -> bool) -> bool {
    let has_end = |side: i32| {
        facts.conds().iter().any(|cond| {
            let Cond::Is(fact, relation) = cond else { return false };
            let Some((slope, offset)) = fact.linear_in(var) else { return false };
            let sign = slope.as_rational().map_or(0, |slope| slope.sign_number());
            *relation != Relation::NonZero
                && is_fixed(&offset)
                && (sign == side || (sign != 0 && *relation == Relation::Zero))
        })
    };
    let (low, high) = facts.range(&Expr::var(var));
    (low.is_some() || has_end(1)) && (high.is_some() || has_end(-1))
}
