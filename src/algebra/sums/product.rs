//! Products, factor by factor: powers for constants, factorials for linear factors.
//!
//! Over `0 … n − 1`, `4i + 2` gives `(2n)!/n!` and `i + 2` gives `(n + 1)!`, so their quotient gives
//! `C(2n, n)/(n + 1)`.

use super::Span;
use super::gosper::without_shifts;
use crate::algebra::{Atom, Expr, FoldKind, Kind};

const MOST_FACTORS: i64 = 256;

impl Span {
    /// A finite product whose range needs no cut.
    pub(super) fn product(&self, body: &Expr) -> Expr {
        let contents = body.contents();
        let whole = || self.written_out(body, MOST_FACTORS).unwrap_or_else(|| self.unclosed(body));
        if contents.infinity || contents.alternatives {
            return whole();
        }
        if [&self.low, &self.high].into_iter().any(|end| self.at(body, end).is_zero()) {
            return self.guarded(&Expr::zero(), &Expr::one());
        }
        let full = self.given(&self.has_terms());
        let (constant, factors) = body.factored();
        let (mut closed, mut rest) = (Expr::rational(constant).pow(&self.count()), Expr::one());
        for (factor, count) in factors {
            let is_sound = |value: &Expr| full.facts.is_as_defined(value, body);
            match full.factor_product(&factor).map(|value| value.powi(count.into())).filter(is_sound) {
                Some(value) => closed = closed * value,
                None => rest = rest * factor.powi(count.into()),
            }
        }
        let (reduced, shifts) = without_shifts(&rest, &self.index, |_| true);
        let wider = full.over(&self.low, &(&self.high + 1)).inside();
        if wider.is_defined(&shifts) && wider.is_non_zero(&shifts) {
            closed = closed * self.at(&shifts, &(&self.high + 1)) / self.at(&shifts, &self.low);
            rest = reduced;
        }
        if let Some(constant) = rest.as_rational() {
            (closed, rest) = (closed * Expr::rational(constant).pow(&self.count()), Expr::one());
        }
        if closed.is_undefined() || (!rest.is_one() && self.count().as_i64().is_some()) {
            return whole();
        }
        self.guarded(&full.facts.shortest(&closed), &self.unclosed(&rest))
    }

    fn factor_product(&self, factor: &Expr) -> Option<Expr> {
        if !factor.mentions(&self.index) {
            return Some(factor.pow(&self.count()));
        }
        if let Some(Kind::Power(base, exponent)) = factor.as_atom().map(Atom::kind) {
            let total = Span { kind: FoldKind::Sum, ..self.clone() }.fold(exponent);
            let is_plain = !base.mentions(&self.index) && total.contents().height == 0;
            return (is_plain && self.facts.is_positive(base)).then(|| base.pow(&total));
        }
        let (slope, offset) = factor.linear_in(&self.index)?;
        let slope = Expr::rational(slope.as_rational()?);
        let offset = offset / &slope;
        let (first, last) = (&self.low + &offset, &self.high + &offset);
        let upwards = || Some(self.run_product(&first, &last)? * slope.pow(&self.count()));
        let downwards = || Some(self.run_product(&-&last, &-&first)? * (-&slope).pow(&self.count()));
        // A run down from a whole number is zero once it passes zero, as the binomial is.
        let through_zero = || {
            let ways = (-&first).binomial(&self.count()) * self.count().factorial() * (-&slope).pow(&self.count());
            (first.is_whole() && self.facts.is_non_negative(&-&first)).then_some(ways)
        };
        upwards().or_else(downwards).or_else(through_zero)
    }

    /// `least · (least + 1) ⋯ most`, for positive whole or half numbers.
    fn run_product(&self, least: &Expr, most: &Expr) -> Option<Expr> {
        if !self.facts.is_positive(least) {
            return None;
        }
        if least.is_whole() {
            return Some(most.factorial() / (least - 1).factorial());
        }
        let half = Expr::one() / 2;
        let halves_below = |n: Expr| (&n * 2).factorial() / n.factorial() / Expr::int(4).pow(&n);
        (least + &half).is_whole().then(|| halves_below(most + &half) / halves_below(least - &half))
    }
}
