//! The worth of what follows a call, where that depends on the call's result. No more is asked of the result than
//! is needed. In order:
//!
//! 1. a slot that is a function of the arguments is substituted;
//! 2. a pre-expectation that is a polynomial needs only moments, so `charge (k * k)` asks for the mean of `k²`;
//! 3. any other worth is summed against the law of the result;
//! 4. a result that a guess decides takes any value within its bounds.

use std::collections::BTreeSet;

use super::magnitude::is_finite_formula;
use super::query::{Factor, Slot};
use super::ranges::{Range, precondition, ranges, where_possible};
use super::{Query, Writer};
use crate::algebra::{Atom, Expr, Kind, Monomial, PathCondition, Var};
use crate::extract::tree::{Call, Continuation, Law, Node};

/// How many moments of one procedure may wait for each other. `x ↦ x²` would ask for higher ones without end.
const MAX_NESTED_MOMENTS: usize = 8;
/// A slot with at most this many values has an unknown for each.
const MAX_LISTED_VALUES: i64 = 8;

/// Of a pre-expectation with more terms, those that ignore the result are kept out of the sum over its law.
const MANY_TERMS: usize = 12;

type Open = (usize, Var);

/// One outcome of a call, whose runs are weighted by a power of their cost.
#[derive(Clone, Copy)]
pub(super) struct Asked<'a> {
    pub call: &'a Call,
    pub continuation: &'a Continuation,
    pub power: usize,
}

fn slot((index, var): &Open) -> Slot {
    Slot { index: *index, sort: var.sort() }
}

/// The terms of a long plain worth that ignore the result, if summing them over its law would be slow.
fn blind_terms(continuation: &Continuation, pre_expectation: &Expr) -> Option<Expr> {
    let contents = pre_expectation.contents();
    let is_plain =
        pre_expectation.denominator().is_empty() && !(contents.calls || contents.alternatives || contents.infinity);
    (is_plain && contents.conditions && pre_expectation.numerator().terms().len() > MANY_TERMS).then_some(())?;
    let groups = pre_expectation.collect(|atom| continuation.open.iter().any(|(_, var)| atom.mentions(var)));
    groups.into_iter().find(|(product, terms)| product.is_one() && terms != pre_expectation).map(|(_, terms)| terms)
}

