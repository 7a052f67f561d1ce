//! Holds the classes and leading terms against values at large sizes, which double together.
//!
//! The values come from the equations, as far as a few steps reach. A closed form that agrees with them there takes over,
//! up to 2⁶⁴. Without one, more steps are spent only on a claim that looks wrong so far.

use super::amount;
use super::horizon::horizon;
use crate::algebra::{Cond, Evaluator, Expr, Number, PathCondition, Real, Side, Var};
use crate::base::number::{Rational, whole};
use crate::base::work::{self, share};
use crate::prove::Solution;
use crate::reader::sample;
use crate::recurrence::{Estimate, Precision, Stance, Tables, enclosure, precision, signed_precision};
use crate::solve::{Problem, Solved};
use crate::validate::growth::{Limit, SIZES, Trend, trend};
use crate::validate::{Evidence, Fit, Measure, PointClaim, Status, Validation};

/// The steps for the equations: beside a closed form, without one, and once a claim looks wrong.
const AGREEMENT_STEPS: u64 = share::QUESTION / 2;
const FIRST_STEPS: u64 = share::QUESTION * 2;
const FURTHER_STEPS: u64 = share::SEARCH / 4;
/// The steps for a formula at all the sizes that are judged.
const FORMULA_STEPS: u64 = share::QUESTION * 2;
/// The doublings up to the largest size, and up to the largest for a formula that grows too fast for that.
const MOST_DOUBLINGS: usize = 64;
const STEEP_DOUBLINGS: usize = 12;

/// One outcome for each quantity that has a class: the cost, the variance and the result.
pub fn of_all(problem: &Problem, solved: &Solved) -> Vec<Validation> {
    let mut outcomes = Vec::from_iter(test(problem, "growth", &solved.cost.root, &solved.cost.solution));
    if let Some(variance) = solved.moments.defined_variance().filter(|variance| variance.domain == Cond::TRUE) {
        let (mean, square) = (&solved.cost.root, &variance.second_moment.root);
        let name = "growth of the variance";
        // A difference of bounds is no bound.
        if [mean, square].iter().all(|root| precision(problem.system, root) == Precision::Exact) {
            outcomes.extend(test(problem, name, &(square - mean * mean), &variance.solution));
        } else if !statements(problem, &variance.solution).is_empty() {
            outcomes.push(untested(name, "the equations only give bounds"));
        }
    }
    if let Some((result, _)) = &solved.moments.result {
        let name = "growth of the result";
        if signed_precision(problem.system, &result.root) != Precision::Chosen {
            outcomes.extend(test(problem, name, &result.root, &result.solution));
        } else if !statements(problem, &result.solution).is_empty() {
            outcomes.push(untested(name, "the equations only give bounds"));
        }
    }
    outcomes
}

/// `None` if nothing is claimed of the growth.
pub fn test(problem: &Problem, name: &str, root: &Expr, solution: &Solution) -> Option<Validation> {
    let statements = statements(problem, solution);
    (!statements.is_empty()).then(|| test_statements(problem, name, root, solution.exact.as_ref(), &statements))
}

/// One side of a class or of a leading term.
pub(super) struct Statement {
    pub formula: Expr,
    pub limit: Limit,
}

fn statements(problem: &Problem, solution: &Solution) -> Vec<Statement> {
    if problem.sizes.is_empty() {
        return Vec::new();
    }
    let growth = work::within(share::STAGE, || solution.growth());
    let sides = [
        (growth.leading.as_ref(), true, true),
        (growth.leading.as_ref(), false, true),
        (growth.theta.as_ref().or(growth.big_o.as_ref()), true, false),
        (growth.theta.as_ref().or(growth.big_omega.as_ref()), false, false),
    ];
    let statement = |(formula, is_upper, is_leading): (Option<&Expr>, _, _)| {
        Some(Statement { formula: formula?.clone(), limit: Limit { is_upper, is_leading } })
    };
    sides.into_iter().filter_map(statement).collect()
}

