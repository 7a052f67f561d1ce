//! The command `solve`: its options, and whether its argument is a file or the recurrence itself.

use std::path::Path;
use std::time::Duration;

use clap::Args;

use super::arguments::{self, Files, ReportFormat};
use super::{Exit, console, deliver, files};
use crate::Options;

pub const EXAMPLES: &str = "\
Examples:
  certrec solve 'T(n) = 2T(n/2) + n'
  certrec solve 'a_n = a_{n-1} + a_{n-2}; a_0 = 0; a_1 = 1' --upto 10
  certrec solve recurrences/gamblers_ruin.rec --set p=1/3
  certrec extract examples/hanoi.cert --format yaml | certrec solve -";

#[derive(Args)]
#[command(mut_arg("files", |input| {
    let help = "The recurrence, a .rec file, or a YAML or JSON report; - is standard input";
    input.value_name("TEXT|FILE").num_args(1).action(clap::ArgAction::Set).help(help)
}))]
pub struct Solve {
    /// Name the sizes, where the equations leave them open
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = arguments::name)]
    param: Vec<String>,
    /// Fix a symbol or a size, as in p=1/3; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = arguments::setting)]
    set: Vec<(String, String)>,
    /// Show the derivation: each step, and the proof
    #[arg(long)]
    explain: bool,
    /// Show the values up to size N
    #[arg(long, value_name = "N")]
    upto: Option<usize>,
    /// Exit with 4 unless this is proved, as in 'O(n log n)', 'Theta(n)', 'Omega(n)' or '<= 3n'
    #[arg(long, value_name = "BOUND")]
    expect: Option<String>,
    /// Do not hold the results against plain iteration
    #[arg(long)]
    no_validate: bool,
    /// Report what is proved after this long [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::seconds)]
    timeout: Option<Duration>,
    /// The form of the report [default: by the extension of the output, or else text]
    #[arg(long)]
    format: Option<ReportFormat>,
    /// Make the LaTeX a whole document
    #[arg(long)]
    standalone: bool,
    #[command(flatten)]
    files: Files,
}

/// An argument is a recurrence if no file has that name and it has a sign that file names seldom have.
fn is_typed(argument: &Path) -> bool {
    let text = argument.to_string_lossy();
    let is_equation =
        text.contains(['=', '<', '>', '≤', '≥', '(', '{', '[']) || text.contains("\\le") || text.contains("\\ge");
    (is_equation || text.trim().is_empty()) && !argument.exists()
}

impl Solve {
    pub(super) fn run(&self) -> Result<Exit, clap::Error> {
        let format = arguments::report_format("solve", self.format, self.standalone, &self.files)?;
        arguments::check_repeats("solve", &self.param, &self.set)?;
        self.files.validate("solve")?;
        let mut options = Options { sizes: self.param.clone(), set: self.set.clone(), ..Options::default() };
        (options.upto, options.validate) = (self.upto, !self.no_validate);
        (options.expect, options.explain) = (self.expect.clone(), self.explain);
        options.timeout = self.timeout.unwrap_or(options.timeout);

        let Some(input) = self.files.inputs.first() else { return Ok(Exit::BadInput) };
        let (name, source) = match is_typed(input) {
            true => ("<argument>".to_owned(), Ok(input.as_os_str().as_encoded_bytes().to_vec())),
            false => (files::display_name(input), files::read(input)),
        };
        match source.map(|source| crate::solve(source, &options)) {
            Ok(Ok(report)) => {
                let exit = deliver(self.files.destination(), report.render(format).as_bytes());
                return Ok(exit.max(super::verdict(&report, &name)));
            }
            Ok(Err(faults)) => console::faults(&faults, &name),
            Err(cause) => console::error(&format!("cannot read {name}: {cause}")),
        }
        Ok(Exit::BadInput)
    }
}
