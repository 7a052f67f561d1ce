//! Finds the truth about one input, by the best method that the steps allow: exact, iterated, then sampled.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Measure;
use super::inputs::Input;
use super::range::{End, Range};
use super::statistics::{FEWEST_RUNS, cost_range, termination_range};
use crate::calculus::Value;
use crate::number::Rational;
use crate::report::model::Evidence;
use crate::semantics::{Demand, Denotation, Evaluator, Failure, Halt, Precision, Relevance, Sample, Sampler, Weight};

const MOST_RUNS: usize = 10_000;
const SAMPLING_SEED: u64 = 1;
/// An iteration that loses more than this probability has hardly begun.
const MOSTLY_UNACCOUNTED: f64 = 0.9;

/// Where the true values lie.
#[derive(Clone, Debug)]
pub struct Observation {
    pub cost: Range,
    pub termination: Range,
    pub evidence: Evidence,
    /// Whether most runs were followed to their end.
    pub is_thorough: bool,
}

impl Observation {
    pub fn range(&self, measure: Measure) -> &Range {
        match measure {
            Measure::Cost => &self.cost,
            Measure::Termination => &self.termination,
        }
    }

    /// Whether the cost is only known from below.
    pub fn is_one_sided(&self) -> bool {
        self.cost.high == End::Infinite && self.cost.low != End::Infinite
    }

    fn of_denotation(found: &Denotation) -> Self {
        let (cost, mass) = (found.cost.as_f64(), found.mass.as_f64());
        let exact = found.precision == Precision::Exact;
        Observation {
            cost: match &found.cost {
                Weight::Infinite => Range::only(End::Infinite),
                Weight::Exact(cost) if exact => Range::only(End::Finite(cost.clone())),
                _ => Range::between(cost, if found.precision == Precision::Unsettled { f64::INFINITY } else { cost }),
            },
            termination: match &found.mass {
                Weight::Exact(mass) if exact => Range::only(End::Finite(mass.clone())),
                _ => Range::between(mass, (mass + found.unaccounted).min(1.0)),
            },
            evidence: if exact { Evidence::Exact } else { Evidence::Iterated },
            is_thorough: found.unaccounted <= MOSTLY_UNACCOUNTED,
        }
    }

    fn of_sample(sample: &Sample) -> Result<Self, Halt> {
        if let Some(cost) = &sample.certain_cost {
            let [cost, termination] = [cost.clone(), sample.returned.into()].map(End::Finite).map(Range::only);
            return Ok(Observation { cost, termination, evidence: Evidence::Exact, is_thorough: true });
        }
        if sample.costs.len() < FEWEST_RUNS {
            return Err(Halt::OutOfSteps);
        }
        Ok(Observation {
            cost: cost_range(sample),
            termination: termination_range(sample),
            evidence: Evidence::Sampled,
            is_thorough: 2 * sample.unfinished < sample.costs.len(),
        })
    }

    fn mean(all: &[Observation]) -> Self {
        Observation {
            cost: Range::mean(all.iter().map(|one| &one.cost)),
            termination: Range::mean(all.iter().map(|one| &one.termination)),
            evidence: all.iter().map(|one| one.evidence).max().unwrap_or(Evidence::Exact),
            is_thorough: all.iter().all(|one| one.is_thorough),
        }
    }
}

/// Observes one program at one setting of its `param`s. All inputs share one table.
pub struct Observer<'p> {
    evaluator: Evaluator<'p>,
    sampler: Sampler<'p>,
    rng: ChaCha8Rng,
}

impl<'p> Observer<'p> {
    pub fn new(relevance: &'p Relevance<'p>, params: &[Rational]) -> Self {
        Observer {
            evaluator: Evaluator::new(relevance, params),
            sampler: Sampler::new(relevance, params),
            rng: ChaCha8Rng::seed_from_u64(SAMPLING_SEED),
        }
    }

    pub fn steps_spent(&self) -> u64 {
        self.evaluator.steps_spent() + self.sampler.steps_spent()
    }

    pub fn failure(&self) -> Option<Failure> {
        self.evaluator.failure().or(self.sampler.failure())
    }

    /// The truth about these very arguments.
    pub fn observe(&mut self, arguments: &[Value], steps: u64) -> Result<Observation, Halt> {
        let limit = self.steps_spent() + steps;
        let iterated = self.evaluate(arguments, steps / 3 * 2);
        if iterated.as_ref().is_ok_and(|found| !found.is_one_sided()) {
            return iterated;
        }
        let steps = limit.saturating_sub(self.steps_spent());
        let sample = self.sampler.sample(|_| arguments.to_vec(), false, MOST_RUNS, steps, &mut self.rng);
        match (iterated, sample.and_then(|sample| Observation::of_sample(&sample))) {
            (Ok(iterated), Ok(sampled)) if sampled.evidence == Evidence::Sampled => {
                if sampled.is_one_sided() && iterated.is_thorough {
                    return Ok(iterated);
                }
                Ok(Observation {
                    cost: iterated.cost.narrowed(sampled.cost),
                    termination: iterated.termination.narrowed(sampled.termination),
                    ..sampled
                })
            }
            (Ok(iterated), Err(_)) => Ok(iterated),
            (_, sampled) => sampled,
        }
    }

    fn evaluate(&mut self, arguments: &[Value], steps: u64) -> Result<Observation, Halt> {
        self.evaluator.evaluate(arguments, Demand::Effects, steps).map(|found| Observation::of_denotation(&found))
    }

    /// The average over every order of the keys.
    pub fn average_all_orders(&mut self, input: &Input, steps: u64) -> Result<Observation, Halt> {
        let limit = self.steps_spent() + steps;
        let orders = input.all_orders();
        let mut all = Vec::with_capacity(orders.len());
        for order in &orders {
            let steps = share(limit.saturating_sub(self.steps_spent()), orders.len() - all.len());
            all.push(self.evaluate(&input.arguments(order), steps)?);
        }
        Ok(Observation::mean(&all))
    }

    /// The same average, estimated from runs that each have an order of their own.
    pub fn sample_orders(&mut self, input: &Input, steps: u64) -> Result<Observation, Halt> {
        let arguments = |rng: &mut ChaCha8Rng| input.arguments(&input.random_order(rng));
        Observation::of_sample(&self.sampler.sample(arguments, true, MOST_RUNS, steps, &mut self.rng)?)
    }
}

/// The steps for the next of `tasks` tasks that share a table. The first fill it for the others, so they get more.
pub fn share(steps: u64, tasks: usize) -> u64 {
    steps / (tasks as u64).isqrt().max(1)
}
