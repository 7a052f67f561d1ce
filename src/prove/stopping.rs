//! Optional stopping, both ways round.
//!
//! If some distance falls on average and moves by bounded steps, the chance of `k` calls shrinks exponentially, so
//! a solution of polynomial growth leaves nothing behind: `3n` is the least solution of
//! `T(n) = 1 + 2T(n−1)/3 + T(n+1)/3`. If a positive distance does not fall on average, the expected number of calls
//! is infinite, as for `T(n) = 1 + T(n−1)/2 + T(n+1)/2`.

use super::candidate::{Branch, Candidate, Cell};
use super::cell_class::{CellClass, one_sided, throughout};
use super::ranking::{is_bounded_below, measures};
use super::reach::{largest, lies_in};
use crate::algebra::{Atom, Cond, Expr, Function, Kind, PathCondition, Relation, Var};
use crate::recurrence::journal::{self, Reason};
use crate::recurrence::{Site, sites};

pub fn leaves_nothing(class: &CellClass) -> bool {
    let first = class.candidate.equation(class.cells[0]);
    let is_alike = |cell: &&Cell| class.candidate.equation(cell).params.len() == first.params.len();
    if !class.cells.iter().all(is_alike) || !moves_polynomially(class) {
        return false;
    }
    let mut loses_weight = Vec::new();
    for (cell, branch) in class.branches() {
        let Some(loss) = class.weight(branch).map(|weight| Expr::one() - weight) else { return false };
        if !is_polynomially_bounded(class, &cell.facts, &cell.value)
            || !throughout(&branch.facts, &loss, PathCondition::is_non_negative)
        {
            return false;
        }
        loses_weight.push(throughout(&branch.facts, &loss, |facts, loss| class.is_uniformly_positive(facts, loss)));
    }
    let own = |cell: &&Cell| {
        let equation = class.candidate.equation(cell);
        let found = measures(equation, std::iter::once(&cell.facts));
        found.into_iter().map(|measure| equation.instantiate(&measure, &first.point())).collect::<Vec<_>>()
    };
    let ranks = |measure: &Expr| {
        class.branches().zip(&loses_weight).all(|((cell, branch), loses_weight)| {
            let before = first.instantiate(measure, &class.candidate.equation(cell).point());
            let rise = |site: &Site| {
                if class.may_stay(site) { first.instantiate(measure, &site.arguments) - &before } else { Expr::zero() }
            };
            let falls = |drift: Expr| {
                throughout(&branch.facts, &-drift, |facts, fall| class.is_uniformly_positive(facts, fall))
            };
            is_bounded_below(&cell.facts, &before)
                && sites(&branch.body, &branch.facts).iter().all(|site| is_bounded(class, &site.facts, &rise(site)))
                && (*loses_weight || class.mean(branch, &rise).is_some_and(falls))
        })
    };
    let always_loses = loses_weight.iter().all(|loses| *loses);
    let measure = if always_loses { None } else { class.cells.iter().flat_map(own).find(ranks) };
    let holds = always_loses || measure.is_some();
    journal::record(|| Reason::Stopping(measure));
    holds
}

fn is_bounded(class: &CellClass, facts: &PathCondition, step: &Expr) -> bool {
    is_bounded_above(class, facts, step) && is_bounded_above(class, facts, &-step)
}

fn is_bounded_above(class: &CellClass, facts: &PathCondition, step: &Expr) -> bool {
    // The index of a sum is neither moving nor fixed.
    let is_param = |var: &Var| {
        class.cells.iter().any(|cell| {
            class.candidate.equation(cell).body.mentions(var) || class.candidate.equation(cell).params.contains(var)
        })
    };
    (class.is_fixed(step) && step.vars().iter().all(is_param))
        || (step.is_polynomial() && facts.range(step).1.is_some())
}

/// Whether the arguments after `k` calls are bounded by a polynomial in `k`. One may grow by those before it.
fn moves_polynomially(class: &CellClass) -> bool {
    let calls: Vec<_> = class
        .cells
        .iter()
        .flat_map(|cell| cell.sites().into_iter().map(move |site| (class.candidate.equation(cell), site)))
        .filter(|(_, site)| class.may_stay(site))
        .collect();
    let mut open: Vec<_> = (0..class.candidate.equation(class.cells[0]).params.len()).collect();
    loop {
        let is_slow = |at: &usize| {
            calls.iter().all(|(equation, site)| {
                let (own, Some(argument)) = (Expr::var(&equation.params[*at]), site.arguments.get(*at)) else {
                    return false;
                };
                let is_settled = |var: &Var| {
                    equation.body.mentions(var) && !open.iter().any(|other| equation.params[*other] == *var)
                };
                let is_over_slow = |expr: &Expr| {
                    expr.is_polynomial() && expr.atoms().iter().all(|atom| atom.as_var().is_some_and(is_settled))
                };
                let shrinks =
                    || site.facts.proves(&Cond::all([argument.at_least(&Expr::zero()), argument.at_most(&own)]));
                is_over_slow(argument)
                    || is_over_slow(&(argument - &own))
                    || is_bounded(class, &site.facts, &(argument - &own))
                    || shrinks()
            })
        };
        match open.iter().position(is_slow) {
            Some(place) => drop(open.remove(place)),
            None => return open.is_empty(),
        }
    }
}

