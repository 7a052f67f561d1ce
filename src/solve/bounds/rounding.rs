//! From the floats of a linear program to fractions.
//!
//! Coefficients are fixed from the fastest-growing down, and the program is solved again for the rest. 1.142857 is
//! read as 8/7. A value that is no simple fraction is rounded to whichever side keeps the program feasible.

use super::handelman::Program;
use super::template::Template;
use crate::algebra::roots::convergents;
use crate::algebra::{Expr, Side};
use crate::base::number::{Rational, RationalExt, ratio};

const TOLERANCE: f64 = 1e-7;

/// `finest` is the largest denominator that a coefficient is read to have.
pub fn optimum(
    program: &Program,
    template: &Template,
    objective: &[f64],
    side: Side,
    finest: u32,
) -> Option<Vec<Expr>> {
    let objective: Vec<_> = objective.iter().map(|weight| weight * side.sign() as f64).collect();
    let rank = |at: usize| template.coefficients[at].rank;
    let solve = |fixed: &[Option<Rational>]| {
        program.minimise(
            &objective,
            &fixed.iter().map(|value| value.as_ref().map(RationalExt::as_f64)).collect::<Vec<_>>(),
        )
    };
    let mut fixed = vec![None; objective.len()];
    let mut values = solve(&fixed)?;
    while let Some(top) = (0..fixed.len()).filter(|at| fixed[*at].is_none()).map(rank).max() {
        let layer: Vec<_> = (0..fixed.len()).filter(|at| fixed[*at].is_none() && rank(*at) == top).collect();
        let largest_denominator = if top == 0 { 60 } else { finest };
        match layer.iter().find(|at| simple(values[**at], largest_denominator).is_none()) {
            None => {
                layer.iter().for_each(|at| fixed[*at] = simple(values[*at], largest_denominator));
                if fixed.iter().any(Option::is_none) {
                    values = solve(&fixed)?;
                }
            }
            Some(&at) => {
                let grid = if top == 0 { 4 } else { 100 };
                let below = Some(values[at] * grid as f64).filter(|scaled| scaled.abs() < 1e15)?.floor() as i64;
                let outward_first = if objective[at] > 0.0 { [below + 1, below] } else { [below, below + 1] };
                values = outward_first.into_iter().find_map(|count| {
                    fixed[at] = Some(ratio(count, grid));
                    solve(&fixed)
                })?;
            }
        }
    }
    let chosen: Vec<_> =
        template.variables().into_iter().zip(fixed.into_iter().flatten().map(Expr::rational)).collect();
    Some(template.forms.iter().map(|form| form.substitute(&chosen)).collect())
}

fn simple(value: f64, largest_denominator: u32) -> Option<Rational> {
    let is_close = |guess: &Rational| (guess.as_f64() - value).abs() <= TOLERANCE * (1.0 + value.abs());
    convergents(value).into_iter().find(is_close).filter(|guess| *guess.denominator() <= largest_denominator.into())
}
