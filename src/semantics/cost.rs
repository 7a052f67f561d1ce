//! The cost semantics: the joint distribution of cost and result, in which a run that never ends leaves no trace.
//!
//! `charge 2; (bottom <+> charge 4)` has the one cost 6, with probability 1/2. The mean of that is 3, while the
//! expected cost is 4. Each question takes a list of inputs and answers for one drawn evenly from them, so that all
//! orders of a list give the average case. Each takes about `steps` steps at most.

use super::budget::{Budget, Halt};
use super::evaluator::{Denotation, Evaluator, Precision};
use super::machine::Failure;
use super::relevance::{Demand, Relevance};
use super::returned::Returned;
use super::tally::{Tally, parts};
use super::weight::Weight;
use crate::base::number::{Rational, RationalExt, whole};
use crate::calculus::Value;

/// An infinite distribution is listed until less than this probability is left.
const NEGLIGIBLE_TAIL: f64 = 1e-9;
/// The most that the first cap can be.
const FIRST_CAP: f64 = 16.0;
/// A sum from below has settled if its last stretch adds at most this share.
const SETTLED_SHARE: f64 = 1e-8;
/// The results less likely than this are the last stretch of a mean.
const RARE: f64 = 1e-14;

/// One program at one setting of its `param`s.
#[derive(Clone, Copy)]
pub struct CostSemantics<'p> {
    pub relevance: &'p Relevance<'p>,
    pub params: &'p [Rational],
}

/// Means over the runs that end. Where all do, the variance is `second − first²`.
#[derive(Clone, Debug)]
pub struct Moments {
    /// The probability of ending.
    pub mass: Weight,
    /// Of the cost.
    pub first: Weight,
    /// Of the square of the cost.
    pub second: Weight,
    /// Unless exact, all three are lower bounds.
    pub precision: Precision,
}

#[derive(Clone, Debug)]
pub struct Distribution {
    /// By rising cost, each with its result under [`Demand::Result`].
    pub atoms: Vec<(Rational, Option<Returned>, Weight)>,
    /// A cap, and the probability of ending at a cost above it; `None` if no such run was met.
    pub beyond: Option<(Rational, Weight)>,
    /// The probability of the runs that were not followed to their end.
    pub unaccounted: f64,
    /// Unless exact, each probability is a lower bound.
    pub precision: Precision,
}

/// The distribution of the result.
#[derive(Clone, Debug)]
pub struct Law {
    /// By rising size.
    pub results: Vec<(Returned, Weight)>,
    /// Unless exact, each probability is a lower bound.
    pub precision: Precision,
    pub failure: Option<Failure>,
}

