//! A statement of how a quantity grows with its sizes.

use crate::algebra::Expr;

/// Each is one product in the sizes, but `big_o` may be a sum of such. It holds for each fixed value of the symbols.
#[derive(Clone, Debug, Default)]
pub struct Growth {
    pub theta: Option<Expr>,
    pub leading: Option<Expr>,
    pub big_o: Option<Expr>,
    pub big_omega: Option<Expr>,
}
