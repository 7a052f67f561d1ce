//! Bounds an expression whose calls and open sums are known only by their growth.
//!
//! With `T = Θ(n log n)`, the call in `n·T(2n) + n²` stands for `κ·n log n`, where `κ` drifts between two positive
//! constants. The order `n² log n` holds however it drifts, so no cancellation and no jump is overlooked. A leading
//! constant is put in for `κ` only then.

use super::order::{Bounds, Limits, Order};
use super::{Known, Theorems, cases};
use crate::algebra::growth::Series;
use crate::algebra::{Atom, Expr, Fold, FoldKind, Kind, Sort, Unknown, Var};

/// A call or a sum, under a variable of its own.
struct Part {
    mark: Var,
    bounds: Bounds,
    is_non_negative: bool,
}

impl Theorems<'_> {
    pub(super) fn estimate(&mut self, expr: &Expr, limits: &Limits) -> Bounds {
        let cases = cases::of(expr, limits).unwrap_or_default();
        let all = cases.iter().map(|case| self.estimate_plain(&case.value, &case.limits).without(&case.choices));
        Bounds::hull(all.collect(), limits)
    }

    fn estimate_plain(&mut self, expr: &Expr, limits: &Limits) -> Bounds {
        let mut parts = Vec::new();
        let marked = self.marked(expr, limits, &mut parts);
        if !is_monotone(&marked, &parts, limits) {
            let orders = parts.iter().map(|part| Some((&part.mark, Some(part.bounds.tight(limits)?))));
            return Bounds::both(orders.collect::<Option<_>>().and_then(|orders| order_with(&marked, orders, limits)));
        }
        let uppers = parts.iter().map(|part| {
            let upper = part.bounds.upper.clone()?;
            Some((&part.mark, Some(upper).filter(|upper| !upper.is_negligible())))
        });
        let upper = uppers.collect::<Option<_>>().and_then(|orders| order_with(&marked, orders, limits));
        let lower =
            order_with(&marked, parts.iter().map(|part| (&part.mark, part.bounds.lower.clone())).collect(), limits);
        let bounded = || {
            let is_plain = parts.is_empty() && marked.is_polynomial() && !marked.contents().infinity;
            (is_plain && matches!(limits.facts.range(&marked), (Some(_), Some(_)))).then(Order::constant)
        };
        Bounds {
            upper: upper.or_else(bounded),
            lower: lower.filter(|lower| !lower.is_negligible() && parts.iter().all(|part| part.is_non_negative)),
        }
    }

    fn marked(&mut self, expr: &Expr, limits: &Limits, parts: &mut Vec<Part>) -> Expr {
        expr.map_atoms(&mut |atom| {
            let (bounds, is_non_negative) = match atom.kind() {
                Kind::Call(unknown, at) => (self.of_call(*unknown, at, limits), self.is_least(*unknown)),
                Kind::Fold(fold) => self.of_sum(fold, limits)?,
                _ => return atom.contents().calls.then(|| atom.map_children(&mut |of| self.marked(of, limits, parts))),
            };
            let mark = Var::fresh("y", Sort::Positive);
            let is_non_negative = is_non_negative || bounds.lower.is_some();
            parts.push(Part { mark: mark.clone(), bounds, is_non_negative });
            Some(Expr::var(&mark))
        })
    }

    fn is_least(&self, unknown: Unknown) -> bool {
        self.system.equation(unknown).role.is_least()
    }

    fn of_call(&mut self, unknown: Unknown, arguments: &[Expr], limits: &Limits) -> Bounds {
        let (equation, Some(entry)) = (self.system.equation(unknown), self.ledger.entry(self.system, unknown)) else {
            return Bounds::default();
        };
        if arguments.iter().any(|argument| argument.contents().calls) {
            return Bounds::default();
        } else if !arguments.iter().any(|argument| argument.mentions(&limits.size)) {
            return Bounds { upper: self.is_finite(unknown).then(Order::constant), lower: None };
        }
        let at = |form: &Option<Expr>| form.as_ref().map(|form| equation.instantiate(form, arguments));
        let by_theorem = self.known(unknown).map(|Known { size, measure, bounds }| {
            composed(bounds, &size, &equation.instantiate(&measure, arguments), limits)
        });
        let by_theorem = by_theorem.unwrap_or_default();
        if by_theorem.tight(limits).is_some() {
            return by_theorem;
        }
        let (theta, leading) = (at(&entry.growth.theta), at(&entry.growth.leading));
        let by_method = leading
            .and_then(|leading| limits.order(&leading))
            .or_else(|| Some(Order::of(limits.order(&theta?)?.scale)));
        if by_method.is_some() && matches!(arguments, [size] if limits.tends_to_infinity(size)) {
            return Bounds::both(by_method);
        }
        let mut of = |form: &Option<Expr>| at(form).map(|form| self.estimate(&form, limits)).unwrap_or_default();
        let (exact, upper, lower) =
            (of(&entry.formulas.exact), of(&entry.formulas.upper).upper, of(&entry.formulas.lower).lower);
        // An upper formula bounds the magnitude only of what is not negative.
        let upper = upper.filter(|_| equation.role.is_least());
        exact.sharpened(Bounds { upper, lower }, limits).sharpened(by_theorem, limits)
    }

    /// A sum from a constant on, whose terms do not depend on the size, and whether no term is negative.
    fn of_sum(&mut self, fold: &Fold, limits: &Limits) -> Option<(Bounds, bool)> {
        let (index, body) = fold.open();
        let is_fixed = |expr: &Expr| !expr.mentions(&limits.size) && !expr.contents().infinity;
        (fold.kind == FoldKind::Sum && is_fixed(&fold.low) && is_fixed(&body)).then_some(())?;
        body.unknowns().into_iter().all(|unknown| self.is_finite(unknown)).then_some(())?;
        let inner = Limits { size: Var::fresh("k", Sort::Nat), facts: limits.facts.clone() };
        let terms = self.estimate(&body.with(&index, &inner.n()), &inner);
        let mut any =
            |unknown, _: &[Expr]| self.is_least(unknown).then(|| Expr::var(&Var::fresh("y", Sort::NonNegative)));
        let inside = limits.facts.within(&index, &fold.low, &Expr::infinity());
        let is_non_negative = inside.is_non_negative(&body.replace_calls(&mut any));
        let summed = |order: Option<Order>, may_converge: bool| match order.as_ref()?.scale.summed(&inner.facts)? {
            Series::Grows(sum, divisor) => Some(order?.on(sum).over(&divisor)),
            Series::Converges => may_converge.then(Order::constant),
        };
        let sums = Bounds { upper: summed(terms.upper, true), lower: summed(terms.lower, is_non_negative) };
        let bounds = composed(sums, &inner.size, &fold.high, limits);
        (body.contents().calls || bounds.tight(limits).is_some()).then_some((bounds, is_non_negative))
    }
}

