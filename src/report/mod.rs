//! One model of a report, and each format drawn from it. Nothing here analyses anything.

pub mod model;
