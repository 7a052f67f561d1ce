//! Parses what follows the name of a function or the sign of a sum.
//!
//! `H_n`, `\frac12`, `Σ_{i=0}^{n-1} T(i)`, `max_{0 ≤ q < n} T(q)` and `sum(T(i), i = 0..n-1)` are all here.

use super::neighbours::{is_number, unclear_subscript};
use super::parser::{Parsed, Parser, ambiguous};
use super::token::{Bracket, Builtin, Keyword, Token};
use super::tree::{Conventions, Node, Op};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::base::number::{RationalExt, whole};
use crate::notation::formula::Comparison;

/// An index and its two ends, both included.
struct Range {
    index: String,
    low: Node,
    high: Node,
}

impl Range {
    fn fold(self, function: Builtin, body: Node) -> Node {
        Node::of(Op::Fold(function, self.index), vec![body, self.low, self.high])
    }
}

fn applied(function: Builtin, argument: Node) -> Node {
    Node::of(Op::Apply(function), vec![argument])
}

/// Reads `max(T(k), k, 0, n)` as a range, like `sum`, if nothing around it gives `k` a meaning.
pub fn bind_extremes(node: &mut Node, around: &[&Node], conventions: &mut Conventions) {
    if let (Op::Apply(function @ (Builtin::Max | Builtin::Min)), [body, index, low, high]) = (&node.op, &node.parts[..])
        && let Some(index) = index.name()
        && body.all().any(|part| part.is_call() && part.mentions(index))
        && ![low, high].iter().chain(around).any(|other| other.mentions(index))
    {
        conventions.add(format!("{} runs between the two arguments that follow it", quoted(index)));
        node.op = Op::Fold(*function, index.to_owned());
        node.parts.remove(1);
    }
    let bound =
        if let Op::Fold(_, index) = &node.op { Some(Node::leaf(Op::Name(index.clone()), node.span)) } else { None };
    let around: Vec<_> = around.iter().copied().chain(&bound).collect();
    node.parts.iter_mut().for_each(|part| bind_extremes(part, &around, conventions));
}

