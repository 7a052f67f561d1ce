//! True claims pass and false ones fail.

mod beyond;
mod growth;
mod inputs;
mod known_costs;
mod rehearsal;
mod verdicts;

use super::{Evidence, Status, Validation, *};
use crate::base::number::{Rational, RationalExt, ratio, whole};
use crate::calculus::Inputs;
use crate::frontend::cert::typing::compile;
use crate::recurrence::Stance;

/// A program under `examples/` or `tests/programs/`.
fn source(name: &str) -> String {
    let read = |folder| std::fs::read_to_string(format!("{}/{folder}/{name}.cert", env!("CARGO_MANIFEST_DIR")));
    read("tests/programs").or_else(|_| read("examples")).unwrap()
}

fn claim(measure: Measure, stance: Stance, amount: Amount) -> PointClaim {
    PointClaim { measure, stance, amount, source: "the closed form" }
}

fn costs(cost: Rational) -> Vec<PointClaim> {
    vec![claim(Measure::Cost, Stance::Equal, Amount::Exact(cost))]
}

fn size(point: &Point, index: usize) -> i64 {
    point.sizes[index].as_i64().unwrap()
}

fn harmonic(n: i64) -> Rational {
    (1..=n).fold(Rational::ZERO, |sum, k| sum + ratio(1, k))
}

fn quicksort(n: i64) -> Rational {
    whole(2 * (n + 1)) * harmonic(n) - whole(4 * n)
}

fn verdict(text: &str, coverage: Inputs, fixed: &[i64], claims: impl FnMut(&Point) -> Vec<PointClaim>) -> Verdict {
    verdict_past(text, coverage, fixed, &[], claims)
}

fn verdict_past(
    text: &str,
    coverage: Inputs,
    fixed: &[i64],
    thresholds: &[Threshold],
    mut claims: impl FnMut(&Point) -> Vec<PointClaim>,
) -> Verdict {
    let program = compile(text, None).unwrap_or_else(|errors| panic!("{errors:?}"));
    let count = program.sized_arguments().len();
    let request = Request {
        size_names: ["n", "m", "k", "j", "i"][..count].iter().map(ToString::to_string).collect(),
        fixed_sizes: (0..count).map(|index| fixed.get(index).copied().map(whole)).collect(),
        fixed_params: vec![None; program.params.len()],
        coverage,
        thresholds,
        claims: &mut claims,
        parts: Vec::new(),
    };
    validate(&program, request)
}

fn check(text: &str, claims: impl FnMut(&Point) -> Vec<PointClaim>) -> Validation {
    verdict(text, Inputs::Every, &[], claims).validation
}

#[track_caller]
fn assert_status(validation: &Validation, status: Status) {
    assert_eq!(validation.status, status, "{}", validation.detail);
}

/// The claim is neither passed nor refuted, and the report says how it differs from the estimate.
#[track_caller]
fn assert_doubted(validation: &Validation) {
    assert!(validation.status == Status::Skipped && validation.detail.starts_with("not confirmed"), "{validation:?}");
}
