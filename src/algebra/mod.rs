//! Exact algebra: normal forms, sums, signs and growth. It knows no programs and no recurrences.

pub mod formula;
