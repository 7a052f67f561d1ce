//! Literals and operators, and the number types that they give.

use dashu_base::EstimatedLog2;

use super::checker::Checker;
use super::declarations::Global;
use super::dependencies::APPEND;
use super::numbers::{Cause, Level, Number, Transfer};
use super::term::{Operand, OperandKind, Term, TermKind};
use super::types::{Former, Ty};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::number::{MAX_BITS, MAX_DIGITS, Rational, RationalExt, ratio, whole};
use crate::calculus::{Comparison, ConId, NIL, Prim};
use crate::frontend::cert::syntax::{Arithmetic, Binary, Expr, ExprKind, Unary};

/// A quotient of longer numbers is left to run time, where its cost is counted.
const MAX_FOLDED_BITS: usize = 4096;
/// Even a tower of twos is past the limit at six.
const MAX_STOREYS: usize = 6;

/// `3`, `0.5` or `-3`.
fn signed_literal(expr: &Expr) -> Option<Rational> {
    match &**expr.ungrouped() {
        ExprKind::Number(number) => Some(number.clone()),
        ExprKind::Unary(Unary::Negate, operand) => match &**operand.ungrouped() {
            ExprKind::Number(number) => Some(-number),
            _ => None,
        },
        _ => None,
    }
}

/// The binary logarithm of a whole number above 1, or of a tower of at most so many: 9 for `2 ^ 3 ^ 2`.
fn tower_bits(expr: &Expr, storeys: usize) -> Option<f64> {
    match &**expr.ungrouped() {
        ExprKind::Number(number) if number.is_int() && *number > Rational::ONE => {
            Some(number.numerator().log2_bounds().0.into())
        }
        ExprKind::Binary(Binary::Arithmetic(Arithmetic::Power), base, exponent) => power_bits(base, exponent, storeys),
        _ => None,
    }
}

/// `None` if an operand is past the limit itself, so that a tower is refused once.
fn power_bits(base: &Expr, exponent: &Expr, storeys: usize) -> Option<f64> {
    let bits = |expr| tower_bits(expr, storeys.checked_sub(1)?).filter(|bits| *bits <= MAX_BITS as f64);
    Some(bits(base)? * bits(exponent)?.exp2())
}

fn truth(holds: bool, span: Span) -> Term {
    Term::new(span, TermKind::Produce(Operand::new(span, OperandKind::Number(whole((!holds).into())))))
}

impl<'a> Checker<'a> {
    /// A signed literal, or a quotient of two.
    pub fn literal(&mut self, expr: &Expr) -> Option<(OperandKind, Ty)> {
        let (number, level, cause) = match &**expr {
            ExprKind::Binary(Binary::Arithmetic(Arithmetic::Divide), left, right) => {
                let short = |expr| signed_literal(expr).filter(|number| number.bits() <= MAX_FOLDED_BITS);
                (short(left)? / short(right).filter(|divisor| !divisor.is_zero())?, Level::Real, Cause::Division)
            }
            kind => {
                let number = signed_literal(expr)?;
                // `2.0` is whole, but its point asks for a real.
                let has_point = !self.in_prelude && self.text[expr.span.start..expr.span.end].contains('.');
                let whole = if matches!(kind, ExprKind::Number(_)) { Level::Nat } else { Level::Int };
                (number, if has_point { Level::Real } else { whole }, Cause::Other)
            }
        };
        Some((OperandKind::Number(number), self.types.number(Number::at_least(level, expr.span, cause)).0))
    }

    pub fn bias(&mut self, written: Option<&'a Expr>, span: Span) -> Operand {
        let Some(written) = written else { return Operand::new(span, OperandKind::Number(ratio(1, 2))) };
        let (bias, number) = self.number(written, Number::ANY);
        self.note_amount(number, span);
        if matches!(&*bias, OperandKind::Number(number) if number.sign_number() < 0 || *number > Rational::ONE) {
            let error = Diagnostic::new("this probability is not between 0 and 1").label(written.span, "here");
            self.report(|_| error.hint("a chance of one in three is `<+>_(1/3)`"));
        }
        bias
    }

    fn giving_truth(&mut self, kind: TermKind, span: Span) -> (Term, Ty) {
        let ty = self.truth_value(span);
        (Term::new(span, kind), self.types.returns(ty))
    }

    pub fn unary(&mut self, operator: Unary, operand: &'a Expr, span: Span) -> (Term, Ty) {
        match operator {
            Unary::Not => {
                let (guard, _) = self.number(operand, Number::ANY);
                self.giving_truth(TermKind::IfZero(guard, truth(false, span), truth(true, span)), span)
            }
            Unary::Negate => {
                let (operand, from) = self.number(operand, Number::ANY);
                let (ty, to) = self.types.number(Number::at_least(Level::Int, span, Cause::Other));
                self.types.numbers.connect(from, to, Transfer::Same, span);
                self.note_amount(from, span);
                (Term::new(span, TermKind::Prim(Prim::Negate, vec![operand])), self.types.returns(ty))
            }
            Unary::Produce => {
                let (operand, ty) = self.value(operand);
                (Term::new(span, TermKind::Produce(operand)), self.types.returns(ty))
            }
            Unary::Force if self.names_computation(operand) => self.inferred(operand),
            Unary::Force => {
                let suspended = self.types.unknown();
                let thunk = self.types.formed(Former::Thunk, &[suspended]);
                (Term::new(span, TermKind::Force(self.value_as(operand, thunk))), suspended)
            }
            Unary::Thunk => unreachable!("a thunk is a value"),
        }
    }

