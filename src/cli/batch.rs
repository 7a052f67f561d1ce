//! Works on the files of a command, several at once where there are several, and keeps the order they were given in.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::formats::Files;
use super::{Exit, console, files};

/// Each analysis reserves a large stack, so the address space would grow with the cores.
const MOST_THREADS: usize = 16;

/// Under the name of each file, its result or its first fault in one line.
pub struct Batch<T>(Vec<(String, Result<T, String>)>);

enum Failure {
    Unreadable(io::Error),
    Faulty(crate::Error),
}

impl Failure {
    /// Tells it in full, and returns one line for the summary.
    fn report(self, name: &str) -> String {
        match self {
            Failure::Unreadable(cause) => {
                console::error(&format!("cannot read {name}: {cause}"));
                format!("cannot be read: {cause}")
            }
            Failure::Faulty(faults) => {
                console::faults(&faults, name);
                faults.to_string().lines().next().unwrap_or_default().to_owned()
            }
        }
    }
}

impl<T: Send> Batch<T> {
    /// The faults of the bad files go to standard error.
    pub fn of(files: &Files, work: impl Fn(&[u8]) -> Result<T, crate::Error> + Sync) -> Self {
        let attempt = |path: &Path| work(&files::read(path).map_err(Failure::Unreadable)?).map_err(Failure::Faulty);
        let named = |(path, outcome): (&PathBuf, Result<T, Failure>)| {
            let name = files::display_name(path);
            let outcome = outcome.map_err(|failure| failure.report(&name));
            (name, outcome)
        };
        Batch(files.inputs.iter().zip(in_parallel(&files.inputs, attempt)).map(named).collect())
    }

    pub fn outcomes(&self) -> impl Iterator<Item = (&str, Result<&T, &str>)> {
        self.0.iter().map(|(name, outcome)| (name.as_str(), outcome.as_ref().map_err(String::as_str)))
    }

    /// Of the good files only.
    pub fn results(&self) -> impl Iterator<Item = (&str, &T)> {
        self.outcomes().filter_map(|(name, outcome)| Some((name, outcome.ok()?)))
    }

    pub(super) fn exit(&self) -> Exit {
        if self.results().count() == self.0.len() { Exit::Done } else { Exit::BadInput }
    }
}

/// One file starts no thread, which would take a tenth of a small analysis's time.
fn in_parallel<T: Send>(paths: &[PathBuf], work: impl Fn(&Path) -> T + Sync) -> Vec<T> {
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let threads = if paths.len() > 1 { cores().min(paths.len()).min(MOST_THREADS) } else { 1 };
    match (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build()) {
        // Files differ too much in their cost to be handed out in runs.
        Some(Ok(pool)) => pool.install(|| paths.par_iter().with_max_len(1).map(|path| work(path)).collect()),
        _ => paths.iter().map(|path| work(path)).collect(),
    }
}

/// Puts a summary on standard error. If that is closed, the summary is not missed.
pub fn show_aside(summary: &str) {
    let _ = write!(io::stderr().lock(), "\n{summary}");
}
