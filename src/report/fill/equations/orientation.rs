//! Turns a right side so that the largest of each alternative and of each call gives its largest value.
//!
//! Where `E` has alternatives, `R = n − E(n)` is largest where `E` is smallest, so it is listed as `R ≤ n − E_min(n)`.

use std::collections::BTreeSet;

use crate::algebra::{Atom, Expr, FoldKind, Kind, PathCondition, Unknown};

/// Stands for the other extreme of an unknown.
pub fn opposite(unknown: Unknown) -> Unknown {
    Unknown { index: usize::MAX - unknown.index, ..unknown }
}

/// `None` if the sign of a weight is not known. `bounded` has the unknowns that depend on alternatives.
pub fn oriented(expr: &Expr, facts: &PathCondition, bounded: &BTreeSet<Unknown>) -> Option<Expr> {
    Orienter { bounded }.expr(expr, facts, false)
}

struct Orienter<'a> {
    bounded: &'a BTreeSet<Unknown>,
}

impl Orienter<'_> {
    fn varies(&self, expr: &Expr) -> bool {
        expr.contents().alternatives || !expr.unknowns().is_disjoint(self.bounded)
    }

    /// With `is_turned`, for the smallest value.
    fn expr(&self, expr: &Expr, facts: &PathCondition, is_turned: bool) -> Option<Expr> {
        let mut total = Expr::zero();
        for (monomial, weight) in expr.collect(|atom| self.varies(&Expr::atom(atom))) {
            (!self.varies(&weight)).then_some(())?;
            let is_negative = !monomial.is_one() && !facts.is_non_negative(&weight);
            (!is_negative || facts.is_non_negative(&-&weight)).then_some(())?;
            let mut term = weight;
            for (atom, count) in monomial.factors() {
                (*count > 0 && (monomial.degree() == 1 || facts.is_non_negative(&Expr::atom(atom)))).then_some(())?;
                term = term * self.atom(atom, facts, is_turned != is_negative)?.powi((*count).into());
            }
            total = total + term;
        }
        Some(total)
    }

    fn atom(&self, atom: &Atom, facts: &PathCondition, is_turned: bool) -> Option<Expr> {
        // The smallest of some values is minus the largest of their negatives.
        let sign = Expr::int(if is_turned { -1 } else { 1 });
        match atom.kind() {
            Kind::Call(unknown, arguments) if !arguments.iter().any(|argument| self.varies(argument)) => {
                Some(Expr::call(if is_turned { opposite(*unknown) } else { *unknown }, arguments.clone()))
            }
            Kind::Nondeterministic(parts) => {
                let parts = parts.iter().map(|part| self.expr(&(part * &sign), facts, false));
                Some(Expr::either(parts.collect::<Option<_>>()?) * sign)
            }
            Kind::Fold(fold)
                if fold.kind != FoldKind::Product && !self.varies(&fold.low) && !self.varies(&fold.high) =>
            {
                let (index, body) = fold.open();
                let body = self.expr(&(body * &sign), &facts.within(&index, &fold.low, &fold.high), false)?;
                Some(Expr::fold(fold.kind, &index, &fold.low, &fold.high, &body) * sign)
            }
            Kind::Ite(cond, yes, no) if !cond.relations().iter().any(|(compared, _)| self.varies(compared)) => {
                let yes = self.expr(yes, &facts.and(cond), is_turned)?;
                Some(Expr::ite(cond.clone(), yes, self.expr(no, &facts.and(&cond.negated()), is_turned)?))
            }
            _ => None,
        }
    }
}
