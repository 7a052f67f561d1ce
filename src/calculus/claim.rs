//! What an `assume` declaration says about its subject.

use crate::number::Rational;

#[derive(Clone, Debug, PartialEq)]
pub enum Claim {
    /// `E[subject] <= bound`
    MeanAtMost(Bound),
    /// `E[subject] = O(bound)`
    MeanGrowsAs(Bound),
    /// The subject's last two arguments, which follow its free names, are compared by a strict total order.
    Order,
}

/// A real function of the sizes of the subject's arguments.
#[derive(Clone, Debug, PartialEq)]
pub enum Bound {
    Number(Rational),
    /// An index into [`Program::params`](super::Program::params).
    Param(usize),
    /// The size of the subject's argument with this index.
    Size(usize),
    Apply(Operation, Vec<Bound>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    /// Does not stop at 0.
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Floor,
    Ceil,
    Sqrt,
    /// Natural.
    Log,
}
