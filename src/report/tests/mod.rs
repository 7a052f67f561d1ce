//! Tests of the printers and the formats, on findings that are built here rather than by an analysis.

mod formats;
mod formulas;
mod samples;
mod tools;
