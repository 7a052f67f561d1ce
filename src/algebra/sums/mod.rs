//! Sums, products and integrals in closed form.

use super::{Expr, Facts, FoldKind, Var};

impl Facts {
    /// `Σ body` for `index` from `low` to `high`, closed as far as possible.
    pub fn sum(&self, index: &Var, low: &Expr, high: &Expr, body: &Expr) -> Expr {
        let body = self.within(index, low, high).simplify(body);
        if body.mentions(index) || high.contents().infinity || !self.is_non_negative(&(high - low + 1)) {
            return Expr::fold(FoldKind::Sum, index, low, high, &body);
        }
        body * (high - low + 1)
    }

    /// `Π body` for `index` from `low` to `high`, closed as far as possible.
    pub fn product(&self, index: &Var, low: &Expr, high: &Expr, body: &Expr) -> Expr {
        Expr::fold(FoldKind::Product, index, low, high, &self.within(index, low, high).simplify(body))
    }

    /// `∫ body` for `index` from `low` to `high`, where `low ≤ high`, closed as far as possible.
    pub fn integral(&self, index: &Var, low: &Expr, high: &Expr, body: &Expr) -> Expr {
        Expr::fold(FoldKind::Integral, index, low, high, &self.within(index, low, high).simplify(body))
    }
}
