//! Bounds a true `max` from below, or a `min` from above, by the solution under one fixed rule of choice.
//!
//! The solver's bounds hold whatever is chosen, so the one on that side is loose. For the worst case of quicksort,
//! always splitting at the end gives `n(n + 1)/2`, which meets the upper bound and so is exact.

use super::Solution;
use crate::algebra::{Atom, Expr, Kind, Side, Unknown};
use crate::recurrence::{Equation, Policy};

const METHOD: &str = "one fixed alternative";

impl Solution {
    /// Of equations that always take their extreme alternative, given the solution of the same under the policy.
    pub fn with_witness(&self, extreme: Side, policy: Policy, witness: &Solution) -> Option<Solution> {
        let (own, other) = (&self.subject, &witness.subject);
        let is_fixed = |(unknown, fixed): &(Unknown, Equation)| {
            own.equations.iter().any(|(own, free)| own == unknown && policy.fixed(free).as_ref() == Some(fixed))
        };
        let is_alike = own.root == other.root && own.sizes == other.sizes && own.facts.conds() == other.facts.conds();
        // The root must not turn the order round, as a difference would.
        let is_plain_call =
            matches!(own.root.as_atom().map(Atom::kind), Some(Kind::Call(_, at)) if at.iter().all(Expr::is_formula));
        (is_alike && is_plain_call && other.equations.iter().all(is_fixed)).then_some(())?;
        let (mut all, inner) = (self.clone(), extreme.opposite());
        let (bound, class) = (all.formulas.bound_mut(inner), all.by_theorem.bound_mut(inner));
        *bound = witness.on(inner).cloned().or(bound.take());
        *class = witness.growth().on(inner).cloned().or(class.take());
        all.add_method(METHOD);
        all.close_gap();
        Some(all)
    }
}
