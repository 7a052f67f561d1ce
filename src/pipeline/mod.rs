//! Runs the stages of each command in order: [`program`] for `extract`, [`written`] for `solve`, [`evaluation`] for
//! `eval` and [`sampling`] for `run`.

pub mod arguments;
pub mod evaluation;
mod expectation;
mod moments;
mod options;
mod oracle;
mod program;
pub mod sampling;
#[cfg(test)]
mod tests;
mod value;
mod warnings;
pub mod written;

pub use self::moments::MomentExtractors;
pub use self::options::Options;
pub use self::program::analyse;
use crate::extract::{Extraction, Oracle, Question, Remark};
use crate::recurrence::System;

/// [`extract`](crate::extract::extract), or what a test puts in its place.
pub type Extractor = fn(&Question, &mut System, &mut dyn Oracle) -> Result<Extraction, Remark>;
