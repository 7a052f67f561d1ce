//! `--explain`: every equation that a derivation shows is held against tables, and nothing else in the report changes.
//!
//! An unknown is tabulated from its equation in the report, or else from the first claims that have it on their left.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::time::Duration;

use certrec::{Error, Format, Options, Report};
use serde_json::Value;

use super::expectation::{list, text};
use super::formula::{Formula, Point};
use super::{directives, files};

const POINTS: usize = 14;
const LARGEST_ARGUMENT: f64 = 30.0;
const MOST_SWEEPS: usize = 150;
const WORDS: &str = "true and or inf pi H factorial binomial floor ceil mod abs min max sqrt log log2 sum prod integral \
                     maximum minimum";

struct Definition {
    params: Vec<String>,
    domain: Formula,
    cases: Vec<(Formula, Formula)>,
}

fn cases(of: &Value) -> Vec<(Formula, Formula)> {
    list(&of["cases"])
        .iter()
        .map(|case| (Formula::parse(text(&case["when"])), Formula::parse(text(&case["value"]))))
        .collect()
}

fn claims(report: &Value) -> impl Iterator<Item = &Value> {
    let steps = list(&report["derivation"]).iter().flat_map(|section| list(&section["steps"]));
    // The evaluator of the tests has no complex roots.
    let is_real = |claim: &&Value| !["rootsum(", "cos(", "sin("].iter().any(|word| claim.to_string().contains(word));
    steps.flat_map(|step| list(&step["claims"])).filter(is_real)
}

fn is_name(word: &str) -> bool {
    word.starts_with(char::is_alphabetic) && word.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
}

fn definitions(report: &Value) -> HashMap<String, Vec<Definition>> {
    let mut all: HashMap<_, Vec<_>> = HashMap::new();
    for own in list(&report["equations"]) {
        let params = list(&own["params"]).iter().map(|name| text(name).to_owned()).collect();
        let domain = Formula::parse(own["domain"].as_str().unwrap_or("true"));
        all.insert(text(&own["name"]).to_owned(), vec![Definition { params, domain, cases: cases(own) }]);
    }
    let reported: HashSet<_> = all.keys().cloned().collect();
    for claim in claims(report) {
        let left = text(&claim["left"]);
        let mut words = left.trim_end_matches(')').split(['(', ',']).map(|word| word.trim().to_owned());
        let (name, params): (_, Vec<_>) = (words.next().unwrap(), words.collect());
        let is_known = reported.contains(&name) || WORDS.split_whitespace().any(|word| word == name);
        let is_variable = params.is_empty() && name.starts_with(char::is_lowercase);
        if is_name(&name) && params.iter().all(|param| is_name(param)) && !is_known && !is_variable {
            all.entry(name).or_default().push(Definition {
                params,
                domain: Formula::parse("true"),
                cases: cases(claim),
            });
        }
    }
    all
}

/// Iterates from below. Outside its domain and beyond the largest argument, an unknown is not a number.
struct Tables<'a> {
    definitions: &'a HashMap<String, Vec<Definition>>,
    symbols: Point,
    values: HashMap<String, f64>,
    visited: HashSet<String>,
    has_moved: bool,
}

impl Tables<'_> {
    fn call(&mut self, name: &str, arguments: &[f64]) -> Option<f64> {
        let (definitions, key) = (self.definitions.get(name)?, format!("{name}{arguments:?}"));
        if !arguments.iter().all(|argument| argument.abs() <= LARGEST_ARGUMENT && argument.fract() == 0.0) {
            return Some(f64::NAN);
        }
        if self.visited.insert(key.clone()) {
            let value = definitions.iter().find_map(|Definition { params, domain, cases }| {
                let mut point = self.symbols.clone();
                point.extend(params.iter().cloned().zip(arguments.iter().copied()));
                let (_, value) = cases.iter().find(|(when, _)| domain.at(&point) == 1.0 && when.at(&point) == 1.0)?;
                Some(value.value(&point, &mut |name, arguments| self.call(name, arguments)))
            });
            let value = value.unwrap_or(f64::NAN);
            let before = self.values.insert(key.clone(), value).unwrap_or(0.0);
            self.has_moved |=
                (before - value).abs() > 1e-11 * value.abs().min(1e6) || before.is_nan() != value.is_nan();
        }
        Some(self.values.get(&key).copied().unwrap_or(0.0))
    }

    /// Both sides, if the tables settle on numbers.
    fn sides(&mut self, sides: [&Formula; 2], point: &Point) -> Option<[f64; 2]> {
        (0..MOST_SWEEPS)
            .find_map(|_| {
                (self.visited, self.has_moved) = (HashSet::new(), false);
                let values = sides.map(|side| side.value(point, &mut |name, arguments| self.call(name, arguments)));
                (!self.has_moved || values.iter().any(|value| value.is_nan())).then_some(values)
            })
            .filter(|values| !values.iter().any(|value| value.is_nan()))
    }
}

