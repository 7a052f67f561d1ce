//! Tests that are files: each program under `examples/` or `tests/programs/` with an `-- expect` line is extracted,
//! and must meet its expectations and pass validation. Formulas are compared by value.
//!
//! ```text
//! -- args: --param n                          more arguments for `certrec extract`
//! -- expect cost: ite(n = 0, 0, H(n) - 1)     the closed form, and the least solution of the printed equations
//! -- expect equations: H(n)                   only the latter
//! -- expect upper: 2*n + 1                    a bound at least this tight; likewise `lower`
//! -- expect termination: 1
//! -- expect variance: 2*n                     the closed form, the printed equations and the table; likewise `result`
//! -- expect variance.upper: n^2               `upper`, `lower` and the growth keys of the variance or the result
//! -- expect variance.reason: may not end      words under any other key of the variance, the tail or the result
//! -- expect tail: ite(t > 2, 2/t, 1)          the bound on P(cost ≥ t), which the levels must meet
//! -- expect theta: log(n)                     likewise `leading`, `big_o` and `big_omega`
//! -- expect inputs: every
//! -- expect assumptions: 2                    how many the report rests on
//! -- expect note: not tracked                 words of some note
//! -- expect warning: 3:12 `x - 1` stops       words of `line:column text`; a warning that no such line expects fails
//! -- expect refuted: before itself            validation must fail, with exit code 3, and with these words
//! ```
//!
//! `recurrences/` holds the YAML report of each example, and `docs/gallery.md` a table of them, with the words of each
//! `-- textbook:` line. `make gallery` rewrites both.
//! `ONLY=word` checks the expectations of just those programs whose path has the word.

mod derivation;
mod expectation;
mod formula;
mod gallery;
mod typed;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    paths
}

fn directives<'a>(source: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    source.lines().filter_map(move |line| line.strip_prefix(prefix))
}

fn extract(path: &Path, format: &str) -> Result<String, String> {
    let source = fs::read_to_string(path).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_certrec"));
    // Only the count of steps may limit the work, or a slow machine would report less.
    command.arg("extract").arg(path).args(["--timeout", "3600", "--format", format]);
    let output = command.args(directives(&source, "-- args:").flat_map(str::split_whitespace)).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let code = if directives(&source, "-- expect refuted:").count() > 0 { 3 } else { 0 };
    if output.status.code() == Some(code) { Ok(stdout) } else { Err(format!("{}: {stderr}{stdout}", output.status)) }
}

fn faults(path: &Path, expectations: &[&str]) -> Vec<String> {
    let report: Value = match extract(path, "json") {
        Ok(json) => serde_json::from_str(&json).unwrap(),
        Err(fault) => return vec![fault],
    };
    let unmet = expectations.iter().filter_map(|line| {
        let (key, wanted) = line.split_once(':').unwrap_or((line, ""));
        expectation::check(&report, key, wanted.trim()).err().map(|fault| format!("expected {line}, but {fault}"))
    });
    let validation = &report["validation"];
    let status = if expectations.iter().any(|line| line.starts_with("refuted:")) { "failed" } else { "passed" };
    let is_valid = validation["status"] == status && !validation.to_string().contains("not compared");
    let unmet = unmet.chain(expectation::needless_warnings(&report, expectations));
    unmet.chain((!is_valid).then(|| format!("validation: {validation}"))).chain(changes_on_reading(&report)).collect()
}

/// Where `certrec solve` gives other answers beyond the mean than the report that it reads.
fn changes_on_reading(report: &Value) -> Vec<String> {
    let keys: Vec<_> = ["variance", "tail", "result"].into_iter().filter(|key| report.get(key).is_some()).collect();
    if keys.is_empty() {
        return Vec::new();
    }
    let mut options = certrec::Options::default();
    options.timeout = std::time::Duration::MAX;
    let again = certrec::solve(report.to_string(), &options).unwrap().render(certrec::Format::Json);
    let again: Value = serde_json::from_str(&again).unwrap();
    let parts =
        keys.iter().flat_map(|key| ["exact", "upper", "theta", "reason", "partial", "levels"].map(|part| (key, part)));
    let changed = parts.filter(|(key, part)| report[key][part] != again[key][part]);
    changed.map(|(key, part)| format!("{key}.{part} is read back as {}", again[key][part])).collect()
}

fn check_folder(folder: &str, may_expect_nothing: bool) {
    let (mut checked, mut all_faults) = (0, Vec::new());
    let only = std::env::var("ONLY").unwrap_or_default();
    for path in files(folder, "cert").into_iter().filter(|path| path.to_string_lossy().contains(&only)) {
        let source = fs::read_to_string(&path).unwrap();
        let expectations: Vec<_> = directives(&source, "-- expect ").collect();
        assert!(may_expect_nothing || !expectations.is_empty(), "{} expects nothing", path.display());
        if !expectations.is_empty() {
            checked += 1;
            all_faults.extend(faults(&path, &expectations).iter().map(|fault| format!("{}: {fault}", path.display())));
        }
    }
    assert!(checked > 0 && all_faults.is_empty(), "of {checked} programs:\n{}", all_faults.join("\n"));
}

#[test]
fn the_examples_meet_their_expectations() {
    check_folder("examples", false);
}

#[test]
fn the_test_programs_meet_their_expectations() {
    check_folder("tests/programs", true);
}

fn assert_current(path: &Path, content: &str) {
    if std::env::var_os("UPDATE_EXPECTED").is_some() {
        fs::write(path, content).unwrap();
    }
    let is_current = fs::read_to_string(path).is_ok_and(|old| old == content);
    assert!(is_current, "{} is out of date; `make gallery` rewrites it as\n{content}", path.display());
}

#[test]
fn the_stored_recurrences_and_the_gallery_are_those_of_the_examples() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let stored = |example: &PathBuf| root.join("recurrences").join(example.file_name().unwrap()).with_extension("yaml");
    let (examples, mut entries) = (files("examples", "cert"), Vec::new());
    for example in &examples {
        let report = extract(example, "yaml").unwrap();
        assert_current(&stored(example), &report);
        let name = example.file_stem().unwrap().to_string_lossy().into_owned();
        entries.push((name, fs::read_to_string(example).unwrap(), serde_saphyr::from_str(&report).unwrap()));
    }
    assert_eq!(files("recurrences", "yaml"), examples.iter().map(stored).collect::<Vec<_>>());
    assert_current(&root.join("docs/gallery.md"), &gallery::page(&entries));
}

#[test]
fn a_false_expectation_is_noticed() {
    let hanoi = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/hanoi.cert");
    assert_eq!(faults(&hanoi, &["cost: 2^n - 1", "theta: 2^n"]), [""; 0]);
    let wrong = ["cost: 2^n", "equations: 2^n", "termination: 1/2", "theta: 3^n", "inputs: random", "csot: 1"];
    assert_eq!(faults(&hanoi, &wrong).len(), wrong.len());
    assert_eq!(faults(&hanoi, &["warning: stops at 0"]).len(), 1);
    let warned = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs/warn_stops_at_zero.cert");
    assert_eq!(faults(&warned, &["theta: n^2"]).len(), 1);
    let tosses = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs/moments_tosses.cert");
    let wrong =
        ["variance: n", "variance.theta: n^2", "variance.upper: n", "tail: 1", "result: 0", "result.measure: size"];
    assert_eq!(faults(&tosses, &wrong).len(), wrong.len());
}