fn untested(name: &str, why: &str) -> Validation {
    Validation { status: Status::Skipped, method: None, points: 0, detail: format!("{name} not tested: {why}") }
}

pub(super) fn test_statements(
    problem: &Problem,
    name: &str,
    root: &Expr,
    exact: Option<&Expr>,
    statements: &[Statement],
) -> Validation {
    // Where the equations only give bounds, a claim is held against the side that lies beyond the truth from it.
    let sides: Vec<(Side, Vec<_>)> = match (precision(problem.system, root), problem.extreme) {
        (Precision::None, _) | (Precision::Chosen, None) => return untested(name, "the equations cannot be iterated"),
        (Precision::Bounds, None) => [(Side::Lower, true), (Side::Upper, false)]
            .map(|(extreme, is_upper)| {
                (extreme, statements.iter().filter(|one| one.limit.is_upper == is_upper).collect())
            })
            .into(),
        (_, extreme) => vec![(extreme.unwrap_or(Side::Upper), statements.iter().collect())],
    };
    let facts = PathCondition::of(&problem.domain);
    let symbols = problem.symbols.iter().map(|(var, _)| (var.clone(), sample(var, &facts))).collect();
    let mut tester = Tester { problem, name, root, exact, symbols, tables: Tables::new(problem.system, [root]) };
    let outcomes = sides.iter().filter(|(_, own)| !own.is_empty()).map(|(extreme, own)| tester.run(*extreme, own));
    let worst = outcomes
        .min_by_key(|outcome| (outcome.status != Status::Failed, outcome.status != Status::Skipped, outcome.points));
    worst.filter(|_| !work::has_timed_out()).unwrap_or_else(|| untested(name, "the time ran out"))
}

/// Values at sizes that double, up to `2^doublings`.
#[derive(Default)]
struct Series {
    values: Vec<Estimate>,
    doublings: usize,
}

impl Series {
    fn is_sure(&self) -> bool {
        self.values.iter().all(|one| !one.from_below && !matches!(one.number, Number::Finite(Real::Rounded(_))))
    }
}

/// How the statement that fares worst does, with its ratios.
struct Finding<'s> {
    trend: Trend,
    statement: &'s Statement,
    ratios: [f64; SIZES],
}

struct Tester<'a> {
    problem: &'a Problem<'a>,
    name: &'a str,
    root: &'a Expr,
    exact: Option<&'a Expr>,
    symbols: Vec<(Var, Rational)>,
    tables: Tables<'a>,
}

fn size(doublings: usize) -> Rational {
    whole(2).pow(doublings as _)
}

fn ratio(value: &Estimate, claimed: Estimate) -> Option<f64> {
    match (&value.number, claimed.number) {
        (Number::Finite(value), Number::Finite(claimed)) => {
            Some(value.times(&claimed.recip()?).as_f64()).filter(|ratio| !ratio.is_nan())
        }
        (Number::Infinite, Number::Finite(_)) => Some(f64::INFINITY),
        (_, Number::Infinite) => None,
    }
}

fn size_text(doublings: usize) -> String {
    if doublings <= 16 { size(doublings).to_string() } else { format!("2^{doublings}") }
}

