//! The whole command, with an extractor whose equations are right or deliberately wrong.

use serde_json::Value;

use super::*;
use crate::algebra::{Expr, Sort, Var};
use crate::base::work;
use crate::calculus::Inputs;
use crate::extract::{Extraction, Oracle, Question, Remark};
use crate::recurrence::{Equation, Role, System};

const HANOI: &str = "def hanoi n = if n then () else (hanoi (n - 1); charge 1; hanoi (n - 1))";

/// Claims that `T(n) = 1 + c·T(n − 1)` for some `c` from `LEAST` to `MOST`.
fn branching<const LEAST: i64, const MOST: i64>(
    question: &Question,
    system: &mut System,
    _: &mut dyn Oracle,
) -> Result<Extraction, Remark> {
    let var = Var::fresh("k", Sort::Nat);
    let (k, name, meaning) = (Expr::var(&var), "T_hanoi".into(), "expected cost of hanoi".into());
    let equation =
        Equation { name, meaning, role: Role::Expectation, params: vec![var], domain: Vec::new(), body: Expr::zero() };
    let unknown = system.declare(equation, Sort::NonNegative);
    let calls = Expr::either([LEAST, MOST].map(|count| Expr::call(unknown, vec![&k - 1]) * count).into());
    system.equation_mut(unknown).body = Expr::ite(k.equals(&Expr::zero()), Expr::zero(), calls + 1);
    let (cost, termination) = (Expr::call(unknown, question.sizes.to_vec()), Expr::one());
    Ok(Extraction {
        cost,
        termination,
        order: Inputs::Every,
        has_keys: false,
        remarks: Vec::new(),
        basis: Default::default(),
        provenance: None,
    })
}

fn run_with(extractor: Extractor) -> (ExitCode, Value) {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["hanoi.cert", "report.json"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&input, HANOI).unwrap();
    let exit = execute(Arguments::parse_from(["certrec", "extract", &input, "-o", &output]), extractor);
    (exit, serde_json::from_slice(&std::fs::read(output).unwrap()).unwrap())
}

#[test]
fn a_right_system_passes() {
    let (exit, report) = run_with(branching::<2, 2>);
    assert_eq!((exit, &report["validation"]["status"]), (ExitCode::SUCCESS, &"passed".into()));
    assert_eq!(report["equations"][0]["cases"][1]["value"], "1 + 2*T(n - 1)");
}

#[test]
fn a_wrong_system_exits_with_3_and_says_where() {
    for wrong in [branching::<3, 3> as Extractor, branching::<0, 1>, branching::<3, 4>] {
        let (exit, report) = run_with(wrong);
        assert_eq!((exit, &report["validation"]["status"]), (ExitCode::from(3), &"failed".into()));
        assert!(report["validation"]["detail"].as_str().unwrap().starts_with("at n = 2"), "{report}");
    }
}

#[test]
fn alternatives_are_reported_as_two_bounds() {
    let (exit, report) = run_with(branching::<1, 3>);
    let summary = |equation: &Value| {
        [&equation["name"], &equation["relation"], &equation["cases"][1]["value"]]
            .map(|part| part.as_str().unwrap())
            .join(" ")
    };
    let equations: Vec<_> = report["equations"].as_array().unwrap().iter().map(summary).collect();
    assert_eq!(equations, ["T <= 1 + max(T(n - 1), 3*T(n - 1))", "T_min >= 1 + min(T_min(n - 1), 3*T_min(n - 1))"]);
    assert_eq!((exit, &report["cost"]["exact"]), (ExitCode::SUCCESS, &Value::Null));
}

#[test]
fn a_failed_extraction_claims_nothing_and_says_why() {
    let (exit, report) = run_with(|_, _, _| Err(Remark { text: "it is too hard".into(), span: None }));
    assert_eq!((exit, &report["cost"]), (ExitCode::SUCCESS, &serde_json::json!({})));
    assert_eq!(report["notes"][0]["text"], "no recurrence was extracted: it is too hard");
}

/// Breaks down on a definition named `fatal`, in the midst of all that a thread keeps for an analysis.
fn fragile(question: &Question, system: &mut System, oracle: &mut dyn Oracle) -> Result<Extraction, Remark> {
    if question.program.entry.name == "fatal" {
        work::within(0, || Var::numbered_aside(|| work::aside(|| panic!("index out of bounds"))));
    }
    crate::extract::extract(question, system, oracle)
}

#[test]
fn a_panic_costs_only_its_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let [first, fatal, last, output] =
        ["a.cert", "b.cert", "c.cert", "all.json"].map(|name| folder.path().join(name).display().to_string());
    for (path, source) in [(&first, HANOI), (&fatal, "def fatal n = charge n"), (&last, HANOI)] {
        std::fs::write(path, source).unwrap();
    }
    let exit = execute(Arguments::parse_from(["certrec", "extract", &first, &fatal, &last, "-o", &output]), fragile);
    let reports: Vec<Value> = serde_json::from_slice(&std::fs::read(output).unwrap()).unwrap();
    assert_eq!(exit, ExitCode::from(5));
    assert_eq!(reports.iter().map(|report| &report["file"]).collect::<Vec<_>>(), [&first, &last]);
    assert!(reports.iter().all(|report| report["cost"]["exact"][0]["value"] == "2^n - 1"));
}

#[test]
fn a_panic_is_an_internal_error_and_leaves_the_thread_sound() {
    let options = crate::Options { explain: true, ..Default::default() };
    let analyse = |source: &str| crate::api::extract_with(source.as_bytes(), &options, fragile);
    let hanoi = || analyse(HANOI).unwrap().render(crate::Format::Json);
    let before = hanoi();

    let error = analyse("def fatal n = charge n").unwrap_err();
    let message = error.render("b.cert", false);
    assert!(error.is_internal() && !analyse("def main =").unwrap_err().is_internal());
    assert!(
        ["internal error", "b.cert", "a fault in certrec"].iter().all(|words| message.contains(words)),
        "{message}"
    );
    assert!(!message.contains("index out of bounds"), "{message}");

    assert!(!crate::recurrence::journal::is_kept() && work::time_left().is_none() && work::spend(1000));
    assert_eq!(hanoi(), before);
}
