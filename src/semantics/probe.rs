//! Seeded runs that look at values: the number that a program returns, or what it passes to one definition.
//!
//! After a run of quicksort that watched `below`, the arguments of each comparison are still in the heap, so `below` can
//! be asked about any two of them.

use rand::Rng;

use super::heap::{Heap, Word};
use super::machine::{Driver, Event, Machine};
use super::relevance::{Demand, Relevance};
use super::sampler::draw;
use crate::base::number::{Rational, RationalExt};
use crate::calculus::{Comp, CompId, ConId, DefId, Program, Value};

/// The most calls that are noted in one run, and the most parts of a value that is read.
const MOST_CALLS: usize = 2_000;
const MOST_PARTS: usize = 200;

/// A value of the latest run.
#[derive(Clone, Copy)]
pub struct Held(Word);

/// How a run ended.
pub enum Outcome {
    Returned(Held),
    Failed,
    Unfinished,
}

/// What the runs so far have met that could make larger inputs behave differently.
pub struct Seen {
    /// A power of two above each numerator and denominator that was written as an operand.
    pub largest_literal: f64,
    /// The largest whole number that was an operand.
    pub largest_whole: f64,
    reached: Vec<bool>,
    taken: Vec<u64>,
}

struct Watcher {
    /// A definition, and how many arguments it takes.
    watched: Option<(DefId, usize)>,
    calls: Vec<Vec<Held>>,
    seen: Seen,
}

impl Driver for Watcher {
    const STOPS_AT_TAIL_CALLS: bool = false;

    fn saw_branch(&mut self, site: CompId, taken: CompId) {
        self.seen.reached[site.0] = true;
        self.seen.taken[taken.0] += 1;
    }

    fn saw_operand(&mut self, written: &Value, word: Word, heap: &Heap) {
        let Seen { largest_literal, largest_whole, .. } = &mut self.seen;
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

pub struct Probe<'p> {
    program: &'p Program,
    machine: Machine<'p>,
    watcher: Watcher,
    /// Whether any run so far has drawn.
    pub has_drawn: bool,
}

impl<'p> Probe<'p> {
    pub fn new(relevance: &'p Relevance<'p>, params: &[Rational]) -> Self {
        let machine = Machine::new(relevance, params, Default::default());
        let count = relevance.program.nodes.len();
        let seen =
            Seen { largest_literal: 0.0, largest_whole: 0.0, reached: vec![false; count], taken: vec![0; count] };
        let watcher = Watcher { watched: None, calls: Vec::new(), seen };
        Probe { program: relevance.program, machine, watcher, has_drawn: false }
    }

    /// The cost of the latest run.
    pub fn paid(&self) -> Rational {
        self.machine.paid()
    }

    pub fn seen(&self) -> &Seen {
        &self.watcher.seen
    }

    /// How often the least taken way was taken, of any `if` or choice that was reached.
    pub fn rarest_branch(&self) -> u64 {
        let Seen { reached, taken, .. } = self.seen();
        let sites = self.program.nodes.iter().zip(reached).filter(|(_, reached)| **reached);
        let counts = sites.filter_map(|(node, _)| match &node.comp {
            Comp::IfZero(_, left, right) | Comp::Choice(_, left, right) => Some(taken[left.0].min(taken[right.0])),
            _ => None,
        });
        counts.min().unwrap_or(u64::MAX)
    }

    pub fn steps_spent(&self) -> u64 {
        self.machine.budget.spent
    }

    /// Runs the entry.
    pub fn run(&mut self, arguments: &[Value], steps: u64, rng: &mut impl Rng) -> Outcome {
        self.machine.heap.clear();
        self.machine.start(arguments, Demand::Result);
        self.finish(steps, rng)
    }

    /// Runs the entry, and gives the arguments of each call of a definition that takes `count` of them.
    pub fn watch(
        &mut self,
        arguments: &[Value],
        (def, count): (DefId, usize),
        steps: u64,
        rng: &mut impl Rng,
    ) -> Vec<Vec<Held>> {
        self.watcher.watched = Some((def, count));
        self.machine.heap.clear();
        self.machine.start(arguments, Demand::Result);
        self.finish(steps, rng);
        self.watcher.watched = None;
        std::mem::take(&mut self.watcher.calls)
    }

    /// Runs a definition on values of the latest run.
    pub fn call(&mut self, def: DefId, arguments: &[Held], steps: u64, rng: &mut impl Rng) -> Outcome {
        self.machine.start_call(def, arguments.iter().map(|held| held.0));
        self.finish(steps, rng)
    }

    fn finish(&mut self, steps: u64, rng: &mut impl Rng) -> Outcome {
        self.machine.budget.allow(steps);
        loop {
            let drawn = match self.machine.run(u64::MAX, &mut self.watcher) {
                Ok(Event::Returned(word)) => return Outcome::Returned(Held(word)),
                Ok(Event::Failed(_)) => return Outcome::Failed,
                Ok(Event::TailCall | Event::Bind) => continue,
                Ok(Event::Paused) | Err(_) => return Outcome::Unfinished,
                Ok(event) => {
                    let site = self.machine.at;
                    let drawn = draw(&mut self.machine, &event, rng);
                    if matches!(event, Event::Choice(..)) {
                        self.watcher.saw_branch(site, self.machine.at);
                    }
                    drawn
                }
            };
            self.has_drawn = true;
            match drawn {
                Ok(Some(word)) if !self.machine.give(word) => return Outcome::Returned(Held(word)),
                Ok(_) => {}
                Err(_) => return Outcome::Unfinished,
            }
        }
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
