//! Looks into seeded runs: the branches that they take, the numbers that they meet, and the values that they pass on.
//!
//! After a run of quicksort that watched `below`, the arguments of each comparison are still in the heap, so `below` can
//! be asked about any two of them.

use rand::Rng;

use super::heap::{Heap, Word};
use super::machine::Driver;
use super::sampler::Sampler;
use crate::base::number::{Rational, RationalExt};
use crate::calculus::{Comp, CompId, ConId, DefId, Program, Value};

/// The most calls that are noted in one run, and the most parts of a value that is read.
const MOST_CALLS: usize = 2_000;
const MOST_PARTS: usize = 200;

/// A value of the latest run.
#[derive(Clone, Copy)]
pub struct Held(pub(super) Word);

/// The numbers that runs have met, which could make larger inputs behave differently.
#[derive(Clone, Copy, Default)]
pub struct Operands {
    /// A power of two above each numerator and denominator that was written as an operand.
    pub largest_literal: f64,
    /// The largest whole number that was an operand.
    pub largest_whole: f64,
}

#[derive(Default)]
pub struct Watcher {
    /// Whether any run has drawn since this was last cleared.
    pub has_drawn: bool,
    /// Noted only once this is set, as it slows the runs.
    pub operands: Option<Operands>,
    waits_for_draw: bool,
    reached: Vec<bool>,
    taken: Vec<u64>,
    /// A definition, and how many arguments it takes.
    watched: Option<(DefId, usize)>,
    calls: Vec<Vec<Held>>,
}

impl Watcher {
    pub(super) fn new(program: &Program) -> Self {
        let count = program.nodes.len();
        Watcher { reached: vec![false; count], taken: vec![0; count], ..Watcher::default() }
    }

    /// Counts branches only once chance has had a say.
    pub(super) fn after_a_draw(self) -> Self {
        Watcher { waits_for_draw: true, ..self }
    }

    /// How often the least taken way was taken, of any `if` or choice that was reached, and of any `case` if wanted.
    pub fn rarest_branch(&self, program: &Program, with_cases: bool) -> Option<u64> {
        let sites = program.nodes.iter().zip(&self.reached).filter(|(_, reached)| **reached);
        let counts = sites.filter_map(|(node, _)| match &node.comp {
            Comp::IfZero(_, left, right) | Comp::Choice(_, left, right) => {
                Some(self.taken[left.0].min(self.taken[right.0]))
            }
            Comp::Case(_, arms) if with_cases => arms.iter().map(|arm| self.taken[arm.body.0]).min(),
            _ => None,
        });
        counts.min()
    }
}

impl Driver for Watcher {
    const KEEPS_TABLE: bool = false;

    fn saw_branch(&mut self, site: CompId, taken: CompId) {
        if self.has_drawn || !self.waits_for_draw {
            self.reached[site.0] = true;
            self.taken[taken.0] += 1;
        }
    }

    #[inline]
    fn saw_operand(&mut self, written: &Value, word: Word, heap: &Heap) {
        let Some(Operands { largest_literal, largest_whole }) = &mut self.operands else { return };
        if let Value::Number(number) = written {
            *largest_literal = largest_literal.max((number.bits() as f64).exp2());
        } else if let Some(small) = word.as_small() {
            *largest_whole = largest_whole.max(small.abs() as f64);
        } else if word != Word::BLANK && !word.is_object() && heap.number(word).is_int() {
            *largest_whole = f64::INFINITY;
        }
    }

    fn saw_call(&mut self, def: DefId, stack: &[Word]) {
        if let Some((_, count)) = self.watched.filter(|(own, count)| *own == def && *count <= stack.len())
            && self.calls.len() < MOST_CALLS
        {
            self.calls.push(stack.iter().rev().take(count).copied().map(Held).collect());
        }
    }
}

impl Sampler<'_> {
    /// Runs the entry, and gives the arguments of each call of a definition that takes so many of them.
    pub fn watch(
        &mut self,
        arguments: &[Value],
        def: (DefId, usize),
        steps: u64,
        rng: &mut impl Rng,
    ) -> Vec<Vec<Held>> {
        self.watcher.watched = Some(def);
        self.run(arguments, steps, rng);
        self.watcher.watched = None;
        std::mem::take(&mut self.watcher.calls)
    }

    /// The value, unless it is large. A closure reads as a constructor whose number is that of its code.
    pub fn read(&self, held: Held) -> Option<Value> {
        self.read_within(held.0, &mut { MOST_PARTS })
    }

    fn read_within(&self, word: Word, budget: &mut usize) -> Option<Value> {
        *budget = budget.checked_sub(1)?;
        let heap = &self.machine.heap;
        if word == Word::BLANK {
            return Some(Value::Tuple(Vec::new()));
        } else if !word.is_object() {
            return Some(Value::Number(heap.number(word).into_owned()));
        }
        let fields: Vec<_> =
            heap.fields(word).iter().map(|field| self.read_within(*field, budget)).collect::<Option<_>>()?;
        Some(match heap.tag(word) {
            0 if !fields.is_empty() => Value::Tuple(fields),
            tag => Value::Con(ConId(tag), fields),
        })
    }

    /// Whether a value that was read is this number, `param` or definition, or this tuple of such.
    pub fn is_constant(&self, value: &Value, constant: &Value, params: &[Rational]) -> bool {
        let def = |code: CompId| self.program.nodes.get(code.0).map(|node| &node.comp);
        match (value, constant) {
            (Value::Number(number), Value::Param(index)) => *number == params[*index],
            (Value::Con(tag, _), Value::Thunk(code)) => {
                matches!(def(*code), Some(Comp::Def(_))) && def(CompId(tag.0)) == def(*code)
            }
            (Value::Tuple(a), Value::Tuple(b)) => a.iter().zip(b).all(|(a, b)| self.is_constant(a, b, params)),
            _ => value == constant,
        }
    }
}
