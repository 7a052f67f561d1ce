//! Seeded runs that keep their results, for a program whose draws have too many outcomes to follow.

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::budget::Halt;
use super::cost::CostSemantics;
use super::heap::Heap;
use super::machine::{Driver, Event, Failure, Machine};
use super::relevance::Demand;
use super::returned::Returned;
use super::sampler::draw;
use crate::base::number::Rational;
use crate::calculus::Value;

const MOST_RUNS: usize = 20_000;
/// One run may use this fraction of all the steps.
const FUEL_DIVISOR: u64 = 100;

/// What one run paid, and how it ended.
pub struct Trial {
    pub cost: Rational,
    pub end: End,
}

pub enum End {
    Returned(Returned),
    Failed(Failure),
    Unfinished,
}

struct Unwatched;

impl Driver for Unwatched {
    const STOPS_AT_TAIL_CALLS: bool = false;
}

impl CostSemantics<'_> {
    /// As many runs as the steps allow, each on an input drawn evenly.
    pub fn trials(&self, inputs: &[Vec<Value>], steps: u64) -> Result<Vec<Trial>, Halt> {
        let mut machine = Machine::new(self.relevance, self.params, Heap::default());
        let (mut rng, mut trials) = (ChaCha8Rng::seed_from_u64(0), Vec::new());
        while trials.len() < MOST_RUNS && machine.budget.spent < steps {
            machine.heap.clear();
            machine.start(inputs.choose(&mut rng).map_or(&[], Vec::as_slice), Demand::Result);
            machine.budget.allow(1 + steps / FUEL_DIVISOR);
            let end = self.finish(&mut machine, &mut rng)?;
            trials.push(Trial { cost: machine.paid(), end });
        }
        Ok(trials)
    }

    fn finish(&self, machine: &mut Machine, rng: &mut ChaCha8Rng) -> Result<End, Halt> {
        let result = loop {
            match machine.run(u64::MAX, &mut Unwatched) {
                Ok(Event::Returned(result)) => break result,
                Ok(Event::Failed(failure)) => return Ok(End::Failed(failure)),
                Ok(event) => match draw(machine, &event, rng)? {
                    Some(drawn) if !machine.give(drawn) => break drawn,
                    _ => {}
                },
                Err(Halt::OutOfSteps) => {
                    machine.budget.spent = machine.budget.spent.max(machine.budget.limit);
                    return Ok(End::Unfinished);
                }
                Err(halt) => return Err(halt),
            }
        };
        Ok(End::Returned(Returned::new(result, self.relevance.program, &machine.heap)))
    }
}
