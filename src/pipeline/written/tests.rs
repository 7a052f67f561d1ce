//! `readings.txt` has a recurrence on each line that starts with `»`, with `⏎` for a new line, and under it how it is
//! read or why it is refused. Run with `UPDATE_EXPECTED=1` to rewrite what stands under each.

use std::fmt::Write;

use super::problem;
use crate::algebra::{Expr, PathCondition};
use crate::base::number::whole;
use crate::reader::{self, Request};
use crate::report::fill::echo;
use crate::report::{Format, Page, render};
use crate::{Options, solve};

const READINGS: &str = "src/pipeline/written/readings.txt";

fn reading(text: &str) -> String {
    let recurrence = match reader::read(text, &Request { sizes: &[], set: &[] }) {
        Ok(recurrence) => recurrence,
        Err(fault) => return format!("  refused: {}\n", fault.headline),
    };
    let mut findings = echo::blank_findings(&recurrence);
    (findings.equations, _) = echo::equations(&recurrence, &problem(&recurrence)).unwrap();
    let json = render(Page { findings: &findings, source: "", file: None, wants_table: false }, Format::Json);
    let report: serde_json::Value = serde_json::from_str(&json).unwrap();
    let words = |list: &serde_json::Value, word: &dyn Fn(&serde_json::Value) -> String| {
        list.as_array().into_iter().flatten().map(word).collect::<Vec<_>>()
    };
    let plain = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    let mut lines = words(&report["equations"], &|equation| {
        let cases = words(&equation["cases"], &|case| format!("{} if {}", plain(&case["value"]), plain(&case["when"])));
        let (name, params) = (plain(&equation["name"]), words(&equation["params"], &plain).join(", "));
        format!("{name}({params}) {} {}", plain(&equation["relation"]), cases.join("; "))
    });
    lines.extend(words(&report["symbols"], &|symbol| {
        format!("{}: {}", plain(&symbol["type"]), plain(&symbol["range"]))
    }));
    lines.iter().map(|line| format!("  {line}\n")).collect()
}

#[test]
fn each_spelling_is_read_as_recorded() {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(READINGS);
    let recorded = std::fs::read_to_string(&path).unwrap();
    let mut current = String::new();
    for text in recorded.lines().filter_map(|line| line.strip_prefix("» ")) {
        write!(current, "» {text}\n{}", reading(&text.replace('⏎', "\n"))).unwrap();
    }
    if std::env::var_os("UPDATE_EXPECTED").is_some() {
        return std::fs::write(path, current).unwrap();
    }
    assert_eq!(current.split('»').count(), recorded.split('»').count());
    current.split('»').zip(recorded.split('»')).for_each(|(current, recorded)| assert_eq!(current, recorded));
}

fn claims(text: &str) -> Vec<String> {
    let report: serde_json::Value =
        serde_json::from_str(&solve(text, &Options::default()).unwrap().render(Format::Json)).unwrap();
    let keys = report["solution"].as_object().unwrap().keys().filter(|key| !["root", "method"].contains(&key.as_str()));
    keys.cloned().collect()
}

#[test]
fn only_what_the_input_determines_is_claimed() {
    for (text, keys) in [
        ("T(n) = T(n-1) + n; T(0) = 0", &["exact", "theta", "leading"][..]),
        ("T(n) = T(n-1) + n", &["general", "theta", "leading"]),
        ("T(n) = 2T(n-1)", &["general", "theta"]),
        ("T(n) = T(n-1) + Θ(n); T(0) = 0", &["theta"]),
        ("T(n) = T(n-1) + O(n); T(0) = 0", &["big_o"]),
        ("T(n) = T(n-1) + Ω(n)", &["big_omega"]),
        ("T(n) <= T(n-1) + n; T(0) = 0", &["upper", "big_o"]),
        ("T(n) >= T(n-1) + n; T(0) = 0", &["lower", "big_omega"]),
        ("-T(n) >= -T(n-1) - n; T(0) = 0", &["upper", "big_o"]),
        // Equal initial values would hide the root 2.
        ("T(n) = 3T(n-1) - 2T(n-2)", &["general"]),
        ("T(n) <= 3T(n-1) - 2T(n-2); T(0) = T(1) = 1", &[]),
        ("T(n) = T(n-1) + n - Θ(n); T(0) = 0", &[]),
        // 2ⁿ − 1 satisfies it too, and is above the least solution 3n.
        ("T(n) <= 1 + 2T(n-1)/3 + T(n+1)/3; T(0) = 0", &[]),
        // They say `T(n) ≥ T(n − 1) + 1` and `T(n) ≤ n`.
        ("T(n) <= 2T(n) - T(n-1) - 1; T(0) = 0", &[]),
        ("T(n) >= 2T(n) - n", &[]),
        // 1 satisfies it too, and is above the least solution 1/2.
        ("T(n) <= 1/3 + 2T(n)^2/3", &[]),
        ("T(n) <= T(2√n) + 1", &["big_o"]),
        // The argument passes `n`, though only at 10^1000.
        ("T(n) <= T(n^1.001/10)/2 + 1", &[]),
        ("(3 - c)T(n) <= (3 - c)(T(n-1) + 1); T(0) = 0; c > 3", &["lower", "big_omega"]),
        ("T(n) = T(n-1) + 1 for 1 <= n <= 10; T(0) = 0", &["exact"]),
    ] {
        assert_eq!(claims(text), keys, "{text}");
    }
}

