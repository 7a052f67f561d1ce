//! Recognises the law of a result by its generating function, which obeys a recurrence like any other mean.
//!
//! The length of `filter (flip p)` has `G(n) = (pz + 1 − p)·G(n−1)`, so `G(n) = (pz + 1 − p)^n`: it is binomial.

use super::query::{Factor, Slot};
use super::{Query, Writer};
use crate::algebra::{Atom, Cond, Expr, Kind};
use crate::extract::tree::Call;

impl Writer<'_> {
    /// The probability that the slot has this value, if its law is a shifted binomial.
    pub(super) fn named_family(&mut self, call: &Call, outcome: usize, slot: Slot, value: &Expr) -> Option<Expr> {
        let is_own_law = |writing: &super::Writing| {
            writing.key.0 == call.procedure && !matches!(writing.key.1, Query::Cost | Query::Mass)
        };
        if !slot.sort.is_non_negative() || self.writing.iter().any(is_own_law) {
            return None;
        }
        let marker = self.marker.clone();
        let z = Expr::var(&marker);
        let query = Query::Moment(outcome, vec![Factor { slot, power: 0, base: z.clone() }]);
        let function = call.facts.simplify(&self.ask(call.procedure, &query, &call.arguments));
        if function.contents().calls {
            return None;
        }
        let (mut shift, mut trials, mut chance) = (Expr::zero(), Expr::zero(), None);
        for (factor, count) in function.factored().1.into_iter().filter(|(factor, _)| factor.mentions(&marker)) {
            let (base, exponent) = match factor.as_atom().map(Atom::kind) {
                Some(Kind::Power(base, exponent)) => (base.clone(), exponent * i64::from(count)),
                _ => (factor, Expr::int(count.into())),
            };
            match base.linear_in(&marker)? {
                (_, offset) if offset.is_zero() => shift = shift + exponent,
                (slope, offset) => (trials, chance) = (trials + exponent, Some(&slope / (&slope + offset))),
            }
        }
        let (chance, one) = (chance?, Expr::one());
        let is_proper = Cond::all([chance.above(&Expr::zero()), chance.below(&one), trials.at_least(&Expr::zero())]);
        let expected = z.pow(&shift) * (&chance * &z + &one - &chance).pow(&trials);
        let successes = value - &shift;
        (trials.is_integer()
            && shift.is_integer()
            && call.facts.proves(&is_proper)
            && call.facts.is_zero(&(function - expected)))
        .then(|| trials.binomial(&successes) * chance.pow(&successes) * (one - &chance).pow(&(&trials - &successes)))
    }
}
