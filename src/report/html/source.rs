//! The source with numbered lines, and the excerpts of a derivation, which link to those lines.

use maud::{Markup, html};

use crate::frontend::cert::syntax::is_reserved;
use crate::report::derivation::Excerpt;

/// A source of more lines scrolls in a box.
const LONGEST_SHOWN: usize = 60;
/// Millions of blank lines would take seconds to write, and no browser could show them.
const MOST_LINES: usize = 50_000;

pub fn listing(source: &str, id: &str, is_typed: bool) -> Markup {
    html! {
        div.code.listing.long[source.lines().count() > LONGEST_SHOWN] { @for (place, line) in source.trim_end().lines().take(MOST_LINES).enumerate() {
            div id={ (id) "-line-" (place + 1) } {
                span.number { (place + 1) }
                code { @if !is_typed { (coloured(line)) } @else if line.starts_with('#') { i { (line) } } @else { (line) } }
            }
        } }
        @if source.trim_end().lines().nth(MOST_LINES).is_some() { p { "Only the first " (MOST_LINES) " lines are shown." } }
    }
}

pub fn excerpts(excerpts: &[Excerpt], id: &str) -> Markup {
    html! {
        div.code { @for Excerpt { line, text } in excerpts {
            div { a.number href={ "#" (id) "-line-" (line) } { (line) } code { (coloured(text)) } }
        } }
    }
}

/// A line of a program. The language has no strings, so `--` always starts a comment.
fn coloured(line: &str) -> Markup {
    let (code, comment) = line.split_at(line.find("--").unwrap_or(line.len()));
    let is_in_name = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '\'';
    html! {
        @for run in code.split_inclusive(|letter| !is_in_name(letter)) {
            @let word = run.trim_end_matches(|letter| !is_in_name(letter));
            @if word.starts_with(char::is_alphabetic) && is_reserved(word) { b { (word) } (run[word.len()..]) } @else { (run) }
        }
        @if !comment.is_empty() { i { (comment) } }
    }
}
