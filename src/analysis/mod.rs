//! Takes a program through extraction, solving and validation to the findings of a report.

use std::time::Duration;

use crate::calculus::Program;
use crate::diagnostic::Diagnostic;
use crate::report::model::{Findings, Inputs};

#[derive(Clone, Debug)]
pub struct Options {
    /// The names of the sizes.
    pub sizes: Vec<String>,
    pub set: Vec<(String, String)>,
    pub inputs: Option<Inputs>,
    pub upto: Option<usize>,
    pub validate: bool,
    pub timeout: Duration,
}

pub fn analyse(_program: &Program, _text: &str, _options: &Options) -> Result<Findings, Diagnostic> {
    Err(Diagnostic::new("the analysis is not built"))
}
