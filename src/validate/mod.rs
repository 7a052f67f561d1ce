//! Holds results against the concrete semantics, knowing nothing of how they were found.

mod claim;

pub use claim::*;
