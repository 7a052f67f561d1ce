//! Systems of equations, and what is known of their solutions. It knows no programs.

mod calls;
mod choices;
mod component;
mod convolution;
#[cfg(test)]
pub mod examples;
mod growth;
mod infinity;
pub mod journal;
mod line;
mod measure;
mod moments;
mod monotone;
mod policy;
mod regions;
pub mod schema;
mod substitution;
mod system;
pub mod table;

pub use calls::{Site, map_sites, sites};
pub use choices::{bounded_unknowns, has_monotone_alternatives, without_empty_choices};
pub use component::Component;
pub use convolution::Convolution;
pub use growth::Growth;
pub use infinity::{resolve_infinity, split_infinity};
pub use line::Line;
pub use measure::Measured;
pub use moments::{Absence, MomentRoots, ResultRoot};
pub use monotone::rises;
pub use policy::Policy;
pub use regions::{join, refine};
pub use substitution::{formula_for, substitute};
pub use system::{Equation, Role, Stance, System};
pub use table::digits::enclosure;
pub use table::roots::{Precision, Tables, precision, signed_precision};
pub use table::{Arithmetic, At, Estimate, Table};
