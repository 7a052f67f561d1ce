//! Exact expected costs of randomised programs.
//!
//! [`extract()`] reads a program in the `.cert` language, derives the recurrence of its expected cost, solves it, and
//! holds the result against the concrete semantics. [`solve()`] takes a recurrence as people type it, and
//! [`check`] only infers the types. None of them does any I/O.
//!
//! ```
//! use certrec::{Format, Options};
//!
//! let source = "def main k = if k then 0 else (charge 1; main (rand k))";
//! let mut options = Options::default();
//! options.sizes = vec!["n".to_owned()];
//!
//! let report = certrec::extract(source, &options)?;
//! assert!(!report.is_contradicted());
//! assert!(report.render(Format::Text).contains("Θ(log n)"));
//! # Ok::<(), certrec::Error>(())
//! ```

mod algebra;
mod api;
mod base;
mod calculus;
#[doc(hidden)]
pub mod cli;
mod explain;
mod extract;
mod frontend;
mod notation;
mod pipeline;
mod prove;
mod reader;
mod recurrence;
mod report;
mod semantics;
mod solve;
mod validate;

pub use api::{
    Checked, Error, Evaluation, Inputs, MAX_SOURCE_BYTES, Options, Query, Report, check, eval, extract, solve,
};
pub use api::{Runs, Sampling, run};
pub use report::Format;
