//! The command `extract` and its options.

use clap::{Args, ValueEnum};

use super::batch::{self, Batch};
use super::exit::{Exit, deliver};
use super::reporting::{Reporting, verdict};
use super::values::Misuse;
use crate::api::extract_with;
use crate::pipeline::Extractor;
use crate::report::summary::Outcome;
use crate::{Format, Inputs, Options, Report};

pub const EXAMPLES: &str = "\
Examples:
  certrec extract examples/qsort_nat.cert --param n --upto 10
  certrec extract examples/qsort.cert --variance --tail
  certrec extract examples/geometric_biased.cert --set p=1/3
  certrec extract examples/coin_tosses.cert --standalone -o report.tex
  certrec extract examples/qsort.cert --explain
  certrec extract examples/qsort.cert -o qsort.html
  certrec extract examples/geometric*.cert --format json
  certrec extract examples/hanoi.cert --format dot | dot -Tsvg > hanoi.svg";

#[derive(Args)]
pub struct Extract {
    /// The definition to analyse [default: main, or else the last]
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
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
    #[command(flatten)]
    reporting: Reporting,
}

#[derive(Clone, Copy, ValueEnum)]
enum InputsChoice {
    Every,
    Random,
}

impl Extract {
    fn read(&self) -> Result<(Format, Options), Misuse> {
        let (format, shared) = self.reporting.read()?;
        let options = Options {
            entry: self.entry.clone(),
            inputs: self.inputs.map(|choice| match choice {
                InputsChoice::Every => Inputs::Every,
                InputsChoice::Random => Inputs::Random,
            }),
            variance: self.variance,
            tail: self.tail,
            result: self.result,
            ..shared
        };
        Ok((format, options))
    }

    pub(super) fn run(&self, extractor: Extractor) -> Result<Exit, Misuse> {
        let ((format, options), files) = (self.read()?, &self.reporting.files);
        let mut batch = Batch::of(files, |source| extract_with(source, &options, extractor));
        let render = |outcomes: &[Outcome<&Report>]| {
            let (all, names_files) = (|| outcomes.iter().copied(), files.are_several() || format == Format::Html);
            let first = all().find_map(|(_, outcome)| outcome.ok());
            let text =
                first.map(|first| if names_files { Report::render_batch(all(), format) } else { first.render(format) });
            (text, files.are_several().then(|| Report::summarise(all())))
        };
        let (text, mut summary) =
            batch.gather(|all| render(&all.outcomes().collect::<Vec<_>>()), |file, one| render(&[(file, Ok(one))]));
        let mut exit = batch.exit();
        if let Some(mut text) = text {
            // Anywhere else the table would spoil a file, or a format that programs read.
            let is_for_people = format == Format::Text && files.destination().is_none();
            text.extend(summary.take_if(|_| is_for_people).map(|summary| format!("\n{summary}")));
            exit = exit.max(deliver(files.destination(), text.as_bytes()));
        }
        exit = batch.results().map(|(file, report)| verdict(report, file)).fold(exit, Exit::max);
        summary.iter().for_each(|summary| batch::show_aside(summary));
        Ok(exit)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use clap::Parser;

    use super::*;
    use crate::cli::arguments::{Arguments, Command};
    use crate::extract::second_moment;
    use crate::pipeline::MomentExtractors;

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
        let options = extract(line).read().unwrap().1;
        assert_eq!(options.sizes, ["n", "m'"]);
        assert_eq!(options.entry.as_deref(), Some("f"));
        assert_eq!(options.set, [("p".into(), "1/3".into()), ("l".into(), "[1,2]".into())]);
        assert_eq!((options.inputs, options.upto, options.validate), (Some(Inputs::Random), Some(7), false));
        assert_eq!(options.timeout, Duration::from_millis(500));
    }

    /// The exit code and the report on tosses until `n` heads, with this in place of the extractor's functions.
    fn with_moments(flags: &str, extractors: MomentExtractors) -> (u8, String) {
        let options = Options { extractors, ..extract(flags).read().unwrap().1 };
        let source = "def main n = if n = 0 then 0 else (charge 1; (main (n - 1) <+> 1 + main n))";
        let report = crate::extract(source, &options).unwrap();
        (verdict(&report, "tosses") as u8, report.render(Format::Text))
    }

    #[test]
    fn wrong_claims_beyond_the_mean_exit_with_3() {
        let right = MomentExtractors::default();
        assert_eq!(with_moments("--tail --result", right).0, 0);
        let too_spread = MomentExtractors { second_moment: |q, e, s, o| Ok(second_moment(q, e, s, o)? + 1), ..right };
        let certain = MomentExtractors { second_moment: |_, extraction, _, _| Ok(extraction.cost.powi(2)), ..right };
        let too_low = MomentExtractors { mean_result: |_, own, _, _| Ok((&own.cost / 4, "value".into())), ..right };
        for (flags, wrong, complaint) in [
            ("--variance", too_spread, "at n = 0, the variance is 1 by the closed form, but 0"),
            (
                "--tail",
                certain,
                "at n = 1, the probability of a cost of 3 or more is at most 0 by the bound on the tail, but 1/4",
            ),
            ("--result", too_low, "at n = 1, the mean of the result is 1/2 by the equations, but"),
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
            ("-o r.html", Format::Html),
            ("-o r.tex", Format::Latex),
            ("-o r.tex --standalone", Format::LatexDocument),
            ("-o r.tex --format json", Format::Json),
            ("-o r.log", Format::Text),
        ] {
            assert_eq!(extract(line).read().unwrap().0, format, "{line}");
        }
    }
}
