//! The numbers for a plot: the reported formulas along one axis, over values that were found without them.
//!
//! For quicksort the closed form is evaluated at `n = 0..40`, the concrete semantics gives the dots at the smallest
//! sizes, and seeded runs give means at every fourth of the rest.

mod observed;
mod path;

use self::path::{Path, Stop, Values};
use crate::algebra::{Expr, Number, Side};
use crate::base::work::{self, share};
use crate::calculus::Inputs;
use crate::frontend::setting::Setting;
use crate::reader::Recurrence;
use crate::recurrence::{Stance, Tables};
use crate::report::model::{Findings, Quantity};
use crate::report::plot::{Axis, Curve, CurveKind, Plot, Witness};
use crate::solve::{Answer, Problem};

/// Beyond this, the arithmetic of drawing could overflow.
const LARGEST_VALUE: f64 = 1e300;

pub fn of_program(
    setting: &Setting,
    problem: &Problem,
    (cost, order): (&Answer, Inputs),
    findings: &Findings,
    upto: Option<usize>,
) -> Plot {
    let path = Path::choose(problem, &[], upto, |path| best_values(problem, cost, path));
    let mut plot = path.blank_plot();
    let mut series = formulas(problem, cost, &findings.cost, &path);
    if findings.cost.exact.is_empty() && problem.is_tabled(cost) {
        series.push((CurveKind::Equations, tabled(problem, cost, &path)));
    }
    let infinite = infinite_stops(&series, &path);
    let is_determined = !findings.cost.exact.is_empty() || problem.is_tabled(cost);
    observed::add(&mut plot, &observed::Task { setting, order, is_determined }, &path.stops, &infinite);
    finish(plot, &path, series)
}

/// Whatever the text leaves open is fixed, and a remark says so.
pub fn of_recurrence(
    recurrence: &Recurrence,
    problem: &Problem,
    answer: &Answer,
    findings: &Findings,
    upto: Option<usize>,
) -> Plot {
    let path = Path::choose(problem, &recurrence.invented, upto, |path| best_values(problem, answer, path));
    let mut plot = Plot { witness: Witness::Equations, ..path.blank_plot() };
    if matches!(path.axis, Axis::Runs) {
        plot.remarks.push("There is no size or symbol to vary.".to_owned());
        return plot;
    }
    let series = formulas(problem, answer, &findings.cost, &path);
    let is_open = recurrence.side != Stance::Equal || !recurrence.invented.is_empty();
    if problem.is_tabled(answer) && !(is_open && recurrence.obstacle().is_some()) {
        let values = tabled(problem, answer, &path);
        plot.dots = pieces(&path.stops, &values).concat();
        if series.is_empty() && !is_open {
            remark_on_gaps(&mut plot, &[(CurveKind::Equations, values)], &path);
        }
    }
    if is_open && !plot.dots.is_empty() {
        let choices = [
            (!recurrence.invented.is_empty()).then_some("each constant that the input leaves open is 1"),
            (recurrence.side != Stance::Equal).then_some("each bound in the input holds with equality"),
        ];
        let choices: Vec<_> = choices.into_iter().flatten().collect();
        plot.remarks.push(format!("The dots are one solution among many, in which {}.", choices.join(" and ")));
    }
    finish(plot, &path, series)
}

fn finish(mut plot: Plot, path: &Path, series: Vec<(CurveKind, Values)>) -> Plot {
    remark_on_gaps(&mut plot, &series, path);
    // A constant is drawn across all the runs.
    let most_runs = plot.samples.last().map_or(1.0, |sample| sample.at);
    for (kind, values) in series {
        let mut pieces = pieces(&path.stops, &values);
        if let (Axis::Runs, [only]) = (&plot.axis, &mut pieces[..]) {
            *only = vec![(0.0, only[0].1), (most_runs, only[0].1)];
        }
        plot.curves.extend((!pieces.is_empty()).then_some(Curve { kind, pieces }));
    }
    if matches!(plot.axis, Axis::Runs) && plot.samples.is_empty() {
        plot.curves.clear();
        plot.remarks.insert(0, "There is no size or symbol to vary.".to_owned());
    } else if plot.points().next().is_none() && plot.remarks.is_empty() {
        plot.remarks.push("No values were found.".to_owned());
    }
    plot
}

