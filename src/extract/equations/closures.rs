//! The cost summaries of closures, and the costs that are linear in them.
//!
//! A procedure that is given a closure of cost `c` costs `T(n) + c·W(n)`, where `W` counts the runs of the closure.
//! The two are separate unknowns, so a continuation that calls the procedure again gives no call inside a call:
//! `F(n, c) = F(n−1, F(n−2, c))` is written as `W(n) = W(n−1)·W(n−2)` and `T(n) = T(n−1) + W(n−1)·T(n−2)`.

use super::{Query, Slot, Writer};
use crate::algebra::{Atom, Expr, FoldKind, Kind, Sort, Var};
use crate::base::work;
use crate::extract::precision::Origin;
use crate::extract::tree::{CostSummary, Node, Procedure};

/// The coefficients of the powers of the variable, which may stand inside cases and sums. It is not negative, so
/// a choice among alternatives for each coefficient apart covers every choice for the whole.
fn coefficients(expr: &Expr, var: &Var) -> Option<Vec<Expr>> {
    if expr.denominator().iter().any(|(poly, _)| poly.atoms().iter().any(|atom| atom.mentions(var))) {
        return None;
    }
    let mut total = vec![Expr::zero()];
    for (monomial, weight) in expr.collect(|atom| atom.mentions(var)) {
        let mut term = vec![weight];
        for (atom, count) in monomial.factors() {
            let factor = atom_coefficients(atom, var)?;
            for _ in 0..usize::try_from(*count).ok()? {
                work::spend(5).then_some(())?;
                let part = |power: usize| (0..=power).map(|own| at(&term, own) * at(&factor, power - own)).sum();
                term = (0..term.len() + factor.len() - 1).map(part).collect();
            }
        }
        total = (0..total.len().max(term.len())).map(|power| at(&total, power) + at(&term, power)).collect();
    }
    Some(total)
}

fn atom_coefficients(atom: &Atom, var: &Var) -> Option<Vec<Expr>> {
    match atom.kind() {
        Kind::Var(_) => Some(vec![Expr::zero(), Expr::one()]),
        Kind::Ite(cond, yes, no) if !cond.mentions(var) => {
            let (yes, no) = (coefficients(yes, var)?, coefficients(no, var)?);
            let both = |power| Expr::ite(cond.clone(), at(&yes, power), at(&no, power));
            Some((0..yes.len().max(no.len())).map(both).collect())
        }
        Kind::Nondeterministic(alternatives) => {
            let all: Vec<_> = alternatives.iter().map(|own| coefficients(own, var)).collect::<Option<_>>()?;
            let some = |power| Expr::either(all.iter().map(|own| at(own, power)).collect());
            Some((0..all.iter().map(Vec::len).max()?).map(some).collect())
        }
        Kind::Fold(fold)
            if matches!(fold.kind, FoldKind::Sum | FoldKind::Integral | FoldKind::Any)
                && !fold.low.mentions(var)
                && !fold.high.mentions(var) =>
        {
            let (index, body) = fold.open();
            let over = |part: &Expr| Expr::fold(fold.kind, &index, &fold.low, &fold.high, part);
            Some(coefficients(&body, var)?.iter().map(over).collect())
        }
        _ => None,
    }
}

fn at(coefficients: &[Expr], power: usize) -> Expr {
    coefficients.get(power).cloned().unwrap_or_else(Expr::zero)
}

impl Writer<'_> {
    /// The worth of what follows, with the closure's cost summary put in. It is undefined if there is none.
    pub(super) fn with_summary(&mut self, nodes: &[Node], summary: &CostSummary, later: &Expr) -> Expr {
        let mut later = later.clone();
        for (vars, query) in
            [(&summary.cost, Query::Cost), (&summary.result, Query::Result(0, Slot { index: 0, sort: Sort::Nat }))]
        {
            if vars.iter().any(|var| later.mentions(var)) {
                let Some(values) = self.fields(nodes, summary, &query, vars.len()) else {
                    self.unsummarised.insert(summary.chain);
                    return Expr::undefined();
                };
                later = later.substitute(&vars.iter().cloned().zip(values).collect::<Vec<_>>());
            }
        }
        later
    }

    /// The closure's cost or result, as so many coefficients that are not negative.
    fn fields(&mut self, nodes: &[Node], summary: &CostSummary, query: &Query, count: usize) -> Option<Vec<Expr>> {
        let value = self.fold(nodes, summary.body, query, &[]);
        let value = summary.facts.simplify(&self.resolved(&value));
        let contents = value.contents();
        let is_rough = contents.alternatives || contents.calls;
        if contents.infinity || contents.undefined || (is_rough && *query != Query::Cost) {
            return None;
        }
        let all: Vec<_> = coefficients(&value, &summary.size)?.iter().map(|own| summary.facts.simplify(own)).collect();
        // The whole is not negative at any size, which settles the signs of the first and the last.
        let is_proper = |(power, own): (usize, &Expr)| match power {
            _ if power >= count => own.is_zero(),
            _ if contents.alternatives && all.len() > 1 => summary.facts.is_non_negative(own),
            _ => power == 0 || power + 1 == count.min(all.len()) || summary.facts.is_non_negative(own),
        };
        all.iter().enumerate().all(is_proper).then(|| (0..count).map(|power| at(&all, power)).collect())
    }

    /// The cost of a procedure that is given cost summaries.
    pub(super) fn by_shares(&mut self, procedure: usize, arguments: &[Expr]) -> Expr {
        let coefficients = self.procedures[procedure].coefficients.iter().map(|at| (Some(*at), arguments[*at].clone()));
        let mut total = Expr::zero();
        for (share, weight) in coefficients.chain([(None, Expr::one())]).filter(|(_, weight)| !weight.is_zero()) {
            let mention = self.mention(procedure, &Query::Share(share), arguments);
            if !self.resolved(&mention).is_zero() {
                total = total + weight * mention;
            }
        }
        total
    }

    /// The right side of the equation for one share of the cost.
    pub(super) fn share(&mut self, procedure: &Procedure, share: Option<usize>) -> Expr {
        let cost = self.fold(&procedure.nodes, 0, &Query::Cost, &[]);
        let var = |at: &usize| &procedure.params[*at].0;
        let Some(share) = share else {
            return cost.substitute(
                &procedure.coefficients.iter().map(|at| (var(at).clone(), Expr::zero())).collect::<Vec<_>>(),
            );
        };
        let weight = coefficients(&cost, var(&share)).filter(|all| all.len() <= 2).map(|all| at(&all, 1));
        let is_linear = |weight: &Expr| !procedure.coefficients.iter().any(|at| weight.mentions(var(at)));
        weight.filter(is_linear).unwrap_or_else(Expr::undefined)
    }

    /// A chain with a closure among these nodes that may not end, though those that it holds and is given do.
    pub(super) fn endless_chain(&mut self, nodes: &[Node]) -> Option<Origin> {
        nodes.iter().find_map(|node| {
            let Node::CostSummary(summary) = node else { return None };
            let mass = self.fold(nodes, summary.body, &Query::Mass, &[]);
            (!summary.facts.simplify(&self.resolved(&mass)).is_one()).then_some(summary.chain)
        })
    }
}
