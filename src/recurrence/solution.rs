//! What is known of an unknown or of an expression over unknowns. Its strength is the field that it stands in.

use crate::algebra::Expr;

/// Formulas are free of unknowns and alternatives, and hold on the whole domain, by an `ite` where they need cases.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// Proved equal.
    pub exact: Option<Expr>,
    /// Proved no smaller, whatever the alternatives.
    pub upper: Option<Expr>,
    /// Proved no larger, whatever the alternatives.
    pub lower: Option<Expr>,
    /// Proved by a theorem, where there is no exact formula to read it from.
    pub growth: Growth,
    /// Fits the first values, and was not proved.
    pub conjecture: Option<Expr>,
    /// The steps that led to the result, such as "full history, summation factor".
    pub method: Option<String>,
    /// Why there is no exact formula, as a sentence for the report.
    pub obstacle: Option<String>,
}

/// Each is one product in the one size that grows.
#[derive(Clone, Debug, Default)]
pub struct Growth {
    pub theta: Option<Expr>,
    pub leading: Option<Expr>,
    pub big_o: Option<Expr>,
    pub big_omega: Option<Expr>,
}
