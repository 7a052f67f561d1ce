//! Makes MathML of a draft in the [`MathMl`](super::MathMl) notation. All text is escaped here and nowhere else.
//!
//! Browsers do not break a formula, so `T = n + 1` becomes the three elements `T`, `= n` and `+ 1`, between which a line
//! may break as it does between words.

use std::iter::Peekable;
use std::str::Chars;

use maud::{Markup, html};

/// A part of a draft is `OPEN`, a letter for its kind, its contents, and `CLOSE`.
const OPEN: char = '\u{1}';
const CLOSE: char = '\u{2}';
/// In running text, a formula of no more nodes stays whole, as `n − 1` with its spaces.
const SHORT: usize = 5;
const BREAKS_BEFORE: &str = "+−=<>≤≥≠≈";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Name,
    Upright,
    Text,
    Row,
    /// Its first and last characters are the fences.
    Fenced,
    Root,
    /// Of whatever stands before it.
    Exponent,
    Fraction,
    /// A fraction with no line.
    Stack,
    Below,
    /// A subscript and a superscript.
    Beside,
    Under,
    /// Under and over.
    Limits,
}

/// In the order of their declaration.
const PARTS: [Part; 13] = {
    use Part::*;
    [Name, Upright, Text, Row, Fenced, Root, Exponent, Fraction, Stack, Below, Beside, Under, Limits]
};

pub fn marked(part: Part, draft: &str) -> String {
    format!("{OPEN}{}{draft}{CLOSE}", char::from(b'a' + part as u8))
}

/// A name or a word, which may be any text.
pub fn token(part: Part, text: &str) -> String {
    marked(part, &text.replace(char::is_control, "\u{fffd}"))
}

enum Node {
    Token(Part, String),
    Number(String),
    Sign(char),
    /// A sign with no space around it.
    Tight(char),
    /// Such as `mod` and `and`.
    Connective(String),
    Space,
    Group(Part, Vec<Node>),
}

/// The nodes up to the end of the enclosing part.
fn parse(draft: &mut Peekable<Chars>) -> Vec<Node> {
    let mut nodes = Vec::new();
    while let Some(first) = draft.next().filter(|&first| first != CLOSE) {
        let mut run = |goes_on: fn(&char) -> bool| -> String {
            [first].into_iter().chain(std::iter::from_fn(|| draft.next_if(goes_on))).collect()
        };
        let node = match first {
            OPEN => {
                let place = draft.next().and_then(|letter| (letter as usize).checked_sub('a' as usize));
                match place.and_then(|place| PARTS.get(place)).copied().unwrap_or(Part::Row) {
                    part @ (Part::Name | Part::Upright | Part::Text) => {
                        Node::Token(part, draft.by_ref().take_while(|&next| next != CLOSE).collect())
                    }
                    Part::Exponent => {
                        let base = nodes.pop().unwrap_or(Node::Group(Part::Row, Vec::new()));
                        Node::Group(Part::Exponent, vec![base, Node::Group(Part::Row, parse(draft))])
                    }
                    part => Node::Group(part, parse(draft)),
                }
            }
            ' ' => Node::Space,
            '0'..='9' => Node::Number(run(|next| next.is_ascii_digit() || *next == '.')),
            'a'..='z' | 'A'..='Z' => match run(char::is_ascii_alphabetic) {
                letter if letter.len() == 1 => Node::Token(Part::Name, letter),
                word => Node::Connective(word),
            },
            'π' => Node::Token(Part::Name, first.to_string()),
            '∞' | 'ℕ' => Node::Token(Part::Upright, first.to_string()),
            '(' | ')' | '/' | '!' | '′' => Node::Tight(first),
            sign => Node::Sign(sign),
        };
        nodes.push(node.with_tight_scripts());
    }
    nodes
}

impl Node {
    /// Print puts no space around the signs in a script, but some browsers do.
    fn with_tight_scripts(mut self) -> Node {
        if let Node::Group(Part::Exponent | Part::Below | Part::Beside | Part::Under | Part::Limits, parts) = &mut self
        {
            parts.iter_mut().skip(1).for_each(Node::tighten);
        }
        self
    }

    fn tighten(&mut self) {
        match self {
            Node::Sign(sign) => *self = Node::Tight(*sign),
            Node::Group(_, children) => children.iter_mut().for_each(Node::tighten),
            _ => {}
        }
    }

