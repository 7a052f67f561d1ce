//! The README shows real programs and real output.

use std::process::Command;

const README: &str = include_str!("../README.md");

fn blocks(language: &str) -> Vec<&'static str> {
    let fenced = README.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[test]
fn its_program_is_from_the_example() {
    assert!(include_str!("../examples/qsort.cert").contains(blocks("")[0]));
}

#[test]
fn its_commands_print_what_it_shows() {
    let transcripts = blocks("console");
    assert!(!transcripts.is_empty());
    for transcript in transcripts {
        let (line, shown) = transcript.strip_prefix("$ certrec ").unwrap().split_once('\n').unwrap();
        // Between single quotes, spaces do not part arguments.
        let words = line.split('\'').enumerate().flat_map(|(at, part)| match at % 2 {
            0 => part.split_whitespace().collect(),
            _ => vec![part],
        });
        let mut command = Command::new(env!("CARGO_BIN_EXE_certrec"));
        let output = command.current_dir(env!("CARGO_MANIFEST_DIR")).args(words).args(["--timeout", "3600"]).output();
        assert_eq!(String::from_utf8(output.unwrap().stdout).unwrap(), shown, "{line}");
    }
}