/// Only what the report states is drawn.
fn formulas(problem: &Problem, answer: &Answer, stated: &Quantity, path: &Path) -> Vec<(CurveKind, Values)> {
    let solution = &answer.solution;
    let candidates = [
        (CurveKind::Exact, &stated.exact, &solution.exact),
        (CurveKind::Upper, &stated.upper, &solution.upper),
        (CurveKind::Lower, &stated.lower, &solution.lower),
        (CurveKind::Conjecture, &stated.conjecture, &solution.conjecture),
    ];
    let stated_ones = candidates.into_iter().filter(|(_, cases, _)| !cases.is_empty());
    let mut series: Vec<_> =
        stated_ones.filter_map(|(kind, _, formula)| Some((kind, evaluated(formula.as_ref()?, path)))).collect();
    // It speaks only of sizes that all grow.
    if series.is_empty() && stated.leading.is_some() && problem.sizes.len() == 1 {
        let leading = work::within(share::SEARCH, || solution.growth().leading);
        series.extend(leading.map(|leading| (CurveKind::Leading, evaluated(&leading, path))));
    }
    series
}

fn along(path: &Path, mut value: impl FnMut(&Stop) -> Option<Number>) -> Values {
    let float = |number| match number {
        Number::Infinite => f64::INFINITY,
        // Too large for a float is not infinite.
        Number::Finite(real) => real.as_f64().clamp(f64::MIN, f64::MAX),
    };
    let at = |stop| (!work::is_exhausted()).then(|| work::within(share::VALUE, || value(stop)).map(float)).flatten();
    work::within(share::SEARCH, || path.stops.iter().map(at).collect())
}

fn evaluated(formula: &Expr, path: &Path) -> Values {
    along(path, |stop| formula.number_at(&stop.point))
}

/// A value that had not settled is left out.
fn tabled(problem: &Problem, answer: &Answer, path: &Path) -> Values {
    let (mut tables, extreme) = (Tables::new(problem.system, [&answer.root]), problem.extreme.unwrap_or(Side::Upper));
    along(path, |stop| {
        tables.value(&answer.root, &stop.point, extreme).filter(|found| found.has_settled).map(|found| found.number)
    })
}

fn best_values(problem: &Problem, answer: &Answer, path: &Path) -> Values {
    match answer.solution.exact.as_ref().or(answer.solution.upper.as_ref()) {
        Some(formula) => evaluated(formula, path),
        None if problem.is_tabled(answer) => tabled(problem, answer, path),
        None => Vec::new(),
    }
}

fn is_drawable(value: f64) -> bool {
    value.abs() < LARGEST_VALUE
}

fn pieces(stops: &[Stop], values: &Values) -> Vec<Vec<(f64, f64)>> {
    let point = |(stop, value): (&Stop, &Option<f64>)| Some((stop.at, value.filter(|&value| is_drawable(value))?));
    let points: Vec<_> = stops.iter().zip(values).map(point).collect();
    points
        .split(Option::is_none)
        .filter(|run| !run.is_empty())
        .map(|run| run.iter().flatten().copied().collect())
        .collect()
}

/// For each stop, whether the cost is known to be infinite there.
fn infinite_stops(series: &[(CurveKind, Values)], path: &Path) -> Vec<bool> {
    let telling =
        || series.iter().filter(|(kind, _)| matches!(kind, CurveKind::Exact | CurveKind::Lower | CurveKind::Equations));
    (0..path.stops.len()).map(|at| telling().any(|(_, values)| values[at] == Some(f64::INFINITY))).collect()
}

fn remark_on_gaps(plot: &mut Plot, series: &[(CurveKind, Values)], path: &Path) {
    let infinite = infinite_stops(series, path);
    let places: Vec<_> = path.stops.iter().zip(&infinite).filter(|(_, is)| **is).map(|(stop, _)| stop.at).collect();
    if let (Some(first), Some(last)) = (places.first(), places.last()) {
        let is_one_stretch = infinite.split(|is| !is).filter(|run| !run.is_empty()).count() == 1;
        plot.remarks.push(match &path.axis {
            Axis::Runs => "The value is infinite.".to_owned(),
            Axis::Variable(name) if first == last => format!("The value is infinite at {name} = {first}."),
            Axis::Variable(name) => {
                let which = if is_one_stretch { "each point tried" } else { "some points" };
                format!("The value is infinite at {which} from {name} = {first} to {last}.")
            }
        });
    }
    if series.iter().flat_map(|(_, values)| values).flatten().any(|&value| value.is_finite() && !is_drawable(value)) {
        plot.remarks.push("Values beyond 10³⁰⁰ are left out.".to_owned());
    }
}
