//! Roots of polynomials in one variable, given by their coefficients from the lowest.
//!
//! Floats only propose: a rational root is one at which the polynomial is exactly zero.

use crate::base::number::{Rational, RationalExt};

pub fn value_at(coefficients: &[Rational], x: &Rational) -> Rational {
    coefficients.iter().rev().fold(Rational::ZERO, |sum, c| sum * x + c)
}

/// The distinct rational roots that floats can locate: `2x² − 3x + 1` has 1/2 and 1.
pub fn rational_roots(coefficients: &[Rational]) -> Vec<Rational> {
    let floats: Vec<_> = coefficients.iter().map(RationalExt::as_f64).collect();
    let mut near = Vec::new();
    sign_changes(&floats, &mut near);
    let mut roots = Vec::new();
    for x in near {
        let is_root = |guess: &Rational| value_at(coefficients, guess).is_zero();
        let is_close = |guess: &Rational| (guess.as_f64() - x).abs() <= 1e-4 * (1.0 + x.abs());
        roots.extend(convergents(x).into_iter().filter(is_close).find(is_root));
    }
    roots.sort();
    roots.dedup();
    roots
}

/// Where the polynomial changes sign, ascending. `seen` also gets those of every derivative, which is where
/// repeated roots show.
fn sign_changes(coefficients: &[f64], seen: &mut Vec<f64>) -> Vec<f64> {
    let Some((lead, lower @ [_, ..])) = coefficients.split_last() else { return Vec::new() };
    let derivative: Vec<_> = coefficients.iter().enumerate().skip(1).map(|(k, c)| k as f64 * c).collect();
    let radius = |(k, c): (usize, &f64)| (c / lead).abs().powf(1.0 / (lower.len() - k) as f64);
    let reach = 1.0 + 2.0 * lower.iter().enumerate().map(radius).fold(0.0, f64::max);
    let stops = [vec![-reach], sign_changes(&derivative, seen), vec![reach]].concat();
    let is_positive = |x: f64| coefficients.iter().rev().fold(0.0, |sum, c| sum * x + c) > 0.0;
    let bisect = |ends: &[f64]| {
        let (mut low, mut high) = (ends[0], ends[1]);
        let starts_positive = is_positive(low);
        for _ in 0..80 {
            let middle = low.midpoint(high);
            *(if is_positive(middle) == starts_positive { &mut low } else { &mut high }) = middle;
        }
        low
    };
    let found: Vec<_> =
        stops.windows(2).filter(|ends| is_positive(ends[0]) != is_positive(ends[1])).map(bisect).collect();
    seen.extend(&found);
    found
}

/// The best fractions near `x`, simplest first.
pub fn convergents(x: f64) -> Vec<Rational> {
    const LARGEST: f64 = 1e13;
    let (mut previous, mut current, mut rest) = ((0.0, 1.0), (1.0, 0.0), x);
    let mut found = Vec::new();
    loop {
        let step = rest.round();
        (previous, current) = (current, (step * current.0 + previous.0, step * current.1 + previous.1));
        if !(current.0.abs() < LARGEST && current.1.abs() < LARGEST) || current.1 == 0.0 {
            return found;
        }
        found.push(crate::base::number::ratio(current.0 as i64, current.1 as i64));
        rest = 1.0 / (rest - step);
    }
}
