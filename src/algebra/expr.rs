//! Rational functions of atoms, and their arithmetic.
//!
//! The numerator is expanded and the denominator stays factored, so cancelling is trial division and needs no gcd:
//! `1/n − 1/(n+1)` is `n⁻¹` over `[n + 1]`. An expression is zero as a rational function only if it is stored as 0.

use std::collections::BTreeMap;
use std::iter::{Product, Sum};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::rc::Rc;

use super::{Atom, Contents, Kind, Monomial, Poly, Var, factor, power};
use crate::base::number::{MAX_BITS, Rational, RationalExt, whole, words};
use crate::base::work;

/// A product with more terms than this is given up.
const MAX_TERMS: usize = 40_000;
const MAX_EXPONENT: i64 = 100_000;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Expr(Rc<Fraction>);

#[derive(PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Fraction {
    numerator: Poly,
    /// Sorted primitive polynomials of several terms, with their multiplicities.
    denominator: Vec<(Poly, u32)>,
    contents: Contents,
}

impl Expr {
    pub fn int(value: i64) -> Expr {
        thread_local!(static SMALL: [Expr; 4] = [-1, 0, 1, 2].map(|value| Expr::rational(whole(value))));
        match value {
            -1..=2 => SMALL.with(|small| small[(value + 1) as usize].clone()),
            _ => Expr::rational(whole(value)),
        }
    }

    pub fn zero() -> Expr {
        Expr::int(0)
    }

    pub fn one() -> Expr {
        Expr::int(1)
    }

    pub fn rational(value: Rational) -> Expr {
        Expr::raw(Poly::constant(value), Vec::new())
    }

    pub fn var(var: &Var) -> Expr {
        Expr::of_kind(Kind::Var(var.clone()))
    }

    pub fn infinity() -> Expr {
        Expr::of_kind(Kind::Infinity)
    }

    pub fn undefined() -> Expr {
        Expr::of_kind(Kind::Undefined)
    }

    pub fn atom(atom: &Atom) -> Expr {
        Expr::raw(Poly::term(Monomial::of(atom.clone(), 1), Rational::ONE), Vec::new())
    }

    pub fn monomial(monomial: &Monomial) -> Expr {
        Expr::poly(Poly::term(monomial.clone(), Rational::ONE))
    }

    pub fn poly(poly: Poly) -> Expr {
        Expr::fraction(poly, Vec::new())
    }

    pub(super) fn of_kind(kind: Kind) -> Expr {
        Expr::atom(&Atom::new(kind))
    }

    fn raw(numerator: Poly, denominator: Vec<(Poly, u32)>) -> Expr {
        // Every loop over expressions comes by here, also one that counts no steps. Long numbers take longer.
        work::watch(numerator.terms().iter().map(|(_, coefficient)| 1 + words(coefficient)).sum());
        let mut contents = Contents::default();
        let mut include = |poly: &Poly| {
            for (monomial, _) in poly.terms() {
                monomial.factors().iter().for_each(|(atom, _)| contents = contents | atom.contents());
            }
        };
        include(&numerator);
        denominator.iter().for_each(|(poly, _)| include(poly));
        Expr(Rc::new(Fraction { numerator, denominator, contents }))
    }

    /// Cancels, and brings powers of roots back into range.
    pub(super) fn fraction(mut numerator: Poly, mut denominator: Vec<(Poly, u32)>) -> Expr {
        if let Some(reduced) = power::reduce(&numerator) {
            return reduced * Expr::raw(Poly::constant(Rational::ONE), denominator);
        }
        for (factor, count) in &mut denominator {
            while *count > 0
                && let Some(quotient) = numerator.divided(factor)
            {
                numerator = quotient;
                *count -= 1;
            }
        }
        denominator.retain(|(_, count)| *count > 0);
        Expr::raw(numerator, denominator)
    }

    pub fn numerator(&self) -> &Poly {
        &self.0.numerator
    }

