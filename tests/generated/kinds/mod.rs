//! The kinds of program and of written recurrence. Each is a grammar, and may extend the sorts and helpers of another.

pub mod bounds;
pub mod chains;
pub mod closures;
pub mod divide;
pub mod keys;
pub mod lists;
pub mod mixed;
pub mod numbers;
pub mod results;
pub mod shapes;
pub mod signed;
pub mod structures;
pub mod written;
