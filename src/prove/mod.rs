//! The checker. It accepts formulas for a component or says why not, and does not know how they were found.
//!
//! A formula must be defined, satisfy every case and alternative of its equation, and be the solution that the
//! equation's role asks for. `−3n` satisfies `T(n) = 1 + T(n−1)/3 + 2T(n+1)/3` with `T(0) = 0`, and fails the last test.

mod absorption;
mod brackets;
mod claim;
mod classes;
mod contraction;
mod divergence;
mod identity;
mod induction;
mod inequality;
mod loops;
mod ranking;
mod reach;
mod stopping;
mod tangents;
#[cfg(test)]
mod tests;
mod wall;

use crate::algebra::Expr;
use crate::recurrence::journal::{self, Reason};
use crate::recurrence::{Component, Convolution, Role};
use claim::Claim;
pub use inequality::{Obligation, Side, call_counts, extreme, is_bound, obligations, surely_ends};
pub use tangents::{Contact, lowered};

/// Formulas that the checker has accepted. Nothing else makes one.
#[derive(Clone, Debug)]
pub struct Proved(Vec<Expr>);

impl Proved {
    pub fn forms(&self) -> &[Expr] {
        &self.0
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
const RULES: [fn(&Claim) -> bool; 4] =
    [induction::applies, contraction::applies, absorption::applies, classes::applies];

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
        return Ok(Proved(forms.to_vec()));
    }
    // The sum of a convolution seldom closes, so its linear equivalent is checked instead.
    if let [(unknown, equation)] = &component.members[..]
        && let Some(linear) = Convolution::of(*unknown, equation).and_then(|convolution| convolution.linear())
    {
        journal::record(|| Reason::Linearised);
        return check(&Component::single(*unknown, linear), forms);
    }
    let has_infinity = |expr: &Expr| expr.contents().infinity;
    if !component.is_closed() || (!is_least && forms.iter().any(has_infinity)) {
        return Err(Rejection::NotUnderstood);
    }
    if !component.equations().zip(forms).all(|(equation, form)| equation.facts().is_defined(form)) {
        return Err(Rejection::Undefined);
    }
    let claim = Claim::new(component, forms, is_least).ok_or(Rejection::NotUnderstood)?;
    identity::check(&claim)?;
    journal::record(|| if is_result { Reason::Result } else { Reason::Identity });
    if !divergence::holds(&claim) {
        return Err(Rejection::NotInfinite);
    }
    if !is_result && !RULES.iter().any(|rule| journal::test(|| rule(&claim))) {
        return Err(Rejection::NotSingledOut);
    }
    Ok(Proved(forms.to_vec()))
}

/// Nothing is less than 0. As `0 · ∞ = 0`, this holds even beside unknowns that have no formula.
fn is_zero_solution(component: &Component, forms: &[Expr]) -> bool {
    let mut zero = |unknown, _: &[Expr]| component.position(unknown).map(|_| Expr::zero());
    forms.iter().all(Expr::is_zero)
        && component.equations().all(|equation| equation.body.replace_calls(&mut zero).is_zero())
}
