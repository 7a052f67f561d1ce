//! Holds a JSON report against itself: its equations are closed, and `solve` reads them back to claims that agree.
//!
//! That each printed formula is the proved one is a debug assertion of the crate, so every report here passes it too.

mod closed;
#[path = "../../end_to_end/formula.rs"]
mod formula;
pub mod grid;

use std::time::Duration;

use certrec::{Format, Options};
use grid::{Range, list};
use serde_json::Value;

/// What a report speaks of, which reading it back must keep.
const SCOPE: [&str; 7] = ["params", "types", "measures", "set", "inputs", "distinct_keys", "warnings"];

pub fn check(report: &Value) -> Result<(), String> {
    let answer = if report["cost"].is_null() { "solution" } else { "cost" };
    if report[answer]["root"].is_null() {
        return Ok(());
    }
    closed::check(report).map_err(|fault| format!("the equations are not closed: {fault}"))?;
    let mut options = Options::default();
    (options.timeout, options.validate) = (Duration::MAX, false);
    let again =
        certrec::solve(report.to_string(), &options).map_err(|error| format!("it is not read back: {error}"))?;
    let again = serde_json::from_str(&again.render(Format::Json)).unwrap();
    agree(report, answer, &again).map_err(|fault| format!("read back, {fault}"))
}

fn agree(report: &Value, answer: &str, again: &Value) -> Result<(), String> {
    if let Some(key) = SCOPE.into_iter().find(|key| report[key] != again[key]) {
        return Err(format!("`{key}` is {}, not {}", again[key], report[key]));
    }
    if let Some(lost) = list(&report["assumptions"]).iter().find(|one| !list(&again["assumptions"]).contains(one)) {
        return Err(format!("the assumption {lost} is lost"));
    }
    let keys = [(answer, "solution"), ("termination", "termination"), ("variance", "variance"), ("result", "result")];
    for (key, new_key) in keys {
        let (old, new) = (&report[key], &again[new_key]);
        let differs = |part: &&str| {
            !old[part].is_null() && !new[part].is_null() && !grid::are_equal(report, &old[part], &new[part])
        };
        if let Some(part) = ["theta", "leading"].into_iter().find(differs) {
            return Err(format!("{key}.{part} is {}, not {}", new[part], old[part]));
        }
        for point in grid::of_report(report) {
            let (old, new) = (Range::claimed(old, &point), Range::claimed(new, &point));
            if !old.meets(&new) {
                return Err(format!("at {point:?} the {key} is in {new:?}, not in {old:?}"));
            }
        }
    }
    // The rows come from the proved expression itself, or from the equations.
    for row in list(&report["values"]).iter().chain(list(&again["values"])).filter(|row| row["from_below"].is_null()) {
        let (point, value) = grid::of_row(report, row);
        if [&report[answer], &again["solution"]].into_iter().any(|own| !Range::claimed(own, &point).meets(&value)) {
            return Err(format!("the row {row} contradicts a formula"));
        }
    }
    Ok(())
}

fn report_of(source: &str) -> Value {
    let mut options = Options::default();
    (options.validate, options.timeout) = (false, Duration::MAX);
    serde_json::from_str(&certrec::extract(source, &options).unwrap().render(Format::Json)).unwrap()
}

#[test]
fn a_report_that_changes_when_it_is_read_back_is_noticed() {
    let report = report_of("def main (n : real) = if n < 1 and n > 0 then charge 100 else charge (abs n)");
    assert_eq!(check(&report), Ok(()));
    for (right, wrong) in [(r#""value":"100""#, r#""value":"99""#), (r#""value":"-n""#, r#""value":"-2*n""#)] {
        let changed = serde_json::from_str(&report.to_string().replacen(right, wrong, 1)).unwrap();
        assert!(check(&changed).unwrap_err().starts_with("read back, at"));
    }
}

#[test]
fn equations_that_are_not_closed_are_noticed() {
    let report = report_of("def main n = if n = 0 then () else (charge 1; main (n - 1))");
    assert_eq!(check(&report), Ok(()));
    for (when, value, fault) in [
        ("n >= 1", "k + T(n - 1)", "`k` is free"),
        ("n >= 1", "1 + U(n - 1)", "`U` is free"),
        ("n >= 1", "1 + (n - 1)*T(n - 2)", "outside its domain"),
        ("n >= 1", "1 + sum(T(i/2), i, 0, n - 1)", "outside its domain"),
        ("n >= 2", "1 + T(n - 1)", "no case"),
    ] {
        let mut changed = report.clone();
        changed["equations"][0]["cases"][1] = serde_json::json!({ "when": when, "value": value });
        assert!(check(&changed).unwrap_err().contains(fault), "{value}");
    }
}

#[test]
fn a_term_takes_each_name_and_each_call_that_its_cases_need() {
    let guard_on_result = "def f n a = if n then a else (x <- f (n - 1) 0; if x < 3 then (charge 1; x + 1) else x)
        def main n = f n n";
    let facts_around_a_sum =
        "def f (n : int) : int = if n <= 0 then n else ((charge 3; n - n) <+>_(n/3) (x <- f (n - 1); f (n - 2)))
        def main (n : int) = k <- f (1 - n); charge (max k n); k";
    for source in [guard_on_result, facts_around_a_sum] {
        let report = report_of(source);
        assert!(list(&report["equations"]).iter().any(|one| one["role"] == "term"), "{report}");
        assert_eq!(check(&report), Ok(()));
    }
}

#[test]
fn a_largest_value_takes_the_smallest_of_what_it_subtracts() {
    let source = "def count (l : list real) =
            case l of | nil => 0 | x :: r => if x * x < 2 then (0 <+> 1) + count r else count r
        def main (l : list real) = k <- count l; charge 1; -k";
    let mut options = Options::default();
    (options.result, options.validate, options.timeout) = (true, false, Duration::MAX);
    let report: Value =
        serde_json::from_str(&certrec::extract(source, &options).unwrap().render(Format::Json)).unwrap();
    let value =
        |name: &str| &list(&report["equations"]).iter().find(|one| one["name"] == name).unwrap()["cases"][0]["value"];
    assert_eq!([value("R"), value("R_min")], ["-E_count_min(n)", "-E_count(n)"]);
    assert_eq!(check(&report), Ok(()));
}

#[test]
fn a_choice_over_a_range_keeps_the_case_in_which_the_range_is_empty() {
    let source = "def pairs l = case l of | [] => () | _ :: t => charge (length t); pairs t
        def main (l : list nat) = case l of | _ :: y :: t => pairs (filter (\\x. x * x < y) t) | _ => ()";
    let report = report_of(source);
    assert_eq!(report["equations"][0]["cases"][0], serde_json::json!({ "when": "n <= 1", "value": "0" }));
    assert_eq!(check(&report), Ok(()));
    // Saved reports may lack that case.
    let mut saved = report.clone();
    for equation in saved["equations"].as_array_mut().unwrap() {
        equation["cases"] = serde_json::json!([{ "when": "true", "value": equation["cases"][1]["value"] }]);
    }
    assert_eq!(check(&saved), Ok(()));
}
