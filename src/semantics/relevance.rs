//! Which variables a computation still needs when its result is dropped.
//!
//! In `y <- geom; t <- 1 + y; produce t` with the result dropped, nothing needs `t`; an addition cannot fail, so
//! nothing needs `y`; so the result of `geom` is dropped too, and its infinite law is never built. Operands of
//! guards, charges, calls and primitives that can fail are always needed.

use crate::calculus::{Comp, CompId, Prim, Program, Value, VarId};

/// Whether anything looks at the result of a computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// Only cost, termination and errors count.
    Effects,
    Result,
}

pub struct Relevance<'p> {
    pub(super) program: &'p Program,
    /// For each computation, the free variables that its effects depend on, sorted.
    for_effects: Vec<Option<Vec<VarId>>>,
    /// For each computation and demand, whether the value that it binds, passes or splits is needed.
    operand_needed: Vec<[bool; 2]>,
}

/// Runs one level of a recursion over terms, on a new stack if this one is nearly full.
pub(super) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 2 << 20, work)
}

impl<'p> Relevance<'p> {
    pub fn new(program: &'p Program) -> Self {
        let count = program.nodes.len();
        let mut relevance =
            Relevance { program, for_effects: vec![None; count], operand_needed: vec![[true; 2]; count] };
        for id in 0..count {
            relevance.analyse(CompId(id));
        }
        relevance
    }

    /// The variables that the computation may read.
    pub(super) fn live(&self, id: CompId, demand: Demand) -> &[VarId] {
        match (demand, &self.for_effects[id.0]) {
            (Demand::Effects, Some(needed)) => needed,
            _ => &self.program.node(id).free,
        }
    }

    /// Whether the first result of a bind, the argument of an application or the tuple of a split is needed.
    pub(super) fn needs_operand(&self, id: CompId, demand: Demand) -> bool {
        self.operand_needed[id.0][demand as usize]
    }

    fn analyse(&mut self, id: CompId) {
        if self.for_effects[id.0].is_none() {
            let mut needed = with_stack(|| self.needed_by(id));
            needed.sort_unstable();
            needed.dedup();
            self.for_effects[id.0] = Some(needed);
        }
    }

    fn needed_by(&mut self, id: CompId) -> Vec<VarId> {
        let program = self.program;
        let mut needed = Vec::new();
        match &program.node(id).comp {
            Comp::Produce(_) | Comp::Def(_) => {}
            Comp::Prim(prim, _) if is_silent(*prim) => {}
            Comp::Prim(..) | Comp::Force(_) | Comp::Fix(..) => needed.extend(&program.node(id).free),
            Comp::Bind(first, name, rest) => {
                let used = self.include(*rest, name.as_slice(), &mut needed);
                self.operand_needed[id.0] = [used, name.is_some_and(|name| program.node(*rest).free.contains(&name))];
                if used {
                    needed.extend(&program.node(*first).free);
                } else {
                    self.include(*first, &[], &mut needed);
                }
            }
            Comp::Lambda(name, body) => {
                self.include(*body, &[*name], &mut needed);
            }
            Comp::Apply(callee, argument) => {
                self.include(*callee, &[], &mut needed);
                let used = match &program.node(*callee).comp {
                    Comp::Lambda(name, body) => self.live(*body, Demand::Effects).contains(name),
                    _ => true,
                };
                self.note_operand(id, used, argument, &mut needed);
            }
            Comp::Split(tuple, names, body) => {
                let used = self.include(*body, names, &mut needed);
                self.note_operand(id, used, tuple, &mut needed);
            }
            Comp::IfZero(guard, left, right) | Comp::Choice(guard, left, right) => {
                self.note_operand(id, true, guard, &mut needed);
                self.include(*left, &[], &mut needed);
                self.include(*right, &[], &mut needed);
            }
            Comp::Case(subject, arms) => {
                self.note_operand(id, true, subject, &mut needed);
                for arm in arms {
                    self.include(arm.body, &arm.fields, &mut needed);
                }
            }
        }
        needed
    }

    /// Adds what `body` needs apart from `bound`, and says whether it needs any of `bound`.
    fn include(&mut self, body: CompId, bound: &[VarId], needed: &mut Vec<VarId>) -> bool {
        self.analyse(body);
        let inner = self.live(body, Demand::Effects);
        needed.extend(inner.iter().filter(|name| !bound.contains(name)));
        bound.iter().any(|name| inner.binary_search(name).is_ok())
    }

    fn note_operand(&mut self, id: CompId, used: bool, operand: &Value, needed: &mut Vec<VarId>) {
        self.operand_needed[id.0][Demand::Effects as usize] = used;
        let mut pending = if used { vec![operand] } else { Vec::new() };
        while let Some(value) = pending.pop() {
            match value {
                Value::Var(name) => needed.push(*name),
                Value::Number(_) | Value::Param(_) => {}
                Value::Tuple(parts) | Value::Con(_, parts) | Value::List(parts) => pending.extend(parts),
                Value::Thunk(body) => needed.extend(&self.program.node(*body).free),
            }
        }
    }
}

/// Whether the primitive is free and cannot fail, so that it does nothing once its result is dropped.
pub(super) fn is_silent(prim: Prim) -> bool {
    use Prim::*;
    matches!(prim, Uniform | Rand | Add | Subtract | Monus | Multiply | Negate | Floor | Ceil | Compare(_))
}
