//! The core: call-by-push-value terms, their printer and the prelude.

mod claim;
mod entry;
pub mod prelude;
mod print;
mod suspects;
mod term;

pub use claim::*;
pub use entry::*;
pub use suspects::*;
pub use term::*;
