//! Runs the stages of each command in order: [`program`] for `extract`, [`written`] for `solve`, [`evaluation`] for
//! `eval` and [`sampling`] for `run`.

pub mod arguments;
pub mod evaluation;
mod expectation;
mod moments;
mod oracle;
mod program;
pub mod sampling;
#[cfg(test)]
mod tests;
mod value;
mod warnings;
pub mod written;

use std::time::Instant;

pub use self::moments::MomentExtractors;
pub use self::program::analyse;
use crate::calculus::Inputs;
use crate::extract::{Extraction, Oracle, Question, Remark};
use crate::frontend::setting::Choices;
use crate::recurrence::System;

#[derive(Clone, Debug)]
pub struct Options {
    pub choices: Choices,
    pub inputs: Option<Inputs>,
    pub upto: Option<usize>,
    pub expect: Option<String>,
    pub variance: bool,
    pub tail: bool,
    pub result: bool,
    pub explain: bool,
    pub plot: bool,
    pub extractors: MomentExtractors,
    pub validate: bool,
    pub deadline: Option<Instant>,
}

/// [`extract`](crate::extract::extract), or what a test puts in its place.
pub type Extractor = fn(&Question, &mut System, &mut dyn Oracle) -> Result<Extraction, Remark>;