    /// The factors of several terms. A single atom divides by a negative exponent in the numerator.
    pub fn denominator(&self) -> &[(Poly, u32)] {
        &self.0.denominator
    }

    pub fn contents(&self) -> Contents {
        self.0.contents
    }

    /// Zero as stored. A [`PathCondition`](super::PathCondition) knows more ways to be zero.
    pub fn is_zero(&self) -> bool {
        self.numerator().is_zero()
    }

    pub fn is_one(&self) -> bool {
        matches!(self.numerator().terms(), [(monomial, value)] if monomial.is_one() && value.is_one())
            && self.denominator().is_empty()
    }

    /// Undefined as a whole, not just in a branch.
    pub fn is_undefined(&self) -> bool {
        self.contents().undefined && self.as_atom().is_some_and(|atom| *atom.kind() == Kind::Undefined)
    }

    pub fn is_infinity(&self) -> bool {
        self.as_atom().is_some_and(|atom| *atom.kind() == Kind::Infinity)
    }

    pub fn as_rational(&self) -> Option<Rational> {
        match self.numerator().terms() {
            [] => Some(Rational::ZERO),
            [(monomial, value)] if monomial.is_one() && self.denominator().is_empty() => Some(value.clone()),
            _ => None,
        }
    }

    pub fn as_i64(&self) -> Option<i64> {
        self.as_rational()?.as_i64()
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        match self.numerator().terms() {
            [(monomial, value)] if value.is_one() && self.denominator().is_empty() => monomial.as_atom(),
            _ => None,
        }
    }

    pub fn as_var(&self) -> Option<&Var> {
        self.as_atom()?.as_var()
    }

    /// Whether nothing is divided by an atom.
    pub fn is_polynomial(&self) -> bool {
        let mut factors = self.numerator().terms().iter().flat_map(|(monomial, _)| monomial.factors());
        self.denominator().is_empty() && factors.all(|(_, exponent)| *exponent > 0)
    }

    /// Whether the value is plainly whole, term by term.
    pub fn is_integer(&self) -> bool {
        let is_whole = |(m, c): &(Monomial, Rational)| c.is_int() && m.factors().iter().all(|(a, _)| a.is_integer());
        self.is_polynomial() && self.numerator().terms().iter().all(is_whole)
    }

    pub fn recip(&self) -> Expr {
        if self.is_zero() || self.is_undefined() || self.contents().infinity {
            return Expr::undefined();
        }
        if let Some(value) = self.as_rational() {
            return Expr::rational(Rational::ONE / value);
        }
        if let Some(conjugate) = power::conjugate(self.numerator()) {
            let conjugate = Expr::poly(conjugate);
            let norm = self * &conjugate;
            // The conjugate of `√(x²) + x` is a zero divisor.
            if !norm.is_zero() {
                return conjugate * norm.recip();
            }
        }
        let (constant, monomial, factors) = factor::factorise(self.numerator());
        let lead = Poly::term(monomial.inverse(), Rational::ONE / constant);
        Expr::fraction(expand(lead, self.denominator().iter().map(|(poly, count)| (poly, *count))), factors)
    }

    pub fn powi(&self, exponent: i64) -> Expr {
        if exponent == 1 {
            return self.clone();
        }
        if let Some(value) = self.as_rational() {
            return value.checked_pow(exponent).map_or_else(Expr::undefined, Expr::rational);
        }
        match exponent {
            _ if self.is_undefined() || exponent.unsigned_abs() > MAX_EXPONENT.unsigned_abs() => Expr::undefined(),
            ..0 => self.recip().powi(-exponent),
            0 => Expr::one(),
            _ => {
                let half = self.powi(exponent / 2);
                if exponent % 2 == 0 { &half * &half } else { &half * &half * self }
            }
        }
    }

