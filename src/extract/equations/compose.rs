//! Bounds the cost of what follows a call by what is known of the mean of the call's result.
//!
//! This gives one side only, so it is used for a second pair of roots beside the true one. After a filter that keeps
//! `k ≤ n` elements with a mean of at most `n/2`, a scan that costs at most `2k + 1` is worth at most `n + 1`.

use super::envelope::{Envelope, Moments};
use super::query::{Factor, Slot};
use super::ranges::{Range, precondition, ranges};
use super::results::Asked;
use super::{Query, Writer};
use crate::algebra::{Cond, Expr, PathCondition, Side};
use crate::extract::Source;
use crate::extract::tree::{AssumedMean, Call, Continuation, Node};

impl Writer<'_> {
    /// A bound on the entry's cost in which results are known by their means, with the assumptions that it rests on.
    /// `None` if no result was.
    pub fn composed_root(&mut self, nodes: &[Node], side: Side) -> Option<(Expr, Vec<usize>)> {
        self.entries.retain(|_, entry| !entry.is_one_sided);
        (self.side, self.compositions) = (Some(side), 0);
        let root = self.root(nodes, &Query::Cost);
        let assumptions = std::mem::take(&mut self.means_used).into_iter().collect();
        (self.compositions > 0 && !root.contents().undefined).then_some((root, assumptions))
    }

    /// The terms that ignore the result and call an unknown that is still being written. They need no bound.
    fn own_recursion(&self, continuation: &Continuation, pre_expectation: &Expr) -> Expr {
        let is_own = |term: &Expr| {
            term.unknowns().into_iter().any(|unknown| self.is_open(unknown))
                && !continuation.open.iter().any(|(_, var)| term.mentions(var))
        };
        let terms = pre_expectation.collect(|atom| atom.contents().calls).into_iter();
        terms.map(|(calls, weight)| weight * Expr::monomial(&calls)).filter(is_own).sum()
    }

    /// A bound on the expectation of the pre-expectation, which is a cost. `None` leaves it to the exact rules.
    pub(super) fn composed(&mut self, call: &Call, later: &[Expr]) -> Option<Expr> {
        let (side, [continuation], [pre_expectation]) = (self.side?, &call.continuations[..], later) else {
            return None;
        };
        let pre_expectation = self.without_determined(call, continuation, pre_expectation, false);
        let apart = self.own_recursion(continuation, &pre_expectation);
        let pre_expectation = pre_expectation - &apart;
        let is_final = |writer: &Self, expr: &Expr| !expr.unknowns().into_iter().any(|unknown| writer.is_open(unknown));
        let mass = call.facts.simplify(&self.ask(call.procedure, &Query::Mass, &call.arguments));
        (mass.is_one() && is_final(self, &pre_expectation)).then_some(())?;
        let all = ranges(&call.facts, continuation)?;
        let [range] = all.iter().filter(|range| pre_expectation.mentions(&range.open.1)).collect::<Vec<_>>()[..] else {
            return None;
        };
        let var = &range.open.1;
        var.sort().is_non_negative().then_some(())?;
        let pre_expectation = call.facts.simplify(&self.resolved(&pre_expectation));
        let is_closed = |value: &Expr| !value.contents().calls && !value.contents().alternatives;
        if is_closed(&pre_expectation)
            && let Some(exact) =
                self.by_moments(Asked { call, continuation, power: 0 }, &pre_expectation).filter(is_closed)
        {
            return Some(apart + exact);
        }

        // Where the call cannot return it does not end, so the precondition holds.
        let facts = call.facts.and(&precondition(&call.facts, continuation));
        let known =
            |end: &Expr| Some(end.clone()).filter(|end| !continuation.open.iter().any(|open| end.mentions(&open.1)));
        let low = known(&range.low).filter(|low| facts.is_non_negative(low)).unwrap_or_else(Expr::zero);
        let high = known(&range.high).unwrap_or_else(Expr::infinity);
        let inside = facts.within(var, &low, &high);
        let assumed = call.assumed_mean.as_ref().filter(|_| side == Side::Upper);
        let assumed =
            assumed.and_then(|mean| Some((mean.assumption, assumed_mean(mean, continuation, range, &facts)?)));
        let (value, used) = [Source::Formulas, Source::Growth].into_iter().find_map(|source| {
            let formula = self.oracle.bound(self.system, &pre_expectation, &inside, side, source)?;
            let (writer, assumed) = (&mut *self, assumed.as_ref());
            let mut means = Means { writer, call, range, facts: &facts, ends: [&low, &high], assumed, used: None };
            let value = Envelope { var, low: &low, high: &high, side }.mean(&formula, &facts, &mut means)?;
            let is_proper = !value.contents().infinity && !value.mentions(var) && facts.is_defined(&value);
            is_proper.then_some((value, means.used))
        })?;
        self.compositions += 1;
        self.means_used.extend(used);
        // The whole is a cost, so this is not negative once the calls that were set apart are 0.
        Some(apart + if facts.is_non_negative(&value) { value } else { facts.simplify(&value.larger(&Expr::zero())) })
    }
}

