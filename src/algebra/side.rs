//! Above or below: the side of a bound, and which of several alternatives to take.

use super::Expr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Upper,
    Lower,
}

impl Side {
    pub fn sign(self) -> i64 {
        if self == Side::Upper { 1 } else { -1 }
    }

    /// The one that lies further to this side.
    pub fn outer(self, a: &Expr, b: &Expr) -> Expr {
        if self == Side::Upper { a.larger(b) } else { a.smaller(b) }
    }

    pub fn opposite(self) -> Side {
        if self == Side::Upper { Side::Lower } else { Side::Upper }
    }
}
