//! Tests of the front end, from source text to the core.

mod files;
