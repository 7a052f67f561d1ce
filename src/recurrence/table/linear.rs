//! The least solution in `[0, ∞]` of `x = A·x + b`, where nothing is negative.
//!
//! An unknown that reaches no positive constant is 0, as in `x = x`. Every other one is positive, so a loop of
//! weight 1 or more makes it infinite, as in `x = 1 + x`.

use std::collections::BTreeMap;

use crate::algebra::{Number, Real, Value};
use crate::base::work;

/// A rounded loop weight this near 1 could be on either side of it.
const AMBIGUOUS: f64 = 1e-7;

struct Row {
    weights: BTreeMap<usize, Real>,
    constant: Value,
}

/// Each right side is affine in the open values, which are numbered like the right sides.
pub fn least_solution(right_sides: Vec<Value>, in_floats: bool) -> Option<Vec<Number>> {
    let row = |side: Value| {
        let (weights, constant) = side.split();
        let is_monotone = weights.iter().all(|(_, weight)| weight.sign().is_gt()) && constant.sign()?.is_ge();
        is_monotone.then(|| Row { weights: weights.into_iter().collect(), constant })
    };
    let rows = right_sides.into_iter().map(row).collect::<Option<Vec<_>>>()?;
    let is_positive = positive_unknowns(&rows);
    let mut reduced: Vec<Row> = Vec::new();
    for mut row in rows {
        row.weights.retain(|column, _| is_positive[*column]);
        if in_floats {
            row.weights.values_mut().for_each(|weight| *weight = weight.rounded());
        }
        reduced.push(reduce(row, &reduced)?);
    }
    let mut numbers = vec![Number::Infinite; reduced.len()];
    for (at, Row { weights, constant }) in reduced.into_iter().enumerate().rev() {
        let parts = weights.iter().map(|(column, weight)| Value::from(numbers[*column].clone()).scaled(weight));
        numbers[at] = parts.fold(constant, |sum, part| sum.plus(&part)).number()?;
    }
    Some(numbers)
}

fn positive_unknowns(rows: &[Row]) -> Vec<bool> {
    let mut users = vec![Vec::new(); rows.len()];
    for (user, row) in rows.iter().enumerate() {
        row.weights.keys().for_each(|column| users[*column].push(user));
    }
    let mut is_positive = vec![false; rows.len()];
    let mut pending: Vec<_> = (0..rows.len()).filter(|at| !rows[*at].constant.is_zero()).collect();
    while let Some(next) = pending.pop() {
        if !std::mem::replace(&mut is_positive[next], true) {
            pending.append(&mut users[next]);
        }
    }
    is_positive
}

/// The next row in terms of later unknowns only, as the earlier ones already are.
fn reduce(mut row: Row, earlier: &[Row]) -> Option<Row> {
    while let Some(first) = row.weights.first_entry().filter(|first| *first.key() < earlier.len()) {
        let (column, weight) = first.remove_entry();
        work::spend(2 + earlier[column].weights.len()).then_some(())?;
        row.constant = row.constant.plus(&earlier[column].constant.scaled(&weight));
        for (later, part) in &earlier[column].weights {
            let entry = row.weights.entry(*later).or_insert(Real::ZERO);
            *entry = entry.plus(&part.times(&weight));
        }
    }
    let Some(own) = row.weights.remove(&earlier.len()) else { return Some(row) };
    match Real::ONE.plus(&own.negated()) {
        Real::Rounded(leak) if leak.abs() < AMBIGUOUS => None,
        Real::Enclosed(leak) if leak.sign().is_none() => None,
        leak if leak.sign().is_le() => Some(Row { weights: BTreeMap::new(), constant: Number::Infinite.into() }),
        leak => {
            let visits = leak.recip()?;
            row.weights.values_mut().for_each(|weight| *weight = weight.times(&visits));
            Some(Row { constant: row.constant.scaled(&visits), ..row })
        }
    }
}
