//! The affine relations that hold among some numbers on every path (Karr's analysis).
//!
//! For `partition`, the points `(n, a, b)` = (0, 0, 0), (1, 1, 0) and (1, 0, 1) span the plane `b = n − a`.

use crate::algebra::{Expr, Monomial};
use crate::base::number::Rational;

/// The span of the points seen, as reduced rows whose first coordinate is 1 for a point and 0 for a direction.
#[derive(Clone, Debug, Default)]
pub struct Hull {
    rows: Vec<(usize, Vec<Rational>)>,
}

impl Hull {
    /// Takes in every value of these coordinates, and says whether the hull grew.
    pub fn include(&mut self, coordinates: &[Expr]) -> bool {
        let width = coordinates.len() + 1;
        let blank = || vec![Rational::ZERO; width];
        let mut generators = vec![(Some(Monomial::default()), blank())];
        generators[0].1[0] = Rational::ONE;
        for (at, coordinate) in coordinates.iter().enumerate() {
            if !coordinate.denominator().is_empty() {
                generators.push((None, blank()));
                generators.last_mut().into_iter().for_each(|(_, row)| row[at + 1] = Rational::ONE);
                continue;
            }
            for (monomial, coefficient) in coordinate.numerator().terms() {
                let known = generators.iter().position(|(other, _)| other.as_ref() == Some(monomial));
                let index = known.unwrap_or_else(|| {
                    generators.push((Some(monomial.clone()), blank()));
                    generators.len() - 1
                });
                generators[index].1[at + 1] = coefficient.clone();
            }
        }
        generators.into_iter().fold(false, |grew, (_, row)| self.insert(row) | grew)
    }

    fn insert(&mut self, mut row: Vec<Rational>) -> bool {
        for (pivot, other) in &self.rows {
            eliminate(&mut row, other, *pivot);
        }
        let Some(pivot) = row.iter().position(|entry| !entry.is_zero()) else { return false };
        let lead = row[pivot].clone();
        row.iter_mut().for_each(|entry| *entry /= &lead);
        self.rows.iter_mut().for_each(|(_, other)| eliminate(other, &row, pivot));
        self.rows.push((pivot, row));
        true
    }

    /// Whether the coordinates before this one leave it open.
    pub fn is_free(&self, coordinate: usize) -> bool {
        self.rows.iter().any(|(pivot, _)| *pivot == coordinate + 1)
    }

    /// The next coordinate, if the earlier ones determine it.
    pub fn next(&self, earlier: &[Expr]) -> Option<Expr> {
        let column = earlier.len() + 1;
        let term = |(pivot, row): &(usize, Vec<Rational>)| {
            let weight = Expr::rational(row[column].clone());
            if *pivot == 0 { weight } else { weight * &earlier[pivot - 1] }
        };
        (!self.is_free(earlier.len())).then(|| self.rows.iter().filter(|(pivot, _)| *pivot < column).map(term).sum())
    }
}

fn eliminate(row: &mut [Rational], by: &[Rational], pivot: usize) {
    let factor = row[pivot].clone();
    if !factor.is_zero() {
        row.iter_mut().zip(by).for_each(|(entry, other)| *entry -= &factor * other);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Sort, Var};

    #[test]
    fn points_span_a_plane_that_fixes_the_last_coordinate() {
        let mut hull = Hull::default();
        for point in [[0, 0, 0], [1, 1, 0], [1, 0, 1]] {
            assert!(hull.include(&point.map(Expr::int)));
        }
        let [n, a] = ["n", "a"].map(|name| Expr::var(&Var::fresh(name, Sort::Nat)));
        assert_eq!((hull.next(std::slice::from_ref(&n)), hull.next(&[n.clone(), a.clone()])), (None, Some(&n - &a)));
        assert!(!hull.include(&[&n * &n, a.clone(), &n * &n - &a]));
        assert!(hull.include(&[n.clone(), a, n]) && hull.is_free(2));
    }
}
