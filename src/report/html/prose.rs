//! Sentences and statements of an outline, as HTML with MathML.

use maud::{Markup, html};

use crate::report::notation::mathml;
use crate::report::outline::{Piece, Statement};

/// At the size of running text.
pub fn math(draft: &str) -> Markup {
    mathml(draft, false)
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
    html! {
        @for piece in pieces {
            @match piece {
                Piece::Words(text) => (words(text)),
                Piece::Math(draft) => (mathml(draft, is_displayed)),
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
                span.body { (mathml(&format!("{left} {relation} {}", terms.join(" ")), true)) }
                @if let Some(condition) = condition { span.when { (math(condition)) } }
            }
        }
    }
}
