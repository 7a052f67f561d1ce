//! The operational semantics, sampled, against the cost distribution.
//!
//! By the Dvoretzky–Kiefer–Wolfowitz inequality, the share of runs that end below a cost is within `ε` of its
//! probability, for all costs at once, but for a chance of `2 exp(-2nε²)`.

use approx::abs_diff_eq;
use certrec::{Format, Options, Sampling};
use serde_json::Value;

use crate::denotation::Denotation;
use crate::mixed_terms;

const SAMPLES: u64 = 2000;
/// A false alarm has a chance of one in a million for each program.
const EPSILON: f64 = 0.0603;

fn sample(source: &str) -> Value {
    let mut sampling = Sampling::default();
    (sampling.samples, sampling.fuel) = (SAMPLES, 5000);
    let runs = certrec::run(source, &Options::default(), &sampling).unwrap_or_else(|error| panic!("{error}\n{source}"));
    serde_json::from_str(&runs.render(Format::Json)).unwrap()
}

fn agree(runs: &Value, law: &Denotation) -> bool {
    let figure = |value: &Value| value.as_f64().unwrap();
    let mut share = 0.0;
    let bins_agree = runs["histogram"].as_array().into_iter().flatten().all(|bin| {
        let (from, to) = (figure(&bin["range"][0]), figure(&bin["range"][1]));
        share += figure(&bin["count"]) / SAMPLES as f64;
        abs_diff_eq!(share, law.chance_of_ending(|cost| cost < to || cost == from), epsilon = EPSILON)
    });
    bins_agree && abs_diff_eq!(figure(&runs["unfinished"]) / SAMPLES as f64, 1.0 - law.termination, epsilon = EPSILON)
}

#[test]
fn sampling_agrees_with_the_cost_distribution() {
    for source in mixed_terms("sampling", 30).map(|terms| terms.program("x <- T; y <- G x; M")) {
        let (runs, law) = (sample(&source), Denotation::of(&source));
        assert!(agree(&runs, &law), "{law}\n{runs:#}");
    }
}

#[test]
fn sampling_another_program_disagrees() {
    let law = Denotation::of("def main = charge 1 <+>_0.5 charge 2");
    for other in ["charge 1 <+>_0.6 charge 2", "charge 1 <+> charge 1.5", "charge 1 <+> (charge 2 <+>_0.8 bottom)"] {
        assert!(!agree(&sample(&format!("def main = {other}")), &law), "{other}");
    }
}
