//! Moves values between the registers of the machine and its heap.

use std::borrow::Cow;

use super::Machine;
use crate::calculus::{CONS, CompId, NIL, Value, VarId};
use crate::semantics::heap::Word;
use crate::semantics::relevance::with_stack;

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn value(&mut self, value: &Value) -> Word {
        if let Value::Var(name) = value { self.registers[name.0] } else { self.allocate(value) }
    }

    fn allocate(&mut self, value: &Value) -> Word {
        match value {
            Value::Var(name) => self.registers[name.0],
            Value::Number(number) => self.heap.store(Cow::Borrowed(number)),
            Value::Param(index) => self.heap.store(Cow::Borrowed(&self.params[*index])),
            Value::Thunk(body) => self.closure(*body),
            Value::Tuple(parts) if parts.is_empty() => Word::BLANK,
            Value::Tuple(parts) => self.construct(0, parts),
            Value::Con(constructor, fields) => self.construct(constructor.0, fields),
            Value::List(elements) => with_stack(|| {
                self.budget.spent += 6 * elements.len() as u64;
                let empty = self.heap.object(NIL.0, &[]);
                elements.iter().rev().fold(empty, |tail, element| {
                    let head = self.value(element);
                    self.heap.object(CONS.0, &[head, tail])
                })
            }),
        }
    }

    fn construct(&mut self, tag: usize, fields: &[Value]) -> Word {
        let base = self.saved.len();
        for field in fields {
            let word = match field {
                Value::Var(name) => self.registers[name.0],
                Value::Number(number) => self.heap.store(Cow::Borrowed(number)),
                _ => with_stack(|| self.allocate(field)),
            };
            self.saved.push(word);
        }
        self.build(tag, base)
    }

    pub(super) fn closure(&mut self, body: CompId) -> Word {
        let base = self.saved.len();
        self.save(&self.program.node(body).free);
        self.build(body.0, base)
    }

    /// Moves the saved words from `base` on into a new object.
    fn build(&mut self, tag: usize, base: usize) -> Word {
        self.pay_for_object(base);
        let object = self.heap.object(tag, &self.saved[base..]);
        self.saved.truncate(base);
        object
    }

    pub(super) fn pay_for_object(&mut self, base: usize) {
        self.budget.spent += 2 + (self.saved.len() - base) as u64 / 4;
    }

    #[inline]
    pub(super) fn save(&mut self, names: &[VarId]) {
        self.budget.spent += names.len() as u64 / 4;
        self.saved.extend(names.iter().map(|name| self.registers[name.0]));
    }

    #[inline]
    pub(super) fn unpack(&mut self, object: Word, names: &[VarId]) {
        self.budget.spent += names.len() as u64 / 4;
        for (name, word) in names.iter().zip(self.heap.fields(object)) {
            self.registers[name.0] = *word;
        }
    }
}
