//! Numbers from the equations and from the closed form: the rows of the table of values.

use crate::algebra::{Atom, Cond, Expr, FoldKind, Kind, Number, PathCondition, Real, Side, Var};
use crate::base::number::{MAX_BITS, Rational, RationalExt};
use crate::base::work::{self, share};
use crate::recurrence::table::digits::{blurred, written};
use crate::recurrence::{Arithmetic, At, Estimate, Tables, enclosure};
use crate::report::model::Row;
use crate::solve::{Answer, Moments, Problem};

/// The largest size in a table that nobody asked for, by the number of sizes.
const DEFAULT_UPTO: [usize; 4] = [0, 8, 3, 2];
const MOST_ROWS: usize = 100_000;
/// The exact numbers of one column have about ten million digits in all, as printing them counts no steps.
const MOST_BITS: usize = 10 * MAX_BITS;
/// The steps for one value, and for a whole table, by default and on request.
const DEFAULT_STEPS: [u64; 2] = [share::VALUE / 2, share::VALUE * 2];
const REQUESTED_STEPS: [u64; 2] = [share::SEARCH / 2, share::STAGE * 10];
/// The relative error of a float from quadrature, a series or an iteration, before a recursion makes it grow.
const FLOAT_ERROR: f64 = 1e-12;

/// The rows, and why a table that was asked for is short.
pub fn rows(problem: &Problem, cost: &Answer, moments: &Moments, upto: Option<usize>) -> (Vec<Row>, Option<String>) {
    let refusal = |why: &str| (Vec::new(), upto.map(|_| format!("there is no table of values: {why}")));
    let exact = cost.solution.exact.as_ref();
    if exact.is_none() && !problem.is_tabled(cost) {
        return refusal("the equations only give bounds");
    }
    let Some(largest) = upto.or_else(|| DEFAULT_UPTO.get(problem.sizes.len()).copied()) else { return refusal("") };
    let largest = if problem.sizes.is_empty() { 0 } else { largest };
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
    let point = |sizes: &[i64]| -> Vec<(Var, Rational)> {
        problem.sizes.iter().zip(sizes).map(|((var, _), at)| (var.clone(), (*at).into())).collect()
    };
    let mut row = |sizes: Vec<i64>| {
        let Estimate { number, from_below, .. } = estimate(problem, cost, &mut tables, &point(&sizes), value_steps)?;
        room = room.checked_sub(bits(&number))?;
        let at = problem.sizes.iter().map(|(_, name)| name.clone()).zip(sizes).collect();
        Some(Row { at, cost: written(&number)?, variance: None, result: None, from_below })
    };
    let wanted = u32::try_from(problem.sizes.len()).ok().and_then(|count| largest.checked_add(1)?.checked_pow(count));
    let points = (0..=largest).flat_map(|side| shell(side as i64, problem.sizes.len()));
    let points = points.take(wanted.unwrap_or(usize::MAX).min(MOST_ROWS));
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
            let sizes: Vec<_> = row.at.iter().map(|(_, at)| *at).collect();
            let found = estimate(problem, answer, &mut tables, &point(&sizes), value_steps)?;
            room = room.checked_sub(bits(&found.number))?;
            found.has_settled.then_some(found)
        };
        work::within(table_steps, || rows.iter().map(cell).collect())
    };
    let [means, squares, results] = [second_moment.map(|_| cost), second_moment, result].map(column);
    for ((row, mean), square) in rows.iter_mut().zip(means).zip(squares) {
        let Some((mean, square)) = mean.zip(square) else { continue };
        row.variance = variance(mean.number, square.number).as_ref().and_then(written);
        row.from_below |= row.variance.is_some() && (mean.from_below || square.from_below);
    }
    for (row, result) in rows.iter_mut().zip(results) {
        let Some(result) = result else { continue };
        row.result = written(&result.number);
        row.from_below |= result.from_below;
    }
    rows.sort_by(|one, other| one.at.cmp(&other.at));
    let shortfall = upto.filter(|_| Some(rows.len() + outside) != wanted).map(|_| {
        format!("the table of values stops after {} rows, as the next is past a limit or has no value", rows.len())
    });
    (rows, shortfall)
}

