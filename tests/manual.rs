//! The README and the tutorial show real programs and real output, and the links of the manual lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const PAGES: [&str; 2] = [include_str!("../README.md"), include_str!("../docs/tutorial.md")];
/// A line that stands for any lines.
const GAP: &str = "…\n";

fn blocks(language: &str) -> Vec<&'static str> {
    let fenced = PAGES.iter().flat_map(|page| page.split("```").skip(1).step_by(2));
    let blocks: Vec<_> = fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect();
    assert!(!blocks.is_empty());
    blocks
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect()
}

fn is_excerpt(shown: &str, output: &str) -> bool {
    let Some((start, rest)) = shown.split_once(GAP) else { return shown == output };
    let Some(output) = output.strip_prefix(start) else { return false };
    output.match_indices('\n').any(|(at, _)| is_excerpt(rest, &output[at + 1..]))
}

#[test]
fn programs_are_from_the_examples() {
    let examples: Vec<_> = files("examples", "cert").iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    for program in blocks("") {
        assert!(examples.iter().any(|example| example.contains(program)), "{program}");
    }
}

#[test]
fn commands_print_what_is_shown() {
    for transcript in blocks("console") {
        let (line, shown) = transcript.strip_prefix("$ certrec ").unwrap().split_once('\n').unwrap();
        // Between single quotes, spaces do not part arguments.
        let words = line.split('\'').enumerate().flat_map(|(at, part)| match at % 2 {
            0 => part.split_whitespace().collect(),
            _ => vec![part],
        });
        let mut command = Command::new(env!("CARGO_BIN_EXE_certrec"));
        command.current_dir(ROOT).args(words);
        if line.starts_with("extract") || line.starts_with("solve") {
            command.args(["--timeout", "3600"]);
        }
        let output = String::from_utf8(command.output().unwrap().stdout).unwrap();
        assert!(is_excerpt(shown, &output), "{line} prints\n{output}");
    }
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    title.chars().filter(|c| c.is_alphanumeric() || "-_".contains(*c)).collect()
}

#[test]
fn links_lead_to_files_and_headings() {
    for page in [files("", "md"), files("docs", "md")].concat() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0) {
            let (file, part) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{link} in {}", page.display());
            let has_heading = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == part);
            assert!(
                part.is_empty() || fs::read_to_string(target).is_ok_and(has_heading),
                "{link} in {}",
                page.display()
            );
        }
    }
}
