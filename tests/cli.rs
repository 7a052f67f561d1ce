//! How the command treats files, streams and its own arguments.

use std::fs;
use std::process::Stdio;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use serde_json::Value;
use tempfile::TempDir;

const GOOD: &str = "def toss = charge 1; 0 <+> 1\n";

/// A folder with `good.cert`, `other.cert` and the ill-formed `bad.cert`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("good.cert", GOOD);
        folder.write("other.cert", "def other n = charge n\n");
        folder.write("bad.cert", "def main = chrage 1\n");
        folder
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: &str) {
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn process(&self, line: &str) -> std::process::Command {
        let mut process = std::process::Command::new(env!("CARGO_BIN_EXE_certrec"));
        process.current_dir(self.0.path()).args(line.split_whitespace());
        process
    }

    fn run(&self, line: &str) -> Assert {
        Command::from_std(self.process(line)).write_stdin(GOOD).assert()
    }
}

fn stdout(run: &Assert) -> &str {
    std::str::from_utf8(&run.get_output().stdout).unwrap()
}

fn stderr(run: &Assert) -> &str {
    std::str::from_utf8(&run.get_output().stderr).unwrap()
}

#[test]
fn a_dash_reads_standard_input() {
    let folder = Folder::new();
    let from_file = folder.run("check good.cert").success().stderr("");
    assert!(stdout(&from_file).starts_with("toss : "));
    folder.run("check - -o -").success().stdout(stdout(&from_file).to_owned());
}

#[test]
fn the_core_is_printed_on_request() {
    let folder = Folder::new();
    assert!(stdout(&folder.run("check good.cert --core").success()).contains("charge"));
    assert!(stdout(&folder.run("check good.cert --core --format json").success()).contains("\"core\""));
    assert!(!stdout(&folder.run("check good.cert --format json").success()).contains("\"core\""));
}

#[test]
fn faults_go_to_standard_error_without_colour_in_a_pipe() {
    for command in ["check", "extract"] {
        let run = Folder::new().run(&format!("{command} bad.cert")).code(1).stdout("");
        assert!(stderr(&run).contains("bad.cert:1:12") && !stderr(&run).contains('\x1b'), "{}", stderr(&run));
    }
}

#[test]
fn an_unreadable_file_is_named() {
    let folder = Folder::new();
    fs::create_dir(folder.path("inner")).unwrap();
    fs::File::create(folder.path("huge.cert")).unwrap().set_len(certrec::MAX_SOURCE_BYTES as u64 + 1).unwrap();
    for (file, cause) in [("missing.cert", "cannot read"), ("inner", "folder"), ("huge.cert", "4 MiB")] {
        let run = folder.run(&format!("check {file}")).code(1).stdout("");
        assert!(stderr(&run).contains(file) && stderr(&run).contains(cause), "{}", stderr(&run));
    }
}

#[test]
fn an_endless_input_is_refused() {
    let mut child =
        Folder::new().process("check -").current_dir(".").stdin(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let written = std::io::copy(&mut std::io::repeat(b' '), &mut child.as_mut().unwrap().stdin.take().unwrap());
    assert!(written.is_err());
    assert!(stderr(&Assert::new(child.unwrap().wait_with_output().unwrap()).code(1)).contains("4 MiB"));
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let folder = Folder::new();
    let json = folder.run("check good.cert bad.cert missing.cert other.cert --format json").code(1);
    let array: Vec<Value> = serde_json::from_str(stdout(&json)).unwrap();
    assert_eq!(array.iter().map(|each| &each["file"]).collect::<Vec<_>>(), ["good.cert", "other.cert"]);
    assert_eq!(array[1]["definitions"][0]["name"], "other");
    let yaml = folder.run("check good.cert bad.cert other.cert --format yaml").code(1);
    assert_eq!(serde_saphyr::from_multiple::<Value>(stdout(&yaml)).unwrap(), array);
}

#[test]
fn several_files_make_an_array_even_if_one_is_left() {
    let run = Folder::new().run("check good.cert bad.cert --format json").code(1);
    assert_eq!(serde_json::from_str::<Vec<Value>>(stdout(&run)).unwrap().len(), 1);
}

#[test]
fn the_output_takes_its_format_from_its_extension_and_leaves_no_draft() {
    let folder = Folder::new();
    folder.write("out.json", "old");
    folder.run("check good.cert -o out.json").success().stdout("");
    assert_eq!(serde_json::from_str::<Value>(&folder.read("out.json")).unwrap()["format"], 1);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 4);
}

