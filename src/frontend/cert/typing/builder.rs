//! Builds core computations: keeps their free variables, and drops the names and steps that nothing uses.
//!
//! A body is gathered as a flat list of [`Step`]s and a last computation, then closed from the back. So
//! `t ← f x; produce t` becomes the tail call `f x`.

use crate::base::diagnostic::Span;
use crate::base::stack::with_stack;
use crate::calculus::{Comp, CompId, Node, Value, VarId};

/// The most that a program may weigh: each node lists its free variables.
const MAX_WEIGHT: usize = 120_000_000;
/// What a node weighs, in free variables.
const NODE_WEIGHT: usize = 16;

pub enum Step {
    Run(CompId, Option<VarId>),
    Name(Value, VarId),
    Split(Value, Vec<VarId>),
}

/// What comes before the last computation of a body.
pub type Steps = Vec<(Step, Span)>;

#[derive(Default)]
pub struct Builder {
    pub nodes: Vec<Node>,
    pub var_names: Vec<String>,
    pub in_prelude: bool,
    weight: usize,
}

impl Builder {
    /// If so, the nodes are not to be used.
    pub fn is_too_large(&self) -> bool {
        self.weight > MAX_WEIGHT
    }

    pub fn variable(&mut self, name: &str) -> VarId {
        self.var_names.push(name.to_owned());
        VarId(self.var_names.len() - 1)
    }

    pub fn add(&mut self, comp: Comp, span: Span) -> CompId {
        let free = if self.is_too_large() { Vec::new() } else { self.free_in(&comp) };
        self.weight += NODE_WEIGHT + free.len();
        self.nodes.push(Node { comp, free, span: (!self.in_prelude).then_some(span) });
        CompId(self.nodes.len() - 1)
    }

    /// If the node was just added, takes it back where `operand` finds a value in it.
    pub fn take_back(&mut self, id: CompId, operand: fn(&mut Comp) -> Option<&mut Value>) -> Option<Value> {
        let [node] = &mut self.nodes[id.0..] else { return None };
        let value = std::mem::replace(operand(&mut node.comp)?, Value::Tuple(Vec::new()));
        self.nodes.pop();
        Some(value)
    }

    pub fn close(&mut self, steps: Steps, last: CompId) -> CompId {
        steps.into_iter().rfold(last, |rest, (step, span)| {
            let node = &self.nodes[rest.0];
            let is_used = |name: &VarId| node.free.binary_search(name).is_ok();
            let is_returned = |name| node.comp == Comp::Produce(Value::Var(name));
            let comp = match step {
                Step::Run(first, Some(name)) if is_returned(name) => return first,
                Step::Run(first, name) => Comp::Bind(first, name.filter(is_used), rest),
                Step::Name(value, name) if is_returned(name) => Comp::Produce(value),
                Step::Name(value, name) if is_used(&name) => {
                    Comp::Bind(self.add(Comp::Produce(value), span), Some(name), rest)
                }
                Step::Split(tuple, names) if names.iter().any(is_used) => Comp::Split(tuple, names, rest),
                Step::Name(..) | Step::Split(..) => return rest,
            };
            self.add(comp, span)
        })
    }

    fn free_in(&self, comp: &Comp) -> Vec<VarId> {
        let mut free = Vec::new();
        // Binders are made in ascending order.
        let mut under = |binders: &[VarId], body: &CompId| {
            free.extend(self.nodes[body.0].free.iter().filter(|name| binders.binary_search(name).is_err()));
        };
        match comp {
            Comp::Bind(first, name, rest) => {
                under(&[], first);
                under(name.as_slice(), rest);
            }
            Comp::Lambda(name, body) | Comp::Fix(name, body) => under(&[*name], body),
            Comp::Split(_, names, body) => under(names, body),
            Comp::Case(_, arms) => arms.iter().for_each(|arm| under(&arm.fields, &arm.body)),
            _ => comp.children().iter().for_each(|child| under(&[], child)),
        }
        match comp {
            Comp::Produce(value)
            | Comp::Force(value)
            | Comp::Apply(_, value)
            | Comp::IfZero(value, ..)
            | Comp::Split(value, ..)
            | Comp::Case(value, _)
            | Comp::Choice(value, ..) => self.collect_free(value, &mut free),
            Comp::Prim(_, operands) => operands.iter().for_each(|operand| self.collect_free(operand, &mut free)),
            Comp::Bind(..) | Comp::Lambda(..) | Comp::Fix(..) | Comp::Def(_) => {}
        }
        // The stable sort merges sorted runs in linear time.
        free.sort();
        free.dedup();
        free.shrink_to_fit();
        free
    }

    fn collect_free(&self, value: &Value, free: &mut Vec<VarId>) {
        match value {
            Value::Var(name) => free.push(*name),
            Value::Thunk(body) => free.extend(&self.nodes[body.0].free),
            Value::Tuple(parts) | Value::Con(_, parts) | Value::List(parts) => {
                with_stack(|| parts.iter().for_each(|part| self.collect_free(part, free)));
            }
            Value::Number(_) | Value::Param(_) => {}
        }
    }
}
