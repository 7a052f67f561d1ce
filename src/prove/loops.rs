//! The step of the induction at one point, where a group of unknowns may call each other with the same arguments.
//!
//! With all lower values known they form a finite system `y = G(y)`, which the claim `f` solves. Let `J` be the
//! Jacobian of `G` at `f`. If elimination in `I − J` has positive pivots, the loops weigh less than 1 and `f` is the
//! least solution: by convexity, a smaller one would have `f − y ≤ J·(f − y)`. For `M = 1/3 + 2M²/3`, the pivot is
//! `1/3` at `M = 1/2`, and `−1/3` at `M = 1`.

use super::candidate::{Branch, Candidate, Cell};
use crate::algebra::linear_system::Elimination;
use crate::algebra::{Cond, Expr, PathCondition, Sort, Var};
use crate::recurrence::journal::{self, Reason};
use crate::recurrence::map_sites;

const MAX_COMBINATIONS: usize = 256;

/// The equation of one member at the point, over the variables that stand for the group's values there.
#[derive(Clone)]
struct Row {
    variable: Var,
    right: Expr,
    claimed: Expr,
}

/// Whether the loops of the group single out the claim on these cells.
pub fn are_left(candidate: &Candidate, cells: &[&Cell], group: &[usize], zero_is_right: bool) -> bool {
    systems(candidate, cells, group).is_some_and(|systems| {
        systems.iter().all(|(facts, rows)| match &rows[..] {
            [only] if zero_is_right => {
                let facts = facts.and(&only.claimed.above(&Expr::zero()));
                facts.is_contradictory() || is_determined(&facts, rows, true)
            }
            _ => is_determined(facts, rows, candidate.is_least),
        })
    })
}

/// The finite system for each way in which cells and alternatives of the members meet at one point.
fn systems(candidate: &Candidate, cells: &[&Cell], group: &[usize]) -> Option<Vec<(PathCondition, Vec<Row>)>> {
    let first = candidate.component.equation(*group.first()?);
    let point = first.point();
    let variables: Vec<_> = group.iter().map(|_| Var::fresh("y", Sort::Real)).collect();
    let mut systems = vec![(PathCondition::default(), Vec::new())];
    for (member, variable) in group.iter().zip(&variables) {
        let equation = candidate.component.equation(*member);
        if !equation.params.iter().map(Var::sort).eq(first.params.iter().map(Var::sort)) {
            return None;
        }
        let own = || cells.iter().filter(|cell| cell.member == *member);
        let mut options = Vec::new();
        for (cell, branch) in own().flat_map(|cell| cell.branches.iter().map(move |branch| (cell, branch))) {
            let right = equation.instantiate(&local(candidate, cell, branch, group, &variables)?, &point);
            let row = Row { variable: variable.clone(), right, claimed: equation.instantiate(&cell.value, &point) };
            options.push((Cond::all(branch.facts.conds().iter().cloned()), Some(row)));
        }
        if group.len() > 1 {
            // Elsewhere the member's value is right already, or does not matter.
            let is_settled = |cell: &&Cell| cell.member == *member && !own().any(|open| std::ptr::eq(*open, *cell));
            options.extend(candidate.cells.iter().filter(is_settled).map(|cell| (cell.when.clone(), None)));
            options.push((Cond::all(equation.domain.iter().cloned()).negated(), None));
        }
        let mut next = Vec::new();
        for ((facts, rows), (when, row)) in systems.iter().flat_map(|s| options.iter().map(move |o| (s, o))) {
            let facts = facts.and(&equation.holds_at(when, &point));
            if group.len() == 1 || !facts.is_contradictory() {
                next.push((facts, rows.iter().cloned().chain(row.clone()).collect::<Vec<_>>()));
            }
        }
        systems = Some(next).filter(|next| next.len() <= MAX_COMBINATIONS)?;
    }
    for (_, rows) in &mut systems {
        let absent = group.iter().zip(&variables).filter(|(_, y)| rows.iter().all(|row| row.variable != **y));
        let claimed =
            |member: usize| candidate.component.equation(member).instantiate(&candidate.forms[member], &point);
        let settled: Vec<_> = absent.map(|(member, y)| (y.clone(), claimed(*member))).collect();
        rows.iter_mut().for_each(|row| row.right = row.right.substitute(&settled));
    }
    Some(systems)
}

