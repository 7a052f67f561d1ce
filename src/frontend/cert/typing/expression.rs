//! Checks an expression in a value's place or in a computation's.
//!
//! The wanted type is passed down to the last statement of each branch, so a mismatch is reported where it arises.

use super::checker::Checker;
use super::flow::Relation;
use super::numbers::{Number, NumberId};
use super::pattern::TestKind;
use super::term::{Operand, OperandKind, Term, TermKind};
use super::types::{Former, Shape, Ty};
use crate::base::diagnostic::Span;
use crate::base::stack::with_stack;
use crate::calculus::NIL;
use crate::frontend::cert::syntax::{Binary, Expr, ExprKind, Name, Pattern, PatternKind, TypeExpr, Unary};

impl<'a> Checker<'a> {
    /// An expression in a value's place, and its type.
    pub fn value(&mut self, expr: &'a Expr) -> (Operand, Ty) {
        self.plain_value(expr).unwrap_or_else(|| {
            let (term, ty) = self.inferred(expr);
            (Operand::new(expr.span, OperandKind::Computed(term, ty)), self.types.value_type(ty, expr.span))
        })
    }

    pub fn value_as(&mut self, expr: &'a Expr, wanted: Ty) -> Operand {
        let may_be_function = matches!(self.types.shape(wanted), Shape::Unknown | Shape::Formed(Former::Thunk, _));
        let found = if may_be_function { Some(self.value(expr)) } else { self.plain_value(expr) };
        if let Some((operand, ty)) = found {
            self.types.flow(ty, wanted, expr.span);
            return operand;
        }
        let ty = self.types.returns(wanted);
        Operand::new(expr.span, OperandKind::Computed(self.computation(expr, ty), ty))
    }

    pub fn number(&mut self, expr: &'a Expr, bounds: Number) -> (Operand, NumberId) {
        let (ty, id) = self.types.number(bounds);
        (self.value_as(expr, ty), id)
    }

    /// An expression that is a value by its form, though its parts may be computed.
    pub fn plain_value(&mut self, expr: &'a Expr) -> Option<(Operand, Ty)> {
        let (kind, ty) = with_stack(|| match &**expr.ungrouped() {
            ExprKind::Name(name) => self.named_value(name, expr.span),
            ExprKind::Apply(head, arguments) => self.constructed(head, arguments),
            ExprKind::Tuple(parts) => {
                let (parts, types): (Vec<_>, Vec<_>) = parts.iter().map(|part| self.value(part)).unzip();
                Some((OperandKind::Tuple(parts), self.types.formed(Former::Tuple, &types)))
            }
            ExprKind::List(elements) => Some(self.list(elements.iter().collect(), None)),
            ExprKind::Binary(Binary::Cons, ..) => {
                let (mut heads, mut tail) = (Vec::new(), expr.ungrouped());
                while let ExprKind::Binary(Binary::Cons, head, rest) = &**tail {
                    heads.push(head);
                    tail = rest;
                }
                Some(self.list(heads, Some(tail)))
            }
            ExprKind::Unary(Unary::Thunk, body) => {
                let (term, ty) = self.inferred(body);
                Some((OperandKind::Thunk(term), self.types.formed(Former::Thunk, &[ty])))
            }
            _ => self.literal(expr.ungrouped()),
        })?;
        Some((Operand::new(expr.span, kind), ty))
    }

    fn list(&mut self, elements: Vec<&'a Expr>, tail: Option<&'a Expr>) -> (OperandKind, Ty) {
        let element = self.types.unknown();
        let list = self.types.list(element);
        if elements.is_empty() {
            return (OperandKind::Con(NIL, Vec::new()), list);
        }
        let elements = elements.into_iter().map(|each| self.value_as(each, element)).collect();
        (OperandKind::List(elements, tail.map(|tail| self.value_as(tail, list))), list)
    }

    /// An expression in a computation's place, and its type.
    pub fn inferred(&mut self, expr: &'a Expr) -> (Term, Ty) {
        let ty = self.types.unknown();
        (self.computation(expr, ty), ty)
    }

