//! The concrete expected-cost semantics of core programs. It shares no code with extraction or solving.
//!
//! A computation denotes a cost in [0, ∞] and a sub-probability law of results. Bind is `cost₁ + ∫ cost₂ dμ₁`, so
//! `charge 3; bottom` costs 3 and `bottom; charge 3` costs 0; `0 · ∞ = 0`. A run-time error ends its run with no
//! result and keeps the cost paid so far.
//!
//! One abstract machine runs the deterministic steps. An [`Evaluator`] follows every draw and solves the equations
//! between the states that it meets; a [`Sampler`] follows one seeded draw at a time. [`CostSemantics`] asks the
//! evaluator for the distribution of the cost, its moments and the law of the result. Work is counted in steps, so
//! results repeat, and no structure is recursive, so depth is limited by the steps alone.

mod budget;
pub mod compiled;
mod cost;
mod evaluator;
mod fraction;
mod graph;
mod heap;
mod intervals;
mod linear;
mod machine;
mod moments;
mod polynomial;
mod primitive;
mod relevance;
mod returned;
mod sampler;
mod tally;
#[cfg(test)]
mod tests;
mod unfold;
mod valuation;
mod watcher;
mod weight;

pub use budget::Halt;
pub use cost::{CostSemantics, Distribution};
pub use evaluator::{Denotation, Evaluator, Precision};
pub use intervals::discretise;
pub use machine::Failure;
pub use relevance::{Demand, Relevance};
pub use returned::Returned;
pub use sampler::{Outcome, Sample, Sampler, Trial};
pub use watcher::{Held, Operands};
pub use weight::Weight;
