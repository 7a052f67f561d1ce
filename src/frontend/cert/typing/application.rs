//! Names and their application: definitions, constructors and primitives.
//!
//! A constructor or primitive that lacks operands becomes a function of all of them, so `map rand l` is
//! `map (\n. rand n) l`.

use super::checker::Checker;
use super::declarations::Global;
use super::messages;
use super::numbers::{Cause, Level, Number, NumberId};
use super::term::{Operand, OperandKind, Term, TermKind};
use super::types::{Former, Shape, Ty};
use crate::base::diagnostic::Span;
use crate::base::number::whole;
use crate::calculus::{ConId, ParamRange, Prim};
use crate::frontend::cert::syntax::{Expr, ExprKind};

/// What takes all its operands at once.
enum Operation {
    Construct(ConId),
    Prim(Prim),
    /// A `floor` or `ceil`, and the number that it rounds.
    RoundToNat(Prim, NumberId),
}

struct Signature {
    operation: Operation,
    inputs: Vec<Ty>,
    output: Ty,
}

impl<'a> Checker<'a> {
    /// What the expression means, if it is a name that is not local.
    pub fn global(&self, expr: &Expr) -> Option<Global> {
        match &**expr.ungrouped() {
            ExprKind::Name(name) if self.scope.get(name).is_none() => self.declared.global(name, self.in_prelude),
            _ => None,
        }
    }

    pub fn named_value(&mut self, name: &str, span: Span) -> Option<(OperandKind, Ty)> {
        if let Some(local) = self.scope.get(name) {
            return (!local.is_computation).then_some((OperandKind::Local(local.id), local.ty));
        }
        match self.declared.global(name, self.in_prelude)? {
            Global::Truth(truth) => Some((OperandKind::Number(whole((!truth).into())), self.truth_value(span))),
            Global::Param(index) => {
                let level = if self.declared.params[index].range == ParamRange::Nat { Level::Nat } else { Level::Real };
                let (ty, number) = self.types.number(Number::at_least(level, span, Cause::Other));
                self.group.uses.nat_params.extend((level == Level::Nat).then_some(number));
                Some((OperandKind::Param(index), ty))
            }
            Global::Constructor(id) if self.declared.constructors[id.0].fields.is_empty() => {
                Some((OperandKind::Con(id, Vec::new()), self.constructor_types(id).1))
            }
            _ => None,
        }
    }

    /// A constructor with exactly its fields.
    pub fn constructed(&mut self, head: &Expr, arguments: &'a [Expr]) -> Option<(OperandKind, Ty)> {
        let Global::Constructor(id) = self.global(head)? else { return None };
        (self.declared.constructors[id.0].fields.len() == arguments.len()).then(|| {
            let (fields, built) = self.constructor_types(id);
            (OperandKind::Con(id, self.operands(arguments, &fields)), built)
        })
    }

    fn operands(&mut self, arguments: &'a [Expr], types: &[Ty]) -> Vec<Operand> {
        arguments.iter().zip(types).map(|(argument, &ty)| self.value_as(argument, ty)).collect()
    }

    /// `wanted` only tells whether a `floor` or `ceil` is annotated.
    pub fn application(&mut self, head: &'a Expr, arguments: &'a [Expr], wanted: Ty, span: Span) -> (Term, Ty) {
        let signature = match self.global(head) {
            Some(Global::Primitive(prim)) => {
                let signature = self.primitive(prim, wanted, span);
                if let Some(&Shape::Number(operand)) = signature.inputs.first().map(|&ty| self.types.shape(ty)) {
                    self.note_amount(operand, span);
                }
                signature
            }
            Some(Global::Constructor(id)) => {
                let (inputs, output) = self.constructor_types(id);
                Signature { operation: Operation::Construct(id), inputs, output }
            }
            _ => {
                let callee = self.callee(head);
                return self.apply(callee, head, 0, arguments);
            }
        };
        let Signature { operation, inputs, output } = signature;
        let result = self.types.returns(output);
        if let Some((own, extra)) = arguments.split_at_checked(inputs.len()) {
            let operands = self.operands(own, &inputs);
            let term = self.saturated(operation, operands, span);
            return self.apply((term, result), head, own.len(), extra);
        }
        let locals: Vec<_> = inputs.iter().map(|_| self.scope.unnamed()).collect();
        let operands = locals.iter().map(|&local| Operand::new(head.span, OperandKind::Local(local))).collect();
        let function = Term::new(head.span, TermKind::Lambda(locals, self.saturated(operation, operands, span)));
        let ty = self.types.function(&inputs, result);
        self.apply((function, ty), head, 0, arguments)
    }

    fn saturated(&mut self, operation: Operation, mut operands: Vec<Operand>, span: Span) -> Term {
        let kind = match operation {
            Operation::Construct(id) => TermKind::Produce(Operand::new(span, OperandKind::Con(id, operands))),
            Operation::Prim(prim) => TermKind::Prim(prim, operands),
            Operation::RoundToNat(prim, rounded) => {
                TermKind::RoundToNat(self.switch(rounded), prim, operands.remove(0))
            }
        };
        Term::new(span, kind)
    }

