//! The sign of a difference of two powers.
//!
//! For `β > 0`, `1 − β^e` has the sign of `(1 − β)·e`. So `p^N − (1 − p)^N` has the sign of `(2p − 1)·N`.

use crate::algebra::{Atom, Expr, Kind, PathCondition};

/// How far the two exponents may differ by a constant.
const MAX_OFFSET: i64 = 12;

impl PathCondition {
    /// An expression of the same sign without the powers, if this polynomial is such a difference.
    pub(super) fn without_power_gap(&self, expr: &Expr) -> Option<Expr> {
        let is_power =
            |atom: &Atom| matches!(atom.kind(), Kind::Power(_, exponent) if exponent.as_rational().is_none());
        let [(first, weight), (second, other)] = &expr.collect(is_power)[..] else { return None };
        let parts = |atom: &Atom| match atom.kind() {
            Kind::Power(base, exponent) if self.is_positive(base) => Some((base.clone(), exponent.clone())),
            _ => None,
        };
        first.factors().iter().try_for_each(|(atom, _)| parts(atom).map(drop))?;
        let mut bases: Vec<(Expr, Expr)> = Vec::new();
        for (atom, count) in second.times(&first.inverse()).factors() {
            let (base, exponent) = parts(atom)?;
            match bases.iter_mut().find(|(_, other)| *other == exponent) {
                Some((product, _)) => *product = &*product * base.powi((*count).into()),
                None => bases.push((base.powi((*count).into()), exponent)),
            }
        }
        let base = &bases.first()?.0;
        let signed = |(own, exponent): &(Expr, Expr)| match () {
            () if own == base => Some(exponent.clone()),
            () => (own * base).is_one().then(|| -exponent),
        };
        let exponent = bases.iter().map(signed).sum::<Option<Expr>>()?;
        let ratio = -other / weight;
        let offset = (0..=MAX_OFFSET).flat_map(|k| [k, -k]).find(|k| base.powi(*k) == ratio)?;
        Some(weight * (Expr::one() - base) * (exponent + offset))
    }
}