/// Bounds in a size of their own, at an argument that grows.
fn composed(bounds: Bounds, size: &Var, argument: &Expr, limits: &Limits) -> Bounds {
    if !limits.tends_to_infinity(argument) {
        return Bounds::default();
    }
    bounds.map(|order| {
        if order.is_negligible() || *argument == limits.n() {
            return Some(order);
        }
        let outer = limits.order(&order.scale.expr(size).with(size, argument))?;
        Some(Order { coefficient: outer.coefficient.zip(order.coefficient).map(|(a, b)| a * b), ..outer })
    })
}

/// Whether, at large sizes, each term with a part in it grows with the part.
fn is_monotone(marked: &Expr, parts: &[Part], limits: &Limits) -> bool {
    let is_mark = |atom: &Atom| parts.iter().any(|part| atom.as_var() == Some(&part.mark));
    marked.collect(is_mark).iter().all(|(monomial, weight)| {
        monomial.factors().iter().all(|(_, exponent)| *exponent > 0)
            && !parts.iter().any(|part| weight.mentions(&part.mark))
            && (monomial.is_one() || limits.order(weight).is_some() || limits.facts.is_non_negative(weight))
    })
}

/// The order with each mark at its own order, or at 0 if it has none.
fn order_with(marked: &Expr, orders: Vec<(&Var, Option<Order>)>, limits: &Limits) -> Option<Order> {
    let scaled = |(mark, order): &(&Var, Option<Order>)| {
        (
            (*mark).clone(),
            order.as_ref().map_or_else(Expr::zero, |order| Expr::var(mark) * order.scale.expr(&limits.size)),
        )
    };
    let value = marked.substitute(&orders.iter().map(scaled).collect::<Vec<_>>());
    if value.is_zero() {
        return Some(Order::negligible());
    }
    let marks: Vec<_> = orders.iter().map(|(mark, _)| (*mark).clone()).collect();
    let mut order = limits.order_with_drift(&value, &marks)?;
    let constants = orders.into_iter().filter_map(|(mark, order)| Some((mark.clone(), order?.coefficient?)));
    order.coefficient = order.coefficient.map(|coefficient| coefficient.substitute(&constants.collect::<Vec<_>>()));
    order.without(&marks)
}
