//! Rules out a fit by arithmetic modulo a prime, where exact elimination on harmonic numbers would be slow.
//!
//! Equations that have a solution in fractions have one modulo all but a few primes. At worst a fit is missed.

use crate::algebra::{Atom, Expr, Poly, Var, work};
use crate::number::{Integer, Rational};

const PRIME: u64 = (1 << 31) - 1;

fn power(base: u64, exponent: u64) -> u64 {
    let square =
        |result: u64, bit: u32| result * result % PRIME * if exponent >> bit & 1 == 1 { base } else { 1 } % PRIME;
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, square)
}

fn inverse(value: u64) -> Option<u64> {
    (value != 0).then(|| if value == 1 { 1 } else { power(value, PRIME - 2) })
}

fn residue(value: &Rational) -> Option<u64> {
    let reduce = |whole: &Integer| {
        i64::try_from(whole % Integer::from(PRIME)).ok().map(|rest| rest.rem_euclid(PRIME as i64) as u64)
    };
    Some(reduce(value.numerator())? * inverse(reduce(&value.denominator().clone().into())?)? % PRIME)
}

fn row(family: &[Expr], point: &[(Var, Expr)], value: &Expr) -> Option<Vec<u64>> {
    let mut atoms: Vec<(Atom, u64)> = Vec::new();
    let mut poly = |poly: &Poly| {
        poly.terms().iter().try_fold(0, |sum, (monomial, coefficient)| {
            let mut term = residue(coefficient)?;
            for (atom, count) in monomial.factors() {
                if !atoms.iter().any(|(known, _)| known == atom) {
                    atoms.push((atom.clone(), residue(&Expr::atom(atom).substitute(point).as_rational()?)?));
                }
                let base = atoms.iter().find(|(known, _)| known == atom)?.1;
                term =
                    term * power(if *count < 0 { inverse(base)? } else { base }, count.unsigned_abs().into()) % PRIME;
            }
            Some((sum + term) % PRIME)
        })
    };
    let mut entry = |term: &Expr| {
        let above = poly(term.numerator())?;
        term.denominator()
            .iter()
            .try_fold(above, |rest, (below, count)| Some(rest * power(inverse(poly(below)?)?, (*count).into()) % PRIME))
    };
    family.iter().chain([value]).map(&mut entry).collect()
}

/// Whether no combination of the family has these values. `false` where they are not all numbers.
pub fn is_hopeless(family: &[Expr], points: &[Vec<(Var, Expr)>], values: &[Expr]) -> bool {
    let mut pivots: Vec<(usize, Vec<u64>)> = Vec::new();
    for (point, value) in points.iter().zip(values) {
        work::spend(family.len() * 2);
        let Some(mut row) = value.as_rational().and_then(|_| row(family, point, value)) else { return false };
        for (column, pivot) in &pivots {
            let factor = PRIME - row[*column];
            row.iter_mut().zip(pivot).for_each(|(entry, above)| *entry = (*entry + factor * above) % PRIME);
        }
        match row.iter().position(|entry| *entry != 0) {
            Some(column) if column == family.len() => return true,
            Some(column) => {
                let scale = inverse(row[column]).unwrap_or(1);
                pivots.push((column, row.iter().map(|entry| entry * scale % PRIME).collect()));
            }
            None => {}
        }
    }
    false
}
