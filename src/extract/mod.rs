//! The abstract interpreter: from a core program to a closed system of equations.

use crate::algebra::Expr;
use crate::algebra::Unknown;
use crate::calculus::Program;
use crate::diagnostic::Span;
use crate::recurrence::System;

/// Gives closed forms of helpers, so that they can be substituted. How it finds them is not known here.
pub trait Oracle {
    /// A proved formula over the unknown's parameters. The equations that it depends on are final.
    fn closed_form(&mut self, system: &System, unknown: Unknown) -> Option<Expr>;
}

/// Which lists of one length a result speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    Every,
    Random,
}

/// What is to be analysed.
pub struct Question<'a> {
    pub program: &'a Program,
    /// A variable or a number for each of [`Program::sized_arguments`].
    pub sizes: &'a [Expr],
    /// A variable or a number for each `param`.
    pub params: &'a [Expr],
    pub order: Option<Order>,
}

pub struct Extraction {
    /// Over the sizes, the `param`s and the unknowns of the system.
    pub cost: Expr,
    pub termination: Expr,
    pub order: Order,
    /// Whether the result is about distinct keys.
    pub has_keys: bool,
    pub remarks: Vec<Remark>,
}

/// Where precision was lost or extraction stopped, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub text: String,
    pub span: Option<Span>,
}

/// Adds the program's equations to the system.
pub fn extract(_question: &Question, _system: &mut System, _oracle: &mut dyn Oracle) -> Result<Extraction, Remark> {
    Err(Remark { text: "extraction is not built".into(), span: None })
}