    fn plus(&self, other: &Expr) -> Expr {
        if self.is_undefined() || other.is_zero() {
            return self.clone();
        }
        if other.is_undefined() || self.is_zero() {
            return other.clone();
        }
        if self.denominator() == other.denominator() {
            return Expr::fraction(self.numerator().plus(other.numerator()), self.denominator().to_vec());
        }
        if work::is_exhausted() {
            return Expr::undefined();
        }
        let common = merge(self.denominator(), other.denominator(), u32::max);
        let widen = |part: &Expr| {
            let held = |poly: &Poly| part.denominator().iter().find(|(p, _)| p == poly).map_or(0, |(_, n)| *n);
            expand(part.numerator().clone(), common.iter().map(|(poly, count)| (poly, count - held(poly))))
        };
        Expr::fraction(widen(self).plus(&widen(other)), common)
    }

    fn minus(&self, other: &Expr) -> Expr {
        let is_plain = |expr: &Expr| expr.denominator().is_empty() && !expr.is_zero() && !expr.contents().undefined;
        match () {
            () if other.is_zero() => self.clone(),
            () if is_plain(self) && is_plain(other) => Expr::poly(self.numerator().minus(other.numerator())),
            () => self.plus(&other.neg()),
        }
    }

    fn times(&self, other: &Expr) -> Expr {
        if self.is_undefined() || other.is_one() {
            return self.clone();
        }
        if other.is_undefined() || self.is_one() {
            return other.clone();
        }
        let (left, right) = (self.numerator(), other.numerator());
        let terms = left.terms().len() * right.terms().len();
        let longest = |poly: &Poly| poly.terms().iter().map(|(_, c)| c.bits()).max().unwrap_or(0);
        let bits = longest(left) + longest(right);
        if terms > MAX_TERMS || bits > MAX_BITS || !work::spend(2 + 2 * terms * (1 + bits / 256)) {
            return Expr::undefined();
        }
        // A constant factor brings nothing that could cancel.
        if let Some(other) = [(left, other, self), (right, self, other)].into_iter().find_map(|(poly, other, own)| {
            matches!(poly.terms(), [(monomial, _)] if monomial.is_one() && own.denominator().is_empty())
                .then_some(other)
        }) {
            return Expr::raw(left.times(right), other.denominator().to_vec());
        }
        Expr::fraction(left.times(right), merge(self.denominator(), other.denominator(), u32::saturating_add))
    }

    /// The expression as `Σ monomial · coefficient`, where the monomials hold the numerator's atoms that pass.
    ///
    /// Over the calls, `1 + T(n)/2 + p·T(n)` is `[(1, 1), (T(n), 1/2 + p)]`.
    pub fn collect(&self, mut test: impl FnMut(&Atom) -> bool) -> Vec<(Monomial, Expr)> {
        let mut groups: BTreeMap<Monomial, Vec<_>> = BTreeMap::new();
        for (monomial, coefficient) in self.numerator().terms() {
            let (key, rest) = monomial.partition(&mut test);
            groups.entry(key).or_default().push((rest, coefficient.clone()));
        }
        let coefficient = |terms| Expr::fraction(Poly::from_terms(terms), self.denominator().to_vec());
        groups.into_iter().map(|(key, terms)| (key, coefficient(terms))).collect()
    }

    /// The coefficients, lowest first, if this is a polynomial in the variable.
    pub fn polynomial_in(&self, var: &Var) -> Option<Vec<Expr>> {
        let rows = self.numerator().coefficients(&Atom::new(Kind::Var(var.clone())))?;
        let rows: Vec<_> = rows.into_iter().map(|row| Expr::fraction(row, self.denominator().to_vec())).collect();
        rows.iter().all(|row| !row.mentions(var)).then_some(rows)
    }

    /// `(a, b)` with `self = a·var + b`.
    pub fn linear_in(&self, var: &Var) -> Option<(Expr, Expr)> {
        match &self.polynomial_in(var)?[..] {
            [offset] => Some((Expr::zero(), offset.clone())),
            [offset, slope] => Some((slope.clone(), offset.clone())),
            _ => None,
        }
    }

