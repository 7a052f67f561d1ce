//! What is done between calls, now and then: check the fuel, collect garbage, and notice a run that is stuck.
//!
//! `def spin n = spin n` is back in the same state after one call, with nothing drawn. It will never end, so there is no
//! need to burn its fuel. All of this goes by the count of steps, so it repeats exactly.

use super::code::{Address, Slot};
use crate::semantics::budget::Budget;
use crate::semantics::heap::{Heap, Word};

const INTERVAL_STEPS: u64 = 1 << 16;
/// In words: a smaller heap is not worth collecting, and one run may keep 512 MiB alive.
const LEAST_COLLECTED: usize = 1 << 18;
const MOST_ALIVE: usize = 1 << 26;
/// A state is remembered after this many steps and after each doubling, if it is small, and looked for in the next calls.
const FIRST_WATCH_STEPS: u64 = 1 << 9;
const WATCHED_CALLS: u32 = 16;
const WATCHED_WORDS: usize = 256;

/// Why a run was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    Fuel,
    /// It came back to an earlier state with no draw between, so no fuel would be enough.
    Loop,
    /// Likewise, and it paid something on the way round.
    CostlyLoop,
    Memory,
    Digits,
}

#[derive(Default)]
pub struct Memory {
    pub heap: Heap,
    /// The frames. A slot that is out of use still holds a valid word, as the collector cannot tell.
    pub stack: Vec<Word>,
    pub arguments: Vec<Word>,
    /// For each waiting call, where it goes on and how far its frame is below the next.
    pub returns: Vec<(Address, Slot)>,
}

impl Memory {
    pub fn clear(&mut self) {
        self.heap.clear();
        self.stack.clear();
        self.arguments.clear();
        self.returns.clear();
    }

    fn words(&self) -> usize {
        self.heap.size() + self.stack.len() + self.arguments.len() + self.returns.len()
    }
}

/// How far a run has got.
#[derive(Clone, Copy)]
pub struct Moment {
    /// Of the function just entered.
    pub address: Address,
    pub draws: u64,
    pub cost: f64,
}

struct Watch {
    moment: Moment,
    stack: Vec<Word>,
    arguments: Vec<Word>,
    returns: Vec<(Address, Slot)>,
    calls_left: u32,
}

pub struct Upkeep {
    /// The count of steps from which on a call must be attended to.
    pub due: u64,
    collect_at: usize,
    watch_at: u64,
    watch: Option<Watch>,
}

impl Default for Upkeep {
    fn default() -> Self {
        Upkeep { due: 0, collect_at: LEAST_COLLECTED, watch_at: FIRST_WATCH_STEPS, watch: None }
    }
}

impl Upkeep {
    /// To be called on entry to a function, when only the first `in_use` words of the stack matter.
    #[cold]
    pub fn attend(&mut self, memory: &mut Memory, budget: Budget, moment: Moment, in_use: usize) -> Result<(), Limit> {
        if budget.left() == 0 {
            return Err(Limit::Fuel);
        }
        if let Some(watch) = &mut self.watch {
            let has_drawn = moment.draws > watch.moment.draws;
            // Objects never change, and none moves during a watch, so equal words are equal values.
            if !has_drawn
                && (watch.moment.address, &watch.stack[..]) == (moment.address, &memory.stack[..in_use])
                && (&watch.arguments, &watch.returns) == (&memory.arguments, &memory.returns)
            {
                return Err(if moment.cost > watch.moment.cost { Limit::CostlyLoop } else { Limit::Loop });
            }
            watch.calls_left -= 1;
            if watch.calls_left > 0 && !has_drawn {
                return Ok(());
            }
            self.watch = None;
        }
        if memory.words() > self.collect_at {
            memory.stack[in_use..].fill(Word::BLANK);
            memory.heap.collect(memory.stack[..in_use].iter_mut().chain(&mut memory.arguments));
            if memory.words() > MOST_ALIVE {
                return Err(Limit::Memory);
            }
            self.collect_at = (2 * memory.words()).clamp(LEAST_COLLECTED, MOST_ALIVE + MOST_ALIVE / 4);
        }
        if budget.spent >= self.watch_at {
            self.watch_at = budget.spent.saturating_mul(2);
            if in_use + memory.arguments.len() + memory.returns.len() <= WATCHED_WORDS {
                let (arguments, returns) = (memory.arguments.clone(), memory.returns.clone());
                let stack = memory.stack[..in_use].to_vec();
                self.watch = Some(Watch { moment, stack, arguments, returns, calls_left: WATCHED_CALLS });
                return Ok(());
            }
        }
        self.due = (budget.spent + INTERVAL_STEPS).min(self.watch_at).min(budget.limit);
        Ok(())
    }
}
