//! Finds the truth about one input, by the best method that the steps allow: exact, iterated, then sampled.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::beyond::Beyond;
use super::inputs::Input;
use super::range::{End, Range};
use super::rehearsal::{Part, Scene};
use super::statistics::{FEWEST_RUNS, cost_range, termination_range};
use super::{Evidence, Measure};
use crate::base::number::Rational;
use crate::base::work;
use crate::calculus::{Program, Value};
use crate::recurrence::Stance;
use crate::semantics::{
    CostSemantics, Demand, Denotation, Evaluator, Failure, Halt, Precision, Relevance, Sample, Sampler, Weight,
};

pub const MOST_RUNS: usize = 10_000;
const SAMPLING_SEED: u64 = 1;
/// An iteration that loses more than this probability has hardly begun.
pub const MOSTLY_UNACCOUNTED: f64 = 0.9;

/// Where the true values lie.
#[derive(Clone, Debug)]
pub struct Observation {
    pub cost: Range,
    pub termination: Range,
    /// The measures beyond those two, where they were asked for in their place.
    pub others: Vec<(Measure, Range)>,
    pub evidence: Evidence,
    /// Whether most runs were followed to their end.
    pub is_thorough: bool,
}

impl Observation {
    pub fn beyond(others: Vec<(Measure, Range)>, evidence: Evidence, is_thorough: bool) -> Self {
        let (cost, termination) = (Range::between(0.0, f64::INFINITY), Range::between(0.0, 1.0));
        Observation { cost, termination, others, evidence, is_thorough }
    }

    /// `None` if it was not observed.
    pub fn range(&self, measure: &Measure) -> Option<&Range> {
        match measure {
            Measure::Cost => Some(&self.cost),
            Measure::Termination => Some(&self.termination),
            _ => self.others.iter().find(|(own, _)| own == measure).map(|(_, range)| range),
        }
    }

    /// Whether the cost, or what was asked for in its place, is only known from below.
    pub fn is_one_sided(&self) -> bool {
        let range = self.others.first().map_or(&self.cost, |(_, range)| range);
        range.high == End::Infinite && range.low != End::Infinite
    }

    fn of_denotation(found: &Denotation) -> Self {
        let (cost, mass) = (found.cost.as_f64(), found.mass.as_f64());
        let exact = found.precision == Precision::Exact;
        Observation {
            cost: match &found.cost {
                Weight::Infinite => Range::only(End::Infinite),
                Weight::Exact(cost) if exact => Range::only(End::Finite(cost.rational().into_owned())),
                _ => Range::between(cost, if found.precision == Precision::Unsettled { f64::INFINITY } else { cost }),
            },
            termination: match &found.mass {
                Weight::Exact(mass) if exact => Range::only(End::Finite(mass.rational().into_owned())),
                _ => Range::between(mass, (mass + found.unaccounted).min(1.0)),
            },
            others: Vec::new(),
            evidence: if exact { Evidence::Exact } else { Evidence::Iterated },
            is_thorough: found.unaccounted <= MOSTLY_UNACCOUNTED,
        }
    }

    fn of_sample(sample: &Sample) -> Result<Self, Halt> {
        if let Some(cost) = &sample.certain_cost {
            let [cost, termination] = [cost.clone(), sample.returned.into()].map(End::Finite).map(Range::only);
            return Ok(Observation {
                cost,
                termination,
                others: Vec::new(),
                evidence: Evidence::Exact,
                is_thorough: true,
            });
        }
        if sample.costs.len() < FEWEST_RUNS {
            return Err(Halt::OutOfSteps);
        }
        Ok(Observation {
            cost: cost_range(sample),
            termination: termination_range(sample),
            others: Vec::new(),
            evidence: Evidence::Sampled,
            is_thorough: 2 * sample.unfinished < sample.costs.len(),
        })
    }

    fn mean(all: &[Observation]) -> Self {
        Observation {
            cost: Range::mean(all.iter().map(|one| &one.cost)),
            termination: Range::mean(all.iter().map(|one| &one.termination)),
            others: Vec::new(),
            evidence: all.iter().map(|one| one.evidence).max().unwrap_or(Evidence::Exact),
            is_thorough: all.iter().all(|one| one.is_thorough),
        }
    }
}

/// Observes one program at one setting of its `param`s. All inputs share one table.
pub struct Observer<'p> {
    /// First, so that a leader sends its last batch before the table is freed.
    part: Part,
    evaluator: Evaluator<'p>,
    sampler: Sampler<'p>,
    beyond: Beyond<'p>,
    rng: ChaCha8Rng,
}

impl<'p> Observer<'p> {
    pub fn new(program: &'p Program, relevance: &'p Relevance<'p>, params: &'p [Rational], part: Part) -> Self {
        Observer {
            part,
            evaluator: Evaluator::new(relevance, params),
            sampler: Sampler::new(relevance, params),
            beyond: Beyond::new(program, CostSemantics { relevance, params }),
            rng: ChaCha8Rng::seed_from_u64(SAMPLING_SEED),
        }
    }

    pub fn steps_spent(&self) -> u64 {
        let own = || self.evaluator.steps_spent() + self.sampler.steps_spent() + self.beyond.spent;
        self.latest_taken().map_or_else(own, |scene| scene.spent)
    }

    fn latest_taken(&self) -> Option<&Scene> {
        if let Part::Follows(follower) = &self.part { follower.latest() } else { None }
    }

    /// Comes before anything that a rehearsal does not record. A follower makes the observations that it has taken over,
    /// so that its table is as it would have been.
    fn leave_rehearsal(&mut self) {
        match std::mem::take(&mut self.part) {
            Part::Alone => {}
            Part::Leads(_) | Part::Dismissed => self.part = Part::Dismissed,
            Part::Follows(follower) => {
                follower.leave().iter().for_each(|scene| _ = self.observe_alone(&scene.arguments, scene.steps));
            }
        }
    }

