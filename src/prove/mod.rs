//! Every rule that establishes a claim. Nothing else can build the types that hold one, and no rule knows how a
//! candidate was found.
//!
//! | Claim | Type | Rule |
//! |---|---|---|
//! | Formulas solve a component | [`Proved`] | [`check`] |
//! | Formulas bound a component | [`Bounded`] | [`check_bound`], [`Bounded::by_comparison`] |
//! | What is known of each unknown of a system | [`Ledger`] | Substitution of the two above; [`growth`] |
//! | What is known of a quantity | [`Solution`] | The ledger; [`variance`], [`composition`], [`witness`], [`written`] |
//! | A bound on the tail | [`Spread`] | [`tail`] |
//! | An expected bound follows | [`Solution::implies`] | [`expectation`] |
//!
//! An exact formula must be defined, satisfy every case and alternative of its equation, and be the solution that the
//! equation's role asks for. `−3n` satisfies `T(n) = 1 + T(n−1)/3 + 2T(n+1)/3` with `T(0) = 0`, and fails the last test.

mod absorption;
mod barrier;
mod brackets;
mod candidate;
mod cell_class;
mod comparison;
mod composition;
mod contraction;
mod divergence;
mod expectation;
mod growth;
mod identity;
mod induction;
mod inequality;
mod ledger;
mod loops;
mod ranking;
mod reach;
mod relaxation;
mod solution;
mod stopping;
mod tail;
#[cfg(test)]
mod tests;
mod variance;
mod walks;
mod witness;
mod written;

use crate::algebra::Expr;
use crate::recurrence::journal::{self, Reason};
use crate::recurrence::{Component, Convolution, Role};
use candidate::Candidate;
pub use composition::bound_by_parts;
pub use growth::{Grown, is_rough};
pub use inequality::{Bounded, Obligation, call_counts, check_bound, obligations, surely_ends};
pub use ledger::Ledger;
pub use solution::Solution;
pub use tail::{Spread, SpreadAt, Written};
pub use variance::finite_domain;

/// One formula for each member of a component, which the checker has accepted as its solution.
#[derive(Clone, Debug)]
pub struct Proved {
    component: Component,
    forms: Vec<Expr>,
}

impl Proved {
    fn new(component: &Component, forms: &[Expr]) -> Proved {
        Proved { component: component.clone(), forms: forms.to_vec() }
    }

    pub fn forms(&self) -> &[Expr] {
        &self.forms
    }
}

/// The first test that failed. It does not mean that the formulas are wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    NotUnderstood,
    Undefined,
    NotASolution,
    /// They solve the equations, but so may others.
    NotSingledOut,
    NotInfinite,
}

/// Each shows that the finite values of a solution are the ones that the role asks for. One is enough.
const RULES: [fn(&Candidate) -> bool; 4] =
    [induction::applies, contraction::applies, absorption::applies, walks::applies];

/// Checks one formula for each member. Calls of other components have been replaced by their proved formulas.
pub fn check(component: &Component, forms: &[Expr]) -> Result<Proved, Rejection> {
    let all_are = |test: fn(Role) -> bool| component.equations().all(|equation| test(equation.role));
    let is_formula = |form: &Expr| !form.contents().calls && !form.contents().alternatives;
    let (is_least, is_result) = (all_are(Role::is_least), all_are(|role| role == Role::Result));
    if forms.len() != component.members.len()
        || !forms.iter().all(is_formula)
        || !(is_least || is_result || all_are(|role| role == Role::Signed))
    {
        return Err(Rejection::NotUnderstood);
    }
    if is_least && is_zero_solution(component, forms) {
        journal::record(|| Reason::Zero);
        return Ok(Proved::new(component, forms));
    }
    // The sum of a convolution seldom closes, so its linear equivalent is checked instead.
    if let [(unknown, equation)] = &component.members[..]
        && let Some(linear) = Convolution::of(*unknown, equation).and_then(|convolution| convolution.linear())
    {
        journal::record(|| Reason::Linearised);
        return check(&Component::single(*unknown, linear), forms).map(|_| Proved::new(component, forms));
    }
    let has_infinity = |expr: &Expr| expr.contents().infinity;
    if !component.is_closed() || (!is_least && forms.iter().any(has_infinity)) {
        return Err(Rejection::NotUnderstood);
    }
    if !component.equations().zip(forms).all(|(equation, form)| equation.facts().is_defined(form)) {
        return Err(Rejection::Undefined);
    }
    let candidate = Candidate::new(component, forms, is_least).ok_or(Rejection::NotUnderstood)?;
    identity::check(&candidate)?;
    journal::record(|| if is_result { Reason::Result } else { Reason::Identity });
    if !divergence::holds(&candidate) {
        return Err(Rejection::NotInfinite);
    }
    if !is_result && !RULES.iter().any(|rule| journal::test(|| rule(&candidate))) {
        return Err(Rejection::NotSingledOut);
    }
    Ok(Proved::new(component, forms))
}

/// Nothing is less than 0. As `0 · ∞ = 0`, this holds even beside unknowns that have no formula.
fn is_zero_solution(component: &Component, forms: &[Expr]) -> bool {
    let mut zero = |unknown, _: &[Expr]| component.position(unknown).map(|_| Expr::zero());
    forms.iter().all(Expr::is_zero)
        && component.equations().all(|equation| equation.body.replace_calls(&mut zero).is_zero())
}
