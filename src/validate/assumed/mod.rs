//! Tries to refute each `assume` declaration with seeded runs. Only one that is plainly false fails.
//!
//! Runs can show that a comparison is no order, or that a mean is above a bound. They can only suggest that an `O` is
//! false, as `min n 100000` grows like `n` for as long as one can afford to look.

mod mean;
mod order;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub use self::mean::bound_formula;
use super::inputs::Input;
use super::points::param_settings;
use super::shapes::argument_shapes;
use crate::base::number::Rational;
use crate::base::work;
use crate::calculus::{Assumed, Assumption, Program, Value};

const SEED: u64 = 1;

/// What speaks against an assumption.
pub struct Objection<'p> {
    pub assumption: &'p Assumption,
    pub evidence: String,
    /// If not, the assumption may well be true.
    pub is_decisive: bool,
}

/// The objections, up to the first that is decisive. `proof` says whether an assumption about a mean is proved true or
/// false, and is only asked once runs speak against it. The orders with the indices in `free_of_ties` are also claimed
/// never to compare equal values.
pub fn test_assumptions<'p>(
    program: &'p Program,
    fixed_sizes: &[Option<Rational>],
    fixed_params: &[Option<Rational>],
    free_of_ties: &[usize],
    proof: &dyn Fn(&Assumption) -> Option<bool>,
) -> Vec<Objection<'p>> {
    let settings = param_settings(&program.params, fixed_params);
    let mut objections = Vec::new();
    for (at, assumption) in program.assumptions.iter().enumerate() {
        let found = settings.iter().take_while(|_| !work::is_late()).find_map(|params| {
            let trial = Trial { program, assumption, params, share: settings.len() as u64 };
            let rng = &mut ChaCha8Rng::seed_from_u64(SEED);
            let found = match &assumption.claim {
                Assumed::Order => order::refute(&trial, fixed_sizes, free_of_ties.contains(&at), rng)
                    .map(|fault| trial.object(fault, true)),
                Assumed::MeanAtMost(bound) => mean::refute_bound(&trial, bound, rng),
                Assumed::MeanGrowsAs(bound) => mean::refute_growth(&trial, bound, rng),
            }?;
            Some((found.evidence, found.is_decisive))
        });
        let Some((evidence, is_decisive)) = found else { continue };
        let is_true = if assumption.claim == Assumed::Order { None } else { proof(assumption) };
        // A proof that the time cut short might have stood.
        if is_true != Some(true) && !work::has_timed_out() {
            let is_decisive = is_decisive || is_true == Some(false);
            objections.push(Objection { assumption, evidence, is_decisive });
            if is_decisive {
                break;
            }
        }
    }
    objections
}

/// One assumption at one setting of the `param`s.
struct Trial<'a> {
    program: &'a Program,
    assumption: &'a Assumption,
    params: &'a [Rational],
    /// How many trials share the steps.
    share: u64,
}

impl<'a> Trial<'a> {
    fn object(&self, evidence: String, is_decisive: bool) -> Objection<'a> {
        let named = self.program.params.iter().zip(self.params);
        let setting: String = named.map(|(param, value)| format!("with {} = {value}, ", param.name)).collect();
        Objection { assumption: self.assumption, evidence: setting + &evidence, is_decisive }
    }
}

/// A few arguments of these sizes for the entry: with its keys rising, falling and at random.
fn some_arguments(program: &Program, sizes: &[Rational], rng: &mut ChaCha8Rng) -> Vec<Vec<Value>> {
    let Some(input) = argument_shapes(program, sizes, rng).ok().and_then(|mut all| all.pop()).map(Input::new) else {
        return Vec::new();
    };
    input.some_orders(rng).iter().map(|order| input.arguments(order)).collect()
}
