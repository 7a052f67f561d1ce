//! The public face of the crate. It hides the types of every layer, so that they stay free to change.

mod error;
mod eval;
pub(crate) mod panics;
mod run;

use std::fmt;

pub use crate::calculus::Inputs;
pub use crate::pipeline::Options;
pub use error::Error;
pub use eval::{Evaluation, Query, eval};
pub(crate) use run::run_with_progress;
pub use run::{Runs, Sampling, run};

use crate::algebra::Var;
use crate::base::diagnostic::Diagnostic;
use crate::base::stack::{Deep, on_own_stack, with_room_for_formulas};
use crate::base::work;
use crate::frontend::cert::typing;
use crate::pipeline;
use crate::report::model::Findings;
use crate::report::summary::{self, Outcome};
use crate::report::{self, Format, Page};
use crate::validate::Status;

/// The size of the largest source that [`extract`] and [`check`] accept.
pub const MAX_SOURCE_BYTES: usize = 4 << 20;

/// Derives, solves and validates the expected cost of a program.
///
/// The source is text, or the bytes of a file in UTF-8 or UTF-16. A recurrence that is not solved still gives a
/// report. The work runs on a stack of its own, so the size of the caller's stack does not matter. Validation may use
/// a second thread, which has ended when this returns.
///
/// # Errors
///
/// If the program is malformed, ill typed or past a limit, or the options do not fit it. Like [`solve()`], [`check`],
/// [`eval()`] and [`run()`], it gives an [internal](Error::is_internal) error where a stage panics.
pub fn extract(source: impl AsRef<[u8]>, options: &Options) -> Result<Report, Error> {
    extract_with(source.as_ref(), options, crate::extract::extract)
}

pub(crate) fn extract_with(source: &[u8], options: &Options, extractor: pipeline::Extractor) -> Result<Report, Error> {
    with_text(source, |text| {
        let deadline = options.deadline();
        let program = crate::base::clock::read_in_time(deadline, || typing::compile(text, options.entry.as_deref()))?;
        let findings = analysed(|| pipeline::analyse(&program, text, options, deadline, extractor))?;
        Ok(Report { findings: Deep::new(findings), source: text.to_owned(), wants_table: options.upto.is_some() })
    })
}

/// Solves a recurrence as people type it, or the equations of a YAML or JSON report. It reads its source as
/// [`extract`] does, and ignores [`Options::entry`] and [`Options::inputs`].
///
/// ```
/// let report = certrec::solve("T(n) = 2T(n-1) + 1; T(0) = 0", &certrec::Options::default())?;
/// assert!(report.render(certrec::Format::Json).contains("2^n - 1"));
/// # Ok::<(), certrec::Error>(())
/// ```
///
/// # Errors
///
/// If the text is malformed, ambiguous, contradictory or past a limit, or the options do not fit it.
pub fn solve(source: impl AsRef<[u8]>, options: &Options) -> Result<Report, Error> {
    with_text(source.as_ref(), |text| {
        let findings = analysed(|| pipeline::written::analyse(text, options))?;
        Ok(Report { findings: Deep::new(findings), source: text.to_owned(), wants_table: options.upto.is_some() })
    })
}

/// Infers the types of a program's definitions. It reads its source as [`extract`] does.
///
/// ```
/// let checked = certrec::check("def toss = charge 1; 0 <+> 1")?;
/// assert_eq!(checked.definitions().map(|(name, _type)| name).collect::<Vec<_>>(), ["toss"]);
/// # Ok::<(), certrec::Error>(())
/// ```
///
/// # Errors
///
/// If the program is malformed, ill typed or past a limit.
pub fn check(source: impl AsRef<[u8]>) -> Result<Checked, Error> {
    with_text(source.as_ref(), |text| {
        let checked = typing::check(text)?;
        Ok(Checked { definitions: checked.definitions, core: checked.core })
    })
}

