//! Finds the factors of a polynomial that are linear in some atom or free of one. What is left stays whole.
//!
//! For `n² − m²` as a polynomial in `n`, a factor `v·n − λ·u` has `u` dividing `m²` and `v` dividing 1. With `m`
//! set to 3 the roots are ±3, which gives `λ = ±1` for `u = m`; trial division confirms `n − m` and `n + m`.

use super::roots::rational_roots;
use super::{Atom, Monomial, Poly};
use crate::base::number::{Rational, RationalExt, whole};
use crate::base::work;

const MAX_TERMS: usize = 400;
const MAX_DEGREE: usize = 40;
const MAX_DIVISORS: usize = 64;

/// `(c, m, factors)` whose product is the polynomial, which is not zero. The factors are primitive and sorted.
pub(super) fn factorise(poly: &Poly) -> (Rational, Monomial, Vec<(Poly, u32)>) {
    let (mut constant, monomial, primitive) = poly.primitive();
    let mut pending = vec![primitive];
    let mut factors: Vec<(Poly, u32)> = Vec::new();
    while let Some(next) = pending.pop() {
        if next.terms().len() < 2 {
            continue;
        }
        if let Some((factor, quotient)) = split(&next) {
            let (scale, _, quotient) = quotient.primitive();
            constant *= scale;
            pending.extend([factor, quotient]);
        } else {
            match factors.binary_search_by(|(other, _)| other.cmp(&next)) {
                Ok(at) => factors[at].1 += 1,
                Err(at) => factors.insert(at, (next, 1)),
            }
        }
    }
    (constant, monomial, factors)
}

/// A proper primitive factor of a primitive polynomial, and the quotient.
fn split(poly: &Poly) -> Option<(Poly, Poly)> {
    let is_linear = poly.terms().iter().all(|(monomial, _)| monomial.degree() <= 1);
    if is_linear || poly.terms().len() > MAX_TERMS || !work::spend(10 * poly.terms().len()) {
        return None;
    }
    let divide = |factor: Poly| Some((poly.divided(&factor)?, factor)).map(|(quotient, factor)| (factor, quotient));
    let atoms = poly.atoms();
    let views = atoms.iter().filter_map(|atom| Some((atom, poly.coefficients(atom)?)));
    let (atom, rows) = views.min_by_key(|(_, rows)| rows.len())?;
    let shortest = rows.iter().filter(|row| !row.is_zero()).min_by_key(|row| row.terms().len())?;
    if let Some(found) = factorise(shortest).2.into_iter().find_map(|(factor, _)| divide(factor)) {
        return Some(found);
    }
    if !(3..=MAX_DEGREE).contains(&rows.len()) {
        return None;
    }
    let at_point = |poly: &Poly| sample(poly, &atoms);
    let roots = rational_roots(&rows.iter().map(at_point).collect::<Vec<_>>());
    let (lows, highs) = (!roots.is_empty()).then(|| (divisors(&rows[0]), divisors(&rows[rows.len() - 1])))?;
    let x = Monomial::of(atom.clone(), 1);
    let pairs = lows.iter().flat_map(|u| highs.iter().map(move |v| (u, v)));
    pairs.filter(|(u, v)| !at_point(u).is_zero() && !at_point(v).is_zero()).find_map(|(u, v)| {
        roots.iter().filter(|root| !root.is_zero()).find_map(|root| {
            let scale = -root * at_point(v) / at_point(u);
            divide(v.scaled(&x, &Rational::ONE).plus(&u.scaled(&Monomial::default(), &scale)).primitive().2)
        })
    })
}

/// The value at a fixed point with small odd coordinates.
fn sample(poly: &Poly, atoms: &[Atom]) -> Rational {
    let coordinate = |atom: &Atom| whole(atoms.binary_search(atom).map_or(1, |at| 3 + (at * (at + 7)) as i64));
    let power = |(atom, count): &(Atom, i32)| coordinate(atom).checked_pow((*count).into()).unwrap_or(Rational::ONE);
    let term = |(m, c): &(Monomial, Rational)| m.factors().iter().map(power).fold(c.clone(), |a, b| a * b);
    poly.terms().iter().map(term).fold(Rational::ZERO, |sum, term| sum + term)
}

fn divisors(poly: &Poly) -> Vec<Poly> {
    let (_, monomial, factors) = factorise(poly);
    let single = |atom: &Atom| Poly::term(Monomial::of(atom.clone(), 1), Rational::ONE);
    let atoms = monomial.factors().iter().map(|(atom, count)| (single(atom), count.unsigned_abs()));
    let mut found = vec![Poly::constant(Rational::ONE)];
    for (factor, count) in atoms.chain(factors) {
        let mut layer = found.clone();
        for _ in 0..count {
            layer = layer.iter().map(|divisor| divisor.times(&factor)).collect();
            found.extend(layer.iter().cloned());
            found.truncate(MAX_DIVISORS);
        }
    }
    found
}
