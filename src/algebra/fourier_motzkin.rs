//! Refutes linear inequalities by Fourier–Motzkin elimination, tightened over the whole numbers.
//!
//! From `i − 1 ≥ 0`, `n − i − 1 ≥ 0` and `1 − n ≥ 0`, eliminating `i` gives `n − 2 ≥ 0`, and then `n` gives `−1 ≥ 0`.
//! A row that overflows is dropped, which can only lose a refutation.

use smallvec::SmallVec;

use crate::base::work;

const MAX_ROWS: usize = 300;

/// `Σ coefficients[j]·x[j] + constant ≥ 0`, or `> 0`. Missing coefficients are zero.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    pub coefficients: SmallVec<[i128; 4]>,
    pub constant: i128,
    pub is_weak: bool,
}

// By hand, to copy the coefficients as one block.
impl Clone for Row {
    fn clone(&self) -> Row {
        Row { coefficients: SmallVec::from_slice(&self.coefficients), ..*self }
    }
}

impl Row {
    fn at(&self, column: usize) -> i128 {
        self.coefficients.get(column).copied().unwrap_or(0)
    }

    fn is_constant(&self) -> bool {
        self.coefficients.iter().all(|c| *c == 0)
    }

    fn is_false(&self) -> bool {
        self.is_constant() && (self.constant < 0 || (self.constant == 0 && !self.is_weak))
    }

    fn tightened(mut self, is_integer: &[bool]) -> Row {
        self.coefficients.resize(is_integer.len(), 0);
        let mut divisor = self.coefficients.iter().fold(0, |d, c| gcd(d, *c));
        if divisor == 0 {
            return self;
        }
        if self.coefficients.iter().zip(is_integer).all(|(c, whole)| *c == 0 || *whole) {
            self.constant -= i128::from(!self.is_weak);
            self.is_weak = true;
        } else {
            divisor = gcd(divisor, self.constant);
        }
        if divisor > 1 {
            self.coefficients.iter_mut().for_each(|c| *c /= divisor);
            self.constant = self.constant.div_euclid(divisor);
        }
        self
    }

    /// The sum of positive multiples in which the column cancels.
    fn combined(&self, upper: &Row, column: usize) -> Option<Row> {
        let mix = |a: i128, b: i128| {
            let sum = a.checked_mul(-upper.at(column))?.checked_add(b.checked_mul(self.at(column))?)?;
            (sum.unsigned_abs() < 1 << 120).then_some(sum)
        };
        let coefficients = self.coefficients.iter().zip(&upper.coefficients).map(|(a, b)| mix(*a, *b));
        Some(Row {
            coefficients: coefficients.collect::<Option<_>>()?,
            constant: mix(self.constant, upper.constant)?,
            is_weak: self.is_weak && upper.is_weak,
        })
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    match (a.abs(), b.abs()) {
        (rest, 0) | (0, rest) => rest,
        (1, _) | (_, 1) => 1,
        (a, b) => gcd(b, a % b),
    }
}

/// Rows that follow from the given ones and mention no column but `kept`; `None` if there is no solution.
pub(super) fn project(rows: &[Row], is_integer: &[bool], kept: Option<usize>) -> Option<Vec<Row>> {
    let mut rows: Vec<_> = rows.iter().map(|row| row.clone().tightened(is_integer)).collect();
    loop {
        if rows.iter().any(Row::is_false) {
            return None;
        }
        rows.retain(|row| !row.is_constant());
        // Of parallel rows the strongest sorts first.
        rows.sort();
        rows.dedup_by(|later, first| later.coefficients == first.coefficients);
        rows.truncate(MAX_ROWS);
        if !work::spend(1 + rows.len() * (1 + is_integer.len() / 8)) {
            return Some(Vec::new());
        }
        let growth = |column: usize| {
            let count = |sign| rows.iter().filter(|row| row.at(column).signum() == sign).count();
            let (lower, upper) = (count(1), count(-1));
            // Reals go first and unit coefficients next, as eliminating those loses nothing.
            let is_lossy = is_integer[column] && lower * upper > 0 && rows.iter().any(|row| row.at(column).abs() > 1);
            (lower + upper > 0).then_some((is_integer[column], is_lossy, lower * upper, column))
        };
        let columns = (0..is_integer.len()).filter(|column| Some(*column) != kept);
        let Some((.., column)) = columns.filter_map(growth).min() else { return Some(rows) };
        let (touched, mut next): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.at(column) != 0);
        for lower in touched.iter().filter(|row| row.at(column) > 0) {
            let uppers = touched.iter().filter(|row| row.at(column) < 0);
            next.extend(uppers.filter_map(|upper| lower.combined(upper, column)).map(|row| row.tightened(is_integer)));
        }
        rows = next;
    }
}