    fn is_tall(&self) -> bool {
        match self {
            Node::Group(Part::Fraction | Part::Stack | Part::Limits, _) | Node::Sign('∑' | '∫') => true,
            Node::Group(_, children) => children.iter().any(Node::is_tall),
            _ => false,
        }
    }

    /// Whether the browser puts space around it.
    fn is_spaced(&self) -> bool {
        matches!(self, Node::Connective(_) | Node::Sign(_))
    }

    fn element(&self) -> Markup {
        match self {
            Node::Token(Part::Name, name) => {
                html! { mi class=[(name.chars().count() > 1).then_some("long")] { (name) } }
            }
            Node::Token(Part::Upright, name) => html! { mi mathvariant="normal" { (name) } },
            Node::Token(_, text) => html! { mtext { (text.replace(' ', "\u{a0}")) } },
            Node::Number(digits) => html! { mn { (digits) } },
            Node::Tight(sign) => {
                html! { mo stretchy="false" lspace="0" rspace="0" { (sign) } }
            }
            Node::Sign(sign) => html! { mo { (sign) } },
            Node::Connective(word) => html! { mo lspace="0.33em" rspace="0.33em" { (word) } },
            Node::Space => html! { mspace width="0.17em" {} },
            Node::Group(part, children) => group(*part, children),
        }
    }
}

fn group(part: Part, children: &[Node]) -> Markup {
    let all = || row(children, 0..children.len());
    match (part, children) {
        (Part::Fenced, [Node::Sign(open) | Node::Tight(open), inner @ .., Node::Sign(close) | Node::Tight(close)]) => {
            let stretchy = inner.iter().any(Node::is_tall).to_string();
            let fence = |sign: &char| html! { mo stretchy=(stretchy) lspace="0" rspace="0" { (sign) } };
            html! { mrow { (fence(open)) mrow { (row(inner, 0..inner.len())) } (fence(close)) } }
        }
        (Part::Row, [only]) => only.element(),
        (Part::Root, _) => html! { msqrt { (all()) } },
        (Part::Exponent, _) => html! { msup { (all()) } },
        (Part::Fraction, _) => html! { mfrac { (all()) } },
        (Part::Stack, _) => html! { mfrac linethickness="0" { (all()) } },
        (Part::Below, _) => html! { msub { (all()) } },
        (Part::Beside, _) => html! { msubsup { (all()) } },
        (Part::Under, _) => html! { munder { (all()) } },
        (Part::Limits, _) => html! { munderover { (all()) } },
        _ => html! { mrow { (all()) } },
    }
}

/// Whether an operand stands before this place, so that a sign there is infix.
fn follows_operand(nodes: &[Node], place: usize) -> bool {
    nodes[..place].iter().rfind(|node| !matches!(node, Node::Space)).is_some_and(|node| !node.is_spaced())
}

/// Some of the nodes, spaced as they would be among all.
fn row(nodes: &[Node], places: std::ops::Range<usize>) -> Markup {
    let element = |place: usize| match &nodes[place] {
        Node::Space if !follows_operand(nodes, place) || nodes.get(place + 1).is_none_or(Node::is_spaced) => html! {},
        Node::Sign('−') if !follows_operand(nodes, place) => html! { mo form="prefix" { "−" } },
        Node::Sign(sign) if *sign == '∼' || BREAKS_BEFORE.contains(*sign) => html! { mo form="infix" { (sign) } },
        node => node.element(),
    };
    html! { @for place in places { (element(place)) } }
}

/// The elements in their order. `is_displayed` sets fractions and sums at full size.
pub fn mathml(draft: &str, is_displayed: bool) -> Vec<Markup> {
    let nodes = parse(&mut draft.chars().peekable());
    let may_break = |&place: &usize| match &nodes[place] {
        Node::Sign(sign) => BREAKS_BEFORE.contains(*sign) && follows_operand(&nodes, place),
        Node::Connective(word) => word != "mod",
        _ => matches!(&nodes[place - 1], Node::Token(Part::Text, text) if text.ends_with(", ")),
    };
    let breaks: Vec<_> = [0]
        .into_iter()
        .chain((1..nodes.len()).filter(may_break).filter(|_| is_displayed || nodes.len() > SHORT))
        .chain([nodes.len()])
        .collect();
    let element = |ends: &[usize]| html! { math displaystyle=[is_displayed.then_some("true")] { (row(&nodes, ends[0]..ends[1])) } };
    breaks.windows(2).map(element).collect()
}
