//! Hands the output to the programs that it is meant for. Outside CI, a missing program skips its test.

use std::process::Command;
use std::{env, fs, io};

use super::formulas::gallery;
use super::samples::*;
use crate::report::model::Findings;
use crate::report::{self, Format, Page};

/// What the tool prints for the input. It must succeed.
fn run(tool: &str, flag: &str, input: &str) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("report.in"), input).unwrap();
    let output = match Command::new(tool).args([flag, "report.in"]).current_dir(&folder).output() {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound && env::var("CI").as_deref() != Ok("true") => {
            eprintln!("skipped: {tool} is not installed");
            return None;
        }
        started => started.unwrap(),
    };
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{printed}\n{input}");
    Some(printed)
}

fn every_sample(format: Format) -> String {
    let cases = gallery().into_iter().map(|(formula, _)| always(formula)).collect();
    let every_formula = Findings { equations: vec![equation("T", &["n"], "", cases)], ..quicksort() };
    let samples = [quicksort(), unsolved(), awkward(), every_formula];
    let pages: Vec<_> = samples.iter().map(|findings| Page { file: Some(AWKWARD_TEXT), ..page(findings) }).collect();
    report::render_all(&pages, format)
}

#[test]
fn pdflatex_compiles_any_names_and_formulas() {
    let document = every_sample(Format::LatexDocument);
    assert!(document.is_ascii());
    assert!(document.contains(&every_sample(Format::Latex)));
    if let Some(log) = run("pdflatex", "-halt-on-error", &document) {
        assert!(log.contains("Output written") && !log.contains("Warning"), "{log}");
    }
}

#[test]
fn graphviz_reads_labels_back_unchanged() {
    if let Some(svg) = run("dot", "-Tsvg", &every_sample(Format::Dot)) {
        assert!(svg.contains(r"&lt;y&gt; {\z} ~^_&amp;amp;#|&quot;q&quot;"), "{svg}");
    }
}
