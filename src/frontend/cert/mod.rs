//! The `.cert` language: its syntax, and the typing that elaborates it into the core.

pub mod syntax;
pub mod typing;
