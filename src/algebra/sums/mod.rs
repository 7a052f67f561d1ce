//! Sums, products and integrals in closed form.
//!
//! A range is first cut until no condition or floor mentions the index. Then each term is closed by the method that
//! fits it, and what is left stays a fold. For `m ≤ n`, `Σ ite(i < m, i, T(n − i))` over `0 … n − 1` is cut at `m`
//! and gives `m(m − 1)/2 + Σ T(i)` over `1 … n − m`.

mod binomial;
mod blocks;
mod closed;
mod gosper;
mod harmonic;
mod integral;
mod open;
mod product;
mod rational;
mod series;
mod split;
#[cfg(test)]
mod tests;

pub use blocks::gather;
pub(super) use open::anchored;

use super::{Atom, Cond, Expr, FoldKind, Kind, PathCondition, Sort, Var};
use crate::base::number::RationalExt;
use crate::base::work::{self, share};

/// How often a range may be cut or a case be split.
const MAX_DEPTH: u32 = 48;
/// A range this short is written out at once.
const FEW_TERMS: i64 = 8;

impl PathCondition {
    /// `Σ body` for `index` from `low` to `high`, closed as far as possible. `high` may be infinite.
    pub fn sum(&self, index: &Var, low: &Expr, high: &Expr, body: &Expr) -> Expr {
        self.fold(FoldKind::Sum, index, low, high, body)
    }

    /// `Π body` for `index` from `low` to `high`, closed as far as possible.
    pub fn product(&self, index: &Var, low: &Expr, high: &Expr, body: &Expr) -> Expr {
        self.fold(FoldKind::Product, index, low, high, body)
    }

    /// `∫ body` for `index` from `low` to `high`, where `low ≤ high`, closed as far as possible.
    pub fn integral(&self, index: &Var, low: &Expr, high: &Expr, body: &Expr) -> Expr {
        self.fold(FoldKind::Integral, index, low, high, body)
    }

    /// Any fold, closed as far as possible.
    pub fn fold(&self, kind: FoldKind, index: &Var, low: &Expr, high: &Expr, body: &Expr) -> Expr {
        let (low, high) = (self.simplify(low), self.simplify(high));
        if kind == FoldKind::Any {
            let is_point = !(low.contents() | high.contents()).infinity && self.proves(&high.at_most(&low));
            if is_point {
                return self.simplify(&body.with(index, &low));
            }
            return Expr::fold(kind, index, &low, &high, &self.within(index, &low, &high).simplify(body));
        }
        // The range alone says where the index lies, whatever its sort and the facts say of it.
        let own = Var::fresh(index.name(), if kind == FoldKind::Integral { Sort::Real } else { Sort::Int });
        let body = body.with(index, &Expr::var(&own));
        let span = Span { kind, facts: self.clone(), index: own, low, high, depth: 0 };
        let closed = || span.with_zero_bases(&body, self.merged(&span.fold(&body)));
        work::attempt(share::SEARCH, closed).unwrap_or_else(|_| span.unclosed(&body))
    }
}

/// A range to fold over. The facts do not mention the index.
#[derive(Clone)]
struct Span {
    kind: FoldKind,
    facts: PathCondition,
    index: Var,
    low: Expr,
    high: Expr,
    depth: u32,
}

impl Span {
    fn fold(&self, body: &Expr) -> Expr {
        if self.depth > MAX_DEPTH || !work::spend(20) {
            return self.unclosed(body);
        }
        if let Some(by_cases) = self.split_ends(body) {
            return by_cases;
        }
        let ends = self.low.contents() | self.high.contents();
        if ends.infinity && !self.high.is_infinity() {
            let is_other = (&self.high - Expr::infinity()).contents().infinity;
            return if is_other { self.unclosed(body) } else { self.over(&self.low, &Expr::infinity()).fold(body) };
        }
        if ends.undefined || self.low.contents().infinity {
            return self.unclosed(body);
        }
        let inside = self.inside();
        if inside.is_contradictory() {
            return self.neutral();
        }
        let body = inside.simplify(body);
        if body == self.neutral() {
            return body;
        }
        // Written out, a condition on a symbol would become one case for each term.
        let few = if body.contents().conditions && !body.contents().calls { 2 } else { FEW_TERMS };
        let split = || self.written_out(&body, few).or_else(|| self.split(&body));
        split().unwrap_or_else(|| match self.kind {
            FoldKind::Sum if self.is_endless() => self.series(&body),
            _ if self.is_endless() || body.is_undefined() => self.unclosed(&body),
            FoldKind::Sum => self.sum(&body),
            FoldKind::Product => self.product(&body),
            FoldKind::Integral | FoldKind::Any => self.integral(&body),
        })
    }

