//! `certrec eval`: denotations that are known by hand, the reading of `--set`, `--post`, and the limits.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use assert_cmd::Command;
use assert_cmd::assert::Assert;
use serde_json::{Value, json};

const GEOMETRIC: &str = "def main = charge 1; (0 <+> 1 + main)";
const MIRROR: &str = "type tree a = Leaf | Node (tree a) a (tree a)
def main (k, t) = case t of Leaf => (k, t) | Node a x b => charge (x + k); (k, Node b x a)";

/// The source is a file of the examples, or else the program itself.
fn eval(source: &str, flags: &[&str]) -> Assert {
    let file = if source.ends_with(".cert") { format!("examples/{source}") } else { "-".to_owned() };
    let mut command = Command::new(env!("CARGO_BIN_EXE_certrec"));
    command.args(["eval", &file, "--steps", "1000000"]).args(flags).write_stdin(source).assert()
}

fn text(source: &str, flags: &[&str]) -> String {
    String::from_utf8(eval(source, flags).success().stderr("").get_output().stdout.clone()).unwrap()
}

fn report(source: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&text(source, &[flags, &["--format", "json"]].concat())).unwrap()
}

fn error(source: &str, flags: &[&str]) -> String {
    String::from_utf8(eval(source, flags).code(1).stdout("").get_output().stderr.clone()).unwrap()
}

fn float(value: &Value) -> f64 {
    value.as_str().and_then(|text| text.parse().ok()).unwrap_or_else(|| panic!("{value} is no decimal"))
}

