//! Reads `...` among terms or factors, where they step evenly.
//!
//! The terms around the dots of `T(1) + 2T(2) + ... + (n-1)T(n-1)` share the pattern `□·T(□)`, whose holes both run
//! from 2 to `n − 1`. One step back, the pattern gives `T(1)`, so that term joins the sum too.

use super::lower::{Lowered, Lowering};
use super::tree::{Node, Op};
use crate::algebra::{Expr, FoldKind, Number, Sort, Var};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::base::number::whole;

pub fn uneven(span: Span) -> Diagnostic {
    let fault = Diagnostic::new("the terms around `...` do not step evenly").label(span, "here");
    fault.hint("write the sum out, as in `sum(T(i), i, 1, n - 1)`")
}

fn hole(number: usize) -> String {
    format!("#{number}")
}

/// What two terms share, with a hole for each pair of parts in which they differ.
fn pattern<'a>(first: &'a Node, last: &'a Node, holes: &mut Vec<[&'a Node; 2]>) -> Node {
    if first == last {
        return first.clone();
    }
    let is_index = first.op == Op::Add && !first.has_call();
    if first.op == last.op && first.parts.len() == last.parts.len() && !first.parts.is_empty() && !is_index {
        let parts = first.parts.iter().zip(&last.parts).map(|(first, last)| pattern(first, last, holes)).collect();
        return Node { op: first.op.clone(), parts, span: first.span };
    }
    holes.push([first, last]);
    Node::leaf(Op::Name(hole(holes.len() - 1)), first.span)
}

/// Whether the term has the pattern; if so, what stands in its holes has been added.
fn matches(pattern: &Node, term: &Node, fillers: &mut Vec<Node>) -> bool {
    if pattern.name().is_some_and(|name| name.starts_with('#')) {
        fillers.push(term.clone());
        return !term.has_call();
    }
    let mut pairs = pattern.parts.iter().zip(&term.parts);
    pattern.op == term.op
        && pattern.parts.len() == term.parts.len()
        && pairs.all(|(own, other)| matches(own, other, fillers))
}

/// 1 or −1: the sign where every variable is large, and the first of them largest.
fn direction(distance: &Expr) -> Option<Expr> {
    let point: Vec<_> =
        distance.vars().into_iter().zip(1..).map(|(var, rank)| (var, whole(1_000_000 / rank))).collect();
    let Number::Finite(value) = distance.number_at(&point)? else { return None };
    Some(Expr::int(value.sign() as i64))
}

/// The terms of a pattern, numbered from 0 at the one before the dots.
struct Series {
    pattern: Node,
    starts: Vec<Expr>,
    steps: Vec<Expr>,
}

