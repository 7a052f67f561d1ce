//! The keys of a saved report that are read back. Its results are ignored, as they are found again.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::lower::Lowered;
use crate::base::diagnostic::{Diagnostic, printable, quoted};
use crate::base::text::plain_line;

const MAX_EQUATIONS: usize = 2000;
/// Of one equation, and of the sizes and symbols of a report.
const MAX_CASES: usize = 2000;
const MAX_NAMES: usize = 2000;

#[derive(Deserialize)]
pub struct Report {
    pub format: Option<Text>,
    #[serde(default)]
    pub params: Vec<Text>,
    /// Of the sizes. The first reports lack it.
    pub types: Option<Vec<String>>,
    #[serde(default)]
    pub measures: BTreeMap<String, Text>,
    #[serde(default)]
    pub set: Map<String, Value>,
    #[serde(default)]
    pub symbols: Vec<Symbol>,
    /// The original spelling of each name that was respelt.
    #[serde(default)]
    pub names: BTreeMap<String, Text>,
    pub inputs: Option<String>,
    pub distinct_keys: Option<bool>,
    #[serde(default)]
    pub assumptions: Vec<Text>,
    #[serde(default)]
    pub conventions: Vec<Text>,
    pub equations: Vec<Definition>,
    pub cost: Option<Quantity>,
    pub solution: Option<Quantity>,
    pub termination: Option<Quantity>,
    pub variance: Option<Variance>,
    pub tail: Option<Value>,
    pub result: Option<MeanResult>,
    #[serde(default)]
    pub warnings: Vec<Warning>,
}

#[derive(Deserialize)]
pub struct Warning {
    pub text: Text,
    pub line: Option<usize>,
    pub column: Option<usize>,
}

#[derive(Deserialize)]
pub struct Variance {
    pub second_moment: Option<Text>,
    pub defined: Option<bool>,
    pub reason: Option<Text>,
}

#[derive(Deserialize)]
pub struct MeanResult {
    pub root: Option<Text>,
    pub measure: Option<String>,
    #[serde(default)]
    pub partial: bool,
}

#[derive(Deserialize)]
pub struct Symbol {
    pub name: Text,
    #[serde(rename = "type")]
    pub sort: String,
    pub range: Option<Text>,
    #[serde(default)]
    pub invented: bool,
}

#[derive(Deserialize)]
pub struct Definition {
    pub name: Text,
    #[serde(default)]
    pub params: Vec<Text>,
    #[serde(default)]
    pub meaning: Option<Text>,
    pub relation: Option<String>,
    pub mirrors: Option<Text>,
    pub role: Option<String>,
    #[serde(default)]
    pub types: Vec<String>,
    #[serde(rename = "type")]
    pub sort: Option<String>,
    pub domain: Option<Text>,
    pub cases: Vec<Case>,
}

impl Definition {
    pub fn is_term(&self) -> bool {
        self.role.as_deref() == Some("term")
    }

    pub fn is_result(&self) -> bool {
        self.role.as_deref() == Some("result")
    }

    pub fn has_relation(&self, relation: &str) -> bool {
        self.relation.as_deref().unwrap_or("=") == relation
    }
}

#[derive(Deserialize)]
pub struct Case {
    pub when: Text,
    pub value: Text,
    /// The places, from 1, of each `max` and `min` in the value that stands for alternatives.
    pub choices: Option<Vec<usize>>,
}

#[derive(Deserialize)]
pub struct Quantity {
    pub root: Option<Text>,
}

/// A formula or a phrase, which YAML may have taken for a number or a truth value. Its escapes may spell control codes.
#[derive(Deserialize)]
#[serde(from = "Value")]
pub struct Text(pub String);

impl From<Value> for Text {
    fn from(value: Value) -> Text {
        Text(value.as_str().map_or_else(|| value.to_string(), plain_line))
    }
}

/// Whether the text has the key `equations`, which no recurrence has.
pub fn is_report(text: &str) -> bool {
    let is_json = text.contains("\"equations\"") && text.lines().any(|line| line.trim_start().starts_with(['{', '[']));
    let is_key = |line: &str| {
        ["equations:", "format:"].iter().any(|key| line.trim_start_matches([' ', '\t', '{']).starts_with(key))
    };
    is_json || text.lines().any(is_key)
}

pub fn parse(text: &str) -> Lowered<Report> {
    let unreadable = |cause: String| {
        if cause.contains("budget breached") {
            return Diagnostic::new("the report cannot be read: it nests too deep, or its aliases make it too large");
        }
        let cause = cause
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("error: ")
            .chars()
            .take(200)
            .collect::<String>();
        Diagnostic::new(format!("the report cannot be read: {}", printable(&cause)))
    };
    let start = text.trim_start();
    let reports: Result<Vec<Report>, _> = if start.starts_with('[') {
        serde_json::from_str(text).map_err(|fault| fault.to_string())
    } else if start.starts_with('{') && start[1..].trim_start().starts_with('"') {
        serde_json::from_str(text).map(|only| vec![only]).map_err(|fault| fault.to_string())
    } else {
        let options = serde_saphyr::options! { strict_booleans: true };
        serde_saphyr::from_multiple_with_options(text, options).map_err(|fault| fault.to_string())
    };
    let [report] = <[Report; 1]>::try_from(reports.map_err(unreadable)?).map_err(|all| {
        unreadable(format!("it holds the reports of {} files", all.len())).hint("solve one report at a time")
    })?;
    if let Some(Text(other)) = report.format.as_ref().filter(|format| format.0.trim().parse() != Ok(1.0)) {
        return Err(Diagnostic::new(format!(
            "the report has format {}, and this version reads format 1",
            quoted(other)
        )));
    }
    let most = |count: fn(&Definition) -> usize| report.equations.iter().map(count).max();
    let cases = most(|one| one.cases.len()).ok_or_else(|| Diagnostic::new("the report has no equations"))?;
    let names = most(|one| one.params.len()).unwrap_or(0) + report.params.len() + report.symbols.len();
    let counts = [
        (report.equations.len(), MAX_EQUATIONS, "equations"),
        (cases, MAX_CASES, "cases in one equation"),
        (names, MAX_NAMES, "parameters and symbols"),
    ];
    match counts.into_iter().find(|(count, limit, _)| count > limit) {
        Some((_, limit, what)) => Err(Diagnostic::new(format!("the report has more than {limit} {what}"))),
        None => Ok(report),
    }
}
