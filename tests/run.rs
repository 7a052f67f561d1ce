//! `certrec run`: its statistics against known laws, its machine against known costs, and its command line.

use std::fs;

use approx::{abs_diff_eq, assert_abs_diff_eq};
use assert_cmd::Command;
use assert_cmd::assert::Assert;
use serde_json::{Value, json};

fn run(line: &str, input: &str) -> Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_certrec"));
    command.arg("run").args(line.split_whitespace()).write_stdin(input).assert()
}

fn stdout(run: Assert) -> String {
    String::from_utf8(run.success().stderr("").get_output().stdout.clone()).unwrap()
}

fn example(line: &str) -> Value {
    serde_json::from_str(&stdout(run(&format!("--format json examples/{line}"), ""))).unwrap()
}

fn program(source: &str, flags: &str) -> Value {
    serde_json::from_str(&stdout(run(&format!("- --format json {flags}"), source))).unwrap()
}

fn figure(report: &Value, key: &str) -> f64 {
    report[key].as_f64().unwrap_or_else(|| panic!("no {key} in {report:#}"))
}

fn assert_mean(report: &Value, mean: f64) {
    assert!(
        abs_diff_eq!(figure(report, "mean"), mean, epsilon = 4.0 * figure(report, "std_error")),
        "not {mean}: {report:#}"
    );
}

fn assert_note(report: &Value, words: &str) {
    assert!(report["notes"].to_string().contains(words), "no note of {words}: {report:#}");
}

#[test]
fn quicksort_has_its_mean_and_deviation() {
    let harmonic = |power: i32| (1..=30).map(|k| f64::from(k).powi(-power)).sum::<f64>();
    let variance = 7.0 * 900.0 - 4.0 * 961.0 * harmonic(2) - 62.0 * harmonic(1) + 13.0 * 30.0;
    // The first pivot does as well only if each run gets a new order.
    for file in ["qsort", "qsort_first_pivot"] {
        let report = example(&format!("{file}.cert --set n=30"));
        assert_mean(&report, 62.0 * harmonic(1) - 120.0);
        assert!(abs_diff_eq!(figure(&report, "std_dev") / variance.sqrt(), 1.0, epsilon = 0.1), "{report:#}");
        assert_eq!((&report["samples"], &report["unfinished"]), (&json!(1000), &json!(0)));
    }
}

#[test]
fn a_literal_list_keeps_its_order() {
    let report = example("qsort_first_pivot.cert --set l=[1,2,3,4,5] --samples 1000000000000");
    assert_eq!((figure(&report, "mean"), figure(&report, "std_error")), (10.0, 0.0));
    assert_note(&report, "every run is the same");
}

#[test]
fn draws_follow_their_laws() {
    for (source, flags, mean) in [
        ("def main = charge (uniform * uniform)", "", 0.25),
        ("def main = charge (rand (3 * 10 ^ 30) / 10 ^ 30)", "", 1.5),
        ("def main = charge (rand 0 + rand 1 + rand 3)", "", 1.0),
        ("def main = p <- uniform; charge 1 <+>_(p * p) ()", "", 1.0 / 3.0),
        ("def main = k <- rand 2; charge 1 <+>_(5 * k - 2.5) charge 3", "", 2.0),
        ("param p : prob\ndef main = charge 1; () <+>_p main", "--set p=1/5", 5.0),
        ("def main = ()\ndef other (a, b) = charge (a + rand b)", "--entry other --set a=2 --set b=5", 4.0),
    ] {
        assert_mean(&program(source, flags), mean);
    }
}

#[test]
fn programs_with_a_known_cost_cost_just_that() {
    for file in fs::read_dir("tests/costed").unwrap() {
        let source = fs::read_to_string(file.unwrap().path()).unwrap();
        let stated = source.lines().find_map(|line| line.strip_prefix("-- costs ")).unwrap();
        let (above, below) = stated.split_once('/').unwrap_or((stated, "1"));
        assert_mean(&program(&source, "--samples 300"), above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap());
    }
}

#[test]
fn the_report_depends_on_the_seed_and_not_on_the_threads() {
    let report = |flags| program("def main = charge uniform; () <+> main", &format!("--samples 17000 {flags}"));
    let alone = report("--seed 5 --threads 1");
    assert_eq!(alone, report("--seed 5 --threads 3"));
    assert_ne!(alone["mean"], report("--seed 6")["mean"]);
}

