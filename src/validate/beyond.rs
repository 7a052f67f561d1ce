//! Finds the truth beyond the mean: the second moment and the variance, the tail of the cost, and the mean result.
//!
//! They come from the cost semantics where its states can be listed, and else from sampled runs. For a coin tossed
//! until heads the moments are exactly 2 and 6, so the variance is 2, and `P(cost ≥ 3)` is exactly 1/4.

use rand_chacha::ChaCha8Rng;

use super::observe::{MOST_RUNS, MOSTLY_UNACCOUNTED, Observation};
use super::range::{End, Range};
use super::statistics::{FEWEST_RUNS, cost_range, margin};
use super::{Evidence, Measure};
use crate::base::number::{Rational, RationalExt};
use crate::calculus::{CONS, NIL, NumberKind, Program, Type, Value};
use crate::semantics::{CostSemantics, Demand, Distribution, Halt, Outcome, Precision, Sample, Sampler, Weight};

/// The steps of a first attempt, and how many times more each further one gets.
const FIRST_STEPS: u64 = 4_000;
const STEP_FACTOR: u64 = 3;
/// A mean that has settled is trusted to this share of the mean magnitude.
const SETTLED_SHARE: f64 = 1e-6;
/// One sampled run may use this fraction of the steps.
const FUEL_DIVISOR: u64 = 20;

/// Observes measures that all need the same: the moments, the distribution or the result.
pub struct Beyond<'p> {
    program: &'p Program,
    semantics: CostSemantics<'p>,
    /// The steps that were granted; the semantics do not say how many they took.
    pub spent: u64,
    pub measures: Vec<Measure>,
    /// The steps that the latest attempt needed.
    needed: u64,
}

fn evidence(precision: Precision) -> Evidence {
    if precision == Precision::Exact { Evidence::Exact } else { Evidence::Iterated }
}

/// Of a value that is not negative.
fn weight_range(weight: &Weight, precision: Precision) -> Range {
    match (weight, precision) {
        (Weight::Infinite, _) => Range::only(End::Infinite),
        (Weight::Exact(exact), Precision::Exact) => Range::only(End::Finite(exact.rational().into_owned())),
        (_, Precision::Unsettled) => Range::between(weight.as_f64(), f64::INFINITY),
        _ => Range::between(weight.as_f64(), weight.as_f64()),
    }
}

fn moment_ranges(mean: &Range, square: Range) -> Vec<(Measure, Range)> {
    let difference = |square: &End, mean: &End| match (square, mean) {
        (_, End::Infinite) => End::Finite(Rational::ZERO),
        (End::Infinite, _) => End::Infinite,
        (End::Finite(square), End::Finite(mean)) => End::Finite((square - mean * mean).max(Rational::ZERO)),
    };
    let high = if mean.low == End::Infinite { End::Infinite } else { difference(&square.high, &mean.low) };
    let variance = Range { low: difference(&square.low, &mean.high), high };
    vec![(Measure::SecondMoment, square), (Measure::Variance, variance)]
}

/// From the runs that are seen to reach the threshold, up to all but those that are seen to end below it.
fn tail_range(found: &Distribution, threshold: &Rational) -> Range {
    let total = |weights: Vec<&Weight>| {
        let exact = |weight: &Weight| match weight {
            Weight::Exact(exact) => exact.rational().into_owned(),
            rounded => Rational::try_from(rounded.as_f64()).unwrap_or_default(),
        };
        weights.into_iter().fold(Rational::ZERO, |sum, weight| sum + exact(weight))
    };
    let side =
        |is_dear: bool| found.atoms.iter().filter(move |atom| (atom.0 >= *threshold) == is_dear).map(|atom| &atom.2);
    let beyond = found.beyond.iter().filter(|(cap, _)| cap >= threshold).map(|(_, rest)| rest);
    let (low, high) = (total(side(true).chain(beyond).collect()), Rational::ONE - total(side(false).collect()));
    match found.precision {
        Precision::Exact => Range { low: End::Finite(low), high: End::Finite(high) },
        _ => Range::between(low.as_f64(), high.as_f64()),
    }
}

