//! Holds the direction of imports: a folder of `src/` uses only those above it in `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A folder, and those above it that it must not use either.
const KEPT_APART: [(&str, &[&str]); 5] = [
    ("semantics", &["algebra", "notation", "frontend"]),
    ("recurrence", &["calculus", "frontend", "semantics"]),
    ("extract", &["frontend", "semantics", "reader"]),
    ("prove", &["calculus", "frontend", "semantics", "extract"]),
    ("solve", &["calculus", "frontend", "semantics", "extract"]),
];

/// The first column of the map.
fn layers() -> Vec<String> {
    let guide = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let map = guide.split("## The map").nth(1).unwrap().split("\n## ").next().unwrap();
    map.lines().filter_map(|row| Some(row.strip_prefix("| `")?.split_once("/` |")?.0.to_owned())).collect()
}

/// Tests may use any layer to set their scene.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| !path.file_stem().unwrap().to_string_lossy().ends_with("tests"));
    let all = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The folders that the code names and must not. What the crate's root exports counts as `api`.
fn forbidden(layer: &str, source: &str, layers: &[String]) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().map(|line| line.split("//").next().unwrap());
    let paths = lines.flat_map(|line| line.split("crate::").skip(1));
    let named = paths.map(|path| path.split(|letter: char| !letter.is_alphanumeric()).next().unwrap());
    let used = named.map(|name| if layers.iter().any(|own| own == name) { name } else { "api" });
    let rank = |name: &str| layers.iter().position(|own| own == name);
    let is_kept_apart = |used: &str| KEPT_APART.iter().any(|(own, others)| *own == layer && others.contains(&used));
    used.filter(|used| rank(used) > rank(layer) || is_kept_apart(used)).map(String::from).collect()
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let (layers, mut faults) = (layers(), Vec::new());
    for entry in fs::read_dir(Path::new(ROOT).join("src")).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if !layers.contains(&name) {
            assert!(name == "lib.rs" || name == "main.rs", "{name} is not on the map");
            continue;
        }
        for path in sources(&entry.path()) {
            let used = forbidden(&name, &fs::read_to_string(&path).unwrap(), &layers);
            faults.extend(used.iter().map(|used| format!("{} uses {used}", path.display())));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn an_import_against_the_direction_is_noticed() {
    let source =
        "use crate::algebra::Expr;\nuse crate::{Error, solve};\nlet own = crate::solve::Solver::new(); // crate::cli";
    assert_eq!(forbidden("prove", source, &layers()), ["api", "solve"]);
    assert_eq!(forbidden("semantics", source, &layers()), ["algebra", "api", "solve"]);
}
