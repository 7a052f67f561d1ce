//! Polynomial, rational (Abramov) and hypergeometric (Petkovšek) solutions of `Σ pⱼ(n)·y(n − j) = f(n)`.
//!
//! A hypergeometric solution is `C(n)·Π z·A(i)/B(i)`, where `A` divides the last coefficient and `B` the first. For
//! `y(n) − (n − 1)y(n − 1) − (n − 1)y(n − 2)`, the choice `A = n`, `B = 1` forces `z = 1`, and `C = 1` then fits: `n!`.

use super::dense::Dense;
use super::roots::rational_roots;
use super::{Expr, linear_system};
use crate::base::number::{Rational, whole};
use crate::base::work;

const MAX_DEGREE: i64 = 24;
/// Poles further apart than this are taken to be unrelated.
const MAX_DISPERSION: i64 = 24;
const MAX_DIVISORS: usize = 64;

/// The coefficients `p₀, …, p_d`. The first and the last are not zero.
pub struct Operator(pub Vec<Dense>);

/// The term `factor(n)·Π above(i)/below(i)` over `i ≤ n`.
pub struct Hypergeometric {
    pub above: Dense,
    pub below: Dense,
    pub factor: Dense,
}

impl Operator {
    fn order(&self) -> i64 {
        self.0.len() as i64 - 1
    }

    fn apply(&self, y: &Dense) -> Dense {
        self.0.iter().zip(0..).fold(Dense::default(), |sum, (p, j)| &sum + &(p * &y.shifted(-j)))
    }

    /// `b` and the degrees `k` at which the image of `nᵏ` has a degree below `k + b`.
    fn falling_degrees(&self) -> (i64, Vec<i64>) {
        // In powers of the backward difference, each of which lowers a degree by one.
        let mut rows = self.0.clone();
        for done in 0..rows.len() {
            for at in (done..rows.len() - 1).rev() {
                rows[at] = &rows[at] + &rows[at + 1];
            }
        }
        let rises =
            || rows.iter().zip(0_i64..).filter(|(q, _)| !q.is_zero()).map(|(q, k)| (q.degree() as i64 - k, q, k));
        let rise = rises().map(|(rise, ..)| rise).max().unwrap_or(0);
        let indicial = |degree: &i64| {
            let top = rises().filter(|(own, ..)| *own == rise);
            top.fold(Rational::ZERO, |sum, (_, q, k)| sum + (0..k).fold(q.lead(), |term, i| term * whole(i - degree)))
        };
        (rise, (0..=MAX_DEGREE).filter(|degree| indicial(degree).is_zero()).collect())
    }

    /// A polynomial with so many coefficients whose image is `right`.
    fn preimage(&self, count: i64, right: &Dense) -> Option<Dense> {
        let images: Vec<_> = (0..count).map(|degree| self.apply(&power(degree))).collect();
        let height = images.iter().chain([right]).map(Dense::degree).max()?;
        let row = |at: usize| images.iter().map(|image| Expr::rational(image.coefficient(at))).collect();
        let right = (0..=height).map(|at| Expr::rational(right.coefficient(at))).collect();
        let solution = linear_system::solve((0..=height).map(row).collect(), right)?;
        solution.iter().map(Expr::as_rational).collect::<Option<_>>().map(Dense::new)
    }

    /// A basis of the polynomials with the image 0.
    fn polynomial_kernel(&self) -> Vec<Dense> {
        let monic = |degree: i64| Some(&power(degree) - &self.preimage(degree, &self.apply(&power(degree)))?);
        self.falling_degrees().1.into_iter().filter_map(monic).collect()
    }

    /// The numerator and the denominator of a rational function with this image.
    pub fn rational_solution(&self, right: &Dense) -> Option<(Dense, Dense)> {
        let (mut first, mut last) = (self.0.first()?.clone(), self.0.last()?.shifted(self.order()));
        let mut below = Dense::one();
        for gap in (0..=MAX_DISPERSION).rev() {
            let common = first.gcd(&last.shifted(gap));
            if common.degree() > 0 {
                (first, last) = (first.divided(&common).0, last.divided(&common.shifted(-gap)).0);
                below = &below * &run(&common, 0..gap + 1);
            }
        }
        (below.degree() as i64 <= MAX_DEGREE).then_some(())?;
        let shifts = || (0..=self.order()).map(|j| below.shifted(-j));
        let multiple = shifts().fold(Dense::one(), |all, next| &all * &next.divided(&all.gcd(&next)).0);
        let cleared = Operator(self.0.iter().zip(shifts()).map(|(p, own)| p * &multiple.divided(&own).0).collect());
        let (right, (rise, falling)) = (right * &multiple, cleared.falling_degrees());
        let degree = falling.into_iter().fold(right.degree() as i64 - rise, i64::max);
        (degree <= 2 * MAX_DEGREE).then_some(())?;
        Some((cleared.preimage(degree + 1, &right)?, below))
    }

