//! Coefficients that are rational functions of the size.
//!
//! The answer is sought among the combinations of hypergeometric solutions, plus a rational one for the toll. Failing
//! that, one hypergeometric solution lowers the order: `n!` solves `D(n) = (n − 1)(D(n−1) + D(n−2))`, so
//! `U(n) = D(n) − n·D(n−1)` obeys `U(n) = −U(n−1)`, and `D(n) = n!·Σ (−1)ⁱ/i!`.

use super::{MAX_LISTED, Sequence, Table, constant};
use crate::algebra::dense::Dense;
use crate::algebra::operator::{Hypergeometric, Operator};
use crate::algebra::{Expr, Sort, Var};
use crate::recurrence::journal::{self, Move};
use crate::solve::methods::higher_order;
use crate::solve::search::{Answer, Search};

/// How many more values than terms a combination must match before the checker is asked.
const SPARE: usize = 2;

pub fn solve(search: &mut Search) -> Option<Answer> {
    let sequence = Sequence::alone(search.component).filter(|own| !own.has_constant_weights())?;
    if let [(_, 1, rate)] = &sequence.calls[..] {
        return restarted(search, &sequence, rate);
    }
    let (weights, n) = (sequence.weights(), sequence.n());
    let multiple = weights.iter().chain([&sequence.toll]).fold(Expr::one(), |multiple, part| {
        let divisors = (part * &multiple).divisors().into_iter();
        let moving = divisors.filter(|(divisor, _)| Dense::of(divisor, &sequence.size).is_some());
        moving.fold(multiple, |multiple, (divisor, count)| multiple * divisor.powi(count.into()))
    });
    let cleared = |part: &Expr| Dense::of(&(part * &multiple), &sequence.size);
    let rows = std::iter::once(Expr::one()).chain(weights.iter().map(|weight| -weight));
    let operator = Operator(rows.map(|row| cleared(&row)).collect::<Option<_>>()?);
    let mut table = Table::new(search.component);
    let solutions = operator.hypergeometric_solutions();

    // Past the last zero of the outer coefficients, the recurrence runs both ways.
    let ends = [operator.0.first()?, operator.0.last()?].map(Dense::last_root);
    let mut from = ends.into_iter().flatten().map(|root| root + 1).fold(sequence.start, i64::max);
    let twist = (solutions.len() < weights.len()).then(|| operator.constant_twist()).flatten();
    for Hypergeometric { above, below, .. } in solutions.iter().chain(twist.iter().map(|(term, _)| term)) {
        from = [above, below].into_iter().filter_map(Dense::last_root).fold(from, i64::max);
    }
    (from.checked_sub(sequence.first)? <= MAX_LISTED).then_some(())?;
    let mut terms: Vec<_> = solutions.iter().map(|term| closed(&sequence, term, from)).collect();
    if let Some((term, characteristic)) = &twist {
        let common = closed(&sequence, term, from);
        terms = constant::solutions_of(characteristic, &sequence.size)?.iter().map(|own| own * &common).collect();
    }
    let toll = cleared(&sequence.toll).filter(|toll| !toll.is_zero());
    let particular = toll.and_then(|toll| operator.rational_solution(&toll));
    terms.extend(particular.iter().map(|(above, below)| above.expr(&n) / below.expr(&n)));
    let count = terms.len().max(weights.len()) + SPARE;
    if let Some(form) = sequence.fitted(&mut table, &terms, from, count) {
        let reach = sequence.reach(&mut table, &form, from);
        let form = sequence.completed(&mut table, constant::with_surds(&form, &sequence.equation.facts()), reach)?;
        let method = if solutions.is_empty() && twist.is_none() { "rational solution" } else { "hypergeometric terms" };
        if let Some(answer) = search.offer_final(&[form], method) {
            journal::record(|| Move::Hypergeometric { size: sequence.size.clone(), terms, from });
            return Some(answer);
        }
    }

    let Hypergeometric { above, below, factor } = solutions.first()?;
    let ratio = above.expr(&n) * factor.expr(&n) / below.expr(&n) / factor.expr(&(&n - 1));
    let poles = ratio.divisors().into_iter().filter_map(|(pole, _)| Dense::of(&pole, &sequence.size)?.last_root());
    let start = poles.map(|pole| pole + sequence.order()).fold(sequence.start, i64::max);
    let regular = sequence.equation.with_body(sequence.completed(&mut table, sequence.right(), start)?);
    let form = higher_order::lowered(search, sequence.unknown, &regular, Some(&ratio))?;
    search.offer_final(&[form], "hypergeometric terms, reduction of order")
}

/// A recurrence of first order forgets its past where the rate is zero, so its sum starts there.
fn restarted(search: &mut Search, sequence: &Sequence, rate: &Expr) -> Option<Answer> {
    let above = rate.factored().1.into_iter().filter(|(_, count)| *count > 0);
    let zero = above.filter_map(|(factor, _)| Dense::of(&factor, &sequence.size)?.last_root()).max();
    let start = zero.filter(|zero| *zero >= sequence.start)?.checked_add(1)?;
    let regular = sequence.completed(&mut Table::new(search.component), sequence.right(), start)?;
    let (form, method) = search.auxiliary(sequence.unknown, sequence.equation.with_body(regular))?;
    search.offer(&[form], &method)
}

/// The term from a size on that is past the zeros and poles of its ratio.
fn closed(sequence: &Sequence, term: &Hypergeometric, from: i64) -> Expr {
    let (index, n) = (Var::fresh("i", Sort::Int), sequence.n());
    let ratio = term.above.expr(&Expr::var(&index)) / term.below.expr(&Expr::var(&index));
    let roots = [&term.above, &term.below].into_iter().filter_map(Dense::last_root);
    let low = roots.fold(from.min(0), i64::max) + 1;
    let facts = sequence.facts_from(from);
    facts.normalise(&facts.product(&index, &Expr::int(low), &n, &ratio)) * term.factor.expr(&n)
}