/// The assumed bound on the mean of the slot. Where its formula has no value, the slot's largest value stands in.
fn assumed_mean(mean: &AssumedMean, continuation: &Continuation, range: &Range, facts: &PathCondition) -> Option<Expr> {
    let (slope, offset) = mean.measure.linear_in(&range.open.1)?;
    let is_open = |expr: &Expr| continuation.open.iter().any(|(_, var)| expr.mentions(var));
    (facts.is_positive(&slope) && !is_open(&slope) && !is_open(&offset)).then_some(())?;
    let bound = (&mean.bound - offset) / slope;
    if facts.is_defined(&bound) {
        return Some(bound);
    }
    let sizes = bound.vars().into_iter().filter(|var| var.sort().is_integer());
    let sizes: Vec<_> = sizes.map(|var| Expr::var(&var)).collect();
    let from = |least: i64| Cond::all(sizes.iter().map(|size| size.at_least(&Expr::int(least))));
    let guard = [from(1), from(2)].into_iter().find(|guard| facts.and(guard).is_defined(&bound))?;
    (!is_open(&range.high) && !range.high.contents().infinity).then(|| Expr::ite(guard, bound, range.high.clone()))
}

/// What is proved or assumed of the moments of one slot of a result.
struct Means<'a, 'w> {
    writer: &'a mut Writer<'w>,
    call: &'a Call,
    range: &'a Range,
    facts: &'a PathCondition,
    ends: [&'a Expr; 2],
    assumed: Option<&'a (usize, Expr)>,
    /// The assumption, once an answer has rested on it.
    used: Option<usize>,
}

impl Means<'_, '_> {
    fn moment(&mut self, power: i32) -> Option<Expr> {
        let (index, var) = &self.range.open;
        let factor = Factor { slot: Slot { index: *index, sort: var.sort() }, power, base: Expr::one() };
        let asked = Asked { call: self.call, continuation: self.call.continuations.first()?, power: 0 };
        let query = Query::Moment(asked.continuation.outcome, vec![factor.clone()]);
        let mention = self.writer.mention(self.call.procedure, &query, &self.call.arguments);
        self.writer.is_sound(asked, &[factor], &mention).then_some(())?;
        let moment = self.facts.simplify(&self.writer.resolved(&mention));
        (!moment.unknowns().into_iter().any(|unknown| self.writer.is_open(unknown))).then_some(moment)
    }

    fn proved(&mut self, moment: &Expr, side: Side) -> Option<Expr> {
        let mut bound = |source| self.writer.oracle.bound(self.writer.system, moment, self.facts, side, source);
        bound(Source::Formulas).or_else(|| bound(Source::Growth))
    }

    /// The first, unless the second is plainly at least as tight.
    fn tighter(&self, first: Option<Expr>, second: Option<Expr>, side: Side) -> Option<Expr> {
        let gains = |first: &Expr, second: &Expr| match side {
            Side::Upper => self.facts.is_non_negative(&(first - second)),
            Side::Lower => self.facts.is_non_negative(&(second - first)),
        };
        match (first, second.filter(|second| !second.contents().infinity)) {
            (Some(first), Some(second)) => Some(if gains(&first, &second) { second } else { first }),
            (first, second) => first.or(second),
        }
    }
}

impl Moments for Means<'_, '_> {
    fn bound(&mut self, power: i32, side: Side) -> Option<Expr> {
        let moment = self.moment(power)?;
        let contents = moment.contents();
        if !(contents.calls || contents.alternatives || contents.infinity) && contents.height == 0 {
            return Some(moment);
        }
        let ([low, high], is_upper) = (self.ends, side == Side::Upper);
        let proved = self.proved(&moment, side).filter(|bound| is_upper || self.facts.is_non_negative(bound));
        if power == 1 {
            let proved = self.tighter(proved, Some(if is_upper { high } else { low }.clone()), side);
            let Some((assumption, assumed)) = self.assumed.filter(|_| is_upper) else { return proved };
            let best = self.tighter(Some(assumed.clone()), proved.clone(), side);
            self.used = self.used.or((best != proved).then_some(*assumption));
            return best;
        }
        // By the largest value from above, and by Jensen's inequality from below.
        let through_mean = match side {
            Side::Upper if high.contents().infinity => None,
            Side::Upper => self.bound(1, side).map(|mean| mean * high.powi((power - 1).into())),
            Side::Lower => self.bound(1, side).map(|mean| mean.powi(power.into())),
        };
        match self.used.is_some() || !is_upper {
            true => self.tighter(through_mean, proved, side),
            false => self.tighter(proved, through_mean, side),
        }
    }
}
