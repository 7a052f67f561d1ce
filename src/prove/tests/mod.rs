//! Each example is one component. `true:` must be accepted, and a note that names a rejection must get it.
//! `upper:` and `lower:` must pass as bounds, and `not upper:` and `not lower:` must not.

mod quantities;

use super::{check, check_bound};
use crate::algebra::Side;
use crate::recurrence::{Component, examples};

#[test]
fn true_claims_pass_and_false_ones_do_not() {
    let mut failures = Vec::new();
    for mut example in examples::read(include_str!("claims.txt")) {
        let members = example.unknowns.iter().map(|unknown| (*unknown, example.system.equation(*unknown).clone()));
        let component = Component { members: members.collect() };
        for (expected, text) in example.notes.clone() {
            let forms: Vec<_> = text.split("; ").map(|form| example.formula(form)).collect();
            let as_bound = |side, name: &str| {
                format!("{}{name}", if check_bound(&component, &forms, side).is_some() { "" } else { "not " })
            };
            let verdict = match expected.trim_start_matches("not ") {
                "upper" => as_bound(Side::Upper, "upper"),
                "lower" => as_bound(Side::Lower, "lower"),
                _ => check(&component, &forms).map_or_else(|rejection| format!("{rejection:?}"), |_| "true".into()),
            };
            if verdict != expected {
                failures.push(format!("{}: {text} got {verdict}, not {expected}", example.title));
            }
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}
