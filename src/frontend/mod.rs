//! From source text, and what the user says of its arguments, to a program in the core calculus.

pub mod cert;
pub mod literal;
pub mod setting;
