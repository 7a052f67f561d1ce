//! Seeded runs of the machine, which follow one outcome of each draw.
//!
//! `uniform` gives a fraction with 48 random bits, so arithmetic on it stays exact and `(u + 1) - 1 = u` holds. A run
//! that uses up its fuel is counted as unfinished, with the cost that it has paid: the mean is then a lower estimate.

use std::borrow::Cow;

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::budget::Halt;
use super::heap::{Heap, Word};
use super::machine::{Driver, Event, Failure, Machine};
use super::relevance::{Demand, Relevance};
use super::returned::Returned;
use super::watcher::{Held, Watcher};
use crate::base::number::{Rational, RationalExt};
use crate::base::work;
use crate::calculus::{DefId, Program, Value};

const UNIFORM_BITS: u32 = 48;
/// The steps that starting a run of a sample costs, and a draw.
const RUN_STEPS: u64 = 12;
const DRAW_STEPS: u64 = 12;
/// One run of many may use this fraction of their steps.
const FUEL_DIVISOR: u64 = 100;
const MOST_TRIALS: usize = 20_000;

/// How a run ended.
pub enum Outcome<T = Held> {
    Returned(T),
    Failed(Failure),
    Unfinished,
}

/// What one run paid, and how it ended.
pub struct Trial {
    pub cost: Rational,
    pub end: Outcome<Returned>,
}

/// What a number of runs showed.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// Of every run, finished or not.
    pub costs: Vec<f64>,
    /// How many runs gave a result, and how many ran out of fuel. The others met a run-time error.
    pub returned: usize,
    pub unfinished: usize,
    /// The cost of the only possible run, where nothing was left to chance.
    pub certain_cost: Option<Rational>,
    /// How often the least taken way was taken, of any branch that was reached after a draw.
    pub rarest_branch: Option<u64>,
}

pub struct Sampler<'p> {
    pub(super) program: &'p Program,
    pub(super) machine: Machine<'p>,
    pub watcher: Watcher,
    failure: Option<Failure>,
}

impl<'p> Sampler<'p> {
    pub fn new(relevance: &'p Relevance<'p>, params: &[Rational]) -> Self {
        let (program, machine) = (relevance.program, Machine::new(relevance, params, Heap::default()));
        Sampler { program, machine, watcher: Watcher::new(program), failure: None }
    }

    /// The steps taken so far, over all calls.
    pub fn steps_spent(&self) -> u64 {
        self.machine.budget.spent
    }

    /// The first run-time error met so far.
    pub fn failure(&self) -> Option<Failure> {
        self.failure
    }

    /// The cost of the latest run.
    pub fn paid(&self) -> Rational {
        self.machine.paid()
    }

    /// Runs the entry once.
    pub fn run(&mut self, arguments: &[Value], steps: u64, rng: &mut impl Rng) -> Outcome {
        self.start(arguments, Demand::Result);
        self.machine.budget.allow(steps);
        self.finish(u64::MAX, rng).unwrap_or(Outcome::Unfinished)
    }

    /// Runs a definition on values of the latest run.
    pub fn call(&mut self, def: DefId, arguments: &[Held], steps: u64, rng: &mut impl Rng) -> Outcome {
        self.machine.start_call(def, arguments.iter().map(|held| held.0));
        self.machine.budget.allow(steps);
        self.finish(u64::MAX, rng).unwrap_or(Outcome::Unfinished)
    }

