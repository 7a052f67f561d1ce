//! Holds what was proved against plain iteration of the equations: the formulas at the first few arguments and past each
//! threshold, and the classes at large ones.

use super::results::{amount, append, formula_claims, growth, thresholds};
use super::{Evidence, Status, Validation};
use crate::algebra::{Cond, Evaluator, PathCondition, Side, Var};
use crate::base::number::Rational;
use crate::base::work::{self, share};
use crate::reader::sample;
use crate::recurrence::{At, Precision, Tables, precision};
use crate::solve::{Answer, Problem};
use crate::validate::{Amount, Fit, Measure, Names, Point, Threshold, unconfirmed};

/// The values that each size takes, by the number of sizes.
const SPANS: [i64; 4] = [1, 10, 4, 2];
/// How many of the first values may fail before the rest are not tried.
const MOST_FAILURES: u32 = 2;

fn is_inside(problem: &Problem, point: &At) -> bool {
    let domain = Cond::all(problem.domain.iter().cloned());
    Evaluator::new(point, Side::Upper, &mut |_, _| None).holds(&domain) == Some(true)
}

/// The first points of the domain.
fn first_points(problem: &Problem, symbols: &At, facts: &PathCondition) -> Vec<Vec<(Var, Rational)>> {
    let span = SPANS.get(problem.sizes.len()).copied().unwrap_or(1);
    let mut points = vec![Vec::new()];
    for (size, _) in &problem.sizes {
        let start = thresholds::start(size, facts);
        let extended =
            |point: &Vec<_>, step: i64| [&point[..], &[(size.clone(), &start + Rational::from(step))]].concat();
        points =
            points.iter().flat_map(|point| (0..span).map(|step| extended(point, step)).collect::<Vec<_>>()).collect();
    }
    points.iter().map(|sizes| [sizes, symbols].concat()).filter(|point| is_inside(problem, point)).collect()
}

pub fn validate(problem: &Problem, answer: &Answer) -> Validation {
    let Answer { root, solution } = answer;
    let growth = growth::test(problem, "growth", root, solution);
    if [&solution.exact, &solution.upper, &solution.lower].iter().all(|formula| formula.is_none()) {
        return growth.unwrap_or_else(|| Validation::skipped("there is no formula to compare"));
    }
    if precision(problem.system, root) == Precision::None {
        return Validation::skipped("the equations cannot be iterated");
    }
    let name = |(_, name): &(Var, String)| name.clone();
    let names =
        Names { sizes: problem.sizes.iter().map(name).collect(), params: problem.symbols.iter().map(name).collect() };
    let tables = Tables::new(problem.system, [root]);
    let mut comparer =
        Comparer { problem, answer, names, tables, compared: Vec::new(), method: Evidence::Exact, doubt: None };
    let mut validation = comparer.run().unwrap_or_else(|detail| Validation {
        status: Status::Failed,
        method: Some(comparer.method),
        points: comparer.compared.len(),
        detail,
    });
    growth.into_iter().for_each(|growth| append(&mut validation, growth));
    validation
}

struct Comparer<'a> {
    problem: &'a Problem<'a>,
    answer: &'a Answer,
    names: Names,
    tables: Tables<'a>,
    compared: Vec<Point>,
    method: Evidence,
    /// The first disagreement that refutes nothing.
    doubt: Option<String>,
}

impl Comparer<'_> {
    /// The error is a contradiction.
    fn run(&mut self) -> Result<Validation, String> {
        let (problem, facts) = (self.problem, PathCondition::of(&self.problem.domain));
        let symbols: Vec<_> = problem.symbols.iter().map(|(var, _)| (var.clone(), sample(var, &facts))).collect();
        let mut failures = 0;
        for point in first_points(problem, &symbols, &facts) {
            failures += u32::from(!self.compare(&point, share::QUESTION)?);
            if failures >= MOST_FAILURES {
                break;
            }
        }
        let (near, mut unreached) = (self.compared.len(), Vec::new());
        if near == 0 {
            return Ok(Validation::skipped(if work::has_timed_out() {
                "the time ran out"
            } else {
                "iterating the equations gave no values"
            }));
        }
        for Threshold { first, others } in thresholds::find(problem, &[self.answer], &symbols) {
            if self.has_compared(&first) || !is_inside(problem, &first) {
                continue;
            }
            for at in [&first].into_iter().chain(&others).filter(|at| is_inside(problem, at)) {
                if !self.has_compared(at) && !self.compare(at, share::VALUE)? {
                    break;
                }
            }
            unreached.extend((!self.has_compared(&first)).then(|| self.point(&first)));
        }
        if let Some(doubt) = &self.doubt {
            return Ok(unconfirmed(doubt));
        }
        let (points, far) = (self.compared.len(), &self.compared[near..]);
        let mut detail = format!(
            "agrees with plain iteration of the equations at {points} point{}",
            if points == 1 { "" } else { "s" }
        );
        if !far.is_empty() {
            detail += &format!(", among them {}", self.names.listing(far));
        }
        Ok(Validation {
            status: Status::Passed,
            method: Some(self.method),
            points,
            detail: detail + &self.names.shortfall(&unreached),
        })
    }

    /// The sizes come first.
    fn point(&self, at: &At) -> Point {
        let mut sizes: Vec<_> = at.iter().map(|(_, value)| value.clone()).collect();
        Point { params: sizes.split_off(self.problem.sizes.len()), sizes }
    }

    fn has_compared(&self, at: &At) -> bool {
        self.compared.contains(&self.point(at))
    }

    /// Whether the equations gave a value that has settled. One that has not takes all its steps at every point.
    fn compare(&mut self, at: &At, steps: u64) -> Result<bool, String> {
        let (Answer { root, solution }, extreme) = (self.answer, self.problem.extreme.unwrap_or(Side::Upper));
        let Some(truth) = work::within(steps, || self.tables.enclosure(root, at, extreme)).and_then(amount) else {
            return Ok(false);
        };
        let claims = formula_claims(&Measure::Cost, solution, at);
        let Some((fit, claim)) = claims.iter().map(|claim| (claim.fit(&truth), claim)).max_by_key(|(fit, _)| *fit)
        else {
            return Ok(true);
        };
        if work::has_timed_out() {
            return Ok(false);
        }
        self.compared.push(self.point(at));
        if !matches!(truth, Amount::Exact(_) | Amount::Between(_) | Amount::Infinite) {
            self.method = Evidence::Iterated;
        }
        if fit != Fit::Holds {
            let place = self.names.place(&self.point(at)).map_or(String::new(), |place| place + ", ");
            let detail = format!("{place}the value is {}, but {truth} by iteration of the equations", claim.text());
            if fit == Fit::Refuted {
                return Err(detail);
            }
            self.doubt.get_or_insert(detail);
        }
        Ok(!matches!(truth, Amount::AtLeast(_)))
    }
}
