//! The working behind a report: sections of steps, each a sentence with the source that it quotes and the equations
//! that it arrives at.

use crate::notation::formula::{Case, Condition, Formula};
use crate::notation::print::Landau;
use crate::recurrence::Stance;

#[derive(Clone, Debug)]
pub struct Section {
    pub title: String,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub text: Vec<Phrase>,
    pub source: Vec<Excerpt>,
    pub claims: Vec<Assertion>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Phrase {
    /// Code stands between backticks.
    Words(String),
    Formula(Formula),
    Condition(Condition),
    Class(Landau, Formula),
}

/// A line of the source without its indentation. A long one is cut around the place that is meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub line: usize,
    pub text: String,
}

/// An equation or inequality. The first case whose condition holds applies, and nothing is said where none does.
#[derive(Clone, Debug, PartialEq)]
pub struct Assertion {
    pub left: Formula,
    pub relation: Stance,
    pub cases: Vec<Case>,
}
