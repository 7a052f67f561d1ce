//! The worth of what follows a call, where that depends on the call's result. No more is asked of the result than
//! is needed. In order:
//!
//! 1. a slot that is a function of the arguments is substituted;
//! 2. a worth that is a polynomial needs only moments, so `charge (k * k)` asks for the mean of `k²`;
//! 3. any other worth is summed against the law of the result;
//! 4. a result that a guess decides takes any value within its bounds.

use std::collections::BTreeSet;

use super::fold::note;
use super::magnitude::is_finite_formula;
use super::query::{Factor, Slot};
use super::ranges::{Range, precondition, ranges, where_possible};
use super::{Query, Writer};
use crate::algebra::{Atom, Expr, Facts, Kind, Monomial, Var};
use crate::extract::tree::{Call, Law, Node, Sequel};

/// How many moments of one procedure may wait for each other. `x ↦ x²` would ask for higher ones without end.
const MAX_NESTED_MOMENTS: usize = 8;
/// A slot with at most this many values has an unknown for each.
const MAX_LISTED_VALUES: i64 = 8;

/// Of a worth with more terms, those that ignore the result are kept out of the sum over its law.
const MANY_TERMS: usize = 12;

type Open = (usize, Var);

/// One outcome of a call, whose runs are weighted by a power of their cost.
#[derive(Clone, Copy)]
pub(super) struct Asked<'a> {
    pub call: &'a Call,
    pub sequel: &'a Sequel,
    pub power: usize,
}

fn slot((index, var): &Open) -> Slot {
    Slot { index: *index, sort: var.sort() }
}

/// The terms of a long plain worth that ignore the result, if summing them over its law would be slow.
fn blind_terms(sequel: &Sequel, worth: &Expr) -> Option<Expr> {
    let contents = worth.contents();
    let is_plain = worth.denominator().is_empty() && !(contents.calls || contents.alternatives || contents.infinity);
    (is_plain && contents.conditions && worth.numerator().terms().len() > MANY_TERMS).then_some(())?;
    let groups = worth.collect(|atom| sequel.open.iter().any(|(_, var)| atom.mentions(var)));
    groups.into_iter().find(|(product, terms)| product.is_one() && terms != worth).map(|(_, terms)| terms)
}

