//! Formulas as the formats print them, for tests.

use super::formula::{Condition, Formula};
use super::names::Names;
use super::print::{Notation, Plain, Textbook};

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
