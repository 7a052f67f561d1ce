//! What the form of a system says about its solutions: whether they grow with the tolls, and whether there is one.
//!
//! `(2/n) Σ T(i) + n − 1` is monotone and descends, so `T ≤` that side is bounded by the solution of `T =` it.

use std::collections::BTreeSet;

use crate::algebra::{Atom, Cond, Expr, FoldKind, Kind, PathCondition, Sort, Unknown, Var, onward};
use crate::recurrence::{Site, System, sites};

/// Whether the expression is not negative and grows with its calls and these constants, while those are not negative.
pub fn is_monotone(expr: &Expr, facts: &PathCondition, constants: &[Var]) -> bool {
    let varies = |atom: &Atom| {
        atom.contents().calls
            || atom.contents().alternatives
            || constants.iter().any(|constant| atom.mentions(constant))
    };
    let is_fixed = |expr: &Expr| !expr.atoms().iter().any(varies);
    let recur = |part: &Expr, facts: &PathCondition| is_monotone(part, facts, constants);
    if let Some(Kind::Ite(cond, yes, no)) = expr.as_atom().map(Atom::kind) {
        let is_extreme = [yes.larger(no), yes.smaller(no)].contains(expr);
        if !cond.relations().iter().all(|(compared, _)| is_fixed(compared)) {
            return is_extreme && recur(yes, facts) && recur(no, facts);
        }
        let holds = |side: &Cond, part: &Expr| {
            Some(facts.and(side)).is_some_and(|facts| facts.is_contradictory() || recur(part, &facts))
        };
        return holds(cond, yes) && holds(&cond.negated(), no);
    }
    // A sum is stored term by term, so its terms are put together again before their signs are asked.
    let mut sums: Vec<(FoldKind, Expr, Expr, Var, Expr)> = Vec::new();
    for (term, weight) in expr.collect(varies) {
        if !is_fixed(&weight) {
            return false;
        }
        if let Some(Kind::Fold(fold)) = term.as_atom().map(Atom::kind)
            && matches!(fold.kind, FoldKind::Sum | FoldKind::Integral)
        {
            let (index, body) = fold.open();
            match sums.iter_mut().find(|(kind, low, high, ..)| (*kind, low, high) == (fold.kind, &fold.low, &fold.high))
            {
                Some((.., shared, total)) => *total = &*total + weight * body.with(&index, &Expr::var(shared)),
                None => sums.push((fold.kind, fold.low.clone(), fold.high.clone(), index, weight * body)),
            }
            continue;
        }
        let grows = |atom: &Atom| match atom.kind() {
            Kind::Var(_) => true,
            Kind::Call(_, arguments) => arguments.iter().all(is_fixed),
            Kind::Nondeterministic(parts) => parts.iter().all(|part| recur(part, facts)),
            Kind::Ite(..) => recur(&Expr::atom(atom), facts),
            Kind::Fold(fold) => {
                let (index, body) = fold.open();
                is_fixed(&fold.low)
                    && is_fixed(&fold.high)
                    && recur(&body, &facts.within(&index, &fold.low, &fold.high))
            }
            _ => false,
        };
        let is_weight =
            weight.is_infinity() || facts.is_non_negative(&weight) || facts.is_non_negative(&facts.simplify(&weight));
        if !is_weight || !term.factors().iter().all(|(atom, exponent)| *exponent > 0 && grows(atom)) {
            return false;
        }
    }
    sums.iter().all(|(_, low, high, index, body)| {
        is_fixed(low) && is_fixed(high) && recur(body, &facts.within(index, low, high))
    })
}

/// Whether a call is multiplied by a call, at any depth.
pub fn multiplies_calls(expr: &Expr) -> bool {
    let is_nested = |atom: &Atom| {
        let mut found = matches!(atom.kind(), Kind::Fold(fold) if fold.kind == FoldKind::Product);
        atom.map_children(&mut |child| {
            found = found || multiplies_calls(child);
            child.clone()
        });
        found
    };
    let terms = expr.collect(|atom| atom.contents().calls);
    terms.iter().any(|(term, _)| term.degree() > 1 || term.as_atom().is_some_and(is_nested))
}

/// How the recursive calls stand to the arguments that they come from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Descent {
    /// All are smaller.
    Strict,
    /// None is larger, a toll is paid wherever one may be equal, and none multiplies another. A finite solution is then
    /// the only one.
    Weak,
    Open,
}

/// A measure by which arguments are smaller.
#[derive(Clone, Copy)]
enum Order {
    Total,
    Lexicographic,
}

fn falls(site: &Site, point: &[Expr], order: Order) -> bool {
    match order {
        Order::Total => {
            let is_smaller = site.arguments.iter().cloned().sum::<Expr>().below(&point.iter().cloned().sum());
            match point.first().and_then(Expr::as_var) {
                Some(size) => onward::proves(&site.facts, &is_smaller, size),
                None => site.facts.proves(&is_smaller),
            }
        }
        Order::Lexicographic => {
            let mut pairs = site.arguments.iter().zip(point).skip_while(|(argument, own)| argument == own);
            pairs.next().is_some_and(|(argument, own)| site.facts.proves(&argument.below(own)))
        }
    }
}

pub fn descent(system: &System, roots: &BTreeSet<Unknown>) -> Descent {
    let of_component = |members: &Vec<Unknown>, order: Order| {
        let of_member = |member: &Unknown| {
            let equation = system.equation(*member);
            let point = equation.point();
            let of_site = |site: Site| {
                if falls(&site, &point, order) {
                    return Descent::Strict;
                }
                let stays = site.arguments.len() == point.len()
                    && site
                        .arguments
                        .iter()
                        .zip(&point)
                        .all(|(argument, own)| site.facts.proves(&argument.at_most(own)));
                let toll = || site.facts.simplify(&equation.body.replace_calls(&mut |_, _| Some(Expr::zero())));
                if stays && !multiplies_calls(&equation.body) && site.facts.is_positive(&toll()) {
                    Descent::Weak
                } else {
                    Descent::Open
                }
            };
            let calls = sites(&equation.body, &equation.facts()).into_iter();
            let is_unbounded = equation
                .params
                .iter()
                .any(|param| param.sort() == Sort::Int && equation.facts().range(&Expr::var(param)).0.is_none());
            calls
                .filter(|site| members.contains(&site.unknown))
                .map(of_site)
                .chain(is_unbounded.then_some(Descent::Open))
                .max()
        };
        members.iter().filter_map(of_member).max().unwrap_or(Descent::Strict)
    };
    let best = |members: &Vec<Unknown>| match of_component(members, Order::Total) {
        Descent::Strict => Descent::Strict,
        other if members.iter().all(|member| system.equation(*member).params.len() < 2) => other,
        other => other.min(of_component(members, Order::Lexicographic)),
    };
    system.components(roots).iter().map(best).max().unwrap_or(Descent::Strict)
}
