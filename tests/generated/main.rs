//! Holds every claim about generated programs against the concrete semantics, and every claim about generated
//! recurrences against their iteration.
//!
//! For a long run, `GENERATED_SEED` is the first seed and `GENERATED_COUNT` the number of inputs of each kind.
//! `GENERATED_KEEP` names a folder that gets each input, with its outcome and its time in the first line.
//! With `--nocapture`, each kind prints the share that it reached.

mod combined;
mod grammar;
mod kinds;
mod outcome;
mod round_trip;

use std::time::Instant;
use std::{env, fs, path::Path};

use certrec::Inputs;
use grammar::Grammar;
use kinds::{
    bounds, chains, closures, divide, keys, lists, mixed, numbers, results, shapes, signed, structures, written,
};
use outcome::Fault;
use outcome::Outcome::{self, Bounded, Classed, Solved};

/// How many standard errors a share on other seeds may lie below the measured one.
const CHANCE_MARGIN: f64 = 3.0;
/// Validation cannot reach every claim: some programs take too long, and some classes show too late. So a long run
/// may leave one input in so many unchecked. The default run may leave none.
const INPUTS_PER_UNCHECKED: u64 = 30;

/// How many inputs were measured to reach an outcome or a better one. Raise them when more are solved.
struct Floor {
    outcome: Outcome,
    /// So many of the first so many seeds, which are those of the default run.
    first: (u64, u64),
    /// The same for a longer run, against which other seeds are held.
    long: (u64, u64),
}

fn floor(outcome: Outcome, first: (u64, u64), long: (u64, u64)) -> Floor {
    Floor { outcome, first, long }
}

impl Floor {
    fn least(&self, first_seed: u64, count: u64) -> u64 {
        if let Some((reached, _)) =
            [self.first, self.long].into_iter().find(|(_, all)| (first_seed, count) == (0, *all))
        {
            return reached;
        }
        let (measured, count) = (self.long.1 as f64, count as f64);
        // Laplace's estimate, which leaves room for chance even where all or none were solved.
        let share = (self.long.0 as f64 + 1.0) / (measured + 2.0);
        let error = (share * (1.0 - share) * (1.0 / measured + 1.0 / count)).sqrt();
        ((share - CHANCE_MARGIN * error) * count) as u64
    }
}

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |value| value.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}

/// Fails on any fault, and if the quantity `key` reaches the floor's outcome for too few inputs.
fn check(key: &str, grammar: &Grammar, inputs: &[Option<Inputs>], floor: Floor) {
    let (first, count) = (setting("GENERATED_SEED", 0), setting("GENERATED_COUNT", floor.first.1));
    let (mut reached, mut faults, mut unchecked) = (0, Vec::new(), Vec::new());
    for seed in first..first + count {
        let (source, inputs) = (grammar.program(seed), inputs[seed as usize % inputs.len()]);
        let start = Instant::now();
        let outcome = Outcome::of(&source, inputs, key);
        if let Ok(folder) = env::var("GENERATED_KEEP") {
            let heading = format!("-- {} ms, inputs {inputs:?}, {outcome:?}", start.elapsed().as_millis());
            let file = format!("{key}_{}_{seed}.{}", grammar.name, if key == "solution" { "rec" } else { "cert" });
            fs::write(Path::new(&folder).join(file), heading + "\n" + &source).unwrap();
        }
        let placed = |fault| format!("seed {seed}, inputs {inputs:?}: {fault}\n{source}");
        match outcome {
            Ok(outcome) => reached += u64::from(outcome >= floor.outcome),
            Err(Fault::Wrong(fault)) => faults.push(placed(fault)),
            Err(Fault::Unchecked(fault)) => unchecked.push(placed(fault)),
        }
    }
    let tally = format!("{key} of {}: {reached} of {count} are at least {:?}", grammar.name, floor.outcome);
    println!("{tally}, and {} are unchecked", unchecked.len());
    if unchecked.len() as u64 > count / INPUTS_PER_UNCHECKED {
        faults.extend(unchecked);
    }
    assert!(faults.is_empty(), "{} faults in {count} inputs:\n\n{}", faults.len(), faults.join("\n"));
    let least = floor.least(first, count);
    assert!(reached >= least, "{tally}, down from {least}");
}