pub fn result_may_be_negative(program: &Program) -> bool {
    !matches!(program.entry.result, Type::Number(NumberKind::Nat | NumberKind::Cost) | Type::Data(..))
}

/// The value of a number or the length of a list.
fn measured(mut value: &Value) -> Option<f64> {
    let mut length = 0.0;
    loop {
        match value {
            Value::Number(number) => return Some(number.as_f64()),
            Value::Con(NIL, _) => return Some(length),
            Value::Con(CONS, fields) => (value, length) = (fields.last()?, length + 1.0),
            _ => return None,
        }
    }
}

impl<'p> Beyond<'p> {
    pub fn new(program: &'p Program, semantics: CostSemantics<'p>) -> Self {
        Beyond { program, semantics, spent: 0, measures: Vec::new(), needed: FIRST_STEPS }
    }

    fn thresholds(&self) -> impl Iterator<Item = &Rational> {
        self.measures.iter().filter_map(|measure| if let Measure::Tail(at) = measure { Some(at) } else { None })
    }

    /// The truth about one of the inputs, drawn evenly.
    pub fn evaluate(&mut self, inputs: &[Vec<Value>], steps: u64) -> Result<Observation, Halt> {
        let (limit, mut allowed, mut best) = (self.spent + steps, self.needed, Err(Halt::OutOfSteps));
        while self.spent < limit {
            allowed = allowed.min(limit - self.spent);
            self.spent += allowed;
            match self.attempt(inputs, allowed) {
                Ok((found, true)) => {
                    self.needed = allowed.max(FIRST_STEPS);
                    return Ok(found);
                }
                Ok((found, false)) => best = Ok(found),
                Err(Halt::WideDraw) => return Err(Halt::WideDraw),
                Err(_) => {}
            }
            allowed *= STEP_FACTOR;
        }
        best
    }

    /// With whether more steps would add nothing.
    fn attempt(&self, inputs: &[Vec<Value>], steps: u64) -> Result<(Observation, bool), Halt> {
        if let Some(furthest) = self.thresholds().max() {
            let found = self.semantics.distribution(inputs, Demand::Effects, steps)?;
            let ranges = self.thresholds().map(|at| (Measure::Tail(at.clone()), tail_range(&found, at))).collect();
            let is_whole =
                found.beyond.as_ref().is_none_or(|(cap, rest)| cap >= furthest || rest.as_f64() < SETTLED_SHARE);
            let seen = Observation::beyond(ranges, evidence(found.precision), found.unaccounted <= MOSTLY_UNACCOUNTED);
            return Ok((seen, is_whole && found.precision != Precision::Unsettled));
        }
        let (ranges, precision) = if self.measures.contains(&Measure::Result) {
            let (range, precision) = self.mean_result(inputs, steps)?;
            (vec![(Measure::Result, range)], precision)
        } else {
            let found = self.semantics.moments(inputs, steps)?;
            let [mean, square] = [&found.first, &found.second].map(|moment| weight_range(moment, found.precision));
            (moment_ranges(&mean, square), found.precision)
        };
        let has_begun = ranges[0].1.low > End::Finite(Rational::ZERO);
        let is_final = precision != Precision::Unsettled;
        Ok((Observation::beyond(ranges, evidence(precision), is_final || has_begun), is_final))
    }

