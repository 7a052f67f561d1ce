//! The sizes and the values of the `param`s at which claims are tried, cheapest first.
//!
//! One free `nat` size takes 0..6 and two take 0..4 each. An `int` also takes negative values, and a `real` fractions.

use rand::{Rng, RngExt};

use crate::base::number::{Rational, ratio};
use crate::calculus::{NumberKind, Param, ParamRange, Type};

/// How many values each of 1, 2 or 3 free sizes takes. More sizes take scattered points instead of a grid.
const GRID_SIDES: [usize; 3] = [usize::MAX, 5, 3];
const SCATTERED_POINTS: usize = 24;
const SCATTERED_SIDE: usize = 4;

/// The values of a size of this type, the most telling first.
fn axis(ty: &Type, largest: i64) -> Vec<Rational> {
    let halves: &[i64] = match ty {
        Type::Number(NumberKind::Int) => &[0, 2, -2, 4, 6, -4, 8, 10, 12],
        Type::Number(NumberKind::Cost) => &[0, 2, 1, 4, 5, 6, 8],
        Type::Number(NumberKind::Real) => &[0, 2, -3, 1, 4, -2, 5, 6, 8],
        Type::Number(NumberKind::Nat) => &[0, 2, 4, 6, 8, 10, 12],
        _ => return (0..=largest).map(Rational::from).collect(),
    };
    halves.iter().map(|&half| ratio(half, 2)).collect()
}

/// Values for all sizes at once. A list or a tree that is the only free size goes up to `largest`.
pub fn size_points(types: &[Type], fixed: &[Option<Rational>], largest: i64, rng: &mut impl Rng) -> Vec<Vec<Rational>> {
    let fixed_at = |index: usize| fixed.get(index).cloned().flatten();
    let free = (0..types.len()).filter(|&index| fixed_at(index).is_none()).count();
    let grid_side = GRID_SIDES.get(free.saturating_sub(1)).copied();
    let values = |(index, ty)| match fixed_at(index) {
        Some(value) => vec![value],
        None => axis(ty, largest).into_iter().take(grid_side.unwrap_or(SCATTERED_SIDE)).collect(),
    };
    let axes: Vec<Vec<Rational>> = types.iter().enumerate().map(values).collect();
    let mut picks: Vec<Vec<usize>> = if grid_side.is_some() {
        axes.iter().fold(vec![Vec::new()], |picks, axis| {
            picks.iter().flat_map(|pick| (0..axis.len()).map(move |at| [&pick[..], &[at]].concat())).collect()
        })
    } else {
        let scattered =
            (1..SCATTERED_POINTS).map(|_| axes.iter().map(|axis| rng.random_range(0..axis.len())).collect());
        scattered.chain([vec![0; axes.len()]]).collect()
    };
    picks.sort_by_cached_key(|pick| (pick.iter().sum::<usize>(), pick.clone()));
    picks.dedup();
    picks.iter().map(|pick| pick.iter().zip(&axes).map(|(&at, axis)| axis[at].clone()).collect()).collect()
}

/// Three settings of the free `param`s, staggered so that two of a kind differ; one setting if none is free.
pub fn param_settings(params: &[Param], fixed: &[Option<Rational>]) -> Vec<Vec<Rational>> {
    let value = |setting: usize, index: usize| {
        let choices = match params[index].range {
            ParamRange::Probability => [(3, 4), (1, 2), (1, 3)],
            ParamRange::Positive => [(5, 2), (1, 1), (1, 3)],
            ParamRange::Nat => [(3, 1), (1, 1), (0, 1)],
        };
        let (numerator, denominator) = choices[(setting + index) % choices.len()];
        fixed.get(index).cloned().flatten().unwrap_or_else(|| ratio(numerator, denominator))
    };
    let mut settings: Vec<Vec<_>> =
        (0..3).map(|at| (0..params.len()).map(|index| value(at, index)).collect()).collect();
    settings.dedup();
    settings
}