#[test]
fn quantiles_and_the_histogram_describe_the_sample() {
    let report = program("def main = charge (rand 100)", "--samples 20000");
    for quantile in report["quantiles"].as_array().unwrap() {
        assert!(abs_diff_eq!(figure(quantile, "cost"), 100.0 * figure(quantile, "at"), epsilon = 2.0), "{quantile}");
    }
    let bins = report["histogram"].as_array().unwrap();
    assert_eq!((bins.len(), &bins[3]["range"]), (20, &json!([15, 20])));
    assert!(bins.iter().all(|bin| abs_diff_eq!(figure(bin, "count"), 1000.0, epsilon = 130.0)), "{report:#}");
    assert_eq!((figure(&report, "min"), figure(&report, "max")), (0.0, 99.0));
    let reach = figure(&report["interval"], "high") - figure(&report, "mean");
    assert_abs_diff_eq!(reach / figure(&report, "std_error"), 1.96, epsilon = 0.001);
}

#[test]
fn equal_sums_of_fractions_are_one_cost() {
    let report = program("def main = (charge 0.1; charge 0.2) <+> charge 0.3", "");
    assert_eq!(report["histogram"], json!([{"range": [0.3, 0.3], "count": 1000}]));
}

#[test]
fn runs_that_never_end_are_counted_with_what_they_paid() {
    let report = example("half_diverges.cert");
    assert_mean(&report, 4.0);
    assert!(abs_diff_eq!(figure(&report, "distribution_mean"), 3.0, epsilon = 0.4), "{report:#}");
    assert_abs_diff_eq!(figure(&report, "unfinished"), 500.0, epsilon = 65.0);
    assert_note(&report, "never ends");
    assert_note(&example("spin.cert"), "the expected cost is infinite");
}

#[test]
fn fuel_stops_a_run_and_more_lets_it_finish() {
    let source = "def main n = if n then () else (charge 1; main (n - 1))";
    let short = program(source, "--set n=5000 --fuel 1000");
    assert_eq!(short["unfinished"], 1000);
    assert_note(&short, "--fuel");
    assert_eq!(program(source, "--set n=5000")["mean"], 5000);
}

#[test]
fn a_loop_that_draws_is_not_taken_for_an_endless_one() {
    assert_eq!(program("def main = () <+>_0.001 main", "--samples 50")["unfinished"], 0);
}

#[test]
fn failed_runs_are_counted_with_their_place() {
    let report = program("def main =\n  charge 2;\n  charge (nth (rand 4) [4, 4, 4])", "");
    assert_mean(&report, 5.0);
    assert_abs_diff_eq!(figure(&report, "failed"), 250.0, epsilon = 55.0);
    assert_eq!(report["notes"][0]["line"], 3);
    assert_note(&report, "past the end");
}

#[test]
fn data_outlives_collections() {
    let source = "
        def churn n kept = if n then kept else (range 0 20; churn (n - 1) ((\\x. x + n / 3) :: kept))
        def main = charge (foldr (\\f sum. f sum) 0 (churn 6000 []))";
    assert_eq!(program(source, "")["mean"], 6000 * 6001 / 6);
}

#[test]
fn a_heavy_tail_gets_a_warning() {
    assert_note(&program("def main = charge (1 / uniform ^ 2)", ""), "too narrow");
}

#[test]
fn one_random_run_claims_no_error() {
    assert_eq!(example("geometric.cert --samples 1").get("std_error"), Some(&Value::Null));
}

#[test]
fn the_text_shows_every_kind_of_run() {
    let text = stdout(run("-", "def main = charge (rand 3); (() <+> bottom) <+> charge (1 / rand 2)"));
    for words in ["1000 runs", "95% confidence", "quantiles", "unfinished  █", "failed  █", "division by zero"] {
        assert!(text.contains(words), "no {words} in\n{text}");
    }
}

#[test]
fn the_extension_picks_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("costs.yaml");
    assert_eq!(stdout(run(&format!("examples/geometric.cert -o {}", path.display()), "")), "");
    let written: Value = serde_saphyr::from_str(&fs::read_to_string(path).unwrap()).unwrap();
    assert_eq!(written["histogram"], example("geometric.cert")["histogram"]);
}

#[test]
fn wrong_input_gets_its_exit_code_and_its_cause() {
    for (line, code, cause) in [
        ("examples/qsort.cert", 1, "--set"),
        ("examples/qsort.cert --set k=3", 1, "`k`"),
        ("-", 1, "too much"),
        ("examples/geometric.cert --samples 0", 2, "--samples"),
        ("examples/geometric.cert --threads 0", 2, "--threads"),
        ("examples/geometric.cert -o costs.tex", 2, "only text, yaml and json"),
        ("examples/geometric.cert examples/spin.cert", 2, "spin.cert"),
    ] {
        let outcome = run(line, "def main = charge (10 ^ 400)").code(code).stdout("");
        let message = String::from_utf8_lossy(&outcome.get_output().stderr);
        assert!(message.contains(cause), "{line}: {message}");
    }
}
