//! Exact expected costs of randomised programs.

mod algebra;
mod analysis;
mod calculus;
mod diagnostic;
mod extract;
mod number;
mod prove;
mod recurrence;
mod report;
mod semantics;
mod solve;
mod stack;
mod syntax;
mod typing;
mod validate;
