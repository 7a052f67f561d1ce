//! Runs a program many times on one input, and sums up the costs.
//!
//! Run number `i` draws from stream `i` of the seed, and runs are tallied in that order whichever thread made them. So
//! the findings depend on the seed alone.

mod histogram;
mod moments;
mod tally;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::arguments::Arguments;
use crate::base::diagnostic::{Diagnostic, Note, line_and_column};
use crate::base::stack::threads_that_fit;
use crate::calculus::Program;
use crate::report::run::Sampled;
use crate::semantics::Failure;
use crate::semantics::compiled::{Ending, Limit, Run, Runner, compile};
use moments::Moments;
use tally::Tally;

/// How many runs are held at a time.
const BATCH: u64 = 1 << 14;
/// More would take hours, however small the program.
const MOST_RUNS: u64 = 1_000_000_000;
/// The squares of larger costs could overflow a float.
const LARGEST_COST: f64 = 1e140;
const LEVELS: [f64; 7] = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];
/// Room for an argument that is nested as deeply as the limits allow.
const WORKER_STACK_BYTES: usize = 16 << 20;

pub struct Plan {
    pub samples: u64,
    pub seed: u64,
    pub fuel: u64,
    pub threads: Option<NonZeroUsize>,
}

/// `progress` is told how many more runs are done, from any thread.
pub fn sample(
    program: &Program,
    text: &str,
    arguments: &Arguments,
    plan: &Plan,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Sampled, Diagnostic> {
    if plan.samples == 0 || plan.fuel == 0 {
        return Err(Diagnostic::new("the samples and the fuel must each be at least 1"));
    }
    let (code, input) = (compile(program, &arguments.params), &arguments.input);
    let fixed = (input.keys <= 1).then(|| input.arguments(&[0]));
    let first_stream = ChaCha8Rng::seed_from_u64(plan.seed).get_seed();
    let run = |runner: &mut Runner, index: u64| {
        let mut rng = ChaCha8Rng::from_seed(first_stream);
        rng.set_stream(index);
        let run = match &fixed {
            Some(values) => runner.run(values, plan.fuel, &mut rng),
            None => runner.run(&input.arguments(&input.random_order(&mut rng)), plan.fuel, &mut rng),
        };
        progress(1);
        run
    };

    let (mut summary, first) = (Summary::default(), run(&mut Runner::new(&code), 0));
    if fixed.is_some() && !first.has_drawn {
        summary.add(first, plan.samples)?;
        progress(plan.samples - 1);
        return Ok(summary.finish(program, text, arguments, plan, true));
    }
    if plan.samples > MOST_RUNS {
        let headline = format!("{} samples are too many; the most is {MOST_RUNS}", plan.samples);
        return Err(Diagnostic::new(headline).hint("lower --samples; `certrec eval` gives the exact mean"));
    }
    summary.add(first, 1)?;
    let (pool, mut batch) = (pool(plan)?, Vec::new());
    for start in (1..plan.samples).step_by(BATCH as usize) {
        let offsets = (0..BATCH.min(plan.samples - start) as usize).into_par_iter();
        let runs = offsets.map_init(|| Runner::new(&code), |runner, offset| run(runner, start + offset as u64));
        pool.install(|| runs.collect_into_vec(&mut batch));
        batch.iter().try_for_each(|&run| summary.add(run, 1))?;
    }
    Ok(summary.finish(program, text, arguments, plan, false))
}

fn pool(plan: &Plan) -> Result<rayon::ThreadPool, Diagnostic> {
    let threads = plan.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let threads = threads_that_fit(threads.min(plan.samples.min(BATCH) as usize));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(WORKER_STACK_BYTES).build();
    pool.map_err(|cause| Diagnostic::new(format!("cannot start {threads} threads: {cause}")).hint("lower --threads"))
}

#[derive(Default)]
struct Summary {
    all: Moments,
    /// With a run that gave no result counted as 0.
    finished: Moments,
    tally: Tally,
    unfinished: BTreeMap<Limit, u64>,
    /// In the order of their first appearance. There are no more than the program has places.
    failures: Vec<(Failure, u64)>,
}

impl Summary {
    fn add(&mut self, Run { cost, ending, .. }: Run, times: u64) -> Result<(), Diagnostic> {
        if cost > LARGEST_COST {
            let headline = format!("a run costs more than {LARGEST_COST:e}, which is too much for the statistics");
            return Err(Diagnostic::new(headline).hint("`certrec eval` computes with exact numbers"));
        }
        let has_result = ending == Ending::Returned;
        self.all.add(cost, times);
        self.finished.add(if has_result { cost } else { 0.0 }, times);
        self.tally.add(cost, has_result, times);
        match ending {
            Ending::Returned => {}
            Ending::Unfinished(limit) => *self.unfinished.entry(limit).or_default() += times,
            Ending::Failed(failure) => match self.failures.iter_mut().find(|(known, _)| *known == failure) {
                Some((_, count)) => *count += times,
                None => self.failures.push((failure, times)),
            },
        }
        Ok(())
    }

    fn finish(self, program: &Program, text: &str, arguments: &Arguments, plan: &Plan, is_certain: bool) -> Sampled {
        let std_dev = if is_certain { Some(0.0) } else { self.all.std_dev() };
        let std_error = std_dev.map(|std_dev| std_dev / (plan.samples as f64).sqrt());
        Sampled {
            entry: program.entry.name.clone(),
            set: arguments.shown.clone(),
            samples: plan.samples,
            seed: plan.seed,
            fuel: plan.fuel,
            mean: self.all.mean(),
            std_dev,
            std_error,
            interval: std_error.map(|std_error| self.all.interval(std_error)),
            distribution_mean: self.finished.mean(),
            unfinished: self.unfinished.values().sum(),
            failed: self.failures.iter().map(|(_, count)| count).sum(),
            least: self.all.least,
            greatest: self.all.greatest,
            quantiles: LEVELS.iter().map(|&level| (level, tally::quantile(self.tally.all(), level))).collect(),
            histogram: histogram::bins(&self.tally.finished().collect::<Vec<_>>()),
            has_whole_costs: self.tally.finished().all(|(cost, _)| cost.fract() == 0.0),
            notes: self.notes(text, plan, is_certain),
        }
    }

    fn notes(&self, text: &str, plan: &Plan, is_certain: bool) -> Vec<Note> {
        let runs = |count: u64| if count == 1 { "1 run".to_owned() } else { format!("{count} runs") };
        let stopped = self.unfinished.iter().map(|(limit, &count)| match limit {
            Limit::Fuel => format!("{} used up the fuel of {} steps; --fuel gives more", runs(count), plan.fuel),
            Limit::Loop => format!("{} entered a loop that never ends", runs(count)),
            Limit::CostlyLoop => {
                format!("{} entered a loop that charges for ever: the expected cost is infinite", runs(count))
            }
            Limit::Memory => format!("{} needed more than 512 MiB of memory", runs(count)),
            Limit::Digits => {
                format!("{} made a number of more than {} digits", runs(count), crate::base::number::MAX_DIGITS)
            }
        });
        let mut remarks: Vec<_> = stopped.collect();
        if !self.unfinished.is_empty() {
            remarks.push("an unfinished run counts what it had paid, so the mean and quantiles may be too low".into());
        }
        if is_certain {
            remarks.push("the program drew nothing, so every run is the same".into());
        } else if plan.samples > 1 && self.all.least == self.all.greatest {
            remarks.push("every run cost the same; the interval knows nothing of outcomes too rare to be met".into());
        } else if self.all.hangs_on_one_value() {
            remarks.push("one run makes up much of the variance, so the interval may be far too narrow".into());
        }
        remarks.extend(self.tally.relative_error().map(|error| {
            format!("the quantiles and the histogram take costs within a factor of 1 + {error:.0e} as equal")
        }));
        let failures = self.failures.iter().map(|(Failure { span, cause }, count)| Note {
            text: format!("{} failed on {cause}", runs(*count)),
            place: span.map(|span| line_and_column(text, span.start)),
        });
        failures.chain(remarks.into_iter().map(|text| Note { text, place: None })).collect()
    }
}
