//! The kinds of program. Each is a grammar, and may extend the sorts and helpers of another.

pub mod bounds;
pub mod chains;
pub mod closures;
pub mod keys;
pub mod lists;
pub mod numbers;
pub mod shapes;
pub mod structures;
