//! Solves linear equations by Gaussian elimination, over numbers where it can and over expressions otherwise.
//!
//! The rows `[1, 1]` and `[1, −1]` with the right side `[n, 0]` give `[n/2, n/2]`.

use super::Expr;
use crate::base::number::{Rational, RationalExt};
use crate::base::work;

/// A solution with every free unknown set to 0, or `None` if there is none or the work ran out. A short row ends in
/// zeros. Atoms count as independent, so the solution may divide by something that is zero at some of their values.
pub fn solve(rows: Vec<Vec<Expr>>, right: Vec<Expr>) -> Option<Vec<Expr>> {
    if rows.len() != right.len() {
        return None;
    }
    let numbers = rows.iter().map(|row| row.iter().map(Expr::as_rational).collect()).collect();
    let solution = match numbers {
        Some(numbers) => eliminate::<Rational>(numbers, right),
        None => eliminate(rows, right),
    }?;
    (!solution.iter().any(Expr::is_undefined)).then_some(solution)
}

trait Entry: Clone {
    fn zero() -> Self;
    /// `None` for zero; a small pivot keeps the other entries small.
    fn size(&self) -> Option<usize>;
    fn over(&self, divisor: &Self) -> Self;
    fn less_product(&self, left: &Self, right: &Self) -> Self;
    fn expr(&self) -> Expr;
}

impl Entry for Rational {
    fn zero() -> Self {
        Rational::ZERO
    }

    fn size(&self) -> Option<usize> {
        (!self.is_zero()).then(|| self.bits())
    }

    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn less_product(&self, left: &Self, right: &Self) -> Self {
        work::spend(2 + (left.bits() + right.bits()) / 32);
        self - left * right
    }

    fn expr(&self) -> Expr {
        Expr::rational(self.clone())
    }
}

impl Entry for Expr {
    fn zero() -> Self {
        Expr::zero()
    }

    fn size(&self) -> Option<usize> {
        (!self.is_zero()).then(|| self.numerator().terms().len() + self.atoms().len() + self.denominator().len())
    }

    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn less_product(&self, left: &Self, right: &Self) -> Self {
        self - left * right
    }

    fn expr(&self) -> Expr {
        self.clone()
    }
}

fn eliminate<T: Entry>(mut rows: Vec<Vec<T>>, right: Vec<Expr>) -> Option<Vec<Expr>> {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    rows.iter_mut().for_each(|row| row.resize(width, T::zero()));
    let mut pending: Vec<_> = rows.into_iter().zip(right).collect();
    let mut pivots = Vec::new();
    for column in 0..width {
        let sizes = pending.iter().enumerate().filter_map(|(at, (row, _))| Some((row[column].size()?, at)));
        let Some((_, at)) = sizes.min() else { continue };
        let (pivot, value) = pending.remove(at);
        for (row, total) in pending.iter_mut().filter(|(row, _)| row[column].size().is_some()) {
            let multiple = row[column].over(&pivot[column]);
            for (entry, above) in row.iter_mut().zip(&pivot).skip(column + 1).filter(|(_, a)| a.size().is_some()) {
                *entry = entry.less_product(&multiple, above);
            }
            *total = &*total - multiple.expr() * &value;
            if work::is_exhausted() {
                return None;
            }
        }
        pivots.push((column, pivot, value));
    }
    if !pending.iter().all(|(_, total)| total.is_zero()) {
        return None;
    }
    let mut solution = vec![Expr::zero(); width];
    for (column, row, value) in pivots.into_iter().rev() {
        let known: Expr = row.iter().zip(&solution).skip(column + 1).map(|(entry, x)| entry.expr() * x).sum();
        solution[column] = (value - known) / row[column].expr();
    }
    Some(solution)
}
