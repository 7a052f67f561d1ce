//! Puts bounds in place of the calls that have no formula.
//!
//! The right side of a least solution grows with each call. So with `U(n) ≤ n − 1`, an upper bound on
//! `T(n) = U(n) + 2T(⌊n/2⌋)` is one on `T(n) = n − 1 + 2T(⌊n/2⌋)`. The root of a quantity is treated likewise.

use std::collections::BTreeMap;

use super::inequality::extreme;
use super::solution::Subject;
use super::{Bounded, Ledger, Solution};
use crate::algebra::{Atom, Expr, Kind, PathCondition, Side, Sort, Unknown};
use crate::recurrence::{Component, Equation, Role, Site, System, map_sites, rises, substitute};

/// A component with formulas, or bounds on one side, in place of its other calls.
pub struct Relaxed {
    original: Component,
    component: Component,
    side: Side,
}

impl Relaxed {
    pub fn component(&self) -> &Component {
        &self.component
    }
}

/// Seeks a bound for a choice that is neither monotone nor convex, posed as an equation without calls.
pub type Search<'a> = dyn Fn(&Component, Side) -> Option<Bounded> + 'a;

impl Ledger {
    pub fn relaxed(&self, system: &System, members: &[Unknown], side: Side) -> Option<Relaxed> {
        let original = Component { members: members.iter().map(|own| (*own, system.equation(*own).clone())).collect() };
        let prepare = |(member, own): &(Unknown, Equation)| {
            own.role.is_least().then_some(())?;
            Some((*member, own.with_body(with_bounds(system, &own.body, &own.facts(), self, members, side)?)))
        };
        let component = Component { members: original.members.iter().map(prepare).collect::<Option<_>>()? };
        Some(Relaxed { original, component, side })
    }

    pub fn enter_bound(&mut self, relaxed: &Relaxed, bounded: &Bounded) {
        if bounded.side == relaxed.side && bounded.component == relaxed.component {
            for ((unknown, equation), form) in relaxed.original.members.iter().zip(&bounded.forms) {
                if let Some(entry) = self.entry_mut(*unknown, equation) {
                    *entry.formulas.bound_mut(relaxed.side) = Some(form.clone());
                }
            }
        }
    }

    /// Gives a quantity the bounds that those of its unknowns imply.
    pub fn add_bounds(&self, system: &System, solution: &mut Solution, search: &Search) {
        if !self.covers(system, &solution.subject) {
            return;
        }
        for side in [Side::Upper, Side::Lower] {
            *solution.formulas.bound_mut(side) = self.bound_root(system, &solution.subject, side, search);
        }
        solution.close_gap();
        solution.formulas.lower.take_if(|lower| solution.subject.facts.is_non_negative(&-&*lower));
    }

    fn bound_root(&self, system: &System, subject: &Subject, side: Side, search: &Search) -> Option<Expr> {
        let Subject { root, facts, .. } = subject;
        let value = facts.simplify(&with_bounds(system, root, facts, self, &[], side)?);
        let chosen = extreme(&value, facts, side).map(|value| facts.simplify(&value));
        let bound = chosen.filter(|value| value.contents().height == 0).or_else(|| {
            let params = value.vars().into_iter().filter(|var| var.sort() != Sort::Probability).collect();
            let (name, meaning, domain) = (String::new(), String::new(), facts.conds().to_vec());
            let equation = Equation { name, meaning, role: Role::Expectation, params, domain, body: value.clone() };
            let component = Component::single(Unknown { index: usize::MAX, sort: Sort::NonNegative }, equation);
            search(&component, side).filter(|found| found.side == side && found.component == component)?.forms.pop()
        })?;
        (bound.is_formula() && !bound.contents().infinity && facts.is_defined(&bound)).then(|| facts.tidy(&bound))
    }
}

/// The expression with a formula or a bound for each call but those of `kept`.
fn with_bounds(
    system: &System,
    expr: &Expr,
    facts: &PathCondition,
    ledger: &Ledger,
    kept: &[Unknown],
    side: Side,
) -> Option<Expr> {
    let is_call = |atom: &Atom| matches!(atom.kind(), Kind::Call(..));
    let is_linear_root = kept.is_empty()
        && expr.collect(is_call).iter().all(|(calls, weight)| calls.degree() <= 1 && !weight.contents().calls);
    let bound = |unknown: Unknown| {
        let known = ledger.formulas(system, unknown)?;
        let (own, role) =
            (if side == Side::Upper { &known.upper } else { &known.lower }, system.equation(unknown).role);
        let plain = match side {
            Side::Upper => (role == Role::Probability).then(Expr::one),
            Side::Lower => role.is_least().then(Expr::zero),
        };
        // A lower bound may be negative where a product or a toll needs it not to be.
        let clamp = |bound: Expr| {
            if side == Side::Lower && !is_linear_root {
                system.equation(unknown).facts().simplify(&bound.larger(&Expr::zero()))
            } else {
                bound
            }
        };
        known.exact.clone().or_else(|| own.clone().map(clamp)).or(plain)
    };
    let is_inexact = |unknown: &Unknown| ledger.exact(system, *unknown).is_none_or(|form| form.contents().infinity);
    // That the right side of a least solution grows with its calls is a premise. Of a root it is proved.
    if kept.is_empty() && !rises(expr, facts, &|part| part.unknowns().iter().any(is_inexact)) {
        return None;
    }
    let others = expr.unknowns().into_iter().filter(|unknown| !kept.contains(unknown));
    let forms: BTreeMap<_, _> = others.map(|unknown| Some((unknown, bound(unknown)?))).collect::<Option<_>>()?;
    let is_chance = |unknown: &Unknown| system.equation(*unknown).role == Role::Probability && is_inexact(unknown);
    let is_exposed = side == Side::Upper && !is_linear_root && forms.keys().any(is_chance);
    let expr = if is_exposed { &with_strays_clamped(system, expr, facts, &forms) } else { expr };
    substitute(system, expr, facts, true, &|unknown| forms.get(&unknown)).filter(|value| !value.contents().infinity)
}

/// A call may leave its domain where its chance is 0, and its formula may be negative there. That is harmless until
/// the chance gives way to an upper bound, so such a call becomes its formula or 0, whichever is larger.
fn with_strays_clamped(system: &System, expr: &Expr, facts: &PathCondition, forms: &BTreeMap<Unknown, Expr>) -> Expr {
    map_sites(expr, facts, &mut |Site { unknown, arguments, facts, .. }| {
        let (equation, form) = (system.equation(unknown), forms.get(&unknown)?);
        let is_whole =
            equation.params.iter().zip(&arguments).all(|(own, at)| !own.sort().is_integer() || at.is_whole());
        let is_inside = is_whole && facts.proves(&equation.admits(&arguments));
        let is_stray = !is_inside && equation.role.is_least() && !form.contents().infinity;
        is_stray.then(|| facts.simplify(&equation.instantiate(form, &arguments).larger(&Expr::zero())))
    })
}
