//! The grammar of the command line, and the checks that make a command line wrong before any file is read.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::{Format, Inputs, Options};
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};

use super::files;

const OVERVIEW: &str = "\
Examples:
  certrec extract examples/coin_tosses.cert    The recurrence, its closed form and its growth
  certrec solve 'T(n) = 2T(n/2) + n'           The same for a recurrence that you type
  certrec check examples/*.cert                The types of the definitions

Exit codes:
  0  A report was made, even if it solves nothing
  1  An input is wrong or past a limit, or the output cannot be written
  2  The command line is wrong
  3  Validation contradicts a result or an assumption
  4  The bound of --expect was not proved";

const EXTRACT_EXAMPLES: &str = "\
Examples:
  certrec extract examples/qsort_nat.cert --param n --upto 10
  certrec extract examples/qsort.cert --variance --tail
  certrec extract examples/geometric_biased.cert --set p=1/3
  certrec extract examples/coin_tosses.cert --standalone -o report.tex
  certrec extract examples/*.cert --format json
  certrec extract examples/hanoi.cert --format dot | dot -Tsvg > hanoi.svg";

const CHECK_EXAMPLES: &str = "\
Examples:
  certrec check examples/*.cert
  echo 'def main n = charge (rand n)' | certrec check - --core";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  source <(certrec completions bash)
  certrec completions fish > ~/.config/fish/completions/certrec.fish";

#[derive(Parser)]
#[command(name = "certrec", version, about, after_help = OVERVIEW)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Derive, solve and validate the expected cost of a program
    #[command(after_help = EXTRACT_EXAMPLES)]
    Extract(Extract),
    /// Solve a recurrence as people type it, or that of a saved report
    #[command(after_help = super::solve::EXAMPLES)]
    Solve(super::solve::Solve),
    /// Find the expected cost and the distributions of result and cost at one input
    #[command(after_help = super::eval::EXAMPLES)]
    Eval(super::eval::Eval),
    /// Print the types of the definitions, or the elaborated core
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// Run a program many times on one input, and sum up the costs
    #[command(after_help = super::run::EXAMPLES)]
    Run(super::run::Run),
    /// Print a completion script for a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Extract {
    /// Name the sizes: an argument's own name picks it, other names go to the rest in order
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = name)]
    param: Vec<String>,
    /// The definition to analyse [default: main, or else the last]
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    /// Fix a param or an argument, as in p=1/3; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    /// Speak of every input of a size, or of the average over random orders of its keys
    #[arg(long, value_name = "WHICH")]
    inputs: Option<InputsChoice>,
    /// Also find the variance of the cost
    #[arg(long)]
    variance: bool,
    /// Also bound the probability that the cost reaches t; implies --variance
    #[arg(long)]
    tail: bool,
    /// Also find the mean value, length or size of the result
    #[arg(long)]
    result: bool,
    /// Show the derivation: which lines gave which term, each step, and the proof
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

#[derive(Args)]
pub struct Check {
    /// Print the program in the call-by-push-value core
    #[arg(long)]
    pub core: bool,
    /// The form of the output [default: by the extension of the output, or else text]
    #[arg(long)]
    format: Option<ListingFormat>,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Args)]
pub struct Files {
    /// Programs in the .cert language; - is standard input
    #[arg(id = "files", value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,
    /// Write to this file, all at once or not at all
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum InputsChoice {
    Every,
    Random,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ReportFormat {
    Text,
    Yaml,
    Json,
    Latex,
    Dot,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ListingFormat {
    Text,
    Yaml,
    Json,
}

impl From<ListingFormat> for Format {
    fn from(format: ListingFormat) -> Self {
        match format {
            ListingFormat::Text => Format::Text,
            ListingFormat::Yaml => Format::Yaml,
            ListingFormat::Json => Format::Json,
        }
    }
}

impl Extract {
    pub fn format(&self) -> Result<Format, clap::Error> {
        report_format("extract", self.format, self.standalone, &self.files)
    }

    pub fn options(&self) -> Result<Options, clap::Error> {
        check_repeats("extract", &self.param, &self.set)?;
        let defaults = Options::default();
        Ok(Options {
            entry: self.entry.clone(),
            sizes: self.param.clone(),
            set: self.set.clone(),
            inputs: self.inputs.map(|choice| match choice {
                InputsChoice::Every => Inputs::Every,
                InputsChoice::Random => Inputs::Random,
            }),
            variance: self.variance,
            tail: self.tail,
            result: self.result,
            explain: self.explain,
            upto: self.upto,
            expect: self.expect.clone(),
            validate: !self.no_validate,
            timeout: self.timeout.unwrap_or(defaults.timeout),
            ..defaults
        })
    }
}

impl Check {
    pub fn format(&self) -> Result<ListingFormat, clap::Error> {
        listing_format("check", self.format, &self.files)
    }
}

impl Files {
    pub fn are_several(&self) -> bool {
        self.inputs.len() > 1
    }

    /// `None` for standard output.
    pub fn destination(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !files::is_standard_stream(path))
    }

    pub fn validate(&self, subcommand: &str) -> Result<(), clap::Error> {
        if self.inputs.iter().filter(|path| files::is_standard_stream(path)).count() > 1 {
            return Err(misuse(subcommand, "standard input can be read only once"));
        }
        match self.destination() {
            Some(output) if self.inputs.iter().any(|input| files::is_same_file(input, output)) => {
                Err(misuse(subcommand, &format!("the output {} would overwrite an input", output.display())))
            }
            _ => Ok(()),
        }
    }

    fn guess_format(&self) -> ReportFormat {
        let extension = self.destination().and_then(Path::extension).unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("yaml" | "yml") => ReportFormat::Yaml,
            Some("json") => ReportFormat::Json,
            Some("tex") => ReportFormat::Latex,
            Some("dot" | "gv") => ReportFormat::Dot,
            _ => ReportFormat::Text,
        }
    }
}

pub fn report_format(
    subcommand: &str,
    format: Option<ReportFormat>,
    standalone: bool,
    files: &Files,
) -> Result<Format, clap::Error> {
    Ok(match (format.unwrap_or_else(|| files.guess_format()), standalone) {
        (ReportFormat::Latex, true) => Format::LatexDocument,
        (_, true) => {
            return Err(misuse(subcommand, "--standalone needs --format latex, or an output ending in .tex"));
        }
        (ReportFormat::Text, _) => Format::Text,
        (ReportFormat::Yaml, _) => Format::Yaml,
        (ReportFormat::Json, _) => Format::Json,
        (ReportFormat::Latex, _) => Format::Latex,
        (ReportFormat::Dot, _) => Format::Dot,
    })
}

pub fn listing_format(
    subcommand: &str,
    format: Option<ListingFormat>,
    files: &Files,
) -> Result<ListingFormat, clap::Error> {
    match (format, files.guess_format()) {
        (Some(format), _) => Ok(format),
        (None, ReportFormat::Text) => Ok(ListingFormat::Text),
        (None, ReportFormat::Yaml) => Ok(ListingFormat::Yaml),
        (None, ReportFormat::Json) => Ok(ListingFormat::Json),
        _ => {
            let message =
                format!("{subcommand} writes only text, yaml and json; change the extension or give --format");
            Err(misuse(subcommand, &message))
        }
    }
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
fn misuse(subcommand: &str, message: &str) -> clap::Error {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::MomentExtractors;
    use crate::extract::second_moment;

    fn extract(line: &str) -> Extract {
        match Arguments::parse_from(format!("certrec extract a.cert {line}").split_whitespace()).command {
            Command::Extract(command) => command,
            _ => unreachable!(),
        }
    }

    #[test]
    fn each_flag_reaches_the_options() {
        let line =
            "--param n,m' --entry f --set p=1/3 --set l=[1,2] --inputs random --upto 7 --no-validate --timeout .5";
        let options = extract(line).options().unwrap();
        assert_eq!(options.sizes, ["n", "m'"]);
        assert_eq!(options.entry.as_deref(), Some("f"));
        assert_eq!(options.set, [("p".into(), "1/3".into()), ("l".into(), "[1,2]".into())]);
        assert_eq!((options.inputs, options.upto, options.validate), (Some(Inputs::Random), Some(7), false));
        assert_eq!(options.timeout, Duration::from_millis(500));
    }

    /// The exit code and the report on tosses until `n` heads, with this in place of the extractor's functions.
    fn with_moments(flags: &str, extractors: MomentExtractors) -> (u8, String) {
        let options = Options { extractors, ..extract(flags).options().unwrap() };
        let source = "def main n = if n = 0 then 0 else (charge 1; (main (n - 1) <+> 1 + main n))";
        let report = crate::extract(source, &options).unwrap();
        (crate::cli::verdict(&report, "tosses") as u8, report.render(Format::Text))
    }

    #[test]
    fn wrong_claims_beyond_the_mean_exit_with_3() {
        let right = MomentExtractors::default();
        assert_eq!(with_moments("--tail --result", right).0, 0);
        let too_spread = MomentExtractors { second_moment: |q, e, s, o| Ok(second_moment(q, e, s, o)? + 1), ..right };
        let certain = MomentExtractors { second_moment: |_, extraction, _, _| Ok(extraction.cost.powi(2)), ..right };
        let the_cost = MomentExtractors { mean_result: |_, own, _, _| Ok((own.cost.clone(), "value".into())), ..right };
        for (flags, wrong, complaint) in [
            ("--variance", too_spread, "at n = 0, the variance is 1 by the closed form, but 0"),
            (
                "--tail",
                certain,
                "at n = 1, the probability of a cost of 3 or more is at most 0 by the bound on the tail, but 1/4",
            ),
            ("--result", the_cost, "at n = 1, the mean of the result is 2 by the equations, but about 1"),
        ] {
            let (exit, report) = with_moments(flags, wrong);
            assert!(exit == 3 && report.contains(complaint), "{report}");
        }
    }

    #[test]
    fn the_format_is_the_flag_or_else_the_extension() {
        for (line, format) in [
            ("", Format::Text),
            ("-o r.YML", Format::Yaml),
            ("-o r.gv", Format::Dot),
            ("-o r.tex", Format::Latex),
            ("-o r.tex --standalone", Format::LatexDocument),
            ("-o r.tex --format json", Format::Json),
            ("-o r.log", Format::Text),
        ] {
            assert_eq!(extract(line).format().unwrap(), format, "{line}");
        }
    }
}