    /// Sets what is observed from now on. Measures beyond the cost and the ending take the place of those.
    pub fn attend_to<'m>(&mut self, measures: impl Iterator<Item = &'m Measure>) {
        let others = measures.filter(|measure| !matches!(measure, Measure::Cost | Measure::Termination));
        let others: Vec<_> = others.cloned().collect();
        if !others.is_empty() {
            self.leave_rehearsal();
        }
        self.beyond.measures = others;
    }

    pub fn looks_beyond(&self) -> bool {
        !self.beyond.measures.is_empty()
    }

    fn sample_beyond(
        &mut self,
        mut arguments: impl FnMut(&mut ChaCha8Rng) -> Vec<Value>,
        varied: bool,
        steps: u64,
    ) -> Result<Observation, Halt> {
        let for_results = if self.beyond.measures.contains(&Measure::Result) { steps / 2 } else { 0 };
        let sample = self.sampler.sample(&mut arguments, varied, MOST_RUNS, steps - for_results, &mut self.rng)?;
        self.beyond.estimate(&sample, arguments, for_results, &mut self.rng)
    }

    pub fn failure(&self) -> Option<Failure> {
        self.latest_taken().map_or(self.evaluator.failure().or(self.sampler.failure()), |scene| scene.failure)
    }

    /// The truth about these very arguments.
    pub fn observe(&mut self, arguments: &[Value], steps: u64) -> Result<Observation, Halt> {
        match &mut self.part {
            Part::Dismissed => return Err(Halt::OutOfSteps),
            Part::Follows(follower) => match follower.take(arguments, steps) {
                Some(observed) => return observed,
                None => self.leave_rehearsal(),
            },
            Part::Alone | Part::Leads(_) => {}
        }
        let observed = self.observe_alone(arguments, steps);
        let (spent, failure) = (self.steps_spent(), self.failure());
        if let Part::Leads(leader) = &mut self.part
            && !leader.pass_on(Scene {
                arguments: arguments.to_vec(),
                steps,
                observed: observed.clone(),
                spent,
                failure,
            })
        {
            self.part = Part::Dismissed;
        }
        observed
    }

    fn observe_alone(&mut self, arguments: &[Value], steps: u64) -> Result<Observation, Halt> {
        let limit = self.steps_spent() + steps;
        if self.looks_beyond() {
            let listed = self.beyond.evaluate(&[arguments.to_vec()], steps / 3 * 2);
            if listed.as_ref().is_ok_and(|found| found.is_thorough && !found.is_one_sided()) {
                return listed;
            }
            let sampled = self.sample_beyond(|_| arguments.to_vec(), false, limit.saturating_sub(self.steps_spent()));
            let is_better =
                |sampled: &Observation| !sampled.is_one_sided() || !listed.as_ref().is_ok_and(|own| own.is_thorough);
            return if sampled.as_ref().is_ok_and(is_better) { sampled } else { listed };
        }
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

    /// What many more steps make of the latest observation, which was iterated, if they find a higher cost. An
    /// iteration can settle before it meets runs that are very rare and just as dear.
    pub fn look_further(&mut self, arguments: &[Value], latest: &Observation, steps: u64) -> Option<Observation> {
        self.leave_rehearsal();
        let settled =
            if self.looks_beyond() { self.evaluate(arguments, steps).ok()?.cost } else { latest.cost.clone() };
        let further = Observation::of_denotation(&self.evaluator.exhaust(steps)?);
        settled.refutes(Stance::AtLeast, &further.cost).then_some(())?;
        // Where the mean settles too soon, so does what lies beyond it, and nothing was observed.
        Some(if self.looks_beyond() { Observation::beyond(Vec::new(), Evidence::Iterated, false) } else { further })
    }

    fn evaluate(&mut self, arguments: &[Value], steps: u64) -> Result<Observation, Halt> {
        self.evaluator.evaluate(arguments, Demand::Effects, steps).map(|found| Observation::of_denotation(&found))
    }

    /// The average over every order of the keys.
    pub fn average_all_orders(&mut self, input: &Input, steps: u64) -> Result<Observation, Halt> {
        self.leave_rehearsal();
        let limit = self.steps_spent() + steps;
        let orders = input.all_orders();
        if self.looks_beyond() {
            return self
                .beyond
                .evaluate(&orders.iter().map(|order| input.arguments(order)).collect::<Vec<_>>(), steps / 3 * 2);
        }
        let mut all = Vec::with_capacity(orders.len());
        for order in &orders {
            if work::is_late() {
                return Err(Halt::OutOfSteps);
            }
            let steps = share(limit.saturating_sub(self.steps_spent()), orders.len() - all.len());
            all.push(self.evaluate(&input.arguments(order), steps)?);
        }
        Ok(Observation::mean(&all))
    }

    /// The same average, estimated from runs that each have an order of their own.
    pub fn sample_orders(&mut self, input: &Input, steps: u64) -> Result<Observation, Halt> {
        self.leave_rehearsal();
        let arguments = |rng: &mut ChaCha8Rng| input.arguments(&input.random_order(rng));
        if self.looks_beyond() {
            return self.sample_beyond(arguments, true, steps);
        }
        Observation::of_sample(&self.sampler.sample(arguments, true, MOST_RUNS, steps, &mut self.rng)?)
    }
}

/// The steps for the next of `tasks` tasks that share a table. The first fill it for the others, so they get more.
pub fn share(steps: u64, tasks: usize) -> u64 {
    steps / (tasks as u64).isqrt().max(1)
}
