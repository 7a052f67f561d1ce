//! Lays an outline out for a terminal. Conditions and verdicts share one column on the right.
//!
//! ```text
//!   T(0) = 0
//!   T(n) = 1 + T(n − 1) + ½T(n)       n ≥ 1
//!
//!   closed form   T(n) = 2(2ⁿ − 1)    proved
//! ```

use unicode_width::UnicodeWidthStr;

use super::Page;
use super::chapters::{Chapter, chapters};
use super::outline::{Definition, Entry, Piece, Statement, outline};
use crate::base::diagnostic::printable;
use crate::notation::print::Textbook;

const LABEL_WIDTH: usize = 14;
const GAP: usize = 4;
/// A longer line does not push the right column further out.
const MAX_ALIGNED_WIDTH: usize = 80;

/// The lines of a derivation break here.
const PROSE_WIDTH: usize = 92;

/// A line, and what stands to its right.
type Row = (String, Option<String>);

pub fn render(page: Page) -> String {
    let outline = outline(page, &Textbook::default());
    let mut blocks: Vec<Vec<Row>> = outline.warnings.iter().map(|pieces| warning(pieces)).collect();
    blocks.extend(outline.definitions.iter().map(definition));
    blocks.push(outline.entries.iter().flat_map(entry).collect());
    blocks.push(table(&outline.table));
    blocks.retain(|block| !block.is_empty());

    let mut text =
        page.file.map(|file| format!("{}: ", printable(file))).unwrap_or_default() + &sentence(&outline.heading);
    if let Some(scope) = outline.scope {
        text += &format!(", {scope}");
    }
    text.push('\n');
    let column = right_column(blocks.iter().flatten());
    for block in &blocks {
        text.push('\n');
        text.extend(block.iter().map(|row| format!("  {}\n", join(row, column))));
    }
    text.extend(chapters(page.findings, &Textbook::default()).iter().map(chapter));
    text
}

fn warning(pieces: &[Piece]) -> Vec<Row> {
    let row = |(place, line)| (format!("{:LABEL_WIDTH$}{line}", if place == 0 { "WARNING" } else { "" }), None);
    wrapped(pieces).into_iter().enumerate().map(row).collect()
}

fn chapter(Chapter { title, passages }: &Chapter) -> String {
    let mut text = format!("\n{title}\n");
    for (place, passage) in passages.iter().enumerate() {
        text.push('\n');
        for (row, line) in wrapped(&passage.sentence).iter().enumerate() {
            let number = if row == 0 { format!("{}.", place + 1) } else { String::new() };
            text += &format!("{number:>4} {line}\n");
        }
        text.extend(passage.source.iter().map(|quoted| format!("     {:>4} │ {}\n", quoted.line, quoted.text)));
        let rows: Vec<Row> = passage.statements.iter().flat_map(broken).collect();
        let column = right_column(rows.iter());
        text.extend(rows.iter().map(|row| format!("       {}\n", join(row, column))));
    }
    text
}

/// Lines break between words, and never inside a formula.
fn wrapped(pieces: &[Piece]) -> Vec<String> {
    let mut words = vec![String::new()];
    for piece in pieces {
        let parts: Vec<&str> = match piece {
            Piece::Words(text) => text.split(' ').collect(),
            Piece::Math(math) => vec![math],
        };
        words.last_mut().into_iter().for_each(|last| last.push_str(parts[0]));
        words.extend(parts[1..].iter().map(|part| (*part).to_owned()));
    }
    filled(words)
}

fn filled(words: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.width() + word.width() < PROSE_WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word),
        }
    }
    lines
}

/// A long statement on several lines, with its condition beside the last.
fn broken(Statement { left, relation, terms, condition }: &Statement) -> Vec<Row> {
    let first = format!("{left} {relation} {}", terms.first().map_or("", String::as_str));
    let lines = filled([first].into_iter().chain(terms.iter().skip(1).cloned()));
    let row = |(place, line): (usize, &String)| {
        let indent = if place == 0 { "" } else { "    " };
        (format!("{indent}{line}"), condition.clone().filter(|_| place + 1 == lines.len()))
    };
    lines.iter().enumerate().map(row).collect()
}

/// The statements of a definition with their conditions, one a line.
pub fn statement_lines(definition: &Definition) -> Vec<String> {
    let rows: Vec<Row> = definition.statements.iter().map(statement).collect();
    let column = right_column(rows.iter());
    rows.iter().map(|row| join(row, column)).collect()
}

fn right_column<'a>(rows: impl Iterator<Item = &'a Row>) -> usize {
    let widths = rows.filter(|(_, right)| right.is_some()).map(|(left, _)| left.width());
    widths.filter(|&width| width <= MAX_ALIGNED_WIDTH).max().unwrap_or(0)
}

fn join((left, right): &Row, column: usize) -> String {
    match right {
        Some(right) => format!("{left}{}{right}", " ".repeat(column.saturating_sub(left.width()) + GAP)),
        None => left.clone(),
    }
}

pub fn sentence(pieces: &[Piece]) -> String {
    pieces.iter().map(|(Piece::Words(text) | Piece::Math(text))| text.as_str()).collect()
}

fn statement(Statement { left, relation, terms, condition }: &Statement) -> Row {
    (format!("{left} {relation} {}", terms.join(" ")), condition.clone())
}

fn definition(definition: &Definition) -> Vec<Row> {
    let meaning =
        definition.meaning.iter().map(|(unknown, meaning)| (format!("{unknown}: {}", sentence(meaning)), None));
    let indent = if definition.meaning.is_some() { "  " } else { "" };
    let statements = definition.statements.iter().map(statement);
    meaning.chain(statements.map(|(left, right)| (format!("{indent}{left}"), right))).collect()
}

fn entry(entry: &Entry) -> Vec<Row> {
    let cases: Vec<Row> = entry.lines.iter().map(|line| (sentence(&line.sentence), line.condition.clone())).collect();
    let column = right_column(cases.iter());
    let row = |(place, case)| {
        let label = if place == 0 { entry.label } else { "" };
        (format!("{label:LABEL_WIDTH$}{}", join(case, column)), entry.verdict.map(String::from))
    };
    cases.iter().enumerate().map(row).collect()
}

/// The sizes are flush right, and the value in the last column is flush left.
fn table(rows: &[Vec<String>]) -> Vec<Row> {
    let columns = rows.first().map_or(0, Vec::len);
    let width = |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.width()).max();
    let widths: Vec<usize> = (0..columns.saturating_sub(1)).filter_map(width).collect();
    let pad = |(column, cell): (usize, &String)| {
        " ".repeat(widths.get(column).map_or(0, |width| width - cell.width())) + cell
    };
    rows.iter().map(|row| (row.iter().enumerate().map(pad).collect::<Vec<_>>().join("   "), None)).collect()
}
