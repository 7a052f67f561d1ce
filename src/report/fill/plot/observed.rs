//! The marks of a program's plot, from the concrete semantics alone: exact values while they are cheap, then the
//! means of seeded runs.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::is_drawable;
use super::path::Stop;
use crate::base::number::Rational;
use crate::base::work;
use crate::calculus::{Inputs, Program, Value};
use crate::frontend::setting::{Setting, Slot};
use crate::report::plot::{Axis, Mean, Plot, Witness};
use crate::semantics::{Demand, Evaluator, Precision, Relevance, Sampler, discretise};
use crate::validate::{Input, argument_shapes};

/// Exact values are sought at the first so many stops, and means at one in so many of the rest.
const EXACT_STOPS: usize = 11;
const SAMPLED_STRIDE: usize = 4;
/// The steps for the exact values at one stop, and for the runs on one input.
const EXACT_STEPS: u64 = 600_000;
const SAMPLING_STEPS: u64 = 6_000_000;
/// Sampling stops for good after this many steps.
const ALL_SAMPLING_STEPS: u64 = 50_000_000;
const MOST_KEYS: usize = 6;
const RUNS: usize = 200;
const FEWEST_RUNS: usize = 30;
/// Where there is no axis but the runs, a mean is taken after each of so many batches.
const BATCHES: usize = 20;
const BATCH_RUNS: usize = 100;

pub struct Task<'a> {
    pub setting: &'a Setting,
    pub order: Inputs,
    /// Whether the sizes determine the cost, so that one input speaks for all.
    pub is_determined: bool,
}

/// An input, with its keys in one order or else in a random one.
struct Trial {
    input: Input,
    order: Option<Vec<usize>>,
}

/// The program at one stop.
struct Scene {
    program: Program,
    params: Vec<Rational>,
    trials: Vec<Trial>,
}

/// No mean is taken where the cost is `infinite`, since it would estimate nothing.
pub fn add(plot: &mut Plot, task: &Task, stops: &[Stop], infinite: &[bool]) {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let (mut is_exact, mut spent, mut is_short, mut is_varied) =
        (matches!(plot.axis, Axis::Variable(_)), 0, false, false);
    for (place, stop) in stops.iter().enumerate().filter(|(place, _)| !infinite[*place]) {
        if work::is_late() {
            return;
        }
        is_exact &= place < EXACT_STOPS;
        let is_sampled = (stops.len() - 1 - place).is_multiple_of(SAMPLED_STRIDE);
        let Some(scene) = (is_exact || is_sampled).then(|| Scene::new(task, stop, rng)).flatten() else { continue };
        let relevance = Relevance::new(&scene.program);
        is_varied |= scene.trials.len() > 1;
        match is_exact.then(|| scene.exact_costs(&relevance)).flatten() {
            Some((costs, witness)) => {
                plot.dots.extend(costs.into_iter().map(|cost| (stop.at, cost)));
                plot.witness = if witness == Witness::Semantics { plot.witness } else { witness };
            }
            None => {
                is_exact = false;
                let mut sampler = Sampler::new(&relevance, &scene.params);
                for trial in scene.trials.iter().filter(|_| is_sampled) {
                    let has_steps = spent + sampler.steps_spent() < ALL_SAMPLING_STEPS;
                    is_short |= !(has_steps && trial.sample(&mut sampler, stop.at, plot, rng));
                }
                spent += sampler.steps_spent();
            }
        }
    }
    plot.dots.dedup();
    if is_varied && plot.points().next().is_some() {
        let subject = if task.order == Inputs::Every { "input" } else { "shape of input" };
        plot.remarks.push(format!("A few inputs of each size were tried, and each mark is for one {subject}."));
    }
    if is_short {
        plot.remarks.push("No mean is shown where runs took too many steps.".to_owned());
    }
}

