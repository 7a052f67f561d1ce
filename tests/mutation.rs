//! Feeds the command seeded mutants of the project's own inputs. Each must end in a report that validation does not
//! contradict and that `solve` reads back, or in an error; never in a crash or a hang.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `MUTANTS` | How many to try, or a range of seeds such as `5000..90000` |
//! | `MUTANT_INPUTS` | A further folder of `.cert`, `.rec` and `.yaml` files to start from |
//! | `MUTANT_BINARY` | Another build of the command to run |

mod capped;

use std::path::{Path, PathBuf};
use std::process::Output;
use std::{env, fs};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

const FOLDERS: [&str; 6] =
    ["examples", "recurrences", "tests/programs", "tests/accepted", "tests/rejected", "tests/costed"];
const DEFAULT_MUTANTS: u64 = 60;

/// Words that can take each other's place and leave the text well formed.
const KINDS: [&str; 9] = [
    "0 1 2 3 4 5 7 10 0.5 1.5 100 1000000 4294967296 9223372036854775807 18446744073709551616",
    "+ - * / ^",
    "< <= > >= = !=",
    "<+> ;",
    "and or",
    "div mod",
    "min max",
    "floor ceil sqrt log abs",
    "nat int real cost prob",
];
const STRAYS: [&str; 24] = [
    "(", ")", "[", "]", "{", "}", ",", ";", "\n", "|", "_", "'", "\"", "\\", "...", "!", "é", "Σ", "₁", "²", "⌊",
    "\u{202E}", "inf", "&a",
];
/// `@` stands for a name or a number of the text.
const WRAPPINGS: [&str; 9] =
    ["(@ + 1)", "(@ - 1)", "(@ - 2)", "(2 * @)", "(@ / 2)", "(@ * @)", "(0 - @)", "(3 - @)", "(2 ^ @)"];
const PROGRAM_WRAPPINGS: [&str; 9] = [
    "(rand @)",
    "(@ <+> 0)",
    "(@ <+> @ + 1)",
    "(charge 1; @)",
    "(charge @; @)",
    "(@ div 2)",
    "(@ mod 3)",
    "(@ <+> bottom)",
    "(if @ then 1 else @)",
];

#[derive(Clone, Copy, PartialEq, Debug)]
enum Language {
    Program,
    Recurrence,
    Report,
}

fn inputs() -> Vec<(Language, String)> {
    let folders = FOLDERS.iter().map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let folders = folders.chain(env::var_os("MUTANT_INPUTS").map(PathBuf::from));
    let mut paths: Vec<_> =
        folders.flat_map(|folder| fs::read_dir(folder).unwrap()).map(|f| f.unwrap().path()).collect();
    paths.sort();
    let mut inputs = Vec::new();
    for path in paths {
        let text = || fs::read_to_string(&path).unwrap();
        let is_code = |line: &&str| !line.starts_with("--") && !line.starts_with('#');
        let code = || text().split_inclusive('\n').filter(is_code).collect();
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("cert") => inputs.push((Language::Program, code())),
            Some("rec") => inputs.push((Language::Recurrence, code())),
            Some("yaml") => {
                // What follows the root is not read back.
                let text = text();
                let read = text.split("\n  exact:").next().unwrap();
                let json = serde_saphyr::from_str::<Value>(read).unwrap().to_string();
                inputs.extend([(Language::Report, read.to_owned()), (Language::Report, json)]);
            }
            _ => {}
        }
    }
    inputs
}

/// Runs of letters and digits, runs of operator signs, and single other characters.
fn words(text: &str) -> Vec<String> {
    let is_sign = |c: char| "<>=+!:-".contains(c);
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let characters: Vec<_> = text.chars().collect();
    let runs = characters.chunk_by(|&a, &b| is_letter(a) && is_letter(b) || is_sign(a) && is_sign(b));
    runs.map(String::from_iter).collect()
}

fn kind(word: &str) -> Option<Vec<&'static str>> {
    KINDS.iter().map(|kind| kind.split(' ').collect::<Vec<_>>()).find(|kind| kind.contains(&word))
}

fn is_operand(word: &str) -> bool {
    word.parse::<u64>().is_ok() || word.len() == 1 && word.starts_with(char::is_lowercase)
}

/// Most edits keep the text well formed, so that they reach past the parser.
fn edit(text: &mut Vec<String>, donor: &[String], language: Language, rng: &mut ChaCha8Rng) -> Option<()> {
    let mut place = |fits: &dyn Fn(&str) -> bool| {
        (0..text.len()).filter(|&at| fits(&text[at])).collect::<Vec<_>>().choose(rng).copied()
    };
    let (anywhere, operand, other) = (place(&|_| true)?, place(&is_operand)?, place(&is_operand)?);
    let replaceable = place(&|word| kind(word).is_some());
    let end = text.len().min(anywhere + rng.random_range(1..12));
    match rng.random_range(0..20) {
        0..6 => text[replaceable?] = (*kind(&text[replaceable?])?.choose(rng)?).to_owned(),
        6..9 => text[operand] = text[other].clone(),
        9..12 if language == Language::Program => {
            text[operand] = PROGRAM_WRAPPINGS.choose(rng)?.replace('@', &text[operand]);
        }
        9..15 => text[operand] = WRAPPINGS.choose(rng)?.replace('@', &text[operand]),
        15 => text.insert(anywhere, (*STRAYS.choose(rng)?).to_owned()),
        16 => drop(text.drain(anywhere..end)),
        17 => text.insert(anywhere, text[anywhere..end].concat().repeat(*[1, 2, 30, 3000].choose(rng)?)),
        18 => text.swap(anywhere, end - 1),
        _ => text.insert(anywhere, donor.iter().skip(rng.random_range(0..donor.len())).take(9).cloned().collect()),
    }
    Some(())
}