/// How many claims were compared at some point, or else the first that is false.
fn verify(report: &Value) -> Result<usize, String> {
    let definitions = definitions(report);
    let tables = |(bias, count): (f64, f64)| {
        let symbol = |own: &Value| (text(&own["name"]).to_owned(), if own["type"] == "prob" { bias } else { count });
        // `z` is the variable of generating functions.
        let symbols = [("z".to_owned(), bias)].into_iter().chain(list(&report["symbols"]).iter().map(symbol)).collect();
        let (values, visited) = Default::default();
        Tables { definitions: &definitions, symbols, values, visited, has_moved: false }
    };
    let (mut tables, mut compared) = ([(0.25, 4.0), (0.5, 3.0), (0.75, 5.0)].map(tables), 0);
    for claim in claims(report) {
        let (left, cases) = (Formula::parse(text(&claim["left"])), cases(claim));
        let parts =
            list(&claim["cases"]).iter().flat_map(|case| [&case["when"], &case["value"]]).chain([&claim["left"]]);
        let words = parts.flat_map(|part| text(part).split(|letter: char| !letter.is_alphanumeric() && letter != '_'));
        let is_variable = |word: &&str| {
            is_name(word) && !definitions.contains_key(*word) && !WORDS.split_whitespace().any(|own| own == *word)
        };
        let variables: BTreeSet<_> = words.filter(is_variable).collect();
        let (mut is_compared, mut failures) = (false, 0);
        for round in 0..POINTS {
            let tables = &mut tables[round % 3];
            let value = |(at, name): (usize, &&str)| ((*name).to_owned(), ((round + at * (1 + round / 3)) % 7) as f64);
            let point: Point = variables.iter().enumerate().map(value).chain(tables.symbols.clone()).collect();
            let Some((_, right)) = cases.iter().find(|(when, _)| when.at(&point) == 1.0).filter(|_| failures < 4)
            else {
                continue;
            };
            let Some([left, right]) = tables.sides([&left, right], &point) else {
                failures += 1;
                continue;
            };
            let slack =
                if claim.to_string().contains("integral") { 1e-3 } else { 1e-6 } * (1.0 + left.abs().min(right.abs()));
            let relation = text(&claim["relation"]);
            if (relation != ">=" && left > right + slack) || (relation != "<=" && left < right - slack) {
                return Err(format!("at {point:?} the sides of {claim} are {left} and {right}"));
            }
            is_compared = true;
        }
        compared += usize::from(is_compared);
    }
    Ok(compared)
}

type Command = fn(String, &Options) -> Result<Report, Error>;

/// The report with its derivation, which must be all that the option changes.
fn explained(command: Command, source: &str) -> Value {
    let mut options = Options::default();
    (options.validate, options.timeout) = (false, Duration::MAX);
    let has = |flag: &str| directives(source, "-- args:").any(|line| line.contains(flag));
    (options.variance, options.tail, options.result) = (has("--variance"), has("--tail"), has("--result"));
    let [mut plain, explained] = [false, true].map(|explain| {
        options.explain = explain;
        serde_json::from_str::<Value>(&command(source.to_owned(), &options).unwrap().render(Format::Json)).unwrap()
    });
    let mut rest = explained.clone();
    assert!(rest.as_object_mut().unwrap().remove("derivation").is_some(), "{source}");
    // A derivation may respell letters of its own.
    [&mut rest, &mut plain].into_iter().for_each(|own| drop(own.as_object_mut().unwrap().remove("names")));
    assert_eq!(rest, plain, "{source}");
    explained
}

