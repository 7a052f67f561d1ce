//! Refuses what parses, but is more likely something else that lost a sign or its place on the line.
//!
//! `0(n)` is a misprint of `O(n)`, `5% B(n-1)` is no remainder, and the `(2)` at the end of a line is its number. Where the
//! plain reading is the likelier one, it stands, and the report says so.

use super::parser::{Parsed, Parser, ambiguous};
use super::token::{Bracket, Builtin, Keyword, Token};
use super::tree::{Node, Op};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::notation::formula::Comparison;

pub(super) fn is_number(node: &Node) -> bool {
    matches!(node.op, Op::Number(_))
}

fn is_lone(node: &Node) -> bool {
    is_number(node) || node.name().is_some()
}

impl Parser<'_> {
    /// `next` starts with the token `first`, after `gap` spaces, and has just been read. `span` is the product so far.
    pub(super) fn check_neighbours(
        &mut self,
        last: &Node,
        next: &Node,
        first: &Token,
        gap: usize,
        span: Span,
    ) -> Parsed<()> {
        let pair = Span { start: last.span.start, end: next.span.end };
        let is_numeric = |node: &Node| node.all().all(|part| !part.parts.is_empty() || is_number(part));
        let refuse = |hint: &str| Err(ambiguous(self.source(pair), pair, hint));
        let is_times = |name: &str| name.eq_ignore_ascii_case("x") && gap > 0 && self.gap() > 0 && self.starts_factor();
        let ends_line = matches!(self.peek(), Token::Break | Token::End | Token::Sign(',') | Token::Key(_));
        match (&last.op, first) {
            (_, Token::Number(_)) if next.op != Op::Pow || is_number(last) => {
                let fault = Diagnostic::new("an operator is missing before a number").label(next.span, "this one");
                Err(fault.hint("write `*` for a product and `^` for a power"))
            }
            (Op::Number(zero), Token::Open(Bracket::Round)) if zero.is_zero() => {
                refuse("write the letter `O` for an order of growth, or `0*` for a product")
            }
            (_, Token::Open(Bracket::Round | Bracket::Square))
                if ends_line && is_lone(next) && gap > usize::from(!is_number(next)) =>
            {
                let hint = "put `#` before the number of an equation, or `*` before a factor";
                Err(ambiguous(self.source(next.span), next.span, hint))
            }
            (Op::Number(_), Token::Function(Builtin::Fraction)) if next.op == Op::Mul && is_numeric(next) => {
                refuse("write `+` for a mixed number, or `*` for a product")
            }
            (Op::Name(_), Token::Function(Builtin::Fraction))
                if gap == 0 && !self.source(next.span).starts_with('\\') =>
            {
                refuse("write `^` for a power, or `*` for a product")
            }
            (Op::Number(number), Token::Name(name)) if gap == 0 && self.continues_number(number.is_zero(), name) => {
                refuse("write a power of ten as in `1e6`, and `*` for a product")
            }
            (Op::Pow, Token::Name(_)) if gap == 0 && self.may_continue_exponent(last, next) => {
                refuse("put the exponent in brackets, or write `*` after it")
            }
            (Op::Number(_), Token::Name(name)) if is_times(name) => Err(ambiguous(
                self.source(span),
                next.span,
                "write `*` for a product, on both sides if `x` is a symbol",
            )),
            (_, Token::Name(name)) if is_times(name) => {
                self.conventions.add(format!("{} is a name, and no sign of multiplication", quoted(name)));
                Ok(())
            }
            (Op::Call(_), Token::Unknown(_))
                if self.in_value && gap > 0 && *self.peek() == Token::Compare(Comparison::Equal) =>
            {
                Err(Diagnostic::new("two equations run together").label(next.span, "put `;` before this"))
            }
            (Op::Pi, Token::Open(Bracket::Round)) if gap == 0 && next.name().is_some() => {
                refuse("write `*` for a product; the count of primes is not supported")
            }
            (Op::Name(name), Token::Open(Bracket::Round)) if gap == 0 && !next.has_call() && !next.mentions(name) => {
                self.conventions.add(format!("{} is a product", quoted(self.source(pair))));
                Ok(())
            }
            // A `+` is easily lost in copying.
            (Op::Call(_), Token::Name(_)) if gap > 0 => {
                self.conventions.add(format!("{} is a product", quoted(self.source(pair))));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// The names in `1E6`, `1E-3`, `2x3` and `0b11`.
    fn continues_number(&self, is_zero: bool, name: &str) -> bool {
        let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
        let is_signed = matches!((self.peek(), self.ahead(1)), (Token::Sign('+' | '-'), Token::Number(_)));
        if stem == name { name == "E" && is_signed && self.gap() == 0 } else { is_zero || ["E", "x"].contains(&stem) }
    }

    /// `2^2n` and `2^cn`, but not `n^2m`, `2^nn` or `p^kq^n`.
    fn may_continue_exponent(&self, power: &Node, next: &Node) -> bool {
        let written = self.source(power.span);
        let is_other_name = |exponent: &Node| exponent.name().zip(next.name()).is_some_and(|(own, other)| own != other);
        (power.parts.iter().all(is_number) || (is_number(&power.parts[0]) && is_other_name(&power.parts[1])))
            && !written.ends_with(['}', ')'])
            && written.contains('^')
    }

    /// A factor right after a divisor multiplies the quotient, where that is the only likely reading.
    pub(super) fn check_divisor(&mut self, divisor: &Node, next: &Node, gap: usize, span: Span) -> Parsed<()> {
        let is_after_number = gap > 0 && divisor.parts.iter().all(is_number);
        if !(next.has_call() || matches!(next.op, Op::Fold(..)) || is_after_number) {
            return Err(ambiguous(self.source(span), span, "use brackets, as in `(1/2)n` or `1/(2n)`"));
        }
        if !matches!(next.op, Op::Fold(..)) {
            let (whole, below) = (quoted(self.source(span)), quoted(self.source(divisor.span)));
            self.conventions.add(format!("in {whole}, only {below} divides"));
        }
        Ok(())
    }

    /// `left % right`, `left mod right` or `left // right` has just been read, after another term or not.
    pub(super) fn check_rounding(
        &mut self,
        operator: &Token,
        [left, right]: [&Node; 2],
        follows_term: bool,
    ) -> Parsed<()> {
        let span = left.span.to(right.span);
        let between = self.source(Span { start: left.span.end, end: right.span.start });
        let refuse = |hint: &str| Err(ambiguous(self.source(span), span, hint));
        let is_percentage = || match (between.starts_with('%'), between.trim() == "%") {
            (_, false) => between.ends_with("of ") && !left.has_call(),
            (is_attached, true) if is_number(left) => !is_number(right) && (is_attached || right.has_call()),
            (is_attached, true) => {
                is_attached && !left.has_call() && (right.has_call() || between.len() > 1 && !is_number(right))
            }
        };
        match operator {
            Token::Sign('%') if is_percentage() => refuse("write `5/100` for five per cent, or `mod` for a remainder"),
            _ if self.gap() == 0 && self.starts_factor() => {
                let span = span.to(self.span());
                Err(ambiguous(self.source(span), span, "put the divisor in brackets, or write `*` after it"))
            }
            // In mathematics it takes the whole sum, and in a program only the last term.
            Token::Key(Keyword::Mod) if follows_term && (left.has_call() || is_number(left) && is_number(right)) => {
                refuse("put brackets around the sum, or around the remainder")
            }
            Token::Key(Keyword::Mod) if follows_term => {
                self.conventions.add(format!("`mod` applies only to {}", quoted(self.source(left.span))));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Refuses the `(a)` or the `-` before an item of a list, at the start of an equation.
    pub(super) fn check_item_mark(&self) -> Parsed<()> {
        let length = match [0, 1, 2].map(|count| self.ahead(count)) {
            [Token::Sign('-'), ..] => 1,
            // In `(n) T(n)` it is a factor.
            [Token::Open(_), mark @ (Token::Number(_) | Token::Name(_)), Token::Close(_)] if mark != self.ahead(5) => 3,
            _ => return Ok(()),
        };
        let Some(next) = self.lexeme(length).filter(|next| matches!(next.token, Token::Unknown(_)) && next.gap > 0)
        else {
            return Ok(());
        };
        let mut left = self.level(length).take_while(|token| !matches!(token, Token::Compare(_)));
        if left.any(|token| matches!(token, Token::Sign('+' | '-'))) {
            return Ok(());
        }
        let mark = Span { start: self.span().start, end: next.span.start };
        let hint = "remove the mark of an item, or write a sign or a factor with no space after it";
        Err(ambiguous(self.source(mark).trim_end(), self.span(), hint))
    }

    /// Refuses `aₙ = 2aₙ-1`, in which a term stands on both sides because the end of a subscript was not lowered.
    pub(super) fn check_subscripts(&self, left: &Node, right: &Node) -> Parsed<()> {
        let is_cut = |call: &&Node| {
            let after = self.source_after(call.span).strip_prefix(['+', '-', '−', '–']);
            let is_whole_term = |after: &str| {
                let rest = after.trim_start_matches(|next: char| next.is_ascii_digit());
                rest.len() < after.len()
                    && !rest.starts_with(|next: char| next.is_alphabetic() || "/.(*".contains(next))
            };
            call.is_call()
                && !call.parts.is_empty()
                && !self.source(call.span).ends_with([')', ']', '}'])
                && after.is_some_and(is_whole_term)
        };
        if left.all().filter(|node| node.is_call()).count() > 1 {
            return Ok(());
        }
        let mut sides = [(left, right), (right, left)].into_iter();
        match sides.find_map(|(own, other)| own.all().filter(is_cut).find(|call| other.all().any(|node| node == *call)))
        {
            Some(call) => Err(unclear_subscript(call.span)),
            None => Ok(()),
        }
    }
}

pub(super) fn unclear_subscript(span: Span) -> Diagnostic {
    let fault = Diagnostic::new("it is not clear where the subscript ends").label(span, "here");
    fault.hint("write `a_{n-1}` for an earlier term, or `a_n - 1` with spaces")
}
