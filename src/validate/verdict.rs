//! What a validation came to.

#[derive(Clone, Debug)]
pub struct Validation {
    pub status: Status,
    /// The weakest method that a point needed; `None` if skipped.
    pub method: Option<Evidence>,
    pub points: usize,
    /// What was covered and how (`equal to the concrete semantics for n = 0..6`), why it was skipped, or where it failed.
    pub detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Passed,
    Failed,
    Skipped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    Exact,
    Iterated,
    Sampled,
}

impl Validation {
    pub fn skipped(why: &str) -> Validation {
        Validation { status: Status::Skipped, method: None, points: 0, detail: why.to_owned() }
    }

    pub fn out_of_time() -> Validation {
        Validation::skipped("the time ran out")
    }
}
