//! Straight-line code: computations in a value's place become steps before the computation that uses them.
//!
//! `charge (f x + 1)` becomes `t ← f x; u ← add t 1; charge u`.

use super::Elaborator;
use crate::base::diagnostic::Span;
use crate::base::number::RationalExt;
use crate::base::stack::with_stack;
use crate::calculus::{CONS, Comp, CompId, Prim, Value, VarId};
use crate::frontend::cert::typing::builder::{Step, Steps};
use crate::frontend::cert::typing::term::{LocalId, Operand, OperandKind, Term, TermKind};

/// A list is built in pieces of about this length, so that no value is deep and few variables are in use at once.
const LIST_PIECE: usize = 32;

fn produced(comp: &mut Comp) -> Option<&mut Value> {
    if let Comp::Produce(value) = comp { Some(value) } else { None }
}

fn forced(comp: &mut Comp) -> Option<&mut Value> {
    if let Comp::Force(value) = comp { Some(value) } else { None }
}

impl Elaborator<'_> {
    pub(super) fn body(&mut self, term: &Term) -> CompId {
        self.block(|this, steps| this.last(term, steps))
    }

    pub(super) fn block(&mut self, fill: impl FnOnce(&mut Self, &mut Steps) -> CompId) -> CompId {
        let mut steps = Vec::new();
        let last = with_stack(|| fill(self, &mut steps));
        self.builder.close(steps, last)
    }

    /// The last computation of a term; what comes before it is added to `steps`.
    pub(super) fn last(&mut self, term: &Term, steps: &mut Steps) -> CompId {
        with_stack(|| {
            let span = term.span;
            let comp = match &**term {
                TermKind::Value(operand, ty) if !self.checker.types.is_function(*ty) => {
                    Comp::Produce(self.value(operand, steps))
                }
                TermKind::Produce(operand) => Comp::Produce(self.value(operand, steps)),
                TermKind::Value(operand, _) | TermKind::Force(operand) => match self.value(operand, steps) {
                    Value::Thunk(body) => return body,
                    thunk => Comp::Force(thunk),
                },
                TermKind::Lambda(locals, body) => {
                    let names: Vec<_> = locals.iter().map(|&local| self.binder(local)).collect();
                    let body = self.body(body);
                    return names
                        .into_iter()
                        .rfold(body, |body, name| self.builder.add(Comp::Lambda(name, body), span));
                }
                TermKind::Fix(local, body) => Comp::Fix(self.binder(*local), self.body(body)),
                TermKind::Apply(callee, arguments) => {
                    let arguments = self.values(arguments, steps);
                    let callee = self.last(callee, steps);
                    let push = |callee, argument| self.builder.add(Comp::Apply(callee, argument), span);
                    return arguments.into_iter().fold(callee, push);
                }
                TermKind::Recur(definition) => Comp::Def(self.request(*definition, self.instance)),
                TermKind::Call(call) => {
                    let (definition, instance) = self.instances.all[self.instance].callees[*call];
                    Comp::Def(self.request(definition, instance))
                }
                TermKind::Then(first, rest) => {
                    let run = self.last(first, steps);
                    if self.builder.take_back(run, produced).is_none() {
                        steps.push((Step::Run(run, None), first.span));
                    }
                    return self.last(rest, steps);
                }
                TermKind::Match(subject, matching, bodies) => {
                    return self.matching(subject, matching, bodies, span, steps);
                }
                TermKind::IfZero(guard, zero, other) => {
                    let targets = [self.body(zero), self.body(other)];
                    return self.branch(guard, targets, steps);
                }
                TermKind::Is(subject, constructor) => {
                    let targets =
                        [0, 1].map(|truth| self.builder.add(Comp::Produce(Value::Number(truth.into())), span));
                    self.constructor_test(subject, *constructor, targets, steps)
                }
                TermKind::Choice(bias, left, right) => {
                    Comp::Choice(self.value(bias, steps), self.body(left), self.body(right))
                }
                TermKind::Prim(prim, operands) => Comp::Prim(*prim, self.values(operands, steps)),
                TermKind::Minus(switch, operands) => {
                    let prim = if self.is_nat(*switch) { Prim::Monus } else { Prim::Subtract };
                    Comp::Prim(prim, self.values(operands, steps))
                }
                TermKind::RoundToNat(switch, _, operand) if self.is_nat(*switch) => {
                    Comp::Produce(self.value(operand, steps))
                }
                TermKind::RoundToNat(_, prim, operand) => {
                    let round = Comp::Prim(*prim, vec![self.value(operand, steps)]);
                    let round = self.builder.add(round, span);
                    Comp::Prim(Prim::ToNat, vec![self.result_of(round, span, steps)])
                }
            };
            self.builder.add(comp, span)
        })
    }

    fn is_nat(&self, switch: usize) -> bool {
        self.instances.all[self.instance].switches[switch]
    }

    fn binder(&mut self, local: LocalId) -> VarId {
        let name = self.builder.variable(self.checker.scope.names[local]);
        self.locals[local] = Some(Value::Var(name));
        name
    }

    pub(super) fn result_of(&mut self, run: CompId, span: Span, steps: &mut Steps) -> Value {
        self.builder.take_back(run, produced).unwrap_or_else(|| {
            let name = self.builder.variable("");
            steps.push((Step::Run(run, Some(name)), span));
            Value::Var(name)
        })
    }

    fn values(&mut self, operands: &[Operand], steps: &mut Steps) -> Vec<Value> {
        operands.iter().map(|operand| self.value(operand, steps)).collect()
    }

    pub(super) fn value(&mut self, operand: &Operand, steps: &mut Steps) -> Value {
        with_stack(|| match &**operand {
            OperandKind::Local(local) => self.locals[*local].clone().expect("a local is bound before it is used"),
            OperandKind::Number(number) => Value::Number(number.clone()),
            OperandKind::Param(index) => Value::Param(*index),
            OperandKind::Tuple(parts) => Value::Tuple(self.values(parts, steps)),
            OperandKind::Con(id, fields) => Value::Con(*id, self.values(fields, steps)),
            OperandKind::List(elements, tail) => self.list(elements, tail.as_ref(), operand.span, steps),
            OperandKind::Computed(term, ty) if !self.checker.types.is_function(*ty) => {
                let run = self.last(term, steps);
                self.result_of(run, operand.span, steps)
            }
            OperandKind::Computed(term, _) | OperandKind::Thunk(term) => {
                let body = self.body(term);
                self.builder.take_back(body, forced).unwrap_or(Value::Thunk(body))
            }
        })
    }

    fn list(&mut self, elements: &[Operand], tail: Option<&Operand>, span: Span, steps: &mut Steps) -> Value {
        let (mut heads, last_step) = (Vec::new(), steps.len() + LIST_PIECE);
        while heads.len() < elements.len() && steps.len() < last_step {
            heads.push(self.value(&elements[heads.len()], steps));
        }
        let mut list = match (&elements[heads.len()..], tail) {
            ([], None) => return Value::List(heads),
            ([], Some(tail)) => self.value(tail, steps),
            (later, _) => {
                let rest = self.block(|this, steps| {
                    let rest = this.list(later, tail, span, steps);
                    this.builder.add(Comp::Produce(rest), span)
                });
                self.result_of(rest, span, steps)
            }
        };
        for (count, head) in heads.into_iter().rev().enumerate() {
            if count % LIST_PIECE == LIST_PIECE - 1 {
                list = self.repeatable(list, span, steps);
            }
            list = Value::Con(CONS, vec![head, list]);
        }
        list
    }

    /// The value itself if it is small, else a name for it.
    pub(super) fn repeatable(&mut self, value: Value, span: Span, steps: &mut Steps) -> Value {
        let value = match value {
            Value::Var(_) | Value::Param(_) => return value,
            Value::Number(ref number) if number.bits() <= u128::BITS as usize => return value,
            Value::Tuple(ref parts) | Value::Con(_, ref parts) if parts.is_empty() => return value,
            Value::Tuple(parts) => {
                Value::Tuple(with_stack(|| parts.into_iter().map(|part| self.repeatable(part, span, steps)).collect()))
            }
            _ => value,
        };
        let name = self.builder.variable("");
        if let Value::Tuple(parts) = &value {
            self.known_tuples.insert(name, parts.clone());
        }
        steps.push((Step::Name(value, name), span));
        Value::Var(name)
    }
}
