//! Where the telling of the moves on one group of equations stands.

use super::printer::Printer;
use crate::algebra::Expr;
use crate::recurrence::Component;

/// What the next auxiliary equation is of.
pub enum Next {
    /// The unknowns at hand.
    Same,
    Named(String),
    /// The sequence at these sizes, which are over the parameter of that equation.
    Residue(Expr),
    /// Unknowns with these names, and so are all later ones.
    Coefficients(Box<Printer>),
    /// It has been told in another way.
    Told,
}

pub struct Teller<'a> {
    pub printer: Printer,
    pub component: &'a Component,
    pub forms: &'a [Expr],
    /// Whether values may be subtracted.
    pub is_finite: bool,
    pub next: Next,
}

impl Teller<'_> {
    /// The first member at these arguments.
    pub fn at(&self, arguments: Vec<Expr>) -> Expr {
        Expr::call(self.component.members[0].0, arguments)
    }
}
