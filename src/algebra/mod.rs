//! Exact algebra: normal forms, sums, signs and growth. It knows no programs and no recurrences.
//!
//! An [`Expr`] is a rational function of [`Atom`]s: variables, calls of unknowns, `H(n)`, `2^n`, sums and so on.
//! A [`PathCondition`] holds what is known of the variables, and decides signs and conditions from it.

pub mod approximate;
mod atom;
mod cases;
pub mod complex;
mod cond;
mod debug;
mod defined;
pub mod dense;
mod enclosure;
mod evaluate;
mod expr;
mod factor;
mod fourier_motzkin;
mod functions;
pub mod growth;
pub mod linear_system;
mod linearise;
mod logarithm;
pub mod operator;
mod path_condition;
mod poly;
mod power;
pub mod power_sum;
pub mod roots;
mod scalar;
mod shifts;
mod side;
mod sign;
mod sums;
#[cfg(test)]
mod tests;
mod tidy;
mod traverse;
mod value;
mod var;
mod zero;

pub use atom::{Atom, Contents, Fold, FoldKind, Function, Kind};
pub use cases::{MANY_CONDITIONAL_TERMS, Piece, conditional_terms};
pub use cond::{Cond, Relation};
pub use evaluate::{Calls, Evaluator};
pub use expr::Expr;
pub use logarithm::whole_logarithm;
pub use path_condition::PathCondition;
pub use poly::{Monomial, Poly};
pub use scalar::Scalar;
pub use side::Side;
pub use sign::{onward, tangents};
pub use sums::gather;
pub use value::{Number, Real, Value};
pub use var::{Sort, Unknown, Var};