impl Tester<'_> {
    fn run(&mut self, extreme: Side, statements: &[&Statement]) -> Validation {
        let closed = [MOST_DOUBLINGS, STEEP_DOUBLINGS].into_iter().find_map(|doublings| self.closed(doublings));
        let (series, found, extent);
        if let Some(closed) = closed {
            let tabled = self.tabled(extreme, AGREEMENT_STEPS, STEEP_DOUBLINGS);
            if let Some(failure) = self.disagreement(&tabled) {
                return failure;
            }
            let far = self.place(closed.doublings);
            extent = match tabled.doublings {
                near if near == closed.doublings => format!("the equations up to {far}"),
                near if near >= SIZES - 1 => {
                    format!(
                        "the equations up to {} and the closed form up to {}",
                        self.place(near),
                        size_text(closed.doublings)
                    )
                }
                _ => format!("the closed form up to {far}"),
            };
            (found, series) = (self.judge(&closed, statements), closed);
        } else {
            let first = self.tabled(extreme, FIRST_STEPS, MOST_DOUBLINGS);
            (found, series) = match self.judge(&first, statements) {
                Some(found) if found.trend != Trend::Fits && first.is_sure() => {
                    let further = self.tabled(extreme, FURTHER_STEPS, MOST_DOUBLINGS);
                    (self.judge(&further, statements), further)
                }
                found => (found, first),
            };
            extent = format!("the equations up to {}", self.place(series.doublings));
        }
        let Some(mut found) = found else {
            return untested(self.name, "there are no values at large sizes");
        };
        if found.trend == Trend::Drifts
            && !found.statement.limit.is_leading
            && self.oscillates(&found, series.doublings, extreme)
        {
            found.trend = Trend::Fits;
        }
        let Finding { trend, statement, ratios: [.., ratio] } = found;
        let what = if statement.limit.is_leading { "leading term" } else { "class" };
        let ratio = if (1e-3..1e6).contains(&ratio.abs()) || ratio == 0.0 {
            format!("{ratio:.3}")
        } else {
            format!("{ratio:.1e}")
        };
        let seen = format!(
            "at {}{} the ratio of the value to the {what} is {ratio}",
            self.place(series.doublings),
            self.setting()
        );
        let (status, detail) = match trend {
            Trend::Fits => (Status::Passed, format!("{} fits {extent}", self.name)),
            Trend::Drifts => (Status::Skipped, format!("{} not confirmed: {seen}", self.name)),
            Trend::Departs => (
                Status::Failed,
                format!("the {} contradicts the equations: {seen}, with no sign of closing", self.name),
            ),
        };
        let method = Some(if series.is_sure() { Evidence::Exact } else { Evidence::Iterated })
            .filter(|_| status != Status::Skipped);
        Validation { status, method, points: series.values.len(), detail }
    }

    fn point(&self, doublings: usize) -> Vec<(Var, Rational)> {
        let sizes = self.problem.sizes.iter().map(|(var, _)| (var.clone(), size(doublings)));
        sizes.chain(self.symbols.iter().cloned()).collect()
    }

    fn is_inside(&self, doublings: usize) -> bool {
        let (point, no_calls) = (self.point(doublings), &mut |_, _| None);
        let mut evaluator = Evaluator::new(&point, Side::Upper, no_calls);
        self.problem.domain.iter().all(|cond| evaluator.holds(cond) == Some(true))
    }

    /// Such as `n = m = 64`.
    fn place(&self, doublings: usize) -> String {
        self.problem.sizes.iter().map(|(_, name)| format!("{name} = ")).collect::<String>() + &size_text(doublings)
    }

    fn setting(&self) -> String {
        self.problem
            .symbols
            .iter()
            .zip(&self.symbols)
            .map(|((_, name), (_, value))| format!(", {name} = {value}"))
            .collect()
    }

    fn tabled(&mut self, extreme: Side, steps: u64, most_doublings: usize) -> Series {
        let mut series = Series::default();
        work::within(steps, || {
            for doublings in 1..=most_doublings {
                if series.values.is_empty() && !self.is_inside(doublings) {
                    continue;
                }
                let point = self.point(doublings);
                let found = self.is_inside(doublings).then(|| self.tables.enclosure(self.root, &point, extreme));
                let Some(value) = found.flatten().filter(|value| value.has_settled) else { break };
                series.values.push(value);
                series.doublings = doublings;
            }
        });
        series
    }

    /// A sum would have to be added up term by term.
    fn closed(&self, doublings: usize) -> Option<Series> {
        let formula = self.exact.filter(|exact| exact.contents().height == 0)?;
        Some(Series { values: self.judged_values(formula, doublings)?, doublings })
    }

    fn judged_values(&self, formula: &Expr, doublings: usize) -> Option<Vec<Estimate>> {
        let value = |at| self.is_inside(at).then(|| enclosure(formula, &self.point(at)))?;
        work::within(FORMULA_STEPS, || (doublings + 1 - SIZES..=doublings).map(value).collect())
    }

    /// Of the closed form with the last value of the equations.
    fn disagreement(&self, tabled: &Series) -> Option<Validation> {
        let truth = amount(tabled.values.last()?.clone())?;
        let amount = amount(work::within(FORMULA_STEPS, || enclosure(self.exact?, &self.point(tabled.doublings)))?)?;
        let claim = PointClaim { measure: Measure::Cost, stance: Stance::Equal, amount, source: "the closed form" };
        (claim.fit(&truth) == Fit::Refuted).then_some(())?;
        let place = self.place(tabled.doublings) + &self.setting();
        let detail = format!("at {place}, the value is {}, but {truth} by the equations", claim.text());
        Some(Validation { status: Status::Failed, method: Some(Evidence::Exact), points: tabled.values.len(), detail })
    }

    /// `None` if there are too few values, or a formula has none.
    fn judge<'s>(&self, series: &Series, statements: &[&'s Statement]) -> Option<Finding<'s>> {
        let values = series.values.last_chunk::<SIZES>()?;
        let mut findings = Vec::new();
        for sides in statements.chunk_by(|one, other| one.formula == other.formula) {
            let claimed = self.judged_values(&sides[0].formula, series.doublings)?;
            let ratios: Vec<_> =
                values.iter().zip(claimed).map(|(value, claimed)| ratio(value, claimed)).collect::<Option<_>>()?;
            let ratios: [f64; SIZES] = ratios.try_into().ok()?;
            for statement in sides {
                // The nearest horizon is the harshest, so the true one is needed only where that one refutes.
                let trend = match trend(statement.limit, ratios, series.doublings, 1.0) {
                    Trend::Departs => trend(statement.limit, ratios, series.doublings, self.horizon(series, statement))
                        .max(Trend::Drifts),
                    // A leading term tells better whether a drift is towards it.
                    Trend::Drifts
                        if !statement.limit.is_leading && statements.iter().any(|one| one.limit.is_leading) =>
                    {
                        Trend::Fits
                    }
                    other => other,
                };
                findings.push(Finding { trend, statement, ratios });
            }
        }
        findings.into_iter().rev().max_by_key(|finding| finding.trend)
    }

    /// Whether the ratio to a class moves more within the last doubling than over all those that were judged. That of
    /// `T(n/2) + T(n/5) + 1` oscillates, as a class allows, and seen at powers of 2 alone it seems to drift.
    fn oscillates(&mut self, found: &Finding, doublings: usize, extreme: Side) -> bool {
        let between = |sixteenths: i64| {
            let mut point = self.point(doublings);
            let at = Rational::from((size(doublings) * whole(sixteenths) / whole(16)).floor());
            point[..self.problem.sizes.len()].iter_mut().for_each(|(_, size)| *size = at.clone());
            let value = self.tables.enclosure(self.root, &point, extreme).filter(|value| value.has_settled)?;
            ratio(&value, enclosure(&found.statement.formula, &point)?)
        };
        let last = found.ratios[SIZES - 1];
        let is_far = |ratio: f64| (ratio / last).ln().abs() > (found.ratios[0] / last).ln().abs();
        work::within(FURTHER_STEPS, || [15, 13, 11, 9].into_iter().filter_map(between).any(is_far))
    }

    fn horizon(&self, series: &Series, statement: &Statement) -> f64 {
        let exprs: Vec<_> = [self.root, &statement.formula].into_iter().chain(self.exact).collect();
        if series.is_sure() {
            horizon(self.problem, &exprs, &self.symbols, &size(series.doublings + 1 - SIZES))
        } else {
            f64::INFINITY
        }
    }
}
