//! Tests of the printers and the formats, on findings that are built here rather than by an analysis.

mod formats;
mod formulas;
mod mathml;
mod samples;
mod tools;
