//! Tests of the front end, from source text to the core.

mod elaboration;
mod files;
mod limits;
