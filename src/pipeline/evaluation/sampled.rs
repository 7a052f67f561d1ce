//! Estimates the parts of an evaluation that depend on a draw with too many outcomes, such as `charge uniform`.

use std::collections::BTreeMap;

use super::Evaluation;
use crate::base::number::{Rational, RationalExt};
use crate::report::evaluation::{Figure, Method, Table};
use crate::semantics::{CostSemantics, Failure, Halt, Outcome, Returned, Sampler, Trial};

/// A value that was seen less often gets no row: from a continuous law, each is seen once.
const FEWEST_SIGHTINGS: usize = 5;

fn result(trial: &Trial) -> Option<&Returned> {
    if let Outcome::Returned(result) = &trial.end { Some(result) } else { None }
}

fn first_failure(trials: &[Trial]) -> Option<Failure> {
    trials.iter().find_map(|trial| if let Outcome::Failed(failure) = trial.end { Some(failure) } else { None })
}

fn mean(trials: &[Trial], of: impl Fn(&Trial) -> f64) -> Result<Figure, Halt> {
    let (values, runs) = (trials.iter().map(of).collect::<Vec<_>>(), trials.len() as f64);
    let mean = values.iter().sum::<f64>() / runs;
    let error = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (runs - 1.0).max(1.0) / runs).sqrt();
    let value = Rational::try_from(mean).ok().filter(|_| error.is_finite()).ok_or(Halt::HugeNumber)?;
    Ok(Figure { value: Some(value), method: Method::Sampled, std_error: Some(error) })
}

fn table<K: Ord>(seen: impl Iterator<Item = K>, runs: usize, text: impl Fn(K) -> String) -> Table {
    let mut counts = BTreeMap::new();
    seen.for_each(|key| *counts.entry(key).or_insert(0) += 1);
    let share = |count: usize| Rational::from(count) / Rational::from(runs);
    let (common, rare): (Vec<_>, Vec<_>) = counts.into_iter().partition(|(_, count)| *count >= FEWEST_SIGHTINGS);
    Table {
        rows: common.into_iter().map(|(key, count)| (text(key), share(count))).collect(),
        missing: share(rare.iter().map(|(_, count)| count).sum()),
        method: Method::Sampled,
    }
}

fn results(trials: &[Trial]) -> Table {
    table(trials.iter().filter_map(result), trials.len(), |result| result.text.clone())
}

impl Evaluation<'_> {
    fn trials(&mut self, subject: &str, semantics: CostSemantics) -> Result<Vec<Trial>, Halt> {
        let trials = Sampler::new(semantics.relevance, semantics.params).trials(&self.inputs, self.task.steps)?;
        let stopped = match trials.iter().filter(|trial| matches!(trial.end, Outcome::Unfinished)).count() {
            0 => String::new(),
            count => format!("; {count} of them were stopped and count with what they had paid, so it may be too low"),
        };
        let cause = "a `uniform` or a very wide `rand` has too many outcomes to follow";
        self.note(format!(
            "{subject} is not exact but estimated from {} seeded runs, as {cause}{stopped}",
            trials.len()
        ));
        Ok(trials)
    }

    pub(super) fn sample_all(&mut self, semantics: CostSemantics) -> Result<(), Halt> {
        let trials = self.trials("each figure", semantics)?;
        let ended = |trial: &Trial| f64::from(u8::from(result(trial).is_some()));
        self.report.expected_cost = mean(&trials, |trial| trial.cost.as_f64())?;
        self.report.termination = mean(&trials, ended)?;
        self.report.distribution_mean = Some(mean(&trials, |trial| ended(trial) * trial.cost.as_f64())?);
        self.report.results = Some(results(&trials));
        let costs = trials.iter().filter(|trial| result(trial).is_some()).map(|trial| &trial.cost);
        self.report.costs = Some(table(costs, trials.len(), Rational::to_string));
        first_failure(&trials).into_iter().for_each(|failure| self.note_failure(failure));
        Ok(())
    }

    pub(super) fn sample_results(&mut self, semantics: CostSemantics) -> Result<Table, Halt> {
        Ok(results(&self.trials("the law of the result", semantics)?))
    }

    /// The mean of the result if that is always a number, whether `--post` never ended, and the first failure.
    pub(super) fn sample_post(
        &mut self,
        semantics: CostSemantics,
    ) -> Result<(Option<Figure>, bool, Option<Failure>), Halt> {
        let trials = self.trials("the integral of --post", semantics)?;
        let has_numbers = trials.iter().filter_map(result).all(|result| result.size.is_some());
        let value = |trial: &Trial| result(trial).and_then(|result| result.size.as_ref()).map_or(0.0, Rational::as_f64);
        let loses_runs = self.surely_ends() && trials.iter().any(|trial| matches!(trial.end, Outcome::Failed(_)));
        Ok((Some(mean(&trials, value)?).filter(|_| has_numbers), loses_runs, first_failure(&trials)))
    }
}
