//! A sure test for zero.

use super::{Expr, Facts};

impl Facts {
    /// Whether the expression is zero wherever the facts hold and it is defined.
    pub fn is_zero(&self, expr: &Expr) -> bool {
        let is_zero =
            |piece: &super::Piece| piece.facts.normalise(&piece.value.substitute(&piece.facts.fixed())).is_zero();
        expr.is_zero() || self.pieces(expr).is_some_and(|pieces| pieces.iter().all(is_zero))
    }

    /// An equal expression with one representative for each class of shifted terms.
    pub fn normalise(&self, expr: &Expr) -> Expr {
        self.simplify(expr)
    }

    /// A short equal form for a reader.
    pub fn tidy(&self, expr: &Expr) -> Expr {
        self.simplify(expr)
    }
}
