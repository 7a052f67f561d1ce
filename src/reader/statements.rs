//! Parses conditions, definitions by cases, and the equations of a whole text.
//!
//! `T(0) = T(1) = 1, T(n) = 2T(n-1) for n > 1` is three statements, and the aside `n > 1` beside the last.

use super::parser::{Parsed, Parser};
use super::token::{Bracket, Builtin, Keyword, Token};
use super::tree::{Aside, Node, Op, Statement};
use crate::base::diagnostic::Diagnostic;
use crate::notation::formula::Comparison;

const MAX_STATEMENTS: usize = 500;

#[derive(Default)]
pub struct Text {
    pub statements: Vec<Statement>,
    pub asides: Vec<Aside>,
}

fn compare(left: &Node, comparison: Comparison, right: &Node) -> Node {
    Node::of(Op::Compare(comparison), vec![left.clone(), right.clone()])
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::Greater => Comparison::Less,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        symmetric => symmetric,
    }
}

impl Text {
    /// One statement for each case of the right side.
    fn add(&mut self, left: &Node, comparison: Comparison, right: &Node, guards: &[Node]) {
        if right.op != Op::Cases {
            let (left, right, guards) = (left.clone(), right.clone(), guards.to_vec());
            self.statements.push(Statement { left, comparison, right, guards });
            return;
        }
        for row in right.parts.chunks_exact(2) {
            self.add(left, comparison, &row[1], &[guards, &row[0].clone().conjuncts()].concat());
        }
    }
}

