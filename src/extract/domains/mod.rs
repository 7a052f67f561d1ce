//! What the interpreter knows of a value: its sizes, its keys, a structure that is deferred, or a summary of a closure.

pub mod closures;
pub mod deferred;
pub mod keys;
pub mod values;
