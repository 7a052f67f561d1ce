//! The least solution in `[0, ∞]` of `x = A·x + b`, where nothing is negative.
//!
//! An unknown that reaches no positive constant is 0, as in `x = x`. Every other one is positive, so a loop of
//! weight 1 or more makes it infinite, as in `x = 1 + x`.

use crate::algebra::linear_system::{CONSTANT, Elimination, Row};
use crate::algebra::{Number, Real, Value};

/// A rounded loop weight this near 1 could be on either side of it.
const AMBIGUOUS: f64 = 1e-7;

/// The weights of the open values, and the rest.
type Affine = (Vec<(usize, Real)>, Value);

/// Each right side is affine in the open values, which are numbered like the right sides.
pub fn least_solution(right_sides: Vec<Value>, in_floats: bool) -> Option<Vec<Number>> {
    let rows: Vec<_> = right_sides.into_iter().map(Value::split).collect();
    let is_monotone = |(weights, constant): &Affine| {
        weights.iter().all(|(_, weight)| weight.sign().is_gt()) && constant.sign().is_some_and(|sign| sign.is_ge())
    };
    rows.iter().all(is_monotone).then_some(())?;
    let (is_positive, mut elimination) = (positive_unknowns(&rows), Elimination::new());
    for (at, (weights, constant)) in rows.into_iter().enumerate() {
        let weights = weights.into_iter().filter(|(column, _)| is_positive[*column]);
        let weights =
            weights.map(|(column, weight)| (column, if in_floats { weight.rounded() } else { weight }.into()));
        let mut row = elimination.reduced(weights.chain([(CONSTANT, constant)]).collect())?;
        let own = row.remove(&at).map_or(Some(Real::ZERO), Value::finite)?;
        let (leak, row) = match Real::ONE.plus(&own.negated()) {
            Real::Rounded(leak) if leak.abs() < AMBIGUOUS => return None,
            Real::Enclosed(leak) if leak.sign().is_none() => return None,
            leak if leak.sign().is_le() => (Real::ONE, Row::from([(CONSTANT, Number::Infinite.into())])),
            leak => (leak, row),
        };
        elimination.solve_for(at, &leak.into(), row)?;
    }
    // A multiple of `∞` becomes `∞` at once, or a product of small floats could wear it down to 0.
    let values = elimination.values(is_positive.len(), |value| value.number().map(Value::from))?;
    values.into_iter().map(Value::number).collect()
}

fn positive_unknowns(rows: &[Affine]) -> Vec<bool> {
    let mut users = vec![Vec::new(); rows.len()];
    for (user, (weights, _)) in rows.iter().enumerate() {
        weights.iter().for_each(|(column, _)| users[*column].push(user));
    }
    let mut is_positive = vec![false; rows.len()];
    let mut pending: Vec<_> = (0..rows.len()).filter(|at| !rows[*at].1.is_zero()).collect();
    while let Some(next) = pending.pop() {
        if !std::mem::replace(&mut is_positive[next], true) {
            pending.append(&mut users[next]);
        }
    }
    is_positive
}
