//! Both denotations of a program, read from the report of `eval`.

use std::collections::BTreeMap;
use std::fmt;

use approx::relative_eq;
use certrec::{Format, Options, Query};
use serde_json::Value;

/// For figures that were not found exactly.
const TOLERANCE: f64 = 1e-6;
/// Few programs need the second.
const STEPS: [u64; 2] = [3_000_000, 100_000_000];

#[derive(Clone, Copy, Debug)]
pub enum Semantics {
    /// The expected cost, with the law of the result.
    ExpectedCost,
    /// The law of the cost over the runs that end. Each program charges its result, which ties the two together.
    CostDistribution,
}

pub struct Denotation {
    source: String,
    pub report: Value,
    pub is_exact: bool,
    pub expected_cost: f64,
    pub termination: f64,
    pub distribution_mean: f64,
    /// Each cost with its probability. An endless distribution is cut short.
    pub costs: Vec<(f64, f64)>,
}

impl Denotation {
    pub fn of(source: &str) -> Denotation {
        let has_tables = |report: &Value| ["costs", "results"].iter().all(|key| report["methods"][key].is_string());
        let report = STEPS.into_iter().map(|steps| evaluate(source, steps)).find(has_tables);
        let report = report.unwrap_or_else(|| panic!("a table is left out for\n{source}"));
        Denotation {
            source: source.to_owned(),
            is_exact: report["exact"] == true,
            expected_cost: number(&report["expected_cost"]),
            termination: number(&report["termination"]),
            distribution_mean: number(&report["distribution_mean"]),
            costs: rows(&report["costs"]).map(|row| (number(&row["cost"]), number(&row["probability"]))).collect(),
            report,
        }
    }

    /// The probability of ending at a listed cost of this kind.
    pub fn chance_of_ending(&self, is_counted: impl Fn(f64) -> bool) -> f64 {
        self.costs.iter().filter(|(cost, _)| is_counted(*cost)).map(|(_, probability)| probability).sum()
    }

    /// A table that is cut short may be cut elsewhere on the other side.
    fn is_exact_in(&self, key: &str) -> bool {
        self.report["methods"][key] == "exact" && self.report["missing"][key].is_null()
    }

    pub fn agrees_with(&self, other: &Denotation, semantics: Semantics) -> bool {
        let (mean, table, outcome) = match semantics {
            Semantics::ExpectedCost => ("expected_cost", "results", "value"),
            Semantics::CostDistribution => ("distribution_mean", "costs", "cost"),
        };
        let same = |key: &str, left: &Value, right: &Value| {
            let are_exact = [self, other].iter().all(|side| side.is_exact_in(key));
            left == right
                || (!are_exact
                    && relative_eq!(number(left), number(right), epsilon = TOLERANCE, max_relative = TOLERANCE))
        };
        let law = |report: &Value| -> BTreeMap<String, Value> {
            rows(&report[table]).map(|row| (row[outcome].to_string(), row["probability"].clone())).collect()
        };
        let (left, right, zero) = (law(&self.report), law(&other.report), Value::from(0));
        let mut outcomes = left.keys().chain(right.keys());
        [mean, "termination"].iter().all(|key| same(key, &self.report[key], &other.report[key]))
            && outcomes.all(|key| same(table, left.get(key).unwrap_or(&zero), right.get(key).unwrap_or(&zero)))
    }
}

impl fmt::Display for Denotation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}\n{}", self.source, self.report)
    }
}

fn evaluate(source: &str, steps: u64) -> Value {
    let mut query = Query::default();
    query.steps = steps;
    let found = certrec::eval(source, &Options::default(), &query).unwrap_or_else(|error| panic!("{error}\n{source}"));
    serde_json::from_str(&found.render(Format::Json)).unwrap()
}

fn rows(table: &Value) -> impl Iterator<Item = &Value> {
    table.as_array().into_iter().flatten()
}

/// A number, a decimal or a fraction.
fn number(value: &Value) -> f64 {
    let read = |text: &str| text.parse::<f64>().unwrap_or_else(|_| panic!("{value} is not a number"));
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    text.split_once('/').map_or_else(|| read(&text), |(above, below)| read(above) / read(below))
}
