//! Checked terms: names are resolved, patterns are decision trees, and values are told from computations.
//!
//! One term serves every instance of its definition. It refers by index to the switches and calls of its
//! [`Group`](super::checker::Group), which each instance decides anew.

use super::decision::Matching;
use super::types::Ty;
use crate::base::number::Rational;
use crate::calculus::{ConId, Prim};
use crate::frontend::cert::syntax::Located;

/// An index into the names of [`Scope`](super::scope::Scope).
pub type LocalId = usize;

/// Something in a value's place.
pub type Operand = Located<OperandKind>;

pub enum OperandKind {
    Local(LocalId),
    Number(Rational),
    Param(usize),
    Tuple(Vec<Operand>),
    Con(ConId, Vec<Operand>),
    /// Elements, and what follows them unless that is `nil`.
    List(Vec<Operand>, Option<Operand>),
    Thunk(Term),
    /// Suspended if the type is a function's, else run first.
    Computed(Term, Ty),
}

/// Something in a computation's place.
pub type Term = Located<TermKind>;

pub enum TermKind {
    /// Forced if the type is a function's, else produced.
    Value(Operand, Ty),
    Produce(Operand),
    Force(Operand),
    Lambda(Vec<LocalId>, Term),
    Apply(Term, Vec<Operand>),
    Fix(LocalId, Term),
    /// A definition of the same group.
    Recur(usize),
    /// One of the group's calls of earlier definitions.
    Call(usize),
    Then(Term, Term),
    /// The subject, the tree and a body for each arm.
    Match(Operand, Matching, Vec<Term>),
    IfZero(Operand, Term, Term),
    /// True where the operand has this constructor.
    Is(Operand, ConId),
    Choice(Operand, Term, Term),
    Prim(Prim, Vec<Operand>),
    /// Stops at 0 where the switch is a nat.
    Minus(usize, Vec<Operand>),
    /// A `floor` or `ceil` that gives a nat; it does nothing where the switch is one.
    RoundToNat(usize, Prim, Operand),
}