impl Scene {
    fn new(task: &Task, stop: &Stop, rng: &mut ChaCha8Rng) -> Option<Scene> {
        let free = |slot: &Slot| stop.point.iter().find(|(var, _)| *var == slot.var).map(|(_, value)| value.clone());
        let values = |slots: &[Slot]| -> Option<Vec<_>> {
            slots.iter().map(|slot| slot.fixed.clone().or_else(|| free(slot))).collect()
        };
        let (sizes, params) = (values(&task.setting.sizes)?, values(&task.setting.params)?);
        let mut shapes = argument_shapes(&task.setting.program, &sizes, rng).ok()?;
        shapes.truncate(if task.is_determined { 1 } else { usize::MAX });
        let mut trials = Vec::new();
        for shape in &shapes {
            let input = || Input::new(shape.clone());
            let orders = match task.order {
                // Several orders of several shapes would crowd the plot.
                Inputs::Every if task.is_determined || shapes.len() > 1 => vec![Some(input().random_order(rng))],
                Inputs::Every => input().some_orders(rng).into_iter().map(Some).collect(),
                _ => vec![None],
            };
            trials.extend(orders.into_iter().map(|order| Trial { input: input(), order }));
        }
        Some(Scene { program: discretise(&task.setting.program, &params), params, trials })
    }

    /// Of each trial, in rising order.
    fn exact_costs(&self, relevance: &Relevance) -> Option<(Vec<f64>, Witness)> {
        let (mut evaluator, mut witness) = (Evaluator::new(relevance, &self.params), Witness::Semantics);
        let mut cost = |arguments: Vec<Value>| {
            let steps = EXACT_STEPS.checked_sub(evaluator.steps_spent())?;
            let found = evaluator.evaluate(&arguments, Demand::Effects, steps).ok()?;
            match found.precision {
                Precision::Exact => {}
                Precision::Settled => witness = Witness::SettledSemantics,
                Precision::Unsettled => return None,
            }
            Some(found.cost.as_f64())
        };
        let mut costs = Vec::new();
        for Trial { input, order } in &self.trials {
            let orders = match order {
                Some(order) => vec![order.clone()],
                None => (input.keys <= MOST_KEYS).then(|| input.all_orders())?,
            };
            let total: Option<f64> = orders.iter().map(|order| cost(input.arguments(order))).sum();
            costs.push(total? / orders.len() as f64);
        }
        costs.retain(|&cost| is_drawable(cost));
        costs.sort_by(f64::total_cmp);
        Some((costs, witness))
    }
}

impl Trial {
    /// Adds its marks, unless a run is cut short and would make the mean too low.
    fn sample(&self, sampler: &mut Sampler, at: f64, plot: &mut Plot, rng: &mut ChaCha8Rng) -> bool {
        let arguments = |rng: &mut ChaCha8Rng| match &self.order {
            Some(order) => self.input.arguments(order),
            None => self.input.arguments(&self.input.random_order(rng)),
        };
        let is_varied = self.order.is_none() && self.input.keys > 1;
        let runs = if matches!(plot.axis, Axis::Runs) { BATCHES * BATCH_RUNS } else { RUNS };
        let Ok(sample) = sampler.sample(arguments, is_varied, runs, SAMPLING_STEPS, rng) else { return false };
        let costs = &sample.costs[..];
        match (&plot.axis, &sample.certain_cost) {
            (Axis::Runs, Some(_)) => {}
            (_, Some(_)) => plot.dots.extend(costs.iter().filter(|&&cost| is_drawable(cost)).map(|&cost| (at, cost))),
            _ if sample.unfinished > 0 || costs.len() < FEWEST_RUNS => return false,
            (Axis::Runs, _) => {
                let counts =
                    (1..=BATCHES).map(|batch| batch * costs.len() / BATCHES).filter(|&runs| runs >= FEWEST_RUNS);
                plot.samples.extend(counts.filter_map(|runs| mean(runs as f64, &costs[..runs])));
            }
            _ => plot.samples.extend(mean(at, costs)),
        }
        true
    }
}

fn mean(at: f64, costs: &[f64]) -> Option<Mean> {
    let count = costs.len() as f64;
    let mean = costs.iter().sum::<f64>() / count;
    let variance = costs.iter().map(|cost| (cost - mean).powi(2)).sum::<f64>() / (count - 1.0);
    is_drawable(variance)
        .then(|| Mean { at, mean, std_error: (variance / count).sqrt(), runs: costs.len() })
        .filter(|_| is_drawable(mean))
}
