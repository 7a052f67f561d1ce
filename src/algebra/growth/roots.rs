//! The growth of a power sum, from its roots of the largest size.
//!
//! For `x³ = x² + x + 1` one positive root is the largest, so `p(n + 1)` is about `1.839·1.839ⁿ`. For `1 ± i` there
//! is only a bound: `p(n)` lies between `−2·√2ⁿ` and `2·√2ⁿ`.

use super::{Lead, Limit, Scale};
use crate::algebra::dense::Dense;
use crate::algebra::power_sum::PowerSum;
use crate::algebra::roots::convergents;
use crate::algebra::{Atom, Expr, approximate, complex};
use crate::base::number::{Rational, RationalExt};

/// The highest order of a root of unity that is recognised.
const MAX_PERIOD: i64 = 60;
/// How far above the largest size of a root a circle around them all is sought.
const MARGIN: f64 = 1e-6;

impl Limit<'_> {
    pub(super) fn power_sum(&self, atom: &Atom) -> Option<Lead> {
        let PowerSum { base, offset, weights } = PowerSum::of(atom)?;
        let size = base.as_var().filter(|size| self.sizes.contains(size))?;
        let polynomial = Dense::characteristic(&weights.iter().map(Expr::as_rational).collect::<Option<Vec<_>>>()?);
        let powers = |rate: &Expr| self.term(rate.powi(offset), size, Scale::exponential(rate.clone()));
        if let Some(rate) = approximate::dominant_root(&polynomial) {
            return Some(powers(&rate));
        }
        // The mean of the roots' powers tends to no limit, so a class above theirs can lead to no claim.
        let rate = match weights {
            [first, last] if self.is_positive(&-(first * first + last * 4)) => (-last).sqrt(),
            _ if is_periodic(&polynomial) => Expr::one(),
            _ => {
                let guess = complex::roots(&polynomial)?.first()?.norm() * (1.0 + MARGIN);
                let is_near = |radius: &Rational| (radius.as_f64() / guess - 1.0).abs() < MARGIN / 2.0;
                let radius = convergents(guess).into_iter().find(is_near)?;
                (polynomial.roots_within(&radius)? == polynomial.degree()).then(|| Expr::rational(radius))?
            }
        };
        let bound = rate.powi(offset) * polynomial.degree() as i64;
        Some(Lead { range: Some([-&bound, bound]), ..powers(&rate) })
    }
}

fn is_periodic(polynomial: &Dense) -> bool {
    let (x, mut power) = (Dense::linear(Rational::ZERO), Dense::one());
    (0..MAX_PERIOD).any(|_| {
        power = (&power * &x).divided(polynomial).1;
        power == Dense::one()
    })
}
