//! The command `run`: its options, and a progress bar for long work.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use clap::{Args, value_parser};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::batch::Batch;
use super::exit::{Exit, deliver};
use super::formats::{Files, ListingFormat, listing_format};
use super::values::{self, Misuse};
use crate::api::run_with_progress;
use crate::{Options, Sampling};

pub const EXAMPLES: &str = "\
Examples:
  certrec run examples/qsort.cert --set n=100
  certrec run examples/qsort_first_pivot.cert --set 'l=[3,1,4,2]'
  certrec run examples/geometric_biased.cert --set p=1/3 --samples 100000 --seed 7 -o costs.json";

/// Work that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
/// Past this, counts would no longer be exact in a float, nor in most readers of JSON.
const MOST: u64 = 1_000_000_000_000_000;
const MOST_THREADS: i64 = 1024;

#[derive(Args)]
#[command(mut_arg("files", |input| {
    input.num_args(1).action(clap::ArgAction::Set).help("A program in the .cert language; - is standard input")
}))]
pub struct Run {
    /// Give a param or an argument its value; a list takes a literal, or a length for keys in random order
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::setting)]
    set: Vec<(String, String)>,
    /// Name the sizes: an argument's own name picks it, other names go to the rest in order
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = values::name)]
    param: Vec<String>,
    /// The definition to run [default: main, or else the last]
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    /// How many runs to make
    #[arg(long, value_name = "N", default_value_t = Sampling::default().samples, value_parser = count())]
    samples: u64,
    /// The same seed gives the same report
    #[arg(long, value_name = "S", default_value_t = Sampling::default().seed)]
    seed: u64,
    /// Stop a run after this many steps, and count it as unfinished
    #[arg(long, value_name = "STEPS", default_value_t = Sampling::default().fuel, value_parser = count())]
    fuel: u64,
    /// How many threads to use; the report is the same for any [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
    /// The form of the report [default: by the extension of the output, or else text]
    #[arg(long)]
    format: Option<ListingFormat>,
    #[command(flatten)]
    files: Files,
}

fn count() -> RangedU64ValueParser {
    value_parser!(u64).range(1..=MOST)
}

impl Run {
    pub(super) fn run(&self) -> Result<Exit, Misuse> {
        let format = listing_format("run", self.format, &self.files)?.into();
        values::check_repeats(&self.param, &self.set)?;
        self.files.validate()?;
        let (entry, sizes, set) = (self.entry.clone(), self.param.clone(), self.set.clone());
        let options = Options { entry, sizes, set, ..Options::default() };
        let threads = self.threads.and_then(|threads| NonZeroUsize::new(threads.into()));
        let sampling = Sampling { samples: self.samples, seed: self.seed, fuel: self.fuel, threads };

        let batch = Batch::of(&self.files, |source| {
            with_progress_bar(self.samples, |progress| run_with_progress(source, &options, &sampling, progress))
        });
        let runs = batch.results().next();
        Ok(runs.map_or(batch.exit(), |(_, runs)| deliver(self.files.destination(), runs.render(format).as_bytes())))
    }
}

/// The bar is drawn by a thread of its own, so that it shows even during one long run and costs the runs almost nothing.
fn with_progress_bar<T>(total: u64, work: impl FnOnce(&(dyn Fn(u64) + Sync)) -> T) -> T {
    if ProgressDrawTarget::stderr().is_hidden() {
        return work(&|_| {});
    }
    let (done, (finished, waiting)) = (&AtomicU64::new(0), channel::<()>());
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} runs, {eta} left");
            let bar = ProgressBar::new(total).with_style(style.expect("the template is valid"));
            let mut pause = PATIENCE;
            while waiting.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                bar.set_position(done.load(Relaxed));
                pause = PATIENCE / 5;
            }
            if pause < PATIENCE {
                bar.finish_and_clear();
            }
        });
        let _hangs_up_when_dropped = finished;
        work(&|more| _ = done.fetch_add(more, Relaxed))
    })
}