impl<'p> CostSemantics<'p> {
    fn evaluator(&self, tally: Tally) -> Evaluator<'p> {
        Evaluator::with_tally(self.relevance, self.params, tally)
    }

    /// Exact wherever the states are finitely many, even if the costs are not.
    pub fn moments(&self, inputs: &[Vec<Value>], steps: u64) -> Result<Moments, Halt> {
        let mut evaluator = self.evaluator(Tally::Moments);
        let found = evaluator.average(inputs, Demand::Effects, steps / 4)?;
        let [first, second] = evaluator.moments(steps - evaluator.steps_spent().min(steps))?;
        let mut moments = Moments { mass: found.mass, first, second, precision: found.precision };
        if found.precision == Precision::Settled {
            // That the mean has settled says nothing of the square.
            let further = evaluator.deepen(steps / 4).and_then(|()| evaluator.moments(steps / 2));
            let limit = moments.second.as_f64() * (1.0 + SETTLED_SHARE);
            if !further.is_ok_and(|[_, second]| second.as_f64() <= limit && second.as_f64() != f64::MAX) {
                moments.precision = Precision::Unsettled;
            }
        }
        Ok(moments)
    }

    /// Whole where the costs are finitely many and the steps suffice, else up to a cap.
    pub fn distribution(&self, inputs: &[Vec<Value>], demand: Demand, steps: u64) -> Result<Distribution, Halt> {
        let mut pilot = self.evaluator(Tally::Mean);
        let mean = pilot.average(inputs, demand, steps / 4)?;
        let mut left = steps.saturating_sub(pilot.steps_spent());
        let is_finite = mean.precision == Precision::Exact;
        if is_finite && !pilot.has_cycle() {
            return self.capped(inputs, demand, None, &mut left, steps);
        }
        drop((pilot, mean.law));
        // A power of two near the mean suits tiny costs too.
        let near_mean = Rational::try_from(mean.cost.as_f64().min(FIRST_CAP).log2().ceil().exp2());
        let mut cap = near_mean.ok().filter(|cap| !cap.is_zero()).unwrap_or(Rational::ONE);
        let mut best = self.capped(inputs, demand, Some(cap.clone()), &mut left, steps / 4)?;
        while best.beyond.as_ref().is_some_and(|(_, rest)| rest.as_f64() > NEGLIGIBLE_TAIL) {
            // While no run at all fits under the cap, it is far too low.
            cap *= whole(if best.atoms.is_empty() { 8 } else { 2 });
            match self.capped(inputs, demand, Some(cap.clone()), &mut left, steps / 4) {
                Ok(next) if next.is_as_good_as(&best) => best = next,
                _ => break,
            }
        }
        Ok(best)
    }

    fn capped(
        &self,
        inputs: &[Vec<Value>],
        demand: Demand,
        cap: Option<Rational>,
        left: &mut u64,
        most: u64,
    ) -> Result<Distribution, Halt> {
        let mut evaluator = self.evaluator(Tally::Costs(cap.clone()));
        let found = evaluator.average(inputs, demand, most.min(*left));
        *left = left.saturating_sub(evaluator.steps_spent());
        let Denotation { law, unaccounted, precision, .. } = found?;
        let (mut atoms, mut above) = (Vec::new(), Weight::ZERO);
        for (outcome, probability) in law.into_iter().filter(|(_, probability)| !probability.is_zero()) {
            match parts(outcome, evaluator.heap()) {
                (Some(cost), value) => {
                    let result = (demand == Demand::Result).then(|| evaluator.returned(value));
                    atoms.push((cost.into_owned(), result, probability));
                }
                (None, _) => above.add(probability, &mut Budget::of(u64::MAX))?,
            }
        }
        atoms.sort_by(|one, other| (&one.0, &one.1).cmp(&(&other.0, &other.1)));
        let beyond = cap.filter(|_| !above.is_zero()).map(|cap| (cap, above));
        Ok(Distribution { atoms, beyond, unaccounted, precision })
    }

    /// Exact where the states and the results are finitely many.
    pub fn law(&self, inputs: &[Vec<Value>], steps: u64) -> Result<Law, Halt> {
        let mut evaluator = self.evaluator(Tally::Mean);
        let found = evaluator.average(inputs, Demand::Result, steps)?;
        let possible = found.law.into_iter().filter(|(_, probability)| !probability.is_zero());
        let mut results: Vec<_> = possible.map(|(word, probability)| (evaluator.returned(word), probability)).collect();
        results.sort_by(|one, other| one.0.cmp(&other.0));
        Ok(Law { results, precision: found.precision, failure: evaluator.failure() })
    }
}

impl Distribution {
    fn is_as_good_as(&self, other: &Distribution) -> bool {
        let listed = |one: &Distribution| one.atoms.iter().map(|atom| atom.2.as_f64()).sum::<f64>();
        (self.precision == Precision::Exact || other.precision != Precision::Exact) && listed(self) >= listed(other)
    }
}

impl Law {
    /// The integral of a function of the result, to which a run that never ends adds nothing; `None` if the function
    /// is not defined on some result. Unless it is exact, it sums only over the runs that were followed.
    pub fn mean(&self, function: impl Fn(&Returned) -> Option<Rational>) -> Option<(Rational, Precision)> {
        let (mut exact, mut rounded, mut magnitude, mut rare) = (Rational::ZERO, 0.0, 0.0, 0.0);
        for (result, probability) in &self.results {
            let value = function(result)?;
            match probability {
                Weight::Exact(probability) if self.precision == Precision::Exact => {
                    exact += value * &*probability.rational()
                }
                _ => {
                    let term = (value * Rational::try_from(probability.as_f64()).ok()?).as_f64();
                    (rounded, magnitude) = (rounded + term, magnitude + term.abs());
                    rare += if probability.as_f64() < RARE { term.abs() } else { 0.0 };
                }
            }
        }
        let is_moving = rare > SETTLED_SHARE * magnitude || !magnitude.is_finite();
        let rounded = Rational::try_from(rounded.clamp(f64::MIN, f64::MAX)).ok()?;
        Some((exact + rounded, if is_moving { Precision::Unsettled } else { self.precision }))
    }
}