    /// A constant and powers of atoms and of primitive polynomials, whose product this is.
    pub fn factored(&self) -> (Rational, Vec<(Expr, i32)>) {
        if self.is_zero() {
            return (Rational::ZERO, Vec::new());
        }
        let (constant, monomial, above) = factor::factorise(self.numerator());
        let atoms = monomial.factors().iter().map(|(atom, exponent)| (Expr::atom(atom), *exponent));
        let above = above.into_iter().map(|(poly, count)| (Expr::poly(poly), count as i32));
        let below = self.denominator().iter().map(|(poly, count)| (Expr::poly(poly.clone()), -(*count as i32)));
        (constant, atoms.chain(above).chain(below).collect())
    }

    /// Everything that the expression divides by at its top level, with multiplicities.
    pub fn divisors(&self) -> Vec<(Expr, u32)> {
        let common = self.numerator().common_monomial();
        let atoms = common.factors().iter().filter(|(_, e)| *e < 0).map(|(a, e)| (Expr::atom(a), e.unsigned_abs()));
        atoms.chain(self.denominator().iter().map(|(poly, count)| (Expr::poly(poly.clone()), *count))).collect()
    }
}

fn expand<'a>(start: Poly, factors: impl Iterator<Item = (&'a Poly, u32)>) -> Poly {
    factors.flat_map(|(poly, count)| std::iter::repeat_n(poly, count as usize)).fold(start, |product, poly| {
        work::spend(2 * product.terms().len() * poly.terms().len());
        product.times(poly)
    })
}

fn merge(left: &[(Poly, u32)], right: &[(Poly, u32)], combine: fn(u32, u32) -> u32) -> Vec<(Poly, u32)> {
    let mut merged = left.to_vec();
    for (poly, count) in right {
        match merged.binary_search_by(|(other, _)| other.cmp(poly)) {
            Ok(at) => merged[at].1 = combine(merged[at].1, *count),
            Err(at) => merged.insert(at, (poly.clone(), *count)),
        }
    }
    merged
}

impl Neg for &Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        if self.is_undefined() {
            return self.clone();
        }
        Expr::raw(self.numerator().negated(), self.denominator().to_vec())
    }
}

impl Neg for Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        -&self
    }
}

/// Implements an operator for owned and borrowed expressions, and for a whole number on the right.
macro_rules! operator {
    ($name:ident, $method:ident, $body:expr) => {
        operator!(@for $name, $method, $body, Expr);
        operator!(@for $name, $method, $body, &Expr);
    };
    (@for $name:ident, $method:ident, $body:expr, $left:ty) => {
        impl $name<&Expr> for $left {
            type Output = Expr;
            fn $method(self, other: &Expr) -> Expr {
                let apply: fn(&Expr, &Expr) -> Expr = $body;
                apply(&self, other)
            }
        }
        impl $name<Expr> for $left {
            type Output = Expr;
            fn $method(self, other: Expr) -> Expr {
                self.$method(&other)
            }
        }
        impl $name<i64> for $left {
            type Output = Expr;
            fn $method(self, other: i64) -> Expr {
                self.$method(&Expr::int(other))
            }
        }
    };
}

operator!(Add, add, Expr::plus);
operator!(Sub, sub, Expr::minus);
operator!(Mul, mul, Expr::times);
operator!(Div, div, |a, b| a.times(&b.recip()));

impl Sum for Expr {
    fn sum<I: Iterator<Item = Expr>>(parts: I) -> Expr {
        // Polynomial parts are sorted once, where adding them one by one would be quadratic.
        let (mut terms, mut rest) = (Vec::new(), Expr::zero());
        for part in parts {
            if part.denominator().is_empty() && !part.is_undefined() {
                terms.extend_from_slice(part.numerator().terms());
            } else {
                rest = rest + part;
            }
        }
        if terms.is_empty() { rest } else { rest + Expr::raw(Poly::from_terms(terms), Vec::new()) }
    }
}

impl Product for Expr {
    fn product<I: Iterator<Item = Expr>>(parts: I) -> Expr {
        parts.fold(Expr::one(), |product, part| product * part)
    }
}
