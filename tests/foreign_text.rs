//! Names, file names and pasted text stay text, and the output goes where it was meant to.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use certrec::{Format, Options};
use serde_json::Value;

const NAMES: [&str; 12] = ["a_b'", "é", "sum", "lambda", "α", "长度", "संख्या", "T", "H", "null", "n₁", "_x"];
const FILE_NAMES: [&str; 4] = ["$a%b#{.cert", "<i>&\"it's\"\\.cert", "two\nlines: `x.cert", "\u{1B}[31m\u{202E}.cert"];

fn certrec(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_certrec"));
    command.current_dir(folder);
    command
}

fn unvalidated() -> Options {
    let mut options = Options::default();
    options.validate = false;
    options
}

/// The size is called `name`, and so are a `param` and the function, nearly.
fn program(name: &str) -> String {
    format!("param {name}' : prob\ndef {name}2 {name} = if {name} then () else (charge {name}'; {name}2 ({name} - 1))")
}

fn assert_plain(Output { stdout, stderr, .. }: &Output) {
    let said = String::from_utf8([&stdout[..], stderr].concat()).unwrap();
    assert!(!said.contains(['\u{1B}', '\u{202E}']) && !said.contains("two\nlines"), "{said}");
}

#[test]
fn a_report_with_any_names_reads_back() {
    let json = |report: &certrec::Report| serde_json::from_str::<Value>(&report.render(Format::Json)).unwrap();
    for name in NAMES {
        let report = certrec::extract(program(name), &unvalidated()).unwrap();
        assert!(report.render(Format::Text).contains(name) && report.render(Format::Latex).is_ascii(), "{name}");
        let exact = &json(&report)["cost"]["exact"];
        assert!(exact[0]["value"].as_str().unwrap().is_ascii(), "{name}");
        for format in [Format::Yaml, Format::Json] {
            let again = certrec::solve(report.render(format), &unvalidated()).unwrap();
            assert_eq!(&json(&again)["solution"]["exact"], exact, "{name}");
        }
    }
}

#[test]
fn a_saved_report_may_be_pasted_and_cannot_steer_the_terminal() {
    let report = r#"{"format": 1.0, "assumptions": ["\u001b[2J"], "cost": {"root": "T"},
        "equations": [{"name": "T", "meaning": "a\u001b[2Jb", "cases": [{"when": true, "value": "3 + T/2"}]}]}"#;
    let text = certrec::solve(format!("```json\n{report}\n```\n"), &unvalidated()).unwrap().render(Format::Text);
    assert!(text.contains("= 6") && !text.contains('\u{1B}'), "{text}");
    let fault = certrec::solve(format!("// saved\n{report}"), &unvalidated()).unwrap_err();
    assert!(fault.to_string().contains("the report cannot be read"), "{fault}");
}

#[test]
fn a_sign_that_looks_right_is_explained() {
    let fault = certrec::check("def main = charge（1）").unwrap_err().render("a.cert", false);
    assert!(fault.contains("write the plain `(`"), "{fault}");
}