#[test]
fn a_failure_leaves_the_old_output_whole() {
    let folder = Folder::new();
    folder.write("out.txt", "old");
    folder.run("check bad.cert -o out.txt").code(1);
    assert_eq!(folder.read("out.txt"), "old");
    for output in ["nowhere/out.txt", "."] {
        assert!(stderr(&folder.run(&format!("check good.cert -o {output}")).code(1)).contains("cannot write"));
    }
}

#[test]
fn the_output_never_replaces_an_input() {
    let folder = Folder::new();
    fs::hard_link(folder.path("good.cert"), folder.path("link.txt")).unwrap();
    folder.run("check other.cert good.cert -o ./good.cert").code(2);
    folder.run("extract good.cert -o link.txt").code(2);
    let redirected = fs::File::open(folder.path("good.cert")).unwrap();
    Assert::new(folder.process("check - -o good.cert").stdin(redirected).output().unwrap()).code(2);
    assert_eq!(folder.read("good.cert"), GOOD);
}

#[test]
fn the_output_never_replaces_a_source() {
    let folder = Folder::new();
    for (name, text) in [
        ("first.cert", GOOD),
        ("FIRST.CERT", "-- see: Expected cost of toss\ndef f validated =\n  validated\n"),
        ("sort.Rec", "T(n) = 2T(n/2) + n\n"),
        ("written.rec", "format: 1\nequations: []\n"),
        ("typed.py", "format: int\nsize : int\n"),
        ("__init__.py", ""),
    ] {
        folder.write(name, text);
        for command in ["extract", "solve", "check", "eval", "run"] {
            // No complaint of the missing input, as nothing is read.
            let run = folder.run(&format!("{command} -o {name} missing.cert")).code(2);
            assert!(stderr(&run).contains(&format!("{name} would overwrite a source")), "{}", stderr(&run));
        }
        folder.run(&format!("extract -o {name} other.cert good.cert")).code(2);
        assert_eq!(folder.read(name), text);
    }
}

#[cfg(unix)]
#[test]
fn no_link_hides_a_source() {
    let folder = Folder::new();
    folder.write("plain", GOOD);
    for (link, target) in [("a.txt", "good.cert"), ("b.txt", "a.txt"), ("c.cert", "plain"), ("d.txt", "c.cert")] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
        folder.run(&format!("check other.cert -o {link}")).code(2);
        assert_eq!(folder.read(link), GOOD);
    }
    let redirected = fs::File::create(folder.path("out.rec")).unwrap();
    Assert::new(folder.process("check good.cert -o /dev/stdout").stdout(redirected).output().unwrap()).success();
}

#[test]
fn a_report_is_replaced_whatever_its_name() {
    let folder = Folder::new();
    folder.write("count.rec", "T(0) = 0; T(n) = T(n - 1) + 1");
    let (all, some) = ("text yaml json latex dot html", "text yaml json");
    for (command, formats) in [
        ("extract good.cert", all),
        ("extract good.cert other.cert", all),
        ("extract good.cert --standalone", "latex"),
        ("solve count.rec", all),
        ("check good.cert", some),
        ("check good.cert other.cert", some),
        ("eval good.cert", some),
        ("run good.cert", some),
    ] {
        for format in formats.split(' ') {
            folder.run(&format!("{command} --format {format} -o out.cert")).success();
            folder.run("check other.cert -o out.cert").append_context("old", format!("{command} {format}")).success();
            assert!(folder.read("out.cert").starts_with("other : "));
        }
    }
}

