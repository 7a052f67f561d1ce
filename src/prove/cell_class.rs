//! A class of cells that reach each other, with the weights of the calls that stay in it.

use super::candidate::{Branch, Candidate, Cell};
use super::reach::lies_in;
use crate::algebra::{Cond, Expr, PathCondition, Relation, Sort, Var};
use crate::recurrence::{Site, map_sites};

const MAX_CELLS: usize = 48;

pub struct CellClass<'a> {
    pub candidate: &'a Candidate<'a>,
    pub cells: Vec<&'a Cell>,
    /// What differs between the points of the class.
    pub moving: Vec<Var>,
}

pub fn may_enter(candidate: &Candidate, cells: &[&Cell], site: &Site) -> bool {
    let member = candidate.component.position(site.unknown);
    member.is_none_or(|member| !site.facts.proves(&lies_in(candidate, cells, member, &site.arguments).negated()))
}

/// The cells with each `a ≠ b` parted into `a < b` and `a > b`.
pub fn one_sided<'c>(cells: impl Iterator<Item = &'c Cell>) -> Option<Vec<Cell>> {
    let narrowed = |cell: &Cell, side: &Cond| {
        let branch = |Branch { facts, body, choices }: &Branch| Branch {
            facts: facts.and(side),
            body: body.clone(),
            choices: choices.clone(),
        };
        let (when, facts) = (Cond::all([cell.when.clone(), side.clone()]), cell.facts.and(side));
        Cell {
            member: cell.member,
            when,
            facts,
            value: cell.value.clone(),
            branches: cell.branches.iter().map(branch).collect(),
        }
    };
    let mut done = Vec::new();
    for cell in cells {
        let mut parts = vec![narrowed(cell, &Cond::TRUE)];
        for cond in cell.facts.conds() {
            if let Cond::Is(gap, Relation::NonZero) = cond {
                let sides = [gap.above(&Expr::zero()), gap.below(&Expr::zero())];
                parts = parts.iter().flat_map(|part| sides.iter().map(|side| narrowed(part, side))).collect();
                parts.retain(|part| !part.facts.is_contradictory());
            }
            if done.len() + parts.len() > MAX_CELLS {
                return None;
            }
        }
        done.extend(parts);
    }
    Some(done)
}

impl<'a> CellClass<'a> {
    pub fn new(candidate: &'a Candidate<'a>, cells: Vec<&'a Cell>) -> Self {
        CellClass { candidate, moving: candidate.moving(&cells), cells }
    }

    pub fn branches(&self) -> impl Iterator<Item = (&'a Cell, &'a Branch)> {
        self.cells.iter().flat_map(|cell| cell.branches.iter().map(move |branch| (*cell, branch)))
    }

    pub fn may_stay(&self, site: &Site) -> bool {
        may_enter(self.candidate, &self.cells, site)
    }

    /// Whether the expression is the same at every point of the class.
    pub fn is_fixed(&self, expr: &Expr) -> bool {
        let contents = expr.contents();
        let is_own = |var: &Var| self.moving.contains(var);
        !(contents.calls || contents.alternatives || contents.infinity || expr.vars().iter().any(is_own))
    }

    /// Whether the expression is at least some positive amount that is the same at every point of the class.
    pub fn is_uniformly_positive(&self, facts: &PathCondition, expr: &Expr) -> bool {
        const SLACK: i64 = 1 << 20;
        let sample: Vec<_> = self.moving.iter().map(|var| (var.clone(), Expr::one())).collect();
        if self.is_fixed(expr) {
            return facts.is_positive(expr);
        }
        [expr.substitute(&sample) / SLACK, Expr::one() / SLACK]
            .iter()
            .any(|least| self.is_fixed(least) && facts.is_positive(least) && facts.is_non_negative(&(expr - least)))
    }

    /// `Σ weight · value(site)` over the calls of a branch, or `None` if the branch is not linear in them.
    pub fn mean(&self, branch: &Branch, value: &dyn Fn(&Site) -> Expr) -> Option<Expr> {
        let mark = Var::fresh("t", Sort::Real);
        let marked = map_sites(&branch.body, &branch.facts, &mut |site| Some(Expr::var(&mark) * value(&site)));
        let (mean, _) = branch.facts.simplify(&marked).linear_in(&mark).or_else(|| {
            // Cases hide the mark from a test of the whole.
            let pieces = branch.facts.pieces(&marked)?;
            let parts: Vec<_> = pieces.iter().map(|piece| piece.value.linear_in(&mark)).collect::<Option<_>>()?;
            let cases =
                pieces.iter().zip(parts).map(|(piece, (mean, _))| (Cond::all(piece.when.iter().cloned()), mean));
            Some((cases.fold(Expr::zero(), |rest, (when, mean)| Expr::ite(when, mean, rest)), Expr::zero()))
        })?;
        let contents = mean.contents();
        (!contents.infinity && !contents.undefined && !contents.alternatives).then_some(mean)
    }

    /// The total weight of the calls that may stay in the class, or `None` if the branch is not linear.
    pub fn weight(&self, branch: &Branch) -> Option<Expr> {
        self.mean(branch, &|_| Expr::one())?;
        self.mean(branch, &|site| Expr::int(self.may_stay(site).into()))
    }
}

/// Whether the test holds on every piece of the expression.
pub fn throughout(facts: &PathCondition, expr: &Expr, test: impl Fn(&PathCondition, &Expr) -> bool) -> bool {
    facts.pieces(expr).is_some_and(|pieces| pieces.iter().all(|piece| test(&piece.facts, &piece.value)))
}
