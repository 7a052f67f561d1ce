//! Runs a command: reads each file, asks the library, writes one output, and picks the exit code.

mod arguments;
mod batch;
mod check;
mod completions;
mod console;
mod eval;
mod exit;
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
mod values;

use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use exit::{Exit, deliver};
use values::Misuse;

use crate::api::panics;
use crate::pipeline::Extractor;

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    panics::silence();
    execute(Arguments::parse(), crate::extract::extract)
}

fn execute(arguments: Arguments, extractor: Extractor) -> ExitCode {
    let outcome = panics::contained(|| match arguments.command {
        Command::Extract(command) => command.run(extractor).map_err(usage("extract")),
        Command::Solve(command) => command.run().map_err(usage("solve")),
        Command::Eval(command) => command.run().map_err(usage("eval")),
        Command::Check(command) => command.run().map_err(usage("check")),
        Command::Run(command) => command.run().map_err(usage("run")),
        Command::Completions { shell } => {
            Ok(deliver(None, completions::script(Arguments::command(), shell).as_bytes()))
        }
    });
    let outcome = outcome.unwrap_or_else(|error| {
        console::faults(&error, "");
        Ok(Exit::of(&error))
    });
    outcome.map_or_else(|misuse| misuse.exit(), |exit| ExitCode::from(exit as u8))
}

/// An error in clap's own shape, with the usage of the subcommand.
fn usage(subcommand: &str) -> impl Fn(Misuse) -> clap::Error {
    move |Misuse(message)| {
        let mut command = Arguments::command();
        command.build();
        command.find_subcommand(subcommand).unwrap_or(&command).clone().error(ErrorKind::ArgumentConflict, message)
    }
}
