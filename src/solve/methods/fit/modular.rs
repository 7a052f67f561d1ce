//! Rules out a fit by arithmetic modulo a prime, where exact elimination on harmonic numbers would be slow.
//!
//! Equations that have a solution in fractions have one modulo all but a few primes. At worst a fit is missed.

use crate::algebra::{Atom, Expr, Poly, Var};
use crate::base::number::{Integer, Rational};
use crate::base::work;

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

/// The residues of expressions at one point. A symbol gets an arbitrary one, the same at every point.
struct Residues<'a> {
    point: &'a [(Var, Expr)],
    symbols: &'a mut Vec<Var>,
    known: Vec<(Atom, u64)>,
}

impl Residues<'_> {
    fn expr(&mut self, expr: &Expr) -> Option<u64> {
        let above = self.poly(expr.numerator())?;
        let divide = |rest: u64, (below, count): &(Poly, u32)| {
            Some(rest * power(inverse(self.poly(below)?)?, (*count).into()) % PRIME)
        };
        expr.denominator().iter().try_fold(above, divide)
    }

    fn poly(&mut self, poly: &Poly) -> Option<u64> {
        poly.terms().iter().try_fold(0, |sum, (monomial, coefficient)| {
            let mut term = residue(coefficient)?;
            for (atom, count) in monomial.factors() {
                let base = self.atom(atom)?;
                term =
                    term * power(if *count < 0 { inverse(base)? } else { base }, count.unsigned_abs().into()) % PRIME;
            }
            Some((sum + term) % PRIME)
        })
    }

    fn atom(&mut self, atom: &Atom) -> Option<u64> {
        if let Some((_, known)) = self.known.iter().find(|(other, _)| other == atom) {
            return Some(*known);
        }
        let value = Expr::atom(atom).substitute(self.point);
        let found = if value.as_atom() == Some(atom) {
            let symbol = atom.as_var()?;
            if !self.symbols.contains(symbol) {
                self.symbols.push(symbol.clone());
            }
            power(16807, 1000 + self.symbols.iter().position(|other| other == symbol)? as u64 * 7919)
        } else {
            self.expr(&value)?
        };
        self.known.push((atom.clone(), found));
        Some(found)
    }
}

/// Whether no combination of the family has these values. `false` where one has no residue, as a root has not.
pub fn is_hopeless(family: &[Expr], points: &[Vec<(Var, Expr)>], values: &[Expr]) -> bool {
    let (mut pivots, mut symbols): (Vec<(usize, Vec<u64>)>, _) = (Vec::new(), Vec::new());
    for (point, value) in points.iter().zip(values) {
        work::spend(family.len() * 2);
        let mut residues = Residues { point, symbols: &mut symbols, known: Vec::new() };
        let Some(mut row) = family.iter().chain([value]).map(|term| residues.expr(term)).collect::<Option<Vec<_>>>()
        else {
            return false;
        };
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
