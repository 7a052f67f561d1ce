//! Systems of equations, and what is known of their solutions. It knows no programs.

mod solution;
mod system;

pub use solution::{Growth, Solution};
pub use system::{Equation, Role, System};
