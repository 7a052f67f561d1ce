//! Thresholds, classes and assumptions: what is false fails, and what is true does not.

use serde_json::Value;

use super::growth::{Statement, test_statements};
use crate::reader::{self, Request, read_bound};
use crate::solve::Problem;
use crate::validate::growth::Limit;
use crate::validate::{Status, Validation};
use crate::{Format, Options};

/// A statement such as `O(n)`, or `= 2n` for a leading term, against a written recurrence.
fn tested(text: &str, exact: Option<&str>, statement: &str) -> Validation {
    let recurrence = reader::read(text, &Request { sizes: &[], set: &[] }).unwrap();
    let [sizes, symbols] = [&recurrence.sizes, &recurrence.symbols]
        .map(|vars| vars.iter().map(|var| (var.clone(), var.name().to_owned())).collect::<Vec<_>>());
    let read = |text: &str| read_bound(text, &[&sizes[..], &symbols].concat()).unwrap();
    let (bound, exact) = (read(statement), exact.map(|exact| read(&format!("= {exact}")).formula));
    let is_leading = !bound.is_asymptotic;
    let sides = [(true, bound.is_above), (false, bound.is_below)].into_iter().filter(|side| side.1);
    let statement = |(is_upper, _)| Statement { formula: bound.formula.clone(), limit: Limit { is_upper, is_leading } };
    let statements: Vec<_> = sides.map(statement).collect();
    let (system, domain) = (&recurrence.system, recurrence.domain.clone());
    let problem = Problem { system, sizes, symbols, subject: String::new(), domain, extreme: None };
    test_statements(&problem, "growth", &recurrence.root, exact.as_ref(), &statements)
}

const BELOW_ONE: &str = "U(n) = U(n-1) + floor(T(n)) + 1; T(n) = T(n/2)/4 + T(n/3)/4 + 1/2; T(0) = 0; U(0) = 0";
const THIRDS: &str = "T(n) = T(n/2) + T(n/3) + n; T(0) = 0";

#[test]
fn a_false_class_or_leading_term_fails() {
    for (text, exact, statement) in [
        (BELOW_ONE, None, "= 2n"),
        ("T(n) = 3T(n/2) + n; T(0) = 0", None, "O(n)"),
        ("T(n) = 3T(n/2) + n; T(0) = 0", None, "Ω(n^2)"),
        ("T(n) = T(n/2) + n; T(0) = 0", None, "= 3n"),
        ("T(n) = T(n-1) + N n^2; T(0) = 0", None, "O(N + n)"),
        ("T(n) = T(n-1) + n; T(0) = 0", Some("n(n+1)/2"), "= n^2"),
        ("T(n) = T(n-1) + n; T(0) = 0", Some("n^2"), "= n^2"),
        ("T(n) = 3T(n-1); T(0) = 1", Some("3^n"), "Θ(2^n)"),
    ] {
        let found = tested(text, exact, statement);
        assert_eq!(found.status, Status::Failed, "{statement} for {text}: {}", found.detail);
    }
    for (text, statement) in [(BELOW_ONE, "= n"), (THIRDS, "= 6n"), (THIRDS, "Θ(n)")] {
        let found = tested(text, None, statement);
        assert!(found.detail.starts_with("growth fits the equations up to n = "), "{statement}: {}", found.detail);
    }
}

#[test]
fn a_true_class_that_sets_in_late_does_not_fail() {
    for (text, statement) in [
        ("T(n) = T(n-1) + 1 + n/10^30; T(0) = 0", "Θ(n^2)"),
        ("T(n) = T(n/2) + min(n, 10^30); T(0) = 0", "O(log n)"),
        ("T(n) = T(n/2) + min(n, F(90)); F(n) = 2F(n-1); F(0) = 1; T(0) = 0", "O(log n)"),
        ("T(n) = T(n/2) + n + n^2 F(90); F(n) = F(n-1)/4; F(0) = 1; T(0) = 0", "Ω(n^2)"),
        ("U(n) = U(n-1) + floor(T(n)) + 1; T(n) = 7T(n/2)/8 + 1/7; T(0) = 0; U(0) = 0", "= 2n"),
    ] {
        let found = tested(text, None, statement);
        assert!(found.detail.starts_with("growth not confirmed"), "{statement} for {text}: {}", found.detail);
    }
}

