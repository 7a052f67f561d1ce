//! Lays reports out as one web page, with no script and nothing to fetch: the answer, the plot, the source, the
//! equations with their graph, the derivation and the values.

mod chart;
mod graph;
mod prose;
mod source;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use self::prose::{displayed, math, sentence, statements};
use super::Page;
use super::chapters::{Chapter, chapters};
use super::model::{Findings, Subject};
use super::outline::{Definition, Entry, Outline, outline};
use super::summary::{self, Outcome};
use crate::notation::print::MathMl;
use crate::validate::Status;

const STYLE: &str = include_str!("page.css");
/// Has the browser refuse whatever a mistake in escaping might let in.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
/// A longer table of values starts folded.
const OPEN_ROWS: usize = 25;

pub fn render(page: Page) -> String {
    document(&[(page.file.unwrap_or_default(), Ok(page))])
}

/// Several files start with a summary, which is all that a bad one gets.
pub fn document(outcomes: &[Outcome<Page>]) -> String {
    let name = match outcomes {
        [("", Ok(page))] => title(page.findings),
        [(file, Ok(page))] => format!("{file}: {}", title(page.findings)),
        [_] => "One file".to_owned(),
        _ => format!("Expected costs of {} files", outcomes.len()),
    };
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (name) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                main {
                    @if !matches!(outcomes, [(_, Ok(_))]) {
                        header { h1 { (name) } }
                        (overview(outcomes))
                    }
                    @for (place, (_, outcome)) in outcomes.iter().enumerate() {
                        @if let Ok(page) = outcome { (article(*page, &anchor(place))) }
                    }
                }
                footer { "Made by certrec " (env!("CARGO_PKG_VERSION")) }
            }
        }
    };
    page.into_string() + "\n"
}

fn anchor(place: usize) -> String {
    format!("report-{}", place + 1)
}

fn title(findings: &Findings) -> String {
    match &findings.subject {
        Subject::Program { entry } => format!("Expected cost of {entry}"),
        Subject::Recurrence { .. } => "Solving a recurrence".to_owned(),
    }
}

fn overview(outcomes: &[Outcome<Page>]) -> Markup {
    html! {
        div.scroll { table.summary {
            thead { tr { th { "file" } @for column in summary::COLUMNS { th { (column) } } } }
            tbody { @for (place, (file, outcome)) in outcomes.iter().enumerate() { tr {
                @match outcome {
                    Ok(page) => {
                        td { a href={ "#" (anchor(place)) } { (file) } }
                        @for cell in summary::cells(page.findings, &MathMl::default()) { td { (sentence(&cell)) } }
                    }
                    Err(fault) => {
                        td { (file) }
                        td.fault colspan=(summary::COLUMNS.len()) { "error: " (fault) }
                    }
                }
            } } }
        } }
    }
}

fn article(page: Page, id: &str) -> Markup {
    let (findings, notation) = (page.findings, &MathMl::default());
    let Outline { heading, scope, warnings, definitions, entries, table } = outline(page, notation);
    let is_typed = matches!(findings.subject, Subject::Recurrence { .. });
    let clauses = &heading[1..];
    html! {
        article id=(id) {
            header {
                @if let Some(file) = page.file { p.file { (file) } }
                h1 { (title(findings)) }
                p.scope {
                    @if !clauses.is_empty() { "where " (sentence(clauses)) @if scope.is_some() { ", " } }
                    (scope.unwrap_or_default())
                }
            }
            @if findings.validation.status == Status::Failed {
                p.alarm role="alert" { "Validation contradicts this report. Trust none of its results." }
            }
            @for warning in &warnings { p.warning role="alert" { strong { "Warning: " } (sentence(warning)) "." } }
            dl.answer { @for alike in entries.chunk_by(|one, next| one.label == "note" && next.label == "note") { (entry(alike)) } }
            @if let Some(plot) = &findings.plot { section { h2 { "Plot" } (chart::figure(plot, is_typed)) } }
            @if !page.source.is_empty() { section { h2 { "Source" } (source::listing(page.source, id, is_typed)) } }
            @if !definitions.is_empty() {
                section {
                    h2 { @if is_typed { "The recurrence as it was read" } @else { "Equations" } }
                    @for one in &definitions { (definition(one)) }
                }
            }
            @if let Some(figure) = graph::figure(findings, definitions.len() > findings.equations.len()) { section { h2 { "Dependencies" } (figure) } }
            @if !findings.derivation.is_empty() {
                section.derivation { h2 { "Derivation" } @for one in chapters(findings, notation) { (chapter(&one, id)) } }
            }
            @if let Some((header, rows)) = table.split_first() { section { h2 { "Values" } (values(header, rows)) } }
        }
    }
}

/// Entries under the label of the first.
fn entry(entries: &[Entry]) -> Markup {
    let Entry { label, verdict, .. } = &entries[0];
    html! {
        div.stated[verdict.is_some()].notes[*label == "note"] {
            dt { (label) @if entries.len() > 1 { "s" } }
            dd { @for (place, line) in entries.iter().flat_map(|entry| &entry.lines).enumerate() {
                div.line {
                    span.body { @if verdict.is_some() { (displayed(&line.sentence)) } @else { (sentence(&line.sentence)) } }
                    @if let Some(condition) = &line.condition { span.when { (math(condition)) } }
                    @if let Some(verdict) = verdict.filter(|_| place == 0) {
                        span.verdict.doubtful[verdict != "proved"] { (verdict) }
                    }
                }
            } }
        }
    }
}

fn definition(definition: &Definition) -> Markup {
    html! {
        div.definition {
            @if let Some((unknown, meaning)) = &definition.meaning { p.meaning { (math(unknown)) ": " (sentence(meaning)) } }
            (statements(&definition.statements))
        }
    }
}

fn chapter(Chapter { title, passages }: &Chapter, id: &str) -> Markup {
    html! {
        h3 { (prose::words(title)) }
        ol { @for passage in passages { li {
            p { (sentence(&passage.sentence)) }
            @if !passage.source.is_empty() { (source::excerpts(passage.source, id)) }
            (statements(&passage.statements))
        } } }
    }
}

fn values(header: &[String], rows: &[Vec<String>]) -> Markup {
    html! {
        details open[rows.len() <= OPEN_ROWS] {
            summary { (rows.len()) @if rows.len() == 1 { " row" } @else { " rows" } }
            div.scroll { table.values {
                thead { tr { @for cell in header { th { (math(cell)) } } } }
                tbody { @for row in rows { tr { @for cell in row { td { (math(cell)) } } } } }
            } }
        }
    }
}