fn rows(table: &Value, column: &str) -> String {
    let row = |row: &Value| format!("{}:{}", row[column].as_str().unwrap(), row["probability"].as_str().unwrap());
    table.as_array().unwrap().iter().map(row).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_two_semantics_differ_where_a_run_pays_and_never_ends() {
    let found = report("half_diverges.cert", &[]);
    assert_eq!(found["exact"], true);
    assert_eq!([&found["expected_cost"], &found["distribution_mean"], &found["termination"]], ["4", "3", "1/2"]);
    assert_eq!(found["results"], json!([{"value": "0", "probability": "1/2"}]));
    assert_eq!(found["costs"], json!([{"cost": "6", "probability": "1/2"}]));
    assert!(text("half_diverges.cert", &[]).contains("the two means differ by 1:"));
    assert!(!text("hanoi.cert", &["--set", "arg1=3"]).contains("differ"));
}

#[test]
fn exact_figures() {
    for (source, set, wanted) in [
        ("spin.cert", None, ["inf", "0", "0"]),
        ("charge_then_diverge.cert", None, ["3", "0", "0"]),
        ("geometric_biased.cert", Some("p=1/2"), ["2", "1", "2"]),
        ("uniform_retry.cert", None, ["4", "1", "4"]),
        ("def main = charge 1; (() <+>_(1/3) (main; main))", None, ["inf", "1/2", "3/2"]),
        ("def main = x <- rand 3; charge 1; 6 / x", None, ["1", "2/3", "2/3"]),
        ("def main n = if 1 / n > uniform then charge 1 else ()", Some("n=5"), ["1/5", "1", "1/5"]),
        (
            "def main = x <- uniform; if x < 1/3 then charge 3 else if x < 0.5 then charge 6 else ()",
            None,
            ["2", "1", "2"],
        ),
        ("param unused : real def main b = if b then charge 1 else charge 2", Some("b=false"), ["2", "1", "2"]),
    ] {
        let found = report(source, &set.map_or(Vec::new(), |set| vec!["--set", set]));
        assert_eq!([&found["expected_cost"], &found["termination"], &found["distribution_mean"]], wanted, "{source}");
    }
}

#[test]
fn a_length_is_the_average_over_all_orders() {
    for flags in [&["--set", "n=4"][..], &["--set", "l=4"], &["--param", "k", "--set", "k=4"]] {
        let found = report("qsort_first_pivot.cert", flags);
        assert_eq!([&found["expected_cost"], &found["variance"]], ["29/6", "29/36"]);
        assert_eq!(rows(&found["costs"], "cost"), "4:1/2 5:1/6 6:1/3");
        assert_eq!(rows(&found["results"], "value"), "[0, 1, 2, 3]:1");
    }
    assert_eq!(rows(&report("qsort_first_pivot.cert", &["--set", "l=[1,2,3,4]"])["costs"], "cost"), "6:1");
}

#[test]
fn tuples_and_declared_types_are_literals() {
    let found = report(MIRROR, &["--set", "k=2", "--set", "t=Node Leaf 3 (Node Leaf 1 Leaf)"]);
    assert_eq!(found["expected_cost"], "5");
    assert_eq!(found["results"][0]["value"], "(2, Node (Node Leaf 1 Leaf) 3 Leaf)");
    assert_eq!(report(MIRROR, &["--set", "arg1=(7, Leaf)"])["results"][0]["value"], "(7, Leaf)");
}

#[test]
fn an_infinite_table_states_what_is_missing() {
    let found = report(GEOMETRIC, &[]);
    assert_eq!(found["exact"], false);
    assert_eq!([&found["methods"]["costs"], &found["methods"]["results"]], ["exact", "iterated"]);
    assert!(rows(&found["costs"], "cost").starts_with("1:1/2 2:1/4 3:1/8"));
    assert_eq!(found["missing"]["costs"], format!("1/{}", 1_u64 << found["costs"].as_array().unwrap().len()));
    assert!(text("def main = charge (rand 100)", &[]).contains("76 others   19/25"));
}

#[test]
fn the_text_rounds_a_long_number_and_the_data_does_not() {
    let source = "def main = charge (2 ^ 300); -(10 ^ 5000)";
    let shown = text(source, &["--post", "\\x. x"]);
    assert!(shown.contains("≈ 2.037036e90   1") && shown.contains("≈ -1e5000   1"), "{shown}");
    assert_eq!(report(source, &[])["results"][0]["value"], format!("-1{}", "0".repeat(5000)));
}

#[test]
fn a_lower_bound_is_below_the_truth() {
    let found = report("def main = charge 1; (() <+> (main; main; main))", &[]);
    let (bound, truth) = (float(&found["termination"]), (5_f64.sqrt() - 1.0) / 2.0);
    assert!(bound <= truth && bound > truth - 1e-6, "{bound}");
    let walk = report("def main n = if n then () else (charge 1; (main (n - 1) <+> main (n + 1)))", &["--set", "n=1"]);
    assert_eq!(walk["methods"]["expected_cost"], "lower_bound");
    assert_abs_diff_eq!(float(&walk["costs"][1]["probability"]), 0.125, epsilon = 1e-6);
}

#[test]
fn a_uniform_that_is_computed_with_is_sampled() {
    for (source, mean) in [
        ("def main = x <- uniform; charge (x * x)", 1.0 / 3.0),
        // The two tests are of one draw, so they agree.
        (
            "def main = x <- uniform; y <- rand 1; let f = \\z. x < z in if f (y + 0.5) and f 0.5 then charge 1 else ()",
            0.5,
        ),
    ] {
        let found = report(source, &[]);
        assert_eq!((&found["exact"], &found["methods"]["expected_cost"]), (&json!(false), &json!("sampled")));
        let error = found["std_errors"]["expected_cost"].as_f64().unwrap();
        assert!(error < 0.01 && abs_diff_eq!(float(&found["expected_cost"]), mean, epsilon = 5.0 * error), "{found:#}");
    }
}

#[test]
fn post_gives_the_cost_plus_the_integral() {
    let pre = |source, post| report(source, &["--post", post]);
    assert_eq!(pre("half_diverges.cert", "\\x. x + 10")["pre_expectation"], "9");
    assert_eq!(pre("def main = charge 1; range 0 (rand 4)", "length")["pre_expectation"], "5/2");
    assert_eq!(pre("def half x = -x / 2 def main = rand 3", "half")["pre_expectation"], "-1/2");
    assert_abs_diff_eq!(float(&pre(GEOMETRIC, "\\x. x * x")["pre_expectation"]), 5.0, epsilon = 1e-6);
    assert_eq!(pre(GEOMETRIC, "\\x. 2 ^ x")["methods"]["pre_expectation"], "lower_bound");
    assert_eq!(pre("def main = rand 2", "\\x. 1 / x")["pre_expectation"], Value::Null);
}

#[test]
fn faults_name_their_place_and_cause() {
    for (source, flags, wanted) in [
        (GEOMETRIC, &["--post", "\\x. x + y"][..], "--post:1:9"),
        (GEOMETRIC, &["--post", "length"], "expected a list"),
        (GEOMETRIC, &["--post", "\\x. [x]"], "does not give a number"),
        (GEOMETRIC, &["--post", "succ) (succ"], "--post:1:5"),
        (GEOMETRIC, &["--set", "n=1"], "no `param`, argument or size"),
        ("geometric_biased.cert", &[], "needs a value for `p`"),
        (MIRROR, &[], "needs a value for `k`, `t`"),
        (MIRROR, &["--set", "t=Node 1"], "`Node _ _ _`"),
        ("qsort.cert", &["--set", "n=2", "--set", "l=2"], "already set"),
        ("qsort.cert", &["--set", "n=50"], "too many orders"),
        ("qsort.cert", &["--set", "n=1000000000000"], "at most 1000000 numbers"),
        ("coin_tosses.cert", &["--set", "n=1000000000000"], "too many steps"),
    ] {
        let message = error(source, flags);
        assert!(message.contains(wanted), "{message}");
    }
    assert!(!error(GEOMETRIC, &["--post", "\\x. x + y"]).contains("\n  in "), "the fault is not in the file");
    assert!(text("def main = 1 / rand 2", &[]).contains("line 1, column 12: a run fails: division by zero"));
}