#[cfg(unix)]
#[test]
fn file_names_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| certrec(folder.path()).args(line.split(' ')).args(FILE_NAMES).output().unwrap();
    assert_plain(&run("check"));
    FILE_NAMES.iter().for_each(|file| fs::write(folder.path().join(file), "def main = wrong").unwrap());
    assert_plain(&run("extract"));

    for (file, names) in FILE_NAMES.iter().zip(NAMES.chunks(3)) {
        let source = format!("def main {} = charge ({})", names.join(" "), names.join(" + "));
        fs::write(folder.path().join(file), source).unwrap();
    }
    assert_plain(&run("check"));
    let written = |format: &str| run(&format!("extract --no-validate --format {format}"));
    assert_plain(&written("text"));
    let reports: Vec<Value> = serde_json::from_slice(&written("json").stdout).unwrap();
    assert_eq!(reports.iter().map(|report| &report["file"]).collect::<Vec<_>>(), FILE_NAMES);
    let yaml = String::from_utf8(written("yaml").stdout).unwrap();
    assert_eq!(serde_saphyr::from_multiple::<Value>(&yaml).unwrap(), reports);

    for (format, tool, flag) in [("latex --standalone", "pdflatex", "-halt-on-error"), ("dot", "dot", "-Tsvg")] {
        fs::write(folder.path().join("report.in"), written(format).stdout).unwrap();
        match Command::new(tool).current_dir(folder.path()).args([flag, "report.in"]).output() {
            Ok(output) => assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout)),
            Err(_) => eprintln!("skipped, as {tool} is not installed"),
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_output_may_be_a_stream_a_device_or_a_link_to_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let check = |output: &str| {
        let log = fs::File::options().append(true).create(true).open(path("log")).unwrap();
        let (reader, closed) = std::io::pipe().unwrap();
        drop(reader);
        certrec(folder.path())
            .args(["check", "a.cert", "-o", output])
            .stdout(log)
            .stderr(closed)
            .status()
            .unwrap()
            .code()
    };
    fs::write(path("a.cert"), "def main = 1").unwrap();
    for (link, target) in [("dangling", "new"), ("circle", "circle"), ("input", "a.cert")] {
        std::os::unix::fs::symlink(target, path(link)).unwrap();
    }
    let outputs = ["/dev/stdout", "/dev/stdout", "/dev/null", "dangling", "/dev/full", "circle", "input"];
    assert_eq!(outputs.map(check), [0, 0, 0, 0, 1, 1, 2].map(Some));
    assert_eq!(fs::read_to_string(path("log")).unwrap(), fs::read_to_string(path("new")).unwrap().repeat(2));
}

#[test]
fn an_edit_that_breaks_a_report_is_refused() {
    let report = |value: &str, root: &str| {
        let cases = format!("[{{when: n = 0, value: 0}}, {{when: n >= 1, value: '{value}'}}]");
        format!("params: [n]\nequations: [{{name: T, params: [n], cases: {cases}}}]\ncost: {{root: '{root}'}}")
    };
    assert!(certrec::solve(report("n + T(n - 1)", "T(n + 1)"), &unvalidated()).is_ok());
    for (value, root, cause) in [
        ("n - T(n - 1)", "T(n)", "`T(1)` has a negative term"),
        ("5 - n + T(n - 1)", "T(n)", "`T(6)` has a negative term"),
        ("1 + 2*T(n - 1) - T(n + 1)", "T(n)", "`T(1)` has a negative term"),
        ("1 + T(n/2)", "T(n)", "`T(1)` needs a value"),
        ("1 + max(T(n - 1), T(n - 2))", "T(n)", "`T(1)` needs a value"),
        ("1 + T(n - 1)", "T(n - 2)", "`root(0)` needs a value"),
    ] {
        let fault = certrec::solve(report(value, root), &unvalidated()).unwrap_err().to_string();
        assert!(fault.contains(cause), "{value}: {fault}");
    }
    let renamed = report("1 + T(n - 1)", "T(n)").replace("T, params: [n]", "T, params: [m]");
    let fault = certrec::solve(renamed, &unvalidated()).unwrap_err().to_string();
    assert!(fault.contains("`n`, which is not among its `params`"), "{fault}");
}

#[test]
fn bounds_read_back_twice() {
    let once = certrec::solve(include_str!("../recurrences/tree_descent.yaml"), &unvalidated()).unwrap();
    let twice = certrec::solve(once.render(Format::Yaml), &unvalidated()).unwrap();
    assert_eq!(twice.render(Format::Json), once.render(Format::Json));
}

#[test]
fn a_saved_report_knows_a_name_by_its_first_spelling() {
    let source = "param é : real\nparam e : real\ndef main = charge (é + 10 * e)";
    let saved = certrec::extract(source, &unvalidated()).unwrap().render(Format::Yaml);
    let mut options = unvalidated();
    options.set = vec![("é".into(), "2".into()), ("e".into(), "3".into())];
    assert!(certrec::solve(saved, &options).unwrap().render(Format::Text).contains("= 32"));
}
