//! Runs a command: reads each file, asks the library, writes one output, and picks the exit code.

mod arguments;
mod console;
mod eval;
mod files;
mod listing;
mod run;
mod solve;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Check, Command, Extract, Files};

use crate::analysis::Extractor;
use crate::api::{Report, extract_with};

/// Ordered so that the worst is the greatest. A wrong command line exits with 2, through clap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Done = 0,
    BadInput = 1,
    Contradicted = 3,
    Unproved = 4,
}

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    execute(Arguments::parse(), crate::extract::extract)
}

fn execute(arguments: Arguments, extractor: Extractor) -> ExitCode {
    let outcome = match arguments.command {
        Command::Extract(command) => extract(&command, extractor),
        Command::Solve(command) => command.run(),
        Command::Eval(command) => command.run(),
        Command::Check(command) => check(&command),
        Command::Run(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "certrec", &mut script);
            Ok(deliver(None, &script))
        }
    };
    outcome.map_or_else(|misuse| misuse.exit(), |exit| ExitCode::from(exit as u8))
}

fn extract(command: &Extract, extractor: Extractor) -> Result<Exit, clap::Error> {
    let (format, options) = (command.format()?, command.options()?);
    command.files.validate("extract")?;
    let (reports, mut exit) = each_file(&command.files, |source| extract_with(source, &options, extractor));
    if let Some((_, first)) = reports.first() {
        let text = if command.files.are_several() {
            Report::render_all(reports.iter().map(|(file, report)| (file.as_str(), report)), format)
        } else {
            first.render(format)
        };
        exit = exit.max(deliver(command.files.destination(), text.as_bytes()));
    }
    Ok(reports.iter().map(|(file, report)| verdict(report, file)).fold(exit, Exit::max))
}

fn verdict(report: &Report, name: &str) -> Exit {
    if report.is_contradicted() {
        console::error(&format!("validation contradicts the report on {name}"));
        Exit::Contradicted
    } else if report.meets_expectation() {
        Exit::Done
    } else {
        console::error(&format!("the expected bound is not proved for {name}"));
        Exit::Unproved
    }
}

fn check(command: &Check) -> Result<Exit, clap::Error> {
    let format = command.format()?;
    command.files.validate("check")?;
    let (programs, exit) = each_file(&command.files, |source| crate::check(source));
    if programs.is_empty() {
        return Ok(exit);
    }
    let listing = listing::Listing { format, with_core: command.core, with_files: command.files.are_several() };
    Ok(exit.max(deliver(command.files.destination(), listing.render(&programs).as_bytes())))
}

/// The results of the good files under their names. Each bad file is reported as it is met.
fn each_file<T>(files: &Files, work: impl Fn(&[u8]) -> Result<T, crate::Error>) -> (Vec<(String, T)>, Exit) {
    let mut results = Vec::new();
    for path in &files.inputs {
        let name = files::display_name(path);
        match files::read(path).map(|source| work(&source)) {
            Ok(Ok(result)) => results.push((name, result)),
            Ok(Err(faults)) => console::faults(&faults, &name),
            Err(cause) => console::error(&format!("cannot read {name}: {cause}")),
        }
    }
    let exit = if results.len() == files.inputs.len() { Exit::Done } else { Exit::BadInput };
    (results, exit)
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
