//! Groups the terms of an expression.
//!
//! Each call and fold is written once with its whole weight, after the toll: `1 + (1 − m/n)T(m)`. What has neither is
//! factored, as `n(n − 1)/2`, or collected by its functions, as `n(n + 3)/4 − Hₙ`, whichever is shorter.

use std::cmp::Reverse;

use super::order::{CallKey, length, nesting, spelling};
use super::{Arranger, added, applied, multiplied, number};
use crate::algebra::power_sum::PowerSum;
use crate::algebra::{Atom, Expr, Fold, FoldKind, Function, Kind, Monomial, Var};
use crate::base::number::{Rational, RationalExt};
use crate::notation::formula::{self, Formula};

/// Sums or integrals over one range and beside the same other factors, as one.
struct Merged {
    like: Fold,
    beside: Monomial,
    index: Var,
    body: Expr,
}

fn stands_apart(atom: &Atom) -> bool {
    atom.contents().calls || !matches!(atom.kind(), Kind::Var(_) | Kind::Apply(..) | Kind::Power(..))
}

/// Such as `Hₙ` and `2ⁿ`, but not `n` or `√5`.
fn is_function(atom: &Atom) -> bool {
    atom.as_var().is_none() && (atom.contents().vars != 0 || stands_apart(atom))
}

fn factors_of(monomial: &Monomial) -> Vec<(Expr, i32)> {
    monomial.factors().iter().map(|(atom, count)| (Expr::atom(atom), *count)).collect()
}

/// The one sum or integral among the factors, and the others.
fn linear_fold(monomial: &Monomial) -> Option<(Fold, Monomial)> {
    let (folds, beside) = monomial.partition(|atom| matches!(atom.kind(), Kind::Fold(_)));
    match folds.as_atom()?.kind() {
        Kind::Fold(fold) if matches!(fold.kind, FoldKind::Sum | FoldKind::Integral) => Some((fold.clone(), beside)),
        _ => None,
    }
}