impl Parser<'_> {
    /// The name, at `start`, has been read.
    pub(super) fn function(&mut self, function: Builtin, start: Span) -> Parsed {
        match function {
            Builtin::Unsupported => {
                let headline = format!("the function {} is not supported", quoted(self.source(start)));
                Err(Diagnostic::new(headline).label(start, "here"))
            }
            Builtin::Log | Builtin::Log2 | Builtin::Log10 => self.logarithm(function, start),
            Builtin::Root(order) => self.root(order, start),
            Builtin::Fraction => {
                let [above, below] = self.latex_pair()?;
                Ok(above.over(below))
            }
            Builtin::Binomial if !matches!(self.peek(), Token::Open(Bracket::Round | Bracket::Square)) => {
                Ok(Node::of(Op::Apply(function), self.latex_pair()?.into()))
            }
            Builtin::Harmonic if !matches!(self.peek(), Token::Open(_)) => self.harmonic(),
            Builtin::Ite => self.bracketed(|parser| {
                let outer = std::mem::replace(&mut parser.in_argument, true);
                let condition = parser.condition()?;
                parser.in_argument = outer;
                parser.expect(&Token::Sign(','), "`,`")?;
                let yes = parser.formula()?;
                parser.expect(&Token::Sign(','), "`,`")?;
                Ok(Node::of(Op::Cases, vec![condition, yes, Node::truth(start), parser.formula()?]))
            }),
            Builtin::Sum | Builtin::Product | Builtin::Integral | Builtin::Max | Builtin::Min => {
                self.fold(function, start)
            }
            _ => Ok(Node::of(Op::Apply(function), self.arguments()?)),
        }
    }

    fn arguments(&mut self) -> Parsed<Vec<Node>> {
        match self.peek() {
            Token::Open(Bracket::Round | Bracket::Square | Bracket::Curly) => self.bracketed(Self::list),
            _ => Err(self.unexpected("arguments in brackets")),
        }
    }

    /// Two groups, of which `\frac12` has one digit each.
    fn latex_pair(&mut self) -> Parsed<[Node; 2]> {
        if let Token::Number(number) = self.peek()
            && let Some(digits @ 10..=99) = number.as_i64()
        {
            let span = self.span();
            self.at += 1;
            return Ok([Node::int(digits / 10, span), Node::int(digits % 10, span)]);
        }
        Ok([self.nested(Self::primary)?, self.nested(Self::primary)?])
    }

    /// `H_n`, `Hn` and `H_n^{(2)}`.
    fn harmonic(&mut self) -> Parsed {
        let mut arguments = if self.eat_sign('_') { self.subscript()? } else { vec![self.primary()?] };
        if self.gap() == 0
            && is_number(&arguments[0])
            && arguments[0].span == self.span()
            && matches!(self.peek(), Token::Name(_))
        {
            return Err(unclear_subscript(arguments[0].span.to(self.span())));
        }
        let order = [Token::Sign('^'), Token::Open(Bracket::Curly), Token::Open(Bracket::Round)];
        if order.iter().enumerate().all(|(count, token)| self.ahead(count) == token) {
            self.at += 1;
            arguments.push(self.primary()?);
        }
        Ok(Node::of(Op::Apply(Builtin::Harmonic), arguments))
    }

    fn fold(&mut self, function: Builtin, start: Span) -> Parsed {
        let is_extreme = matches!(function, Builtin::Max | Builtin::Min);
        let range = match self.peek() {
            Token::Sign('_' | '^') => self.limits()?,
            Token::Open(_) if self.starts_range(1) && !self.level(1).any(|token| *token == Token::Sign(',')) => {
                self.bracketed(Self::range)?
            }
            Token::Open(_) if is_extreme && self.source(start).len() <= "\\max".len() && !self.has_range() => {
                return Ok(Node::of(Op::Apply(function), self.arguments()?));
            }
            Token::Open(_) => return self.bracketed(|parser| parser.fold_arguments(function)),
            _ => {
                self.eat_key(Keyword::In);
                let (index, low) = self.range_start()?;
                self.range_dots()?;
                // A formula would take the body for a factor of its last term.
                let mut terms = vec![self.primary()?];
                while self.gap() == 0
                    && let Token::Sign(sign @ ('+' | '-')) = self.peek()
                {
                    self.at += 1;
                    let term = self.primary()?;
                    terms.push(if *sign == '-' { Node::of(Op::Neg, vec![term]) } else { term });
                }
                Range { index, low, high: Node::joined(Op::Add, terms) }
            }
        };
        if matches!(self.peek(), Token::Sign('+' | '-')) {
            return Err(self.unexpected("the term of the sum").hint("put a long limit in braces, as in `^{n-1}`"));
        }
        let limit = self.source(range.high.span);
        if is_number(&range.high)
            && limit.ends_with(|last: char| last.is_ascii_digit())
            && self.gap() == 0
            && matches!(self.peek(), Token::Name(name) if *name != range.index)
        {
            let span = range.high.span.to(self.span());
            return Err(ambiguous(self.source(span), span, "put a long limit in braces, as in `^{2n}`"));
        }
        Ok(range.fold(function, self.product()?))
    }

    fn starts_range(&self, count: usize) -> bool {
        matches!(
            (self.ahead(count), self.ahead(count + 1)),
            (Token::Name(_), Token::Compare(Comparison::Equal) | Token::Key(Keyword::In))
        )
    }

    fn has_range(&self) -> bool {
        self.level(1).any(|token| matches!(token, Token::Compare(_) | Token::Key(Keyword::For)))
    }

    /// `_{i=0}^{n}` in either order, `_{i=0..n}` or `_{0 ≤ i < n}`.
    fn limits(&mut self) -> Parsed<Range> {
        let early = if self.eat_sign('^') { Some(self.primary()?) } else { None };
        self.expect(&Token::Sign('_'), "the lower limit")?;
        let is_whole =
            !self.starts_range(1) || self.level(1).any(|token| matches!(token, Token::Dots | Token::Key(Keyword::To)));
        if early.is_none() && is_whole && matches!(self.peek(), Token::Open(_)) {
            return self.bracketed(Self::range);
        }
        let (index, low) = if matches!(self.peek(), Token::Open(_)) {
            self.bracketed(Self::range_start)?
        } else {
            self.range_start()?
        };
        let high = match early {
            Some(high) => high,
            None => self.expect(&Token::Sign('^'), "`^` and the upper limit").and_then(|()| self.primary())?,
        };
        Ok(Range { index, low, high })
    }

    fn index_name(&mut self) -> Parsed<String> {
        let Token::Name(index) = self.peek() else { return Err(self.unexpected("the name of an index")) };
        self.at += 1;
        Ok(index.clone())
    }

    /// `i = 0`, `i in 0` or `i, 0`. A number before `^` is not raised to the upper limit.
    fn range_start(&mut self) -> Parsed<(String, Node)> {
        let index = self.index_name()?;
        if !(self.eat_key(Keyword::In) || self.eat_sign(',')) {
            self.expect(&Token::Compare(Comparison::Equal), "`=` and the lower limit")?;
        }
        let is_short = matches!((self.peek(), self.ahead(1)), (Token::Number(_), Token::Sign('^')));
        Ok((
            index,
            if is_short && *self.ahead(2) != Token::Number(whole(2)) { self.primary()? } else { self.formula()? },
        ))
    }

    fn range_dots(&mut self) -> Parsed<()> {
        let is_there = self.eat(&Token::Dots) || self.eat_key(Keyword::To) || self.eat_sign(',');
        if is_there { Ok(()) } else { Err(self.unexpected("`..` and the upper limit")) }
    }

    fn range(&mut self) -> Parsed<Range> {
        if self.starts_range(0) || (matches!(self.peek(), Token::Name(_)) && *self.ahead(1) == Token::Sign(',')) {
            let (index, low) = self.range_start()?;
            self.range_dots()?;
            return Ok(Range { index, low, high: self.formula()? });
        }
        let low = self.formula()?;
        let is_above = self.is_strict()?;
        if let (Some(index), Token::Close(_)) = (low.name(), self.ahead(1)) {
            let headline = format!("the index {} has no lower limit", quoted(index));
            return Err(Diagnostic::new(headline).label(low.span, "here").hint("write both ends, as in `0 <= i < n`"));
        }
        let (index, is_strict) = (self.index_name()?, self.is_strict()?);
        let high = self.formula()?;
        let is_plain = |node: &Node| match &node.op {
            Op::Number(number) => number.is_int(),
            other => matches!(other, Op::Name(_) | Op::Add | Op::Neg),
        };
        let low = match is_above {
            true => low.plus(1),
            false if low.all().all(is_plain) => low,
            false => applied(Builtin::Ceil, low),
        };
        // Below a fraction, the last whole number is one less than its ceiling.
        Ok(Range { index, low, high: if is_strict { applied(Builtin::Ceil, high).plus(-1) } else { high } })
    }

    fn is_strict(&mut self) -> Parsed<bool> {
        if self.eat(&Token::Compare(Comparison::Less)) {
            return Ok(true);
        }
        self.expect(&Token::Compare(Comparison::LessOrEqual), "a range such as `i = 0..n` or `0 <= i < n`")
            .map(|()| false)
    }

    /// `body, i, lo, hi`, `body, (i, lo, hi)`, `body for i = lo..hi` or `i = lo..hi, body`.
    fn fold_arguments(&mut self, function: Builtin) -> Parsed {
        if self.starts_range(0) {
            let range = self.range()?;
            self.expect(&Token::Sign(','), "`,` and the term")?;
            return Ok(range.fold(function, self.formula()?));
        }
        let body = self.formula()?;
        if !self.eat_key(Keyword::For) && !self.eat_sign(',') {
            return Err(self.unexpected("an index and its limits").hint("write `sum(T(i), i, 0, n - 1)`"));
        }
        let range = if matches!(self.peek(), Token::Open(_)) { self.bracketed(Self::range)? } else { self.range()? };
        Ok(range.fold(function, body))
    }
}
