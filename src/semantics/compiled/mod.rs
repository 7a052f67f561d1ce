//! The operational cost semantics at speed: a program is compiled once, and then run from many seeds.
//!
//! It shares values and primitives with the evaluator's machine but no control, so each is a check on the other.

mod code;
mod compiler;
mod draws;
mod runner;
mod upkeep;

pub use compiler::compile;
pub use runner::{Ending, Run, Runner};
pub use upkeep::Limit;
