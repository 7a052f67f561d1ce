//! Parts one case of a linear equation into its toll, its single calls and its sums of calls.
//!
//! `n + T(⌊n/2⌋) + (1/n)·Σ T(k)` has the toll `n`, a point of weight 1, and a sum of weight `1/n`.

use super::cases::Case;
use crate::algebra::{Atom, Expr, FoldKind, Kind, Sort, Unknown, Var};
use crate::recurrence::Equation;

pub struct Point {
    pub weight: Expr,
    pub argument: Expr,
}

/// Its term is over the index of the kernel.
pub struct Sum {
    pub low: Expr,
    pub high: Expr,
    pub term: Point,
}

/// At large sizes, the right side grows with each value that it calls.
pub struct Kernel {
    pub toll: Expr,
    pub points: Vec<Point>,
    pub sums: Vec<Sum>,
    pub index: Var,
}

/// Weights need only have their sign from some size on.
const LARGE: i64 = 1000;

impl Kernel {
    pub fn read(unknown: Unknown, equation: &Equation, case: &Case) -> Option<Kernel> {
        let value = case.value.replace_calls(&mut |callee, at| {
            let is_fixed = callee == unknown && at[0].as_rational().is_some();
            is_fixed.then(|| equation.instantiate(&equation.body, at)).filter(|base| !base.contents().calls)
        });
        let is_own = |atom: &Atom| Expr::atom(atom).unknowns().contains(&unknown);
        let index = Var::fresh("k", Sort::Int);
        let mut kernel = Kernel { toll: Expr::zero(), points: Vec::new(), sums: Vec::new(), index };
        for (monomial, weight) in value.collect(is_own) {
            if monomial.is_one() {
                kernel.toll = weight;
                continue;
            }
            match monomial.as_atom()?.kind() {
                Kind::Fold(fold) if fold.kind == FoldKind::Sum => {
                    let (own, body) = fold.open();
                    let term = point(&(weight * body.with(&own, &Expr::var(&kernel.index))), unknown)?;
                    kernel.add(Sum { low: fold.low.clone(), high: fold.high.clone(), term });
                }
                _ => kernel.points.push(point(&(Expr::monomial(&monomial) * weight), unknown)?),
            }
        }
        let limits = &case.limits;
        let is_monotone = || {
            let facts = limits.facts.and(&limits.n().at_least(&Expr::int(LARGE)));
            let is_positive =
                |sum: &Sum| facts.within(&kernel.index, &sum.low, &sum.high).is_non_negative(&sum.term.weight);
            kernel.points.iter().all(|point| limits.order(&point.weight).is_some())
                && kernel.sums.iter().all(is_positive)
        };
        (!kernel.toll.unknowns().contains(&unknown) && (equation.role.is_least() || is_monotone())).then_some(kernel)
    }

    /// The terms of a polynomial weight are joined again, as only their total has a sign.
    fn add(&mut self, sum: Sum) {
        let is_polynomial = sum.term.weight.polynomial_in(&self.index).is_some();
        let is_alike = |other: &&mut Sum| {
            (&other.low, &other.high, &other.term.argument) == (&sum.low, &sum.high, &sum.term.argument)
        };
        match self.sums.iter_mut().find(is_alike).filter(|_| is_polynomial) {
            Some(other) => other.term.weight = &other.term.weight + sum.term.weight,
            None => self.sums.push(sum),
        }
    }
}

fn point(term: &Expr, unknown: Unknown) -> Option<Point> {
    let call = term.atoms().into_iter().find(|atom| atom.contents().calls)?;
    let Kind::Call(callee, arguments) = call.kind() else { return None };
    let (weight, argument) = (term / Expr::atom(&call), arguments.first()?.clone());
    let contents = weight.contents() | argument.contents();
    (*callee == unknown && !(contents.calls || contents.conditions || contents.alternatives || contents.undefined))
        .then_some(Point { weight, argument })
}
