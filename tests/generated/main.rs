//! Holds every claim about generated programs against the concrete semantics.
//!
//! For a long run, `GENERATED_SEED` is the first seed and `GENERATED_COUNT` the number of programs of each kind.
//! `GENERATED_KEEP` names a folder that gets each program, with its outcome and its time in the first line.

mod grammar;
mod kinds;
mod outcome;

use std::time::Instant;
use std::{env, fs, path::Path};

use certrec::Inputs;
use grammar::Grammar;
use outcome::Outcome;

const DEFAULT_COUNT: u64 = 25;
/// Each of these is also asked for its variance, its tail and its result.
const MOMENTS_COUNT: u64 = 8;

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |value| value.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}

/// Fails on any fault, and if fewer than `least_percent` of the programs get the `wanted` outcome for the quantity `key`.
fn check(key: &str, grammar: &Grammar, inputs: &[Option<Inputs>], wanted: Outcome, least_percent: u64) {
    let count = setting("GENERATED_COUNT", if key == "cost" { DEFAULT_COUNT } else { MOMENTS_COUNT });
    let first = setting("GENERATED_SEED", 0);
    let (mut solved, mut faults) = (0, Vec::new());
    for seed in first..first + count {
        let (source, inputs) = (grammar.program(seed), inputs[seed as usize % inputs.len()]);
        let start = Instant::now();
        let outcome = Outcome::of(&source, inputs, key);
        if let Ok(folder) = env::var("GENERATED_KEEP") {
            let heading = format!("-- {} ms, inputs {inputs:?}, {outcome:?}", start.elapsed().as_millis());
            fs::write(Path::new(&folder).join(format!("{key}_{}_{seed}.cert", grammar.name)), heading + "\n" + &source)
                .unwrap();
        }
        match outcome {
            Outcome::Fault(fault) => faults.push(format!("seed {seed}, inputs {inputs:?}: {fault}\n{source}")),
            other => solved += u64::from(other == wanted),
        }
    }
    assert!(faults.is_empty(), "{} faults in {count} programs:\n\n{}", faults.len(), faults.join("\n"));
    assert!(100 * solved >= least_percent * count, "only {solved} of {count} programs are {wanted:?}");
}

#[test]
fn claims_about_numbers_hold() {
    check("cost", &kinds::numbers::GRAMMAR, &[None], Outcome::Solved, 40);
}

#[test]
fn claims_about_lists_hold() {
    check("cost", &kinds::lists::GRAMMAR, &[None], Outcome::Solved, 40);
}

#[test]
fn claims_about_closures_hold() {
    check("cost", &kinds::closures::GRAMMAR, &[None], Outcome::Solved, 40);
}

#[test]
fn claims_about_chains_of_closures_hold() {
    check("cost", &kinds::chains::GRAMMAR, &[None], Outcome::Solved, 30);
    check("variance", &kinds::chains::GRAMMAR, &[None], Outcome::Solved, 10);
}

#[test]
fn claims_about_keys_hold() {
    check("cost", &kinds::keys::GRAMMAR, &[None, Some(Inputs::Random), None, Some(Inputs::Every)], Outcome::Solved, 20);
}

#[test]
fn claims_about_random_trees_hold() {
    check("cost", &kinds::structures::BUILT, &[None], Outcome::Solved, 40);
    check("variance", &kinds::structures::BUILT, &[None], Outcome::Solved, 10);
}

#[test]
fn claims_about_ordered_structures_hold() {
    check("cost", &kinds::structures::ORDERED, &[None], Outcome::Solved, 20);
    check("variance", &kinds::structures::ORDERED, &[None], Outcome::Solved, 0);
}

#[test]
fn bounds_hold() {
    check("cost", &kinds::bounds::GRAMMAR, &[None], Outcome::Bounded, 25);
}

#[test]
fn bounds_over_all_shapes_hold() {
    check("cost", &kinds::shapes::GRAMMAR, &[None], Outcome::Bounded, 50);
}

#[test]
fn claims_beyond_the_mean_hold_for_numbers_and_closures() {
    check("variance", &kinds::numbers::GRAMMAR, &[None], Outcome::Solved, 20);
    check("variance", &kinds::closures::GRAMMAR, &[None], Outcome::Solved, 20);
}

#[test]
fn claims_beyond_the_mean_hold_for_lists_and_keys() {
    check("variance", &kinds::lists::GRAMMAR, &[None], Outcome::Solved, 20);
    check("variance", &kinds::keys::GRAMMAR, &[None, Some(Inputs::Random)], Outcome::Solved, 10);
}

#[test]
fn bounds_beyond_the_mean_hold() {
    check("tail", &kinds::bounds::GRAMMAR, &[None], Outcome::Bounded, 20);
}