/// What PyYAML, a reader of YAML 1.1, makes of each document. `None` if it is not installed.
fn read_by_pyyaml(yaml: &str) -> Option<Vec<Value>> {
    let script = "import json, sys, yaml; print(json.dumps(list(yaml.safe_load_all(sys.stdin.buffer))))";
    Command::new("python3").args(["-c", "import yaml"]).ok().ok()?;
    let read = Command::new("python3").args(["-c", script]).write_stdin(yaml).assert().success();
    Some(serde_json::from_str(stdout(&read)).unwrap())
}

#[cfg(unix)]
#[test]
fn every_string_stays_a_string_in_yaml() {
    let folder = Folder::new();
    let files = "1:30 no 1e3 0o7 1_000 2024-01-01 ~ = << 0x1F .inf 1.5 null Off 0b1 190:20:30.15 *a a: #a";
    let source = "param yes : prob\ndef off = 1\ndef null = 2\ndef no n y on _1 = charge (n + y + on + _1) <+>_yes ()";
    files.split(' ').for_each(|file| folder.write(file, source));
    let set = "1:30 --set n=1 --set y=2 --set on=3 --set _1=4 --set yes=1/2";
    let lines = [format!("check {files} --core"), format!("extract {files} --set yes=1/2 --upto 1 --no-validate")];
    let others = [format!("eval {set}"), format!("run {set}"), "solve NO(0)=1;NO(y)=NO(y-1)+1 --upto 1".to_owned()];
    for line in lines.into_iter().chain(others) {
        let [json, yaml] = ["json", "yaml"].map(|format| folder.run(&format!("{line} --format {format}")).success());
        let json: Value = serde_json::from_str(stdout(&json)).unwrap();
        let documents = json.as_array().cloned().unwrap_or(vec![json]);
        assert_eq!(serde_saphyr::from_multiple::<Value>(stdout(&yaml)).unwrap(), documents, "{line}");
        assert!(documents.len() == 1 || stdout(&yaml).contains("file: \"1:30\"\n"), "{line}");
        assert!(read_by_pyyaml(stdout(&yaml)).is_none_or(|read| read == documents), "{line}");
    }
}

