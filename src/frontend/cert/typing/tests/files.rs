//! Tests that are files. Beside each program in `tests/accepted` stand its types and core, and beside each in
//! `tests/rejected` its errors. Run with `UPDATE_EXPECTED=1` to rewrite those.
//! Each program in `tests/costed` is run, and its first line gives its expected cost.

use std::fs;
use std::path::{Path, PathBuf};

use crate::base::diagnostic::render;
use crate::calculus::prelude;
use crate::frontend::cert::typing::{check, compile};
use crate::semantics::{Demand, Evaluator, Relevance, Weight};

fn programs(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let within = |path: PathBuf| if path.is_dir() { programs(&path) } else { vec![path] };
    entries.flat_map(within).filter(|path| path.extension().is_some_and(|extension| extension == "cert")).collect()
}

/// The path, file name and text of each program under a folder of the project.
pub fn sources(folder: &str) -> Vec<(PathBuf, String, String)> {
    let paths = programs(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    assert!(!paths.is_empty(), "no programs in {folder}");
    let read = |path: PathBuf| {
        let (name, text) = (path.file_name().unwrap().display().to_string(), fs::read_to_string(&path).unwrap());
        (path, name, text)
    };
    paths.into_iter().map(read).collect()
}

fn expect_beside(folder: &str, output: impl Fn(&str, &str) -> String) {
    for (path, name, text) in sources(folder) {
        let (expected, actual) = (path.with_extension("txt"), output(&name, &text));
        if std::env::var_os("UPDATE_EXPECTED").is_some() {
            fs::write(&expected, &actual).unwrap();
        }
        assert!(fs::read_to_string(&expected).is_ok_and(|text| text == actual), "{name} now gives\n{actual}");
    }
}

#[test]
fn accepted_programs_have_their_types_and_core() {
    expect_beside("tests/accepted", |name, text| match check(text) {
        Ok(checked) => {
            let types: String = checked.definitions.iter().map(|(name, ty)| format!("{name} : {ty}\n")).collect();
            format!("{types}\n{}", checked.core)
        }
        Err(errors) => panic!("{}", render(&errors, name, text, false)),
    });
}

#[test]
fn rejected_programs_have_their_errors() {
    expect_beside("tests/rejected", |name, text| match compile(text, None) {
        Ok(_) => panic!("{name} is accepted"),
        Err(errors) => render(&errors, name, text, false),
    });
}

#[test]
fn every_example_compiles_to_closed_definitions() {
    for (_, name, text) in ["examples", "tests/accepted"].into_iter().flat_map(sources) {
        let program = compile(&text, None).unwrap_or_else(|errors| panic!("{}", render(&errors, &name, &text, false)));
        assert!(program.defs.iter().all(|def| program.node(def.body).free.is_empty()), "{name}");
    }
}

#[test]
fn each_definition_of_the_prelude_loads_alone_and_has_no_spans() {
    for name in prelude::names() {
        let program = compile(&format!("def main = produce (thunk {name})"), None).unwrap();
        let spans = program.defs[1..].iter().map(|def| program.node(def.body).span);
        assert_eq!(program.defs[1].name, name);
        assert_eq!(spans.flatten().count(), 0, "{name}");
    }
}

#[test]
fn costed_programs_cost_what_their_first_line_says() {
    for (_, name, text) in sources("tests/costed") {
        let expected = text.lines().next().and_then(|line| line.strip_prefix("-- costs ")).unwrap();
        let program = compile(&text, None).unwrap_or_else(|errors| panic!("{}", render(&errors, &name, &text, false)));
        let relevance = Relevance::new(&program);
        let mut evaluator = Evaluator::new(&relevance, &[]);
        let cost = evaluator.evaluate(&[], Demand::Effects, 1_000_000).unwrap().cost;
        assert_eq!((cost, evaluator.failure()), (Weight::exact(expected.parse().unwrap()), None), "{name}");
    }
}
