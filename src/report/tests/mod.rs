//! Tests of the printers and the formats, on findings that are built here rather than by an analysis.

mod formats;
mod formulas;
mod mathml;
mod samples;
mod tools;

use super::names::Names;
use super::notation::{Notation, Plain, Textbook};
use crate::algebra::formula::{Condition, Formula};

/// A formula as the text report prints it.
pub fn in_print(formula: &Formula) -> String {
    Textbook::default().formula(formula)
}

/// A formula as the JSON report writes it.
pub fn in_plain(formula: &Formula) -> String {
    Plain(&Names::default()).formula(formula)
}

/// A condition as the JSON report writes it.
pub fn in_words(condition: &Condition) -> String {
    Plain(&Names::default()).condition(condition)
}
