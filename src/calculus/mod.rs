//! The core: call-by-push-value terms, their printer and the prelude.

mod entry;
mod term;

pub use entry::*;
pub use term::*;
