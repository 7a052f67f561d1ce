//! Checks that the printed equations are closed: no name is free, some case applies at each point of a domain, and no
//! call leaves a domain, whatever its weight.

use std::collections::BTreeMap;

use serde_json::Value;

use super::formula::{Formula, Point};
use super::grid::{self, has_part, has_type, list, text};

const FOLDS: [&str; 5] = ["sum", "prod", "maximum", "minimum", "integral"];
const WORDS: &str = "( + - * / ^ = != < <= > >= and or true pi inf H factorial binomial floor ceil mod abs min max sqrt \
    log log2 cos sin atan";
/// How far an endless range is followed.
const REACH: f64 = 8.0;

struct Equation<'a> {
    data: &'a Value,
    params: Vec<&'a str>,
    domain: Formula,
    cases: Vec<(Formula, Formula)>,
}

struct System<'a> {
    equations: BTreeMap<&'a str, Equation<'a>>,
    symbols: Vec<&'a str>,
}

pub fn check(report: &Value) -> Result<(), String> {
    let parse = |value: &Value| Formula::parse(value.as_str().unwrap_or("true"));
    let mut equations = BTreeMap::new();
    for data in list(&report["equations"]) {
        let cases = list(&data["cases"]).iter().map(|case| (parse(&case["when"]), parse(&case["value"]))).collect();
        let params = list(&data["params"]).iter().map(text).collect();
        if equations
            .insert(text(&data["name"]), Equation { data, params, domain: parse(&data["domain"]), cases })
            .is_some()
        {
            return Err(format!("{} is defined twice", data["name"]));
        }
    }
    let system = System { equations, symbols: list(&report["symbols"]).iter().map(|one| text(&one["name"])).collect() };
    for (name, Equation { params, domain, cases, .. }) in &system.equations {
        let mut formulas = cases.iter().flat_map(|(when, value)| [when, value]).chain([domain]);
        formulas
            .try_for_each(|formula| system.names(formula, params))
            .map_err(|fault| format!("in {name}, {fault}"))?;
    }
    let has_plain_conditions = |one: &Equation| one.cases.iter().all(|(when, _)| !system.has_calls(when));
    if !report["cost"].is_null() && !system.equations.values().all(has_plain_conditions) {
        return Err("a condition calls an unknown".to_owned());
    }
    // A term is only meant where it is called.
    for (name, equation) in system.equations.iter().filter(|(_, equation)| equation.data["role"] != "term") {
        let mut points = grid::of(report, equation.data).into_iter().filter(|point| equation.domain.at(point) == 1.0);
        points.try_for_each(|point| system.right_side(name, &point))?;
    }
    let sizes: Vec<_> = list(&report["params"]).iter().map(text).collect();
    for key in ["cost", "solution", "termination", "variance", "result"] {
        for root in [&report[key]["root"], &report[key]["second_moment"]].into_iter().filter_map(Value::as_str) {
            let root = Formula::parse(root);
            system.names(&root, &sizes)?;
            // A recurrence has a solution only on its domain.
            if !report["cost"].is_null() {
                grid::of_report(report).iter().try_for_each(|point| system.calls(&root, point))?;
            }
        }
    }
    Ok(())
}

impl System<'_> {
    fn names(&self, Formula(head, operands): &Formula, bound: &[&str]) -> Result<(), String> {
        let head = if head.is_empty() { "(" } else { head };
        if let (true, [body, index, ends @ ..]) = (FOLDS.contains(&head), &operands[..]) {
            self.names(body, &[bound, &[index.0.as_str()]].concat())?;
            return ends.iter().try_for_each(|end| self.names(end, bound));
        }
        let is_variable = operands.is_empty() && (bound.contains(&head) || self.symbols.contains(&head));
        let is_unknown = self.equations.get(head).is_some_and(|callee| callee.params.len() == operands.len());
        let is_word =
            head.starts_with(|first: char| first.is_ascii_digit()) || WORDS.split_whitespace().any(|word| word == head);
        if !(is_variable || is_unknown || is_word) {
            return Err(format!("`{head}` is free"));
        }
        operands.iter().try_for_each(|operand| self.names(operand, bound))
    }

    fn has_calls(&self, formula: &Formula) -> bool {
        has_part(formula, &|Formula(head, _)| self.equations.contains_key(head.as_str()))
    }

    /// The value, unless it depends on an unknown.
    fn value(&self, formula: &Formula, point: &Point) -> Option<f64> {
        (!self.has_calls(formula)).then(|| formula.at(point))
    }

    fn right_side(&self, name: &str, point: &Point) -> Result<(), String> {
        for (when, value) in &self.equations[name].cases {
            match self.value(when, point) {
                Some(1.0) => {
                    return self.calls(value, point).map_err(|fault| format!("in {name} at {point:?}, {fault}"));
                }
                Some(_) => {}
                None => return Ok(()),
            }
        }
        Err(format!("no case of {name} applies at {point:?}"))
    }

    fn calls(&self, Formula(head, operands): &Formula, point: &Point) -> Result<(), String> {
        if let (true, [body, index, low, high]) = (FOLDS.contains(&head.as_str()), &operands[..]) {
            let Some((low, high)) = self.value(low, point).zip(self.value(high, point)) else { return Ok(()) };
            return indices(head, low, high).into_iter().try_for_each(|at| {
                self.calls(body, &point.clone().into_iter().chain([(index.0.clone(), at)]).collect())
            });
        }
        operands.iter().try_for_each(|operand| self.calls(operand, point))?;
        let Some(callee) = self.equations.get(head.as_str()) else { return Ok(()) };
        let arguments: Option<Vec<_>> =
            operands.iter().map(|operand| self.value(operand, point).map(settled)).collect();
        let Some(arguments) = arguments else { return Ok(()) };
        let mut inside: Point = self.symbols.iter().map(|name| ((*name).to_owned(), point[*name])).collect();
        inside.extend(callee.params.iter().map(|name| (*name).to_owned()).zip(arguments.iter().copied()));
        let is_typed =
            |(at, value): (usize, &f64)| has_type(*value, callee.data["types"][at].as_str().unwrap_or("nat"));
        if !arguments.iter().enumerate().all(is_typed) || callee.domain.at(&inside) != 1.0 {
            return Err(format!("{head}{arguments:?} is outside its domain"));
        }
        if callee.data["role"] == "term" { self.right_side(head, &inside) } else { Ok(()) }
    }
}

/// Binet's formula gives a whole number only up to the rounding of floats.
fn settled(value: f64) -> f64 {
    if (value - value.round()).abs() <= 1e-12 * (1.0 + value.abs()) { value.round() } else { value }
}

/// Those near the ends of a range. The ends of an integral have no weight.
fn indices(fold: &str, low: f64, high: f64) -> Vec<f64> {
    let start = if low.is_finite() { low } else { high.min(0.0) - REACH };
    let end = if high.is_finite() { high } else { start.max(0.0) + REACH };
    if fold == "integral" {
        return [0.125, 0.5, 0.875]
            .into_iter()
            .filter(|_| start < end)
            .map(|part| start + part * (end - start))
            .collect();
    }
    let near = [start, start + 1.0, ((start + end) / 2.0).floor(), end - 1.0, end];
    let mut near: Vec<_> = near.into_iter().filter(|at| (start..=end).contains(at)).collect();
    near.sort_by(f64::total_cmp);
    near.dedup();
    near
}