    /// Makes up to `runs` runs in about `steps` steps, and keeps their costs. `arguments` gives those of each run, and
    /// `varied` says whether it draws them at random.
    pub fn sample<R: Rng>(
        &mut self,
        mut arguments: impl FnMut(&mut R) -> Vec<Value>,
        varied: bool,
        runs: usize,
        steps: u64,
        rng: &mut R,
    ) -> Result<Sample, Halt> {
        let (fuel, mut sample) = (steps / FUEL_DIVISOR, Sample::default());
        self.watcher = Watcher::new(self.program).after_a_draw();
        self.machine.budget.allow(steps);
        // A run starts only with its fuel in hand, so that long runs are not the ones left out.
        while sample.costs.len() < runs && self.machine.budget.left() > fuel && !work::is_late() {
            self.machine.budget.spent += RUN_STEPS;
            self.start(&arguments(rng), Demand::Effects);
            self.watcher.has_drawn = varied;
            match self.finish(fuel, rng)? {
                Outcome::Returned(_) => sample.returned += 1,
                Outcome::Failed(_) => {}
                Outcome::Unfinished if self.watcher.has_drawn => sample.unfinished += 1,
                Outcome::Unfinished => return Err(Halt::OutOfSteps),
            }
            sample.costs.push(self.machine.toll().as_f64());
            if !self.watcher.has_drawn {
                sample.certain_cost = Some(self.paid());
                break;
            }
        }
        sample.rarest_branch = self.watcher.rarest_branch(self.program, true);
        Ok(sample)
    }

    /// As many runs as the steps allow, each on an input drawn evenly, with their results.
    pub fn trials(mut self, inputs: &[Vec<Value>], steps: u64) -> Result<Vec<Trial>, Halt> {
        let (mut rng, mut trials) = (ChaCha8Rng::seed_from_u64(0), Vec::new());
        while trials.len() < MOST_TRIALS && self.steps_spent() < steps {
            self.start(inputs.choose(&mut rng).map_or(&[], Vec::as_slice), Demand::Result);
            self.machine.budget.allow(1 + steps / FUEL_DIVISOR);
            let end = match self.finish(u64::MAX, &mut rng)? {
                Outcome::Returned(held) => Outcome::Returned(Returned::new(held.0, self.program, &self.machine.heap)),
                Outcome::Failed(failure) => Outcome::Failed(failure),
                Outcome::Unfinished => {
                    self.machine.budget.spent += self.machine.budget.left();
                    Outcome::Unfinished
                }
            };
            trials.push(Trial { cost: self.paid(), end });
        }
        Ok(trials)
    }

    fn start(&mut self, arguments: &[Value], demand: Demand) {
        self.machine.heap.clear();
        self.machine.start(arguments, demand);
    }

    /// Takes the run to its end, in at most `fuel` steps from its first draw on.
    fn finish(&mut self, fuel: u64, rng: &mut impl Rng) -> Result<Outcome, Halt> {
        let Sampler { machine, watcher, .. } = self;
        let mut pause_at = u64::MAX;
        loop {
            if watcher.has_drawn {
                pause_at = pause_at.min(machine.budget.spent.saturating_add(fuel));
            }
            let event = match machine.run(pause_at, watcher) {
                Ok(Event::Returned(result)) => return Ok(Outcome::Returned(Held(result))),
                Ok(Event::Failed(failure)) => {
                    self.failure.get_or_insert(failure);
                    return Ok(Outcome::Failed(failure));
                }
                Ok(Event::Paused) | Err(Halt::OutOfSteps) => return Ok(Outcome::Unfinished),
                event => event?,
            };
            (watcher.has_drawn, machine.budget.spent) = (true, machine.budget.spent + DRAW_STEPS);
            let site = machine.at;
            match draw(machine, &event, rng)? {
                Some(drawn) if !machine.give(drawn) => return Ok(Outcome::Returned(Held(drawn))),
                Some(_) => {}
                None => watcher.saw_branch(site, machine.at),
            }
        }
    }
}

/// Makes the draw that the machine stopped at. A choice moves it to a branch, and a number is left to be given to it.
fn draw(machine: &mut Machine, event: &Event, rng: &mut impl Rng) -> Result<Option<Word>, Halt> {
    Ok(match *event {
        Event::Choice(bias, left, right) => {
            machine.at = if rng.random::<f64>() < machine.heap.number(bias).as_f64() { left } else { right };
            None
        }
        Event::Rand(count) => Word::small(rng.random_range(0..count.as_small().ok_or(Halt::WideDraw)?)),
        Event::Uniform => {
            let numerator = rng.random_range(1..1_u64 << UNIFORM_BITS);
            let fraction = Rational::from_parts(numerator.into(), (1_u64 << UNIFORM_BITS).into());
            Some(machine.heap.store(Cow::Owned(fraction)))
        }
        _ => unreachable!("a watcher stops at no call and no bind"),
    })
}
