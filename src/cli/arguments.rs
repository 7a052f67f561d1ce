//! The grammar of the command line.

use clap::{Parser, Subcommand};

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
