//! Proves that the least solution is infinite where that is claimed. `∞` satisfies `T = 1 + T/2` too, so satisfying
//! the equation shows nothing.
//!
//! Only lower bounds are substituted. If `T ≥ t` on a set of cells gives `T ≥ t + ε` on it, as for
//! `T(n) = 1 + T(n+1)`, then the infimum there is not finite. A cell is also infinite if its toll is, or if it leads
//! to an infinite cell with positive weight.

use super::candidate::{Candidate, Cell};
use super::reach::{Test, always, contains, largest, leading_to, lies_in};
use crate::algebra::{Expr, PathCondition, Sort, Var};
use crate::recurrence::journal::{self, Reason};
use crate::recurrence::{Component, map_sites};

/// A gain is compared with this fraction of its value at one point.
const SLACK: i64 = 1024;

pub fn holds(candidate: &Candidate) -> bool {
    journal::test(|| is_complete(candidate))
        // In `A = 1 + 2B`, `B = A/2` no bound is common to both, but `A = 1 + A` once `B` is unfolded.
        || (candidate.component.members.len() > 1
            && (0..candidate.component.members.len()).any(|kept| {
                Candidate::new(&unfolded(candidate.component, kept), candidate.forms, true).is_some_and(|candidate| journal::test(|| is_complete(&candidate)))
            }))
}

fn is_complete(candidate: &Candidate) -> bool {
    let mut open: Vec<_> = candidate.cells.iter().filter(|cell| cell.value.is_infinity()).collect();
    let mut infinite = Vec::new();
    while !open.is_empty() {
        let mut found = leading_to(candidate, &infinite, &open);
        let mut reason = Some(Reason::LeadsToInfinity);
        if found.is_empty() {
            (found, reason) = (recurrent(candidate, &infinite, &open), Some(Reason::Recurrent));
        }
        if found.is_empty() {
            (found, reason) = (super::stopping::endless(candidate, &open), None);
        }
        reason.into_iter().for_each(|reason| journal::record(|| reason));
        if found.is_empty() {
            return false;
        }
        open.retain(|cell| !contains(&found, cell));
        infinite.extend(found);
    }
    true
}

/// Equations with the same least solution, in which one member has the others' right sides in place of their calls.
fn unfolded(component: &Component, kept: usize) -> Component {
    let mut result = component.clone();
    let own = &mut result.members[kept].1;
    for _ in 1..component.members.len() {
        own.body = map_sites(&own.body, &own.facts(), &mut |site| {
            let other = component.equation(component.position(site.unknown).filter(|member| *member != kept)?);
            // Two calls would share one choice.
            (!other.body.contents().alternatives).then(|| other.value_at(&other.body, &site))
        });
    }
    result
}

/// A set of cells that keeps all its weight, and in which every cell is a bounded number of calls from a toll.
fn recurrent<'c>(candidate: &Candidate, infinite: &[&Cell], open: &[&'c Cell]) -> Vec<&'c Cell> {
    let infimum = Var::fresh("t", Sort::NonNegative);
    let (level, margin) = (Expr::var(&infimum), Expr::var(&Var::fresh("e", Sort::Positive)));
    let exceeds = |cell: &Cell, class: &[&Cell], ahead: &[&Cell], test: Test| {
        let bound = |member, arguments: &[Expr]| {
            let rest = Expr::ite(lies_in(candidate, class, member, arguments), level.clone(), Expr::zero());
            Expr::ite(lies_in(candidate, &[ahead, infinite].concat(), member, arguments), &level + &margin, rest)
        };
        always(candidate, cell, &bound, &|facts, right| test(facts, &(right - &level)))
    };
    let mut class = open.to_vec();
    while !class.is_empty() {
        class = largest(class, |cell, class| exceeds(cell, class, &[], &PathCondition::is_non_negative));
        // A gain must be uniform over the points that the class reaches.
        let mut sample: Vec<_> = candidate.moving(&class).into_iter().map(|var| (var, Expr::one())).collect();
        sample.push((infimum.clone(), Expr::zero()));
        let is_gain = |facts: &PathCondition, gain: &Expr| {
            [gain.substitute(&sample) / SLACK, Expr::one() / SLACK].iter().any(|least| {
                !least.contents().infinity && facts.is_positive(least) && facts.is_non_negative(&(gain - least))
            })
        };
        let mut ahead: Vec<&Cell> = Vec::new();
        while let Some(next) = class.iter().find(|c| !contains(&ahead, c) && exceeds(c, &class, &ahead, &is_gain)) {
            ahead.push(next);
        }
        if ahead.len() == class.len() {
            break;
        }
        class = ahead;
    }
    class
}