/// What [`extract`] or [`solve`] found: the equations, what is proved about them, and how validation went.
#[derive(Clone)]
pub struct Report {
    findings: Deep<Findings>,
    source: String,
    wants_table: bool,
}

impl Report {
    /// The report in one format, ending in a newline.
    ///
    /// ```
    /// let mut options = certrec::Options::default();
    /// (options.explain, options.plot) = (true, true);
    /// let page = certrec::extract("def main n = charge (rand (n + 1))", &options)?.render(certrec::Format::Html);
    /// assert!(page.contains("<h2>Plot</h2>"));
    /// # Ok::<(), certrec::Error>(())
    /// ```
    pub fn render(&self, format: Format) -> String {
        with_room_for_formulas(|| report::render(self.page(None), format))
    }

    /// Several reports as one output, each under the name of its file: one JSON array, one stream of YAML documents,
    /// one LaTeX document, one web page that starts with a summary.
    pub fn render_all<'a>(reports: impl IntoIterator<Item = (&'a str, &'a Report)>, format: Format) -> String {
        Report::render_batch(reports.into_iter().map(|(file, report)| (file, Ok(report))), format)
    }

    pub(crate) fn render_batch<'a>(outcomes: impl Iterator<Item = Outcome<'a, &'a Report>>, format: Format) -> String {
        let pages: Vec<_> =
            outcomes.map(|(file, report)| (file, report.map(|report| report.page(Some(file))))).collect();
        with_room_for_formulas(|| report::render_batch(&pages, format))
    }

    /// A table with a row for each file.
    pub(crate) fn summarise<'a>(outcomes: impl Iterator<Item = Outcome<'a, &'a Report>>) -> String {
        let findings = outcomes.map(|(file, outcome)| (file, outcome.map(|report| &*report.findings)));
        with_room_for_formulas(|| summary::of_reports(findings))
    }

    /// Whether the concrete semantics contradict a result or an assumption. If so, trust none of the results.
    pub fn is_contradicted(&self) -> bool {
        self.findings.validation.status == Status::Failed
    }

    /// Whether [`Options::expect`] was proved. It is true if nothing was expected.
    pub fn meets_expectation(&self) -> bool {
        self.findings.expectation.as_ref().is_none_or(|expectation| expectation.is_proved)
    }

    fn page<'a>(&'a self, file: Option<&'a str>) -> Page<'a> {
        Page { findings: &self.findings, source: &self.source, file, wants_table: self.wants_table }
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Report").field(&self.render(Format::Text)).finish()
    }
}

/// A program that [`check`] accepted.
#[derive(Clone, Debug)]
pub struct Checked {
    definitions: Vec<(String, String)>,
    core: String,
}

impl Checked {
    /// The name and the type of each definition, in the order of the source.
    pub fn definitions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.definitions.iter().map(|(name, ty)| (name.as_str(), ty.as_str()))
    }

    /// The program in the call-by-push-value core, for people to read.
    pub fn core(&self) -> &str {
        &self.core
    }
}

fn analysed(analyse: impl FnOnce() -> Result<Findings, Diagnostic>) -> Result<Findings, Vec<Diagnostic>> {
    with_room_for_formulas(analyse).map_err(|fault| vec![fault])
}

fn with_text<T>(source: &[u8], task: impl FnOnce(&str) -> Result<T, Vec<Diagnostic>>) -> Result<T, Error> {
    let unreadable = |fault| Error::new(vec![fault], String::new());
    if source.len() > MAX_SOURCE_BYTES {
        return Err(unreadable(Diagnostic::new(format!("the source is larger than {} MiB", MAX_SOURCE_BYTES >> 20))));
    }
    panics::contained(|| {
        let text = crate::base::text::decode(source).map_err(unreadable)?;
        on_own_stack(|| Var::numbered_afresh(|| work::afresh(|| task(&text))))
            .map_err(|faults| Error::new(faults, text))
    })?
}
