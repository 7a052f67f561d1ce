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
pub use value::{Given, Lazy, List, Measure, Part, Pricing, Recipe, Rest, Tag, Val, World};
