//! Proves that an expression grows with some of its calls.
//!
//! `Σ (n − i)·T(i)` up to `n` does, although it is stored as `n·Σ T(i) − Σ i·T(i)`. `5n − T(n)` and `1/(1 + T(n))` do not.

use crate::algebra::{Atom, Expr, FoldKind, Kind, Monomial, PathCondition, Sort, Var, gather};

/// Whether the expression provably grows with each call or choice that makes a part of it loose.
pub fn rises(expr: &Expr, facts: &PathCondition, is_loose: &dyn Fn(&Expr) -> bool) -> bool {
    if !is_loose(expr) {
        return true;
    }
    // A sum is stored in parts, whose weights may have either sign though the whole is monotone.
    let (mut rest, has_loose) = (expr.clone(), |atom: &Atom| is_loose(&Expr::atom(atom)));
    for (kind, sort) in [(FoldKind::Sum, Sort::Int), (FoldKind::Integral, Sort::Real)] {
        let index = Var::fresh("i", sort);
        let (blocks, others) = gather(&rest, kind, &index, has_loose);
        rest = others;
        let is_fixed = |ends: [&Expr; 2]| !ends.into_iter().any(is_loose);
        let inside = |ends: [&Expr; 2]| facts.within(&index, ends[0], ends[1]);
        let mut blocks = blocks.iter().map(|block| ([&block.low, &block.high], &block.body));
        if !blocks.all(|(ends, body)| is_fixed(ends) && rises(body, &inside(ends), is_loose)) {
            return false;
        }
    }
    let is_factor = |monomial: &Monomial, (atom, count): &(Atom, i32)| {
        let is_alone = monomial.as_atom().is_some();
        *count > 0 && atom_rises(atom, facts, is_loose) && (is_alone || facts.is_non_negative(&Expr::atom(atom)))
    };
    rest.collect(has_loose).iter().all(|(monomial, weight)| {
        !is_loose(weight)
            && (monomial.is_one() || facts.is_non_negative(weight))
            && monomial.factors().iter().all(|factor| is_factor(monomial, factor))
    })
}

fn atom_rises(atom: &Atom, facts: &PathCondition, is_loose: &dyn Fn(&Expr) -> bool) -> bool {
    match atom.kind() {
        Kind::Call(_, arguments) => !arguments.iter().any(is_loose),
        Kind::Nondeterministic(parts) => parts.iter().all(|part| rises(part, facts, is_loose)),
        Kind::Ite(cond, yes, no) => {
            !cond.relations().into_iter().any(|(compared, _)| is_loose(compared))
                && rises(yes, &facts.and(cond), is_loose)
                && rises(no, &facts.and(&cond.negated()), is_loose)
        }
        Kind::Fold(fold) if fold.kind != FoldKind::Product && !is_loose(&fold.low) && !is_loose(&fold.high) => {
            let (index, body) = fold.open();
            rises(&body, &facts.within(&index, &fold.low, &fold.high), is_loose)
        }
        // A chance to the power of a count.
        Kind::Power(base, exponent) => {
            !is_loose(exponent)
                && [base, exponent].into_iter().all(|part| facts.is_non_negative(part))
                && rises(base, facts, is_loose)
        }
        _ => false,
    }
}
