//! The direction of a recursion whose calls all stay on one line.
//!
//! `T(a − 1, b + 1)` and `T(a + 2, b − 2)` lie at −1 and 2 on the line through `(a, b)` with direction `(1, −1)`.

use super::Equation;
use crate::algebra::Expr;

pub struct Line {
    /// A parameter that the direction raises.
    pub axis: usize,
    /// One whole number for each parameter. Every call is a whole multiple of it away.
    pub direction: Vec<i64>,
}

fn shift(equation: &Equation, arguments: &[Expr]) -> Option<Vec<i64>> {
    let steps = arguments.iter().zip(equation.point()).map(|(argument, own)| (argument - own).as_i64());
    steps
        .map(|step| step.filter(|step| step.unsigned_abs() < 1 << 20))
        .collect::<Option<Vec<_>>>()
        .filter(|_| arguments.len() == equation.params.len())
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Line {
    /// The line that holds all these calls, if some of them move.
    pub fn through(equation: &Equation, calls: &[Vec<Expr>]) -> Option<Line> {
        let shifts: Vec<_> = calls.iter().map(|arguments| shift(equation, arguments)).collect::<Option<_>>()?;
        let first = shifts.iter().find(|shift| shift.iter().any(|step| *step != 0))?;
        let axis = (0..first.len()).filter(|at| first[*at] != 0).min_by_key(|at| first[*at].abs())?;
        let unit = first.iter().fold(0, |divisor, step| gcd(divisor, *step)) * first[axis].signum();
        let line = Line { axis, direction: first.iter().map(|step| step / unit).collect() };
        calls.iter().all(|arguments| line.distance(equation, arguments).is_some()).then_some(line)
    }

    /// How many units along the line a call lies.
    pub fn distance(&self, equation: &Equation, arguments: &[Expr]) -> Option<i64> {
        let shift = shift(equation, arguments)?;
        let distance = shift[self.axis] / self.direction[self.axis];
        shift.iter().zip(&self.direction).all(|(step, unit)| *step == unit * distance).then_some(distance)
    }

    /// The arguments at a distance along the line.
    pub fn at(&self, equation: &Equation, distance: &Expr) -> Vec<Expr> {
        equation.point().iter().zip(&self.direction).map(|(own, unit)| own + distance * *unit).collect()
    }
}
