//! Several files at a glance: a row for each, with its answer or its error.
//!
//! ```text
//! file         answer    growth    validation
//! hanoi.cert   2ⁿ − 1    Θ(2ⁿ)     passed
//! slip.cert    error: line 1: `chrage` is not defined
//! ```

use unicode_width::UnicodeWidthStr;

use super::model::{Findings, Quantity};
use super::outline::{Piece, Sentence, Writer, words};
use super::text::sentence;
use crate::base::diagnostic::printable;
use crate::notation::formula::{Case, Condition};
use crate::notation::print::{Notation, Textbook, Typeset};
use crate::validate::Status;

pub const COLUMNS: [&str; 3] = ["answer", "growth", "validation"];
/// A wider formula is left to its own report, since a part of one would mislead.
const WIDEST_FORMULA: usize = 44;
const GAP: usize = 3;

/// A file, and what it gave or the fault that stopped it.
pub type Outcome<'a, T> = (&'a str, Result<T, &'a str>);

/// One for each of the [`COLUMNS`].
pub fn cells<N: Typeset>(findings: &Findings, notation: &N) -> [Sentence; 3] {
    let cost = &findings.cost;
    let brief = |cases: &[Case], relation: &str, kind: &str| match cases {
        [] => None,
        [only]
            if only.when == Condition::True && Textbook::default().formula(&only.value).width() <= WIDEST_FORMULA =>
        {
            Some(vec![Piece::Math(format!("{relation}{}", notation.formula(&only.value)))])
        }
        [_] => Some(vec![words(kind)]),
        _ => Some(vec![words(format!("{kind} in {} cases", cases.len()))]),
    };
    let answer = brief(&cost.exact, "", "closed form")
        .or_else(|| brief(&cost.upper, &format!("{} ", N::WORDS.at_most), "upper bound"))
        .or_else(|| brief(&cost.lower, &format!("{} ", N::WORDS.at_least), "lower bound"));
    let mut answer = answer.unwrap_or_else(|| vec![words("no closed form")]);
    answer.extend((!findings.assumptions.is_empty()).then(|| words(", under assumptions")));
    let classes = Quantity { leading: None, ..cost.clone() };
    let growth = Writer { findings, notation }.growth(&classes).map_or(Vec::new(), |line| line.sentence);
    let status = match findings.validation.status {
        Status::Passed => "passed",
        Status::Failed => "FAILED",
        Status::Skipped => "skipped",
    };
    let is_unproved = findings.expectation.as_ref().is_some_and(|expectation| !expectation.is_proved);
    let warnings = match findings.warnings.len() {
        0 => String::new(),
        1 => "; 1 warning".to_owned(),
        count => format!("; {count} warnings"),
    };
    [
        answer,
        growth,
        vec![words(status), words(if is_unproved { "; expected bound NOT proved" } else { "" }), words(warnings)],
    ]
}

pub fn of_reports<'a>(outcomes: impl Iterator<Item = Outcome<'a, &'a Findings>>) -> String {
    let row = |findings| cells(findings, &Textbook::default()).iter().map(|cell| sentence(cell)).collect();
    table(&COLUMNS, outcomes.map(|(file, outcome)| (file, outcome.map(row))))
}

/// The last cell of a row sets no width, so an error runs across the columns.
pub fn table<'a>(columns: &[&str], rows: impl Iterator<Item = Outcome<'a, Vec<String>>>) -> String {
    let header = ("file", Ok(columns.iter().map(|column| column.to_string()).collect()));
    let row = |(file, outcome): Outcome<Vec<String>>| {
        let cells = outcome.unwrap_or_else(|fault| vec![format!("error: {fault}")]);
        [file.to_owned()].into_iter().chain(cells).map(|cell| printable(&cell)).collect()
    };
    let rows: Vec<Vec<String>> = [header].into_iter().chain(rows).map(row).collect();
    let width = |at: usize| rows.iter().filter(|row| at + 1 < row.len()).map(|row| row[at].width()).max();
    let widths: Vec<usize> = (0..=columns.len()).map(|at| width(at).unwrap_or(0)).collect();
    let padded =
        |(cell, width): (&String, &usize)| cell.clone() + &" ".repeat(width.saturating_sub(cell.width()) + GAP);
    rows.iter()
        .map(|row| row.iter().zip(&widths).map(padded).collect::<String>().trim_end().to_owned() + "\n")
        .collect()
}