impl Writer<'_> {
    /// Whether the weights of the outcome's runs surely add up to 1.
    fn gives_one_outcome(&mut self, Asked { call, power, .. }: Asked) -> bool {
        power == 0 && call.continuations.len() == 1 && self.surely_ends(call.procedure)
    }

    pub(super) fn by_results(&mut self, call: &Call, later: &[Expr], cost: Expr, counts_cost: bool) -> Expr {
        if counts_cost && let Some(pre_expectation) = self.composed(call, later) {
            return cost + pre_expectation;
        }
        // A cost that the result determines is best kept with it: that is how a potential pays for an operation.
        let is_linked = |continuation: &Continuation| {
            continuation.cost.as_ref().is_some_and(|c| continuation.open.iter().any(|(_, var)| c.mentions(var)))
        };
        let keeps_link = counts_cost && call.continuations.iter().all(is_linked) && !self.is_definite(&cost);
        let exact = (!keeps_link).then(|| self.by_outcomes(call, 0, later)).flatten();
        let is_rough = |pre_expectation: &Expr| {
            pre_expectation.contents().calls
                || pre_expectation.contents().alternatives
                || pre_expectation.contents().height > 0
        };
        self.may_compose |= counts_cost && exact.as_ref().is_none_or(is_rough);
        match exact {
            Some(pre_expectation) => cost + pre_expectation,
            None => self.at_any_result(call, 0, later, cost, counts_cost),
        }
    }

    /// The mean of a power of the call's cost times the pre-expectation of its continuations.
    pub(super) fn by_joint_law(&mut self, call: &Call, power: usize, later: &[Expr]) -> Expr {
        self.by_outcomes(call, power, later)
            .unwrap_or_else(|| self.at_any_result(call, power, later, Expr::zero(), false))
    }

    fn by_outcomes(&mut self, call: &Call, power: usize, later: &[Expr]) -> Option<Expr> {
        call.continuations
            .iter()
            .zip(later)
            .map(|(continuation, pre_expectation)| self.weighted(Asked { call, continuation, power }, pre_expectation))
            .sum()
    }

    pub(super) fn value_of(&mut self, call: &Call, continuation: &Continuation, open: &Open) -> Expr {
        self.ask(call.procedure, &Query::Result(continuation.outcome, slot(open)), &call.arguments)
    }

    /// The value of a slot, if every run gives the same. Solving an equation with alternatives rarely shows that,
    /// so it is tried only if `is_thorough`.
    fn determined(&mut self, call: &Call, continuation: &Continuation, open: &Open, is_thorough: bool) -> Option<Expr> {
        let mention = self.mention(call.procedure, &Query::Result(continuation.outcome, slot(open)), &call.arguments);
        let reached = self.system.graph(&mention.unknowns());
        let is_plain = reached
            .nodes()
            .map(|unknown| self.system.equation(unknown).body.contents())
            .all(|body| !body.alternatives && !body.undefined);
        let value = (is_plain || is_thorough).then(|| self.resolved(&mention))?;
        (is_plain || value != mention).then_some(value)
    }

    pub(super) fn without_determined(
        &mut self,
        call: &Call,
        continuation: &Continuation,
        pre_expectation: &Expr,
        is_thorough: bool,
    ) -> Expr {
        let wanted = continuation.open.iter().filter(|(_, var)| pre_expectation.mentions(var));
        let values: Vec<_> = wanted
            .filter_map(|open| Some((open.1.clone(), self.determined(call, continuation, open, is_thorough)?)))
            .collect();
        if values.is_empty() {
            pre_expectation.clone()
        } else {
            call.facts.simplify(&pre_expectation.substitute(&values))
        }
    }

    /// The expectation of the pre-expectation, in which other outcomes count as 0; `None` if a guess decides the result.
    fn weighted(&mut self, asked @ Asked { call, continuation, .. }: Asked, pre_expectation: &Expr) -> Option<Expr> {
        if pre_expectation.is_zero() {
            return Some(Expr::zero());
        }
        let depends = |pre_expectation: &Expr| continuation.open.iter().any(|(_, var)| pre_expectation.mentions(var));
        if let Some(blind) = blind_terms(continuation, pre_expectation).filter(|_| self.gives_one_outcome(asked)) {
            return Some(self.weighted(asked, &(pre_expectation - &blind))? + blind);
        }
        let mut pre_expectation = self.without_determined(call, continuation, pre_expectation, false);
        if depends(&pre_expectation) {
            pre_expectation = call.facts.simplify(&self.resolved(&pre_expectation));
        }
        let value = self.by_moments(asked, &pre_expectation).or_else(|| {
            let rest = self.without_determined(call, continuation, &pre_expectation, true);
            if depends(&rest) { self.by_law(asked, &rest) } else { self.by_moments(asked, &rest) }
        })?;
        Some(where_possible(call, continuation, value))
    }

    pub(super) fn by_moments(
        &mut self,
        asked @ Asked { call, continuation, power }: Asked,
        pre_expectation: &Expr,
    ) -> Option<Expr> {
        let is_open = |atom: &Atom| continuation.open.iter().any(|(_, var)| atom.mentions(var));
        for atom in pre_expectation.atoms().into_iter().filter(is_open) {
            if let Kind::Ite(cond, yes, no) = atom.kind()
                && !continuation.open.iter().any(|(_, var)| cond.mentions(var))
            {
                let mut side = |value: &Expr| {
                    self.by_moments(
                        asked,
                        &pre_expectation.map_atoms(&mut |other| (*other == atom).then(|| value.clone())),
                    )
                };
                return crate::base::work::spend(50).then(|| Some(Expr::ite(cond.clone(), side(yes)?, side(no)?)))?;
            }
        }
        if pre_expectation.denominator().iter().any(|(poly, _)| poly.atoms().iter().any(is_open)) {
            return None;
        }
        let terms = pre_expectation
            .collect(is_open)
            .into_iter()
            .map(|(monomial, weight)| Some((self.factors(call, continuation, &monomial)?, weight)));
        let terms: Vec<_> = terms.collect::<Option<_>>()?;
        let is_signed = !terms.iter().all(|(factors, weight)| {
            factors.iter().all(Factor::is_non_negative) && (terms.len() == 1 || call.facts.is_non_negative(weight))
        });
        let is_too_deep = self.is_too_deep(call);
        let mut total = Expr::zero();
        for (factors, weight) in terms {
            let is_mass = factors.is_empty() && call.continuations.len() == 1;
            let query =
                if is_mass { Query::Mass } else { Query::Moment(continuation.outcome, factors.clone()) }.charged(power);
            if is_too_deep && !is_mass && !self.entries.contains_key(&(call.procedure, query.clone())) {
                return None;
            }
            let mention = self.mention(call.procedure, &query, &call.arguments);
            let moment = call.facts.simplify(&self.resolved(&mention));
            if moment.unknowns().into_iter().any(|unknown| self.is_open(unknown)) {
                // Whoever uses this recursion once it is written must show that it is sound.
                self.writing.last_mut().into_iter().for_each(|writing| writing.is_signed |= is_signed);
            } else if (is_signed && !is_finite_formula(&moment)) || !self.is_sound(asked, &factors, &mention) {
                // A difference of infinite means says nothing, and bounds need each unknown to have a positive weight.
                return None;
            } else if !is_mass && call.continuations.len() > 1 && !self.is_definite(&moment) {
                return None;
            }
            let is_shown = self.shows_moments && self.writing.is_empty() && !is_mass && !is_signed;
            total = total + weight * if is_shown { mention } else { moment };
        }
        Some(total)
    }

    pub(super) fn is_too_deep(&self, call: &Call) -> bool {
        let is_ours = |writing: &&super::Writing| {
            writing.key.0 == call.procedure
                && matches!(writing.key.1.uncharged(), Query::Moment(..) | Query::Magnitude(..))
        };
        self.writing.iter().filter(is_ours).count() >= MAX_NESTED_MOMENTS
    }

    /// The monomial as powers and exponentials of open slots.
    pub(super) fn factors(&self, call: &Call, continuation: &Continuation, monomial: &Monomial) -> Option<Vec<Factor>> {
        let mut factors: Vec<_> =
            continuation.open.iter().map(|open| Factor { slot: slot(open), power: 0, base: Expr::one() }).collect();
        let position = |expr: &Expr| continuation.open.iter().position(|(_, var)| expr.as_var() == Some(var));
        for (atom, count) in monomial.factors() {
            match atom.kind() {
                Kind::Var(_) if *count > 0 => factors[position(&Expr::atom(atom))?].power = *count,
                Kind::Power(base, exponent)
                    if base.vars().iter().all(|var| self.is_global(var)) && call.facts.is_positive(base) =>
                {
                    let factor = &mut factors[position(exponent)?];
                    factor.base = &factor.base * base.powi((*count).into());
                }
                _ => return None,
            }
        }
        factors.retain(|factor| factor.power != 0 || !factor.base.is_one());
        Some(factors)
    }

    fn by_law(&mut self, asked @ Asked { call, continuation, .. }: Asked, pre_expectation: &Expr) -> Option<Expr> {
        let all = ranges(&call.facts, continuation)?;
        // A slot that the pre-expectation ignores may still bound one that it does not.
        let is_needed = |range: &&Range| {
            let var = &range.open.1;
            pre_expectation.mentions(var) || all.iter().any(|other| other.low.mentions(var) || other.high.mentions(var))
        };
        let last = all.iter().rposition(|range| pre_expectation.mentions(&range.open.1))?;
        let needed: Vec<_> = all[..=last].iter().filter(is_needed).collect();
        if needed.iter().any(|range| !range.open.1.sort().is_integer()) {
            return None;
        }
        self.sum_law(asked, &call.facts, &needed, &mut Vec::new(), pre_expectation)
    }

    fn sum_law(
        &mut self,
        asked: Asked,
        facts: &PathCondition,
        ranges: &[&Range],
        chosen: &mut Vec<(Open, Option<i64>)>,
        pre_expectation: &Expr,
    ) -> Option<Expr> {
        let listed: Vec<_> =
            chosen.iter().filter_map(|((_, var), value)| Some((var.clone(), Expr::int((*value)?)))).collect();
        let [range, inner @ ..] = ranges else {
            let pre_expectation = facts.simplify(&pre_expectation.substitute(&listed));
            return if pre_expectation.is_zero() {
                Some(pre_expectation)
            } else {
                Some(self.probability(asked, chosen)? * pre_expectation)
            };
        };
        let (var, low, high) = (&range.open.1, range.low.substitute(&listed), range.high.substitute(&listed));
        let mut at = |value: Option<i64>, facts: &PathCondition| {
            chosen.push((range.open.clone(), value));
            let term = self.sum_law(asked, facts, inner, chosen, pre_expectation);
            chosen.pop();
            term
        };
        match (low.as_i64(), high.as_i64()) {
            (Some(low), Some(high)) if high.saturating_sub(low) < MAX_LISTED_VALUES => {
                (low..=high).map(|value| at(Some(value), facts)).sum()
            }
            _ => Some(facts.sum(var, &low, &high, &at(None, &facts.within(var, &low, &high))?)),
        }
    }

    fn probability(
        &mut self,
        Asked { call, continuation, power }: Asked,
        chosen: &[(Open, Option<i64>)],
    ) -> Option<Expr> {
        if let ([(open, None)], 0) = (chosen, power)
            && let Some(law) = self.named_family(call, continuation.outcome, slot(open), &Expr::var(&open.1))
        {
            return Some(law);
        }
        let query = Query::Law(continuation.outcome, chosen.iter().map(|(open, value)| (slot(open), *value)).collect());
        let values = chosen.iter().filter(|(_, value)| value.is_none()).map(|((_, var), _)| Expr::var(var));
        let law = self.ask(
            call.procedure,
            &query.charged(power),
            &call.arguments.iter().cloned().chain(values).collect::<Vec<_>>(),
        );
        (law.unknowns().into_iter().any(|unknown| self.is_open(unknown)) || self.is_definite(&law)).then_some(law)
    }

    fn at_any_result(&mut self, call: &Call, power: usize, later: &[Expr], cost: Expr, counts_cost: bool) -> Expr {
        let mass = call.facts.simplify(&self.ask(call.procedure, &Query::Mass.charged(power), &call.arguments));
        let is_linked =
            counts_cost && mass.is_one() && call.continuations.iter().all(|continuation| continuation.cost.is_some());
        let mut alternatives = Vec::new();
        for (continuation, pre_expectation) in call.continuations.iter().zip(later) {
            let pre_expectation = continuation
                .cost
                .iter()
                .filter(|_| is_linked)
                .fold(pre_expectation.clone(), |pre_expectation, cost| pre_expectation + cost);
            let pre_expectation = self.without_determined(call, continuation, &pre_expectation, false);
            let Some(ranges) = ranges(&call.facts, continuation) else { return Expr::undefined() };
            let mut facts = vec![call.facts.and(&precondition(&call.facts, continuation))];
            for Range { open, low, high } in &ranges {
                facts.push(facts[facts.len() - 1].within(&open.1, low, high));
            }
            let within = |pre_expectation: Expr, (range, facts): (&Range, &PathCondition)| {
                self.any(facts, &range.open.1, &range.low, &range.high, &pre_expectation)
            };
            alternatives.push((
                call.facts.simplify_cond(&precondition(&call.facts, continuation)),
                ranges.iter().zip(&facts).rev().fold(pre_expectation, within),
            ));
        }
        // Where an outcome cannot occur, it stands for one that can.
        let stand_in = alternatives.iter().rev().fold(Expr::zero(), |other, (cond, pre_expectation)| {
            Expr::ite(cond.clone(), pre_expectation.clone(), other)
        });
        let pre_expectation = Expr::either(
            alternatives
                .into_iter()
                .map(|(cond, pre_expectation)| Expr::ite(cond, pre_expectation, stand_in.clone()))
                .collect(),
        );
        let pre_expectation = call.facts.simplify(&pre_expectation);
        if pre_expectation.contents().alternatives {
            self.note_guesses(call.procedure);
        }
        if is_linked { pre_expectation } else { cost + mass * pre_expectation }
    }

    /// Notes the guesses of a procedure and its helpers, any of which may have decided its result.
    fn note_guesses(&mut self, procedure: usize) {
        let (mut seen, mut pending) = (BTreeSet::from([procedure]), vec![procedure]);
        while let Some(next) = pending.pop() {
            for node in &self.procedures[next].nodes {
                match node {
                    Node::Nondeterministic(remark, ..) => self.note_guess(remark),
                    Node::Draw(draw) => {
                        if let Law::Unknown(remark) = &draw.law {
                            self.note_guess(remark);
                        }
                    }
                    Node::Call(call) if seen.insert(call.procedure) => pending.push(call.procedure),
                    _ => {}
                }
            }
        }
    }
}
