//! Sums by the binomial theorem.
//!
//! A polynomial is written in the basis `C(k, j)`, and `Σ C(k, j)·C(n, k)·xᵏ = C(n, j)·xʲ·(1 + x)ⁿ⁻ʲ`. A divisor
//! `k + 1` is absorbed first: `C(n, k)/(k + 1) = C(n + 1, k + 1)/(n + 1)`.

use super::{FEW_TERMS, Span};
use crate::algebra::shifts::falling_binomial;
use crate::algebra::{Atom, Expr, Function, Kind, Monomial};

impl Span {
    pub(super) fn binomial_sum(&self, kernel: &Monomial, weight: &Expr) -> Option<Expr> {
        let (powers, choice) = kernel.partition(|atom| matches!(atom.kind(), Kind::Power(..)));
        let (mut n, mut k, scale) = as_binomial(&choice)?;
        if n.mentions(&self.index) || !self.facts.is_non_negative(&n) {
            return None;
        }
        let body = Expr::monomial(kernel) * weight;
        let mut weight = weight * scale;
        for _ in 0..FEW_TERMS {
            if self.has_divisor_above(&weight, &k) {
                (weight, k) = (weight * (&k + 1) / (&n + 1), k + 1);
            } else if self.has_divisor_above(&weight, &(&n - &k)) {
                weight = weight * (&n - &k + 1) / (&n + 1);
            } else {
                break;
            }
            n = n + 1;
        }
        let (slope, offset) = k.linear_in(&self.index)?;
        // By symmetry the lower argument rises with the index.
        let offset = match slope.as_i64()? {
            1 => offset,
            -1 => &n - offset,
            _ => return None,
        };
        let ratio = self.geometric_ratio(&powers)?;
        let moved = |expr: &Expr| self.at(expr, &(self.point() - &offset));
        let (weight, powers) = (moved(&weight), moved(&Expr::monomial(&powers)));
        let (low, high) = (&self.low + &offset, &self.high + &offset);
        let low = if self.facts.is_non_negative(&-&low) { Expr::zero() } else { low };
        let high = if self.facts.is_non_negative(&(&high - &n)) { n.clone() } else { high };
        let missing =
            self.over(&low, &high).missing(&Expr::zero(), &n, &(&weight * &powers * n.binomial(&self.point())))?;
        let whole = self.full_binomial_sum(&n, &ratio, &weight)? * self.at(&powers, &Expr::zero());
        let value = self.facts.without_short_binomials(&self.facts.simplify(&(whole - missing)));
        self.vetted(&body, &[&value], &value)
    }

    /// `Σ weight(k)·C(n, k)·ratioᵏ` over `0 … n`.
    fn full_binomial_sum(&self, n: &Expr, ratio: &Expr, weight: &Expr) -> Option<Expr> {
        let degrees = weight.polynomial_in(&self.index)?.len() as i64;
        let (mut difference, mut total) = (weight.clone(), Expr::zero());
        for j in 0..degrees {
            let rest = (ratio + 1).pow(&(n - j));
            total = total + self.at(&difference, &Expr::zero()) * falling_binomial(n, j) * ratio.powi(j) * rest;
            difference = self.at(&difference, &(self.point() + 1)) - difference;
        }
        Some(total)
    }
}

/// `(n, k, c)` for a product that is `c · C(n, k)`.
fn as_binomial(product: &Monomial) -> Option<(Expr, Expr, Expr)> {
    let arguments = |atom: &Atom, wanted: Function| match atom.kind() {
        Kind::Apply(function, arguments) if *function == wanted => Some(arguments.clone()),
        _ => None,
    };
    match product.factors() {
        [(only, 1)] => arguments(only, Function::Binomial).map(|of| (of[0].clone(), of[1].clone(), Expr::one())),
        [(first, -1), (second, -1)] => {
            let k = arguments(first, Function::Factorial)?.pop()?;
            let n = arguments(second, Function::Factorial)?.pop()? + &k;
            Some((n.clone(), k, n.factorial().recip()))
        }
        _ => None,
    }
}
