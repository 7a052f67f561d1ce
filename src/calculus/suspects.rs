//! The places at which a well-typed program may not say what its author meant. They change no meaning.

use crate::base::diagnostic::Span;

#[derive(Clone, Debug, Default)]
pub struct Suspects {
    pub truths: Vec<TruthAsNumber>,
    /// Where the entry's result comes from, if it may be a truth value.
    pub truth_as_result: Option<Span>,
    pub differences: Vec<Difference>,
}

/// A truth value, which is 0 for true, may reach an operation that takes it for an amount.
#[derive(Clone, Copy, Debug)]
pub struct TruthAsNumber {
    pub origin: Span,
    pub operation: Span,
}

/// A subtraction in the program's own text, for which no annotation asks that it stop at 0.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    pub span: Span,
    pub left: Span,
    /// Whether an `int` would fit where the result goes.
    pub may_be_signed: bool,
}
