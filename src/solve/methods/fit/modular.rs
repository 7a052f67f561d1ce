//! Rules out a fit by arithmetic modulo a prime, where exact elimination on harmonic numbers would be slow.
//!
//! Equations that have a solution in fractions have one modulo all but a few primes. At worst a fit is missed.

use crate::algebra::linear_system::Elimination;
use crate::algebra::{Atom, Expr, Scalar, Var};
use crate::base::number::{Integer, Rational};

const PRIME: i64 = (1 << 31) - 1;

#[derive(Clone, Copy)]
struct Residue(i64);

impl Scalar for Residue {
    fn of(number: &Rational) -> Option<Residue> {
        let reduce = |whole: &Integer| Residue((whole % PRIME).rem_euclid(PRIME));
        let above = reduce(number.numerator());
        if number.is_int() { Some(above) } else { above.times(&reduce(number.denominator().as_ibig()).power(-1)?) }
    }

    fn is_exactly_zero(&self) -> bool {
        self.0 == 0
    }

    fn plus(self, other: &Residue) -> Residue {
        Residue((self.0 + other.0) % PRIME)
    }

    fn times(&self, other: &Residue) -> Option<Residue> {
        Some(Residue(self.0 * other.0 % PRIME))
    }

    /// A negative one by Fermat's little theorem.
    fn power(&self, exponent: i64) -> Option<Residue> {
        let count = if exponent < 0 { exponent.rem_euclid(PRIME - 1) } else { exponent };
        let square = |power: i64, bit| power * power % PRIME * if count >> bit & 1 == 1 { self.0 } else { 1 } % PRIME;
        (exponent >= 0 || self.0 != 0).then(|| Residue((0..i64::BITS - count.leading_zeros()).rev().fold(1, square)))
    }
}

/// The residues of expressions at one point. A symbol gets an arbitrary one, the same at every point.
struct Residues<'a> {
    point: &'a [(Var, Expr)],
    symbols: &'a mut Vec<Var>,
    known: Vec<(Atom, Residue)>,
}

impl Residues<'_> {
    fn expr(&mut self, expr: &Expr) -> Option<Residue> {
        expr.evaluate(|atom| self.atom(atom))
    }

    fn atom(&mut self, atom: &Atom) -> Option<Residue> {
        if let Some((_, known)) = self.known.iter().find(|(other, _)| other == atom) {
            return Some(*known);
        }
        let value = Expr::atom(atom).substitute(self.point);
        let found = if value.as_atom() == Some(atom) {
            let symbol = atom.as_var()?;
            if !self.symbols.contains(symbol) {
                self.symbols.push(symbol.clone());
            }
            Residue(16807).power(1000 + self.symbols.iter().position(|other| other == symbol)? as i64 * 7919)?
        } else {
            self.expr(&value)?
        };
        self.known.push((atom.clone(), found));
        Some(found)
    }
}

/// Whether no combination of the family has these values. `false` where one has no residue, as a root has not.
pub fn is_hopeless(family: &[Expr], points: &[Vec<(Var, Expr)>], values: &[Expr]) -> bool {
    let (mut elimination, mut symbols) = (Elimination::new(), Vec::new());
    let mut agreements = points.iter().zip(values).map_while(|(point, value)| {
        let mut residues = Residues { point, symbols: &mut symbols, known: Vec::new() };
        let row = family.iter().map(|term| residues.expr(term)).collect::<Option<_>>()?;
        elimination.equate(row, &residues.expr(value)?)
    });
    agreements.any(|agrees| !agrees)
}