fn verify_all(reports: impl Iterator<Item = (String, Value)>) {
    let (mut shown, mut compared, mut faults) = (0, 0, Vec::new());
    for (name, report) in reports {
        shown += claims(&report).count();
        match std::panic::catch_unwind(|| verify(&report)).unwrap_or(Err("a formula is not defined".to_owned())) {
            Ok(count) => compared += count,
            Err(fault) => faults.push(format!("{name}: {fault}")),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(compared * 4 > shown * 3, "only {compared} of {shown} claims have finite tables");
}

fn verify_folder(folder: &str, extension: &str, command: Command) {
    let report =
        |path: std::path::PathBuf| (path.display().to_string(), explained(command, &fs::read_to_string(path).unwrap()));
    verify_all(files(folder, extension).into_iter().map(report));
}

#[test]
fn the_derivations_of_the_examples_are_true() {
    verify_folder("examples", "cert", certrec::extract);
}

#[test]
#[ignore = "slow"]
fn the_derivations_of_the_test_programs_are_true() {
    verify_folder("tests/programs", "cert", certrec::extract);
}

#[test]
fn the_derivations_of_the_classics_are_true() {
    verify_folder("recurrences", "rec", certrec::solve);
}

#[test]
fn each_method_and_each_theorem_is_told_truly() {
    let lines = include_str!("derivations.txt").lines().filter(|line| !line.starts_with('#'));
    verify_all(lines.map(|line| {
        let (recurrence, words) = line.split_once("  => ").unwrap();
        let report = explained(certrec::solve, recurrence);
        let told = report["derivation"].to_string();
        assert!(words.split(" | ").all(|words| told.contains(words)), "{line}: {told}");
        (recurrence.to_owned(), report)
    }));
}

#[test]
fn a_false_step_is_noticed() {
    let report = explained(certrec::solve, "T(n) = n - 1 + (2/n) sum(T(i), i, 0, n-1); T(0) = 0").to_string();
    assert!(verify(&serde_json::from_str(&report).unwrap()).is_ok());
    assert!(verify(&serde_json::from_str(&report.replace("\"n*T(n)\"", "\"(n + 1)*T(n)\"")).unwrap()).is_err());
}

#[test]
fn the_terms_of_quicksort_are_traced_to_their_lines() {
    let source = include_str!("../../examples/qsort.cert");
    let report = explained(certrec::extract, source);
    let steps = list(&report["derivation"][0]["steps"]);
    for (words, code) in
        [("rank i", "rand len"), ("n - 1 on every run", "charge 1"), ("T(i)", "below l1"), ("T(n - 1 - i)", "below l2")]
    {
        let quotes = |quoted: &Value| {
            let line = source.lines().nth(quoted["line"].as_u64().unwrap() as usize - 1).unwrap();
            line.contains(code) && line.trim() == quoted["text"]
        };
        let tells = |step: &Value| text(&step["text"]).contains(words) && list(&step["source"]).iter().any(quotes);
        assert!(steps.iter().any(tells), "{words} is not traced to `{code}`: {steps:#?}");
    }
}

#[test]
fn a_report_with_a_derivation_is_read_back() {
    let mut options = Options::default();
    (options.explain, options.tail) = (true, true);
    let first = certrec::extract(include_str!("../../examples/coin_tosses.cert"), &options).unwrap();
    for format in [Format::Yaml, Format::Json] {
        let second = certrec::solve(first.render(format), &options).unwrap();
        let [first, second] =
            [&first, &second].map(|own| serde_json::from_str::<Value>(&own.render(Format::Json)).unwrap());
        assert_eq!(first["cost"]["exact"], second["solution"]["exact"]);
        assert!(verify(&second).unwrap() > 0);
    }
}
