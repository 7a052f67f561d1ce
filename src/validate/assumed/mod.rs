//! Tries to refute each `assume` declaration with seeded runs. Only one that is plainly false fails.

mod mean;
mod order;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::inputs::Input;
use super::points::param_settings;
use super::shapes::argument_shapes;
use crate::algebra::work;
use crate::calculus::{Assumption, Claim, Program, Value};
use crate::number::Rational;

const SEED: u64 = 1;

/// The first assumption that the runs contradict, with the counterexample. The orders with the indices in
/// `free_of_ties` are also claimed never to compare equal values.
pub fn refute_assumptions<'p>(
    program: &'p Program,
    fixed_sizes: &[Option<Rational>],
    fixed_params: &[Option<Rational>],
    free_of_ties: &[usize],
) -> Option<(&'p Assumption, String)> {
    let settings = param_settings(&program.params, fixed_params);
    program.assumptions.iter().enumerate().find_map(|(at, assumption)| {
        let counterexample = settings.iter().take_while(|_| !work::is_late()).find_map(|params| {
            let trial = Trial { program, assumption, params, share: settings.len() as u64 };
            let rng = &mut ChaCha8Rng::seed_from_u64(SEED);
            let found = match &assumption.claim {
                Claim::Order => order::refute(&trial, fixed_sizes, free_of_ties.contains(&at), rng),
                Claim::MeanAtMost(bound) => mean::refute_bound(&trial, bound, rng),
                Claim::MeanGrowsAs(bound) => mean::refute_growth(&trial, bound, rng),
            }?;
            let named =
                program.params.iter().zip(params).map(|(param, value)| format!("with {} = {value}, ", param.name));
            Some(named.collect::<String>() + &found)
        })?;
        Some((assumption, counterexample))
    })
}

/// One assumption at one setting of the `param`s.
struct Trial<'a> {
    program: &'a Program,
    assumption: &'a Assumption,
    params: &'a [Rational],
    /// How many trials share the steps.
    share: u64,
}

/// A few arguments of these sizes for the entry: with its keys rising, falling and at random.
fn some_arguments(program: &Program, sizes: &[Rational], rng: &mut ChaCha8Rng) -> Vec<Vec<Value>> {
    let Some(input) = argument_shapes(program, sizes, rng).ok().and_then(|mut all| all.pop()).map(Input::new) else {
        return Vec::new();
    };
    input.some_orders(rng).iter().map(|order| input.arguments(order)).collect()
}