    fn mean_result(&self, inputs: &[Vec<Value>], steps: u64) -> Result<(Range, Precision), Halt> {
        let law = self.semantics.law(inputs, steps)?;
        let (mean, precision) = law.mean(|result| result.size.clone()).ok_or(Halt::OutOfSteps)?;
        let magnitude = law.mean(|result| result.size.as_ref().map(Rational::magnitude));
        let slack = magnitude.map_or(0.0, |(magnitude, _)| magnitude.as_f64() * SETTLED_SHARE);
        let range = match precision {
            Precision::Exact => Range::only(End::Finite(mean)),
            Precision::Settled => Range::between(mean.as_f64() - slack, mean.as_f64() + slack),
            Precision::Unsettled if result_may_be_negative(self.program) => return Err(Halt::OutOfSteps),
            Precision::Unsettled => Range::between(mean.as_f64(), f64::INFINITY),
        };
        Ok((range, precision))
    }

    /// The same from sampled runs. `arguments` gives those of each further run that the result needs.
    pub fn estimate(
        &mut self,
        sample: &Sample,
        arguments: impl FnMut(&mut ChaCha8Rng) -> Vec<Value>,
        steps: u64,
        rng: &mut ChaCha8Rng,
    ) -> Result<Observation, Halt> {
        let runs = sample.costs.len() as f64;
        let ranges = if self.measures.contains(&Measure::Result) {
            // The result may be left to chance where the cost is not.
            let results = self.sample_results(arguments, steps, rng).ok_or(Halt::OutOfSteps)?;
            vec![(Measure::Result, self.result_range(sample, &results).ok_or(Halt::OutOfSteps)?)]
        } else if sample.costs.len() < FEWEST_RUNS {
            return Err(Halt::OutOfSteps);
        } else if self.thresholds().next().is_some() {
            let range = |at: &Rational| {
                let share = sample.costs.iter().filter(|cost| **cost > at.as_f64()).count() as f64 / runs;
                Range::between((share - margin(share * (1.0 - share), 1.0, runs)).max(0.0), 1.0)
            };
            self.thresholds().map(|at| (Measure::Tail(at.clone()), range(at))).collect()
        } else {
            let squares = Sample { costs: sample.costs.iter().map(|cost| cost * cost).collect(), ..sample.clone() };
            moment_ranges(&cost_range(sample), cost_range(&squares))
        };
        Ok(Observation::beyond(ranges, Evidence::Sampled, 2 * sample.unfinished < sample.costs.len()))
    }

    /// `None` if a run does not end in sight, or gives what is not a number or a short list.
    fn sample_results(
        &mut self,
        mut arguments: impl FnMut(&mut ChaCha8Rng) -> Vec<Value>,
        steps: u64,
        rng: &mut ChaCha8Rng,
    ) -> Option<Vec<f64>> {
        let (mut sampler, mut results) = (Sampler::new(self.semantics.relevance, self.semantics.params), Vec::new());
        self.spent += steps;
        while results.len() < MOST_RUNS && sampler.steps_spent() < steps {
            results.push(match sampler.run(&arguments(rng), steps / FUEL_DIVISOR, rng) {
                Outcome::Returned(held) => measured(&sampler.read(held)?).filter(|value| value.is_finite())?,
                Outcome::Failed(_) => 0.0,
                Outcome::Unfinished => return None,
            });
        }
        (results.len() >= FEWEST_RUNS).then_some(results)
    }

    /// Results that may be negative are measured from each end of those seen, as either tail may be heavy.
    fn result_range(&self, sample: &Sample, results: &[f64]) -> Option<Range> {
        let range = |distance: &dyn Fn(f64) -> f64| {
            cost_range(&Sample { costs: results.iter().copied().map(distance).collect(), ..sample.clone() })
        };
        if !result_may_be_negative(self.program) {
            return Some(range(&|result| result));
        }
        let (least, most) = (results.iter().copied().reduce(f64::min)?, results.iter().copied().reduce(f64::max)?);
        match (range(&|result| most - result).high, range(&|result| result - least).high) {
            (End::Finite(down), End::Finite(up)) => Some(Range::between(most - down.as_f64(), least + up.as_f64())),
            _ => None,
        }
    }
}
