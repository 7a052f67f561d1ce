//! What users do in a shell: the examples of `--help`, and completion. Outside CI, a missing shell skips its test.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

use tempfile::TempDir;

/// A home folder with the examples in it.
fn home() -> TempDir {
    let home = tempfile::tempdir().unwrap();
    for name in ["examples", "recurrences"] {
        std::os::unix::fs::symlink(Path::new(env!("CARGO_MANIFEST_DIR")).join(name), home.path().join(name)).unwrap();
    }
    for folder in [".zfunc", ".config/fish/completions"] {
        fs::create_dir_all(home.path().join(folder)).unwrap();
    }
    home
}

/// What the script prints. It must succeed.
fn run(shell: &str, home: &TempDir, script: &str) -> Option<String> {
    let own = Path::new(env!("CARGO_BIN_EXE_certrec")).parent().unwrap();
    let path = format!("{}:{}", own.display(), env::var("PATH").unwrap());
    let mut command = Command::new(shell);
    command.env_clear().env("PATH", path).env("HOME", home.path()).env("TERM", "dumb").current_dir(home);
    let output = match command.args(["-c", script]).output() {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound && env::var("CI").as_deref() != Ok("true") => {
            eprintln!("skipped: {shell} is not installed");
            return None;
        }
        started => started.unwrap(),
    };
    assert!(output.status.success(), "{script}\n{}", String::from_utf8_lossy(&output.stderr));
    Some(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[test]
fn every_example_in_the_help_runs() {
    let home = home();
    for command in ["", "extract", "solve", "eval", "check", "run", "completions"] {
        let Some(help) = run("bash", &home, &format!("certrec {command} --help")) else { return };
        let examples = help.split("Examples:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
        for example in examples {
            // Graphviz has a test of its own.
            let example = example.split(" | dot ").next().unwrap();
            run("bash", &home, &format!("set -o pipefail; {example}"));
        }
    }
}

/// A line so far, and how its last word is completed.
const COMPLETIONS: [(&str, &str); 6] = [
    ("certrec extr", "extract"),
    ("certrec extract --no-v", "--no-validate"),
    ("certrec solve --format h", "html"),
    ("certrec extract examples/hano", "examples/hanoi.cert"),
    ("certrec check a.cert -o recurrences/cata", "recurrences/catalan.rec"),
    ("certrec completions fi", "fish"),
];

/// Types each line and a tab into a real terminal, and returns what the shell made of them.
fn typed(shell: &str, setup: &str, lines: &[&str]) -> Option<String> {
    let type_in = |line: &&str| format!("zpty -w term $'{line}\\t\\x01echo >>lines '\n");
    let keys: String = lines.iter().map(type_in).collect();
    let script = format!(
        "zmodload zsh/zpty; zpty term {shell}; zpty -w term '{setup}'\n{keys}zpty -w term exit; zpty -r term >screen; cat lines"
    );
    run("zsh", &home(), &script)
}

#[test]
fn bash_and_zsh_complete_commands_flags_formats_and_files() {
    let zsh =
        "certrec completions zsh >.zfunc/_certrec; fpath=(~/.zfunc $fpath); autoload compinit; compinit -u; bindkey -e";
    for (shell, setup) in [("bash --norc", "source <(certrec completions bash)"), ("zsh -f", zsh)] {
        let Some(lines) = typed(shell, setup, &COMPLETIONS.map(|(line, _)| line)) else { return };
        let last_words: Vec<_> = lines.lines().filter_map(|line| line.split(' ').next_back()).collect();
        assert_eq!(last_words, COMPLETIONS.map(|(_, word)| word), "{shell}");
    }
}

#[test]
fn bash_leaves_the_word_after_a_command_to_the_file_names() {
    let script = "source <(certrec completions bash); COMP_WORDS=(certrec extract ''); COMP_CWORD=2
        _certrec certrec '' extract; echo ${#COMPREPLY[@]}";
    assert!(run("bash", &home(), script).is_none_or(|offers| offers == "0\n"));
}

#[test]
fn fish_completes_the_same() {
    let asks: String = COMPLETIONS.iter().map(|(line, _)| format!("complete -C '{line}' | head -n 1\n")).collect();
    let script = format!("certrec completions fish | source\n{asks}complete -C 'certrec extract --upto '; true");
    if let Some(offers) = run("fish", &home(), &script) {
        let words: Vec<_> = offers.lines().filter_map(|line| line.split('\t').next()).collect();
        assert_eq!(words, COMPLETIONS.map(|(_, word)| word));
    }
}