#[test]
fn an_upper_bound_on_a_product_states_the_sign_that_it_needs() {
    let report = solve("T(n) <= T(n-1)^2; T(0) = 1", &Options::default()).unwrap().render(Format::Json);
    assert!(report.contains("taken not to be negative"), "{report}");
}

#[test]
fn an_extreme_takes_a_range_as_a_sum_does() {
    let read = |right: &str| reading(&format!("T(n, m) = {right}; T(0, m) = 0"));
    assert_eq!(read("max(T(k, m) + 1, k, 0, n - 1)"), read("max_{0 <= k <= n - 1} (T(k, m) + 1)"));
    assert_eq!(read("max(T(n - 1, m), m, 0, n)"), read("max(T(n - 1, m), 0, m, n)"));
}

#[test]
fn an_expectation_is_read_as_meant_or_refused() {
    let meets = |bound: &str| {
        let options = Options { expect: Some(bound.to_owned()), ..Options::default() };
        solve("T(n) = T(n-1) + 1; T(0) = 0", &options).map(|report| report.meets_expectation()).ok()
    };
    for bound in ["omega(n)", "ω(n)", "\\omega(n)", "o(n)", "O(n) - (n)", "O(n log 2 n)", "<= 5% n"] {
        assert_eq!(meets(bound), None, "{bound}");
    }
    assert_eq!(["O(n^1/2)", "O(n^2/3)", "O(2^n/2)"].map(meets), [None; 3]);
    assert_eq!(["O(n^(2/3))", "O(n^2/2)", "O(n^2 / 3)", "<= n^2/3"].map(meets), [false, true, true, false].map(Some));
    assert_eq!(["Omega(n)", "O(log3(n))", "O(sqrt[3](n))"].map(meets), [Some(true), Some(false), Some(false)]);
}

#[test]
fn a_wall_that_is_set_next_to_the_other_stays_a_wall() {
    let ends_at = |wall: i64| {
        let set = [("N".to_owned(), whole(wall))];
        let text = "T(0) = T(N) = 0; T(n) = 1 + T(n+1)/2 + T(n-1)/2";
        let recurrence = reader::read(text, &Request { sizes: &[], set: &set }).unwrap();
        let problem = problem(&recurrence);
        let past = Expr::var(&problem.sizes[0].0).above(&Expr::int(wall));
        PathCondition::of(&problem.domain).and(&past).is_contradictory()
    };
    assert_eq!([0, 1, 2].map(ends_at), [true; 3]);
}

#[test]
fn an_exponent_in_brackets_after_a_logarithm_is_said_to_be_a_power() {
    let is_said = |text| {
        let report = solve(text, &Options::default()).unwrap().render(Format::Yaml);
        report.contains("is a power of the logarithm")
    };
    assert_eq!(["T(n) = T(n/2) + lg^(2) n", "T(n) = T(n/2) + lg^2 n"].map(is_said), [true, false]);
}

#[test]
fn input_past_a_limit_is_refused() {
    let aliases: String = (1..40).map(|level| format!("a{level}: &a{level} [*a{0}, *a{0}]\n", level - 1)).collect();
    let doubling: String = (1..40).map(|level| format!("; c_{} = c_{level} + c_{level}", level - 1)).collect();
    for (text, cause) in [
        (format!("T(n) = {}1{}", "(".repeat(300), ")".repeat(300)), "nest more than 256"),
        (format!("T(n) = {}2", "n^".repeat(5000)), "nests more than 256"),
        (format!("T(n) = {}n", "log ".repeat(5000)), "nests more than 256"),
        (format!("T(n) = {}1", "n + ".repeat(200_000)), "more than 100000"),
        ("T(0) = 1; ".repeat(1000), "more than 500"),
        ("T(n) = T(n-1) + 2^2^2^2^2^2".to_owned(), "has no value"),
        ("T(n) = T(n-1) + 1e99999999999".to_owned(), "digits"),
        (format!("T(n) = T(n-1) + c_0{doubling}"), "too large"),
        (format!("format: 1\na0: &a0 [x, x]\n{aliases}equations: *a39"), "cannot be read"),
    ] {
        let fault = solve(&text, &Options::default()).unwrap_err().to_string();
        assert!(fault.contains(cause), "{fault}");
    }
}

#[test]
fn an_edited_report_with_a_hole_is_refused() {
    for (cases, cause) in
        [("{when: true, value: 1 + T(n - 1)}", "does not define"), ("{when: n = 0, value: 1}", "no case")]
    {
        let report =
            format!("params: [n]\nequations:\n  - name: T\n    params: [n]\n    cases: [{cases}]\ncost:\n  root: T(n)");
        let fault = solve(report, &Options::default()).unwrap_err().to_string();
        assert!(fault.contains(cause), "{fault}");
    }
}
