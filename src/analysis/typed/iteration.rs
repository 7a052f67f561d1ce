//! Holds the formulas that were proved against plain iteration of the equations, at a few small arguments.

use crate::algebra::{Cond, Evaluator, Expr, Extreme, Facts, Number, Real, Var, work};
use crate::analysis::problem::{Answer, Problem};
use crate::analysis::values::{Precision, Tables, precision};
use crate::number::Rational;
use crate::recurrence::Estimate;
use crate::recurrence::reader::sample;
use crate::report::model::{Evidence, Status, Validation};

/// The values that each size takes, by the number of sizes.
const SPANS: [i64; 4] = [1, 10, 4, 2];
/// The steps for one value, and how many values may fail before the rest are not tried.
const VALUE_STEPS: u64 = 30_000;
const MOST_FAILURES: u32 = 2;
const TOLERANCE: f64 = 1e-6;
/// A rounded value may be what is left of terms as large as its neighbours, so this part of those is noise too.
const CANCELLATION: f64 = 1e-12;

/// Whether `left ≤ right`, up to rounding.
fn is_at_most(left: &Number, right: &Number, noise: f64) -> bool {
    match (left, right) {
        (_, Number::Infinite) => true,
        (Number::Infinite, _) => false,
        (Number::Finite(Real::Exact(left)), Number::Finite(Real::Exact(right))) => left <= right,
        (Number::Finite(left), Number::Finite(right)) => {
            left.as_f64() <= right.as_f64() + TOLERANCE * (1.0 + right.as_f64().abs()) + noise
        }
    }
}

/// The first points of the domain, with one value for each symbol.
fn points(problem: &Problem) -> Vec<Vec<(Var, Rational)>> {
    let facts = Facts::of(&problem.domain);
    let mut points =
        vec![problem.symbols.iter().map(|(var, _)| (var.clone(), sample(var, &facts))).collect::<Vec<_>>()];
    for (size, _) in &problem.sizes {
        let start = facts.range(&Expr::var(size)).0.map_or(Rational::ZERO, |start| start.ceil().into());
        let span = SPANS.get(problem.sizes.len()).copied().unwrap_or(1);
        let extended =
            |point: &Vec<_>, step: i64| [&point[..], &[(size.clone(), &start + Rational::from(step))]].concat();
        points =
            points.iter().flat_map(|point| (0..span).map(|step| extended(point, step)).collect::<Vec<_>>()).collect();
    }
    let domain = Cond::all(problem.domain.iter().cloned());
    points.retain(|point| Evaluator::new(point, Extreme::Largest, &mut |_, _| None).holds(&domain) == Some(true));
    points
}

pub fn validate(problem: &Problem, Answer { root, solution }: &Answer) -> Validation {
    let skipped = |why: &str| Validation { status: Status::Skipped, method: None, points: 0, detail: why.to_owned() };
    let (upper, lower) =
        (solution.exact.as_ref().or(solution.upper.as_ref()), solution.exact.as_ref().or(solution.lower.as_ref()));
    if upper.or(lower).is_none() {
        return skipped("there is no formula to compare");
    }
    if precision(problem.system, root) == Precision::None {
        return skipped("the equations cannot be iterated");
    }
    let mut tables = Tables::new(problem.system, [root]);
    let (mut count, mut failures, mut method) = (0, 0, Evidence::Exact);
    let points = points(problem);
    for (index, point) in points.iter().enumerate() {
        let tabled =
            work::within(VALUE_STEPS, || tables.value(root, point, problem.extreme.unwrap_or(Extreme::Largest)));
        let Some(Estimate { number, from_below }) = tabled else {
            failures += 1;
            if failures >= MOST_FAILURES {
                break;
            }
            continue;
        };
        let at = |formula: Option<&Expr>| work::within(VALUE_STEPS, || formula?.number_at(point));
        let (above, below) = (at(upper), at(lower.filter(|_| !from_below)));
        if work::has_timed_out() {
            break;
        }
        count += usize::from(above.is_some() || below.is_some());
        if from_below || matches!(number, Number::Finite(Real::Rounded(_))) {
            method = Evidence::Iterated;
        }
        let is_within = |noise| {
            above.iter().all(|above| is_at_most(&number, above, noise))
                && below.iter().all(|below| is_at_most(below, &number, noise))
        };
        let size_at = |near: &Vec<_>| match work::within(VALUE_STEPS, || solution.exact.as_ref()?.number_at(near))? {
            Number::Finite(real) => Some(real.as_f64().abs()),
            Number::Infinite => None,
        };
        let neighbours = points.iter().skip(index.saturating_sub(1)).take(3);
        if !is_within(0.0) && !is_within(CANCELLATION * neighbours.filter_map(size_at).fold(0.0, f64::max)) {
            let place: Vec<_> = point.iter().map(|(var, value)| format!("{} = {value}", var.name())).collect();
            let detail = format!("iterating the equations contradicts the result at {}", place.join(", "));
            return Validation { status: Status::Failed, method: Some(method), points: count, detail };
        }
        // An iteration that does not settle takes all its steps at every point.
        failures += u32::from(from_below);
        if failures >= MOST_FAILURES {
            break;
        }
    }
    if count == 0 {
        return skipped(if work::has_timed_out() {
            "the time ran out"
        } else {
            "iterating the equations gave no values"
        });
    }
    let plural = if count == 1 { "" } else { "s" };
    let detail = format!("agrees with plain iteration of the equations at {count} point{plural}");
    Validation { status: Status::Passed, method: Some(method), points: count, detail }
}