#[test]
fn what_is_exact_alone_is_exact_in_a_sequence_a_branch_or_a_loop() {
    let (first, count) = (setting("GENERATED_SEED", 0), setting("GENERATED_COUNT", 28));
    let faults: Vec<_> = (first..first + count).filter_map(combined::fault).collect();
    assert!(faults.is_empty(), "{} faults in {count} programs:\n\n{}", faults.len(), faults.join("\n"));
}

/// A test for each line, so that they run side by side.
macro_rules! checks {
    ($($name:ident: $key:literal, $grammar:path, $inputs:expr, $floor:expr;)*) => {
        $(#[test]
        fn $name() {
            check($key, &$grammar, $inputs, $floor);
        })*
    };
}

const ANY: &[Option<Inputs>] = &[None];
const EACH: &[Option<Inputs>] = &[None, Some(Inputs::Random), None, Some(Inputs::Every)];
const RANDOM_TOO: &[Option<Inputs>] = &[None, Some(Inputs::Random)];

checks! {
    cost_of_numbers: "cost", numbers::GRAMMAR, ANY, floor(Solved, (21, 25), (82, 100));
    cost_of_lists: "cost", lists::GRAMMAR, ANY, floor(Solved, (18, 25), (69, 100));
    cost_of_closures: "cost", closures::GRAMMAR, ANY, floor(Solved, (24, 25), (85, 100));
    cost_of_chains: "cost", chains::GRAMMAR, ANY, floor(Solved, (19, 25), (68, 100));
    cost_of_keys: "cost", keys::GRAMMAR, EACH, floor(Solved, (8, 25), (31, 80));
    cost_of_random_trees: "cost", structures::BUILT, ANY, floor(Solved, (19, 25), (70, 100));
    cost_of_ordered_structures: "cost", structures::ORDERED, ANY, floor(Solved, (5, 25), (22, 80));
    cost_of_mixed_domains: "cost", mixed::GRAMMAR, ANY, floor(Solved, (4, 16), (44, 100));
    cost_of_walks_and_stacks: "cost", bounds::GRAMMAR, ANY, floor(Bounded, (25, 25), (80, 80));
    cost_of_all_shapes: "cost", shapes::GRAMMAR, ANY, floor(Bounded, (25, 25), (100, 100));
    cost_of_guards_on_results: "cost", results::GRAMMAR, ANY, floor(Solved, (4, 12), (55, 100));
    cost_of_signed_sizes: "cost", signed::GRAMMAR, ANY, floor(Solved, (9, 12), (72, 100));
    cost_of_divide_and_conquer: "cost", divide::GRAMMAR, ANY, floor(Classed, (8, 8), (95, 100));
    cost_of_steering_params: "cost", divide::STEERED, ANY, floor(Classed, (6, 8), (52, 60));
    variance_of_numbers: "variance", numbers::GRAMMAR, ANY, floor(Solved, (3, 8), (21, 40));
    variance_of_lists: "variance", lists::GRAMMAR, ANY, floor(Solved, (4, 8), (21, 40));
    variance_of_closures: "variance", closures::GRAMMAR, ANY, floor(Solved, (6, 8), (28, 40));
    variance_of_chains: "variance", chains::GRAMMAR, ANY, floor(Solved, (3, 8), (24, 100));
    variance_of_keys: "variance", keys::GRAMMAR, RANDOM_TOO, floor(Solved, (2, 8), (14, 32));
    variance_of_random_trees: "variance", structures::BUILT, ANY, floor(Solved, (3, 8), (7, 32));
    variance_of_ordered_structures: "variance", structures::ORDERED, ANY, floor(Solved, (0, 8), (3, 32));
    tail_of_walks_and_stacks: "tail", bounds::GRAMMAR, ANY, floor(Bounded, (8, 8), (40, 40));
    result_of_either_sign: "result", signed::GRAMMAR, ANY, floor(Solved, (6, 8), (70, 100));
    solution_of_linear_recurrences: "solution", written::LINEAR, ANY, floor(Solved, (12, 12), (100, 100));
    solution_of_divided_recurrences: "solution", written::DIVIDED, ANY, floor(Classed, (12, 12), (49, 50));
    solution_of_full_histories: "solution", written::HISTORIES, ANY, floor(Solved, (11, 12), (89, 100));
    solution_of_inequalities: "solution", written::INEQUALITIES, ANY, floor(Classed, (8, 12), (75, 100));
    solution_of_symbolic_recurrences: "solution", written::SYMBOLIC, ANY, floor(Solved, (10, 12), (87, 100));
    solution_of_systems: "solution", written::SYSTEMS, ANY, floor(Solved, (8, 12), (50, 100));
}