    fn primitive(&mut self, prim: Prim, wanted: Ty, span: Span) -> Signature {
        let is_signed = self.is_annotated_as_signed(wanted);
        let types = &mut self.types;
        let plain = |inputs, output| Signature { operation: Operation::Prim(prim), inputs, output };
        let at_least = |level| Number::at_least(level, span, Cause::Other);
        match prim {
            Prim::Charge => plain(vec![types.number(Number::ANY).0], types.formed(Former::Tuple, &[])),
            Prim::Uniform => plain(Vec::new(), types.number(at_least(Level::Real)).0),
            Prim::Rand => plain(vec![types.number(Number::at_most(Level::Nat)).0], types.number(Number::ANY).0),
            Prim::Floor | Prim::Ceil if is_signed => {
                plain(vec![types.number(Number::ANY).0], types.number(at_least(Level::Int)).0)
            }
            Prim::Floor | Prim::Ceil => {
                let ((input, rounded), (output, _)) = (types.number(Number::ANY), types.number(Number::ANY));
                Signature { operation: Operation::RoundToNat(prim, rounded), inputs: vec![input], output }
            }
            Prim::Nth | Prim::NthDrop => {
                let element = types.unknown();
                let list = types.list(element);
                let output = if prim == Prim::Nth { element } else { types.formed(Former::Tuple, &[element, list]) };
                plain(vec![types.number(Number::at_most(Level::Nat)).0, list], output)
            }
            _ => unreachable!("an operator has no name"),
        }
    }

    fn is_annotated_as_signed(&self, wanted: Ty) -> bool {
        let Some([result]) = self.types.parts(wanted, Former::Returns) else { return false };
        let &Shape::Number(id) = self.types.shape(result) else { return false };
        self.types.numbers.all[id].written.is_some_and(|kind| Level::of(kind) > Level::Nat)
    }

    /// Whether the expression is a name bound by `def` or `fix`, before which `force` is optional.
    pub fn names_computation(&self, expr: &Expr) -> bool {
        let ExprKind::Name(name) = &**expr.ungrouped() else { return false };
        let is_global = || matches!(self.global(expr), Some(Global::Definition(_) | Global::Primitive(_)) | None);
        self.scope.get(name).map_or_else(is_global, |local| local.is_computation)
    }

    fn callee(&mut self, head: &'a Expr) -> (Term, Ty) {
        let span = head.span;
        if let Some((operand, ty)) = self.plain_value(head) {
            return (Term::new(span, TermKind::Produce(operand)), self.types.returns(ty));
        }
        let ExprKind::Name(name) = &**head.ungrouped() else { return self.inferred(head) };
        if let Some(local) = self.scope.get(name) {
            return (Term::new(span, TermKind::Force(Operand::new(span, OperandKind::Local(local.id)))), local.ty);
        }
        if let Some(Global::Definition(index)) = self.global(head) {
            return self.mention(index, span);
        }
        self.report(|checker| messages::unknown_name(checker, name, span));
        self.erroneous(span)
    }

    /// Pushes arguments on a computation that has had `taken` already. One that returns a function is run, and its
    /// result is forced.
    pub fn apply(&mut self, callee: (Term, Ty), head: &Expr, taken: usize, arguments: &'a [Expr]) -> (Term, Ty) {
        let (mut term, mut ty) = callee;
        let mut pushed = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            if let Some([value]) = self.types.parts(ty, Former::Returns) {
                let Some(suspended) = self.suspended_in(value, head.span) else {
                    let error = messages::extra_argument(self, head, taken + index, value, argument.span);
                    self.misuses.push(error);
                    arguments[index..].iter().for_each(|argument| drop(self.value(argument)));
                    return self.erroneous(head.span);
                };
                let result = OperandKind::Computed(applied(term, std::mem::take(&mut pushed)), ty);
                (term, ty) = (Term::new(head.span, TermKind::Force(Operand::new(head.span, result))), suspended);
            }
            let [parameter, result] = self.types.parts(ty, Former::Arrow).unwrap_or_else(|| {
                let parts = [self.types.unknown(), self.types.unknown()];
                let function = self.types.formed(Former::Arrow, &parts);
                self.types.flow(ty, function, head.span);
                parts
            });
            pushed.push(self.value_as(argument, parameter));
            ty = result;
        }
        (applied(term, pushed), ty)
    }

    /// The computation that a value suspends, unless the value is known to be something else.
    pub fn suspended_in(&mut self, value: Ty, site: Span) -> Option<Ty> {
        if !self.types.is_unknown(value) {
            return self.types.parts(value, Former::Thunk).map(|[suspended]| suspended);
        }
        let suspended = self.types.unknown();
        let thunk = self.types.formed(Former::Thunk, &[suspended]);
        self.types.flow(value, thunk, site);
        Some(suspended)
    }
}

fn applied(callee: Term, arguments: Vec<Operand>) -> Term {
    match arguments.last() {
        Some(last) => Term::new(callee.span.to(last.span), TermKind::Apply(callee, arguments)),
        None => callee,
    }
}
