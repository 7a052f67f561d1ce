//! Sampling the operational cost semantics.

use std::num::NonZeroUsize;

use super::{Error, Options, with_text};
use crate::Format;
use crate::frontend::cert::typing;
use crate::pipeline::arguments::Arguments;
use crate::pipeline::sampling::{Plan, sample};
use crate::report::run::Sampled;

/// How [`run`] samples. Start from `Sampling::default()` and assign to the fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sampling {
    /// How many runs to make. A thousand by default.
    pub samples: u64,
    /// The same seed gives the same report. 0 by default.
    pub seed: u64,
    /// The steps after which a run is stopped and counted as unfinished. Ten million by default.
    pub fuel: u64,
    /// By default one for each core, and never more than the address space has room for. It has no bearing on the report.
    pub threads: Option<NonZeroUsize>,
}

impl Default for Sampling {
    fn default() -> Self {
        Sampling { samples: 1000, seed: 0, fuel: 10_000_000, threads: None }
    }
}

/// Runs a program many times on the input that [`Options::set`] gives, and sums up the costs. A list that is given by
/// its length holds keys in a new random order each time.
///
/// It reads its source as [`extract`](crate::extract()) does. Of the other options, only [`Options::entry`] and
/// [`Options::sizes`] count.
///
/// ```
/// let mut options = certrec::Options::default();
/// options.set = vec![("n".to_owned(), "11".to_owned())];
/// let runs = certrec::run("def main n = charge (rand n)", &options, &certrec::Sampling::default())?;
/// assert!((runs.mean() - 5.0).abs() < 0.5);
/// # Ok::<(), certrec::Error>(())
/// ```
///
/// # Errors
///
/// If the program is malformed, ill typed or past a limit, or the options do not give it one input. A run that fails or
/// does not end is no error: it is counted.
pub fn run(source: impl AsRef<[u8]>, options: &Options, sampling: &Sampling) -> Result<Runs, Error> {
    run_with_progress(source.as_ref(), options, sampling, &|_| {})
}

pub(crate) fn run_with_progress(
    source: &[u8],
    options: &Options,
    &Sampling { samples, seed, fuel, threads }: &Sampling,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Runs, Error> {
    with_text(source, |text| {
        let program = typing::compile(text, options.entry.as_deref())?;
        let arguments = Arguments::read(&program, &options.choices()).map_err(|fault| vec![fault])?;
        let plan = Plan { samples, seed, fuel, threads };
        sample(&program, text, &arguments, &plan, progress).map(Runs).map_err(|fault| vec![fault])
    })
}

/// What [`run`] saw.
#[derive(Clone, Debug)]
pub struct Runs(Sampled);

impl Runs {
    /// The report, ending in a newline. A format other than YAML or JSON gives the text.
    pub fn render(&self, format: Format) -> String {
        self.0.render(format)
    }

    /// The mean of what the runs paid, whether they ended or not. It estimates the expected cost.
    pub fn mean(&self) -> f64 {
        self.0.mean
    }

    /// The standard error of the mean; `None` after a single random run.
    pub fn std_error(&self) -> Option<f64> {
        self.0.std_error
    }

    /// How many runs were stopped before their end.
    pub fn unfinished(&self) -> u64 {
        self.0.unfinished
    }

    /// How many runs met a run-time error.
    pub fn failed(&self) -> u64 {
        self.0.failed
    }
}
