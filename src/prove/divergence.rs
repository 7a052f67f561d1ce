//! Proves that the least solution is infinite where that is claimed. `∞` satisfies `T = 1 + T/2` too, so satisfying
//! the equation shows nothing.
//!
//! Only lower bounds are substituted. If `T ≥ t` on a set of cells gives `T ≥ t + ε` on it, as for
//! `T(n) = 1 + T(n+1)`, then the infimum there is not finite. A cell is also infinite if it reaches an infinite one
//! with positive weight, at once or by counting down.

use super::claim::{Cell, Claim};
use super::ranking::{is_bounded_below, measures};
use crate::algebra::{Cond, Expr, Facts, Sort, Var};
use crate::recurrence::split_infinity;

/// A gain is compared with this fraction of its value at one point.
const SLACK: i64 = 1024;

pub fn holds(claim: &Claim) -> bool {
    let mut open: Vec<_> = claim.cells.iter().filter(|cell| cell.value.is_infinity()).collect();
    let mut proof = Proof { claim, infinite: Vec::new() };
    while !open.is_empty() {
        let steps = [Proof::reaching, Proof::recurrent, Proof::descending];
        let Some(found) = steps.iter().map(|step| step(&proof, &open)).find(|found| !found.is_empty()) else {
            return false;
        };
        open.retain(|cell| !contains(&found, cell));
        proof.infinite.extend(found);
    }
    true
}

struct Proof<'a> {
    claim: &'a Claim<'a>,
    infinite: Vec<&'a Cell>,
}

impl<'a> Proof<'a> {
    /// The cells that call a proved one, or have an infinite toll.
    fn reaching(&self, open: &[&'a Cell]) -> Vec<&'a Cell> {
        let bound = |member, arguments: &[Expr]| infinite_if(self.lies_in(&self.infinite, member, arguments));
        open.iter().copied().filter(|cell| self.always(cell, &bound, &is_infinite)).collect()
    }

    /// The cells of one member that call a proved cell, or one of themselves where a measure is lower.
    fn descending(&self, open: &[&'a Cell]) -> Vec<&'a Cell> {
        for (own, equation) in self.claim.component.equations().enumerate() {
            let cells: Vec<_> = open.iter().copied().filter(|cell| cell.member == own).collect();
            for measure in measures(equation, cells.iter().map(|cell| &cell.facts)) {
                let kept = largest(cells.clone(), |cell, cells| {
                    let bound = |member, arguments: &[Expr]| {
                        let is_lower = || equation.instantiate(&measure, arguments).at_most(&(&measure - 1));
                        let below =
                            (member == own).then(|| Cond::all([self.lies_in(cells, own, arguments), is_lower()]));
                        infinite_if(Cond::any(below.into_iter().chain([self.lies_in(
                            &self.infinite,
                            member,
                            arguments,
                        )])))
                    };
                    is_bounded_below(&cell.facts, &measure) && self.always(cell, &bound, &is_infinite)
                });
                if !kept.is_empty() {
                    return kept;
                }
            }
        }
        Vec::new()
    }

    /// A set of cells that keeps all its weight, and in which every cell is a bounded number of calls from a toll.
    fn recurrent(&self, open: &[&'a Cell]) -> Vec<&'a Cell> {
        let infimum = Var::fresh("t", Sort::NonNegative);
        let (level, margin) = (Expr::var(&infimum), Expr::var(&Var::fresh("e", Sort::Positive)));
        let exceeds = |cell: &Cell, class: &[&Cell], ahead: &[&Cell], test: &dyn Fn(&Facts, &Expr) -> bool| {
            let bound = |member, arguments: &[Expr]| {
                let is_ahead = self.lies_in(&[ahead, &self.infinite].concat(), member, arguments);
                let rest = Expr::ite(self.lies_in(class, member, arguments), level.clone(), Expr::zero());
                Expr::ite(is_ahead, &level + &margin, rest)
            };
            self.always(cell, &bound, &|facts, right| test(facts, &(right - &level)))
        };
        let mut class = open.to_vec();
        while !class.is_empty() {
            class = largest(class, |cell, class| exceeds(cell, class, &[], &Facts::is_non_negative));
            let moving = self.moving(&class);
            let is_gain = |facts: &Facts, gain: &Expr| {
                let varying = moving.iter().map(|var| (var.clone(), Expr::one()));
                let sample = gain.substitute(&varying.chain([(infimum.clone(), Expr::zero())]).collect::<Vec<_>>());
                [sample / SLACK, Expr::one() / SLACK].iter().any(|least| {
                    !least.contents().infinity && facts.is_positive(least) && facts.is_non_negative(&(gain - least))
                })
            };
            let mut ahead: Vec<&Cell> = Vec::new();
            while let Some(next) =
                class.iter().find(|cell| !contains(&ahead, cell) && exceeds(cell, &class, &ahead, &is_gain))
            {
                ahead.push(next);
            }
            if ahead.len() == class.len() {
                break;
            }
            class = ahead;
        }
        class
    }

    /// What may differ between the points that the cells reach from one another. A gain must be uniform in these.
    fn moving(&self, cells: &[&Cell]) -> Vec<Var> {
        let moved: Vec<_> = cells.iter().flat_map(|cell| self.claim.equation(cell).moved_by(&cell.sites())).collect();
        let equations = || cells.iter().map(|cell| self.claim.equation(cell));
        let is_moved =
            |at: usize| equations().any(|equation| equation.params.get(at).is_none_or(|p| moved.contains(p)));
        let params = equations().flat_map(|equation| equation.params.iter().enumerate());
        let choices = cells.iter().flat_map(|cell| &cell.branches).flat_map(|branch| &branch.choices);
        params.filter(|(at, _)| is_moved(*at)).map(|(_, param)| param).chain(choices).cloned().collect()
    }

    fn lies_in(&self, cells: &[&Cell], member: usize, arguments: &[Expr]) -> Cond {
        let own = cells.iter().filter(|cell| cell.member == member);
        Cond::any(own.map(|cell| self.claim.equation(cell).holds_at(&cell.when, arguments)))
    }

    /// Whether every alternative passes the test, with a lower bound in place of each call.
    fn always(
        &self,
        cell: &Cell,
        bound: &dyn Fn(usize, &[Expr]) -> Expr,
        test: &dyn Fn(&Facts, &Expr) -> bool,
    ) -> bool {
        let mut value = |unknown, arguments: &[Expr]| Some(bound(self.claim.component.position(unknown)?, arguments));
        cell.branches.iter().all(|branch| {
            let pieces = branch.facts.pieces(&branch.body.replace_calls(&mut value));
            branch.facts.is_defined(&branch.body)
                && pieces.is_some_and(|pieces| pieces.iter().all(|piece| test(&piece.facts, &piece.value)))
        })
    }
}

fn infinite_if(cond: Cond) -> Expr {
    Expr::indicator(cond) * Expr::infinity()
}

fn is_infinite(facts: &Facts, expr: &Expr) -> bool {
    split_infinity(expr).is_some_and(|(_, weight)| facts.is_positive(&weight))
}

fn contains(cells: &[&Cell], cell: &Cell) -> bool {
    cells.iter().any(|other| std::ptr::eq(*other, cell))
}

/// The largest subset in which every cell passes a test that depends on the subset.
fn largest<'a>(mut cells: Vec<&'a Cell>, test: impl Fn(&Cell, &[&Cell]) -> bool) -> Vec<&'a Cell> {
    while let Some(failing) = cells.iter().position(|cell| !test(cell, &cells)) {
        cells.remove(failing);
    }
    cells
}