    /// The operator for `u`, where `y(n) = u(n)·Π above(i)/below(i)`.
    fn twisted(&self, above: &Dense, below: &Dense) -> Operator {
        let coefficient = |(p, j): (&Dense, i64)| &(p * &run(above, j..self.order())) * &run(below, 0..j);
        Operator(self.0.iter().zip(0..).map(coefficient).collect())
    }

    /// Each choice of `A` and `B`, with the polynomial whose roots are the `z` that it allows.
    fn twists(&self) -> Vec<(Dense, Dense, Dense)> {
        let (Some(first), Some(last)) = (self.0.first(), self.0.last()) else { return Vec::new() };
        let (belows, mut found) = (divisors(first), Vec::new());
        for above in divisors(&last.shifted(self.order() - 1)) {
            for below in belows.iter().filter(|below| below.gcd(&above).degree() == 0) {
                let slope = above.degree() as i64 - below.degree() as i64;
                let degrees =
                    || self.0.iter().zip(0..).map(|(p, j)| (!p.is_zero()).then(|| p.degree() as i64 - j * slope));
                let top = degrees().max().flatten();
                let leads =
                    self.0.iter().zip(degrees()).map(|(p, own)| if own == top { p.lead() } else { Rational::ZERO });
                let mut leads: Vec<_> = leads.collect();
                leads.reverse();
                found.push((above.clone(), below.clone(), Dense::new(leads)));
            }
        }
        found
    }

    /// Hypergeometric terms with the image 0 that span all those whose `z` is rational, the simplest first.
    pub fn hypergeometric_solutions(&self) -> Vec<Hypergeometric> {
        let mut found = Vec::new();
        for (above, below, leads) in self.twists() {
            for z in rational_roots(leads.coefficients()).iter().filter(|z| !z.is_zero() && !work::is_exhausted()) {
                let above = above.scaled(z);
                let factors = self.twisted(&above, &below).polynomial_kernel().into_iter();
                found.extend(factors.map(|factor| Hypergeometric {
                    above: above.clone(),
                    below: below.clone(),
                    factor,
                }));
            }
        }
        found.sort_by_key(|term| (term.factor.degree(), term.below.degree() + term.above.degree()));
        found
    }

    /// A term whose removal leaves constant coefficients, and their characteristic polynomial.
    pub fn constant_twist(&self) -> Option<(Hypergeometric, Dense)> {
        let mut whole = self.twists().into_iter().filter(|(.., leads)| leads.degree() as i64 == self.order());
        whole.find_map(|(above, below, leads)| {
            let rows = (!leads.coefficient(0).is_zero()).then(|| self.twisted(&above, &below).0)?;
            let is_constant = rows.iter().all(|row| row.is_zero() || row.monic() == rows[0].monic());
            is_constant.then(|| (Hypergeometric { above, below, factor: Dense::one() }, leads))
        })
    }
}

fn power(degree: i64) -> Dense {
    Dense::new((0..=degree).map(|at| whole((at == degree).into())).collect())
}

/// `Π p(n − i)` over the range.
fn run(p: &Dense, range: std::ops::Range<i64>) -> Dense {
    range.fold(Dense::one(), |product, i| &product * &p.shifted(-i))
}

fn divisors(p: &Dense) -> Vec<Dense> {
    let mut found = vec![Dense::one()];
    for (factor, count) in p.factors() {
        let mut layer = found.clone();
        for _ in 0..count {
            layer = layer.iter().map(|divisor| divisor * &factor).collect();
            found.extend(layer.iter().cloned());
            found.truncate(MAX_DIVISORS);
        }
    }
    found
}