fn is_polynomially_bounded(class: &CellClass, facts: &PathCondition, value: &Expr) -> bool {
    let is_tame = |atom: &Atom| match atom.kind() {
        Kind::Var(_) => true,
        Kind::Apply(Function::Floor | Function::Harmonic(_), inner) => is_polynomially_bounded(class, facts, &inner[0]),
        Kind::Power(base, _) if base.as_i64() == Some(-1) => true,
        _ => class.is_fixed(&Expr::atom(atom)),
    };
    let is_large = |(divisor, _): &(Expr, u32)| class.is_fixed(divisor) || facts.is_non_negative(&(divisor - 1));
    value.atoms().iter().all(is_tame) && value.divisors().iter().all(is_large)
}

/// Cells with a toll in each call and a distance that keeps their expected number of calls from being finite.
///
/// If `h > 0`, `A·h ≥ h` and `h` rises by at most `C` in a call, then `h ≤ Aᵏh ≤ (h + Ck)·Aᵏ1`, so `Σ Aᵏ1` diverges.
pub fn endless<'c>(candidate: &Candidate, open: &[&'c Cell]) -> Vec<&'c Cell> {
    let Some(sided) = one_sided(open.iter().copied()) else { return Vec::new() };
    for (member, equation) in candidate.component.equations().enumerate() {
        let own: Vec<_> = sided.iter().filter(|cell| cell.member == member).collect();
        let mut heights: Vec<_> = own.iter().flat_map(|cell| cell.facts.conds()).filter_map(height).collect();
        heights.extend(equation.point().into_iter().map(|param| param + 1));
        let (mut proved, mut useful) = (Vec::new(), Vec::new());
        for height in heights {
            let before = proved.len();
            proved.extend(largest(own.clone(), |cell, cells| {
                let class = CellClass::new(candidate, cells.to_vec());
                class.is_uniformly_positive(&cell.facts, &height)
                    && cell.branches.iter().all(|branch| never_falls(&class, cell, branch, &height))
            }));
            useful.extend((proved.len() > before).then_some(height));
        }
        let is_covered = |cell: &&Cell| {
            cell.member == member && cell.facts.proves(&lies_in(candidate, &proved, member, &equation.point()))
        };
        let found: Vec<_> = open.iter().copied().filter(is_covered).collect();
        if !found.is_empty() {
            useful.into_iter().for_each(|height| journal::record(|| Reason::Endless(height)));
            return found;
        }
    }
    Vec::new()
}

/// The distance to the nearest point at which a guard fails.
fn height(guard: &Cond) -> Option<Expr> {
    match guard {
        Cond::Is(gap, Relation::NonNegative | Relation::Positive) if gap.is_polynomial() => Some(gap + 1),
        _ => None,
    }
}

fn never_falls(class: &CellClass, cell: &Cell, branch: &Branch, height: &Expr) -> bool {
    let (candidate, equation) = (class.candidate, class.candidate.equation(cell));
    let after = |site: &Site| equation.instantiate(height, &site.arguments);
    let within = |site: &Site| match candidate.component.position(site.unknown) {
        Some(member) if member == cell.member => {
            Expr::ite(lies_in(candidate, &class.cells, member, &site.arguments), after(site), Expr::zero())
        }
        _ => Expr::zero(),
    };
    // A call that leaves the class may count with its height if that is not positive, which spares the cases.
    let is_smooth = |site: &Site| {
        let stays = lies_in(candidate, &class.cells, cell.member, &site.arguments);
        candidate.component.position(site.unknown) == Some(cell.member)
            && site.facts.proves(&Cond::any([stays, after(site).at_most(&Expr::zero())]))
    };
    let toll = branch.facts.simplify(&branch.body.replace_calls(&mut |_, _| Some(Expr::zero())));
    let mean = class.mean(branch, &|site| if is_smooth(site) { after(site) } else { within(site) });
    throughout(&branch.facts, &toll, |facts, toll| class.is_uniformly_positive(facts, toll))
        && class.weight(branch).is_some()
        && sites(&branch.body, &branch.facts)
            .iter()
            .all(|site| !class.may_stay(site) || is_bounded_above(class, &site.facts, &(after(site) - height)))
        && mean.is_some_and(|mean| throughout(&branch.facts, &(mean - height), PathCondition::is_non_negative))
}
