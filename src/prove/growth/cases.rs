//! The forms that an expression can take at large sizes, one for each branch and alternative.
//!
//! `ite(n ≤ 1, 0, n + either(T(⌊n/2⌋), T(⌊n/3⌋)))` has two. A choice of `k` from `n/4` to `3n/4` is one form, in which `k`
//! is `x·n` for a constant `x` from 1/4 to 3/4; what is proved for every `x` holds uniformly, as that range is closed.

use std::slice::from_ref;

use super::order::Limits;
use crate::algebra::growth::ends_false;
use crate::algebra::{Atom, Cond, Expr, FoldKind, Kind, Sort, Unknown, Var};
use crate::recurrence::Equation;

const MAX_STEPS: usize = 128;
/// A choice among no more values than this is written out.
const FEW: i64 = 8;

#[derive(Clone)]
pub struct Case {
    pub limits: Limits,
    /// Free of conditions and alternatives at its top level.
    pub value: Expr,
    /// The constants that stand for choices.
    pub choices: Vec<Var>,
}

/// A case on its way, with the indices of the choices that were opened and their ranges.
#[derive(Clone)]
struct Open {
    limits: Limits,
    value: Expr,
    indices: Vec<(Var, Expr, Expr)>,
}

pub fn of(expr: &Expr, limits: &Limits) -> Option<Vec<Case>> {
    let mut pending = vec![Open { limits: limits.clone(), value: expr.clone(), indices: Vec::new() }];
    let mut done = Vec::new();
    for _ in 0..MAX_STEPS {
        let Some(open) = pending.pop() else { return Some(done) };
        let ends = |cond: &Cond| {
            !open.indices.iter().any(|(index, ..)| cond.mentions(index))
                && !cond.contents().alternatives
                && ends_false(cond, from_ref(&limits.size), &open.limits.facts)
        };
        let pieces = open.limits.facts.pieces(&open.value)?;
        for piece in pieces.into_iter().filter(|piece| !piece.when.iter().any(ends)) {
            let limits = Limits { size: limits.size.clone(), facts: piece.facts };
            let narrowed = Open { limits, value: piece.value, indices: open.indices.clone() };
            match narrowed.value.atoms().iter().find(|atom| atom.contents().alternatives) {
                Some(choice) => pending.extend(narrowed.options(choice)?),
                None => done.push(narrowed.scaled()?),
            }
        }
    }
    None
}

/// As [`of`], but a step down that is sure to be followed by another kind of call, as from an odd size, is written out.
pub fn of_equation(unknown: Unknown, equation: &Equation, limits: &Limits) -> Option<Vec<Case>> {
    let cases = of(&equation.body, limits)?;
    let is_step =
        |callee: Unknown, at: &[Expr]| callee == unknown && matches!((limits.n() - &at[0]).as_i64(), Some(1..));
    let has_step =
        |case: &Case| case.value.any_atom(&mut |atom| matches!(atom.kind(), Kind::Call(to, at) if is_step(*to, at)));
    let may_unfold = cases.len() > 1 && !equation.body.contents().alternatives;
    let unfolded = |case: Case| {
        let further = || {
            let mut body = |callee, at: &[Expr]| is_step(callee, at).then(|| equation.instantiate(&equation.body, at));
            of(&case.value.replace_calls(&mut body), &case.limits).filter(|cases| !cases.iter().any(has_step))
        };
        (may_unfold && has_step(&case)).then(further).flatten().unwrap_or_else(|| vec![case])
    };
    Some(cases.into_iter().flat_map(unfolded).collect())
}

impl Open {
    /// A mixture lies between its parts only where the expression is linear in it.
    fn options(&self, choice: &Atom) -> Option<Vec<Open>> {
        let is_linear = self.value.numerator().coefficients(choice).is_some_and(|rows| rows.len() == 2)
            && self.value.divisors().iter().all(|(divisor, _)| !divisor.contents().alternatives);
        is_linear.then_some(())?;
        let with = |option: &Expr| Open {
            value: self.value.map_atoms(&mut |atom| (atom == choice).then(|| option.clone())),
            ..self.clone()
        };
        match choice.kind() {
            Kind::Nondeterministic(parts) => Some(parts.iter().map(with).collect()),
            Kind::Fold(fold)
                if fold.kind == FoldKind::Any && !(fold.low.contents() | fold.high.contents()).infinity =>
            {
                let (index, body) = fold.open();
                let at = |value: &Expr| with(&body.with(&index, value));
                if body.linear_in(&index).is_some() {
                    return Some(vec![at(&fold.low), at(&fold.high)]);
                } else if let Some(width @ 0..FEW) =
                    (&fold.high - &fold.low).as_i64().filter(|_| index.sort().is_integer())
                {
                    return Some((0..=width).map(|step| at(&(&fold.low + step))).collect());
                }
                let mut open = with(&body);
                open.limits.facts = open.limits.facts.within(&index, &fold.low, &fold.high);
                open.indices.push((index, fold.low.clone(), fold.high.clone()));
                Some(vec![open])
            }
            _ => None,
        }
    }

    fn scaled(self) -> Option<Case> {
        let mut case = Case { limits: self.limits, value: self.value, choices: Vec::new() };
        for (index, low, high) in &self.indices {
            let is_nested = self.indices.iter().any(|(other, ..)| low.mentions(other) || high.mentions(other));
            let (low, high, share) =
                (case.limits.share(low)?, case.limits.share(high)?, Var::fresh("x", Sort::Positive));
            (!is_nested && !case.value.contents().conditions && case.limits.is_positive(&low)).then_some(())?;
            case.limits.facts = case.limits.facts.within(&share, &low, &high);
            // The index is only near `x·n`, and the second constant keeps the difference from cancelling unseen.
            let slack = Var::fresh("e", Sort::Real);
            case.value = case.value.with(index, &(Expr::var(&share) * case.limits.n() + Expr::var(&slack)));
            case.choices.extend([share, slack]);
        }
        Some(case)
    }
}
