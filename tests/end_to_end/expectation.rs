//! Holds a JSON report against one `-- expect KEY: VALUE` line.

use std::collections::{HashMap, HashSet};

use approx::relative_eq;
use serde_json::Value;

use crate::formula::{Formula, Point};

const SIZES: [f64; 8] = [0.0, 1.0, 2.0, 3.0, 4.0, 7.0, 12.0, 25.0];
const LARGE_SIZES: [f64; 2] = [60.0, 150.0];
const THRESHOLDS: [f64; 5] = [0.37, 2.53, 7.11, 41.3, 1009.7];
/// The equations are iterated at small points, and taken as 0 beyond the larger of these arguments.
const ITERATED: [f64; 2] = [3.0, 60.0];
const MOST_SWEEPS: usize = 300;

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("expected a string, found {value}"))
}

fn is_close(found: f64, wanted: f64, tolerance: f64) -> bool {
    relative_eq!(found, wanted, epsilon = tolerance, max_relative = tolerance)
}

/// Every combination of these sizes and of a few values for each symbol.
fn points(report: &Value, sizes: &[f64]) -> Vec<Point> {
    let symbols = list(&report["symbols"]).iter().map(|symbol| match text(&symbol["type"]) {
        "prob" => (text(&symbol["name"]), &[0.25, 0.5, 0.875][..]),
        "nat" => (text(&symbol["name"]), &[0.0, 1.0, 3.0][..]),
        _ => (text(&symbol["name"]), &[0.5, 1.0, 2.5][..]),
    });
    let axes = list(&report["params"]).iter().map(|name| (text(name), sizes)).chain(symbols);
    axes.fold(vec![Point::new()], |points, (name, values)| {
        let extend = |point: &Point, value| point.clone().into_iter().chain([(name.to_owned(), value)]).collect();
        points.iter().flat_map(|point| values.iter().map(|value| extend(point, *value))).collect()
    })
}

struct Cases(Vec<(Formula, Formula)>);

impl Cases {
    fn parse(cases: &Value) -> Cases {
        let parse = |case: &Value| (Formula::parse(text(&case["when"])), Formula::parse(text(&case["value"])));
        Cases(list(cases).iter().map(parse).collect())
    }

    fn at(&self, point: &Point) -> Option<&Formula> {
        self.0.iter().find(|(when, _)| when.at(point) == 1.0).map(|(_, value)| value)
    }
}

/// Iterates the equations as they are printed, from below.
struct Iteration<'a> {
    equations: &'a HashMap<&'a str, (&'a [Value], Cases)>,
    point: &'a Point,
    values: HashMap<String, f64>,
    visited: HashSet<String>,
    is_cut: bool,
    has_moved: bool,
}

impl Iteration<'_> {
    fn call(&mut self, name: &str, arguments: &[f64]) -> Option<f64> {
        let ((params, cases), key) = (self.equations.get(name)?, format!("{name}{arguments:?}"));
        let is_inside = arguments.iter().all(|argument| argument.abs() <= ITERATED[1] && argument.fract() == 0.0);
        self.is_cut |= !is_inside;
        if is_inside && self.visited.insert(key.clone()) {
            let mut point = self.point.clone();
            point.extend(params.iter().map(|param| text(param).to_owned()).zip(arguments.iter().copied()));
            let formula = cases.at(&point).unwrap_or_else(|| panic!("no case covers {key}"));
            let value = formula.value(&point, &mut |name, arguments| self.call(name, arguments));
            self.has_moved |= !is_close(self.values.insert(key.clone(), value).unwrap_or(0.0), value, 1e-10);
        }
        Some(self.values.get(&key).copied().unwrap_or(0.0))
    }
}

/// A value from below, and whether it is final.
fn iterate(report: &Value, root: &Formula, point: &Point) -> (f64, bool) {
    let parse = |equation| {
        let equation: &Value = equation;
        (text(&equation["name"]), (list(&equation["params"]), Cases::parse(&equation["cases"])))
    };
    let equations = &list(&report["equations"]).iter().map(parse).collect();
    let (values, visited) = Default::default();
    let mut iteration = Iteration { equations, point, values, visited, is_cut: false, has_moved: true };
    let mut value = 0.0;
    for _ in 0..MOST_SWEEPS {
        if !iteration.has_moved || iteration.is_cut {
            break;
        }
        (iteration.visited, iteration.has_moved) = (HashSet::new(), false);
        value = root.value(point, &mut |name, arguments| iteration.call(name, arguments));
    }
    (value, !iteration.has_moved && !iteration.is_cut)
}

fn closed_form(report: &Value, key: &str, wanted: &Formula) -> Result<(), String> {
    let cases = Cases::parse(&report[key]["exact"]);
    points(report, &SIZES).iter().try_for_each(|point| match (cases.at(point).map(|f| f.at(point)), wanted.at(point)) {
        (Some(found), wanted) if is_close(found, wanted, 1e-9) => Ok(()),
        (found, wanted) => Err(format!("at {point:?} the closed form gives {found:?}, not {wanted}")),
    })
}

fn equations(report: &Value, key: &str, wanted: &Formula) -> Result<(), String> {
    if list(&report["equations"]).iter().any(|equation| equation["relation"] != "=") {
        return Ok(());
    }
    let root = Formula::parse(report[key]["root"].as_str().ok_or("there are no equations")?);
    points(report, &[0.0, 1.0, ITERATED[0]]).iter().try_for_each(|point| {
        let ((found, is_final), wanted) = (iterate(report, &root, point), wanted.at(point));
        let fits = is_close(found, wanted, 1e-3) || (!is_final && (found < wanted || key == "variance"));
        if fits { Ok(()) } else { Err(format!("at {point:?} the equations give {found}, not {wanted}")) }
    })
}