fn report(text: &str, upto: Option<usize>) -> Value {
    let options = Options { upto, timeout: std::time::Duration::MAX, ..Options::default() };
    let report = if text.contains("def ") { crate::extract(text, &options) } else { crate::solve(text, &options) };
    serde_json::from_str(&report.unwrap().render(Format::Json)).unwrap()
}

#[test]
fn validation_goes_past_each_change_of_case() {
    for (text, words) in [
        ("def f n = if n <= 9 then charge 1 else (charge n; f (n - 1))\ndef main n = f (n div 4)", "39, 40, 41, 81"),
        ("def main (n : nat) = charge (n div 100)", "n = 99, 100, 101, 201"),
        ("def main (n : nat) (m : nat) = if n > 10 and m > 10 then charge n else ()", "(12, 12), (23, 1), (23, 23)"),
        ("def main (x : int) = if x < -30 then charge 5 else ()", "x = -63, -32, -31, -30"),
        ("param N : nat\ndef main = if N > 40 then charge 2 else ()", "N = 40, 41, 42, 83"),
        ("T(n) = T(n-1) + n for n > 30; T(n) = 1 for n <= 30", "among them n = 30, 31, 32, 63"),
        ("T(n) = T(n-1) + min(n, 10^12); T(0) = 0", "could not reach the change of case at n = 100000000000"),
    ] {
        let validation = &report(text, None)["validation"];
        assert!(validation["status"] == "passed" && validation.to_string().contains(words), "{text}: {validation}");
    }
}

#[test]
fn an_assumed_class_fails_only_if_nothing_can_stop_the_rise() {
    for (subject, status) in [
        ("rand (n + 1)", "failed"),
        ("min (rand (n + 1)) 100000", "passed"),
        ("floor (uniform * (n * 10^5 / (n + 10^5)))", "passed"),
        ("if n then 0 else (u <- uniform; if 1 / u > 2^20 then 0 else 1 + f (n - 1))", "passed"),
    ] {
        let text = format!("def f n = {subject}\nassume E[f n] = O(1)\ndef main (n : nat) = charge 1");
        assert_eq!(report(&text, None)["validation"]["status"], status, "{subject}");
    }
}

#[test]
fn the_largest_count_is_not_taken_for_the_largest_of_its_negation() {
    let text = "def cnt l = case l of | [] => 0 | x :: r => if x * x < 2 then (0 <+> 1) + cnt r else cnt r
def main (l : list real) = k <- cnt l; -k";
    let options = Options { result: true, timeout: std::time::Duration::MAX, ..Options::default() };
    let report = crate::extract(text, &options).unwrap();
    assert!(!report.is_contradicted() && report.render(Format::Json).contains("\"result\""));
}

#[test]
fn values_are_right_to_their_digits_or_marked() {
    let last = |text: &str, upto| {
        let report = report(text, Some(upto));
        assert_eq!(report["validation"]["status"], "passed", "{text}");
        report["values"][upto].clone()
    };
    assert_eq!(last("J(n) = 1/n - 30 J(n-1); J(0) = ln(31/30)", 9)["cost"], "0.00323531753608347");
    assert_eq!(last("T(n) = T(n-1) + (sqrt(10^20+1) - 10^10)*n + 1; T(0) = 0", 3)["cost"], "3.0000000003");
    assert_eq!(last("u(n) = 2u(n-1) + u(n-2) + n^19; u(0) = 1; u(1) = 4", 3)["cost"], "1163310065");
    assert_eq!(last("T(n) = 10^200 T(n-1); T(0) = pi", 2)["cost"], "3.14159265358979*10^400");
    let late = "def g = 0 <+> 1 + g\ndef main = k <- g; charge (if k * k > 90000 then 2^400 else 1)";
    assert_eq!(last(late, 0)["from_below"], true);
    let walk = last("T(n) = 1 + 1/n + 2T(n-1)/3 + T(n+1)/3; T(0) = 0", 1);
    assert!(walk["cost"] == "5.079441542" && walk["from_below"] == true, "{walk}");
}

#[test]
fn a_larger_table_has_all_the_rows_of_a_smaller() {
    let text = "T(n, m) = T(n-1, m) + 1; T(0, m) = 1/(m - 5)";
    let [small, large] = [4, usize::MAX].map(|upto| report(text, Some(upto))["values"].as_array().unwrap().clone());
    assert!(small.len() == 25 && small.iter().all(|row| large.contains(row)), "{large:?}");
    assert!(small[1]["at"]["n"] == 0 && small[1]["at"]["m"] == 1);
}
