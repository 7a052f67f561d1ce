//! Sentences and statements of an outline, as HTML with MathML.

use maud::{Markup, html};

use crate::notation::print::mathml;
use crate::report::outline::{Piece, Statement};

/// At the size of running text.
pub fn math(draft: &str) -> Markup {
    formula(draft, false, "")
}

/// A line never breaks between it and its `punctuation`.
fn formula(draft: &str, is_displayed: bool, punctuation: &str) -> Markup {
    let mut elements = mathml(draft, is_displayed);
    let last = elements.pop().unwrap_or_default();
    html! {
        @for element in elements { (element) }
        @if punctuation.is_empty() { (last) } @else { span.whole { (last) (punctuation) } }
    }
}

/// Code stands between backticks. Text with an odd one is left as it is.
pub fn words(text: &str) -> Markup {
    html! {
        @if text.matches('`').count() % 2 == 1 { (text) } @else {
            @for (place, part) in text.split('`').enumerate() { @if place % 2 == 1 { code { (part) } } @else { (part) } }
        }
    }
}

fn pieces(pieces: &[Piece], is_displayed: bool) -> Markup {
    // What the words at this place start with, if they follow a formula.
    let punctuation = |place: usize| match pieces.get(place.saturating_sub(1)..=place) {
        Some([Piece::Math(_), Piece::Words(text)]) if text.starts_with([',', '.', ';', ':', ')']) => &text[..1],
        _ => "",
    };
    html! {
        @for (place, piece) in pieces.iter().enumerate() {
            @match piece {
                Piece::Words(text) => (words(&text[punctuation(place).len()..])),
                Piece::Math(draft) => (formula(draft, is_displayed, punctuation(place + 1))),
            }
        }
    }
}

pub fn sentence(sentence: &[Piece]) -> Markup {
    pieces(sentence, false)
}

/// With fractions and sums at full size.
pub fn displayed(sentence: &[Piece]) -> Markup {
    pieces(sentence, true)
}

pub fn statements(statements: &[Statement]) -> Markup {
    html! {
        @for Statement { left, relation, terms, condition } in statements {
            div.line.statement {
                span.body { (formula(&format!("{left} {relation} {}", terms.join(" ")), true, "")) }
                @if let Some(condition) = condition { span.when { (math(condition)) } }
            }
        }
    }
}
