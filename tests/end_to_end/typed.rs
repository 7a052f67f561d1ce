//! `certrec solve` on the files in `recurrences/`. A `.rec` file states its answer in a line such as
//! `# expect theta: n*log(n)`, and a report must be solved to the answer that it holds.

use std::fs;

use approx::abs_diff_eq;
use assert_cmd::Command;
use serde_json::Value;

use super::files;
use super::formula::{Formula, Point};

fn solve(arguments: &[&str], input: impl Into<Vec<u8>>) -> Value {
    let mut command = Command::new(env!("CARGO_BIN_EXE_certrec"));
    let run = command.arg("solve").args(arguments).args(["--format", "json"]).write_stdin(input).assert().success();
    serde_json::from_slice(&run.get_output().stdout).unwrap()
}

fn value_at(claim: &Value, point: &Point) -> f64 {
    let at = |text: &Value| Formula::parse(text.as_str().unwrap_or_else(|| panic!("no claim"))).at(point);
    match claim.as_array() {
        Some(cases) => at(&cases.iter().find(|case| at(&case["when"]) != 0.0).unwrap()["value"]),
        None => at(claim),
    }
}

#[test]
fn the_classics_are_solved() {
    for path in files("recurrences", "rec") {
        let text = fs::read_to_string(&path).unwrap();
        let (key, expected) = text.lines().find_map(|line| line.strip_prefix("# expect ")?.split_once(": ")).unwrap();
        let claim = &solve(&[path.to_str().unwrap()], "")["solution"][key];
        assert!(!claim.is_null(), "{} has no {key}", path.display());
        for (size, bias) in [(2.0, 0.25), (5.0, 0.5), (9.0, 0.75)] {
            let point =
                [("n", size), ("k", size), ("N", 12.0), ("p", bias)].map(|(name, value)| (name.to_owned(), value));
            let point = Point::from_iter(point);
            let (found, wanted) = (value_at(claim, &point), Formula::parse(expected).at(&point));
            assert!(abs_diff_eq!(found / wanted, 1.0, epsilon = 1e-9), "{}: {claim}", path.display());
        }
    }
}

#[test]
fn a_stored_report_is_solved_to_its_own_answer() {
    for path in files("recurrences", "yaml") {
        let stored: Value = serde_saphyr::from_str(&fs::read_to_string(&path).unwrap()).unwrap();
        let solved = solve(&[path.to_str().unwrap()], "");
        assert_eq!(solved["assumptions"], stored["assumptions"], "assumptions of {}", path.display());
        // The composition of bounds needs the program, and the equations alone give weaker ones.
        if stored["cost"]["method"].as_str().is_some_and(|method| method.contains("composition of bounds")) {
            continue;
        }
        for key in ["exact", "upper", "lower", "theta", "leading", "big_o", "big_omega"] {
            assert_eq!(solved["solution"][key], stored["cost"][key], "{key} of {}", path.display());
        }
    }
}

#[test]
fn a_report_of_solve_is_read_back() {
    for text in
        ["T(n) = 2T(n-1) - 1; T(1) = 3", "T(n) <= 2T(n-1) + O(n)", "T(n) = 1 + (T(n-1) + T(n+1))/2; T(0) = T(N) = 0"]
    {
        let first = solve(&[text], "");
        let second = solve(&["-"], first.to_string());
        assert_eq!((&first["solution"], &first["symbols"]), (&second["solution"], &second["symbols"]), "{text}");
    }
}

#[test]
fn the_options_fix_symbols_and_sizes() {
    let ruin = "T(n) = 1 + p T(n+1) + (1-p) T(n-1); T(0) = T(N) = 0";
    let table = solve(&[ruin, "--set", "p=1/2", "--set", "N=4", "--upto", "9"], "");
    let values: Vec<_> = table["values"].as_array().unwrap().iter().map(|row| row["cost"].as_str().unwrap()).collect();
    assert_eq!(values, ["0", "3", "4", "3", "0"]);
    let point = solve(&["T(n) = 2T(n-1) + 1; T(0) = 0", "--set", "n=10"], "");
    assert_eq!(point["solution"]["exact"][0]["value"], "1023");
    let sized = solve(&["F(n, t) = F(n-1, t) + t; F(0, t) = 0", "--param", "n"], "");
    assert_eq!((sized["params"].to_string().as_str(), &sized["symbols"][0]["name"]), (r#"["n"]"#, &"t".into()));
}
