//! All complex roots of a polynomial, in floating point, by the iteration of Durand and Kerner.
//!
//! Each guess `z` moves by `p(z)/Π(z − w)` over the other guesses `w`. A root lies within the degree times that step,
//! so small steps and guesses that are well apart locate every root. They only propose: no claim rests on them.

use super::dense::Dense;
use crate::base::number::RationalExt;
use crate::base::work;

const MAX_SWEEPS: u32 = 400;
/// The relative step at which a root counts as found.
const SETTLED: f64 = 1e-12;
/// Numbers that differ by less than this part of their size are not told apart.
const RESOLUTION: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub struct Complex {
    pub re: f64,
    pub im: f64,
}

impl Complex {
    pub fn norm(self) -> f64 {
        self.re.hypot(self.im)
    }

    pub fn is_real(self) -> bool {
        self.im.abs() < RESOLUTION / 4.0 * self.norm()
    }

    fn minus(self, other: Complex) -> Complex {
        Complex { re: self.re - other.re, im: self.im - other.im }
    }

    fn times(self, other: Complex) -> Complex {
        Complex { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }

    fn over(self, other: Complex) -> Complex {
        let square = other.norm().powi(2);
        self.times(Complex { re: other.re / square, im: -other.im / square })
    }
}

/// The roots from the largest in size, if they are simple, not zero and could be told apart.
pub fn roots(polynomial: &Dense) -> Option<Vec<Complex>> {
    let real = |re: f64| Complex { re, im: 0.0 };
    let coefficients: Vec<_> = polynomial.monic().coefficients().iter().map(RationalExt::as_f64).collect();
    let degree = polynomial.degree();
    let radius = 1.1 * coefficients.first()?.abs().powf(1.0 / degree as f64);
    let angles = (0..degree).map(|at| 0.4 + std::f64::consts::TAU * at as f64 / degree as f64);
    let mut roots: Vec<_> =
        angles.map(|angle| Complex { re: radius * angle.cos(), im: radius * angle.sin() }).collect();
    for _ in 0..MAX_SWEEPS {
        work::spend(degree * degree / 8).then_some(())?;
        let mut has_settled = true;
        for at in 0..degree {
            let z = roots[at];
            let value = coefficients.iter().rev().fold(real(0.0), |sum, c| sum.times(z).minus(real(-c)));
            let gaps = || roots.iter().enumerate().filter(|(other, _)| *other != at).map(|(_, w)| z.minus(*w));
            let step = value.over(gaps().fold(real(1.0), Complex::times));
            has_settled &= step.norm() < SETTLED * z.norm() && gaps().all(|gap| gap.norm() > RESOLUTION * z.norm());
            roots[at] = z.minus(step);
        }
        if has_settled {
            roots.sort_by(|left, right| right.norm().total_cmp(&left.norm()));
            return Some(roots);
        }
    }
    None
}
