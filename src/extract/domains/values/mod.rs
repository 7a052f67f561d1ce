//! The abstract domain: symbolic values, the shapes that procedures take and return, and affine relations.

mod elements;
mod fitter;
mod hull;
mod shape;
mod value;

pub use elements::Packer;
pub use fitter::{Fitter, Policy};
pub use hull::Hull;
pub use shape::{Leaf, Shape};
pub use value::{Deferred, Given, List, Measure, Measures, Part, Recipe, Rest, Tag, Val, World};
