//! `reports/` has files as the first version of format 1 saved them, and `edited/` reports that were changed by hand.
//! None may be remade. `answers.txt` says what `solve` must make of each.

#[path = "../end_to_end/formula.rs"]
mod formula;
#[path = "../generated/round_trip/grid.rs"]
#[allow(dead_code)]
mod grid;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use certrec::{Format, Options};
use formula::{Formula, Point};
use grid::{Range, is_at_most};
use serde_json::Value;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/saved").join(name)
}

fn solve(text: &str, arguments: &[&str]) -> Result<Value, String> {
    let mut options = Options::default();
    options.timeout = Duration::MAX;
    for argument in arguments {
        match argument.split_once('=') {
            Some((name, value)) => options.set.push((name.to_owned(), value.to_owned())),
            None => options.sizes.push((*argument).to_owned()),
        }
    }
    let report = certrec::solve(text, &options).map_err(|error| error.to_string())?;
    assert!(!report.is_contradicted(), "{report:?}");
    Ok(serde_json::from_str(&report.render(Format::Json)).unwrap())
}

/// Holds a report against one line of `answers.txt`.
fn check(report: &Value, line: &str) -> Result<(), String> {
    let (head, wanted) = line.split_once(": ").unwrap();
    let Some((key, kind)) = head.split_once(' ') else {
        let found = report.pointer(head).unwrap_or(&Value::Null);
        return if *found == serde_json::from_str::<Value>(wanted).unwrap() {
            Ok(())
        } else {
            Err(format!("found {found}"))
        };
    };
    let (wanted, region) = wanted.split_once(" where ").unwrap_or((wanted, "true"));
    let (wanted, region) = (Formula::parse(wanted), Formula::parse(region));
    let points: Vec<Point> = grid::of_report(report).into_iter().filter(|point| region.at(point) == 1.0).collect();
    assert!(!points.is_empty(), "{line}");
    points.iter().try_for_each(|point| {
        let (Range(low, high), truth) = (Range::claimed(&report[key], point), wanted.at(point));
        let (is_upper, is_lower) = (is_at_most(high, truth), is_at_most(truth, low));
        let is_found = match kind {
            "is" => is_upper && is_lower,
            "at most" => is_upper,
            "at least" => is_lower,
            "may be" => true,
            other => panic!("`{other}` is no kind of answer"),
        };
        let is_true = Range(low, high).meets(&Range(truth, truth));
        if is_true && is_found { Ok(()) } else { Err(format!("at {point:?} it is from {low} to {high}")) }
    })
}

fn faults(heading: &str, lines: &[&str]) -> Vec<String> {
    let words: Vec<_> = heading.split(' ').collect();
    let outcome = solve(&fs::read_to_string(path(words[0])).unwrap(), &words[1..]);
    let report = match (outcome, lines[0].strip_prefix("refused: ")) {
        (Ok(report), None) => report,
        (Err(fault), Some(cause)) if fault.contains(cause) => return Vec::new(),
        (other, _) => return vec![format!("{heading}: {other:?}")],
    };
    // What `solve` saves must mean the same again.
    let reports = [solve(&report.to_string(), &[]).unwrap(), report];
    let checks = reports.iter().flat_map(|report| lines.iter().map(move |line| (line, check(report, line))));
    checks.filter_map(|(line, outcome)| Some(format!("{heading}: expected {line}, but {}", outcome.err()?))).collect()
}

#[test]
fn each_saved_report_has_its_answer() {
    let answers = fs::read_to_string(path("answers.txt")).unwrap();
    let mut all = Vec::new();
    for entry in answers.split("\n\n") {
        let lines: Vec<_> = entry.lines().map(str::trim).filter(|line| !line.starts_with('#')).collect();
        if let [heading, lines @ ..] = &lines[..] {
            all.extend(faults(heading, lines));
        }
    }
    assert!(all.is_empty(), "{}", all.join("\n"));
    for file in ["reports", "edited"].into_iter().flat_map(|folder| fs::read_dir(path(folder)).unwrap()) {
        let name = file.unwrap().file_name().into_string().unwrap();
        assert!(answers.contains(&format!("/{name}")), "{name} has no answer");
    }
}

#[test]
fn a_false_answer_is_noticed() {
    let wrong = ["solution is: n", "solution at most: 2*abs(n)", "solution may be: 0", r#"/types: ["nat"]"#];
    assert_eq!(faults("reports/int_size.yaml", &wrong).len(), 2 * wrong.len());
}
