//! The roots that are asked of a system beside its mean.

use crate::algebra::Expr;

/// What is asked of a system beyond the mean.
#[derive(Clone)]
pub struct MomentRoots {
    /// There is one only if the program ends with probability 1.
    pub second_moment: Option<Result<Expr, Absence>>,
    pub result: Option<ResultRoot>,
    pub wants_tail: bool,
}

#[derive(Clone)]
pub struct ResultRoot {
    pub root: Expr,
    /// "value", "length" or "size".
    pub measure: String,
    /// Whether some runs may not end.
    pub is_partial: bool,
}

/// Why nothing is said of the variance.
#[derive(Clone, Debug)]
pub struct Absence {
    /// Whether there is none, rather than none that was found.
    pub is_undefined: bool,
    /// A clause, such as "the mean is infinite".
    pub reason: String,
}