/// The part of a right side that has the group's calls at the point: those as variables, other calls as claimed.
fn local(candidate: &Candidate, cell: &Cell, branch: &Branch, group: &[usize], variables: &[Var]) -> Option<Expr> {
    let point = candidate.equation(cell).point();
    let marked = map_sites(&branch.body, &branch.facts, &mut |site| {
        let at = group.iter().position(|member| candidate.component.members[*member].0 == site.unknown)?;
        (!site.is_enclosed && site.arguments == point).then(|| Expr::var(&variables[at]))
    });
    let toll = marked.substitute(&variables.iter().map(|y| (y.clone(), Expr::zero())).collect::<Vec<_>>());
    let looping = branch.facts.simplify(&candidate.substitute(&(marked - toll), &branch.facts));
    // Among infinitely many alternatives, weights below 1 may still approach it.
    let is_chosen = looping.contents().alternatives || branch.choices.iter().any(|index| looping.mentions(index));
    (!is_chosen && !looping.contents().undefined).then_some(looping)
}

fn is_determined(facts: &PathCondition, rows: &[Row], is_least: bool) -> bool {
    let everywhere = |expr: &Expr, test: fn(&PathCondition, &Expr) -> bool| {
        !expr.contents().infinity
            && facts.pieces(expr).is_some_and(|pieces| pieces.iter().all(|piece| test(&piece.facts, &piece.value)))
    };
    let is_variable = |atom: &crate::algebra::Atom| rows.iter().any(|row| atom.as_var() == Some(&row.variable));
    let terms: Vec<_> = rows.iter().flat_map(|row| row.right.collect(is_variable)).collect();
    let is_linear = terms.iter().all(|(monomial, _)| monomial.degree() <= 1);
    let is_convex = || {
        terms.iter().all(|(_, weight)| everywhere(weight, PathCondition::is_non_negative))
            && rows.iter().all(|row| everywhere(&row.claimed, PathCondition::is_non_negative))
    };
    if !(is_linear || (is_least && is_convex())) {
        return false;
    }
    let claimed: Vec<_> = rows.iter().map(|row| (row.variable.clone(), row.claimed.clone())).collect();
    let mut elimination = Elimination::new();
    for (at, row) in rows.iter().enumerate() {
        let slope =
            |column: &Row| Some(facts.normalise(&derivative(&row.right, &column.variable)?.substitute(&claimed)));
        let slopes = rows.iter().enumerate().map(|(place, column)| Some((place, slope(column)?)));
        let Some(mut slopes) = slopes.collect::<Option<_>>().and_then(|slopes| elimination.reduced(slopes)) else {
            return false;
        };
        let pivot = &(Expr::one() - slopes.remove(&at).unwrap_or_else(Expr::zero));
        // A critical last pivot will do if the equation is strictly convex, as for `M = 1/2 + M²/2` at 1.
        let is_tangent = || {
            let curvature = derivative(&row.right, &row.variable).and_then(|slope| derivative(&slope, &row.variable));
            at + 1 == rows.len()
                && everywhere(pivot, PathCondition::is_non_negative)
                && curvature
                    .is_some_and(|curvature| everywhere(&curvature.substitute(&claimed), PathCondition::is_positive))
        };
        let is_critical =
            !everywhere(pivot, if is_least { PathCondition::is_positive } else { PathCondition::is_non_zero });
        if is_critical && !is_tangent() {
            return false;
        }
        journal::record(|| Reason::Pivot {
            pivot: pivot.clone(),
            when: facts.conds().to_vec(),
            is_linear,
            is_critical,
        });
        if at + 1 < rows.len() && elimination.solve_for(at, pivot, slopes).is_none() {
            return false;
        }
    }
    true
}

fn derivative(polynomial: &Expr, variable: &Var) -> Option<Expr> {
    let term = |(coefficient, degree): (Expr, i64)| coefficient * degree * Expr::var(variable).powi(degree - 1);
    Some(polynomial.polynomial_in(variable)?.into_iter().zip(0..).skip(1).map(term).sum())
}
