//! The one shape of an error: a lowercase headline that names the problem, its places, and hints.

use std::fmt::Write;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};

/// Past this many errors, more are of no use to a reader. A stage finds one more, so that it can be said that there are.
pub const MAX_ERRORS: usize = 20;
pub const MORE_ERRORS: &str = "there are more errors; these are the first";
/// In bytes. A longer line is not quoted.
const MAX_QUOTED_LINE: usize = 400;
/// In characters.
const MAX_QUOTED_NAME: usize = 100;

/// A range of bytes in the decoded source text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// One fault in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub headline: String,
    /// The first label is the place of the fault.
    pub labels: Vec<(Span, String)>,
    pub hints: Vec<String>,
}

impl Diagnostic {
    pub fn new(headline: impl Into<String>) -> Self {
        Diagnostic { headline: headline.into(), labels: Vec::new(), hints: Vec::new() }
    }

    #[must_use]
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    #[must_use]
    pub fn hint(mut self, text: impl Into<String>) -> Self {
        self.hints.push(text.into());
        self
    }

    pub fn place(&self) -> Option<Span> {
        self.labels.first().map(|(span, _)| *span)
    }
}

/// Whether the character makes the text after it read in another direction.
pub fn sets_direction(character: char) -> bool {
    matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Whether the character would steer a terminal, where it is printed as it is.
pub fn steers(character: char) -> bool {
    character.is_control() || sets_direction(character)
}

/// With an escape such as `\n` for each character that would steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|each| if steers(each) { each.escape_default().to_string() } else { each.to_string() }).collect()
}

/// A piece of the input on one line, cut short if it is long.
pub fn shortened(text: &str) -> String {
    let plain = |text: &str| printable(&text.replace(['\n', '\t'], " "));
    match text.char_indices().nth(MAX_QUOTED_NAME) {
        Some((end, _)) => plain(&text[..end]) + "…",
        None => plain(text),
    }
}

/// The same in backticks.
pub fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text))
}

/// Both count from 1, and the column counts characters.
pub fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..boundary(text, offset)];
    let line = before.rsplit('\n').next().unwrap_or_default();
    (before.matches('\n').count() + 1, line.chars().count() + 1)
}

/// [`line_and_column`] for many places in one text, each without reading it from its start.
pub struct Places<'t> {
    text: &'t str,
    /// Offsets at even distances, each with its line and column.
    marks: Vec<(usize, (usize, usize))>,
}

impl<'t> Places<'t> {
    const BYTES_BETWEEN_MARKS: usize = 1024;

    pub fn new(text: &'t str) -> Self {
        let mut places = Places { text, marks: vec![(0, (1, 1))] };
        for offset in (0..text.len()).step_by(Self::BYTES_BETWEEN_MARKS).skip(1) {
            places.marks.push((boundary(text, offset), places.at(offset)));
        }
        places
    }

    pub fn at(&self, offset: usize) -> (usize, usize) {
        let (start, (line, column)) = self.marks[self.marks.partition_point(|(start, _)| *start <= offset) - 1];
        match line_and_column(&self.text[start..], offset - start) {
            (1, further) => (line, column + further - 1),
            (lines, column) => (line + lines - 1, column),
        }
    }
}

/// The first faults as a compiler shows them, with the lines of `text` that they point at.
pub fn render(faults: &[Diagnostic], file: &str, text: &str, colour: bool) -> String {
    let (source, file) = (Source::from(text), &printable(file));
    let each = |fault: &Diagnostic| {
        with_source(fault, file, &source, colour).unwrap_or_else(|| plain(fault, file, text, colour))
    };
    let more = (faults.len() > MAX_ERRORS).then(|| each(&Diagnostic::new(MORE_ERRORS)));
    let rendered = faults.iter().take(MAX_ERRORS).map(each).chain(more).collect::<Vec<_>>().join("\n");
    rendered.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// The nearest offset at or before this one at which the text can be cut.
fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&offset| text.is_char_boundary(offset)).unwrap_or(0)
}

