//! Seeded runs of the machine, for programs whose states cannot be listed.
//!
//! `uniform` gives a fraction with 48 random bits, so arithmetic on it stays exact and `(u + 1) - 1 = u` holds. A run
//! that uses up its fuel is counted as unfinished, with the cost that it has paid: the mean is then a lower estimate.

use std::borrow::Cow;

use rand::{Rng, RngExt};

use super::budget::Halt;
use super::heap::{Heap, Word};
use super::machine::{Driver, Event, Failure, Machine};
use super::relevance::{Demand, Relevance};
use super::weight::Weight;
use crate::base::number::{Rational, RationalExt};
use crate::base::work;
use crate::calculus::{Comp, CompId, Program, Value};

const UNIFORM_BITS: u32 = 48;
/// The steps that starting a run costs, and a draw.
const RUN_STEPS: u64 = 12;
const DRAW_STEPS: u64 = 12;
/// From its first draw on, one run may use this fraction of the steps of a sample.
const FUEL_DIVISOR: u64 = 100;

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
    program: &'p Program,
    machine: Machine<'p>,
    failure: Option<Failure>,
}

/// Counts the branches taken once chance has had a say.
struct BranchCounts {
    has_drawn: bool,
    reached: Vec<bool>,
    taken: Vec<u64>,
}

impl Driver for BranchCounts {
    const STOPS_AT_TAIL_CALLS: bool = false;

    fn saw_branch(&mut self, site: CompId, taken: CompId) {
        if self.has_drawn {
            self.reached[site.0] = true;
            self.taken[taken.0] += 1;
        }
    }
}

impl BranchCounts {
    fn rarest(&self, program: &Program) -> Option<u64> {
        let sites = program.nodes.iter().zip(&self.reached).filter(|(_, reached)| **reached);
        let counts = sites.filter_map(|(node, _)| match &node.comp {
            Comp::IfZero(_, left, right) | Comp::Choice(_, left, right) => {
                Some(self.taken[left.0].min(self.taken[right.0]))
            }
            Comp::Case(_, arms) => arms.iter().map(|arm| self.taken[arm.body.0]).min(),
            _ => None,
        });
        counts.min()
    }
}

enum Ending {
    Returned,
    Failed,
    Unfinished,
}

impl<'p> Sampler<'p> {
    pub fn new(relevance: &'p Relevance<'p>, params: &[Rational]) -> Self {
        Sampler { program: relevance.program, machine: Machine::new(relevance, params, Heap::default()), failure: None }
    }

    /// The steps taken so far, over all calls.
    pub fn steps_spent(&self) -> u64 {
        self.machine.budget.spent
    }

    /// The first run-time error met so far.
    pub fn failure(&self) -> Option<Failure> {
        self.failure
    }

    /// Makes up to `runs` runs in about `steps` steps. `arguments` gives those of each run, and `varied` says
    /// whether it draws them at random.
    pub fn sample<R: Rng>(
        &mut self,
        mut arguments: impl FnMut(&mut R) -> Vec<Value>,
        varied: bool,
        runs: usize,
        steps: u64,
        rng: &mut R,
    ) -> Result<Sample, Halt> {
        let (count, fuel) = (self.program.nodes.len(), steps / FUEL_DIVISOR);
        let mut branches = BranchCounts { has_drawn: false, reached: vec![false; count], taken: vec![0; count] };
        let mut sample = Sample::default();
        self.machine.budget.allow(steps);
        // A run starts only with its fuel in hand, so that long runs are not the ones left out.
        while sample.costs.len() < runs && self.machine.budget.left() > fuel && !work::is_late() {
            self.machine.budget.spent += RUN_STEPS;
            self.machine.heap.clear();
            self.machine.start(&arguments(rng), Demand::Effects);
            branches.has_drawn = varied;
            match self.run(fuel, &mut branches, rng)? {
                Ending::Returned => sample.returned += 1,
                Ending::Failed => {}
                Ending::Unfinished if branches.has_drawn => sample.unfinished += 1,
                Ending::Unfinished => return Err(Halt::OutOfSteps),
            }
            sample.costs.push(Weight::Exact(self.machine.paid()).as_f64());
            if !branches.has_drawn {
                sample.certain_cost = Some(self.machine.paid());
                break;
            }
        }
        sample.rarest_branch = branches.rarest(self.program);
        Ok(sample)
    }

    fn run(&mut self, fuel: u64, branches: &mut BranchCounts, rng: &mut impl Rng) -> Result<Ending, Halt> {
        let machine = &mut self.machine;
        let mut pause_at = u64::MAX;
        loop {
            if branches.has_drawn {
                pause_at = pause_at.min(machine.budget.spent + fuel);
            }
            let event = match machine.run(pause_at, branches) {
                Err(Halt::OutOfSteps) => return Ok(Ending::Unfinished),
                event => event?,
            };
            let drawn = match event {
                Event::Returned(_) => return Ok(Ending::Returned),
                Event::Failed(failure) => {
                    self.failure.get_or_insert(failure);
                    return Ok(Ending::Failed);
                }
                Event::Paused => return Ok(Ending::Unfinished),
                Event::TailCall | Event::Bind => continue,
                Event::Choice(..) => {
                    let site = machine.at;
                    draw(machine, &event, rng)?;
                    branches.has_drawn = true;
                    branches.saw_branch(site, machine.at);
                    None
                }
                Event::Rand(_) | Event::Uniform => draw(machine, &event, rng)?,
            };
            branches.has_drawn = true;
            if drawn.is_some_and(|drawn| !machine.give(drawn)) {
                return Ok(Ending::Returned);
            }
        }
    }
}

/// Makes the draw that the machine stopped at. A choice moves it to a branch, and a number is left to be given to it.
pub(super) fn draw(machine: &mut Machine, event: &Event, rng: &mut impl Rng) -> Result<Option<Word>, Halt> {
    machine.budget.spent += DRAW_STEPS;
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
        _ => None,
    })
}
