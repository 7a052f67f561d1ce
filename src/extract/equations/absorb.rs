//! Lets a sum over calls take in the terms that a guard cut off its ends.
//!
//! `T(0) + Σ T(i)` for `i` from 1 is `Σ T(i)` from 0. Sums that differed only at their ends then become one.

use crate::algebra::{Atom, Expr, FoldKind, Kind, PathCondition};

pub fn absorbed(expr: &Expr, facts: &PathCondition) -> Expr {
    if !expr.contents().calls || expr.contents().height == 0 {
        return expr.clone();
    }
    let mut current = expr.map_atoms(&mut |atom| {
        let Kind::Ite(cond, yes, no) = atom.kind() else { return None };
        Some(Expr::ite(cond.clone(), absorbed(yes, &facts.and(cond)), absorbed(no, &facts.and(&cond.negated()))))
    });
    while let Some(shorter) = current.atoms().iter().find_map(|atom| widened(&current, atom, facts)) {
        current = shorter;
    }
    current
}

/// The expression with this sum one term longer, if a call beside it cancels.
fn widened(expr: &Expr, sum: &Atom, facts: &PathCondition) -> Option<Expr> {
    let Kind::Fold(fold) = sum.kind() else { return None };
    let loose_calls = |expr: &Expr| expr.atoms().iter().filter(|atom| matches!(atom.kind(), Kind::Call(..))).count();
    if fold.kind != FoldKind::Sum || fold.high.contents().infinity || loose_calls(expr) == 0 {
        return None;
    }
    let (index, body) = fold.open();
    let (below, above) = (&fold.low - 1, &fold.high + 1);
    let ends = [(&below, &fold.high, &below), (&fold.low, &above, &above)];
    let mut forms = ends.into_iter().map(|(low, high, added)| {
        let whole = Expr::fold(FoldKind::Sum, &index, low, high, &body) - body.with(&index, added);
        expr.map_atoms(&mut |atom| (atom == sum).then(|| whole.clone()))
    });
    let is_shorter = |form: &Expr| !form.contents().undefined && loose_calls(form) < loose_calls(expr);
    forms.find(is_shorter).filter(|_| facts.proves(&fold.low.at_most(&above)))
}
