//! Sums without an upper end: a closed form where they converge, and `∞` where they provably do not.
//!
//! For `x ≥ 0`, `Σ i·xⁱ` from 0 is `ite(x < 1, x/(1 − x)², ∞)`.

use super::Span;
use super::rational::{antidifference, leading, partial_fractions, polynomial};
use crate::algebra::shifts::{MAX_SHIFT, shifted};
use crate::algebra::{Cond, Expr, Function, Monomial};

impl Span {
    pub(super) fn series(&self, body: &Expr) -> Expr {
        let Some(terms) = self.terms(body) else { return self.unclosed(body) };
        let values: Vec<_> = terms.iter().map(|(kernel, weight)| self.series_term(kernel, weight)).collect();
        // A term that is left over might cancel one that diverges.
        let is_complete = values.iter().all(Option::is_some);
        let (mut closed, mut rest) = (Expr::zero(), Expr::zero());
        for ((kernel, weight), value) in terms.iter().zip(values) {
            match value.filter(|value| is_complete || !value.contents().infinity) {
                Some(value) => closed = closed + value,
                None => rest = rest + Expr::monomial(kernel) * weight,
            }
        }
        closed + self.unclosed(&rest)
    }

    /// Finite or `+∞`, in every case.
    fn series_term(&self, kernel: &Monomial, weight: &Expr) -> Option<Expr> {
        let ratio = self.geometric_ratio(kernel)?;
        let kernel = Expr::monomial(kernel);
        let converging = |span: &Span| {
            let total = polynomial(&antidifference(&weight.polynomial_in(&self.index)?, &ratio), &self.point());
            let value = self.at(&((weight - total) * &kernel), &self.low);
            let steep = span.given(&ratio.differs(&Expr::one()));
            steep.vetted(&(weight * &kernel), &[&value], &value)
        };
        let shrinks = Cond::all([ratio.below(&Expr::one()), ratio.above(&Expr::int(-1))]);
        match self.facts.simplify_cond(&shrinks) {
            Cond::Const(true) => converging(self),
            Cond::Const(false) if kernel.is_one() => {
                self.diverging(&ratio, weight).or_else(|| self.telescoping(weight))
            }
            Cond::Const(false) => self.diverging(&ratio, weight),
            cond => {
                let infinite = self.given(&cond.negated()).diverging(&ratio, weight)?;
                Some(Expr::ite(cond.clone(), converging(&self.given(&cond))?, infinite))
            }
        }
    }

    /// `∞`, if the terms end up positive and no smaller than a multiple of `1/i`.
    fn diverging(&self, ratio: &Expr, weight: &Expr) -> Option<Expr> {
        let (degree, above, below) = leading(weight, &self.index)?;
        let excess = ratio - 1;
        if !(self.facts.is_positive(&excess) || (degree >= -1 && self.facts.is_non_negative(&excess))) {
            return None;
        }
        if self.facts.is_positive(&(above * below)) {
            return Some(Expr::infinity());
        }
        (!weight.mentions(&self.index) && self.facts.is_non_negative(weight)).then(|| weight * Expr::infinity())
    }

    /// A rational function whose poles cancel one another, as those of `1/(i(i + 1))` do.
    fn telescoping(&self, weight: &Expr) -> Option<Expr> {
        let (_, poles) = partial_fractions(weight, &self.index)?;
        let base = self.point() + &poles.first()?.offset;
        let part = |pole: &super::rational::Pole| {
            let gap = (self.point() + &pole.offset - &base).as_i64().filter(|gap| gap.abs() <= MAX_SHIFT)?;
            Some(shifted(Function::Harmonic(pole.order), &base, gap) * &pole.weight)
        };
        let total: Expr = poles.iter().map(part).sum::<Option<_>>()?;
        let vanishes = |expr: &Expr| leading(expr, &self.index).is_some_and(|(degree, ..)| degree < 0);
        (vanishes(weight) && vanishes(&total)).then_some(())?;
        self.vetted(weight, &[&total], &self.at(&(weight - &total), &self.low))
    }
}
