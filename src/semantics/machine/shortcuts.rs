//! Remembers what the first half of an outermost bind gave, where it ran to its end without a draw.
//!
//! Quicksort on all orders of six keys partitions 4,320 times, but only 720 different pairs of a pivot and a list. A
//! shortcut counts the steps that it saves, so no budget and no report can tell that it was taken.

use foldhash::fast::FixedState;
use hashbrown::HashMap;

use super::Machine;
use crate::semantics::heap::Word;

/// A first half that reads more registers, or takes fewer steps, is simply run.
const MOST_REGISTERS: usize = 4;
const FEWEST_STEPS: u32 = 16;
/// With this many, all are forgotten.
const MOST_SHORTCUTS: usize = 3_500;

/// The computation with its demand, and its live registers.
type Start = (usize, [Word; MOST_REGISTERS]);

#[derive(Clone, Copy)]
struct Shortcut {
    result: Word,
    cost: u32,
    steps: u32,
}

/// Equal words are equal values only in a heap that shares and never frees.
#[derive(Default)]
pub struct Shortcuts {
    known: HashMap<Start, Shortcut, FixedState>,
    /// The first half that is running, with the cost and the steps before it.
    pub running: Option<(Start, u128, u64)>,
}

impl Machine<'_> {
    /// Skips the first half just entered, if its end is known and comes before the steps reach `stop_at`.
    pub(super) fn seek_shortcut(&mut self, stop_at: u64) {
        let (live, mut words) = (self.relevance.live(self.at, self.demand), [Word::BLANK; MOST_REGISTERS]);
        if live.len() > MOST_REGISTERS {
            return;
        }
        words.iter_mut().zip(live).for_each(|(word, name)| *word = self.registers[name.0]);
        let start = (self.place_tag(), words);
        match self.shortcuts.known.get(&start) {
            Some(&Shortcut { result, cost, steps }) if self.budget.spent + u64::from(steps) <= stop_at => {
                self.paid_small += u128::from(cost);
                self.budget.spent += u64::from(steps);
                self.give(result);
            }
            _ => self.shortcuts.running = Some((start, self.paid_small, self.budget.spent)),
        }
    }

    /// Comes when the outermost bind has its result.
    pub(super) fn note_shortcut(&mut self, result: Word) {
        // The steps for adding a fraction depend on what was paid before.
        if let Some((start, paid, spent)) = self.shortcuts.running.take()
            && self.paid.is_zero()
            && let Ok(cost) = u32::try_from(self.paid_small - paid)
            && let Ok(steps @ FEWEST_STEPS..) = u32::try_from(self.budget.spent - spent)
        {
            if self.shortcuts.known.len() == MOST_SHORTCUTS {
                self.shortcuts.known.clear();
            }
            self.shortcuts.known.insert(start, Shortcut { result, cost, steps });
        }
    }
}