#[cfg(unix)]
#[test]
fn the_output_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    folder.write("real.txt", "old");
    fs::set_permissions(folder.path("real.txt"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.txt", folder.path("link.txt")).unwrap();
    folder.run("check good.cert -o link.txt").success();
    assert!(folder.path("link.txt").is_symlink() && folder.read("real.txt").starts_with("toss"));
    assert_eq!(mode("real.txt"), 0o640);
    folder.run("check good.cert -o new.txt").success();
    assert_eq!(mode("new.txt"), mode("good.cert"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for line in ["check good.cert", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Assert::new(Folder::new().process(line).stdout(writer).output().unwrap()).success().stderr("");
    }
}

#[test]
fn a_wrong_command_line_exits_with_2() {
    for line in [
        "",
        "check",
        "check - -",
        "check good.cert --format latex",
        "check good.cert -o out.tex",
        "extract good.cert --standalone",
        "extract good.cert --param n,n",
        "extract good.cert --param n,",
        "extract good.cert --set p",
        "extract good.cert --set p=1 --set p=2",
        "extract good.cert --timeout 0",
        "extract good.cert --timeout nan",
    ] {
        assert!(!stderr(&Folder::new().run(line).code(2).stdout("")).is_empty(), "{line}");
    }
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    let folder = Folder::new();
    for line in ["--help", "extract --help", "check --help", "completions --help"] {
        assert!(stdout(&folder.run(line).success()).contains("Examples:\n  "), "{line}");
    }
    assert!(stdout(&folder.run("completions zsh").success()).contains("--no-validate"));
}

#[test]
fn an_expected_bound_decides_the_exit_code() {
    let folder = Folder::new();
    folder.write(
        "walk.cert",
        "def walk n m = if n = 0 or m = 0 then () else (charge 1; walk (n - 1) m <+> walk n (m - 1))",
    );
    folder.write("sort.rec", "T(n) = T(n-1) + n; T(0) = 0");
    let verdicts = [
        ("extract other.cert", &["O(n)", "O(nlogn)", "Theta(n)", "Θ(n)", "Ω(√n)", "<=3*n", ">=n/2", "=n"][..], 0),
        ("extract other.cert", &["O(log(n))", "O(1)", "Theta(n^2)", "Omega(n^2)", "<=n-1", ">=2n"], 4),
        ("extract other.cert", &["n", "O(k)", "O(n", "<="], 1),
        ("extract good.cert", &["O(1)", "<=1"], 0),
        ("extract walk.cert", &["O(n+m)", "<=2n", ">=min(n,m)"], 0),
        ("extract walk.cert", &["<=n", "Omega(n)"], 4),
        ("solve sort.rec", &["Theta(n^2)", "<=n^2"], 0),
        ("solve sort.rec", &["O(nlgn)"], 4),
    ];
    for (command, bounds, code) in verdicts {
        for bound in bounds {
            let run = folder
                .run(&format!("{command} --expect {bound} --format json"))
                .append_context("bound", *bound)
                .code(code);
            assert_eq!(stdout(&run).contains("\"proved\": true"), code == 0, "{bound}");
        }
    }
}

#[test]
fn several_files_keep_their_order_and_end_in_a_summary() {
    let folder = Folder::new();
    let files = "other.cert bad.cert good.cert missing.cert other.cert";
    let text = folder.run(&format!("extract {files}")).code(1);
    let (reports, table) = stdout(&text).rsplit_once("\n\n").unwrap();
    let alone = |file| format!("{file}: {}", stdout(&folder.run(&format!("extract {file}"))));
    assert_eq!(format!("{reports}\n"), ["other.cert", "good.cert", "other.cert"].map(alone).join("\n"));
    let rows: Vec<_> = table.lines().map(|row| row.split_whitespace().take(4).collect::<Vec<_>>().join(" ")).collect();
    let (header, other) = ("file answer growth validation", "other.cert n Θ(n) passed");
    assert_eq!(
        rows,
        [header, other, "bad.cert error: line 1:", "good.cert 1 passed", "missing.cert error: cannot be", other]
    );

    let json = folder.run(&format!("extract {files} --format json")).code(1);
    assert_eq!(serde_json::from_str::<Vec<Value>>(stdout(&json)).unwrap().len(), 3);
    assert!(stderr(&json).ends_with(table), "{}", stderr(&json));
    assert!(stderr(&folder.run(&format!("check {files}")).code(1)).ends_with("well typed\n"));
}

#[test]
fn the_summary_counts_the_warnings_of_a_file() {
    let folder = Folder::new();
    folder.write("trap.cert", "def main = x <- flip (1/10); charge x\n");
    let run = folder.run("extract good.cert trap.cert").success();
    let rows: Vec<_> = stdout(&run).lines().rev().take(2).collect();
    assert!(rows[0].ends_with("passed; 1 warning") && rows[1].ends_with("passed"), "{rows:?}");
}

#[test]
fn a_long_fraction_is_also_rounded_and_a_size_is_pinned_at_each_place() {
    let mut options = certrec::Options::default();
    options.set = vec![("n".into(), "200".into())];
    let report = certrec::extract(include_str!("../examples/random_descent.cert"), &options).unwrap();
    assert!(report.render(certrec::Format::Text).contains(" ≈ 5.878031"));

    let cases = "[{when: m = 0, value: 7}, {when: m >= 1, value: n}]";
    let saved =
        format!("params: [n]\nequations: [{{name: T, params: [n, m], cases: {cases}}}]\nsolution: {{root: 'T(n, n)'}}");
    let text = certrec::solve(saved, &certrec::Options::default()).unwrap().render(certrec::Format::Text);
    assert!(text.contains("T(0, 0) = 7"), "{text}");
}
