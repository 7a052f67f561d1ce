//! Whole reports in text, JSON, YAML and DOT.

use serde_json::{Value, json};

use super::samples::*;
use crate::notation::formula::Comparison;
use crate::report::model::{Findings, Quantity};
use crate::report::{self, Format, Page};
use crate::validate::{Status, Validation};

fn data(findings: &Findings) -> Value {
    serde_json::from_str(&render(findings, Format::Json)).unwrap()
}

#[test]
fn text_of_a_solved_program() {
    assert_eq!(render(&quicksort(), Format::Text), include_str!("quicksort.txt"));
}

#[test]
fn text_of_an_unsolved_program() {
    assert_eq!(render(&unsolved(), Format::Text), include_str!("unsolved.txt"));
}

#[test]
fn a_closed_form_hides_the_table_unless_it_was_asked_for() {
    let findings = quicksort();
    assert!(!render(&findings, Format::Text).contains("8/3"));
    assert!(report::render(Page { wants_table: true, ..page(&findings) }, Format::Text).contains("3   8/3 ≈ 2.666667"));
}

#[test]
fn a_condition_stays_where_the_value_needs_the_name() {
    let mut findings = quicksort();
    findings.equations[0].cases = vec![when("n", Comparison::Equal, 1, mul([int(2), n()]))];
    let text = render(&findings, Format::Text);
    assert!(text.lines().any(|line| line.starts_with("  T(n) = 2n ") && line.ends_with(" n = 1")), "{text}");
}

#[test]
fn json_of_a_solved_program() {
    let expected = json!({
        "format": 1,
        "params": ["n"],
        "types": ["nat"],
        "measures": {"n": "length l"},
        "distinct_keys": true,
        "inputs": "every",
        "equations": [{
            "name": "T", "params": ["n"], "meaning": "expected cost of quicksort", "relation": "=",
            "cases": [
                {"when": "n = 0", "value": "0"},
                {"when": "n >= 1", "value": "n - 1 + (2/n)*sum(T(i), i, 0, n - 1)"},
            ],
        }],
        "cost": {
            "root": "T(n)",
            "exact": [{"when": "true", "value": "2*(n + 1)*H(n) - 4*n"}],
            "theta": "n*log(n)", "leading": "2*n*log(n)", "method": "full history",
        },
        "termination": {"exact": [{"when": "true", "value": "1"}]},
        "values": [{"at": {"n": 3}, "cost": "8/3"}],
        "validation": {"status": "passed", "method": "exact", "points": 7, "detail": "equal to the concrete semantics for n = 0..6"},
    });
    assert_eq!(data(&quicksort()), expected);
}

#[test]
fn json_keeps_what_is_not_proved_apart() {
    let report = data(&unsolved());
    assert_eq!(report["cost"].get("exact"), None);
    assert_eq!(report["cost"]["conjecture"], json!([{"when": "true", "value": "2*n"}]));
    assert_eq!(report["values"][2], json!({"at": {"n": 10}, "cost": "19.25", "from_below": true}));
    assert_eq!(report["symbols"], json!([{"name": "p", "type": "prob", "range": "0 < p and p < 1"}]));
    assert_eq!(report["set"], json!({"c": "1/3", "l": "[1, 2]"}));
    assert_eq!(report["notes"], json!([{"text": "the guard `a < b` is not decided", "line": 3, "column": 5}]));
}

#[test]
fn only_the_required_keys_stay_when_there_is_nothing_to_say() {
    let findings = Findings {
        sizes: Vec::new(),
        equations: Vec::new(),
        cost: Quantity::default(),
        termination: None,
        values: Vec::new(),
        has_keys: false,
        validation: Validation { status: Status::Skipped, method: None, points: 0, detail: String::new() },
        ..quicksort()
    };
    let expected = json!({
        "format": 1, "params": [], "inputs": "every", "equations": [], "cost": {}, "validation": {"status": "skipped"},
    });
    assert_eq!(data(&findings), expected);
    assert_eq!(serde_saphyr::from_str::<Value>(&render(&findings, Format::Yaml)).unwrap(), expected);
}

#[test]
fn a_name_is_respelt_the_same_everywhere() {
    let report = data(&awkward());
    assert_eq!(report["params"][1], "e_2");
    assert_eq!(report["names"]["e_2"], "é");
    assert_eq!(report["equations"][0]["name"], "T_2");
    assert_eq!(report["equations"][0]["params"], json!(["e_2", "alpha_2"]));
    assert_eq!(report["cost"]["root"], "T_2(e_2, T)");
}

#[test]
fn yaml_carries_the_same_data_as_json() {
    for findings in [quicksort(), unsolved(), awkward()] {
        assert_eq!(serde_saphyr::from_str::<Value>(&render(&findings, Format::Yaml)).unwrap(), data(&findings));
    }
}

#[test]
fn several_reports_name_their_files() {
    let (first, second) = (quicksort(), unsolved());
    let pages = [Page { file: Some("a.cert"), ..page(&first) }, Page { file: Some("b.cert"), ..page(&second) }];
    let array: Vec<Value> = serde_json::from_str(&report::render_all(&pages, Format::Json)).unwrap();
    assert_eq!(array.iter().map(|report| &report["file"]).collect::<Vec<_>>(), ["a.cert", "b.cert"]);
    assert_eq!(serde_saphyr::from_multiple::<Value>(&report::render_all(&pages, Format::Yaml)).unwrap(), array);
    assert!(report::render_all(&pages, Format::Text).contains("\n\nb.cert: Expected cost of main"));
}

#[test]
fn the_graph_has_one_arrow_for_each_dependency() {
    let dot = render(&unsolved(), Format::Dot);
    let arrows: Vec<_> = dot.lines().filter(|line| line.contains("->")).map(|line| &line.trim()[..6]).collect();
    assert_eq!(arrows, ["0 -> 1", "1 -> 1", "1 -> 2", "2 -> 2"]);
    assert!(dot.contains(r#"0 [ label = "cost = 1 + T_walk(n, 0)\l" ]"#), "{dot}");
}
