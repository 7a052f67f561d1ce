//! What the theorems need of an equation at every size: that it defines finite values, and what signs they have.
//!
//! In `T(n) = 1 + 2⁻ⁿ·Σ C(n,k)·T(k)` for `n ≥ 1`, the call at `k = n` weighs `2⁻ⁿ < 1` and every other call is lower. So
//! each value is finite, by induction.

use std::slice::from_ref;

use super::order::Limits;
use crate::algebra::growth::ends_false;
use crate::algebra::{Cond, Expr, Function, Kind, PathCondition, Piece, Relation, Sort, Unknown, Var, onward};
use crate::base::number::RationalExt;
use crate::recurrence::{Equation, Site, sites};

/// An equation in one size that was shown to be well founded.
pub struct Recursion<'a> {
    unknown: Unknown,
    equation: &'a Equation,
    regions: Vec<Piece>,
    n: Expr,
}

impl<'a> Recursion<'a> {
    /// Other unknowns are taken to be finite.
    pub fn finite(unknown: Unknown, equation: &'a Equation, limits: &Limits) -> Option<Self> {
        let is_endless =
            !equation.domain.iter().any(|cond| ends_false(cond, from_ref(&limits.size), &PathCondition::default()));
        (is_endless && !equation.body.contents().infinity).then_some(())?;
        let mut regions = equation.regions(&equation.body, &limits.facts)?;
        regions.retain(|region| !is_impossible(region, limits));
        let recursion = Recursion { unknown, equation, regions, n: limits.n() };
        recursion.regions.iter().all(|region| recursion.descends(region, &limits.size)).then_some(recursion)
    }

    fn descends(&self, Piece { facts, value, when }: &Piece, size: &Var) -> bool {
        let own = Expr::call(self.unknown, vec![self.n.clone()]);
        let terms = value.collect(|atom| own.as_atom() == Some(atom));
        let is_left = |weight: &Expr| {
            !weight.contents().calls
                && !weight.contents().alternatives
                && is_below_one(&facts.normalise(weight), facts, size)
        };
        let is_lower = |site: &Site| {
            let argument = &site.arguments[0];
            (!site.is_enclosed && *argument == self.n)
                || (argument.is_whole() && !argument.contents().calls && stays_below(argument, &site.facts, size))
        };
        let calls: Vec<_> = sites(value, facts).into_iter().filter(|site| site.unknown == self.unknown).collect();
        facts.is_defined(value)
            && !when.iter().any(|cond| cond.contents().calls)
            && !value.divisors().iter().any(|(divisor, _)| divisor.contents().calls)
            && (calls.is_empty() || facts.range(&self.n).0.is_some() || size.sort() == Sort::Nat)
            && terms.iter().all(|(monomial, weight)| monomial.is_one() || (monomial.degree() == 1 && is_left(weight)))
            && calls.iter().all(is_lower)
    }

    /// By its role, or because each region is not negative whenever its calls are not.
    pub fn is_non_negative(&self) -> bool {
        let mut any =
            |callee, _: &[Expr]| (callee == self.unknown).then(|| Expr::var(&Var::fresh("y", Sort::NonNegative)));
        self.equation.role.is_least()
            || self.regions.iter().all(|region| region.facts.is_non_negative(&region.value.replace_calls(&mut any)))
    }

    /// Whether values that are not negative are positive from some size on, by induction from there.
    pub fn is_positive(&self) -> bool {
        let lows = self.regions.iter().filter_map(|region| region.facts.range(&self.n).0?.as_i64());
        let mut starts: Vec<_> = lows.flat_map(|low| [low, low.saturating_sub(1)]).chain([0, 1]).collect();
        starts.sort_unstable();
        starts.dedup();
        let (is_monotone, fresh) = (self.equation.role.is_least(), |sort| Expr::var(&Var::fresh("y", sort)));
        let least = fresh(Sort::Positive);
        starts.into_iter().map(Expr::int).any(|start| {
            // One least value can stand for all calls only in a right side that grows with each.
            let positive = || if is_monotone { least.clone() } else { fresh(Sort::Positive) };
            let any = || if is_monotone { Expr::zero() } else { fresh(Sort::NonNegative) };
            let mut below = |callee, at: &[Expr]| match at {
                [at] if callee == self.unknown && *at != self.n => {
                    Some(Expr::ite(at.at_least(&start), positive(), any()))
                }
                _ => (callee == self.unknown || is_monotone).then(any),
            };
            self.regions.iter().all(|region| {
                let facts = region.facts.and(&self.n.at_least(&start));
                let is_positive = |piece: &Piece| piece.facts.is_positive(&piece.value);
                facts.is_contradictory()
                    || facts
                        .pieces(&region.value.replace_calls(&mut below))
                        .is_some_and(|all| all.iter().all(is_positive))
            })
        })
    }
}

/// Directly, or for a sum such as `pⁿ + (1 − p)ⁿ` because no term rises and it is so at the least size.
fn is_below_one(weight: &Expr, facts: &PathCondition, size: &Var) -> bool {
    let at_start = || {
        let start = Expr::rational(facts.range(&Expr::var(size)).0?);
        let falls = |term: &Expr| {
            let ratio = term.with(size, &(Expr::var(size) + 1)) / term;
            [Expr::one() - &ratio, ratio, term.with(size, &start)].iter().all(|part| facts.is_non_negative(part))
        };
        let terms = weight.collect(|atom| atom.mentions(size));
        let all_fall = terms.into_iter().all(|(monomial, factor)| falls(&(Expr::monomial(&monomial) * factor)));
        Some(all_fall && facts.is_positive(&(Expr::one() - weight.with(size, &start))))
    };
    at_start() == Some(true) || facts.is_positive(&(Expr::one() - weight))
}

/// Whether the region is empty, as it asks for an argument that is below `n` to be `n`.
fn is_impossible(region: &Piece, limits: &Limits) -> bool {
    region.when.iter().any(|cond| {
        let Cond::Is(gap, Relation::Zero) = cond else { return false };
        [limits.n() + gap, limits.n() - gap].iter().any(|argument| stays_below(argument, &region.facts, &limits.size))
    })
}

/// Whether an argument is below `n`, if need be because it is so before it is rounded down.
fn stays_below(argument: &Expr, facts: &PathCondition, size: &Var) -> bool {
    let floor = argument.numerator().terms().iter().find_map(|(monomial, factor)| match monomial.as_atom()?.kind() {
        Kind::Apply(Function::Floor, inner) if factor.is_one() => Some(argument - Expr::monomial(monomial) + &inner[0]),
        _ => None,
    });
    let is_below = |above: Expr| argument.is_polynomial() && facts.is_positive(&(Expr::var(size) - above));
    onward::proves(facts, &argument.below(&Expr::var(size)), size) || floor.is_some_and(is_below)
}
