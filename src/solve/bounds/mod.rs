//! Upper and lower bounds where there is no closed form. A linear program proposes, and the checker proves.
//!
//! For `T(n, m) = 1 + T(n−1, m)/2 + T(n, m−1)/2`, which stops at `n = 0` or `m = 0`, the template `a·n + b·m + c`
//! must be at least the right side. Minimising it in three directions gives `2n`, `2m` and `n + m − 1`.

mod choices;
mod extremal;
mod handelman;
mod logarithmic;
mod rounding;
mod template;

use std::collections::{BTreeMap, BTreeSet};

use template::{Level, Template};

use super::search::{Answer, Search};
use super::substitution::substitute;
use crate::algebra::{Atom, Expr, Extreme, Facts, Kind, Sort, Unknown, work};
use crate::prove::{Side, call_counts, extreme, is_bound, obligations, surely_ends};
use crate::recurrence::journal::{self, Entry, Move, Working};
use crate::recurrence::{Component, Equation, Role, Site, Solution, System, map_sites};

pub const NAME: &str = "template and linear program";

/// The most work for one template, with the checking of what it gives.
const TEMPLATE_STEPS: u64 = 1_500_000;
const LARGEST_DENOMINATOR: u32 = 2000;

type Solutions = BTreeMap<Unknown, Solution>;

/// Gives bounds to the unknowns below the root that have no formula, each component after those that it uses.
pub fn bound_unknowns(system: &System, root: &Expr, solutions: &mut Solutions, done: &mut BTreeSet<Unknown>) {
    for members in system.components(&root.unknowns()) {
        let is_open = |member: &Unknown| {
            let equation = system.equation(*member);
            solutions.get(member).is_some_and(|own| own.exact.is_none())
                && equation.role.is_least()
                && !equation.has_curved_calls()
        };
        if !members.iter().all(is_open) || !done.insert(members[0]) {
            continue;
        }
        let side = |side: Side| {
            let prepare = |member: &Unknown| {
                let equation = system.equation(*member);
                Some((
                    *member,
                    equation.with_body(with_bounds(
                        system,
                        &equation.body,
                        &equation.facts(),
                        solutions,
                        &members,
                        side,
                    )?),
                ))
            };
            Some(Component { members: members.iter().map(prepare).collect::<Option<_>>()? })
        };
        let (upper, lower) = (side(Side::Upper), side(Side::Lower));
        let used = members.iter().flat_map(|member| system.equation(*member).body.unknowns());
        let is_new = used
            .filter(|own| !members.contains(own))
            .any(|own| solutions.get(&own).is_some_and(|own| own.exact.is_none()));
        let solved = |component: &Option<Component>, side| {
            let component = component.as_ref()?;
            recorded(component, side, || work::within(TEMPLATE_STEPS, || extremal::solve(component, side, is_new)))
        };
        let exact = [solved(&upper, Side::Upper), solved(&lower, Side::Lower)];
        let open = [upper.as_ref().filter(|_| exact[0].is_none()), lower.as_ref().filter(|_| exact[1].is_none())];
        let ([above, below], [upper, lower]) = (both(open[0], open[1]), exact);
        let [upper, lower] = logarithmic::sharpened(open, [upper.or(above), lower.or(below)]);
        for (at, member) in members.iter().enumerate() {
            let solution = solutions.entry(*member).or_default();
            (solution.upper, solution.lower) =
                (upper.as_ref().map(|all| all[at].clone()), lower.as_ref().map(|all| all[at].clone()));
        }
    }
}

/// Runs a search for bounds, and notes its working if it finds some.
fn recorded(component: &Component, side: Side, search: impl FnOnce() -> Option<Vec<Expr>>) -> Option<Vec<Expr>> {
    let (forms, entries) = journal::captured(search);
    let side = if side == Side::Upper { Extreme::Largest } else { Extreme::Smallest };
    let working = |forms: &[Expr]| Working { component: component.clone(), forms: Ok(forms.to_vec()), entries };
    forms.inspect(|forms| journal::record(|| Entry::Bounded(side, working(forms))))
}

/// A bound on an expression that grows with each of its calls and choices.
pub fn bound_root(system: &System, root: &Expr, facts: &Facts, solutions: &Solutions, side: Side) -> Option<Expr> {
    let value = facts.simplify(&with_bounds(system, root, facts, solutions, &[], side)?);
    let chosen =
        extreme(&value, facts, side).map(|value| facts.simplify(&value)).filter(|value| value.contents().height == 0);
    let bound = chosen.or_else(|| {
        let params = value.vars().into_iter().filter(|var| var.sort() != Sort::Probability).collect();
        let (name, meaning, domain) = (String::new(), String::new(), facts.conds().to_vec());
        let equation = Equation { name, meaning, role: Role::Expectation, params, domain, body: value.clone() };
        let component = Component::single(Unknown { index: usize::MAX, sort: Sort::NonNegative }, equation);
        let [upper, lower] =
            both((side == Side::Upper).then_some(&component), (side == Side::Lower).then_some(&component));
        upper.or(lower)?.pop()
    })?;
    let contents = bound.contents();
    (!(contents.undefined || contents.infinity || contents.calls) && facts.is_defined(&bound))
        .then(|| facts.tidy(&bound))
}

