//! The least solution in [0, ∞] of sparse equations `x = A x + b`, by eliminating one unknown at a time.
//!
//! From `x = 1 + y/2`, `y = x/2 + y/2`: the loop of `y` sums to `1 + 1/2 + … = 2`, so `y = x`; then `x = 1 + x/2`
//! and `x = 2`. A loop of weight 1 or more sums to ∞, and `0 · ∞ = 0` gives the least solution, 0, of `x = x`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::take;

use super::budget::{Budget, Halt};
use super::weight::Weight;
use crate::base::number::Rational;

/// The entries of one row of `A`, by column.
pub type Row = Vec<(usize, Weight)>;

/// Adds to one entry, and says whether the entry is new.
pub fn add_entry(row: &mut Row, column: usize, weight: Weight, budget: &mut Budget) -> Result<bool, Halt> {
    budget.spend(1 + row.len() as u64 / 8)?;
    match row.iter_mut().find(|entry| entry.0 == column) {
        Some(entry) => entry.1.add(weight, budget).map(|()| false),
        None => {
            row.push((column, weight));
            Ok(true)
        }
    }
}

/// A matrix with all unknowns eliminated, ready for any `b`.
pub struct Elimination {
    steps: Vec<Step>,
}

struct Step {
    unknown: usize,
    loop_weight: Weight,
    visits: Weight,
    /// The unknown in terms of those eliminated later.
    row: Row,
    /// The rows into which it was substituted, with its weight there.
    users: Row,
}

impl Elimination {
    pub fn new(mut rows: Vec<Row>, budget: &mut Budget) -> Result<Self, Halt> {
        let mut users = vec![Vec::new(); rows.len()];
        for (user, row) in rows.iter().enumerate() {
            row.iter().for_each(|entry| users[entry.0].push(user));
        }
        // Taking first the unknown that can add the fewest entries keeps the rows short.
        let mut order: BinaryHeap<_> = (0..rows.len()).map(|unknown| (Reverse(0), unknown)).collect();
        let mut eliminated = vec![false; rows.len()];
        let mut steps = Vec::with_capacity(rows.len());
        while let Some((Reverse(expected_fill), unknown)) = order.pop() {
            budget.spend(12)?;
            users[unknown].retain(|&user| !eliminated[user] && user != unknown);
            let fill = users[unknown].len() * rows[unknown].len();
            if fill > expected_fill.max(2) {
                order.push((Reverse(fill), unknown));
                continue;
            }
            eliminated[unknown] = true;
            let mut row = take(&mut rows[unknown]);
            let loop_weight = remove_entry(&mut row, unknown);
            let visits = loop_weight.geometric_sum();
            for entry in &mut row {
                entry.1 = entry.1.times(&visits, budget)?;
            }
            let mut step = Step { unknown, loop_weight, visits, row, users: Vec::new() };
            for user in take(&mut users[unknown]) {
                let weight = remove_entry(&mut rows[user], unknown);
                for (column, entry) in &step.row {
                    if add_entry(&mut rows[user], *column, weight.times(entry, budget)?, budget)? {
                        users[*column].push(user);
                    }
                }
                step.users.push((user, weight));
            }
            steps.push(step);
        }
        Ok(Elimination { steps })
    }

    /// The least `x` for this `b`.
    pub fn solve(&self, mut values: Vec<Weight>, budget: &mut Budget) -> Result<Vec<Weight>, Halt> {
        if values.iter().all(Weight::is_zero) {
            return Ok(values);
        }
        for step in &self.steps {
            let value = values[step.unknown].times(&step.visits, budget)?;
            for (user, weight) in &step.users {
                values[*user].add_product(weight, &value, budget)?;
            }
            values[step.unknown] = value;
        }
        for step in self.steps.iter().rev() {
            for (column, weight) in &step.row {
                let part = weight.times(&values[*column], budget)?;
                values[step.unknown].add(part, budget)?;
            }
        }
        Ok(values)
    }

    /// Whether the matrix, which is exact and irreducible, has a spectral radius of at most 1.
    pub fn is_at_most_critical(&self) -> bool {
        self.steps.split_last().is_none_or(|(last, earlier)| {
            earlier.iter().all(|step| step.visits != Weight::Infinite)
                && matches!(&last.loop_weight, Weight::Exact(weight) if *weight.rational() <= Rational::ONE)
        })
    }
}

fn remove_entry(row: &mut Row, column: usize) -> Weight {
    row.iter().position(|entry| entry.0 == column).map_or(Weight::ZERO, |at| row.swap_remove(at).1)
}
