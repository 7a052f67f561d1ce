//! Puts known formulas in place of calls, without letting `∞ − ∞` cancel.
//!
//! With `A = B = ∞`, the sum `A + B/2` becomes `3∞/2`, and `A − B` is refused.

use super::{System, map_sites, resolve_infinity, rises};
use crate::algebra::{Atom, Expr, Kind, PathCondition, Unknown};

/// Calls with no formula stay. `is_monotone` vouches that the expression grows with each call.
pub fn substitute<'a>(
    system: &System,
    expr: &Expr,
    facts: &PathCondition,
    is_monotone: bool,
    form: &dyn Fn(Unknown) -> Option<&'a Expr>,
) -> Option<Expr> {
    let may_be_infinite = |unknown: Unknown| form(unknown).is_some_and(|form| form.contents().infinity);
    let replace = |expr: &Expr, infinite: bool| {
        map_sites(expr, facts, &mut |site| {
            let form = form(site.unknown).filter(|_| may_be_infinite(site.unknown) == infinite)?;
            Some(system.equation(site.unknown).value_at(form, &site))
        })
    };
    let finite = replace(expr, false);
    if !finite.unknowns().into_iter().any(may_be_infinite) {
        return Some(finite);
    }
    let is_loose = |part: &Expr| part.unknowns().into_iter().any(may_be_infinite);
    (is_monotone || rises(&finite, facts, &is_loose)).then(|| replace(&finite, true))
}

/// The root as one tidy formula, if all its calls have one.
pub fn formula_for<'a>(
    system: &System,
    root: &Expr,
    facts: &PathCondition,
    form: &dyn Fn(Unknown) -> Option<&'a Expr>,
) -> Option<Expr> {
    let value = Some(facts.simplify(&substitute(system, root, facts, false, form)?)).filter(Expr::is_formula)?;
    let value = resolve_infinity(&value, facts)?;
    // A formula that is only renamed is tidy already.
    let is_renamed = matches!(root.as_atom().map(Atom::kind), Some(Kind::Call(_, at)) if at.iter().all(|size| size.as_var().is_some()));
    (!is_renamed).then(|| facts.tidy(&value)).filter(Expr::is_formula).or(Some(value))
}

impl Expr {
    /// Whether it is free of unknowns and alternatives, and has no undefined part.
    pub fn is_formula(&self) -> bool {
        let contents = self.contents();
        !(contents.calls || contents.alternatives || contents.undefined)
    }
}
