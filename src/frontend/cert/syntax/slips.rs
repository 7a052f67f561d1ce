//! Syntax errors: what the parser wanted where it stopped, and the slip that most likely stopped it.

use chumsky::DefaultExpected;
use chumsky::error::Error;
use chumsky::input::Input;
use chumsky::label::LabelError;
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;

use super::layout::Lines;
use super::parser::COMPARISONS;
use super::token::{Lexeme, Token, Word};
use crate::base::diagnostic::{Diagnostic, Span, quoted};

#[derive(Clone, Copy)]
pub enum Wanted {
    Expression,
    Pattern,
    Type,
    Name,
    Word(Word),
}

impl Wanted {
    fn bit(self) -> u64 {
        1 << match self {
            Wanted::Expression => 0,
            Wanted::Pattern => 1,
            Wanted::Type => 2,
            Wanted::Name => 3,
            Wanted::Word(word) => 4 + word as u8,
        }
    }
}

/// The furthest place that the parser reached. Each alternative that fails makes one, so it allocates nothing.
#[derive(Clone, Copy)]
pub struct Unexpected {
    offset: usize,
    wanted: u64,
}

impl<'t, I: Input<'t, Token = Token<'t>, Span = SimpleSpan>> Error<'t, I> for Unexpected {
    fn merge(self, other: Self) -> Self {
        Unexpected { wanted: self.wanted | other.wanted, ..self }
    }
}

impl<'t, I> LabelError<'t, I, DefaultExpected<'t, Token<'t>>> for Unexpected
where
    I: Input<'t, Token = Token<'t>, Span = SimpleSpan>,
{
    fn expected_found<E>(expected: E, _: Option<MaybeRef<'t, Token<'t>>>, span: SimpleSpan) -> Self
    where
        E: IntoIterator<Item = DefaultExpected<'t, Token<'t>>>,
    {
        let bit = |expected: DefaultExpected<Token>| match expected {
            DefaultExpected::Token(token) => match *token {
                Token::Word(word) => Wanted::Word(word).bit(),
                _ => 0,
            },
            _ => 0,
        };
        Unexpected { offset: span.start, wanted: expected.into_iter().fold(0, |bits, each| bits | bit(each)) }
    }
}

impl<'t, I: Input<'t, Token = Token<'t>, Span = SimpleSpan>> LabelError<'t, I, Wanted> for Unexpected {
    fn expected_found<E>(expected: E, _: Option<MaybeRef<'t, Token<'t>>>, span: SimpleSpan) -> Self
    where
        E: IntoIterator<Item = Wanted>,
    {
        Unexpected { offset: span.start, wanted: expected.into_iter().fold(0, |bits, each| bits | each.bit()) }
    }

    fn label_with(&mut self, label: Wanted) {
        self.wanted = label.bit();
    }
}

/// The words that finish a construct, in the order in which they are worth naming.
const CLOSERS: [Word; 9] = {
    use Word::*;
    [Then, Else, Of, In, Yields, Dot, Equal, Close, CloseList]
};

/// Where the parser stopped within one declaration.
struct Stop<'a> {
    unexpected: Unexpected,
    tokens: &'a [Lexeme<'a>],
    /// The index of the token that was not taken, which may be past the last.
    at: usize,
    lines: &'a Lines<'a>,
}

pub fn explain(unexpected: Unexpected, tokens: &[Lexeme], lines: &Lines) -> Diagnostic {
    let at = tokens.partition_point(|(_, span)| span.start < unexpected.offset);
    let stop = Stop { unexpected, tokens, at, lines };
    stop.outside_declaration().or_else(|| stop.unbalanced()).or_else(|| stop.missing_semicolon()).unwrap_or_else(|| {
        let error = stop.plain_error();
        stop.hint().into_iter().fold(error, Diagnostic::hint)
    })
}

