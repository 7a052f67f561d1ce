//! Quotes the source: the line of a place, and its code where that is short.

use crate::base::diagnostic::{Span, line_and_column, steers};
use crate::base::work;
use crate::report::derivation::Excerpt;

/// The most characters of a quoted line, and of code inside a sentence.
const LINE_WIDTH: usize = 100;
const CODE_WIDTH: usize = 48;
const BYTES_READ_IN_A_STEP: usize = 100;

pub fn excerpt(text: &str, span: Span) -> Excerpt {
    work::watch(text.len() / BYTES_READ_IN_A_STEP);
    let (line, column) = line_and_column(text, span.start);
    let whole = text.split('\n').nth(line - 1).unwrap_or_default().trim_end();
    let (length, indent) = (whole.chars().count(), whole.chars().take_while(|own| own.is_whitespace()).count());
    let start = if length - indent > LINE_WIDTH { column.saturating_sub(LINE_WIDTH / 3).max(indent) } else { indent };
    let shown: String =
        whole.chars().skip(start).take(LINE_WIDTH).map(|own| if steers(own) { ' ' } else { own }).collect();
    let [before, after] = [start > indent, start + LINE_WIDTH < length].map(|is_cut| if is_cut { "..." } else { "" });
    Excerpt { line, text: format!("{before}{shown}{after}") }
}

/// The code at a place, or else its line.
pub fn code(text: &str, span: Option<Span>) -> String {
    let Some(span) = span else { return "The prelude".to_owned() };
    let is_short =
        |code: &&str| code.chars().count() <= CODE_WIDTH && code.chars().all(|own| own != '`' && !steers(own));
    match balanced(text, span).filter(is_short).filter(|code| !code.is_empty()) {
        Some(code) => format!("`{code}`"),
        None => format!("Line {}", line(text, span)),
    }
}

pub fn line(text: &str, span: Span) -> usize {
    work::watch(span.start / BYTES_READ_IN_A_STEP);
    line_and_column(text, span.start).0
}

/// The code of a span, with the brackets around its first and last parts.
fn balanced(text: &str, Span { mut start, mut end }: Span) -> Option<&str> {
    let (mut depth, mut lowest) = (0, 0);
    for letter in text.get(start..end)?.chars() {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        lowest = lowest.min(depth);
    }
    for _ in lowest..0 {
        start = text[..start].rfind('(')?;
    }
    for _ in lowest..depth {
        end += text[end..].find(')')? + 1;
    }
    Some(&text[start..end])
}
