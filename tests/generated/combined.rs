//! What is exact alone is exact in any sequence, branch or loop.
//!
//! Two programs of different kinds, each with a closed form that validation has passed, get names of their own and a
//! common entry. Its closed form must be the one that follows from theirs.

use std::time::Duration;

use certrec::{Format, Options};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::grammar::Grammar;
use crate::kinds::{chains, closures, keys, lists, numbers, structures};
use crate::round_trip::grid::{self, Range, list, text};

const KINDS: [&Grammar; 7] = [
    &keys::GRAMMAR,
    &structures::BUILT,
    &structures::ORDERED,
    &chains::GRAMMAR,
    &lists::GRAMMAR,
    &closures::GRAMMAR,
    &numbers::GRAMMAR,
];

/// The body of the entry over the two calls and `k`, and its cost from `k` and theirs.
type Combination = (&'static str, fn(f64, f64, f64) -> f64);

const COMBINATIONS: [Combination; 4] = [
    ("FIRST; SECOND", |_, first, second| first + second),
    ("if k < 2 then FIRST else SECOND", |k, first, second| if k < 2.0 { first } else { second }),
    ("SECOND; (FIRST <+>_(1/4) SECOND)", |_, first, second| (first + 7.0 * second) / 4.0),
    ("if k = 0 then () else (FIRST; SECOND; main (k - 1) ARGUMENTS)", |k, first, second| k * (first + second)),
];

struct Part {
    source: String,
    report: Value,
    /// For the sizes of its entry.
    arguments: Vec<String>,
}

fn report(source: &str, entry: &str, validate: bool) -> Value {
    let mut options = Options::default();
    (options.timeout, options.entry, options.validate) = (Duration::MAX, Some(entry.to_owned()), validate);
    let report = certrec::extract(source, &options).unwrap_or_else(|error| panic!("{error}\n{source}"));
    serde_json::from_str(&report.render(Format::Json)).unwrap()
}

/// With a suffix on each name that the program declares.
fn renamed(source: &str, suffix: char) -> String {
    let words: Vec<_> =
        source.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let is_declared = |word: &str| {
        word.starts_with(char::is_uppercase)
            || words.windows(2).any(|pair| ["def", "param", "type"].contains(&pair[0]) && pair[1] == word)
    };
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(|letter: char| !letter.is_alphanumeric());
        if is_declared(word) { format!("{word}{suffix}{}", &piece[word.len()..]) } else { piece.to_owned() }
    };
    source.split_inclusive(|letter: char| !letter.is_alphanumeric()).map(rename).collect()
}

impl Part {
    /// The next program of this kind that surely ends, at a finite cost that has a closed form.
    fn exact(kind: &Grammar, suffix: char, rng: &mut ChaCha8Rng) -> Part {
        loop {
            let source = renamed(&kind.program(rng.random()), suffix);
            let entry = format!("main{suffix}");
            let unchecked = report(&source, &entry, false);
            let (cost, ending) = (&unchecked["cost"]["exact"], &unchecked["termination"]["exact"]);
            let is_closed =
                !cost.is_null() && !["inf", "sum(", "integral("].iter().any(|word| cost.to_string().contains(word));
            if is_closed && list(ending).len() == 1 && ending[0]["value"] == "1" {
                let report = report(&source, &entry, true);
                assert_ne!(report["validation"]["status"], "failed", "{source}");
                let arguments = (0..list(&report["params"]).len()).map(|at| format!("x{at}{suffix}")).collect();
                return Part { source, report, arguments };
            }
        }
    }

    /// At the symbols of the point, with the next of these sizes.
    fn cost(&self, point: &grid::Point, sizes: &mut impl Iterator<Item = f64>) -> f64 {
        let mut point = point.clone();
        point.extend(list(&self.report["params"]).iter().map(|name| text(name).to_owned()).zip(sizes));
        Range::claimed(&self.report["cost"], &point).0
    }
}

/// The combined program, if its cost is not what it should be.
pub fn fault(seed: u64) -> Option<String> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (at, count) = (seed as usize, KINDS.len());
    let first = Part::exact(KINDS[at % count], 'a', &mut rng);
    let second = Part::exact(KINDS[rng.random_range(0..count)], 'b', &mut rng);
    let (body, expected) = COMBINATIONS[at % COMBINATIONS.len()];
    let [own, other] = [&first, &second].map(|part| part.arguments.join(" "));
    let body = body.replace("FIRST", &format!("(maina {own}; ())")).replace("SECOND", &format!("(mainb {other}; ())"));
    let entry = format!("def main (k : nat) ARGUMENTS = {body}").replace("ARGUMENTS", &format!("{own} {other}"));
    let source = format!("{}{}{entry}\n", first.source, second.source);
    let whole = report(&source, "main", false);
    let miss = grid::of_report(&whole).into_iter().find_map(|point| {
        let mut sizes = list(&whole["params"]).iter().map(|name| point[text(name)]);
        let value = expected(sizes.next()?, first.cost(&point, &mut sizes), second.cost(&point, &mut sizes));
        let claimed = Range::claimed(&whole["cost"], &point);
        let is_exact = !whole["cost"]["exact"].is_null() && claimed.meets(&Range(value, value));
        // Floats give no value where a term overflows.
        (!is_exact && !value.is_nan())
            .then(|| format!("at {point:?} the cost is {value}, and is said to be in {claimed:?}"))
    });
    miss.map(|miss| format!("seed {seed}: {miss}\n{source}"))
}

#[test]
fn only_declared_names_are_renamed() {
    let source = "param p : prob\ntype t = A | B t\ndef f x = map (\\y. A <+>_p B y) (f x)\n";
    assert_eq!(
        renamed(source, 'a'),
        "param pa : prob\ntype ta = Aa | Ba ta\ndef fa x = map (\\y. Aa <+>_pa Ba y) (fa x)\n"
    );
}
