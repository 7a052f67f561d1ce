//! The command `solve`: its options, and whether its argument is a file or the recurrence itself.

use std::path::Path;

use clap::Args;

use super::exit::{Exit, deliver};
use super::reporting::{Reporting, verdict};
use super::values::Misuse;
use super::{console, files};
use crate::{Format, Report};

pub const EXAMPLES: &str = "\
Examples:
  certrec solve 'T(n) = 2T(n/2) + n'
  certrec solve 'a_n = a_{n-1} + a_{n-2}; a_0 = 0; a_1 = 1' --upto 10
  certrec solve recurrences/merge_sort.rec -o merge_sort.html
  certrec solve recurrences/gamblers_ruin.rec --set p=1/3
  certrec extract examples/hanoi.cert --format yaml | certrec solve -";

#[derive(Args)]
#[command(mut_arg("files", |input| {
    let help = "The recurrence, a .rec file, or a YAML or JSON report; - is standard input";
    input.value_name("TEXT|FILE").num_args(1).action(clap::ArgAction::Set).help(help)
}))]
#[command(mut_arg("param", |flag| flag.help("Name the sizes, where the equations leave them open")))]
#[command(mut_arg("set", |flag| flag.help("Fix a symbol or a size, as in p=1/3; may be repeated")))]
#[command(mut_arg("no_validate", |flag| flag.help("Do not hold the results against plain iteration")))]
pub struct Solve {
    #[command(flatten)]
    reporting: Reporting,
}

/// An argument is a recurrence if no file has that name and it has a sign that file names seldom have.
fn is_typed(argument: &Path) -> bool {
    let text = argument.to_string_lossy();
    let is_equation =
        text.contains(['=', '<', '>', '≤', '≥', '(', '{', '[']) || text.contains("\\le") || text.contains("\\ge");
    (is_equation || text.trim().is_empty()) && !argument.exists()
}

impl Solve {
    pub(super) fn run(&self) -> Result<Exit, Misuse> {
        let (format, options) = self.reporting.read()?;
        let Some(input) = self.reporting.files.inputs.first() else { return Ok(Exit::BadInput) };
        let (name, source) = match is_typed(input) {
            true => ("<argument>".to_owned(), Ok(input.as_os_str().as_encoded_bytes().to_vec())),
            false => (files::display_name(input), files::read(input)),
        };
        match source.map(|source| crate::solve(source, &options)) {
            Ok(Ok(report)) => {
                let names_file = format == Format::Html && !is_typed(input);
                let text =
                    if names_file { Report::render_all([(&*name, &report)], format) } else { report.render(format) };
                let exit = deliver(self.reporting.files.destination(), text.as_bytes());
                return Ok(exit.max(verdict(&report, &name)));
            }
            Ok(Err(faults)) => {
                console::faults(&faults, &name);
                return Ok(Exit::of(&faults));
            }
            Err(cause) => console::error(&format!("cannot read {name}: {cause}")),
        }
        Ok(Exit::BadInput)
    }
}
