//! Linear recurrences in one size, which from some size on have one right side with calls at fixed distances.
//!
//! The methods here find terms that span all solutions of that right side. The first values then say which
//! combination is meant, and how far down it holds.

pub mod constant;
pub mod convolution;
pub mod polynomial;
pub mod residues;

use super::fit::{self, table::Table};
use super::self_reference;
use crate::algebra::{Cond, Expr, Kind, PathCondition, Piece, Unknown, Var, linear_system};
use crate::base::number::RationalExt;
use crate::recurrence::{Component, Equation, join, journal};

const MAX_ORDER: i64 = 24;
/// The most values that are listed one by one.
const MAX_LISTED: i64 = 40;

/// `toll + Σ weight·U(n − distance)` for `n ≥ start`.
pub struct Sequence<'a> {
    unknown: Unknown,
    equation: &'a Equation,
    size: Var,
    start: i64,
    /// The least size at which the equation has a call.
    first: i64,
    /// The right side below `first`.
    base: Expr,
    toll: Expr,
    /// The member that is called, the distance and the weight.
    calls: Vec<(usize, i64, Expr)>,
}

impl<'a> Sequence<'a> {
    fn of(component: &'a Component, member: usize) -> Option<Sequence<'a>> {
        let (unknown, equation) = component.members.get(member)?;
        let is_irregular = equation.body.any_atom(&mut |atom| match atom.kind() {
            Kind::Fold(_) => atom.contents().calls,
            Kind::Call(_, arguments) => arguments
                .iter()
                .any(|argument| argument.atoms().iter().any(|inner| matches!(inner.kind(), Kind::Apply(..)))),
            _ => false,
        });
        if is_irregular || equation.body.contents().infinity {
            return None;
        }
        let [size] = <[Var; 1]>::try_from(fit::sizes(equation, component.members.len() == 1)?).ok()?;
        let n = Expr::var(&size);
        let (pieces, _) = self_reference::removed(*unknown, equation)?;
        let (recursive, base): (Vec<_>, Vec<_>) = pieces.into_iter().partition(|piece| piece.value.contents().calls);
        let low = |piece: &Piece| piece.facts.range(&n).0?.as_i64().filter(|low| low.abs() < i64::from(i32::MAX));
        let first = recursive.iter().map(low).min()??;
        let tail = recursive.iter().find(|piece| piece.facts.range(&n).1.is_none())?;
        let start = low(tail).filter(|start| start - first <= MAX_LISTED)?;
        let from_start = equation.facts().and(&n.at_least(&Expr::int(start)));
        from_start.proves(&Cond::all(tail.when.iter().cloned())).then_some(())?;
        let (mut toll, mut calls) = (Expr::zero(), Vec::new());
        for (monomial, weight) in tail.value.collect(|atom| atom.contents().calls) {
            if weight.contents().calls {
                return None;
            } else if monomial.is_one() {
                toll = weight;
                continue;
            }
            let Kind::Call(callee, arguments) = monomial.as_atom()?.kind() else { return None };
            let at = equation.params.iter().position(|param| *param == size)?;
            let distance = (&n - arguments.get(at)?).as_i64().filter(|distance| (0..=MAX_ORDER).contains(distance))?;
            let expected: Vec<_> = equation.point().iter().map(|own| own.with(&size, &(&n - distance))).collect();
            (*arguments == expected).then_some(())?;
            calls.push((component.position(*callee)?, distance, weight));
        }
        Some(Sequence { unknown: *unknown, equation, size, start, first, base: join(&base), toll, calls })
    }

    /// The sequence of a component with one member.
    fn alone(component: &'a Component) -> Option<Sequence<'a>> {
        (component.members.len() == 1).then(|| Sequence::of(component, 0))?
    }

    fn n(&self) -> Expr {
        Expr::var(&self.size)
    }

    fn order(&self) -> i64 {
        self.calls.iter().map(|(_, distance, _)| *distance).max().unwrap_or(0)
    }

    /// The weights at the distances 1, 2, …, for a sequence that calls only itself.
    fn weights(&self) -> Vec<Expr> {
        let weight = |distance| self.calls.iter().filter(|call| call.1 == distance).map(|call| call.2.clone()).sum();
        (1..=self.order()).map(weight).collect()
    }

    fn has_constant_weights(&self) -> bool {
        self.calls.iter().all(|(.., weight)| !weight.mentions(&self.size))
    }

    fn facts_from(&self, least: i64) -> PathCondition {
        self.equation.facts().and(&self.n().at_least(&Expr::int(least)))
    }

    fn at(&self, expr: &Expr, size: i64) -> Expr {
        expr.with(&self.size, &Expr::int(size))
    }

    fn arguments(&self, size: &Expr) -> Vec<Expr> {
        self.equation.point().iter().map(|own| own.with(&self.size, size)).collect()
    }

    fn value(&self, table: &mut Table, size: i64) -> Option<Expr> {
        journal::muted(|| table.value(self.unknown, &self.arguments(&Expr::int(size))))
    }

    /// The combination of the terms that has the true values at so many sizes from `from` on.
    fn fitted(&self, table: &mut Table, terms: &[Expr], from: i64, count: usize) -> Option<Expr> {
        let sizes = || (from..).take(count);
        let values = sizes().map(|size| self.value(table, size)).collect::<Option<_>>()?;
        let rows = sizes().map(|size| terms.iter().map(|term| self.at(term, size)).collect()).collect();
        Some(terms.iter().zip(linear_system::solve(rows, values)?).map(|(term, weight)| term * weight).sum())
    }

    /// The least size down to which a formula holds, given that it holds from `from` on.
    fn reach(&self, table: &mut Table, form: &Expr, from: i64) -> i64 {
        let lowest = (self.first - MAX_LISTED).max(self.first.min(0));
        let mut holds = |size: &i64| {
            self.equation.admits(&self.arguments(&Expr::int(*size))) != Cond::FALSE
                && self.value(table, *size).is_some_and(|value| (self.at(form, *size) - value).is_zero())
        };
        let from = from.max(lowest);
        (lowest..from).rev().take_while(&mut holds).last().unwrap_or(from)
    }

    /// The expression from `from` on, and the true values below.
    fn completed(&self, table: &mut Table, form: Expr, from: i64) -> Option<Expr> {
        (from.checked_sub(self.first)? <= MAX_LISTED).then_some(())?;
        let below = |size: i64| self.n().below(&Expr::int(size));
        let listed = (self.first..from)
            .rev()
            .try_fold(form, |later, size| Some(Expr::ite(below(size + 1), self.value(table, size)?, later)))?;
        Some(self.equation.facts().simplify(&Expr::ite(below(self.first.min(from)), self.base.clone(), listed)))
    }

    /// The right side from `start` on.
    fn right(&self) -> Expr {
        let call = |(_, distance, weight): &(usize, i64, Expr)| {
            weight * Expr::call(self.unknown, self.arguments(&(self.n() - *distance)))
        };
        self.calls.iter().map(call).sum::<Expr>() + &self.toll
    }
}
