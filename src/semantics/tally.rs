//! How much of the cost a graph of goals keeps track of.
//!
//! For the distribution, an outcome is a pair of a cost and a value, and each edge adds the cost paid before it. In
//! `charge 1; (() <+> again)` that would never end, so all costs above a cap are one outcome: with the cap 2 they
//! are 1, 2 and "more", with the exact probabilities 1/2, 1/4 and 1/4.

use std::borrow::Cow;

use super::budget::arithmetic_steps;
use super::heap::{Heap, Word};
use super::machine::Machine;
use super::weight::Weight;
use crate::base::number::{Rational, sum};

#[derive(Clone, PartialEq)]
pub enum Tally {
    /// The expected cost alone, so a call that surely gives one result may stand for its mean cost.
    Mean,
    /// Each call stays a goal, and the equations are kept after they are solved.
    Moments,
    /// Each outcome holds its cost, up to the cap if there is one.
    Costs(Option<Rational>),
}

/// The cost of an outcome, unless it is above the cap, and its value.
pub fn parts(outcome: Word, heap: &Heap) -> (Option<Cow<'_, Rational>>, Word) {
    let fields = heap.fields(outcome);
    ((fields[0] != Word::BLANK).then(|| heap.number(fields[0])), fields[1])
}

impl Tally {
    pub fn value(&self, outcome: Word, heap: &Heap) -> Word {
        if matches!(self, Tally::Costs(_)) { heap.fields(outcome)[1] } else { outcome }
    }

    /// The outcome of paying the toll and giving the value.
    pub fn outcome(&self, toll: &Weight, value: Word, machine: &mut Machine) -> Word {
        self.pair(toll, [], value, machine)
    }

    /// The outcome of paying the toll, running to the outcome `first` unless that is blank, and then to `last`.
    pub fn sequence(&self, toll: &Weight, first: Word, last: Word, machine: &mut Machine) -> Word {
        self.pair(toll, [first, last], self.value(last, &machine.heap), machine)
    }

    fn pair<const N: usize>(&self, toll: &Weight, earlier: [Word; N], value: Word, machine: &mut Machine) -> Word {
        let Tally::Costs(cap) = self else { return value };
        let Weight::Exact(toll) = toll else { unreachable!("a toll holds no mean where costs are told apart") };
        let total = earlier.into_iter().filter(|&outcome| outcome != Word::BLANK).try_fold(
            toll.rational().into_owned(),
            |total, each| {
                let cost = parts(each, &machine.heap).0?;
                machine.budget.spent += arithmetic_steps(&total, &cost);
                Some(sum(&total, &cost))
            },
        );
        let total = total.filter(|total| cap.as_ref().is_none_or(|cap| total <= cap));
        let cost = total.map_or(Word::BLANK, |total| machine.heap.store(Cow::Owned(total)));
        machine.heap.object(0, &[cost, value])
    }
}