impl Lowering {
    /// A sum or a product with dots among its parts.
    pub(super) fn elided(&mut self, node: &Node) -> Lowered {
        let mut sides = node.parts.split(|part| part.op == Op::Dots);
        let (Some([before @ .., first]), Some([last, after @ ..]), None) = (sides.next(), sides.next(), sides.next())
        else {
            return Err(uneven(node.span));
        };
        let mut holes = Vec::new();
        let pattern = pattern(first, last, &mut holes);
        let mut ends = |side: usize| holes.iter().map(|pair| self.expr(pair[side])).collect::<Lowered<Vec<_>>>();
        let (starts, stops) = (ends(0)?, ends(1)?);
        let steps =
            match (self.offsets(&pattern, before.last(), &starts)?, self.offsets(&pattern, after.first(), &stops)?) {
                (Some(back), _) if back.iter().all(|step| step.as_i64().is_some()) => {
                    Some(back.iter().map(|step| -step).collect())
                }
                (_, Some(on)) if on.iter().all(|step| step.as_i64().is_some()) => Some(on),
                // `T(n/2) + T(n/4) + ...` has a pattern, but not this one.
                (Some(_), _) if first.has_call() => None,
                _ => starts.iter().zip(&stops).map(|(start, stop)| direction(&(stop - start))).collect(),
            };
        let series = Series { pattern, starts, steps: steps.ok_or_else(|| uneven(node.span))? };
        let counts: Vec<_> = stops
            .iter()
            .zip(&series.starts)
            .zip(&series.steps)
            .map(|((stop, start), step)| (stop - start) / step)
            .collect();
        let is_linear = |count: &Expr| {
            count.is_integer()
                && count.numerator().terms().iter().all(|(monomial, _)| monomial.degree() <= 1)
                && count.atoms().iter().all(|atom| atom.as_var().is_some())
                && direction(count).is_some_and(|sign| sign.is_one())
        };
        let Some(count) = counts.first().filter(|count| is_linear(count) && counts.iter().all(|other| other == *count))
        else {
            return Err(uneven(node.span));
        };
        let earlier = self.joining(&series, before.iter().rev(), &Expr::zero(), -1, node.span)?;
        let later = self.joining(&series, after.iter(), count, 1, node.span)?;

        // Counted so that the first hole is the index, where it steps by 1.
        let index = Var::fresh("i", Sort::Int);
        let (low, high) = (Expr::int(-(earlier as i64)), count + later as i64);
        let (origin, step) = (&series.starts[0], &series.steps[0]);
        let (place, low, high) = match step.as_i64() {
            Some(1) if origin.is_integer() => (Expr::var(&index) - origin, origin + low, origin + high),
            Some(-1) if origin.is_integer() => (origin - Expr::var(&index), origin - high, origin - low),
            _ => (Expr::var(&index), low, high),
        };
        let (kind, word) = if node.op == Op::Add { (FoldKind::Sum, "sum") } else { (FoldKind::Product, "product") };
        let folded = Expr::fold(kind, &index, &low, &high, &self.term(&series, &place)?);
        let written = quoted(self.source(first.span.to(last.span)));
        self.conventions.add(format!("{written} is a {word} whose terms step evenly"));
        let others = [self.all(&before[..before.len() - earlier])?, self.all(&after[later..])?].concat();
        let all = others.into_iter().chain([folded]);
        Ok(if node.op == Op::Add { all.sum() } else { all.product() })
    }

    fn term(&mut self, series: &Series, place: &Expr) -> Lowered {
        let values = series.starts.iter().zip(&series.steps).map(|(start, step)| start + step * place);
        self.with(values.enumerate().map(|(at, value)| (hole(at), value)).collect(), |inner| {
            inner.expr(&series.pattern)
        })
    }

    /// How far the holes of a term with the pattern are from these values.
    fn offsets(&mut self, pattern: &Node, term: Option<&Node>, from: &[Expr]) -> Lowered<Option<Vec<Expr>>> {
        let mut fillers = Vec::new();
        if !term.is_some_and(|term| matches(pattern, term, &mut fillers) && !has_order(term)) {
            return Ok(None);
        }
        Ok(Some(self.all(&fillers)?.iter().zip(from).map(|(own, from)| own - from).collect()))
    }

    /// How many of the neighbouring terms continue the series. One that only nearly does is a fault.
    fn joining<'n>(
        &mut self,
        series: &Series,
        terms: impl Iterator<Item = &'n Node>,
        end: &Expr,
        way: i64,
        span: Span,
    ) -> Lowered<usize> {
        let mut joined = 0;
        for term in terms.take_while(|term| !has_order(term)) {
            let place = end + way * (joined as i64 + 1);
            if self.term(series, &place).ok() == Some(self.expr(term)?) {
                joined += 1;
                continue;
            }
            let expected: Vec<_> =
                series.starts.iter().zip(&series.steps).map(|(start, step)| start + step * &place).collect();
            let offsets = self.offsets(&series.pattern, Some(term), &expected)?;
            if offsets.is_some_and(|offsets| offsets.iter().all(|offset| offset.as_rational().is_some())) {
                return Err(uneven(span));
            }
            break;
        }
        Ok(joined)
    }
}

/// Lowering such a term makes a new constant, so it must not be tried.
fn has_order(term: &Node) -> bool {
    use super::token::Builtin::{BigO, Omega, Theta};
    term.all().any(|part| matches!(part.op, Op::Apply(Theta | BigO | Omega)))
}
