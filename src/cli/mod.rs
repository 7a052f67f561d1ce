//! Runs a command: reads each file, asks the library, writes one output, and picks the exit code.

mod arguments;
mod batch;
mod check;
mod completions;
mod console;
mod eval;
mod extract;
mod files;
mod formats;
mod listing;
mod reporting;
mod run;
mod solve;
mod sources;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};

use crate::api::panics;
use crate::pipeline::Extractor;

/// Ordered so that the worst is the greatest. A wrong command line exits with 2, through clap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Done = 0,
    BadInput = 1,
    Contradicted = 3,
    Unproved = 4,
    Internal = 5,
}

impl Exit {
    fn of(error: &crate::Error) -> Exit {
        if error.is_internal() { Exit::Internal } else { Exit::BadInput }
    }
}

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    panics::silence();
    execute(Arguments::parse(), crate::extract::extract)
}

fn execute(arguments: Arguments, extractor: Extractor) -> ExitCode {
    let outcome = panics::contained(|| match arguments.command {
        Command::Extract(command) => command.run(extractor),
        Command::Solve(command) => command.run(),
        Command::Eval(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Run(command) => command.run(),
        Command::Completions { shell } => Ok(deliver(None, completions::script(shell).as_bytes())),
    });
    let outcome = outcome.unwrap_or_else(|error| {
        console::faults(&error, "");
        Ok(Exit::of(&error))
    });
    outcome.map_or_else(|misuse| misuse.exit(), |exit| ExitCode::from(exit as u8))
}

fn deliver(destination: Option<&Path>, contents: &[u8]) -> Exit {
    let (written, name) = match destination {
        Some(path) => (files::write(path, contents), files::display_name(path)),
        None => (console::print(contents), "standard output".to_owned()),
    };
    match written {
        // A reader such as `head` has had enough, which is no fault.
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            console::error(&format!("cannot write {name}: {cause}"));
            Exit::BadInput
        }
        _ => Exit::Done,
    }
}