impl Stop<'_> {
    fn wants(&self, wanted: Wanted) -> bool {
        self.unexpected.wanted & wanted.bit() != 0
    }

    fn wants_word(&self, word: Word) -> bool {
        self.wants(Wanted::Word(word))
    }

    fn word(&self, index: usize) -> Option<Word> {
        match self.tokens.get(index)? {
            (Token::Word(word), _) => Some(*word),
            _ => None,
        }
    }

    /// The place of a token, or of the last one.
    fn span(&self, index: usize) -> Span {
        let (_, span) = self.tokens[index.min(self.tokens.len() - 1)];
        Span { start: span.start, end: span.end }
    }

    fn text(&self, index: usize) -> String {
        quoted(self.lines.text_of(self.span(index)))
    }

    /// The nearest token before the stop, or at it, that starts a line.
    fn line_start(&self) -> Option<usize> {
        let last = self.at.min(self.tokens.len() - 1);
        (0..=last).rev().find(|&index| self.lines.starts_line(self.span(index).start))
    }

    /// Whether the tokens before the stop end in a whole operand.
    fn follows_operand(&self) -> bool {
        self.at > 0 && matches!(self.word(self.at - 1), None | Some(Word::Close | Word::CloseList | Word::Wildcard))
    }

    fn outside_declaration(&self) -> Option<Diagnostic> {
        let error = || Diagnostic::new(format!("expected a declaration, found {}", self.text(0)));
        let hint = "a program is a list of declarations, such as `def main n = charge n`";
        (!self.tokens[0].0.starts_declaration()).then(|| error().label(self.span(0), "here").hint(hint))
    }

    fn unbalanced(&self) -> Option<Diagnostic> {
        let mut open = Vec::new();
        for index in 0..self.tokens.len() {
            let opener = match self.word(index) {
                Some(Word::Open | Word::OpenList) => {
                    open.push(index);
                    continue;
                }
                Some(Word::Close) => Word::Open,
                Some(Word::CloseList) => Word::OpenList,
                _ => continue,
            };
            match open.pop() {
                Some(start) if self.word(start) == Some(opener) => {}
                _ if index > self.at => return None,
                Some(start) => {
                    let error = Diagnostic::new(format!("{} is closed by {}", self.text(start), self.text(index)));
                    return Some(error.label(self.span(index), "closed here").label(self.span(start), "opened here"));
                }
                None => {
                    let error = Diagnostic::new(format!("unmatched {}", self.text(index)));
                    return Some(error.label(self.span(index), "nothing is open here"));
                }
            }
        }
        let start = open.into_iter().rfind(|&start| start < self.at)?;
        Some(Diagnostic::new(format!("unclosed {}", self.text(start))).label(self.span(start), "this is never closed"))
    }

    /// The next statement was read as more arguments, up to a word that no argument holds.
    fn missing_semicolon(&self) -> Option<Diagnostic> {
        use Word::*;
        let start = self.line_start().filter(|&start| start > 0 && self.at < self.tokens.len())?;
        let starts_statement = match self.word(self.at)? {
            Bind => !(start..self.at).any(|index| matches!(self.word(index), Some(Semicolon | If | Yields | Bind))),
            If | Case | Let | Produce | Force => start == self.at,
            _ => false,
        };
        let ends_operand = matches!(self.word(start - 1), None | Some(Close | CloseList));
        let unfinished = [Then, Of, Dot, Yields, Equal].into_iter().any(|word| self.wants_word(word));
        (starts_statement && ends_operand && !unfinished).then(|| Lines::missing_semicolon(self.span(start - 1)))
    }

    fn expectation(&self) -> Option<String> {
        let closer = || CLOSERS.into_iter().find(|&word| self.wants_word(word));
        let word = |word: Word| format!("`{}`", word.spelling());
        let kinds = [
            (Wanted::Expression, "an expression"),
            (Wanted::Type, "a type"),
            (Wanted::Pattern, "a pattern"),
            (Wanted::Name, "a name"),
        ];
        let kind = || kinds.into_iter().find(|(kind, _)| self.wants(*kind)).map(|(_, text)| text.to_owned());
        if self.follows_operand() {
            let in_param = self.word(0) == Some(Word::Param) && self.wants_word(Word::Colon);
            closer().or(in_param.then_some(Word::Colon)).map(word)
        } else {
            kind().or_else(|| closer().map(word))
        }
    }

    fn plain_error(&self) -> Diagnostic {
        let (found, at_end) = (self.text(self.at), self.at >= self.tokens.len());
        let headline = match (self.expectation(), at_end) {
            (Some(wanted), false) => format!("expected {wanted}, found {found}"),
            (Some(wanted), true) => format!("expected {wanted} after {found}"),
            (None, false) => format!("unexpected {found}"),
            (None, true) => "this declaration is unfinished".to_owned(),
        };
        Diagnostic::new(headline).label(self.span(self.at), if at_end { "the declaration ends here" } else { "here" })
    }

    fn hint(&self) -> Option<String> {
        use Word::*;
        let (found, previous) = (self.word(self.at), self.word(self.at.checked_sub(1)?));
        let is_reserved = |word: Word| word.spelling().starts_with(char::is_alphabetic);
        let at_margin = |index| self.lines.indent(self.span(index).start) == 0;
        let hint = match found {
            _ if matches!(self.word(0), Some(Type | Param)) && !self.lines.starts_line(self.span(0).start) => {
                return Some(format!("{} is a reserved word, and starts a declaration", self.text(0)));
            }
            _ if self.word(0) == Some(Assume) => {
                "the forms are `assume E[e] <= b`, `assume E[e] = O(b)` and `assume order (f x)`"
            }
            _ if self.word(0) == Some(Param) => "write `param p : prob`, one symbol at a time; or `real`, or `nat`",
            Some(word) if is_reserved(word) && self.is_place_for_name() => {
                return Some(format!("`{}` is a reserved word; choose another name", word.spelling()));
            }
            _ if previous == Some(Semicolon) => "`;` stands between two statements; remove it after the last",
            Some(Slash) if self.word(self.at.saturating_sub(2)) == Some(BiasedChoice) => {
                "a probability that is a fraction needs parentheses: `<+>_(1/3)`"
            }
            Some(Then) if self.wants_word(Else) => "tests are chained with `else if`",
            Some(Arrow) if self.wants_word(Yields) => "an arm is written `| pattern => body`",
            Some(Arrow | Yields) if self.wants_word(Dot) => "a function is written `\\x. body`",
            Some(Bind) if self.wants_word(Then) => "to compare with a negative number, write `x < -1`",
            Some(Bind) => "only a pattern can stand before `<-`; is a `;` missing before it?",
            Some(Yields) => "each arm of a `case` starts with `|`",
            Some(Bar) if !self.wants_word(Else) => "a match is written `case e of | pattern => body`",
            Some(Dot) => "a decimal has digits on both sides of its point, as in `0.5`",
            Some(Colon) if self.follows_operand() && !self.wants_word(Then) => {
                "an annotation needs parentheses, `(e : nat)`; a list is `h :: t`"
            }
            Some(Lambda | If | Case | Let | Fix | Not | Produce | Thunk | Force) if self.wants(Wanted::Expression) => {
                "put an operand or an argument of this form in parentheses, or end the statement before it with `;`"
            }
            Some(word) if COMPARISONS.iter().any(|(each, _)| *each == word) && self.follows_operand() => {
                if self.line_start().is_some_and(|start| start > 0 && at_margin(start)) {
                    "a definition starts with `def`"
                } else {
                    "comparisons do not chain; write `a < b and b < c`"
                }
            }
            _ if !self.follows_operand() => return None,
            _ if self.wants_word(Else) => "every `if` has an `else`; write `else ()` to do nothing",
            _ if self.wants_word(In) => "write `let x = e in body`, or `x <- e; body`",
            _ if self.wants_word(Then) => "a test is written `if guard then a else b`",
            _ if self.wants_word(Of) => "a match is written `case e of | pattern => body`",
            Some(Comma) if !self.wants_word(Close) => "parameters and arguments are separated by spaces",
            _ if self.word(0) == Some(Def) && !(0..self.at).any(|index| self.word(index) == Some(Equal)) => {
                "a definition is written `def f x y = body`"
            }
            _ if self.wants_word(Semicolon) && self.has_unfinished_binding() => {
                "`x <- e` needs `;` and a statement after it; if its result is the last, write just `e`"
            }
            _ => return None,
        };
        Some(hint.to_owned())
    }

    fn is_place_for_name(&self) -> bool {
        let names_only = (self.wants(Wanted::Name) || self.wants(Wanted::Pattern)) && !self.wants(Wanted::Expression);
        let starts_line = self.lines.starts_line(self.span(self.at).start);
        (names_only && !starts_line) || self.word(self.at + 1) == Some(Word::Bind)
    }

    fn has_unfinished_binding(&self) -> bool {
        let mut words = (0..self.at).rev().filter_map(|index| self.word(index));
        words.find(|word| matches!(word, Word::Bind | Word::Semicolon)) == Some(Word::Bind)
    }
}
