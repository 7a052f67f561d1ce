//! Parses formulas, in which factors may simply stand side by side.
//!
//! `2/n T(n-1)` is `(2/n)·T(n − 1)`, as nobody divides by an unknown that way. `1/2n` has two readings and is refused.

use super::neighbours::{is_number, unclear_subscript};
use super::token::{Bracket, Builtin, Keyword, Lexeme, Token, partners};
use super::tree::{Conventions, Node, Op};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::base::text::MAX_NESTING;

pub type Parsed<T = Node> = Result<T, Diagnostic>;

pub struct Parser<'a> {
    text: &'a str,
    lexemes: &'a [Lexeme],
    partners: Vec<usize>,
    pub(super) at: usize,
    depth: usize,
    /// Whether a `|` would close an absolute value.
    in_bars: bool,
    /// Whether a wide space may part a value from its condition.
    pub(super) in_value: bool,
    /// Whether a comma ends a condition, so that `n = 0, 1` is no list.
    pub(super) in_argument: bool,
    /// Whether a condition may compare unknowns, so that `and` never starts an equation.
    pub is_report: bool,
    /// Whether a constant divisor means nothing, so that the 2 of `n^3/2` may belong to the exponent.
    pub is_order: bool,
    pub conventions: Conventions,
}

pub fn ambiguous(written: &str, span: Span, hint: &str) -> Diagnostic {
    Diagnostic::new(format!("{} is ambiguous", quoted(written))).label(span, "this has two readings").hint(hint)
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, lexemes: &'a [Lexeme]) -> Self {
        let (partners, conventions) = (partners(lexemes), Conventions::default());
        Parser {
            text,
            lexemes,
            partners,
            at: 0,
            depth: 0,
            in_bars: false,
            in_value: false,
            in_argument: false,
            is_report: false,
            is_order: false,
            conventions,
        }
    }

    pub(super) fn lexeme(&self, count: usize) -> Option<&'a Lexeme> {
        self.lexemes.get(self.at + count)
    }

    pub(super) fn ahead(&self, count: usize) -> &'a Token {
        self.lexeme(count).map_or(&Token::End, |lexeme| &lexeme.token)
    }

    pub(super) fn peek(&self) -> &'a Token {
        self.ahead(0)
    }

    pub(super) fn is_after(&self, token: &Token) -> bool {
        self.at.checked_sub(1).and_then(|last| self.lexemes.get(last)).is_some_and(|last| last.token == *token)
    }

    pub(super) fn gap(&self) -> usize {
        self.lexemes.get(self.at).map_or(1, |lexeme| lexeme.gap)
    }

    pub(super) fn span(&self) -> Span {
        self.lexemes.get(self.at).or(self.lexemes.last()).map_or(Span { start: 0, end: 0 }, |lexeme| lexeme.span)
    }

    /// From a start to the end of the last token that was read.
    pub(super) fn since(&self, start: Span) -> Span {
        let end = self.at.checked_sub(1).and_then(|last| self.lexemes.get(last)).map_or(0, |last| last.span.end);
        Span { start: start.start, end: end.max(start.end) }
    }

    pub(super) fn source(&self, span: Span) -> &'a str {
        self.text.get(span.start..span.end).unwrap_or_default()
    }

    pub(super) fn source_after(&self, span: Span) -> &'a str {
        self.text.get(span.end..).unwrap_or_default()
    }

    pub(super) fn eat(&mut self, token: &Token) -> bool {
        let is_there = self.peek() == token;
        self.at += usize::from(is_there);
        is_there
    }

    pub(super) fn eat_sign(&mut self, sign: char) -> bool {
        self.eat(&Token::Sign(sign))
    }

    pub(super) fn eat_key(&mut self, key: Keyword) -> bool {
        self.eat(&Token::Key(key))
    }

    pub(super) fn expect(&mut self, token: &Token, wanted: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Diagnostic {
        let (found, label) = match self.peek() {
            Token::End => ("the end".to_owned(), "after this"),
            Token::Break => ("the end of the equation".to_owned(), "here"),
            _ => (quoted(self.source(self.span())), "here"),
        };
        Diagnostic::new(format!("expected {wanted}, but found {found}")).label(self.span(), label)
    }

    /// The tokens from `count` ahead to the end of the enclosing bracket, without the insides of brackets.
    pub(super) fn level(&self, count: usize) -> impl Iterator<Item = &'a Token> {
        let places = std::iter::successors(Some(self.at + count), |at| Some(self.partners.get(*at)?.max(at) + 1));
        let tokens = places.map_while(|at| self.lexemes.get(at)).map(|lexeme| &lexeme.token);
        tokens.take_while(|token| !matches!(token, Token::Close(_) | Token::End))
    }

    /// Whether the bracket that opens here has a comparison at its top level.
    pub(super) fn opens_condition(&self) -> bool {
        let tests = |token: &Token| {
            matches!(token, Token::Compare(_) | Token::Key(Keyword::Even | Keyword::Odd | Keyword::And | Keyword::Or))
        };
        *self.peek() == Token::Open(Bracket::Round) && self.level(1).any(tests)
    }

    /// Whether a comparison comes before the next separator.
    pub(super) fn comparison_follows(&self) -> bool {
        let is_separator = |token: &&Token| match token {
            Token::Key(key) => !matches!(key, Keyword::Mod | Keyword::Pi | Keyword::Infinity),
            other => matches!(other, Token::Break | Token::Sign(',' | '&')),
        };
        self.level(0).take_while(|token| !is_separator(token)).any(|token| matches!(token, Token::Compare(_)))
    }

    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth > 2 * MAX_NESTING {
            let headline = format!("the formula nests more than {MAX_NESTING} deep");
            return Err(Diagnostic::new(headline).label(self.span(), "here"));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// What stands in the bracket that opens here.
    pub(super) fn bracketed<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let Token::Open(bracket) = self.peek() else { return Err(self.unexpected("a bracket")) };
        self.at += 1;
        let outer = (std::mem::take(&mut self.in_bars), std::mem::take(&mut self.in_value));
        let parsed = self.nested(parse)?;
        (self.in_bars, self.in_value) = outer;
        self.expect(&Token::Close(*bracket), "an operator or a closing bracket")?;
        Ok(parsed)
    }

    pub(super) fn list(&mut self) -> Parsed<Vec<Node>> {
        let mut items = vec![self.formula()?];
        while self.eat_sign(',') {
            items.push(self.formula()?);
        }
        Ok(items)
    }

    pub fn formula(&mut self) -> Parsed {
        let mut terms = vec![self.signed(Self::product)?];
        while matches!(self.peek(), Token::Sign('+' | '-')) {
            terms.push(self.signed(Self::product)?);
        }
        Ok(Node::joined(Op::Add, terms))
    }

    fn signed(&mut self, parse: fn(&mut Self) -> Parsed) -> Parsed {
        let (start, mut is_negative) = (self.span(), false);
        while let Token::Sign(sign @ ('+' | '-')) = self.peek() {
            is_negative ^= *sign == '-';
            self.at += 1;
        }
        let node = parse(self)?;
        Ok(if is_negative { Node { op: Op::Neg, parts: vec![node], span: self.since(start) } } else { node })
    }

    pub(super) fn starts_factor(&self) -> bool {
        let starts = match self.peek() {
            Token::Open(_) => !self.opens_condition(),
            Token::Sign('|') => !self.in_bars,
            Token::Key(key) => matches!(key, Keyword::Pi | Keyword::Infinity),
            other => matches!(other, Token::Number(_) | Token::Name(_) | Token::Unknown(_) | Token::Function(_)),
        };
        starts && !(self.in_value && self.gap() > 1 && self.comparison_follows())
    }

    pub(super) fn product(&mut self) -> Parsed {
        let start = self.span();
        let follows_term = self.is_after(&Token::Sign('+')) || self.is_after(&Token::Sign('-'));
        let (mut factors, mut is_after_slash, mut roundings) = (vec![self.power()?], false, 0);
        loop {
            if self.eat_sign('*') {
                factors.push(self.signed(Self::power)?);
                is_after_slash = false;
            } else if self.eat_sign('/') {
                factors.push(Node::of(Op::Inverse, vec![self.signed(Self::power)?]));
                is_after_slash = true;
            } else if roundings < MAX_NESTING
                && let operator @ (Token::Sign('%') | Token::Key(Keyword::Mod) | Token::Quotient) = self.peek()
            {
                self.at += 1;
                let (left, right) = (Node::joined(Op::Mul, factors), self.power()?);
                self.check_rounding(operator, [&left, &right], follows_term)?;
                factors = vec![match operator {
                    Token::Quotient => Node::of(Op::Apply(Builtin::Floor), vec![left.over(right)]),
                    _ => Node::of(Op::Apply(Builtin::Mod), vec![left, right]),
                }];
                roundings += 1;
            } else if self.starts_factor() {
                let (first, gap) = (self.peek(), self.gap());
                let factor = self.power()?;
                if let Some(last) = factors.last() {
                    self.check_neighbours(last, &factor, first, gap, self.since(start))?;
                    if std::mem::take(&mut is_after_slash) {
                        self.check_divisor(last, &factor, gap, self.since(start))?;
                    }
                }
                factors.push(factor);
            } else {
                return Ok(Node { span: self.since(start), ..Node::joined(Op::Mul, factors) });
            }
        }
    }

    pub(super) fn power(&mut self) -> Parsed {
        let start = self.span();
        let mut base = self.nested(Self::primary)?;
        if self.eat_sign('!') {
            if *self.peek() == Token::Sign('!') {
                let span = start.to(self.span());
                return Err(ambiguous(
                    self.source(span),
                    span,
                    "write `(n!)!`, or give the double factorial an equation",
                ));
            }
            base = Node { op: Op::Apply(Builtin::Factorial), parts: vec![base], span: self.since(start) };
        }
        if !self.eat_sign('^') {
            return Ok(base);
        }
        let (first, at) = (self.ahead(usize::from(*self.peek() == Token::Sign('-'))), self.at);
        let is_bare_one = matches!(first, Token::Number(number) if number.is_one());
        let exponent = self.nested(|parser| parser.signed(Self::power))?;
        let is_divided = matches!((self.peek(), self.ahead(1)), (Token::Sign('/'), below @ Token::Number(_)) if below != first)
            && self.gap() == 0;
        if is_divided && self.is_order && self.at == at + 1 && matches!(first, Token::Number(_) | Token::Name(_)) {
            return Err(Diagnostic::new("a `/` after an exponent is ambiguous; write `n^(3/2)` or `(n^3)/2`"));
        }
        if is_bare_one && *self.peek() == Token::Sign('/') {
            let span = start.to(self.span());
            return Err(ambiguous(self.source(span), span, "put the exponent in brackets, as in `n^(1/2)`"));
        }
        if is_divided && matches!(first, Token::Number(_)) && !is_number(&base) {
            self.conventions.add(format!("the `/` after {} divides the power", quoted(self.source(self.since(start)))));
        }
        Ok(Node { op: Op::Pow, parts: vec![base, exponent], span: self.since(start) })
    }

    pub(super) fn primary(&mut self) -> Parsed {
        let start = self.span();
        let node = match self.peek() {
            Token::Open(bracket) => self.group(*bracket)?,
            Token::Sign('|') => {
                self.at += 1;
                let outer = std::mem::replace(&mut self.in_bars, true);
                let inside = self.formula()?;
                self.in_bars = outer;
                self.expect(&Token::Sign('|'), "`|`")?;
                Node::of(Op::Apply(Builtin::Abs), vec![inside])
            }
            token => {
                let op = match token {
                    Token::Number(number) => Op::Number(number.clone()),
                    Token::Name(name) => Op::Name(name.clone()),
                    Token::Unknown(name) => Op::Call(name.clone()),
                    Token::Function(function) => Op::Apply(*function),
                    Token::Key(Keyword::Mod) => Op::Apply(Builtin::Mod),
                    Token::Key(Keyword::Infinity) => Op::Infinity,
                    Token::Key(Keyword::Pi) => Op::Pi,
                    Token::Dots => Op::Dots,
                    _ => return Err(self.unexpected("a number, a name or a bracket")),
                };
                self.at += 1;
                match op {
                    Op::Call(_) => Node::of(op, self.index()?),
                    Op::Apply(function) => self.function(function, start)?,
                    Op::Name(name) if name == "C" && self.opens_list() => self.function(Builtin::Binomial, start)?,
                    _ => Node::leaf(op, start),
                }
            }
        };
        Ok(Node { span: self.since(start), ..node })
    }

    fn opens_list(&self) -> bool {
        *self.peek() == Token::Open(Bracket::Round) && self.level(1).any(|token| *token == Token::Sign(','))
    }

    fn group(&mut self, bracket: Bracket) -> Parsed {
        let marks_case =
            |token: &Token| matches!(token, Token::Compare(_) | Token::Key(Keyword::If | Keyword::Otherwise));
        if bracket == Bracket::Cases || (bracket == Bracket::Curly && self.level(1).any(marks_case)) {
            return self.bracketed(Self::rows);
        }
        let start = self.span();
        let inside = self.bracketed(|parser| {
            let first = parser.formula()?;
            if !parser.eat_key(Keyword::Choose) {
                return Ok(first);
            }
            Ok(Node::of(Op::Apply(Builtin::Binomial), vec![first, parser.formula()?]))
        })?;
        Ok(match bracket {
            Bracket::Floor => Node::of(Op::Apply(Builtin::Floor), vec![inside]),
            Bracket::Ceiling => Node::of(Op::Apply(Builtin::Ceil), vec![inside]),
            Bracket::Square
                if inside.parts.last().is_some_and(|last| last.op == Op::Inverse && is_number(&last.parts[0])) =>
            {
                let written = quoted(self.source(self.since(start)));
                self.conventions.add(format!("the brackets of {written} only group, and do not round"));
                inside
            }
            _ => inside,
        })
    }

    /// The arguments of an unknown: `(n, k)`, `[n][k]`, `_{n,k}`, `_n`, or none.
    fn index(&mut self) -> Parsed<Vec<Node>> {
        if self.eat_sign('_') {
            return self.subscript();
        }
        if *self.peek() == Token::Open(Bracket::Round) && !self.opens_condition() {
            return self.bracketed(Self::list);
        }
        let mut arguments = Vec::new();
        while *self.peek() == Token::Open(Bracket::Square) && (arguments.is_empty() || self.gap() == 0) {
            arguments.extend(self.bracketed(Self::list)?);
        }
        Ok(arguments)
    }

    pub(super) fn subscript(&mut self) -> Parsed<Vec<Node>> {
        if matches!(self.peek(), Token::Open(Bracket::Curly | Bracket::Round | Bracket::Square)) {
            return self.bracketed(Self::list);
        }
        let index = self.primary()?;
        let goes_on = match (&index.op, self.peek(), self.ahead(1)) {
            (Op::Number(_), Token::Name(_), _) => true,
            // Whoever writes `a_{n+1}` once means `a_n + 1` by `a_n+1`.
            (Op::Name(_), Token::Sign('+' | '-' | '/'), Token::Number(_)) => {
                !self.text.contains("_{") && !self.text.contains("_(")
            }
            _ => false,
        };
        if goes_on && self.gap() == 0 {
            return Err(unclear_subscript(index.span.to(self.span())));
        }
        Ok(vec![index])
    }
}