    pub fn computation(&mut self, expr: &'a Expr, wanted: Ty) -> Term {
        let (expr, span) = (expr.ungrouped(), expr.ungrouped().span);
        if let Some((operand, ty)) = self.plain_value(expr) {
            self.types.require(Relation::AsComputation, ty, wanted, span);
            return Term::new(span, TermKind::Value(operand, wanted));
        }
        with_stack(|| {
            let (term, found) = match &**expr {
                ExprKind::Lambda(parameters, body) => return self.lambda(parameters, body, wanted, span),
                ExprKind::Fix(name, written, body) => return self.fix(name, written.as_ref(), body, wanted, span),
                ExprKind::Bind(pattern, value, body) | ExprKind::Let(pattern, value, body) => {
                    return self.binding(pattern, value, body, wanted);
                }
                ExprKind::Case(subject, arms) => {
                    let arms: Vec<_> = arms.iter().map(|(pattern, arm)| (pattern, &arm.body)).collect();
                    let (subject, ty) = self.value(subject);
                    return self.case(subject, ty, &arms, wanted, span);
                }
                ExprKind::Then(first, rest) => {
                    let dropped = self.types.unknown();
                    let dropped = self.types.returns(dropped);
                    let kind = TermKind::Then(self.computation(first, dropped), self.computation(rest, wanted));
                    return Term::new(span, kind);
                }
                ExprKind::If(guard, zero, other) => {
                    let (guard, _) = self.number(guard, Number::ANY);
                    let (zero, other) = (self.computation(zero, wanted), self.computation(&other.body, wanted));
                    return Term::new(span, TermKind::IfZero(guard, zero, other));
                }
                ExprKind::Choice(bias, left, right) => {
                    let bias = self.bias(bias.as_ref(), span);
                    let (left, right) = (self.computation(left, wanted), self.computation(right, wanted));
                    return Term::new(span, TermKind::Choice(bias, left, right));
                }
                ExprKind::Annotated(inner, written) => self.annotated(inner, written),
                ExprKind::Unary(operator, operand) => self.unary(*operator, operand, span),
                ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right, span),
                ExprKind::Apply(head, arguments) => self.application(head, arguments, wanted, span),
                _ => self.application(expr, &[], wanted, span),
            };
            self.types.flow(found, wanted, span);
            term
        })
    }

    fn annotated(&mut self, inner: &'a Expr, written: &'a TypeExpr) -> (Term, Ty) {
        let ty = self.computation_annotation(written);
        // A written `U` asks for the suspended function itself, which would otherwise be forced.
        let term = match self.types.parts(ty, Former::Returns) {
            Some([value]) if self.types.parts::<1>(value, Former::Thunk).is_some() => {
                Term::new(inner.span, TermKind::Produce(self.value_as(inner, value)))
            }
            _ => self.computation(inner, ty),
        };
        (term, ty)
    }

    fn fix(&mut self, name: &'a Name, written: Option<&'a TypeExpr>, body: &'a Expr, wanted: Ty, span: Span) -> Term {
        let ty = written.map_or(wanted, |written| self.computation_annotation(written));
        self.types.flow(ty, wanted, span);
        let mark = self.scope.mark();
        let local = self.scope.bind(&name.text, ty, true);
        let body = self.computation(body, ty);
        self.scope.leave(mark);
        Term::new(span, TermKind::Fix(local, body))
    }

    fn binding(&mut self, pattern: &'a Pattern, value: &'a Expr, body: &'a Expr, wanted: Ty) -> Term {
        let (subject, ty) = if let PatternKind::Annotated(_, written) = &**pattern {
            let ty = self.value_annotation(written);
            (self.value_as(value, ty), ty)
        } else {
            self.value(value)
        };
        self.case(subject, ty, &[(pattern, body)], wanted, pattern.span.to(value.span))
    }

    fn lambda(&mut self, parameters: &'a [Pattern], body: &'a Expr, mut wanted: Ty, span: Span) -> Term {
        let mark = self.scope.mark();
        let (mut locals, mut matched) = (Vec::new(), Vec::new());
        for parameter in parameters {
            let [ty, result] = self.types.parts(wanted, Former::Arrow).unwrap_or_else(|| {
                let parts = [self.types.unknown(), self.types.unknown()];
                let function = self.types.formed(Former::Arrow, &parts);
                self.types.flow(function, wanted, span);
                parts
            });
            wanted = result;
            let test = self.pattern(parameter, ty, mark);
            if let TestKind::Variable(local) = *test {
                locals.push(local);
            } else {
                let local = self.scope.unnamed();
                locals.push(local);
                matched.push((local, test));
            }
        }
        let mut body = self.computation(body, wanted);
        self.scope.leave(mark);
        for (local, test) in matched.into_iter().rev() {
            let (subject, place) = (Operand::new(test.span, OperandKind::Local(local)), test.span);
            body = self.matching(subject, &[test], vec![body], place);
        }
        Term::new(span, TermKind::Lambda(locals, body))
    }
}
