//! Works on the files of a command, several at once where there are several, and keeps the order they were given in.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::exit::Exit;
use super::formats::Files;
use super::{console, files};
use crate::api::panics;
use crate::base::stack::threads_that_fit;

/// Each analysis may take hundreds of megabytes, so the memory would grow with the cores.
const MOST_THREADS: usize = 16;

/// Under the name of each file, its result or its first fault.
pub struct Batch<T>(Vec<(String, Result<T, Told>)>);

/// A failure that has been told in full.
struct Told {
    /// For the summary.
    line: String,
    exit: Exit,
}

enum Failure {
    Unreadable(io::Error),
    Faulty(crate::Error),
}

impl Failure {
    fn report(self, name: &str) -> Told {
        match self {
            Failure::Unreadable(cause) => {
                console::error(&format!("cannot read {name}: {cause}"));
                Told { line: format!("cannot be read: {cause}"), exit: Exit::BadInput }
            }
            Failure::Faulty(faults) => {
                console::faults(&faults, name);
                Told { line: faults.to_string().lines().next().unwrap_or_default().to_owned(), exit: Exit::of(&faults) }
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

    /// Puts the results together. If that breaks down, it leaves out each file that `alone` breaks down on.
    pub fn gather<U>(&mut self, together: impl Fn(&Self) -> U, alone: impl Fn(&str, &T) -> U) -> U {
        panics::contained(|| together(self)).unwrap_or_else(|_| {
            for (name, outcome) in &mut self.0 {
                if let Ok(Err(error)) = outcome.as_ref().map(|result| panics::contained(|| alone(name, result))) {
                    *outcome = Err(Failure::Faulty(error).report(name));
                }
            }
            together(self)
        })
    }

    pub fn outcomes(&self) -> impl Iterator<Item = (&str, Result<&T, &str>)> {
        self.0.iter().map(|(name, outcome)| (name.as_str(), outcome.as_ref().map_err(|told| told.line.as_str())))
    }

    /// Of the good files only.
    pub fn results(&self) -> impl Iterator<Item = (&str, &T)> {
        self.outcomes().filter_map(|(name, outcome)| Some((name, outcome.ok()?)))
    }

    pub(super) fn exit(&self) -> Exit {
        self.0
            .iter()
            .filter_map(|(_, outcome)| outcome.as_ref().err())
            .map(|told| told.exit)
            .fold(Exit::Done, Exit::max)
    }
}

/// One file starts no thread, which would take a tenth of a small analysis's time.
fn in_parallel<T: Send>(paths: &[PathBuf], work: impl Fn(&Path) -> T + Sync) -> Vec<T> {
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let threads = if paths.len() > 1 { threads_that_fit(cores().min(paths.len()).min(MOST_THREADS)) } else { 1 };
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_that_cannot_be_rendered_costs_only_its_own_file() {
        let mut batch = Batch([("a", 2), ("b", 0), ("c", 3)].map(|(name, n)| (name.to_owned(), Ok(n))).into());
        let alone = |_: &str, n: &u32| (6 / n).to_string();
        let text = batch.gather(|all| all.results().map(|(name, n)| alone(name, n)).collect(), alone);
        assert_eq!(text, "32");
        assert!(batch.exit() == Exit::Internal);
        assert!(matches!(batch.outcomes().nth(1), Some(("b", Err(line))) if line.starts_with("internal error")));
    }
}
