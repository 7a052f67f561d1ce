//! Each limit of `docs/limits.md` gives its refusal or its note within 1 GB, and long inputs are no fault.

mod capped;

use std::process::Output;
use std::time::Duration;

use serde_json::{Value, json};

const QSORT: &str = include_str!("../examples/qsort.cert");
const PROGRAM_COMMANDS: [&str; 4] = ["check", "extract", "eval", "run"];
const DEEP: usize = 20_000;
const LONG: usize = 10_000;

fn certrec(arguments: &[&str], source: impl AsRef<[u8]>) -> Output {
    capped::command(capped::CERTREC).args(arguments).arg("-").write_stdin(source.as_ref()).output().unwrap()
}

#[track_caller]
fn assert_refused(arguments: &[&str], source: impl AsRef<[u8]>, cause: &str) {
    let Output { status, stdout, stderr } = certrec(arguments, source);
    let message = String::from_utf8(stderr).unwrap();
    let start: String = message.chars().take(1000).collect();
    assert!(status.code() == Some(1) && stdout.is_empty() && message.contains(cause), "{status}: {start}");
    assert!(message == start, "too long to read: {start}");
}

#[track_caller]
fn report(arguments: &[&str], source: impl AsRef<[u8]>) -> Value {
    let output = certrec(&[arguments, &["--format", "json"]].concat(), source);
    assert!(output.status.success(), "{}: {}", output.status, String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn has_note(report: &Value, words: &str) -> bool {
    report["notes"].to_string().contains(words)
}

fn nested(open: &str, inside: &str, close: &str) -> String {
    open.repeat(DEEP) + inside + &close.repeat(DEEP)
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn every_command_refuses_what_is_empty_binary_or_huge() {
    for command in PROGRAM_COMMANDS.into_iter().chain(["solve"]) {
        assert_refused(&[command], "", " no ");
        assert_refused(&[command], b"\x7FELF\x02\x01\0\0", "not a text file");
        assert_refused(&[command], " ".repeat(certrec::MAX_SOURCE_BYTES + 1), "4 MiB");
    }
    assert_refused(&["check"], format!("def main = {}1", "-1".repeat(200_000)), "more than 350000");
    assert_refused(&["solve"], format!("T(n) = {}1", "n+".repeat(60_000)), "more than 100000");
}

#[test]
fn deep_nesting_is_refused() {
    for command in PROGRAM_COMMANDS {
        assert_refused(&[command], format!("def main = {}", nested("(", "1", ")")), "256");
    }
    assert_refused(&["check"], format!("def main {} = 1", nested("(_, ", "x", ")")), "256");
    assert_refused(&["check"], format!("def main (f : {}) = 1", nested("nat -> ", "nat", "")), "256");
    for formula in [nested("(", "n", ")"), nested("n^", "n", ""), nested("log ", "n", "")] {
        assert_refused(&["solve"], format!("T(n) = T(n - 1) + {formula}"), "256");
        assert_refused(&["extract", "--expect", &format!("<= {formula}")], "def main n = charge n", "256");
    }
    let list = nested("[", "", "]");
    assert_refused(&["solve"], format!("format: 1\ntail: {list}"), "cannot be read");
    assert_refused(&["solve"], format!(r#"{{"equations": [], "tail": {list}}}"#), "cannot be read");
    for command in ["extract", "eval", "run"] {
        assert_refused(&[command, "--set", &format!("l={list}")], QSORT, "cannot set");
    }
    assert_refused(&["eval", "--post", &nested("(", "1", ")")], "def main = 1", "256");
}

#[test]
fn a_tower_of_powers_is_refused() {
    for command in PROGRAM_COMMANDS {
        assert_refused(&[command], "def main = charge (2^2^2^2^2^2)", "1000000 digits");
    }
    assert_refused(&["solve"], "T(n) = T(n - 1) + 2^2^2^2^2^2", "1000000 digits");
    assert_eq!(report(&["eval"], "def main = charge (2^2^2^2^2 mod 10)")["expected_cost"], "6");
}

#[test]
fn what_doubles_at_each_line_is_stopped() {
    let types = joined(40, "\n", |i| format!("def f{} x = f{i} (f{i} x)", i + 1));
    assert_refused(&["extract"], format!("def f0 x = (x, x)\n{types}"), "too large");

    let aliases = joined(40, "\n", |i| format!("a{0}: &a{0} [*a{i}, *a{i}]", i + 1));
    assert_refused(&["solve"], format!("format: 1\na0: &a0 x\n{aliases}\ntail: *a40"), "cannot be read");

    let lines = joined(100, ", ", |i| format!("{i}n - {}", i * i));
    assert_refused(&["solve"], format!("T(n) = T(n - 1) + max({lines})"), "has no value");
    let tower = format!("T(n) = {}n", "n^".repeat(50));
    assert!(certrec(&["solve", "--no-validate", "--timeout", "1"], tower).status.success());

    let tree = format!("type t = L | N t t\ndef main n = x <- L; {}x", "x <- N x x; ".repeat(60));
    assert!(has_note(&report(&["extract", "--no-validate"], tree), "no recurrence"));
}

#[test]
fn enormous_options_are_refused_or_cut_short() {
    for command in ["eval", "run"] {
        assert_refused(&[command, "--set", &format!("n={}", "9".repeat(5000))], QSORT, "at most 1000000");
    }
    assert_refused(&["run", "--set", "n=3", "--samples", "1000000000000"], QSORT, "too many");
    let table =
        report(&["solve", "--upto", &usize::MAX.to_string(), "--timeout", "1"], "T(0) = 1; T(n) = T(n - 1)^2 + 1");
    assert!(has_note(&table, "the table of values stops"));
    assert_eq!(table["values"][3]["cost"], "26");
}

#[test]
fn long_is_not_deep() {
    for body in [
        "charge 1;\n".repeat(LONG) + "()",
        format!("charge (length [{}])", joined(LONG, ", ", |i| i.to_string())),
        format!("charge ({})", joined(LONG, " + ", |_| "1".to_owned())),
        format!("{} charge {LONG}", joined(LONG, "\n", |i| format!("if {LONG} = {i} then () else"))),
    ] {
        let found = report(&["extract", "--timeout", "3600"], format!("def main = {body}"));
        assert_eq!(found["cost"]["exact"], json!([{"when": "true", "value": LONG.to_string()}]));
    }
}

#[test]
fn the_timeout_stops_the_table_and_keeps_the_answer() {
    let found = report(&["solve", "--upto", "99999", "--timeout", "1"], "T(0) = 0; T(n) = T(n - 1) + 1/n");
    assert!(has_note(&found, "the time ran out"), "{}", found["notes"]);
    // A busy machine may not get as far as these.
    assert!([json!("H(n)"), Value::Null].contains(&found["solution"]["exact"][0]["value"]));
    assert!([json!("11/6"), Value::Null].contains(&found["values"][3]["cost"]));
}

#[test]
fn the_timeout_stops_validation() {
    let walk = "def f n = if n = 0 then 0 else (f (n - 1) <+> 1 + f (n - 1))";
    let source = format!("{walk}\n{}def main n = charge n", "assume E[f n] <= n\n".repeat(2000));
    let found = report(&["extract", "--timeout", "0.5"], source);
    assert!(has_note(&found, "the time ran out in validation"));
    assert_ne!(found["validation"]["status"], "failed");
}

/// Each takes far longer than the processor time that it is allowed here, unless the timeout stops it.
#[test]
fn the_timeout_stops_every_stage() {
    let a_loop = |i| format!("def f{0} n = if n = 0 then () else (f{i} n; f{0} (n - 1))", i + 1);
    let guards = joined(3000, "\n", |i| format!("if n = {i} then charge {} else", i * i % 17));
    let index = |i| if i < 29 { format!(", i{i}, 0, i{})", i + 1) } else { format!(", i{i}, 0, n)") };
    let binomials = joined(2000, " + ", |i| format!("binomial({}, 5000)", 1_000_000_000 + i));
    let cases = [
        ("extract", format!("def f0 n = charge 1\n{}", joined(30, "\n", a_loop))),
        ("extract", format!("def main n = {guards} charge 1")),
        ("extract", "def main n = if n = 0 then 3/2 else (x <- main (n - 1); charge x; x^1000 + 1/3)".to_owned()),
        ("solve", "T(n) = T(n - 1) + n^1000".to_owned()),
        ("solve", format!("T(n) = T(n - 1) + {}i0{}", "sum(".repeat(30), joined(30, "", index))),
        ("solve", format!("T(n) = T(n - 1) + {binomials}")),
    ];
    for (command, source) in cases {
        let mut limited = capped::within(capped::CERTREC, 1000, 8);
        let line = [command, "-", "--timeout", "0.2", "--format", "html"];
        let Output { status, stdout, stderr } = limited.args(line).write_stdin(&*source).output().unwrap();
        let is_told = match status.code() {
            Some(0) => String::from_utf8_lossy(&stdout).contains("the time ran out"),
            Some(1) => String::from_utf8_lossy(&stderr).contains("too large to read in time"),
            _ => false,
        };
        assert!(is_told, "{status}: {source:.80}");
    }
}

#[test]
fn work_that_is_cut_off_leaves_the_equations_and_the_table() {
    let found = report(&["solve", "--timeout", "0.5"], "T(0) = 0; T(n) = T(n - 1) + n^1000");
    assert!(has_note(&found, "the time ran out"), "{}", found["notes"]);
    let is_busy = has_note(&found, "while the report was written");
    assert!(is_busy || found["equations"][0]["name"] == "T" && found["values"][1]["cost"] == "1", "{found}");
}

#[test]
fn four_hundred_megabytes_are_enough() {
    let examples = ["qsort", "hanoi", "geometric", "coin_tosses"].map(|name| format!("examples/{name}.cert")).join(" ");
    for line in [
        format!("extract {examples} --format html"),
        format!("check {examples} {examples}"),
        "solve recurrences/merge_sort.rec".to_owned(),
        "eval examples/qsort.cert --set n=4".to_owned(),
        "run examples/qsort.cert --set n=20 --threads 64".to_owned(),
    ] {
        capped::within(capped::CERTREC, 400, 120).args(line.split(' ')).assert().success();
    }
}

#[test]
fn a_deep_report_needs_nothing_of_the_callers_stack() {
    let solve = || {
        let mut options = certrec::Options::default();
        (options.validate, options.timeout) = (false, Duration::MAX);
        let report = certrec::solve(format!("T(n) = {}n{}", "log(2 + ".repeat(80), ")".repeat(80)), &options).unwrap();
        [report.clone(), report].map(|report| report.render(certrec::Format::Json))
    };
    let [copy, original] = std::thread::Builder::new().stack_size(32 << 10).spawn(solve).unwrap().join().unwrap();
    assert!(copy == original && copy.matches("log(").count() >= 80, "{copy:.500}");
}

#[test]
fn the_first_errors_are_shown_and_more_are_announced() {
    let unknown_name = |i| format!("def f{i} n = chrage {i}");
    let calls_the_next = |i| format!("def f{i} n = chrage (f{} n)", i + 1);
    let slip = |i| format!("def f{i} n = {}", if i < 10 { "(" } else { "1 % 2" });
    let mismatch = |i| format!("def f{i} n = charge ({i}, n)");
    for line in [unknown_name as fn(usize) -> String, calls_the_next, slip, mismatch] {
        for count in [20, 21, 40] {
            let source = format!("{}\ndef f{count} n = n", joined(count, "\n", line));
            let error = certrec::check(&source).unwrap_err();
            let (brief, full) = (error.to_string(), error.render("a.cert", false));
            let lines: Vec<_> =
                brief.lines().filter_map(|line| line.strip_prefix("line ")?.split(':').next()).collect();
            assert_eq!(lines.join(" "), joined(20, " ", |i| (i + 1).to_string()), "{source}");
            assert!(
                [&brief, &full].iter().all(|text| text.contains("there are more errors") == (count > 20)),
                "{full}"
            );
            assert!(full.contains("a.cert:20:") && !full.contains("a.cert:21:"), "{full}");
        }
    }
}
