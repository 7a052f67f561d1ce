//! The abstract domain: symbolic values, the shapes that procedures take and return, and affine relations.

mod elements;
mod hull;
mod shape;
mod value;

pub use elements::Packer;
pub use hull::Hull;
pub use shape::{Fitter, Policy, Shape};
pub use value::{List, Origins, Part, Rest, Tag, Val, World};
