//! The growth of sums and products that have no closed form.
//!
//! A sum of growing terms follows its last term or its integral, and a convergent one is a constant: `Σ (−1)ⁱ/i!`
//! tends to 0.3678…, by its first terms and a geometric bound on the rest. A product of `c·iᵈ(1 + a/i + …)` grows as
//! `n!ᵈ·cⁿ·nᵃ`.

use super::{Lead, Limit, Scale, Series};
use crate::algebra::{Expr, Fold, FoldKind, PathCondition, Sort, Var};
use crate::base::number::{Rational, RationalExt, ratio};

/// How many terms of a series are added up.
const HEAD: i64 = 120;

/// A rational function as `lead·n^degree·(1 + next/n + O(1/n²))`.
pub struct Expansion {
    pub lead: Expr,
    pub degree: i64,
    pub next: Expr,
}

impl Expansion {
    /// `None` if a highest coefficient may vanish, as that of `k·n + 1` does for a nat `k`.
    pub fn of(expr: &Expr, size: &Var, facts: &PathCondition) -> Option<Expansion> {
        let below: Expr = expr.divisors().iter().map(|(divisor, count)| divisor.powi((*count).into())).product();
        let of_polynomial = |polynomial: &Expr| {
            let mut rows = polynomial.polynomial_in(size)?;
            let (lead, degree) = (rows.pop().filter(|lead| facts.is_non_zero(lead))?, rows.len() as i64);
            Some(Expansion { next: rows.pop().map_or_else(Expr::zero, |next| next / &lead), lead, degree })
        };
        let (above, below) = (of_polynomial(&(expr * &below))?, of_polynomial(&below)?);
        Some(Expansion {
            lead: above.lead / below.lead,
            degree: above.degree - below.degree,
            next: above.next - below.next,
        })
    }
}

impl Limit<'_> {
    /// A fold from a constant up to a size plus a constant, whose terms do not depend on the sizes.
    pub(super) fn fold(&self, fold: &Fold) -> Option<Lead> {
        let (index, body) = fold.open();
        let size = self.sizes.iter().find(|size| (&fold.high - Expr::var(size)).as_i64().is_some())?;
        (self.is_constant(&fold.low) && self.is_constant(&body)).then_some(())?;
        let last = body.with(&index, &fold.high);
        let terms = self.facts.and(&Expr::var(&index).at_least(&fold.low));
        let sign = || [1, -1].into_iter().find(|sign| terms.is_positive(&(&body * *sign)));
        match fold.kind {
            FoldKind::Product => {
                let Expansion { lead, degree, next } = Expansion::of(&last, size, self.facts)?;
                (sign()? > 0 && self.is_positive(&lead) && !next.contents().undefined).then_some(())?;
                let scale = Scale { factorial: Expr::int(degree), base: lead, ..Scale::power(next) };
                Some(Lead { class: self.unit().with(size, scale), ..self.some_constant() })
            }
            FoldKind::Sum => {
                let term = self.expr(&last)?;
                if let Series::Grows(sum, divisor) = term.class.scale(size)?.summed(self.facts)? {
                    let lead = Lead { class: term.class.with(size, sum), ..term };
                    return Some(self.times(&lead, &self.constant(divisor.recip())));
                }
                let by_sign = || Some(self.times(&self.some_constant(), &self.constant(Expr::int(sign()?))));
                Some(
                    self.series(&body, &index, &fold.low)
                        .or_else(by_sign)
                        .unwrap_or(Lead { class: self.unit(), range: None }),
                )
            }
            FoldKind::Integral | FoldKind::Any => None,
        }
    }

    /// What tends to a positive number of which nothing else is known.
    fn some_constant(&self) -> Lead {
        Lead { class: self.unit(), range: Some([(); 2].map(|()| Expr::var(&Var::fresh("c", Sort::Positive)))) }
    }

    /// The limit of a series of rational numbers that end up shrinking by a fixed ratio.
    fn series(&self, body: &Expr, index: &Var, low: &Expr) -> Option<Lead> {
        let (i, low) = (Expr::var(index), low.as_i64()?);
        let end = low.checked_add(HEAD)?;
        let tail = self.facts.and(&i.at_least(&Expr::int(end)));
        let step = tail.normalise(&(body.with(index, &(&i + 1)) / body));
        let is_bound = |bound: &Rational| {
            [1, -1].iter().all(|sign| tail.is_non_negative(&(Expr::rational(bound.clone()) + &step * *sign)))
        };
        let bound = [ratio(11, 20), ratio(19, 20)].into_iter().find(is_bound).filter(|_| tail.is_defined(&step))?;
        let term = |at: i64| body.with(index, &Expr::int(at)).as_rational();
        let head = (low..end).try_fold(Rational::ZERO, |sum, at| Some(sum + term(at)?))?;
        let rest = term(end)?.magnitude() / (Rational::ONE - bound);
        let ends = [&head - &rest, head + rest];
        let series = Expr::fold(FoldKind::Sum, index, &Expr::int(low), &Expr::infinity(), body);
        Some(match Expr::between(ends.clone(), series) {
            Some(decimal) => self.constant(decimal),
            None => Lead { class: self.unit(), range: Some(ends.map(Expr::rational)) },
        })
    }
}
