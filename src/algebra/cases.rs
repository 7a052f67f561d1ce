//! Simplifies an expression under facts, and lifts its conditions out into cases.
//!
//! `1 + T(ite(n ≥ 1, n − 1, 0))` has the pieces `1 + T(n − 1)` for `n ≥ 1` and `1 + T(0)` for `n ≤ 0`.

use super::{Atom, Cond, Expr, Kind, PathCondition, Var};
use crate::base::work;

const MAX_PIECES: usize = 200;
const MANY_ATOMS: usize = 12;
/// The pieces of a sum multiply, so from this many conditional terms on they are rather left where they are.
pub const MANY_CONDITIONAL_TERMS: usize = 5;

/// A value on a region. The pieces of one expression are disjoint and cover the facts.
#[derive(Clone)]
pub struct Piece {
    /// What this region adds to the facts that were split: single comparisons.
    pub when: Vec<Cond>,
    /// Those facts and `when`.
    pub facts: PathCondition,
    pub value: Expr,
}

impl PathCondition {
    /// An expression that is equal wherever the facts hold, without the branches that they rule out and with its
    /// folds closed as far as possible.
    pub fn simplify(&self, expr: &Expr) -> Expr {
        let may_change = |contents: super::Contents| contents.conditions || contents.height > 0;
        if !may_change(expr.contents()) || work::is_exhausted() {
            return expr.clone();
        }
        self.merged(&expr.map_atoms(&mut |atom| may_change(atom.contents()).then(|| self.simplify_atom(atom))))
    }

    fn simplify_atom(&self, atom: &Atom) -> Expr {
        match atom.kind() {
            Kind::Ite(cond, yes, no) => match self.simplify_cond(cond) {
                Cond::Const(holds) => self.simplify(if holds { yes } else { no }),
                cond => self.branch(&cond, |facts| facts.simplify(yes), |facts| facts.simplify(no)),
            },
            Kind::Fold(fold) => {
                let (index, body) = fold.open();
                self.fold(fold.kind, &index, &fold.low, &fold.high, &body)
            }
            _ => atom.map_children(&mut |child| self.simplify(child)),
        }
    }

    /// An `ite` whose branches are worked out under the facts that hold in each.
    pub fn branch(
        &self,
        cond: &Cond,
        yes: impl FnOnce(&PathCondition) -> Expr,
        no: impl FnOnce(&PathCondition) -> Expr,
    ) -> Expr {
        Expr::ite(cond.clone(), yes(&self.and(cond)), no(&self.and(&cond.negated())))
    }

    /// The condition without the comparisons that the facts decide.
    pub fn simplify_cond(&self, cond: &Cond) -> Cond {
        let simple = cond.map_relations(&mut |expr, relation| {
            let single = self.sharpened(&Cond::relation(&self.simplify(expr), relation));
            self.decide(&single).map_or(single, Cond::Const)
        });
        match simple {
            Cond::And(_) | Cond::Or(_) => self.decide(&simple).map_or(simple, Cond::Const),
            _ => simple,
        }
    }

    /// The expression by cases, or `None` if they are too many. A condition on the index of a fold stays inside it.
    pub fn pieces(&self, expr: &Expr) -> Option<Vec<Piece>> {
        self.pieces_below(MAX_PIECES, expr)
    }

    /// As [`PathCondition::pieces`], but a comparison of unknowns stays where it is.
    pub fn pieces_around_calls(&self, expr: &Expr) -> Option<Vec<Piece>> {
        self.split(MAX_PIECES, expr, &|compared| !compared.contents().calls)
    }

    pub fn pieces_below(&self, limit: usize, expr: &Expr) -> Option<Vec<Piece>> {
        self.split(limit, expr, &|_| true)
    }

    fn split(&self, limit: usize, expr: &Expr, accept: &dyn Fn(&Expr) -> bool) -> Option<Vec<Piece>> {
        let mut done = Vec::new();
        let mut pending = vec![Piece { when: Vec::new(), facts: self.clone(), value: expr.clone() }];
        while let Some(Piece { when, facts, value }) = pending.pop() {
            let value = facts.simplify(&value);
            if done.len() + pending.len() >= limit || when.len() >= MAX_PIECES || work::is_exhausted() {
                return None;
            }
            let Some(test) = find_test(&value, &[], accept) else {
                done.push(Piece { when, facts, value });
                continue;
            };
            for (side, holds) in [(facts.sharpened(&test.negated()), false), (test.clone(), true)] {
                let narrowed = facts.and(&side);
                if !narrowed.is_contradictory() {
                    let when = [&when[..], &[side]].concat();
                    pending.push(Piece { when, facts: narrowed, value: assuming(&value, &test, holds) });
                }
            }
        }
        Some(done)
    }
}

pub fn conditional_terms(expr: &Expr) -> usize {
    expr.atoms().iter().filter(|atom| matches!(atom.kind(), Kind::Ite(..))).count()
}

/// The first comparison that passes and mentions none of the indices. One inside another comes before it.
pub(super) fn find_test(expr: &Expr, indices: &[Var], accept: &dyn Fn(&Expr) -> bool) -> Option<Cond> {
    if !expr.contents().conditions {
        return None;
    }
    let within = |part: &Expr| find_test(part, indices, accept);
    let mut atoms = expr.atoms();
    if atoms.len() >= MANY_ATOMS {
        // Thresholds come in order, and the middle one decides half of the others.
        let middle = atoms.len() / 2;
        atoms.rotate_left(middle);
    }
    atoms.iter().find_map(|atom| match atom.kind() {
        Kind::Ite(cond, yes, no) => {
            let own = cond.relations().into_iter().find_map(|(compared, relation)| {
                let passes = || !indices.iter().any(|index| compared.mentions(index)) && accept(compared);
                within(compared).or_else(|| passes().then(|| Cond::Is(compared.clone(), relation)))
            });
            own.or_else(|| within(yes)).or_else(|| within(no))
        }
        Kind::Fold(fold) => within(&fold.low)
            .or_else(|| within(&fold.high))
            .or_else(|| find_test(&fold.body, &[indices, std::slice::from_ref(&fold.index)].concat(), accept)),
        other => other.children().into_iter().find_map(within),
    })
}

/// The expression with one comparison settled, even where the facts could not use it.
pub(super) fn assuming(expr: &Expr, test: &Cond, holds: bool) -> Expr {
    expr.map_atoms(&mut |atom| match atom.kind() {
        _ if !atom.contents().conditions => None,
        Kind::Ite(cond, yes, no) => {
            let settled = cond.map_relations(&mut |compared, relation| match Cond::Is(compared.clone(), relation) {
                same if same == *test => Cond::Const(holds),
                other => other.map(&mut |inner| assuming(inner, test, holds)),
            });
            Some(Expr::ite(settled, assuming(yes, test, holds), assuming(no, test, holds)))
        }
        _ => Some(atom.map_children(&mut |child| assuming(child, test, holds))),
    })
}
