//! Puts together the sums of one expression, which are stored term by term.
//!
//! Two ranges that differ by terms of weight zero become one: `Σ i·T(i)` from 1 and `Σ T(i)` from 0 are
//! `Σ (i + 1)·T(i)` from 0.

use super::{FEW_TERMS, Span};
use crate::algebra::{Atom, Expr, Fold, FoldKind, Kind, Monomial, PathCondition, Sort, Var};

/// All the folds of an expression over one range.
pub struct Block {
    pub low: Expr,
    pub high: Expr,
    /// With the factors that stood outside.
    pub body: Expr,
    /// The part of the expression that this is.
    pub stored: Expr,
}

/// The finite folds of one kind that pass and occur linearly, over a common index, and the rest of the expression.
pub fn gather(expr: &Expr, kind: FoldKind, index: &Var, test: impl Fn(&Atom) -> bool) -> (Vec<Block>, Expr) {
    let (mut blocks, mut rest) = (Vec::<Block>::new(), Expr::zero());
    for (product, weight) in expr.collect(|atom| finite_fold(atom, kind).is_some() && test(atom)) {
        let stored = Expr::monomial(&product) * &weight;
        let Some(fold) = product.as_atom().and_then(|atom| finite_fold(atom, kind)) else {
            rest = rest + stored;
            continue;
        };
        let body = fold.body.with(&fold.index, &Expr::var(index)) * weight;
        match blocks.iter_mut().find(|block| block.low == fold.low && block.high == fold.high) {
            Some(block) => (block.body, block.stored) = (&block.body + body, &block.stored + stored),
            None => blocks.push(Block { low: fold.low.clone(), high: fold.high.clone(), body, stored }),
        }
    }
    (blocks, rest)
}

fn finite_fold(atom: &Atom, kind: FoldKind) -> Option<&Fold> {
    let Kind::Fold(fold) = atom.kind() else { return None };
    (fold.kind == kind && !(fold.low.contents() | fold.high.contents()).infinity).then_some(fold)
}

/// `Σ weight · kernel`, where the weight is a polynomial in the index.
struct Weighted {
    kernel: Monomial,
    weight: Expr,
    ends: [Expr; 2],
}

impl Weighted {
    /// Whether the lower (0) or upper (1) end can move to the target over terms of weight zero.
    fn reaches(&self, side: usize, target: &Expr, index: &Var) -> bool {
        let Some(gap) = (target - &self.ends[side]).as_i64().filter(|gap| gap.abs() <= FEW_TERMS) else { return false };
        (gap.min(0)..gap.max(0)).all(|step| self.weight.with(index, &(&self.ends[side] + step + side as i64)).is_zero())
    }

    fn joined(&self, other: &Weighted, index: &Var) -> Option<Weighted> {
        (self.kernel == other.kernel).then_some(())?;
        let end = |side: usize| {
            let mut targets = [&self.ends[side], &other.ends[side]];
            let is_second_wider = (targets[1] - targets[0]).as_i64()?.is_positive() == (side == 1);
            targets.rotate_left(is_second_wider.into());
            targets.into_iter().find(|to| self.reaches(side, to, index) && other.reaches(side, to, index)).cloned()
        };
        Some(Weighted { ends: [end(0)?, end(1)?], kernel: self.kernel.clone(), weight: &self.weight + &other.weight })
    }
}

impl PathCondition {
    /// The expression with as few sums as its terms allow.
    pub(in crate::algebra) fn merged(&self, expr: &Expr) -> Expr {
        let count = |expr: &Expr| expr.atoms().iter().filter(|atom| finite_fold(atom, FoldKind::Sum).is_some()).count();
        if expr.contents().height == 0 || count(expr) < 2 {
            return expr.clone();
        }
        let index = Var::fresh("i", Sort::Int);
        let (blocks, rest) = gather(expr, FoldKind::Sum, &index, |atom| !atom.contents().calls);
        // Terms that have no closed form apart may have one together.
        let together = |Block { low, high, body, stored }: Block| {
            let span = Span { kind: FoldKind::Sum, facts: self.clone(), index: index.clone(), low, high, depth: 0 };
            let closed = (count(&stored) > 1).then(|| span.fold(&body));
            closed.filter(|closed| closed.contents().height == 0 && !closed.is_undefined()).unwrap_or(stored)
        };
        let expr = blocks.into_iter().map(together).sum::<Expr>() + rest;
        with_joined_ranges(&expr, &index).unwrap_or(expr)
    }
}

fn with_joined_ranges(expr: &Expr, index: &Var) -> Option<Expr> {
    let is_polynomial = |atom: &Atom| finite_fold(atom, FoldKind::Sum).is_some_and(|fold| fold.body.is_polynomial());
    let (blocks, rest) = gather(expr, FoldKind::Sum, index, is_polynomial);
    let (mut sums, mut has_changed) = (Vec::<Weighted>::new(), false);
    for Block { low, high, body, .. } in &blocks {
        for (kernel, weight) in body.collect(|atom| atom.as_var().is_none() && atom.mentions(index)) {
            let mut next = Weighted { kernel, weight, ends: [low.clone(), high.clone()] };
            while let Some((at, joined)) =
                sums.iter().enumerate().find_map(|(at, it)| Some((at, it.joined(&next, index)?)))
            {
                sums.remove(at);
                (next, has_changed) = (joined, true);
            }
            sums.push(next);
        }
    }
    let stored = |Weighted { kernel, weight, ends: [low, high] }: &Weighted| {
        Expr::fold(FoldKind::Sum, index, low, high, &(Expr::monomial(kernel) * weight))
    };
    has_changed.then(|| sums.iter().map(stored).sum::<Expr>() + rest)
}
