//! Guards and matches, which jump straight to bodies that are built once.
//!
//! `if a and b then t else u` tests `a` and then `b`, and both failures lead to the same `u`. No truth value is built
//! only to be tested.

use std::ops::Range;

use super::Elaborator;
use crate::base::diagnostic::Span;
use crate::base::stack::with_stack;
use crate::calculus::{Arm, Comp, CompId, Comparison, ConId, Prim, Value, VarId};
use crate::frontend::cert::typing::builder::{Step, Steps};
use crate::frontend::cert::typing::decision::{Decision, DecisionKind, Matching, Place};
use crate::frontend::cert::typing::term::{Operand, OperandKind, Term, TermKind};

/// A match under way.
struct Arms<'m> {
    terms: &'m [Term],
    built: Vec<Option<CompId>>,
    places: Vec<Value>,
    span: Span,
}

fn is_zero(operand: &Operand) -> bool {
    matches!(&**operand, OperandKind::Number(number) if number.is_zero())
}

impl Elaborator<'_> {
    /// Goes to the first target if the guard is 0, else to the second.
    pub(super) fn branch(&mut self, guard: &Operand, targets: [CompId; 2], steps: &mut Steps) -> CompId {
        if let OperandKind::Computed(term, _) = &**guard {
            return with_stack(|| self.branch_on_result(term, targets, steps));
        }
        let comp = Comp::IfZero(self.value(guard, steps), targets[0], targets[1]);
        self.builder.add(comp, guard.span)
    }

    fn branch_on_result(&mut self, guard: &Term, targets: [CompId; 2], steps: &mut Steps) -> CompId {
        let [zero, other] = targets;
        let comp = match &**guard {
            TermKind::Produce(operand) | TermKind::Value(operand, _) => match &**operand {
                OperandKind::Number(_) => return if is_zero(operand) { zero } else { other },
                _ => return self.branch(operand, targets, steps),
            },
            TermKind::IfZero(first, if_zero, if_other) => {
                let inner = [if_zero, if_other]
                    .map(|term| self.block(|this, steps| this.branch_on_result(term, targets, steps)));
                return self.branch(first, inner, steps);
            }
            TermKind::Is(subject, constructor) => self.constructor_test(subject, *constructor, targets, steps),
            TermKind::Prim(Prim::Compare(Comparison::Equal), sides) if is_zero(&sides[1]) => {
                return self.branch(&sides[0], targets, steps);
            }
            TermKind::Prim(Prim::Compare(Comparison::NotEqual), sides) if is_zero(&sides[1]) => {
                return self.branch(&sides[0], [other, zero], steps);
            }
            _ => {
                let run = self.last(guard, steps);
                Comp::IfZero(self.result_of(run, guard.span, steps), zero, other)
            }
        };
        self.builder.add(comp, guard.span)
    }

    pub(super) fn constructor_test(
        &mut self,
        subject: &Operand,
        wanted: ConId,
        targets: [CompId; 2],
        steps: &mut Steps,
    ) -> Comp {
        let declared = &self.checker.declared;
        let subject = self.value(subject, steps);
        let arms = declared.types[declared.constructors[wanted.0].of.0].constructors.iter().map(|&constructor| {
            let fields =
                declared.constructors[constructor.0].fields.iter().map(|_| self.builder.variable("")).collect();
            Arm { constructor, fields, body: targets[usize::from(constructor != wanted)] }
        });
        Comp::Case(subject, arms.collect())
    }

    pub(super) fn matching(
        &mut self,
        subject: &Operand,
        matching: &Matching,
        terms: &[Term],
        span: Span,
        steps: &mut Steps,
    ) -> CompId {
        let first_own = self.builder.var_names.len();
        let subject = self.value(subject, steps);
        let mut places = vec![self.repeatable(subject, span, steps)];
        places.extend((1..matching.place_count).map(|_| Value::Var(self.builder.variable(""))));
        for (whole, parts) in &matching.tuples {
            if let Some(known) = self.known_parts(&places[*whole]) {
                places[parts.clone()].clone_from_slice(known);
            }
        }
        for &(local, place) in matching.bindings.iter().flatten() {
            if let Value::Var(VarId(index)) = places[place]
                && index >= first_own
                && self.builder.var_names[index].is_empty()
            {
                self.checker.scope.names[local].clone_into(&mut self.builder.var_names[index]);
            }
            self.locals[local] = Some(places[place].clone());
        }
        let mut arms = Arms { terms, built: vec![None; terms.len()], places, span };
        self.decide(&matching.tree, &mut arms, true, steps)
    }

    fn known_parts(&self, tuple: &Value) -> Option<&[Value]> {
        let Value::Var(name) = tuple else { return None };
        self.known_tuples.get(name).map(Vec::as_slice)
    }

    /// On the only path of a tree, the body goes on in the same steps.
    fn decide(&mut self, decision: &Decision, arms: &mut Arms, is_only_path: bool, steps: &mut Steps) -> CompId {
        let span = arms.span;
        let comp = match &**decision {
            DecisionKind::Arm(arm) if is_only_path => return self.last(&arms.terms[*arm], steps),
            DecisionKind::Arm(arm) => return *arms.built[*arm].get_or_insert_with(|| self.body(&arms.terms[*arm])),
            DecisionKind::Split(place, parts, next) => {
                if self.known_parts(&arms.places[*place]).is_none() {
                    steps.push((Step::Split(arms.places[*place].clone(), arms.variables(parts)), span));
                }
                return with_stack(|| self.decide(next, arms, is_only_path, steps));
            }
            DecisionKind::Case(place, branches) => {
                let subject = arms.places[*place].clone();
                let arm = |(constructor, fields, next): &(ConId, Range<Place>, Decision)| Arm {
                    constructor: *constructor,
                    fields: arms.variables(fields),
                    body: self.path(next, arms),
                };
                Comp::Case(subject, branches.iter().map(arm).collect())
            }
            DecisionKind::Equals(place, number, equal, other) => {
                let mut guard = arms.places[*place].clone();
                if !number.is_zero() {
                    let compare =
                        Comp::Prim(Prim::Compare(Comparison::Equal), vec![guard, Value::Number(number.clone())]);
                    let compare = self.builder.add(compare, decision.span);
                    guard = self.result_of(compare, decision.span, steps);
                }
                Comp::IfZero(guard, self.path(equal, arms), self.path(other, arms))
            }
        };
        self.builder.add(comp, span)
    }

    fn path(&mut self, decision: &Decision, arms: &mut Arms) -> CompId {
        self.block(|this, steps| this.decide(decision, arms, false, steps))
    }
}

impl Arms<'_> {
    fn variables(&self, places: &Range<Place>) -> Vec<VarId> {
        let variable = |place: &Value| match place {
            Value::Var(name) => *name,
            _ => unreachable!("only the parts of a known tuple are other values"),
        };
        self.places[places.clone()].iter().map(variable).collect()
    }
}