impl Parser<'_> {
    pub fn text(&mut self) -> Parsed<Text> {
        let (mut text, mut latest, mut prefix) = (Text::default(), 0..0, Vec::new());
        let mut starts_line = true;
        loop {
            if self.eat(&Token::Break) {
                starts_line = true;
                continue;
            }
            if self.eat_sign(',') || self.eat_key(Keyword::And) || self.eat_key(Keyword::Where) {
                continue;
            }
            if *self.peek() == Token::End {
                return Ok(text);
            }
            let is_first = std::mem::take(&mut starts_line);
            if self.eat_key(Keyword::Otherwise) {
                let _ = self.eat_sign(':');
            } else if self.equation_follows() {
                let first = text.statements.len();
                self.equation(&mut text, &std::mem::take(&mut prefix))?;
                latest = first..text.statements.len();
            } else {
                let is_led = self.eat_key(Keyword::For) || self.eat_key(Keyword::If);
                let condition = self.condition()?;
                let is_linked = self.eat_sign(':') || self.eat_key(Keyword::Then);
                if is_linked || (is_first && is_led && self.eat_sign(',') && self.equation_follows()) {
                    prefix = condition.conjuncts();
                } else {
                    let asides = condition.conjuncts().into_iter();
                    text.asides.extend(asides.map(|condition| Aside { condition, beside: latest.clone() }));
                }
            }
            if text.statements.len() + text.asides.len() > MAX_STATEMENTS {
                let headline = format!("there are more than {MAX_STATEMENTS} equations and conditions");
                return Err(Diagnostic::new(headline).label(self.span(), "the limit is reached here"));
            }
        }
    }

    /// Whether an unknown or a leading `=` comes before the next separator.
    fn equation_follows(&self) -> bool {
        let mut depth = 0_usize;
        for count in 0.. {
            match self.ahead(count) {
                Token::Unknown(_) => return true,
                Token::Compare(_) if count == 0 => return true,
                Token::Open(_) => depth += 1,
                Token::Close(_) if depth > 0 => depth -= 1,
                Token::Close(_) | Token::End => break,
                Token::Key(Keyword::Pi | Keyword::Mod | Keyword::Infinity) => {}
                Token::Break | Token::Sign(',' | ':') | Token::Key(_) if depth == 0 => break,
                _ => {}
            }
        }
        false
    }

    fn equation(&mut self, text: &mut Text, prefix: &[Node]) -> Parsed<()> {
        self.check_item_mark()?;
        let mut lefts = match (self.peek(), text.statements.last()) {
            // A further case under the one before.
            (Token::Compare(_), Some(last)) => vec![last.left.clone()],
            _ => vec![self.formula()?],
        };
        let Token::Compare(comparison) = *self.peek() else {
            return Err(self.unexpected("`=`").hint("write an equation, such as `T(n) = 2T(n/2) + n`"));
        };
        if comparison == Comparison::NotEqual {
            return Err(self.unexpected("`=`, `<=` or `>=`"));
        }
        self.at += 1;
        let mut right = self.value()?;
        while let Token::Compare(next) = *self.peek() {
            if !(right.is_call() && next == Comparison::Equal && comparison == next) {
                let fault = Diagnostic::new("an equation has a second comparison").label(self.span(), "here");
                return Err(fault.hint("put `;` between equations, and `for` before a condition"));
            }
            self.at += 1;
            lefts.push(std::mem::replace(&mut right, self.value()?));
        }
        for left in &lefts {
            self.check_subscripts(left, &right)?;
            if left.has_call() {
                text.add(left, comparison, &right, prefix);
            } else {
                text.add(&right, mirrored(comparison), left, prefix);
            }
        }
        Ok(())
    }

    /// A formula, `a if c else b`, or `if c then a else b`.
    fn value(&mut self) -> Parsed {
        let mut rows = Vec::new();
        self.in_value = true;
        loop {
            let (condition, value) = if self.eat_key(Keyword::If) {
                let condition = self.condition()?;
                self.expect(&Token::Key(Keyword::Then), "`then`")?;
                (Some(condition), self.formula()?)
            } else {
                let value = self.formula()?;
                self.at += usize::from(
                    (self.peek(), self.ahead(1)) == (&Token::Sign(','), &Token::Key(Keyword::If)) && !self.is_prefix(2),
                );
                (if self.eat_key(Keyword::If) { Some(self.condition()?) } else { None }, value)
            };
            let is_last = condition.is_none();
            if is_last && rows.is_empty() {
                self.in_value = false;
                return Ok(value);
            }
            rows.extend([condition.unwrap_or(Node::truth(value.span)), value]);
            let before = self.at;
            let has_comma = self.eat_sign(',');
            let has_else = self.eat_key(Keyword::Otherwise);
            let is_row = has_else || (has_comma && self.is_bare_row());
            if is_last || !is_row || (has_else && self.comparison_follows()) {
                self.at = before;
                self.in_value = false;
                return Ok(Node::of(Op::Cases, rows));
            }
        }
    }

    /// Whether the condition that starts `count` ahead leads an equation of its own.
    fn is_prefix(&self, count: usize) -> bool {
        let line = self.level(count).take_while(|token| !matches!(token, Token::Break | Token::Sign(',')));
        line.into_iter().any(|token| matches!(token, Token::Sign(':') | Token::Key(Keyword::Then)))
    }

    /// Whether a value with no left side follows, as in `…, 2T(n/2) otherwise`.
    fn is_bare_row(&self) -> bool {
        let ends = |token: &&Token| {
            matches!(token, Token::Compare(_) | Token::Break | Token::Key(Keyword::If | Keyword::Otherwise))
        };
        !matches!(self.peek(), Token::Key(_)) && matches!(self.level(0).find(ends), Some(Token::Key(_)))
    }

    /// The inside of `\begin{cases}` or of `{ 1 if n = 0; … }`.
    pub(super) fn rows(&mut self) -> Parsed {
        let mut rows = Vec::new();
        while !matches!(self.peek(), Token::Close(_)) || rows.is_empty() {
            self.in_value = true;
            let value = self.formula()?;
            let links = [
                Token::Sign(','),
                Token::Sign('&'),
                Token::Sign(':'),
                Token::Key(Keyword::If),
                Token::Key(Keyword::For),
            ];
            while links.iter().any(|link| self.eat(link)) {}
            let condition = if self.eat_key(Keyword::Otherwise) { Node::truth(value.span) } else { self.condition()? };
            rows.extend([condition, value]);
            while self.eat_sign(',') || self.eat(&Token::Break) {}
        }
        Ok(Node::of(Op::Cases, rows))
    }

    pub fn condition(&mut self) -> Parsed {
        let in_value = std::mem::take(&mut self.in_value);
        let mut alternatives = Vec::new();
        loop {
            let mut parts = vec![self.test()?];
            while *self.peek() == Token::Key(Keyword::And) {
                self.at += 1;
                if !self.is_report && self.equation_follows() {
                    self.at -= 1;
                    break;
                }
                parts.push(self.test()?);
            }
            alternatives.push(Node::joined(Op::And, parts));
            if !self.eat_key(Keyword::Or) {
                self.in_value = in_value;
                return Ok(Node::joined(Op::Or, alternatives));
            }
        }
    }

    fn test(&mut self) -> Parsed {
        let (start, is_after_for) = (self.span(), self.is_after(&Token::Key(Keyword::For)));
        if self.eat_key(Keyword::True) {
            return Ok(Node::truth(start));
        }
        if self.eat_key(Keyword::Not) {
            return Ok(Node::of(Op::Not, vec![self.nested(Self::test)?]));
        }
        if self.opens_condition() {
            return self.bracketed(|parser| {
                let _ = parser.eat_key(Keyword::For) || parser.eat_key(Keyword::If);
                let mut parts = vec![parser.condition()?];
                while parser.eat_sign(',') {
                    parts.push(parser.condition()?);
                }
                Ok(Node::joined(Op::And, parts))
            });
        }
        let leading = self.parity();
        let mut subjects = vec![self.formula()?];
        // `i, j ≥ 1` speaks of both.
        while subjects[0].name().is_some() && matches!((self.peek(), self.ahead(1)), (Token::Sign(','), Token::Name(_)))
        {
            self.at += 1;
            subjects.push(self.formula()?);
        }
        let mut parts = Vec::new();
        if let Some(rest) = leading.or_else(|| self.parity()) {
            let halved = |subject: &Node| Node::of(Op::Apply(Builtin::Mod), vec![subject.clone(), Node::int(2, start)]);
            parts.extend(
                subjects.iter().map(|subject| compare(&halved(subject), Comparison::Equal, &Node::int(rest, start))),
            );
        }
        if self.eat_key(Keyword::In) {
            // `n ∈ ℕ` says what is assumed anyway.
            if matches!(self.peek(), Token::Name(set) if ["ℕ", "ℤ", "N", "Z"].contains(&set.as_str())) {
                self.at += 1;
                return Ok(Node::truth(self.since(start)));
            }
            if matches!(self.peek(), Token::Name(_) | Token::Open(Bracket::Round | Bracket::Square)) {
                return Err(self.unexpected("a range such as `1..N`").hint("or write comparisons, as in `0 < p < 1`"));
            }
            let members = |parser: &mut Self| parser.formula().and_then(|first| parser.members(&subjects[0], first));
            parts.push(if *self.peek() == Token::Open(Bracket::Curly) {
                self.bracketed(members)?
            } else {
                members(self)?
            });
        }
        while let Token::Compare(comparison) = *self.peek() {
            self.at += 1;
            let next = self.formula()?;
            if let (Comparison::Equal, [subject], false) = (comparison, &subjects[..], self.in_argument) {
                parts.push(self.members(subject, next.clone())?);
            } else {
                parts.extend(subjects.iter().map(|subject| compare(subject, comparison, &next)));
            }
            subjects = vec![next];
        }
        // `for all n` says nothing.
        let is_vacuous = matches!(self.peek(), Token::Break | Token::End | Token::Sign(',' | ':')) && is_after_for;
        if parts.is_empty() && !(is_vacuous && subjects.iter().all(|subject| subject.name().is_some())) {
            return Err(self
                .unexpected("a comparison")
                .hint("an equation has its unknown on the left, as in `T(n) = …`"));
        }
        Ok(Node { span: self.since(start), ..Node::joined(Op::And, parts) })
    }

    fn parity(&mut self) -> Option<i64> {
        [(Keyword::Even, 0), (Keyword::Odd, 1)].into_iter().find(|(key, _)| self.eat_key(*key)).map(|(_, rest)| rest)
    }

    /// That the subject is among `0, 1`, `1..N`, `1, 2, ..., N` or `2, 3, ...`, of which the first has been read.
    fn members(&mut self, subject: &Node, first: Node) -> Parsed {
        let mut listed = vec![first];
        loop {
            let ends_item = !matches!(
                self.ahead(2),
                Token::Compare(_)
                    | Token::Unknown(_)
                    | Token::Key(Keyword::If | Keyword::Otherwise)
                    | Token::Sign('+' | '-' | '*' | '/')
                    | Token::Name(_)
                    | Token::Open(_)
            );
            match (self.peek(), self.ahead(1)) {
                (Token::Sign(','), Token::Number(_)) if ends_item => {
                    self.at += 1;
                    listed.push(self.primary()?);
                }
                (Token::Sign(','), Token::Dots) => self.at += 1,
                _ => break,
            }
        }
        if !self.eat(&Token::Dots) && !self.eat_key(Keyword::To) {
            return Ok(Node::joined(
                Op::Or,
                listed.iter().map(|item| compare(subject, Comparison::Equal, item)).collect(),
            ));
        }
        let steps_by_one =
            |pair: &[Node]| matches!((&pair[0].op, &pair[1].op), (Op::Number(a), Op::Number(b)) if (b - a).is_one());
        if !listed.windows(2).all(steps_by_one) {
            let fault = Diagnostic::new("a range must go up in steps of 1");
            return Err(fault.label(Node::of(Op::And, listed).span, "these do not"));
        }
        let mut parts = vec![compare(subject, Comparison::GreaterOrEqual, &listed[0])];
        let before = self.at;
        self.eat_sign(',');
        if matches!(self.peek(), Token::Number(_) | Token::Name(_) | Token::Open(_)) && !self.comparison_follows() {
            parts.push(compare(subject, Comparison::LessOrEqual, &self.formula()?));
        } else {
            self.at = before;
        }
        Ok(Node::of(Op::And, parts))
    }
}
