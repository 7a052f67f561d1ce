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

use std::collections::BTreeSet;

use template::{Level, Template};

use super::search::{Answer, Search};
use crate::algebra::{Expr, Side, Unknown};
use crate::base::work::{self, share};
use crate::prove::{Bounded, Ledger, call_counts, check_bound, obligations, surely_ends};
use crate::recurrence::journal::{self, Entry, Move, Working};
use crate::recurrence::{Component, System};

pub const NAME: &str = "template and linear program";

const LARGEST_DENOMINATOR: u32 = 2000;

/// Gives bounds to the unknowns below the root that have no formula, each component after those that it uses.
pub fn bound_unknowns(system: &System, root: &Expr, ledger: &mut Ledger, done: &mut BTreeSet<Unknown>) {
    for members in system.components(&root.unknowns()) {
        let is_unsolved = |unknown: Unknown| ledger.formulas(system, unknown).is_some_and(|own| own.exact.is_none());
        let is_open = |member: &Unknown| {
            let equation = system.equation(*member);
            is_unsolved(*member) && equation.role.is_least() && !equation.has_curved_calls()
        };
        if !members.iter().all(is_open) || !done.insert(members[0]) {
            continue;
        }
        let relaxed = [Side::Upper, Side::Lower].map(|side| ledger.relaxed(system, &members, side));
        let [upper, lower] = relaxed.each_ref().map(|relaxed| Some(relaxed.as_ref()?.component()));
        let used = members.iter().flat_map(|member| system.equation(*member).body.unknowns());
        let is_new = used.filter(|own| !members.contains(own)).any(is_unsolved);
        let solved = |component: Option<&Component>, side| {
            let component = component?;
            recorded(component, side, || work::within(share::METHOD, || extremal::solve(component, side, is_new)))
        };
        let exact = [solved(upper, Side::Upper), solved(lower, Side::Lower)];
        let open = [upper.filter(|_| exact[0].is_none()), lower.filter(|_| exact[1].is_none())];
        let ([above, below], [upper, lower]) = (both(open[0], open[1]), exact);
        let found = logarithmic::sharpened(open, [upper.or(above), lower.or(below)]);
        for (relaxed, bounded) in relaxed.iter().zip(&found).filter_map(|(own, found)| own.as_ref().zip(found.as_ref()))
        {
            ledger.enter_bound(relaxed, bounded);
        }
    }
}

/// Runs a search for bounds, and notes its working if it finds some.
fn recorded(component: &Component, side: Side, search: impl FnOnce() -> Option<Bounded>) -> Option<Bounded> {
    let (found, entries) = journal::captured(search);
    let side = if side == Side::Upper { Side::Upper } else { Side::Lower };
    let working =
        |found: &Bounded| Working { component: component.clone(), forms: Ok(found.forms().to_vec()), entries };
    found.inspect(|found| journal::record(|| Entry::Bounded(side, working(found))))
}

/// By a template alone.
pub fn on_side(component: &Component, side: Side) -> Option<Bounded> {
    let [upper, lower] = both((side == Side::Upper).then_some(component), (side == Side::Lower).then_some(component));
    upper.or(lower)
}

/// The upper bounds of the simplest template that has any, and the lower bounds of that same template.
fn both(upper: Option<&Component>, lower: Option<&Component>) -> [Option<Bounded>; 2] {
    let found = upper.and_then(|upper| {
        Level::ascending(upper).into_iter().find_map(|level| Some((level, at_level(upper, level, Side::Upper)?)))
    });
    let levels = found.as_ref().map_or(Level::FOR_LOWER_ALONE.to_vec(), |(level, _)| level.for_lower());
    let lower = lower.and_then(|lower| levels.into_iter().find_map(|level| at_level(lower, level, Side::Lower)));
    [found.map(|(_, forms)| forms), lower]
}

fn at_level(component: &Component, level: Level, side: Side) -> Option<Bounded> {
    let guided = choices::guided(component, side);
    let attempt = |is_piecewise: bool| {
        let template = Template::new(&guided, level, side, is_piecewise)?;
        let program = handelman::Program::new(&obligations(&guided, &template.forms, side)?, &template.variables())?;
        journal::record(|| Move::Template(template.forms.clone(), template.variables()));
        let (mut tried, mut best): (Vec<Vec<Expr>>, Option<Bounded>) = (Vec::new(), None);
        for objective in template.objectives(&guided) {
            let Some(forms) = rounding::optimum(&program, &template, &objective, side, LARGEST_DENOMINATOR) else {
                break;
            };
            let improves = |best: &Bounded| {
                let gains = component.equations().zip(forms.iter().zip(best.forms()));
                gains.into_iter().any(|(own, (new, old))| {
                    !own.facts().is_non_negative(&own.facts().simplify(&((new - old) * side.sign())))
                })
            };
            if !tried.contains(&forms)
                && best.as_ref().is_none_or(improves)
                && let Some(found) = journal::attempt(|| check_bound(component, &forms, side))
            {
                best = Some(match best {
                    Some(best) => best.tightened(&found),
                    None => found,
                });
            }
            tried.push(forms);
        }
        best
    };
    let limited = |is_piecewise| work::within(share::METHOD, || attempt(is_piecewise));
    [false, true].into_iter().find_map(|is_piecewise| recorded(component, side, || limited(is_piecewise)))
}

/// Proposes that masses are 1 because the expected number of calls has a polynomial bound.
pub fn by_ranking(search: &mut Search) -> Option<Answer> {
    let counts = call_counts(search.component)?;
    let bound =
        Level::FOR_RANKING.into_iter().find_map(|level| journal::muted(|| at_level(&counts, level, Side::Upper)))?;
    journal::record(|| Move::Counted(counts.clone(), bound.forms().to_vec()));
    Some(Answer { proved: surely_ends(search.component, bound.forms())?, method: "ranking supermartingale".into() })
}
