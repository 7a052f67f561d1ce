//! Gosper's algorithm, for terms whose quotient `t(i + 1)/t(i)` is rational.
//!
//! The quotient is written as `a(i)/b(i) · c(i + 1)/c(i)`, and a polynomial `x` with
//! `a(i)·x(i + 1) − b(i − 1)·x(i) = c(i)` gives the sum. For `i · i!` that is `a = i + 1`, `b = 1`, `c = i`, `x = 1`.
//! The algorithm ignores zeros and poles, so its answer is only a guess until the zero test confirms it.

use super::Span;
use super::rational::{as_quotient, polynomial, shift_between};
use crate::algebra::shifts::{MAX_SHIFT, rising};
use crate::algebra::{Atom, Expr, FoldKind, Function, Kind, Monomial, Var, linear_system};

const MAX_DEGREE: i64 = 24;

impl Span {
    pub(super) fn gosper_sum(&self, kernel: &Monomial, weight: &Expr) -> Option<Expr> {
        let step = |expr: &Expr, by: i64| self.at(expr, &(self.point() + by));
        let (above, below) = as_quotient(weight, &self.index);
        let ratio = term_ratio(kernel, &self.index)? * &below / step(&below, 1);
        let (ratio, shifts) = without_shifts(&ratio, &self.index, |shift| shift > 0);
        let (a, b) = as_quotient(&ratio, &self.index);
        let b = step(&b, -1);
        let x = self.solve_key_equation(&a, &b, &(&shifts * above))?;
        let body = Expr::monomial(kernel) * weight;
        let total = b * x / shifts / below * Expr::monomial(kernel) + &body;
        let later = self.over(&(&self.low + 1), &self.high).inside();
        later.is_zero(&(&total - step(&total, -1) - &body)).then_some(())?;
        self.vetted(&body, &[&total], &self.telescoped(&body, &total))
    }

    /// The polynomial `x` with `a(i)·x(i + 1) − b(i)·x(i) = c(i)`.
    fn solve_key_equation(&self, a: &Expr, b: &Expr, c: &Expr) -> Option<Expr> {
        let rows = |poly: &Expr| poly.polynomial_in(&self.index);
        let (a_rows, b_rows, mut right) = (rows(a)?, rows(b)?, rows(c)?);
        let mut degree = right.len() as i64 - a_rows.len().max(b_rows.len()) as i64;
        if a_rows.len() == b_rows.len() && a_rows.last() == b_rows.last() {
            // The leading terms cancel, and at one degree the next ones do too.
            let next = |rows: &[Expr]| rows.iter().rev().nth(1).cloned().unwrap_or_else(Expr::zero);
            let special = ((next(&b_rows) - next(&a_rows)) / a_rows.last()?).as_i64();
            degree = special.filter(|special| *special <= MAX_DEGREE).unwrap_or(0).max(degree + 1);
        }
        (0..=MAX_DEGREE).contains(&degree).then_some(())?;
        let image = |power| rows(&(a * (self.point() + 1).powi(power) - b * self.point().powi(power)));
        let columns = (0..=degree).map(image).collect::<Option<Vec<_>>>()?;
        right.resize(columns.iter().map(Vec::len).fold(right.len(), usize::max), Expr::zero());
        let row = |at: usize| columns.iter().map(|column| column.get(at).cloned().unwrap_or_else(Expr::zero)).collect();
        Some(polynomial(&linear_system::solve((0..right.len()).map(row).collect(), right)?, &self.point()))
    }
}

/// `(r, c)` with `ratio = r · c(i + 1)/c(i)`, where no factor above `r` is one below it at a shift that passes.
pub(super) fn without_shifts(ratio: &Expr, index: &Var, accept: impl Fn(i64) -> bool) -> (Expr, Expr) {
    let step = |expr: &Expr, by: i64| expr.with(index, &(Expr::var(index) + by));
    let (mut ratio, mut shifts) = (ratio.clone(), Expr::one());
    for _ in 0..MAX_DEGREE {
        let factors = ratio.factored().1;
        let side = |sign: i32| factors.iter().filter(move |(f, count)| count.signum() == sign && f.mentions(index));
        let mut pairs = side(1).flat_map(|(above, _)| side(-1).map(move |(below, _)| (above, below)));
        let found = pairs.find_map(|(above, below)| {
            let shift = shift_between(above, below, index).filter(|h| accept(*h) && h.abs() <= MAX_DEGREE)?;
            let between: Expr = ((-shift).min(0)..(-shift).max(0)).map(|by| step(above, by)).product();
            Some(between.powi(shift.signum()))
        });
        let Some(found) = found else { break };
        ratio = ratio * &found / step(&found, 1);
        shifts = shifts * found;
    }
    (ratio, shifts)
}

/// `t(i + 1)/t(i)` as a rational function, for a product of powers, factorials, binomials and products.
pub(super) fn term_ratio(kernel: &Monomial, index: &Var) -> Option<Expr> {
    let of_factorial = |argument: &Expr| {
        let slope = argument.linear_in(index)?.0.as_i64().filter(|slope| slope.abs() <= MAX_SHIFT)?;
        Some(rising(argument, slope))
    };
    let of_atom = |atom: &Atom| match atom.kind() {
        Kind::Power(base, exponent) if !base.mentions(index) => Some(base.pow(&exponent.linear_in(index)?.0)),
        Kind::Apply(Function::Factorial, of) => of_factorial(&of[0]),
        Kind::Apply(Function::Binomial, of) => {
            Some(of_factorial(&of[0])? / of_factorial(&of[1])? / of_factorial(&(&of[0] - &of[1]))?)
        }
        Kind::Fold(fold) if fold.kind == FoldKind::Product && !fold.low.mentions(index) => {
            let (inner, factor) = fold.open();
            let grows = fold.high.linear_in(index)?.0.is_one() && !factor.mentions(index);
            grows.then(|| factor.with(&inner, &(&fold.high + 1)))
        }
        _ => None,
    };
    kernel.factors().iter().map(|(atom, count)| Some(of_atom(atom)?.powi((*count).into()))).product()
}
