//! The theorems of *Denotational Foundations for Expected Cost Analysis*, tried on generated programs.
//!
//! For a long run, `LAWS_COUNT` is the number of programs for each law.

mod denotation;
mod equations;
#[path = "../generated/grammar.rs"]
mod grammar;
mod sampling;
mod terms;

use std::env;

use denotation::Denotation;
use terms::{FINITE, RECURSIVE, Terms};

/// At least `count` seeds. Each `name` has its own, so that no two laws meet the same terms.
fn seeds(name: &str, count: u64) -> std::ops::Range<u64> {
    let first = name.bytes().fold(0, |hash: u32, byte| hash.wrapping_mul(31).wrapping_add(byte.into())).into();
    first..first + env::var("LAWS_COUNT").map_or(count, |wanted| count.max(wanted.parse().expect("a number")))
}

/// Terms with recursion and without, in turn.
fn mixed_terms(name: &str, count: u64) -> impl Iterator<Item = Terms> {
    seeds(name, count).map(|seed| Terms::new(if seed % 2 == 0 { &FINITE } else { &RECURSIVE }, seed))
}

#[test]
fn without_recursion_the_mean_of_the_cost_distribution_is_the_expected_cost() {
    for seed in seeds(FINITE.name, 60) {
        let found = Denotation::of(&Terms::new(&FINITE, seed).program("x <- T; K"));
        assert!(found.is_exact && found.termination == 1.0, "{found}");
        assert_eq!(found.report["distribution_mean"], found.report["expected_cost"], "{found}");
    }
}

#[test]
fn the_mean_of_the_cost_distribution_is_at_most_the_expected_cost() {
    let mut with_a_gap = 0;
    for seed in seeds(RECURSIVE.name, 60) {
        let found = Denotation::of(&Terms::new(&RECURSIVE, seed).program("x <- T; K"));
        let listed: f64 = found.costs.iter().map(|(cost, probability)| cost * probability).sum();
        for mean in [found.distribution_mean, listed] {
            assert!(mean <= found.expected_cost + 1e-9, "{found}");
        }
        with_a_gap += usize::from(found.distribution_mean < found.expected_cost - 1e-3);
    }
    assert!(with_a_gap >= 5, "only {with_a_gap} programs pay in a run that never ends");
}
