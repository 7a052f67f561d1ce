//! Systems of equations, and what is known of their solutions. It knows no programs.

mod calls;
mod choices;
mod component;
mod convolution;
#[cfg(test)]
pub mod examples;
mod infinity;
pub mod journal;
mod line;
pub mod reader;
mod regions;
mod solution;
mod system;
mod table;

pub use calls::{Site, map_sites, sites};
pub use choices::without_empty_choices;
pub use component::Component;
pub use convolution::Convolution;
pub use infinity::{resolve_infinity, split_infinity};
pub use line::Line;
pub use regions::{join, refine};
pub use solution::{Growth, Solution};
pub use system::{Equation, Role, System};
pub use table::{Estimate, Table};
