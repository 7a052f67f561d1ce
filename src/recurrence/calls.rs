//! The calls in an expression, each with the facts that hold where it stands.
//!
//! `ite(n ≥ 1, Σ T(i) for i < n, 0)` has one site: `T(i)`, where `n ≥ 1` and `0 ≤ i < n`.

use crate::algebra::{Expr, Kind, PathCondition, Unknown};

#[derive(Clone)]
pub struct Site {
    pub unknown: Unknown,
    pub arguments: Vec<Expr>,
    pub facts: PathCondition,
    /// Whether it stands inside another atom: a sum, a case, an argument.
    pub is_enclosed: bool,
}

/// Replaces each call for which `value` gives one, inner calls first.
pub fn map_sites(expr: &Expr, facts: &PathCondition, value: &mut dyn FnMut(Site) -> Option<Expr>) -> Expr {
    walk(expr, facts, false, value)
}

pub fn sites(expr: &Expr, facts: &PathCondition) -> Vec<Site> {
    let mut found = Vec::new();
    map_sites(expr, facts, &mut |site| {
        found.push(site);
        None
    });
    found
}

fn walk(expr: &Expr, facts: &PathCondition, is_enclosed: bool, value: &mut dyn FnMut(Site) -> Option<Expr>) -> Expr {
    if !expr.contents().calls {
        return expr.clone();
    }
    expr.map_atoms(&mut |atom| match atom.kind() {
        _ if !atom.contents().calls => None,
        Kind::Call(unknown, arguments) => {
            let arguments: Vec<_> = arguments.iter().map(|argument| walk(argument, facts, true, value)).collect();
            let site = Site { unknown: *unknown, arguments: arguments.clone(), facts: facts.clone(), is_enclosed };
            Some(value(site).unwrap_or_else(|| Expr::call(*unknown, arguments)))
        }
        Kind::Ite(cond, yes, no) => {
            let cond = cond.map(&mut |compared| walk(compared, facts, true, value));
            let yes = walk(yes, &facts.and(&cond), true, value);
            let no = walk(no, &facts.and(&cond.negated()), true, value);
            Some(Expr::ite(cond, yes, no))
        }
        Kind::Fold(fold) => {
            let (index, body) = fold.open();
            let (low, high) = (walk(&fold.low, facts, true, value), walk(&fold.high, facts, true, value));
            let body = walk(&body, &facts.within(&index, &low, &high), true, value);
            Some(Expr::fold(fold.kind, &index, &low, &high, &body))
        }
        _ => Some(atom.map_children(&mut |child| walk(child, facts, true, value))),
    })
}