impl Arranger<'_> {
    pub fn formula(&self, expr: &Expr) -> Option<Formula> {
        if let Some(value) = expr.as_rational() {
            return Some(number(&value));
        }
        if let Some(atom) = expr.as_atom() {
            return self.atom(atom);
        }
        let (mut toll, mut terms, mut merged) = (None, Vec::new(), Vec::<Merged>::new());
        for (monomial, weight) in expr.collect(stands_apart) {
            if monomial.is_one() {
                toll = Some(self.closed(&weight)?);
            } else if Expr::monomial(&monomial).is_infinity() && self.facts.is_positive(&weight) {
                return Some(Formula::Infinity);
            } else if let Some((fold, beside)) = linear_fold(&monomial) {
                let (index, body) = fold.open();
                let is_alike = |other: &&mut Merged| {
                    let Merged { like, .. } = other;
                    (like.kind, &like.low, &like.high) == (fold.kind, &fold.low, &fold.high) && other.beside == beside
                };
                match merged.iter_mut().find(is_alike) {
                    Some(other) => other.body = &other.body + weight * body.with(&index, &Expr::var(&other.index)),
                    None => merged.push(Merged { like: fold, beside, index, body: weight * body }),
                }
            } else {
                let term = multiplied(self.closed(&weight)?, self.product(Rational::ONE, factors_of(&monomial))?);
                terms.push((self.call_key(&monomial), term));
            }
        }
        terms.extend(merged.iter().map(|fold| self.weighted_fold(fold)).collect::<Option<Vec<_>>>()?);
        terms.sort_by_cached_key(|(key, term)| (key.clone(), spelling(term)));
        Some(added(toll.into_iter().chain(terms.into_iter().map(|(_, term)| term)).collect()))
    }

    /// With the factors that do not depend on the index in front.
    fn weighted_fold(&self, Merged { like, beside, index, body }: &Merged) -> Option<(CallKey, Formula)> {
        let (constant, factors) = body.factored();
        let fixed = factors.into_iter().filter(|(factor, _)| !factor.mentions(index));
        let forwards = |(factor, count): (Expr, i32)| {
            let is_backwards = self.sign_of(&factor).map_or_else(|| self.leads_negative(&factor), |sign| sign < 0);
            (if is_backwards { -factor } else { factor }).powi(count.into())
        };
        let weight = Expr::rational(constant.magnitude()) * fixed.map(forwards).product::<Expr>();
        let mut fold = self.fold(like, index, &(body / &weight))?;
        if let Formula::Fold(inner) = &mut fold
            && let Formula::Neg(positive) = &inner.body
        {
            inner.body = (**positive).clone();
            fold = super::negated(fold);
        }
        let front = multiplied(self.formula(&weight)?, self.product(Rational::ONE, factors_of(beside))?);
        let key = [vec![(body.contents().calls, String::new(), Vec::new())], self.call_key(beside)].concat();
        Some((key, multiplied(front, fold)))
    }

    /// The shortest form of an expression that has no calls or folds among the factors of its terms.
    fn closed(&self, expr: &Expr) -> Option<Formula> {
        if expr.numerator().atoms().iter().any(|atom| PowerSum::of(atom).is_some()) {
            return self.with_power_sums(expr);
        }
        if expr.numerator().terms().len() < 2 {
            return self.factored(expr, &Monomial::default());
        }
        let has_functions = expr.numerator().atoms().iter().any(is_function);
        let usual = if has_functions { self.factored_or(expr, self.collected(expr)?)? } else { self.rational(expr)? };
        Some(self.as_rounding(expr).filter(|other| length(other) <= length(&usual)).unwrap_or(usual))
    }

    fn factored(&self, expr: &Expr, beside: &Monomial) -> Option<Formula> {
        let (constant, factors) = expr.factored();
        self.product(constant, [factors, factors_of(beside)].concat())
    }

    /// A tie goes to the factored form, unless that puts fractions over one line or brackets inside brackets.
    fn factored_or(&self, expr: &Expr, sum: Formula) -> Option<Formula> {
        let (constant, factors) = expr.factored();
        // Over one denominator, `((1 + √5)/2)ⁿ` and `((1 − √5)/2)ⁿ` would lose their bases.
        let is_power = |factor: &Expr| matches!(factor.as_atom().map(Atom::kind), Some(Kind::Power(..)));
        let splits_bases =
            factors.iter().any(|(factor, count)| *count < 0 && is_power(factor)) && expr.collect(is_function).len() > 2;
        if splits_bases || (constant.magnitude().is_one() && matches!(factors[..], [(_, 1)])) {
            return Some(sum);
        }
        let product = self.product(constant, factors)?;
        let handicap = usize::from(
            (expr.denominator().is_empty() && !expr.is_polynomial()) || nesting(&product) > nesting(&sum).max(1),
        );
        Some(if length(&product) + handicap <= length(&sum) { product } else { sum })
    }

    /// An expression whose numerator has no functions.
    fn rational(&self, expr: &Expr) -> Option<Formula> {
        if expr.denominator().is_empty() {
            self.factored_or(expr, self.expanded(expr)?)
        } else {
            self.factored(expr, &Monomial::default())
        }
    }

    /// A polynomial that is one factor of a product.
    pub(super) fn bracketed(&self, poly: &Expr) -> Option<Formula> {
        if poly.atoms().iter().any(is_function) { self.collected(poly) } else { self.expanded(poly) }
    }

    /// Each function once, with its coefficient.
    fn collected(&self, expr: &Expr) -> Option<Formula> {
        let group = |(functions, coefficient): (Monomial, Expr)| {
            let whole = &coefficient * Expr::monomial(&functions);
            let term = match self.rational(&coefficient)? {
                alone if functions.is_one() => alone,
                Formula::Add(_) if !coefficient.is_polynomial() => self.expanded(&whole)?,
                _ => self.factored(&coefficient, &functions)?,
            };
            Some((self.rank(&whole), term))
        };
        let mut groups = expr.collect(is_function).into_iter().map(group).collect::<Option<Vec<_>>>()?;
        groups.sort_by_cached_key(|(rank, term)| (Reverse(*rank), spelling(term)));
        Some(added(groups.into_iter().map(|(_, term)| term).collect()))
    }

    /// The numerator term by term. An index that is subtracted goes last, as in `n − 1 − i`.
    pub(super) fn expanded(&self, expr: &Expr) -> Option<Formula> {
        let term = |(monomial, value): &(Monomial, Rational)| {
            let is_index = monomial.as_atom().and_then(Atom::as_var).is_some_and(|var| self.is_index(var));
            let key = (is_index && value.sign_number() < 0, self.term_key(monomial));
            Some((key, self.product(value.clone(), factors_of(monomial))?))
        };
        let mut terms = expr.numerator().terms().iter().map(term).collect::<Option<Vec<_>>>()?;
        terms.sort_by_cached_key(|(key, term)| (key.clone(), spelling(term)));
        Some(added(terms.into_iter().map(|(_, term)| term).collect()))
    }

    /// `n − ⌊n/2⌋` as `⌈n/2⌉`, `⌊(n + 1)/2⌋ − 1` as `⌊(n − 1)/2⌋` and `n − 2⌊n/2⌋` as `n mod 2`.
    fn as_rounding(&self, expr: &Expr) -> Option<Formula> {
        let floors = expr.atoms().into_iter().filter_map(|atom| match atom.kind() {
            Kind::Apply(Function::Floor, inner) => Some((inner[0].clone(), atom.clone())),
            _ => None,
        });
        let [(inner, floor)] = &floors.collect::<Vec<_>>()[..] else { return None };
        let rows = expr.numerator().coefficients(floor).filter(|_| expr.denominator().is_empty())?;
        let [rest, slope] = &rows.into_iter().map(Expr::poly).collect::<Vec<_>>()[..] else { return None };
        let unrounded = rest + slope * inner;
        if unrounded.is_zero() && self.facts.is_positive(&-slope) {
            return Some(applied(formula::Function::Mod, [self.formula(rest)?, self.formula(&-slope)?]));
        }
        // Only what the fraction absorbs moves inside: `⌊n/2⌋ + 1` stays.
        let absorbs = rest.is_integer() && unrounded.numerator().terms().len() <= inner.numerator().terms().len();
        let function = match slope.as_i64().filter(|_| absorbs)? {
            1 => formula::Function::Floor,
            -1 => formula::Function::Ceil,
            _ => return None,
        };
        Some(applied(function, [self.formula(&unrounded)?]))
    }
}
