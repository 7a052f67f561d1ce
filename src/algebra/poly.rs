//! Sparse polynomials over atoms. Exponents may be negative, so `1/n` and `2^(-n)` are single terms.

use std::cmp::Ordering;

use dashu_base::{BitTest, Gcd};
use smallvec::{SmallVec, smallvec};

use super::{Atom, Kind, Sort};
use crate::base::number::{self, Integer, Rational, RationalExt, words};
use crate::base::work;

const BITS_REDUCED_IN_A_STEP: usize = 256;

/// Atoms in ascending order, with exponents that are not zero.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Monomial(SmallVec<[(Atom, i32); 2]>);

// By hand, as the derived form is slow on the short ones that are copied most.
impl Clone for Monomial {
    fn clone(&self) -> Monomial {
        match &self.0[..] {
            [] => Monomial::default(),
            [only] => Monomial(smallvec![only.clone()]),
            _ => Monomial(self.0.clone()),
        }
    }
}

impl Monomial {
    pub fn of(atom: Atom, exponent: i32) -> Monomial {
        Monomial(if exponent == 0 { SmallVec::new() } else { smallvec![(atom, exponent)] })
    }

    pub fn factors(&self) -> &[(Atom, i32)] {
        &self.0
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    /// The atom, if this is one atom to the first power.
    pub fn as_atom(&self) -> Option<&Atom> {
        if let [(atom, 1)] = &self.0[..] { Some(atom) } else { None }
    }

    pub fn exponent_of(&self, atom: &Atom) -> i32 {
        self.0.iter().find(|(other, _)| other == atom).map_or(0, |(_, exponent)| *exponent)
    }

    pub fn degree(&self) -> i32 {
        self.0.iter().map(|(_, exponent)| exponent).sum()
    }

    pub fn times(&self, other: &Monomial) -> Monomial {
        match () {
            () if other.is_one() => self.clone(),
            () if self.is_one() => other.clone(),
            () => self.merge(other, i32::saturating_add),
        }
    }

    pub fn inverse(&self) -> Monomial {
        Monomial(self.0.iter().map(|(atom, exponent)| (atom.clone(), -exponent)).collect())
    }

    /// The factors whose atoms pass the test, and the others.
    pub fn partition(&self, mut test: impl FnMut(&Atom) -> bool) -> (Monomial, Monomial) {
        let (yes, no) = self.0.iter().cloned().partition(|(atom, _)| test(atom));
        (Monomial(yes), Monomial(no))
    }

    fn merge(&self, other: &Monomial, combine: impl Fn(i32, i32) -> i32) -> Monomial {
        let merged = self.zip(other).map(|(atom, a, b)| (atom, combine(a, b)));
        Monomial(merged.filter(|(_, exponent)| *exponent != 0).map(|(atom, e)| (atom.clone(), e)).collect())
    }

    /// Each atom of either, with its exponent in both.
    fn zip<'a>(&'a self, other: &'a Monomial) -> impl Iterator<Item = (&'a Atom, i32, i32)> {
        let (mut left, mut right) = (self.0.iter().peekable(), other.0.iter().peekable());
        std::iter::from_fn(move || {
            let order = match (left.peek(), right.peek()) {
                (Some(a), Some(b)) => a.0.cmp(&b.0),
                (Some(_), None) => Ordering::Less,
                (None, _) => Ordering::Greater,
            };
            match order {
                Ordering::Less => left.next().map(|(atom, a)| (atom, *a, 0)),
                Ordering::Greater => right.next().map(|(atom, b)| (atom, 0, *b)),
                Ordering::Equal => left.next().zip(right.next()).map(|((atom, a), (_, b))| (atom, *a, *b)),
            }
        })
    }
}

