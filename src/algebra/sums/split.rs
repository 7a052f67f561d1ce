//! Cuts a range until no condition and no floor mentions the index.
//!
//! In `Σ T(max(k, n − 1 − k))` the test `2k ≥ n − 1` holds from `k = ⌊n/2⌋` on, so the range is cut there.
//! `Σ ⌊i/2⌋` becomes one sum over `i = 2j` and one over `i = 2j + 1`.

use super::Span;
use crate::algebra::cases::{assuming, find_test};
use crate::algebra::{Cond, Expr, FoldKind, Function, Kind, Monomial, PathCondition, Relation};
use crate::base::number::RationalExt;

const MAX_MODULUS: i64 = 12;

impl Span {
    /// By cases, if an end of the range has a condition.
    pub(super) fn split_ends(&self, body: &Expr) -> Option<Expr> {
        let test = [&self.low, &self.high].into_iter().find_map(|end| find_test(end, &[], &|_| true))?;
        let case = |span: &Span, holds| {
            let settled = |end| span.facts.simplify(&assuming(end, &test, holds));
            span.over(&settled(&self.low), &settled(&self.high)).fold(body)
        };
        Some(self.branch(&test, |span| case(span, true), |span| case(span, false)))
    }

    pub(super) fn split(&self, body: &Expr) -> Option<Expr> {
        self.split_conditions(body).or_else(|| self.split_residues(body))
    }

    fn split_conditions(&self, body: &Expr) -> Option<Expr> {
        let mut atoms = body.atoms();
        atoms.retain(|atom| atom.contents().conditions && self.moves(atom));
        if atoms.is_empty() {
            return None;
        }
        // Each term is cut only where its own conditions change. The terms of a series may diverge apart.
        if self.kind != FoldKind::Product && !self.is_endless() {
            let terms = body.collect(|atom| atoms.contains(atom));
            if terms.len() > 1 {
                let span = self.given(&Cond::TRUE);
                let fold = |(term, weight): &(Monomial, Expr)| span.fold(&(Expr::monomial(term) * weight));
                return Some(terms.iter().map(fold).sum());
            }
        }
        let full = self.facts.and(&self.has_terms());
        let find =
            |accept: &dyn Fn(&Expr) -> bool| atoms.iter().find_map(|atom| find_test(&Expr::atom(atom), &[], accept));
        let test = find(&|compared| self.crossing(&full, compared).is_some())
            .or_else(|| find(&|compared| !compared.mentions(&self.index) && full.is_defined(compared)))?;
        let Cond::Is(compared, relation) = &test else { return None };
        let crossing = self.crossing(&full, compared);
        let (yes, no) = (assuming(body, &test, true), assuming(body, &test, false));
        let cut = |span: &Span| match (&crossing, relation) {
            (None, _) => span.branch(&test, |span| span.fold(&yes), |span| span.fold(&no)),
            (Some((root, _)), Relation::Zero) => span.pick(compared, root, &yes, &no),
            (Some((root, _)), Relation::NonZero) => span.pick(compared, root, &no, &yes),
            (Some((root, is_rising)), _) => {
                let is_root_above = *is_rising == (*relation == Relation::NonNegative);
                let start = match () {
                    () if !self.is_discrete() => root.clone(),
                    () if is_root_above => root.ceil(),
                    () => root.floor() + 1,
                };
                if *is_rising { span.cut(&start, &no, &yes) } else { span.cut(&start, &yes, &no) }
            }
        };
        let is_safe = match &crossing {
            Some(_) => self.crossing(&self.facts, compared).is_some(),
            None => self.facts.is_defined(compared),
        };
        Some(if is_safe { cut(self) } else { self.branch(&self.has_terms(), cut, Span::neutral) })
    }