/// The reported bound, or the closed form, must be at least as tight as the wanted one.
fn bound(report: &Value, quantity: &Value, key: &str, wanted: &Formula) -> Result<(), String> {
    let cases = Cases::parse(quantity.get("exact").unwrap_or(&quantity[key]));
    let sign = if key == "upper" { 1.0 } else { -1.0 };
    points(report, &[&SIZES[..], &LARGE_SIZES].concat()).iter().try_for_each(|point| {
        match (cases.at(point).map(|f| f.at(point)), wanted.at(point)) {
            (Some(found), wanted) if sign * (wanted - found) >= -1e-9 => Ok(()),
            (found, wanted) => Err(format!("at {point:?} the bound is {found:?}, which is looser than {wanted}")),
        }
    })
}

fn growth(report: &Value, quantity: &Value, key: &str, wanted: &Formula) -> Result<(), String> {
    let found = quantity[key].as_str().ok_or("nothing is reported")?;
    let agrees = |point: &Point| is_close(Formula::parse(found).at(point) / wanted.at(point), 1.0, 1e-9);
    if points(report, &LARGE_SIZES).iter().all(agrees) { Ok(()) } else { Err(format!("found {found}")) }
}

/// Where the table has a value, it must be right.
fn column(report: &Value, key: &str, wanted: &Formula) -> Result<(), String> {
    list(&report["values"]).iter().filter(|row| row.get(key).is_some()).try_for_each(|row| {
        let sizes = row["at"].as_object().unwrap().iter().map(|(name, size)| (name.clone(), size.as_f64().unwrap()));
        let point: Point = points(report, &[0.0]).remove(0).into_iter().chain(sizes).collect();
        let is_right = is_close(Formula::parse(text(&row[key])).at(&point), wanted.at(&point), 1e-6);
        if is_right { Ok(()) } else { Err(format!("the table has {row}")) }
    })
}

fn tail(report: &Value, wanted: &Formula) -> Result<(), String> {
    let cases = Cases::parse(&report["tail"]["upper"]);
    for point in points(report, &SIZES) {
        let with = |threshold: f64| point.clone().into_iter().chain([("t".to_owned(), threshold)]).collect::<Point>();
        let chance = |point: &Point| cases.at(point).map_or(f64::NAN, |bound| bound.at(point));
        if let Some(at) = THRESHOLDS.map(with).iter().find(|at| !is_close(chance(at), wanted.at(at), 1e-9)) {
            return Err(format!("at {at:?} the bound is {}", chance(at)));
        }
        for level in list(&report["tail"]["levels"]) {
            let cost = Cases::parse(&level["cost"]).at(&point).map_or(f64::NAN, |cost| cost.at(&point));
            let rest = 1.0 - Formula::parse(text(&level["probability"])).at(&point);
            let is_met = cost == f64::INFINITY || chance(&with(cost * (1.0 + 1e-6) + 1e-9)) <= rest;
            if !is_met {
                return Err(format!("at {point:?} the bound does not give the level {level}"));
            }
        }
    }
    Ok(())
}

/// Whether `line:column text` has these words.
fn tells(warning: &Value, words: &str) -> bool {
    format!("{}:{} {}", warning["line"], warning["column"], text(&warning["text"])).contains(words)
}

/// A fault for each warning that no `warning:` line expects.
pub fn needless_warnings(report: &Value, expectations: &[&str]) -> Vec<String> {
    let wanted = || expectations.iter().filter_map(|line| line.strip_prefix("warning:"));
    let needless = list(&report["warnings"]).iter().filter(|one| !wanted().any(|words| tells(one, words.trim())));
    needless.map(|warning| format!("a warning that is not expected: {warning}")).collect()
}

pub fn check(report: &Value, key: &str, wanted: &str) -> Result<(), String> {
    let (owner, key) = key.split_once('.').unwrap_or(("cost", key));
    let quantity = &report[owner];
    match key {
        "cost" | "variance" | "result" => {
            [closed_form, equations, column].iter().try_for_each(|check| check(report, key, &Formula::parse(wanted)))
        }
        "tail" => tail(report, &Formula::parse(wanted)),
        "upper" | "lower" => bound(report, quantity, key, &Formula::parse(wanted)),
        "equations" => equations(report, owner, &Formula::parse(wanted)),
        "termination" => closed_form(report, key, &Formula::parse(wanted)),
        "theta" | "leading" | "big_o" | "big_omega" => growth(report, quantity, key, &Formula::parse(wanted)),
        "inputs" if report[key] == wanted => Ok(()),
        "assumptions" if list(&report[key]).len().to_string() == wanted => Ok(()),
        "inputs" | "assumptions" => Err(format!("found {}", report[key])),
        "warning" if list(&report["warnings"]).iter().any(|warning| tells(warning, wanted)) => Ok(()),
        "warning" => Err(format!("found {}", report["warnings"])),
        "note" | "refuted" => {
            let found = report[if key == "note" { "notes" } else { "validation" }].to_string();
            if found.contains(wanted) { Ok(()) } else { Err(format!("found {found}")) }
        }
        _ if owner != "cost" && quantity[key].to_string().contains(wanted) => Ok(()),
        _ if owner != "cost" => Err(format!("found {}", quantity[key])),
        _ => Err("there is no such expectation".to_owned()),
    }
}