/// Lexicographic, so that multiplication keeps the order.
impl Ord for Monomial {
    fn cmp(&self, other: &Monomial) -> Ordering {
        let (left, right) = (self.factors(), other.factors());
        let shared = left.iter().zip(right).take_while(|(a, b)| a == b).count();
        match (left.get(shared), right.get(shared)) {
            (Some((atom, a)), Some((other, b))) => match atom.cmp(other) {
                Ordering::Less => a.cmp(&0),
                Ordering::Greater => 0.cmp(b),
                Ordering::Equal => a.cmp(b),
            },
            (a, b) => a.map_or(0, |factor| factor.1).cmp(&b.map_or(0, |factor| factor.1)),
        }
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Monomial) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Terms in ascending order, with coefficients that are not zero.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Poly(Vec<(Monomial, Rational)>);

impl Poly {
    pub fn term(monomial: Monomial, coefficient: Rational) -> Poly {
        Poly(if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] })
    }

    pub fn constant(value: Rational) -> Poly {
        Poly::term(Monomial::default(), value)
    }

    pub fn from_terms(mut terms: Vec<(Monomial, Rational)>) -> Poly {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 = number::sum(&kept.1, &later.1);
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Poly(terms).paid_for()
    }

    /// Reducing a fraction takes quadratic time, and a quadratic recurrence doubles its length at each step.
    fn paid_for(self) -> Poly {
        work::spend(self.0.iter().map(|(_, c)| (c.denominator().bit_len() / BITS_REDUCED_IN_A_STEP).pow(2)).sum());
        self
    }

    pub fn terms(&self) -> &[(Monomial, Rational)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn constant_term(&self) -> Rational {
        self.0.iter().find(|(monomial, _)| monomial.is_one()).map_or(Rational::ZERO, |(_, c)| c.clone())
    }

    pub fn atoms(&self) -> Vec<Atom> {
        let mut atoms: Vec<_> = self.0.iter().flat_map(|(m, _)| &m.0).map(|(atom, _)| atom.clone()).collect();
        atoms.sort();
        atoms.dedup();
        atoms
    }

    pub fn plus(&self, other: &Poly) -> Poly {
        self.merged(other, Rational::clone)
    }

    pub fn minus(&self, other: &Poly) -> Poly {
        self.merged(other, |coefficient| -coefficient)
    }

    /// The sum in which the other's coefficients are mapped first.
    fn merged(&self, other: &Poly, signed: impl Fn(&Rational) -> Rational) -> Poly {
        work::spend(self.0.len() + other.0.len());
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        let mut own = self.0.iter().peekable();
        for (monomial, coefficient) in &other.0 {
            terms.extend(std::iter::from_fn(|| own.next_if(|(earlier, _)| earlier < monomial)).cloned());
            let total = match own.next_if(|(same, _)| same == monomial) {
                Some((_, known)) => number::sum(known, &signed(coefficient)),
                None => signed(coefficient),
            };
            if !total.is_zero() {
                terms.push((monomial.clone(), total));
            }
        }
        terms.extend(own.cloned());
        Poly(terms).paid_for()
    }

    /// The product with one term whose coefficient is not zero.
    pub fn scaled(&self, monomial: &Monomial, coefficient: &Rational) -> Poly {
        work::watch(self.0.len());
        let scaled = |c: &Rational| if coefficient.is_one() { c.clone() } else { number::product(c, coefficient) };
        Poly(self.0.iter().map(|(m, c)| (m.times(monomial), scaled(c))).collect())
    }

    pub fn negated(&self) -> Poly {
        Poly(self.0.iter().map(|(m, c)| (m.clone(), -c)).collect())
    }

    /// The polynomial with another constant term.
    pub fn with_constant(&self, constant: Rational) -> Poly {
        let mut terms = Vec::with_capacity(self.0.len() + 1);
        terms.extend(self.0.iter().filter(|(monomial, _)| !monomial.is_one()).cloned());
        if !constant.is_zero() {
            let at = terms.partition_point(|(monomial, _)| *monomial < Monomial::default());
            terms.insert(at, (Monomial::default(), constant));
        }
        Poly(terms)
    }

    pub fn times(&self, other: &Poly) -> Poly {
        if let ([(monomial, coefficient)], whole) | (whole, [(monomial, coefficient)]) = (&self.0[..], &other.0[..]) {
            let scaled = whole.iter().map(|(m, c)| (m.times(monomial), number::product(c, coefficient)));
            return Poly(scaled.collect()).paid_for();
        }
        let product = |(m, c): &(Monomial, Rational)| other.scaled(m, c).0;
        Poly::from_terms(self.0.iter().flat_map(product).collect())
    }

    /// The largest monomial that divides every term; its exponents may be negative.
    pub fn common_monomial(&self) -> Monomial {
        self.0.iter().map(|(m, _)| m.clone()).reduce(|a, b| a.merge(&b, i32::min)).unwrap_or_default()
    }

    /// Whether all coefficients are whole, and that of some term other than the constant is 1 or −1.
    pub(super) fn is_monic_and_whole(&self) -> bool {
        let is_unit = |(m, c): &(Monomial, Rational)| !m.is_one() && (c.is_one() || *c == Rational::NEG_ONE);
        self.0.iter().all(|(_, c)| c.is_int()) && self.0.iter().any(is_unit)
    }

    /// The positive number whose removal leaves coprime whole coefficients.
    pub fn content(&self) -> Rational {
        let is_unit = |(_, c): &(Monomial, Rational)| c.is_one() || *c == Rational::NEG_ONE;
        if self.0.iter().all(|(_, c)| c.is_int()) && self.0.iter().any(is_unit) {
            return Rational::ONE;
        }
        let gcd = |a: Rational, (_, b): &(Monomial, Rational)| {
            number::before_gcd(words(&a).min(words(b)));
            let common = a.denominator().gcd(b.denominator());
            let multiple = a.denominator() / common * b.denominator();
            Rational::from_parts(Integer::from(a.numerator().gcd(b.numerator())), multiple)
        };
        self.0.first().map_or(Rational::ONE, |(_, first)| self.0[1..].iter().fold(first.magnitude(), gcd))
    }

    /// `(c, m, p)` with `self = c·m·p`, where `p` is a true polynomial with coprime whole coefficients that is
    /// positive at a typical point: `n − 1` and `1 − p`, not their negatives.
    pub fn primitive(&self) -> (Rational, Monomial, Poly) {
        let monomial = self.common_monomial();
        let content = self.content();
        let scale = if content.is_one() { Rational::ONE } else { Rational::ONE / &content };
        let rest = self.scaled(&monomial.inverse(), &scale);
        if rest.is_oriented() { (content, monomial, rest) } else { (-content, monomial, rest.negated()) }
    }

    /// True of exactly one of `p` and `−p`.
    pub fn is_oriented(&self) -> bool {
        // Each atom gets a slightly different value, so that `n − m` does not vanish.
        let atoms = self.atoms();
        let nudge = |atom: &Atom| 0.01 / (2 + atoms.partition_point(|other| other < atom)) as f64;
        let typical = |atom: &Atom| match atom.kind() {
            Kind::Var(var) if matches!(var.sort(), Sort::Probability | Sort::Unit) => 0.6 + nudge(atom),
            Kind::Power(base, exponent) if base.as_rational().is_some() && exponent.as_rational().is_some() => {
                base.numerator().constant_term().as_f64().powf(exponent.numerator().constant_term().as_f64())
            }
            _ => 1e6 * (1.0 + nudge(atom)),
        };
        let size = |(m, c): &(Monomial, Rational)| m.0.iter().fold(c.as_f64(), |x, (a, e)| x * typical(a).powi(*e));
        let value: f64 = self.0.iter().map(size).sum();
        if value.is_normal() { value > 0.0 } else { self.0.last().is_none_or(|(_, c)| c.sign_number() > 0) }
    }

    /// The quotient by a primitive polynomial, if nothing remains.
    pub fn divided(&self, divisor: &Poly) -> Option<Poly> {
        let (lead, lead_coefficient) = divisor.0.last()?;
        if self.0.len() < 2 {
            return self.is_zero().then(Poly::default);
        }
        let shift = self.common_monomial();
        let mut rest = self.scaled(&shift.inverse(), &Rational::ONE);
        let is_whole = |monomial: &Monomial| monomial.0.iter().all(|(_, exponent)| *exponent > 0);
        if !is_whole(&rest.0[0].0.times(&divisor.0[0].0.inverse())) {
            return None;
        }
        let mut quotient = Vec::new();
        while let Some((top, coefficient)) = rest.0.last() {
            number::before_gcd(words(coefficient).min(words(lead_coefficient)));
            let (step, amount) = (top.times(&lead.inverse()), coefficient / lead_coefficient);
            if !is_whole(&step) || work::is_exhausted() {
                return None;
            }
            rest = rest.plus(&divisor.scaled(&step, &-&amount));
            quotient.push((step.times(&shift), amount));
        }
        Some(Poly::from_terms(quotient))
    }

    /// The coefficients of the powers of an atom, lowest first; `None` if a power is negative or huge.
    pub fn coefficients(&self, atom: &Atom) -> Option<Vec<Poly>> {
        const MAX_DEGREE: usize = 1000;
        let mut rows = vec![Vec::new()];
        for (monomial, coefficient) in &self.0 {
            let degree = usize::try_from(monomial.exponent_of(atom)).ok().filter(|d| *d <= MAX_DEGREE)?;
            rows.resize(rows.len().max(degree + 1), Vec::new());
            rows[degree].push((monomial.partition(|other| other == atom).1, coefficient.clone()));
        }
        Some(rows.into_iter().map(Poly).collect())
    }
}