/// The expression with a formula or a bound for each call but those of `kept`.
fn with_bounds(
    system: &System,
    expr: &Expr,
    facts: &Facts,
    solutions: &Solutions,
    kept: &[Unknown],
    side: Side,
) -> Option<Expr> {
    let is_call = |atom: &Atom| matches!(atom.kind(), Kind::Call(..));
    let is_linear_root = kept.is_empty()
        && expr.collect(is_call).iter().all(|(calls, weight)| calls.degree() <= 1 && !weight.contents().calls);
    let bound = |unknown: Unknown| {
        let known = solutions.get(&unknown)?;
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
    // A sum is stored in parts, whose weights may have either sign though the whole is monotone.
    let is_inexact = |unknown: &Unknown| {
        solutions.get(unknown).and_then(|own| own.exact.as_ref()).is_none_or(|form| form.contents().infinity)
    };
    let is_bare = |atom: &Atom| matches!(atom.kind(), Kind::Call(unknown, _) if is_inexact(unknown));
    let terms = if kept.is_empty() { expr.collect(is_bare) } else { Vec::new() };
    if terms.iter().any(|(calls, weight)| !calls.is_one() && !facts.is_non_negative(weight)) {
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
fn with_strays_clamped(system: &System, expr: &Expr, facts: &Facts, forms: &BTreeMap<Unknown, Expr>) -> Expr {
    map_sites(expr, facts, &mut |Site { unknown, arguments, facts, .. }| {
        let (equation, form) = (system.equation(unknown), forms.get(&unknown)?);
        let is_whole =
            equation.params.iter().zip(&arguments).all(|(own, at)| !own.sort().is_integer() || at.is_whole());
        let is_inside = is_whole && facts.proves(&equation.admits(&arguments));
        let is_stray = !is_inside && equation.role.is_least() && !form.contents().infinity;
        is_stray.then(|| facts.simplify(&equation.instantiate(form, &arguments).larger(&Expr::zero())))
    })
}

/// The upper bounds of the simplest template that has any, and the lower bounds of that same template.
fn both(upper: Option<&Component>, lower: Option<&Component>) -> [Option<Vec<Expr>>; 2] {
    let found = upper.and_then(|upper| {
        Level::ascending(upper).into_iter().find_map(|level| Some((level, at_level(upper, level, Side::Upper)?)))
    });
    let levels = found.as_ref().map_or(Level::FOR_LOWER_ALONE.to_vec(), |(level, _)| level.for_lower());
    let lower = lower.and_then(|lower| levels.into_iter().find_map(|level| at_level(lower, level, Side::Lower)));
    [found.map(|(_, forms)| forms), lower]
}

fn at_level(component: &Component, level: Level, side: Side) -> Option<Vec<Expr>> {
    let guided = choices::guided(component, side);
    let attempt = |is_piecewise: bool| {
        let template = Template::new(&guided, level, side, is_piecewise)?;
        let program = handelman::Program::new(&obligations(&guided, &template.forms, side)?, &template.variables())?;
        journal::record(|| Move::Template(template.forms.clone(), template.variables()));
        let (mut tried, mut best): (Vec<Vec<Expr>>, Option<Vec<Expr>>) = (Vec::new(), None);
        for objective in template.objectives(&guided) {
            let Some(forms) = rounding::optimum(&program, &template, &objective, side, LARGEST_DENOMINATOR) else {
                break;
            };
            let improves = |best: &Vec<Expr>| {
                let gains = component.equations().zip(forms.iter().zip(best));
                gains.into_iter().any(|(own, (new, old))| {
                    !own.facts().is_non_negative(&own.facts().simplify(&((new - old) * side.sign())))
                })
            };
            if !tried.contains(&forms)
                && best.as_ref().is_none_or(improves)
                && journal::test(|| is_bound(component, &forms, side))
            {
                best =
                    Some(best.map_or_else(|| forms.clone(), |best| template::tighter(component, &best, &forms, side)));
            }
            tried.push(forms);
        }
        best
    };
    let limited = |is_piecewise| work::within(TEMPLATE_STEPS, || attempt(is_piecewise));
    [false, true].into_iter().find_map(|is_piecewise| recorded(component, side, || limited(is_piecewise)))
}

/// Proposes that masses are 1 because the expected number of calls has a polynomial bound.
pub fn by_ranking(search: &mut Search) -> Option<Answer> {
    let counts = call_counts(search.component)?;
    let bound =
        Level::FOR_RANKING.into_iter().find_map(|level| journal::muted(|| at_level(&counts, level, Side::Upper)))?;
    journal::record(|| Move::Counted(counts.clone(), bound.clone()));
    Some(Answer { proved: surely_ends(search.component, &bound)?, method: "ranking supermartingale".into() })
}
