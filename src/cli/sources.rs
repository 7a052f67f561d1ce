//! Keeps an output from replacing a source. In `extract -o t/*.cert` the name of the output was forgotten, and the
//! shell has put the first program in its place.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use serde_json::Value;

const EXTENSIONS: [&str; 3] = [".cert", ".rec", ".py"];
/// More than the longest table takes.
const MOST_BYTES: u64 = 64 << 20;
/// The output of `extract` and `solve`, of `check`, of `eval` and of `run` has one of these beside `format`.
const KEYS: [&str; 4] = ["validation", "definitions", "expected_cost", "samples"];
/// A heading of a report for people, and the start of a line that always follows it.
const HEADINGS: [(&str, &str); 5] = [
    ("Expected cost of ", "validat"),
    ("The recurrence as it was read", "validat"),
    ("Denotations of ", "expected cost  "),
    ("Cost of ", "runs  "),
    ("digraph {", "node [ shape = box, fontname = \"monospace\" ]"),
];

pub fn has_source_name(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    EXTENSIONS.iter().any(|extension| name.ends_with(extension))
}

/// In doubt it says no, which costs the user one `rm`.
pub fn holds_report(path: &Path) -> io::Result<bool> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MOST_BYTES).read_to_end(&mut bytes)?;
    Ok(str::from_utf8(&bytes).is_ok_and(|text| is_data(text) || is_document(text) || is_listing(text)))
}

fn is_data(text: &str) -> bool {
    if let Ok(json) = serde_json::from_str::<Value>(text) {
        let first = json.get(0).unwrap_or(&json);
        return first["format"].is_u64() && KEYS.iter().any(|key| first.get(key).is_some());
    }
    let mut keys = text.lines().skip_while(|line| *line == "---").map(|line| line.split(':').next().unwrap_or(line));
    keys.next() == Some("format") && keys.any(|key| KEYS.contains(&key))
}

fn is_document(text: &str) -> bool {
    let first = text.lines().next().unwrap_or_default();
    let has_line =
        |start: &str| text.lines().any(|line| line.starts_with("  ") && line.trim_start().starts_with(start));
    // Among several, a report starts with the name of its file.
    let is_named = |heading: &str| first.contains(&format!(": {heading}")) && !first.starts_with(['#', '-', '%', '"']);
    let is_latex = first.starts_with("\\noindent ") || first == "\\documentclass{article}";
    HEADINGS.iter().any(|(heading, line)| (first.starts_with(heading) || is_named(heading)) && has_line(line))
        || is_latex && has_line("\\item[validat")
        || first.starts_with("<!DOCTYPE html>") && first.contains("content=\"default-src 'none'; style-src")
}

/// The types that `check` prints. Its core reads like a program, and so counts as one.
fn is_listing(text: &str) -> bool {
    let is_type = |line: &str| {
        let (name, ty) = line.split_once(" : ").unwrap_or_default();
        !name.contains(' ') && !ty.contains('=') && ty.split([' ', '(']).any(|word| word == "F")
    };
    let mut lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with("-- ")).peekable();
    lines.peek().is_some() && lines.all(is_type)
}
