//! Long rows of flips, guards and calls keep their exact cost. Work is limited by steps, so a row that went
//! exponential would lose its closed form.

use std::time::Duration;

use certrec::{Format, Options};
use serde_json::Value;

const LENGTH: usize = 100;

fn row(statement: impl Fn(usize) -> String) -> String {
    (0..LENGTH).map(statement).collect()
}

/// The report, which must have a closed form and this cost at size 6.
#[track_caller]
fn solved(source: &str, cost: &str) -> Value {
    let mut options = Options::default();
    (options.upto, options.timeout) = (Some(6), Duration::MAX);
    let report: Value =
        serde_json::from_str(&certrec::extract(source, &options).unwrap().render(Format::Json)).unwrap();
    assert!(report["cost"]["exact"].is_array(), "{}", report["notes"]);
    assert_eq!(report["values"][6]["cost"].to_string().trim_matches('"'), cost);
    report
}

#[track_caller]
fn assert_cost(source: &str, cost: &str) {
    assert_eq!(solved(source, cost)["validation"]["status"], "passed");
}

#[test]
fn flips_that_each_guard_a_charge() {
    assert_cost(&format!("def main n = {} ()", row(|_| "(if flip 0.5 then charge n else ()); ".into())), "300");
}

#[test]
fn flips_that_are_all_made_before_any_is_used() {
    let flips = row(|k| format!("b{k} <- flip 0.25; "));
    // With 2¹⁰⁰ states, and long runs, this is past the steps of validation.
    solved(&format!("def main n = {flips}{} ()", row(|k| format!("(if b{k} then charge n else ()); "))), "150");
}

#[test]
fn flips_that_are_added_up() {
    assert_cost(&format!("def main n = s <- n; {} charge (s * s)", row(|_| "s <- (s <+> s + 1); ".into())), "3161");
}

#[test]
fn flips_inside_a_loop() {
    let flips = row(|_| "(if flip 0.5 then charge 1 else ()); ".into());
    assert_cost(&format!("def loop n = if n then () else ({flips} loop (n - 1))"), "300");
}

#[test]
fn guards_on_the_size() {
    assert_cost(
        &format!("def main (n : nat) = {} ()", row(|k| format!("(if n > {k} then charge {k} else ()); "))),
        "15",
    );
}

#[test]
fn guards_whose_cases_would_multiply() {
    let guards: String = (2..16).map(|k| format!("(if n mod {k} = 0 then charge {k} else ()); ")).collect();
    assert_cost(&format!("def main n = {guards} ()"), "11");
}

#[test]
fn guards_that_count() {
    let guards = row(|k| format!("s <- (if n > {k} then s + 1 else s); "));
    assert_cost(&format!("def main (n : nat) = s <- 0; {guards} charge s"), "6");
}

#[test]
fn a_chain_of_else_ifs() {
    let arms = row(|k| format!("if n = {k} then charge {} else ", k * k % 17));
    assert_cost(&format!("def main (n : nat) = {arms} charge n"), "2");
}

#[test]
fn calls_after_one_that_may_not_end_count_in_part() {
    let loops = row(|k| format!("def f{k} n = if n then () else (charge 1; f{k} (n - 1))\n"));
    let calls = row(|k| format!("f{k} n; {}", if k == 39 { "risk n; " } else { "" }));
    let risk = "def risk n = if n then (() <+> bottom) else risk (n - 1)";
    assert_cost(&format!("{loops}{risk}\ndef main n = {calls} ()"), "420");
}
