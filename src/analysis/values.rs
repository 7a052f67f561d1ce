//! Numbers from the equations and from the closed form: the rows of the table of values.

use super::equations::{bounded_unknowns, has_monotone_alternatives};
use super::moments::Moments;
use super::problem::{Answer, Problem};
use crate::algebra::arrange::number;
use crate::algebra::formula::Formula;
use crate::algebra::{Cond, Expr, Extreme, Number, Real, Var, work};
use crate::number::{MAX_BITS, Rational, RationalExt};
use crate::recurrence::{Estimate, System, Table};
use crate::report::model::Row;

/// The largest size in a table that nobody asked for, by the number of sizes.
const DEFAULT_UPTO: [usize; 4] = [0, 8, 3, 2];
const MOST_ROWS: usize = 100_000;
/// The exact numbers of one column have about ten million digits in all, as printing them counts no steps.
const MOST_BITS: usize = 10 * MAX_BITS;
/// The steps for one value, and for a whole table, by default and on request.
const DEFAULT_STEPS: [u64; 2] = [150_000, 600_000];
const REQUESTED_STEPS: [u64; 2] = [3_000_000, 100_000_000];
/// A rounded variance below this share of the second moment is mostly rounding error.
const CANCELLED: f64 = 1e-6;

/// What the equations say of a root.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Exact,
    /// The largest and the smallest alternatives bound it.
    Bounds,
    None,
}

pub fn precision(system: &System, root: &Expr) -> Precision {
    let unknowns = root.unknowns();
    let is_monotone = |unknown| has_monotone_alternatives(&system.equation(unknown).body);
    if !has_monotone_alternatives(root) || !system.graph(&unknowns).nodes().all(is_monotone) {
        Precision::None
    } else if root.contents().alternatives || !bounded_unknowns(system, &unknowns).is_empty() {
        Precision::Bounds
    } else {
        Precision::Exact
    }
}

/// The tables of one system, one for each extreme and each setting of the variables that its equations share.
pub struct Tables<'a> {
    system: &'a System,
    shared: Vec<Var>,
    tables: Vec<(Setting, Table<'a>)>,
}

type Setting = (Vec<(Var, Rational)>, Extreme);

impl<'a> Tables<'a> {
    pub fn new<'r>(system: &'a System, roots: impl IntoIterator<Item = &'r Expr>) -> Self {
        let graph = system.graph(&roots.into_iter().flat_map(Expr::unknowns).collect());
        let equations = graph.nodes().map(|unknown| system.equation(unknown));
        let shared = equations.flat_map(|one| one.body.vars().into_iter().filter(|var| !one.params.contains(var)));
        Tables { system, shared: shared.collect(), tables: Vec::new() }
    }

    pub fn value(&mut self, root: &Expr, point: &[(Var, Rational)], extreme: Extreme) -> Option<Estimate> {
        let setting = (point.iter().filter(|(var, _)| self.shared.contains(var)).cloned().collect::<Vec<_>>(), extreme);
        let at = self.tables.iter().position(|(other, _)| *other == setting).unwrap_or_else(|| {
            self.tables.push((setting.clone(), Table::new(self.system, setting.0, extreme)));
            self.tables.len() - 1
        });
        self.tables[at].1.value(root, point)
    }
}

