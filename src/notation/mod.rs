//! A formula arranged for reading, and printed as text, LaTeX or MathML. It knows no recurrences.

pub mod arrange;
pub mod escape;
pub mod formula;
pub mod mentions;
pub mod names;
pub mod print;
#[cfg(test)]
pub mod spelt;