    pub fn binary(&mut self, operator: Binary, left: &'a Expr, right: &'a Expr, span: Span) -> (Term, Ty) {
        match operator {
            Binary::And | Binary::Or => {
                let (guard, _) = self.number(left, Number::ANY);
                let result = self.truth_value(span);
                let ty = self.types.returns(result);
                let rest = self.computation(right, ty);
                let kind = match operator {
                    Binary::And => TermKind::IfZero(guard, rest, truth(false, span)),
                    _ => TermKind::IfZero(guard, truth(true, span), rest),
                };
                (Term::new(span, kind), ty)
            }
            Binary::Compare(comparison) => {
                let kind = self.comparison(comparison, left, right, span);
                self.giving_truth(kind, span)
            }
            Binary::Append => self.append(left, right, span),
            Binary::Arithmetic(operator) => self.arithmetic(operator, left, right, span),
            Binary::Cons => unreachable!("a list is a value"),
        }
    }

    fn append(&mut self, left: &'a Expr, right: &'a Expr, span: Span) -> (Term, Ty) {
        let Some(Global::Definition(append)) = self.declared.global(APPEND, true) else {
            unreachable!("`++` loads it from the prelude")
        };
        let (callee, ty) = self.mention(append, span);
        let (parameters, result) = self.types.uncurry(ty);
        let operands = [left, right].into_iter().zip(parameters).map(|(side, ty)| self.value_as(side, ty)).collect();
        (Term::new(span, TermKind::Apply(callee, operands)), result)
    }

    fn constant_constructor(&self, expr: &Expr) -> Option<ConId> {
        match (&**expr.ungrouped(), self.global(expr)) {
            (ExprKind::List(elements), _) if elements.is_empty() => Some(NIL),
            (_, Some(Global::Constructor(id))) if self.declared.constructors[id.0].fields.is_empty() => Some(id),
            _ => None,
        }
    }

    fn comparison(&mut self, comparison: Comparison, left: &'a Expr, right: &'a Expr, span: Span) -> TermKind {
        let against = |subject, other| self.constant_constructor(other).map(|id| (subject, id));
        if matches!(comparison, Comparison::Equal | Comparison::NotEqual)
            && let Some((subject, id)) = against(left, right).or(against(right, left))
        {
            let (_, ty) = self.constructor_types(id);
            let is_equal = TermKind::Is(self.value_as(subject, ty), id);
            if comparison == Comparison::Equal {
                return is_equal;
            }
            let (result, _) = self.types.number(Number::ANY);
            let guard = OperandKind::Computed(Term::new(span, is_equal), self.types.returns(result));
            return TermKind::IfZero(Operand::new(span, guard), truth(false, span), truth(true, span));
        }
        let operands = [(left, right), (right, left)].map(|(side, other)| {
            let (operand, number) = self.number(side, Number::ANY);
            // Two truth values may well be compared, but `b = 1` asks whether `b` is false.
            if signed_literal(other).is_some() {
                self.note_amount(number, span);
            }
            operand
        });
        TermKind::Prim(Prim::Compare(comparison), operands.into())
    }

    fn arithmetic(&mut self, operator: Arithmetic, left: &'a Expr, right: &'a Expr, span: Span) -> (Term, Ty) {
        use Transfer::{Same, ToInt, ToReal};
        let (prim, transfers) = match operator {
            Arithmetic::Add => (Prim::Add, [Same, Same]),
            Arithmetic::Subtract => (Prim::Subtract, [Same, Same]),
            Arithmetic::Multiply => (Prim::Multiply, [Same, Same]),
            Arithmetic::Divide => (Prim::Divide, [Same, Same]),
            Arithmetic::Div => (Prim::Div, [ToInt, ToInt]),
            Arithmetic::Mod => (Prim::Mod, [Same, Same]),
            Arithmetic::Power => (Prim::Power, [Same, ToReal]),
        };
        if prim == Prim::Power && power_bits(left, right, MAX_STOREYS).is_some_and(|bits| bits > MAX_BITS as f64) {
            self.report(|_| {
                Diagnostic::new(format!("this power has more than {MAX_DIGITS} digits")).label(span, "here")
            });
        }
        let (left, from_left) = self.number(left, Number::ANY);
        let (right, from_right) =
            self.number(right, if prim == Prim::Power { Number::at_most(Level::Int) } else { Number::ANY });
        let least =
            if prim == Prim::Divide { Number::at_least(Level::Real, span, Cause::Division) } else { Number::ANY };
        let (ty, result) = self.types.number(least);
        for (from, transfer) in [from_left, from_right].into_iter().zip(transfers) {
            self.types.numbers.connect(from, result, transfer, span);
            self.note_amount(from, span);
        }
        if prim == Prim::Subtract && !self.in_prelude {
            self.group.uses.differences.push([(result, span), (from_left, left.span)]);
        }
        let kind = match prim {
            Prim::Subtract => TermKind::Minus(self.switch(result), vec![left, right]),
            _ => TermKind::Prim(prim, vec![left, right]),
        };
        (Term::new(span, kind), self.types.returns(ty))
    }
}