/// The rows, and why a table that was asked for is short.
pub fn rows(problem: &Problem, cost: &Answer, moments: &Moments, upto: Option<usize>) -> (Vec<Row>, Option<String>) {
    let refusal = |why: &str| (Vec::new(), upto.map(|_| format!("there is no table of values: {why}")));
    let exact = cost.solution.exact.as_ref();
    if exact.is_none() && !is_tabled(problem, cost) {
        return refusal("the equations only give bounds");
    }
    let Some(largest) = upto.or_else(|| DEFAULT_UPTO.get(problem.sizes.len()).copied()) else { return refusal("") };
    let second_moment = moments.defined_variance().map(|variance| &variance.second_moment);
    let result = moments.result.as_ref().map(|(answer, _)| answer);
    let is_solved = [cost].into_iter().chain(second_moment).chain(result).all(|answer| answer.solution.exact.is_some());
    if is_solved && problem.sizes.is_empty() && upto.is_none() {
        return refusal("");
    }
    let [value_steps, table_steps] = if upto.is_some() { REQUESTED_STEPS } else { DEFAULT_STEPS };
    let mut tables = Tables::new(problem.system, [&cost.root]);
    let mentions =
        |var: &Var| exact.map_or_else(|| cost.root.mentions(var) || tables.shared.contains(var), |e| e.mentions(var));
    let domain = Cond::all(problem.domain.iter().cloned());
    if let Some((_, name)) = problem.symbols.iter().find(|(var, _)| mentions(var) || domain.mentions(var)) {
        return refusal(&format!("it needs a value for {name}, from --set"));
    }
    let mut room = MOST_BITS;
    let mut row = |sizes: Vec<i64>| {
        let point: Vec<_> =
            problem.sizes.iter().zip(&sizes).map(|((var, _), at)| (var.clone(), (*at).into())).collect();
        let Estimate { number, from_below } = estimate(problem, cost, &mut tables, &point, value_steps)?;
        room = room.checked_sub(bits(&number))?;
        let at = problem.sizes.iter().map(|(_, name)| name.clone()).zip(sizes).collect();
        Some(Row { at, cost: written(&number), variance: None, result: None, from_below })
    };
    let wanted = u32::try_from(problem.sizes.len()).ok().and_then(|count| largest.checked_add(1)?.checked_pow(count));
    let points =
        (0..wanted.unwrap_or(usize::MAX).min(MOST_ROWS)).map(|index| grid_point(index, largest, problem.sizes.len()));
    // A table that cannot be whole is not worth waiting for.
    let table_steps = if wanted.is_some_and(|rows| rows <= MOST_ROWS) { table_steps } else { table_steps / 10 };
    let mut outside = 0;
    let is_inside = |sizes: &Vec<i64>| {
        let values = problem.sizes.iter().zip(sizes).map(|((var, _), at)| (var.clone(), Expr::int(*at)));
        let is_outside = domain.substitute(&values.collect::<Vec<_>>()) == Cond::FALSE;
        outside += usize::from(is_outside);
        !is_outside
    };
    let mut rows: Vec<_> = work::within(table_steps, || points.filter(is_inside).map_while(&mut row).collect());
    let column = |answer: Option<&Answer>| {
        let Some(answer) = answer else { return Vec::new() };
        let mut tables = Tables::new(problem.system, [&answer.root]);
        let mut room = MOST_BITS;
        let cell = |row: &Row| {
            let point: Vec<_> =
                problem.sizes.iter().zip(&row.at).map(|((var, _), (_, at))| (var.clone(), (*at).into())).collect();
            let found = estimate(problem, answer, &mut tables, &point, value_steps)?;
            room = room.checked_sub(bits(&found.number))?;
            (!found.from_below).then_some(found.number)
        };
        work::within(table_steps, || rows.iter().map(cell).collect())
    };
    let [means, squares, results] = [second_moment.map(|_| cost), second_moment, result].map(column);
    for ((row, mean), square) in rows.iter_mut().zip(means).zip(squares) {
        row.variance = mean.zip(square).and_then(|(mean, square)| variance(mean, square)).as_ref().map(written);
    }
    rows.iter_mut().zip(results).for_each(|(row, result)| row.result = result.as_ref().map(written));
    let shortfall = upto.filter(|_| Some(rows.len() + outside) != wanted).map(|_| {
        format!("the table of values stops after {} rows, as the next is past a limit or has no value", rows.len())
    });
    (rows, shortfall)
}

/// Whether the equations give the values of the answer, and not just bounds on them.
pub fn is_tabled(problem: &Problem, answer: &Answer) -> bool {
    match precision(problem.system, &answer.root) {
        Precision::Bounds => problem.extreme.is_some(),
        other => other == Precision::Exact,
    }
}

fn estimate(
    problem: &Problem,
    answer: &Answer,
    tables: &mut Tables,
    point: &[(Var, Rational)],
    steps: u64,
) -> Option<Estimate> {
    let closed = || Some(Estimate { number: answer.solution.exact.as_ref()?.number_at(point)?, from_below: false });
    // The equations give a fraction where a closed form with roots gives a float.
    match work::within(steps, closed) {
        Some(estimate) if !matches!(estimate.number, Number::Finite(Real::Rounded(_))) => Some(estimate),
        rounded => {
            let tabled = || tables.value(&answer.root, point, problem.extreme.unwrap_or(Extreme::Largest));
            let tabled = is_tabled(problem, answer).then(|| work::within(steps, tabled)).flatten();
            let is_fraction = |estimate: &Estimate| matches!(estimate.number, Number::Finite(Real::Exact(_)));
            tabled.clone().filter(|estimate| is_fraction(estimate) && !estimate.from_below).or(rounded).or(tabled)
        }
    }
}

fn bits(number: &Number) -> usize {
    if let Number::Finite(Real::Exact(exact)) = number { exact.bits() } else { 0 }
}

fn variance(mean: Number, square: Number) -> Option<Number> {
    let Number::Finite(mean) = mean else { return None };
    let Number::Finite(square) = square else { return Some(Number::Infinite) };
    Some(Number::Finite(match square.plus(&mean.times(&mean).negated()) {
        Real::Rounded(float) if float < CANCELLED * square.as_f64() => return None,
        difference => difference,
    }))
}

/// The point of this number, counting with the last size fastest.
fn grid_point(mut index: usize, largest: usize, count: usize) -> Vec<i64> {
    let mut point = vec![0; count];
    for size in point.iter_mut().rev() {
        *size = (index % largest.saturating_add(1)) as i64;
        index /= largest.saturating_add(1);
    }
    point
}

fn written(value: &Number) -> Formula {
    match value {
        Number::Infinite => Formula::Infinity,
        Number::Finite(Real::Exact(exact)) => number(exact),
        Number::Finite(real) if real.as_f64() < 0.0 => Formula::Neg(Box::new(Formula::Decimal(-real.as_f64()))),
        Number::Finite(real) => Formula::Decimal(real.as_f64()),
    }
}