impl Writer<'_> {
    /// Whether the weights of the outcome's runs surely add up to 1.
    fn gives_one_outcome(&mut self, Asked { call, power, .. }: Asked) -> bool {
        power == 0 && call.sequels.len() == 1 && self.surely_ends(call.procedure)
    }

    pub(super) fn by_results(&mut self, call: &Call, later: &[Expr], cost: Expr, counts_cost: bool) -> Expr {
        if counts_cost && let Some(worth) = self.composed(call, later) {
            return cost + worth;
        }
        // A cost that the result determines is best kept with it: that is how a potential pays for an operation.
        let is_linked =
            |sequel: &Sequel| sequel.cost.as_ref().is_some_and(|c| sequel.open.iter().any(|(_, var)| c.mentions(var)));
        let keeps_link = counts_cost && call.sequels.iter().all(is_linked) && !self.is_definite(&cost);
        let exact = (!keeps_link).then(|| self.by_outcomes(call, 0, later)).flatten();
        let is_rough =
            |worth: &Expr| worth.contents().calls || worth.contents().alternatives || worth.contents().height > 0;
        self.may_compose |= counts_cost && exact.as_ref().is_none_or(is_rough);
        match exact {
            Some(worth) => cost + worth,
            None => self.at_any_result(call, 0, later, cost, counts_cost),
        }
    }

    /// The mean of a power of the call's cost times the worth of its sequels.
    pub(super) fn by_joint_law(&mut self, call: &Call, power: usize, later: &[Expr]) -> Expr {
        self.by_outcomes(call, power, later)
            .unwrap_or_else(|| self.at_any_result(call, power, later, Expr::zero(), false))
    }

    fn by_outcomes(&mut self, call: &Call, power: usize, later: &[Expr]) -> Option<Expr> {
        call.sequels.iter().zip(later).map(|(sequel, worth)| self.weighted(Asked { call, sequel, power }, worth)).sum()
    }

    pub(super) fn value_of(&mut self, call: &Call, sequel: &Sequel, open: &Open) -> Expr {
        self.ask(call.procedure, &Query::Result(sequel.outcome, slot(open)), &call.arguments)
    }

    /// The value of a slot, if every run gives the same. Solving an equation with alternatives rarely shows that,
    /// so it is tried only if `is_thorough`.
    fn determined(&mut self, call: &Call, sequel: &Sequel, open: &Open, is_thorough: bool) -> Option<Expr> {
        let mention = self.mention(call.procedure, &Query::Result(sequel.outcome, slot(open)), &call.arguments);
        let reached = self.system.graph(&mention.unknowns());
        let is_plain = reached
            .nodes()
            .map(|unknown| self.system.equation(unknown).body.contents())
            .all(|body| !body.alternatives && !body.undefined);
        let value = (is_plain || is_thorough).then(|| self.resolved(&mention))?;
        (is_plain || value != mention).then_some(value)
    }

    pub(super) fn without_determined(&mut self, call: &Call, sequel: &Sequel, worth: &Expr, is_thorough: bool) -> Expr {
        let wanted = sequel.open.iter().filter(|(_, var)| worth.mentions(var));
        let values: Vec<_> = wanted
            .filter_map(|open| Some((open.1.clone(), self.determined(call, sequel, open, is_thorough)?)))
            .collect();
        if values.is_empty() { worth.clone() } else { call.facts.simplify(&worth.substitute(&values)) }
    }

    /// The expectation of the worth, in which other outcomes count as 0; `None` if a guess decides the result.
    fn weighted(&mut self, asked @ Asked { call, sequel, .. }: Asked, worth: &Expr) -> Option<Expr> {
        if worth.is_zero() {
            return Some(Expr::zero());
        }
        let depends = |worth: &Expr| sequel.open.iter().any(|(_, var)| worth.mentions(var));
        if let Some(blind) = blind_terms(sequel, worth).filter(|_| self.gives_one_outcome(asked)) {
            return Some(self.weighted(asked, &(worth - &blind))? + blind);
        }
        let mut worth = self.without_determined(call, sequel, worth, false);
        if depends(&worth) {
            worth = call.facts.simplify(&self.resolved(&worth));
        }
        let value = self.by_moments(asked, &worth).or_else(|| {
            let rest = self.without_determined(call, sequel, &worth, true);
            if depends(&rest) { self.by_law(asked, &rest) } else { self.by_moments(asked, &rest) }
        })?;
        Some(where_possible(call, sequel, value))
    }

    pub(super) fn by_moments(&mut self, asked @ Asked { call, sequel, power }: Asked, worth: &Expr) -> Option<Expr> {
        let is_open = |atom: &Atom| sequel.open.iter().any(|(_, var)| atom.mentions(var));
        for atom in worth.atoms().into_iter().filter(is_open) {
            if let Kind::Ite(cond, yes, no) = atom.kind()
                && !sequel.open.iter().any(|(_, var)| cond.mentions(var))
            {
                let mut side = |value: &Expr| {
                    self.by_moments(asked, &worth.map_atoms(&mut |other| (*other == atom).then(|| value.clone())))
                };
                return crate::algebra::work::spend(50)
                    .then(|| Some(Expr::ite(cond.clone(), side(yes)?, side(no)?)))?;
            }
        }
        if worth.denominator().iter().any(|(poly, _)| poly.atoms().iter().any(is_open)) {
            return None;
        }
        let terms = worth
            .collect(is_open)
            .into_iter()
            .map(|(monomial, weight)| Some((self.factors(call, sequel, &monomial)?, weight)));
        let terms: Vec<_> = terms.collect::<Option<_>>()?;
        let is_signed = !terms.iter().all(|(factors, weight)| {
            factors.iter().all(Factor::is_non_negative) && (terms.len() == 1 || call.facts.is_non_negative(weight))
        });
        let is_too_deep = self.is_too_deep(call);
        let mut total = Expr::zero();
        for (factors, weight) in terms {
            let is_mass = factors.is_empty() && call.sequels.len() == 1;
            let query =
                if is_mass { Query::Mass } else { Query::Moment(sequel.outcome, factors.clone()) }.charged(power);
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
            } else if !is_mass && call.sequels.len() > 1 && !self.is_definite(&moment) {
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
    pub(super) fn factors(&self, call: &Call, sequel: &Sequel, monomial: &Monomial) -> Option<Vec<Factor>> {
        let mut factors: Vec<_> =
            sequel.open.iter().map(|open| Factor { slot: slot(open), power: 0, base: Expr::one() }).collect();
        let position = |expr: &Expr| sequel.open.iter().position(|(_, var)| expr.as_var() == Some(var));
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

    fn by_law(&mut self, asked @ Asked { call, sequel, .. }: Asked, worth: &Expr) -> Option<Expr> {
        let all = ranges(&call.facts, sequel)?;
        // A slot that the worth ignores may still bound one that it does not.
        let is_needed = |range: &&Range| {
            let var = &range.open.1;
            worth.mentions(var) || all.iter().any(|other| other.low.mentions(var) || other.high.mentions(var))
        };
        let last = all.iter().rposition(|range| worth.mentions(&range.open.1))?;
        let needed: Vec<_> = all[..=last].iter().filter(is_needed).collect();
        if needed.iter().any(|range| !range.open.1.sort().is_integer()) {
            return None;
        }
        self.sum_law(asked, &call.facts, &needed, &mut Vec::new(), worth)
    }

    fn sum_law(
        &mut self,
        asked: Asked,
        facts: &Facts,
        ranges: &[&Range],
        chosen: &mut Vec<(Open, Option<i64>)>,
        worth: &Expr,
    ) -> Option<Expr> {
        let listed: Vec<_> =
            chosen.iter().filter_map(|((_, var), value)| Some((var.clone(), Expr::int((*value)?)))).collect();
        let [range, inner @ ..] = ranges else {
            let worth = facts.simplify(&worth.substitute(&listed));
            return if worth.is_zero() { Some(worth) } else { Some(self.probability(asked, chosen)? * worth) };
        };
        let (var, low, high) = (&range.open.1, range.low.substitute(&listed), range.high.substitute(&listed));
        let mut at = |value: Option<i64>, facts: &Facts| {
            chosen.push((range.open.clone(), value));
            let term = self.sum_law(asked, facts, inner, chosen, worth);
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

    fn probability(&mut self, Asked { call, sequel, power }: Asked, chosen: &[(Open, Option<i64>)]) -> Option<Expr> {
        if let ([(open, None)], 0) = (chosen, power)
            && let Some(law) = self.named_family(call, sequel.outcome, slot(open), &Expr::var(&open.1))
        {
            return Some(law);
        }
        let query = Query::Law(sequel.outcome, chosen.iter().map(|(open, value)| (slot(open), *value)).collect());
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
        let is_linked = counts_cost && mass.is_one() && call.sequels.iter().all(|sequel| sequel.cost.is_some());
        let mut alternatives = Vec::new();
        for (sequel, worth) in call.sequels.iter().zip(later) {
            let worth = sequel.cost.iter().filter(|_| is_linked).fold(worth.clone(), |worth, cost| worth + cost);
            let worth = self.without_determined(call, sequel, &worth, false);
            let Some(ranges) = ranges(&call.facts, sequel) else { return Expr::undefined() };
            let mut facts = vec![call.facts.and(&precondition(&call.facts, sequel))];
            for Range { open, low, high } in &ranges {
                facts.push(facts[facts.len() - 1].within(&open.1, low, high));
            }
            let within = |worth: Expr, (range, facts): (&Range, &Facts)| {
                self.any(facts, &range.open.1, &range.low, &range.high, &worth)
            };
            alternatives.push((
                call.facts.simplify_cond(&precondition(&call.facts, sequel)),
                ranges.iter().zip(&facts).rev().fold(worth, within),
            ));
        }
        // Where an outcome cannot occur, it stands for one that can.
        let stand_in = alternatives
            .iter()
            .rev()
            .fold(Expr::zero(), |other, (cond, worth)| Expr::ite(cond.clone(), worth.clone(), other));
        let worth = Expr::either(
            alternatives.into_iter().map(|(cond, worth)| Expr::ite(cond, worth, stand_in.clone())).collect(),
        );
        let worth = call.facts.simplify(&worth);
        if worth.contents().alternatives {
            self.note_guesses(call.procedure);
        }
        if is_linked { worth } else { cost + mass * worth }
    }

    /// Notes the guesses of a procedure and its helpers, any of which may have decided its result.
    fn note_guesses(&mut self, procedure: usize) {
        let (mut seen, mut pending) = (BTreeSet::from([procedure]), vec![procedure]);
        while let Some(next) = pending.pop() {
            for node in &self.procedures[next].nodes {
                match node {
                    Node::Either(remark, ..) => note(&mut self.guesses, remark),
                    Node::Draw(draw) => {
                        if let Law::Unknown(remark) = &draw.law {
                            note(&mut self.guesses, remark);
                        }
                    }
                    Node::Call(call) if seen.insert(call.procedure) => pending.push(call.procedure),
                    _ => {}
                }
            }
        }
    }
}
