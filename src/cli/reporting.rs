//! What `extract` and `solve` share: the flags that shape a report, and the exit code that a report earns.

use std::time::Duration;

use clap::Args;

use super::console;
use super::exit::Exit;
use super::formats::{Files, ReportFormat, report_format};
use super::values::{Misuse, check_repeats, name, seconds, setting};
use crate::{Format, Options, Report};

#[derive(Args)]
pub struct Reporting {
    /// Name the sizes: an argument's own name picks it, other names go to the rest in order
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = name)]
    param: Vec<String>,
    /// Fix a param or an argument, as in p=1/3; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    /// Show the derivation: where each term comes from, each step, and the proof
    #[arg(long)]
    explain: bool,
    /// Show the values up to size N
    #[arg(long, value_name = "N")]
    upto: Option<usize>,
    /// Exit with 4 unless this is proved, as in 'O(n log n)', 'Theta(n)', 'Omega(n)' or '<= 3n'
    #[arg(long, value_name = "BOUND")]
    expect: Option<String>,
    /// Do not hold the results against the concrete semantics
    #[arg(long)]
    no_validate: bool,
    /// Report what is proved after this long on a file [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The form of the report [default: by the extension of the output, or else text]
    #[arg(long)]
    format: Option<ReportFormat>,
    /// Make the LaTeX a whole document
    #[arg(long)]
    standalone: bool,
    #[command(flatten)]
    pub files: Files,
}

impl Reporting {
    /// The format and the options, if the flags fit together.
    pub fn read(&self) -> Result<(Format, Options), Misuse> {
        let format = report_format(self.format, self.standalone, &self.files)?;
        check_repeats(&self.param, &self.set)?;
        self.files.validate()?;
        let defaults = Options::default();
        let options = Options {
            sizes: self.param.clone(),
            set: self.set.clone(),
            explain: self.explain || format == Format::Html,
            plot: format == Format::Html,
            upto: self.upto,
            expect: self.expect.clone(),
            validate: !self.no_validate,
            timeout: self.timeout.unwrap_or(defaults.timeout),
            ..defaults
        };
        Ok((format, options))
    }
}

pub(super) fn verdict(report: &Report, name: &str) -> Exit {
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