/// The part of a span on its first line; `None` if that line is too long to quote.
fn underlined(text: &str, span: Span) -> Option<std::ops::Range<usize>> {
    let start = boundary(text, span.start);
    let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    let quotable = line_start < line_end && line_end - line_start <= MAX_QUOTED_LINE;
    quotable.then(|| start..boundary(text, span.end).clamp(start, line_end))
}

fn headline(fault: &Diagnostic, colour: bool) -> String {
    let prefix = if colour { "\x1b[1;31merror:\x1b[0m" } else { "error:" };
    format!("{prefix} {}\n", fault.headline)
}

fn with_source(fault: &Diagnostic, file: &str, source: &Source<&str>, colour: bool) -> Option<String> {
    let text = source.text();
    let config = Config::new().with_color(colour).with_index_type(IndexType::Byte);
    let mut report = Report::build(ReportKind::Error, (file, underlined(text, fault.place()?)?)).with_config(config);
    let mut labels: Vec<_> = fault.labels.iter().enumerate().collect();
    // Out of order, ariadne would quote each label in a frame of its own.
    labels.sort_by_key(|(_, (span, _))| *span);
    for (index, (span, message)) in labels {
        let tint = if index == 0 { Color::Red } else { Color::Blue };
        report.add_label(Label::new((file, underlined(text, *span)?)).with_message(message).with_color(tint));
    }
    report.with_helps(&fault.hints);
    let mut bytes = Vec::new();
    report.finish().write((file, source), &mut bytes).ok()?;
    // The first line is ariadne's own headline; ours is the same with and without a quotation.
    Some(headline(fault, colour) + String::from_utf8_lossy(&bytes).split_once('\n')?.1)
}

fn plain(fault: &Diagnostic, file: &str, text: &str, colour: bool) -> String {
    let mut rendered = headline(fault, colour);
    if fault.labels.is_empty() && !file.is_empty() {
        let _ = writeln!(rendered, "  in {file}");
    }
    for (span, message) in &fault.labels {
        let (line, column) = line_and_column(text, span.start);
        let _ = writeln!(rendered, "  {file}:{line}:{column}: {message}");
    }
    for hint in &fault.hints {
        let _ = writeln!(rendered, "  Help: {hint}");
    }
    rendered
}

/// A remark for a report.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub text: String,
    /// Line and column, from 1.
    pub place: Option<(usize, usize)>,
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(start: usize, end: usize) -> [Diagnostic; 1] {
        [Diagnostic::new("wrong").label(Span { start, end }, "here").hint("mend it")]
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(line_and_column("a\nλx. y", 7), (2, 5));
        assert_eq!(line_and_column("λ", 1), (1, 1));
        assert_eq!(line_and_column("a\n", 99), (2, 1));
    }

    #[test]
    fn marks_do_not_change_a_place() {
        let text = ["λ→x".repeat(700), "a\n\nλ".repeat(500)].concat();
        let places = Places::new(&text);
        assert!((0..text.len() + 3).all(|offset| places.at(offset) == line_and_column(&text, offset)));
    }

    #[test]
    fn a_long_line_is_named_but_not_quoted() {
        let rendered = render(&fault(5000, 5001), "a.cert", &"x".repeat(9000), false);
        assert_eq!(rendered, "error: wrong\n  a.cert:1:5001: here\n  Help: mend it\n");
    }

    #[test]
    fn any_span_renders_and_only_colour_adds_escapes() {
        for text in ["", "λ\n\nb", "a\n"] {
            for (start, end) in (0..7).flat_map(|start| (0..7).map(move |end| (start, end))) {
                let rendered = render(&fault(start, end), "a.cert", text, false);
                assert!(rendered.contains("mend it") && !rendered.contains('\x1b'), "{rendered}");
                assert!(render(&fault(start, end), "a.cert", text, true).contains('\x1b'));
            }
        }
    }
}
