//! Writes the sums that have no closed form as a person would.
//!
//! The index becomes the argument of the call, so `Σ T(n − 1 − i)` is `Σ T(i)`. A sum over calls moves outwards, so
//! that the fold around it can close: `Σₖ Σₛ T(s)` for `k < s < n` is `Σ s·T(s)`.

use super::Span;
use super::blocks::{Block, gather};
use super::rational::moving_divisors;
use crate::algebra::{Atom, Cond, Expr, Fold, FoldKind, Function, Kind, Sort, Var};
use crate::base::number::RationalExt;

impl Span {
    /// The sum as it stands, with each product of calls over its own index.
    pub(super) fn reindexed(&self, body: &Expr) -> Expr {
        let terms = body.collect(|atom| atom.contents().calls && self.moves(atom));
        let sum = |(calls, weight): (_, Expr)| {
            let calls = Expr::monomial(&calls);
            let mut arguments = Vec::new();
            // An argument inside a fold may mention its index, and a call in a branch is not made at every term.
            for atom in calls.atoms().iter().filter(|atom| atom.contents().height == 0 && !atom.contents().conditions) {
                atom.any(&mut |inner| {
                    if let Kind::Call(unknown, of) = inner.kind() {
                        arguments.extend(of.iter().enumerate().map(|(at, it)| ((unknown.index, at), it.clone())));
                    }
                    false
                });
            }
            indexed_by(arguments, &self.index, &self.low, &self.high, &(calls * weight))
        };
        terms.into_iter().map(sum).sum()
    }

    /// The fold of the inner sums that can move outwards, and the rest of the body.
    pub(super) fn swapped(&self, body: &Expr) -> (Expr, Expr) {
        if body.contents().height == 0 {
            return (Expr::zero(), body.clone());
        }
        let mut is_stuck =
            |atom: &Atom| matches!(atom.kind(), Kind::Call(..) | Kind::Nondeterministic(_)) && self.moves(atom);
        let (mut free, mut rest) = (Expr::zero(), Expr::zero());
        for (kernel, weight) in body.collect(|atom| atom.any(&mut is_stuck)) {
            let part = if kernel.is_one() { &mut free } else { &mut rest };
            *part = &*part + Expr::monomial(&kernel) * weight;
        }
        let inner = Var::fresh("i", Sort::Int);
        let (blocks, others) = gather(&free, FoldKind::Sum, &inner, |atom| self.moves(atom));
        let (mut done, mut rest) = (Expr::zero(), rest + others);
        for block in blocks {
            match self.swap(&inner, &block) {
                Some(value) => done = done + value,
                None => rest = rest + block.stored,
            }
        }
        (done, rest)
    }

    fn swap(&self, inner: &Var, block: &Block) -> Option<Expr> {
        let extreme = |end: &Expr, direction: i32| {
            let slope = end.linear_in(&self.index)?.0.as_rational()?;
            Some(self.at(end, if slope.sign_number() == direction { &self.high } else { &self.low }))
        };
        let (low, high) = (extreme(&block.low, -1)?, extreme(&block.high, 1)?);
        let outer = Span { kind: FoldKind::Sum, index: inner.clone(), ..self.over(&low, &high) };
        let is_term = Cond::all([outer.point().at_least(&block.low), outer.point().at_most(&block.high)]);
        let around = Span { facts: outer.inside(), ..self.given(&Cond::TRUE) };
        let weights = around.fold(&Expr::ite(is_term, block.body.clone(), Expr::zero()));
        (weights.contents().height <= block.body.contents().height).then(|| outer.fold(&weights))
    }
}

/// A sum without calls over the index that its factorial, harmonic number, divisor or logarithm suggests.
pub fn anchored(fold: &Fold) -> Expr {
    let (index, body) = fold.open();
    let mut anchors: Vec<_> =
        moving_divisors(&body, &index).into_iter().map(|(divisor, _)| ((2, 0), divisor)).collect();
    anchors.extend(body.atoms().iter().filter_map(|atom| match atom.kind() {
        Kind::Apply(Function::Factorial, of) => Some(((0, 0), of[0].clone())),
        Kind::Apply(Function::Harmonic(order), of) => Some(((1, *order as usize), of[0].clone())),
        Kind::Apply(Function::Log, of) => Some(((3, 0), of[0].clone())),
        _ => None,
    }));
    indexed_by(anchors, &index, &fold.low, &fold.high, &body)
}

/// The sum, with the anchor of the lowest rank that steps by one as its index.
fn indexed_by(anchors: Vec<((usize, usize), Expr)>, index: &Var, low: &Expr, high: &Expr, body: &Expr) -> Expr {
    let usable = anchors.into_iter().filter_map(|(rank, anchor)| {
        let (slope, offset) = anchor.linear_in(index)?;
        let slope = slope.as_i64().filter(|slope| slope.abs() == 1 && offset.is_whole())?;
        Some((rank, slope < 0, !offset.is_zero(), offset))
    });
    let point = Expr::var(index);
    let (low, high, old) = match usable.min() {
        Some((_, false, _, offset)) => (low + &offset, high + &offset, point - offset),
        Some((_, true, _, offset)) => (&offset - high, &offset - low, offset - point),
        None => (low.clone(), high.clone(), point),
    };
    Expr::fold(FoldKind::Sum, index, &low, &high, &body.with(index, &old))
}
