//! What extraction must not get wrong, however the equations are solved.

use serde_json::Value;

use crate::{Format, Options};

/// A result that is `2ᵏ` with probability `2⁻ᵏ⁻¹`, and so has an infinite mean.
const HEAVY: &str = "def g = 1 <+> 2 * g\n";

fn report(source: &str) -> Value {
    let options = Options { result: true, variance: true, timeout: std::time::Duration::MAX, ..Options::default() };
    let report = crate::extract(source, &options).unwrap();
    assert!(!report.is_contradicted(), "{source}");
    serde_json::from_str(&report.render(Format::Json)).unwrap()
}

fn exact(report: &Value, key: &str) -> Vec<String> {
    let cases = report[key]["exact"].as_array().into_iter().flatten();
    cases.map(|case| case["value"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_result_whose_magnitude_has_no_finite_mean_has_no_mean() {
    for source in [
        "def main = k <- g; (k : int) <+> -k",
        "def main = (g : int) <+> -g",
        "def main = k <- g; k * ((rand 3 : int) - 1)",
        "def main = k <- g; j <- g; (k : int) - j",
        "def main = u <- uniform; 1/u <+> -1/u",
        "def main = 1/uniform - 1/uniform",
        "def main : int = 1 <+> (k <- main; 3 * k <+> -3 * k)",
        "def main : int = 1 <+> main - main",
        "def main (n : nat) : int = if n then (k <- g; (k : int) <+> -k) else main (n - 1) + 1",
    ] {
        let report = report(&format!("{HEAVY}{source}"));
        assert!(report["result"].is_null(), "{source}");
        assert!(report["notes"].to_string().contains("the mean of its magnitude is not proved finite"), "{source}");
    }
}

#[test]
fn a_result_of_either_sign_keeps_a_mean_that_exists() {
    for (source, mean) in [
        ("def main : int = 0 <+> main - 1", "-1"),
        ("def main = uniform - 1/2", "0"),
        ("def g = 0 <+> g + 1\ndef main = k <- g; (k : int) * (1 <+> -1) / (k + 1)", "0"),
        ("def main (n : nat) = floor (n * uniform) * (1 <+> -1)", "0"),
        ("def g = 1 <+>_(3/4) 2 * g\ndef main = k <- g; (k : int) <+>_(1/4) -k", "-3/4"),
        ("def main : int = 1 <+>_(3/4) (k <- main; 3 * k <+> -3 * k)", "3/4"),
        ("def main (n : nat) (x : int) = if n then x else main (n - 1) (x + 1 <+>_(1/3) x - 1)", "x - n/3"),
    ] {
        assert_eq!(exact(&report(source), "result"), [mean], "{source}");
    }
}

#[test]
fn infinite_moments_do_not_cancel_in_a_cost() {
    for source in [
        "def main = k <- g; j <- g; charge (k - j)",
        "def main = k <- g; j <- g; d <- (k : int) - j; charge (d * d)",
        "def h : int = 2 <+> 3 * h - 2\ndef main = charge h",
        "def h : int = 1 <+> (k <- h; 3 * k <+> -3 * k)\ndef main = k <- h; charge (k * k)",
    ] {
        let report = report(&format!("{HEAVY}{source}"));
        assert!(exact(&report, "cost").iter().all(|value| value == "inf"), "{source}");
        assert!(report["cost"]["upper"].is_null() && exact(&report, "variance").is_empty(), "{source}");
    }
}

#[test]
fn a_call_keeps_the_guard_that_a_sum_took_away() {
    let report = report("def probe n m = charge 1; if rand m < n then probe (n - 1) (m - 1) else ()");
    assert_eq!(exact(&report, "cost"), ["(m + 1)/(m - n + 1)", "n + 1"]);
    assert_eq!(report["equations"][0]["cases"][0], serde_json::json!({"when": "n = 0", "value": "1"}));
}

#[test]
fn a_pole_does_not_cancel_the_chance_of_an_outcome_that_cannot_occur() {
    let report = report(
        "type option a = None | Some a
def pick n = if n then None else (Some (n - 1) <+>_(1/(n + 1)) pick (n - 1))
def main n = case pick n of | None => () | Some k => charge (1/n)",
    );
    assert_eq!(exact(&report, "cost"), ["0", "1/(n + 1)"]);
}

#[test]
fn a_guard_may_look_at_the_result_of_its_own_recursion() {
    let report = report(
        "def f n a = if n then a else (x <- f (n - 1) 0; if x < 3 then (charge 1; x + 1) else x)\ndef main n = f n n",
    );
    let costs: Vec<_> = report["values"].as_array().unwrap().iter().map(|row| row["cost"].to_string()).collect();
    assert_eq!(costs[..6].concat().replace('"', ""), "012333");
}