    /// Where an expression that is linear in the index is zero, and whether it rises.
    fn crossing(&self, facts: &PathCondition, compared: &Expr) -> Option<(Expr, bool)> {
        let contents = compared.contents();
        if contents.conditions || contents.alternatives || contents.infinity || !compared.mentions(&self.index) {
            return None;
        }
        let (slope, offset) = compared.linear_in(&self.index)?;
        let is_rising = facts.is_positive(&slope);
        let is_known = (is_rising || facts.is_positive(&-&slope)) && facts.is_defined(compared);
        is_known.then(|| (-offset / slope, is_rising))
    }

    /// The fold of `before` up to `start`, and of `after` from there on.
    fn cut(&self, start: &Expr, before: &Expr, after: &Expr) -> Expr {
        let end = start - i64::from(self.is_discrete());
        // A part that adds nothing need not be kept inside the range: the other one is then just empty.
        let matters = |part: &Expr| !self.is_discrete() || *part != self.neutral();
        let starts_inside = if matters(after) { start.at_least(&self.low) } else { Cond::TRUE };
        let ends_inside = if matters(before) && !self.is_endless() { end.at_most(&self.high) } else { Cond::TRUE };
        let both = |span: &Span| {
            let parts = [span.over(&self.low, &end).fold(before), span.over(start, &self.high).fold(after)];
            self.combine(parts.into_iter())
        };
        self.branch(&starts_inside, |span| span.branch(&ends_inside, both, |s| s.fold(before)), |s| s.fold(after))
    }

    /// The fold of `there` where `compared` is zero, which is at `root`, and of `elsewhere` at the other points.
    fn pick(&self, compared: &Expr, root: &Expr, there: &Expr, elsewhere: &Expr) -> Expr {
        if !self.is_discrete() {
            return self.given(&Cond::TRUE).fold(elsewhere);
        }
        let point = root.floor();
        let below_top = if self.is_endless() { Cond::TRUE } else { point.at_most(&self.high) };
        let is_hit = Cond::all([self.at(compared, &point).equals(&Expr::zero()), point.at_least(&self.low), below_top]);
        let term = |span: &Span, body: &Expr| span.facts.simplify(&self.at(body, &point));
        let is_everywhere = self.kind == FoldKind::Sum
            && !elsewhere.contents().infinity
            && !elsewhere.contents().alternatives
            && !elsewhere.contents().calls
            && self.inside().is_defined(elsewhere);
        if is_everywhere {
            let change = self.branch(&is_hit, |span| term(span, there) - term(span, elsewhere), Span::neutral);
            return self.given(&Cond::TRUE).fold(elsewhere) + change;
        }
        let around = |span: &Span| {
            let (before, after) = (span.over(&self.low, &(&point - 1)), span.over(&(&point + 1), &self.high));
            self.combine([before.fold(elsewhere), term(span, there), after.fold(elsewhere)].into_iter())
        };
        self.branch(&is_hit, around, |span| span.fold(elsewhere))
    }

    fn split_residues(&self, body: &Expr) -> Option<Expr> {
        if !self.is_discrete() {
            return None;
        }
        let mut modulus = None;
        body.any_atom(&mut |atom| {
            if let Kind::Apply(Function::Floor, inner) = atom.kind() {
                let slope = inner[0].linear_in(&self.index).and_then(|(slope, _)| slope.as_rational());
                let period =
                    slope.and_then(|slope| crate::base::number::Rational::from(slope.denominator().clone()).as_i64());
                modulus = period.filter(|period| (2..=MAX_MODULUS).contains(period));
            }
            modulus.is_some()
        });
        // Only a series without negative terms may be rearranged.
        let modulus = modulus.filter(|_| !self.is_endless() || self.inside().is_non_negative(body))?;
        let class = |residue: i64| {
            let low = ((&self.low - residue) / modulus).ceil();
            let high = if self.is_endless() { self.high.clone() } else { ((&self.high - residue) / modulus).floor() };
            self.over(&low, &high).fold(&self.at(body, &(self.point() * modulus + residue)))
        };
        Some(self.combine((0..modulus).map(class)))
    }
}
