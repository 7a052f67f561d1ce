//! The grammar of the command line, and the checks that make a command line wrong before any file is read.

use std::collections::HashSet;
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use super::{check, completions, eval, extract, run, solve};

const OVERVIEW: &str = "\
Examples:
  certrec extract examples/coin_tosses.cert    # The recurrence, its closed form and its growth
  certrec solve 'T(n) = 2T(n/2) + n'           # The same for a recurrence that you type
  certrec check examples/*.cert                # The types of the definitions

Exit codes:
  0  A report was made, even if it solves nothing
  1  An input is wrong or past a limit, or the output cannot be written
  2  The command line is wrong
  3  Validation contradicts a result or an assumption
  4  The bound of --expect was not proved
  5  certrec itself broke down on an input";

#[derive(Parser)]
#[command(name = "certrec", version, about, after_help = OVERVIEW)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Derive, solve and validate the expected cost of a program
    #[command(after_help = extract::EXAMPLES)]
    Extract(extract::Extract),
    /// Solve a recurrence as people type it, or that of a saved report
    #[command(after_help = solve::EXAMPLES)]
    Solve(solve::Solve),
    /// Find the expected cost and the distributions of result and cost at one input
    #[command(after_help = eval::EXAMPLES)]
    Eval(eval::Eval),
    /// Print the types of the definitions, or the elaborated core
    #[command(after_help = check::EXAMPLES)]
    Check(check::Check),
    /// Run a program many times on one input, and sum up the costs
    #[command(after_help = run::EXAMPLES)]
    Run(run::Run),
    /// Print a completion script for a shell
    #[command(after_help = completions::EXAMPLES)]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

pub fn check_repeats(subcommand: &str, param: &[String], set: &[(String, String)]) -> Result<(), clap::Error> {
    if let Some(name) = repeated(param.iter()) {
        return Err(misuse(subcommand, &format!("--param names `{name}` twice")));
    }
    if let Some(name) = repeated(set.iter().map(|(name, _)| name)) {
        return Err(misuse(subcommand, &format!("--set fixes `{name}` twice")));
    }
    Ok(())
}

/// An error in clap's own shape, with the usage of the subcommand.
pub fn misuse(subcommand: &str, message: &str) -> clap::Error {
    let mut command = Arguments::command();
    command.build();
    let mut subcommand = command.find_subcommand(subcommand).unwrap_or(&command).clone();
    subcommand.error(ErrorKind::ArgumentConflict, message)
}

fn repeated<'a>(mut names: impl Iterator<Item = &'a String>) -> Option<&'a String> {
    let mut seen = HashSet::new();
    names.find(|name| !seen.insert(*name))
}

pub fn name(text: &str) -> Result<String, &'static str> {
    let name = text.trim();
    let starts_well = name.starts_with(|first: char| first.is_alphabetic() || first == '_');
    let goes_on_well = name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'' || !c.is_ascii());
    if starts_well && goes_on_well { Ok(name.to_owned()) } else { Err("expected a name, such as n") }
}

pub fn setting(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((variable, value)) if !value.trim().is_empty() => Ok((name(variable)?, value.trim().to_owned())),
        _ => Err("expected a name and a value, such as p=1/3"),
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok().filter(|&number| number > 0.0);
    let duration = |number| Duration::try_from_secs_f64(number).unwrap_or(Duration::MAX);
    number.map(duration).ok_or("expected a positive number of seconds, such as 2.5")
}