    fn unclosed(&self, body: &Expr) -> Expr {
        if *body == self.neutral() {
            return body.clone();
        }
        Expr::fold(self.kind, &self.index, &self.low, &self.high, body)
    }

    fn written_out(&self, body: &Expr, most: i64) -> Option<Expr> {
        let count = self.count().as_rational()?.as_i64().filter(|count| *count <= most && self.is_discrete())?;
        Some(self.combine((0..count).map(|step| self.facts.simplify(&self.at(body, &(&self.low + step))))))
    }

    /// `closed` where the range has terms, and the value of an empty range elsewhere; `open` has that value by
    /// itself wherever it is defined.
    fn guarded(&self, closed: &Expr, open: &Expr) -> Expr {
        let whole = |closed: &Expr| self.combine([closed.clone(), open.clone()].into_iter());
        let is_plain = |atom: &Atom| matches!(atom.kind(), Kind::Var(_) | Kind::Fold(_));
        if *closed == self.neutral() && open.is_polynomial() && open.atoms().iter().all(is_plain) {
            return open.clone();
        }
        let empty = self.facts.and(&self.has_terms().negated());
        if empty.is_contradictory() {
            return whole(closed);
        }
        let wide = self.facts.shortest(closed);
        if empty.is_defined(&wide) && empty.is_defined(open) && empty.is_zero(&(&wide - self.neutral())) {
            return whole(&wide);
        }
        Expr::ite(self.has_terms(), whole(closed), self.neutral())
    }

    fn neutral(&self) -> Expr {
        Expr::int((self.kind == FoldKind::Product).into())
    }

    fn combine(&self, parts: impl Iterator<Item = Expr>) -> Expr {
        if self.kind == FoldKind::Product { parts.product() } else { parts.sum() }
    }

    fn is_discrete(&self) -> bool {
        self.kind != FoldKind::Integral
    }

    fn is_endless(&self) -> bool {
        self.high.is_infinity()
    }

    fn count(&self) -> Expr {
        &self.high - &self.low + 1
    }

    fn has_terms(&self) -> Cond {
        match () {
            () if self.is_endless() => Cond::TRUE,
            () if self.is_discrete() => self.high.at_least(&self.low),
            () => self.high.above(&self.low),
        }
    }

    /// The facts at a term. The ends of an integral have no weight, so they are left out.
    fn inside(&self) -> PathCondition {
        if self.is_discrete() || self.is_endless() {
            return self.facts.within(&self.index, &self.low, &self.high);
        }
        self.facts.and(&self.point().above(&self.low)).and(&self.point().below(&self.high))
    }

    fn point(&self) -> Expr {
        Expr::var(&self.index)
    }

    fn at(&self, expr: &Expr, point: &Expr) -> Expr {
        expr.with(&self.index, point)
    }

    /// Whether the atom is a function of the index, other than the index itself.
    fn moves(&self, atom: &Atom) -> bool {
        atom.as_var().is_none() && atom.mentions(&self.index)
    }

    fn over(&self, low: &Expr, high: &Expr) -> Span {
        Span { low: low.clone(), high: high.clone(), depth: self.depth + 1, ..self.clone() }
    }

    fn given(&self, cond: &Cond) -> Span {
        Span { facts: self.facts.and(cond), depth: self.depth + 1, ..self.clone() }
    }

    /// Works out only the cases that the facts allow.
    fn branch(&self, cond: &Cond, yes: impl FnOnce(&Span) -> Expr, no: impl FnOnce(&Span) -> Expr) -> Expr {
        let same = || self.given(&Cond::TRUE);
        match self.facts.simplify_cond(cond) {
            Cond::Const(true) => yes(&same()),
            Cond::Const(false) => no(&same()),
            cond => Expr::ite(cond.clone(), yes(&self.given(&cond)), no(&self.given(&cond.negated()))),
        }
    }
}