fn command_line(language: Language, rng: &mut ChaCha8Rng) -> String {
    let lines: &[&str] = match language {
        Language::Program => &[
            "extract --timeout 1",
            "extract --timeout 1",
            "extract --timeout 1 --upto 9 --expect O(1)",
            "extract --timeout 1 --tail --result",
            "check --core",
            "eval --param n --set n=3 --steps 100000",
            "run --param n --set n=9 --samples 20 --fuel 10000 --threads 1",
        ],
        _ => &["solve --timeout 1", "solve --timeout 1 --upto 12"],
    };
    let line = lines.choose(rng).unwrap();
    let formats: &[&str] =
        if line.contains("--timeout") { &["json", "json", "text", "latex", "yaml", "dot"] } else { &["json", "text"] };
    format!("{line} --format {} -", formats.choose(rng).unwrap())
}

fn run(line: &str, source: &[u8]) -> Output {
    let binary = env::var("MUTANT_BINARY").unwrap_or(capped::CERTREC.to_owned());
    capped::command(&binary).args(line.split(' ')).write_stdin(source).output().unwrap()
}

/// Whether the mutant was accepted, or what is wrong with the answer to it.
fn judge(line: &str, source: &[u8]) -> Result<bool, String> {
    let Output { status, stdout, stderr } = run(line, source);
    let said = String::from_utf8_lossy(&[&stderr[..], &stdout].concat()).into_owned();
    let fault = |what: &str| Err(format!("{what}\n{}", said.chars().take(1500).collect::<String>()));
    match status.code() {
        _ if said.contains(|c: char| c.is_control() && c != '\n') => return fault("a control code is printed"),
        Some(0 | 4) => {}
        Some(1) if said.starts_with("error: ") => return Ok(false),
        Some(3) if String::from_utf8_lossy(source).contains("assume") => return Ok(true),
        Some(5) => return fault("it ends in an internal error"),
        _ => return fault(&format!("it ends with {status}")),
    }
    if line.contains("json") {
        let Ok(report) = serde_json::from_slice::<Value>(&stdout) else { return fault("the JSON is malformed") };
        if ["cost", "solution"].iter().any(|key| report[key]["root"].is_string())
            && report["equations"].get(0).is_some()
        {
            let again = run("solve --timeout 1 -", &stdout);
            if !again.status.success() {
                let complaint = String::from_utf8_lossy(&again.stderr);
                return fault(&format!("reading the report back ends with {}: {complaint}", again.status));
            }
        }
    }
    Ok(true)
}

#[test]
fn a_mutant_gives_a_sound_report_or_an_error() {
    let seeds = env::var("MUTANTS").map_or(0..DEFAULT_MUTANTS, |range| {
        let (start, end) = range.split_once("..").unwrap_or(("0", &range));
        start.parse().unwrap()..end.parse().unwrap()
    });
    let inputs = inputs();
    let (mut accepted, mut faults) = (0, 0);
    for seed in seeds.clone() {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let language =
            *[Language::Program, Language::Program, Language::Recurrence, Language::Report].choose(rng).unwrap();
        let texts: Vec<_> = inputs.iter().filter(|(own, text)| *own == language && !text.is_empty()).collect();
        let [mut text, donor] = [(); 2].map(|()| words(&texts.choose(rng).unwrap().1));
        for _ in 0..rng.random_range(1..=3) {
            edit(&mut text, &donor, language, rng);
        }
        let mut source = text.concat().into_bytes();
        if rng.random_ratio(1, 40) {
            source.insert(rng.random_range(0..=source.len()), rng.random());
        }
        let line = command_line(language, rng);
        match judge(&line, &source) {
            Ok(is_accepted) => accepted += u64::from(is_accepted),
            Err(fault) => {
                let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("mutant-{seed}"));
                fs::write(&kept, source).unwrap();
                println!("FAULT certrec {line} < {}: {fault}\n", kept.display());
                faults += 1;
            }
        }
        if seed % 1000 == 999 {
            println!("seeds {}..={seed}: {accepted} accepted, {faults} faults", seeds.start);
        }
    }
    assert_eq!(faults, 0);
    assert!(accepted >= (seeds.end - seeds.start) / 10, "too few mutants get past the parsers");
}

#[test]
fn mutants_that_once_failed_no_longer_do() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/mutants")).unwrap() {
        let source = fs::read_to_string(entry.unwrap().path()).unwrap();
        let line = source.lines().next().and_then(|first| first.split_once(" certrec ")).unwrap().1;
        assert_eq!(judge(line, source.as_bytes()), Ok(true), "{source}");
    }
}
