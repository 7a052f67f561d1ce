//! Lowers the order of a linear recurrence by one solution, such as the powers of a characteristic root.
//!
//! `T(n) = 1 + T(n−1)/2 + T(n−2)/2` has the root 1, so `U(n) = T(n) − T(n−1)` obeys `U(n) = 1 − U(n−1)/2`. Both that
//! and `T(n) = T(n−1) + U(n)` are of first order, where resonance needs no care of its own.

use super::self_reference::{self, roots};
use crate::algebra::{Cond, Expr, Kind, PathCondition, Piece, Sort, Unknown, Var};
use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Equation, Role, join};
use crate::solve::search::{Answer, Search};

const MAX_ORDER: i64 = 8;

pub fn solve(search: &mut Search) -> Option<Answer> {
    let (unknown, equation) = search.single().filter(|(_, equation)| !equation.body.contents().infinity)?;
    let form = lowered(search, unknown, equation, None)?;
    search.offer(&[form], "characteristic polynomial")
}

/// The solution, by way of `U(x) = T(x) − ratio·T(x + step)`. The ratio is that of two values of some solution without
/// the toll. Where the coefficients are constant, it need not be given.
pub fn lowered(search: &Search, unknown: Unknown, equation: &Equation, ratio: Option<&Expr>) -> Option<Expr> {
    let (mut pieces, _) = self_reference::removed(unknown, equation)?;
    let (at, linear) = pieces.iter().enumerate().find_map(|(at, piece)| Some((at, Linear::of(equation, piece)?)))?;
    let inside = Cond::all(pieces[at].when.iter().cloned());
    let signed = |body: Expr| Equation { role: Role::Signed, ..equation.with_body(body) };
    let after = |steps: i64| -> Vec<Expr> {
        equation.point().iter().zip(&linear.step).map(|(own, step)| own + Expr::int(step * steps)).collect()
    };
    let root = &ratio.cloned().or_else(|| linear.root(equation, &pieces[at].facts))?;

    pieces[at].value = Expr::zero();
    let (outside, _) = journal::muted(|| search.auxiliary(unknown, equation.with_body(join(&pieces))))?;
    let lower = Unknown { sort: Sort::Real, ..unknown };
    let (mut reduced, mut weight) = (linear.toll.clone(), Expr::int(-1));
    let order = linear.weights.len() as i64;
    for (own, steps) in linear.weights.iter().zip(1..order) {
        weight = own + equation.instantiate(root, &after(steps - 1)) * weight;
        reduced = reduced + &weight * Expr::call(lower, after(steps));
    }
    let initial = &outside - root * equation.instantiate(&outside, &after(1));
    let is_needed = equation.holds_at(&inside, &after(1 - order));
    let differences = Expr::ite(inside.clone(), reduced, Expr::ite(is_needed, initial, Expr::zero()));
    journal::record(|| Move::Lowered {
        ratio: root.clone(),
        previous: after(1),
        inside: inside.clone(),
        is_root: ratio.is_none(),
    });
    let (difference, _) = search.auxiliary(lower, signed(differences))?;
    let first_order = Expr::ite(inside, root * Expr::call(lower, after(1)) + difference, outside);
    Some(search.auxiliary(lower, signed(first_order))?.0)
}

/// `toll + Σ weights[i]·T(x + (i + 1)·step)`, with two calls or more.
struct Linear {
    toll: Expr,
    weights: Vec<Expr>,
    step: Vec<i64>,
}

impl Linear {
    /// The simplest real root of the characteristic polynomial, if the coefficients are constant.
    fn root(&self, equation: &Equation, facts: &PathCondition) -> Option<Expr> {
        let mut moving = equation.params.iter().zip(&self.step).filter(|(_, step)| **step != 0);
        moving.all(|(param, _)| !self.weights.iter().any(|weight| weight.mentions(param))).then_some(())?;
        let x = Var::fresh("x", Sort::Real);
        let characteristic = self.weights.iter().fold(Expr::one(), |sum, weight| sum * Expr::var(&x) - weight);
        roots(&characteristic, &x, facts)?.into_iter().min_by_key(|root| (!root.is_one(), root.as_rational().is_none()))
    }

    fn of(equation: &Equation, piece: &Piece) -> Option<Linear> {
        let (mut toll, mut calls) = (Expr::zero(), Vec::new());
        for (monomial, weight) in piece.value.collect(|atom| atom.contents().calls) {
            if monomial.is_one() {
                toll = weight;
                continue;
            }
            let Kind::Call(_, arguments) = monomial.as_atom()?.kind() else { return None };
            let shift = arguments.iter().zip(equation.point()).map(|(argument, own)| (argument - own).as_i64());
            calls.push((shift.collect::<Option<Vec<_>>>()?, weight));
        }
        let first = &calls.get(1)?.0;
        let axis = first.iter().position(|shift| *shift != 0)?;
        let divides = |unit: &i64| calls.iter().all(|(shift, _)| shift[axis] % unit == 0);
        let unit = (1..=first[axis].checked_abs()?.min(1000)).rev().find(divides)?;
        let step: Vec<_> = first.iter().map(|shift| shift / (first[axis].abs() / unit)).collect();
        let mut weights = Vec::new();
        for (shift, weight) in &calls {
            let count = shift[axis] / step[axis];
            let is_aligned = shift.iter().zip(&step).all(|(shift, step)| step.checked_mul(count) == Some(*shift));
            if !(1..=MAX_ORDER).contains(&count) || !is_aligned {
                return None;
            }
            weights.resize(weights.len().max(count as usize), Expr::zero());
            weights[count as usize - 1] = weight.clone();
        }
        (!toll.contents().calls).then_some(Linear { toll, weights, step })
    }
}
