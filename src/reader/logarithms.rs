//! Parses logarithms and roots, whose base or order is written in many ways.
//!
//! `log_3 n`, `log3(n)`, `log[3](n)`, `log(n, 3)` and `Log[3, n]` are the same. `log 3 n` may be that too, or `log(3n)`,
//! or a power or a product, and is refused.

use super::neighbours::is_number;
use super::parser::{Parsed, Parser, ambiguous};
use super::token::{Bracket, Builtin, Token};
use super::tree::{Node, Op};
use crate::base::diagnostic::{Diagnostic, Span, quoted};

const LOGARITHM_HINT: &str =
    "write `log_2(n)` for a base, `log^2(n)` for a power, `log(2n)`, or `log(2)*n` for a product";
const ROOT_HINT: &str = "write `n^(1/3)` for a cube root, or `sqrt(3)*n` for a product";

impl Parser<'_> {
    /// The name, at `start`, has been read.
    pub(super) fn logarithm(&mut self, function: Builtin, start: Span) -> Parsed {
        let (mut base, mut power) = (self.bracketed_index(start, LOGARITHM_HINT)?, None);
        for _ in 0..2 {
            if base.is_none() && self.eat_sign('_') {
                base = Some(self.primary()?);
            } else if power.is_none() && self.eat_sign('^') {
                if (self.peek(), self.ahead(1)) == (&Token::Open(Bracket::Curly), &Token::Open(Bracket::Round)) {
                    return Err(ambiguous("log^{(k)}", self.span(), "write `log log n`, or `(log n)^2` for a power"));
                }
                self.check_not_iterated(usize::from(matches!(self.peek(), Token::Open(_))))?;
                let is_bracketed = *self.peek() == Token::Open(Bracket::Round);
                power = Some(self.primary()?);
                if is_bracketed {
                    let written = quoted(self.source(self.since(start)));
                    self.conventions.add(format!("{written} is a power of the logarithm, and does not iterate it"));
                }
            }
        }
        self.check_not_iterated(0)?;
        let opening = self.peek();
        let mut arguments = match opening {
            Token::Open(Bracket::Round | Bracket::Square | Bracket::Curly) => self.bracketed(Self::list)?,
            _ => vec![self.bare_argument()?],
        };
        if let (None, Builtin::Log, [first, second]) = (&base, function, &arguments[..]) {
            // Systems differ on the order, so the number is the base. With square brackets it always comes first.
            let is_first = *opening == Token::Open(Bracket::Square) || is_number(first) && !is_number(second);
            if is_first || is_number(second) && !is_number(first) {
                base = Some(arguments.remove(usize::from(!is_first)));
            }
        }
        let (span, written) = (self.since(start), quoted(self.source(self.since(start))));
        let Ok([argument]) = <[Node; 1]>::try_from(arguments) else {
            return Err(ambiguous(self.source(span), span, "write the base as in `log_2(n)`"));
        };
        self.check_argument_ends(&argument, opening, start)?;
        let applied = |function, argument| Node::of(Op::Apply(function), vec![argument]);
        let logarithm = match base {
            Some(base) if base.name() == Some("e") => applied(Builtin::Log, argument),
            Some(base) => {
                if base.span == start || base.span.end > argument.span.start {
                    let base = if let Op::Number(base) = &base.op {
                        base.to_string()
                    } else {
                        self.source(base.span).to_owned()
                    };
                    self.conventions.add(format!("{written} has the base {}", quoted(&base)));
                }
                applied(Builtin::Log, argument).over(applied(Builtin::Log, base))
            }
            None => {
                if function == Builtin::Log {
                    self.conventions.add("`log` and `ln` are natural logarithms, and `lg` has base 2");
                }
                applied(function, argument)
            }
        };
        Ok(power.into_iter().fold(logarithm, |logarithm, power| Node::of(Op::Pow, vec![logarithm, power])))
    }

    fn check_not_iterated(&self, count: usize) -> Parsed<()> {
        match self.ahead(count) {
            Token::Sign('*') => {
                Err(Diagnostic::new("the iterated logarithm is not supported").label(self.span(), "here"))
            }
            _ => Ok(()),
        }
    }

    /// The `2n` of `log 2n`: factors up to the next space, function or unknown.
    fn bare_argument(&mut self) -> Parsed {
        let mut factors = vec![self.power()?];
        while self.gap() == 0 && matches!(self.peek(), Token::Name(_)) {
            factors.push(self.power()?);
        }
        Ok(Node::joined(Op::Mul, factors))
    }

    /// Refuses a logarithm whose true argument may be what follows it. `opening` is the first token of the one it has.
    fn check_argument_ends(&mut self, argument: &Node, opening: &Token, start: Span) -> Parsed<()> {
        // `ln 2` is a usual weight, and has no base to lose.
        let is_weight = self.source(start).contains("ln") && matches!(self.peek(), Token::Unknown(_));
        let is_followed = self.starts_factor() && !is_weight && !matches!(self.peek(), Token::Function(_));
        let is_unclear = match opening {
            _ if *self.peek() == Token::Sign('!') => true,
            Token::Open(Bracket::Curly) => is_number(argument) && is_followed,
            Token::Open(_) => is_number(argument) && self.is_at_lone_name(),
            _ => is_followed && (is_number(argument) || self.gap() == 0 && *self.peek() == Token::Open(Bracket::Round)),
        };
        if is_unclear {
            return Err(self.unclear(start, LOGARITHM_HINT));
        }
        if !matches!(opening, Token::Open(_))
            && matches!((self.gap(), self.peek(), self.ahead(1)), (0, Token::Sign('/'), Token::Number(_)))
        {
            let written = quoted(self.source(self.since(start)));
            self.conventions.add(format!("the `/` after {written} divides the logarithm"));
        }
        Ok(())
    }

    /// `(n)`, which is more like an argument than a factor.
    fn is_at_lone_name(&self) -> bool {
        matches!([0, 1, 2].map(|count| self.ahead(count)), [Token::Open(_), Token::Name(_), Token::Close(_)])
    }

    /// The fault of a function together with the factor that follows it.
    fn unclear(&mut self, start: Span, hint: &str) -> Diagnostic {
        if self.primary().is_err() {
            self.eat_sign('!');
        }
        ambiguous(self.source(self.since(start)), self.since(start), hint)
    }

    /// The `[3]` of `log[3](n)` and `sqrt[3]{n}`. After a capital, as in `Sqrt[3] n`, such brackets hold the argument.
    fn bracketed_index(&mut self, start: Span, hint: &str) -> Parsed<Option<Node>> {
        if *self.peek() != Token::Open(Bracket::Square) {
            return Ok(None);
        }
        let (before, is_capital) = (self.at, self.source(start).starts_with(char::is_uppercase));
        let is_short = self.level(1).all(|token| matches!(token, Token::Number(_) | Token::Sign('/')))
            || matches!((self.ahead(1), self.ahead(2)), (Token::Name(_), Token::Close(_)));
        if !is_short {
            return Ok(None);
        }
        let index = self.primary()?;
        let is_constant = index.name().is_none();
        match self.peek() {
            _ if self.gap() == 0 && self.is_at_lone_name() => return Ok(Some(index)),
            _ if is_capital || !self.starts_factor() => {}
            _ if is_constant && self.gap() == 0 => return Ok(Some(index)),
            Token::Open(_) if self.gap() == 0 => return Err(self.unclear(start, hint)),
            _ if is_constant => return Err(self.unclear(start, hint)),
            _ => {}
        }
        self.at = before;
        Ok(None)
    }

    /// `order` is that of the name or sign at `start`, which has been read.
    pub(super) fn root(&mut self, order: u8, start: Span) -> Parsed {
        let is_latex = *self.peek() == Token::Open(Bracket::Square) && self.source(start).starts_with('\\');
        let index = match order {
            2 if is_latex => Some(self.primary()?),
            2 => self.bracketed_index(start, ROOT_HINT)?,
            _ => None,
        };
        let (is_bare, is_braced) =
            (!matches!(self.peek(), Token::Open(_)), *self.peek() == Token::Open(Bracket::Curly));
        let radicand = self.primary()?;
        if is_bare && self.gap() == 0 && matches!(self.peek(), Token::Name(_)) {
            let span = start.to(self.span());
            return Err(ambiguous(self.source(span), span, "put what is under the root in brackets"));
        }
        if is_number(&radicand) && !is_braced && self.gap() == 0 && self.is_at_lone_name() {
            return Err(self.unclear(start, ROOT_HINT));
        }
        let order = index.unwrap_or(Node::int(order.into(), start));
        Ok(Node::of(Op::Pow, vec![radicand, Node::int(1, start).over(order)]))
    }
}
