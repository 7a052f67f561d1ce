//! Gaussian elimination on sparse rows, one row at a time, in any [`Scalar`].
//!
//! The row `x + y − n` is solved for `x = n − y`. That reduces the next row, `x − y`, to `n − 2y`, so both are `n/2`.

use std::collections::BTreeMap;

use super::{Expr, Real, Scalar, Value};
use crate::base::number::Rational;
use crate::base::work;

/// The weight of each unknown by its column, and a [`CONSTANT`]. What is missing is 0.
pub type Row<T> = BTreeMap<usize, T>;
pub const CONSTANT: usize = usize::MAX;

/// The unknowns that are solved for, each as a row in later ones. `None` is for arithmetic or steps that gave out.
pub struct Elimination<T>(BTreeMap<usize, Row<T>>);

impl<T: Scalar> Elimination<T> {
    pub fn new() -> Self {
        Elimination(BTreeMap::new())
    }

    /// An equal row whose first entry is not zero, and is not of an unknown that is solved for.
    pub fn reduced(&self, mut row: Row<T>) -> Option<Row<T>> {
        while let Some(first) = row.first_entry() {
            if first.get().is_exactly_zero() {
                first.remove();
                continue;
            }
            let Some(solved) = self.0.get(first.key()) else { break };
            let weight = first.remove();
            work::spend(1 + solved.len()).then_some(())?;
            for (column, part) in solved {
                let entry = row.remove(column).or_else(|| T::of(&Rational::ZERO))?;
                row.insert(*column, entry.plus(&part.times(&weight)?));
            }
        }
        Some(row)
    }

    /// Takes in `pivot · x = row` for the unknown of this column, where the row has only later ones.
    pub fn solve_for(&mut self, column: usize, pivot: &T, row: Row<T>) -> Option<()> {
        let share = pivot.power(-1)?;
        let row = row.into_iter().map(|(later, weight)| Some((later, weight.times(&share)?)));
        self.0.insert(column, row.collect::<Option<_>>()?);
        Some(())
    }

    /// Takes in `Σ weight · x = right`, and says whether that agrees with the equations so far.
    pub fn equate(&mut self, weights: Vec<T>, right: &T) -> Option<bool> {
        let negated = |value: &T| value.times(&T::of(&Rational::NEG_ONE)?);
        let weights = weights.into_iter().enumerate().filter(|(_, weight)| !weight.is_exactly_zero());
        let mut row = self.reduced(weights.chain([(CONSTANT, negated(right)?)]).collect())?;
        match row.pop_first() {
            Some((CONSTANT, _)) => Some(false),
            Some((column, weight)) => self.solve_for(column, &negated(&weight)?, row).map(|()| true),
            None => Some(true),
        }
    }

    /// The unknowns, with 0 for each that is free. Each value goes through `settle` before it is used.
    pub fn values(self, width: usize, settle: impl Fn(T) -> Option<T>) -> Option<Vec<T>> {
        let mut values = vec![T::of(&Rational::ZERO)?; width];
        for (column, mut row) in self.0.into_iter().rev() {
            let constant = row.remove(&CONSTANT).or_else(|| T::of(&Rational::ZERO))?;
            let add = |sum: T, (later, weight): (&usize, &T)| Some(sum.plus(&values[*later].times(weight)?));
            values[column] = settle(row.iter().try_fold(constant, add)?)?;
        }
        Some(values)
    }
}

/// A solution with every free unknown set to 0, or `None` if there is none or the work ran out. A short row ends in
/// zeros. It may divide by something that is zero at some values of the atoms.
pub fn solve(rows: Vec<Vec<Expr>>, right: Vec<Expr>) -> Option<Vec<Expr>> {
    (rows.len() == right.len()).then_some(())?;
    let mut equations: Vec<_> = rows.into_iter().zip(right).collect();
    let number = |entry: &Expr| Value::of(&entry.as_rational()?);
    let in_numbers =
        |(row, right): &(Vec<Expr>, Expr)| Some((row.iter().map(number).collect::<Option<_>>()?, number(right)?));
    if let Some(equations) = equations.iter().map(in_numbers).collect() {
        let exact = |value: Value| if let Real::Exact(x) = value.finite()? { Some(Expr::rational(x)) } else { None };
        return solution(equations)?.into_iter().map(exact).collect();
    }
    // Short pivots keep the other entries short.
    let size = |entry: &Expr| entry.numerator().terms().len() + entry.atoms().len() + entry.denominator().len();
    equations.sort_by_cached_key(|(row, _)| row.iter().map(size).sum::<usize>());
    solution(equations).filter(|values| !values.iter().any(Expr::is_undefined))
}

fn solution<T: Scalar>(equations: Vec<(Vec<T>, T)>) -> Option<Vec<T>> {
    let width = equations.iter().map(|(row, _)| row.len()).max().unwrap_or(0);
    let mut elimination = Elimination::new();
    for (row, right) in equations {
        elimination.equate(row, &right)?.then_some(())?;
    }
    elimination.values(width, Some)
}
