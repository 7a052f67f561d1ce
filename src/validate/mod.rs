//! Holds results against the concrete semantics, knowing nothing of how they were found.
//!
//! [`validate`] picks small points, builds real inputs of those sizes and finds a range in which the true cost and
//! the true probability of ending lie. A claim fails only if it lies wholly outside: for quicksort at `n = 3` the
//! range is the single number 8/3 on each of the six orders, while for a symmetric walk it is "at least 2047".
//!
//! [`growth`] judges a class by the values at large sizes, and [`test_assumptions`] tries what the user assumed.

mod assumed;
mod beyond;
mod check;
mod claim;
pub mod growth;
mod inputs;
pub mod iteration;
mod observe;
mod points;
mod range;
mod rehearsal;
pub mod results;
mod shapes;
mod statistics;
mod summary;
#[cfg(test)]
mod tests;
mod verdict;

pub use assumed::{Objection, bound_formula, test_assumptions};
pub use check::{Verdict, validate};
pub use claim::*;
pub use inputs::{Input, call_text};
pub use points::{param_settings, size_points};
pub use range::Fit;
pub use rehearsal::Part;
pub use shapes::{Shape, argument_shapes};
pub use summary::{Names, unconfirmed};
pub use verdict::{Evidence, Status, Validation};
