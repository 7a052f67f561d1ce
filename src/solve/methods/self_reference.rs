//! Solves for a value that stands on both sides.
//!
//! `y = a + w·y` gives `a/(1 − w)` where `w < 1`, and else `a·∞`, which is 0 if there is no toll. A polynomial
//! equation such as `y = 1/3 + 2y²/3` gives its least root that is not negative, here 1/2.

use crate::algebra::{Cond, Expr, PathCondition, Piece, Sort, Unknown, Var};
use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Equation, Role, join, refine};

pub const NAME: &str = "self-reference";

/// The regions of an equation with no call left at the same point, and whether there was one.
pub fn removed(unknown: Unknown, equation: &Equation) -> Option<(Vec<Piece>, bool)> {
    let own = Expr::call(unknown, equation.point());
    let (mut pieces, mut has_changed) = (Vec::new(), false);
    for region in equation.regions(&equation.body, &equation.facts())? {
        let value = solve_for(&own, &region.value, &region.facts, equation.role)?;
        if value == region.value {
            pieces.push(region);
        } else {
            has_changed = true;
            journal::record(|| {
                let (when, right) = (region.facts.conds().to_vec(), region.value.clone());
                Move::Isolated { call: own.clone(), when, right, value: value.clone() }
            });
            pieces.extend(refine(&region, &value)?);
        }
    }
    Some((pieces, has_changed))
}

/// The value of `call` in `call = right`, in terms of the other calls.
pub fn solve_for(call: &Expr, right: &Expr, facts: &PathCondition, role: Role) -> Option<Expr> {
    let target = call.as_atom()?;
    if !right.contents().calls || !right.any_atom(&mut |atom| atom == target) {
        return Some(right.clone());
    }
    let variable = Var::fresh("y", Sort::Real);
    let marked = right.replace_calls(&mut |unknown, arguments| {
        (Expr::call(unknown, arguments.to_vec()) == *call).then(|| Expr::var(&variable))
    });
    let mut pieces = facts.pieces(&marked)?;
    for piece in &mut pieces {
        piece.value = match &piece.value.polynomial_in(&variable)?[..] {
            _ if piece.when.iter().any(|cond| cond.mentions(&variable)) => return None,
            [toll] => toll.clone(),
            [toll, ..] if toll.is_zero() => Expr::zero(),
            [toll, weight] => linear(toll, weight, &piece.facts, role),
            _ => least_root(&(&piece.value - Expr::var(&variable)), &variable, &piece.facts, role)?,
        };
    }
    Some(join(&pieces))
}

fn linear(toll: &Expr, weight: &Expr, facts: &PathCondition, role: Role) -> Expr {
    let gap = Expr::one() - weight;
    let is_left = match () {
        () if weight.contents().infinity => Cond::FALSE,
        () if weight.contents().calls => Cond::TRUE,
        () if role.is_least() => facts.simplify_cond(&gap.above(&Expr::zero())),
        () => facts.simplify_cond(&gap.differs(&Expr::zero())),
    };
    let trapped = if role == Role::Expectation { toll * Expr::infinity() } else { Expr::zero() };
    Expr::ite(is_left, toll / gap, trapped)
}

/// The real roots of the factors of degree 1 and 2.
pub fn roots(polynomial: &Expr, variable: &Var, facts: &PathCondition) -> Option<Vec<Expr>> {
    let mut roots = Vec::new();
    for (factor, _) in polynomial.factored().1 {
        match &factor.polynomial_in(variable)?[..] {
            [offset, slope] => roots.push(-offset / slope),
            [c, b, a] => {
                let discriminant = b * b - a * c * 4;
                if facts.is_non_negative(&discriminant) {
                    roots.extend([-1, 1].map(|sign| (discriminant.sqrt() * sign - b) / (a * 2)));
                }
            }
            _ => {}
        }
    }
    Some(roots)
}

fn least_root(polynomial: &Expr, variable: &Var, facts: &PathCondition, role: Role) -> Option<Expr> {
    if polynomial.contents().calls || polynomial.contents().infinity || !role.is_least() {
        return None;
    }
    let roots = roots(polynomial, variable, facts)?;
    let start = (role == Role::Probability).then(Expr::one);
    let least = roots.into_iter().filter(|root| !facts.is_positive(&-root)).fold(start, |least, root| {
        let Some(least) = least else { return Some(root) };
        let is_better = Cond::all([root.at_least(&Expr::zero()), root.below(&least)]);
        Some(Expr::ite(facts.simplify_cond(&is_better), root, least))
    });
    Some(least.unwrap_or_else(Expr::infinity))
}