/// A fraction or an interval, from the closed form or from the equations, whichever is surer.
fn estimate(problem: &Problem, answer: &Answer, tables: &mut Tables, point: &At, steps: u64) -> Option<Estimate> {
    let real = |found: &Option<Estimate>| match found {
        Some(Estimate { number: Number::Finite(real), .. }) => Some(real.clone()),
        _ => None,
    };
    let closed = work::within(steps, || enclosure(answer.solution.exact.as_ref()?, point));
    let (root, extreme) = (&answer.root, problem.extreme.unwrap_or(Side::Upper));
    let mut shaken = None;
    let found = match (real(&closed), closed) {
        (None | Some(Real::Exact(_)), Some(closed)) => return Some(closed),
        (_, closed) if !problem.is_tabled(answer) => closed,
        // The equations give a fraction where a closed form has roots.
        (Some(Real::Enclosed(_)), closed) => {
            let tabled = work::within(steps, || tables.value(root, point, extreme));
            let is_fraction = matches!(real(&tabled), Some(Real::Exact(_)));
            tabled.filter(|tabled| is_fraction && !tabled.from_below).or(closed)
        }
        (_, closed) => match work::within(steps, || tables.enclosure(root, point, extreme)) {
            Some(tabled) if !tabled.from_below => {
                if matches!(tabled.number, Number::Finite(Real::Rounded(_))) {
                    shaken = real(&work::within(steps, || tables.value_in(Arithmetic::Shaken, root, point, extreme)));
                }
                Some(tabled)
            }
            tabled => closed.or(tabled),
        },
    }?;
    let Number::Finite(Real::Rounded(float)) = found.number else { return Some(found) };
    let error = (FLOAT_ERROR * float.abs()).max(shaken.map_or(0.0, |shaken| (shaken.as_f64() - float).abs()));
    let from_below = found.from_below || lacks_terms(problem, answer)?;
    Some(Estimate { number: Number::Finite(blurred(float, error)?), from_below, ..found })
}

/// Whether the answer holds an infinite series whose terms only add. A series is cut where its terms seem to have died out,
/// so `None` is for one that has cases, in which a late term may take anything away.
fn lacks_terms(problem: &Problem, Answer { root, solution }: &Answer) -> Option<bool> {
    let graph = problem.system.graph(&root.unknowns());
    let bodies = graph.nodes().map(|unknown| &problem.system.equation(unknown).body);
    let mut lacks_terms = false;
    let mut is_wild = |atom: &Atom| match atom.kind() {
        Kind::Fold(fold) if fold.kind == FoldKind::Sum && fold.high.contents().infinity => {
            let (index, term) = fold.open();
            let facts = PathCondition::of([&Expr::var(&index).at_least(&fold.low)]);
            let adds =
                facts.pieces(&term).is_some_and(|all| all.iter().all(|one| one.facts.is_non_negative(&one.value)));
            lacks_terms |= adds;
            !adds && term.contents().conditions
        }
        _ => false,
    };
    let is_unknown = bodies.chain([root]).chain(&solution.exact).any(|expr| expr.any_atom(&mut is_wild));
    (!is_unknown).then_some(lacks_terms)
}

fn bits(number: &Number) -> usize {
    if let Number::Finite(Real::Exact(exact)) = number { exact.bits() } else { 0 }
}

fn variance(mean: Number, square: Number) -> Option<Number> {
    let Number::Finite(mean) = mean else { return None };
    let Number::Finite(square) = square else { return Some(Number::Infinite) };
    Some(Number::Finite(square.plus(&mean.times(&mean).negated())))
}

/// The points whose largest size is `side`. A table grows by one such shell after another, so that a larger one begins
/// with all the rows of a smaller.
fn shell(side: i64, count: usize) -> Box<dyn Iterator<Item = Vec<i64>>> {
    // The sizes before the first that equals `side` are smaller, and those after it are free.
    let face = move |first: usize| {
        let span = move |at: usize| if at == first { 1 } else { side + i64::from(at > first) };
        let points = (0..count).fold(1_i64, |points, at| points.saturating_mul(span(at)));
        (0..points).map(move |mut index| {
            let size = |at| {
                let size = if at == first { side } else { index % span(at) };
                index /= span(at);
                size
            };
            (0..count).map(size).collect()
        })
    };
    if count == 0 { Box::new(std::iter::once(Vec::new())) } else { Box::new((0..count).flat_map(face)) }
}
