//! The leading term of a convolution of the Catalan kind, from the branch point of its generating function.
//!
//! Let `1/r` be the one root of `Δ` nearest to 0, and simple. Then `√Δ` is about `√(−Δ′(1/r)/r)·√(1 − rx)` there, and
//! the coefficients of `√(1 − rx)` are about `−rᵐ/(2√π·m^(3/2))`. For the Motzkin numbers `r` is 3.

use crate::algebra::dense::Dense;
use crate::algebra::{Expr, Unknown, Var, approximate};
use crate::base::number::Rational;
use crate::recurrence::journal::{self, Theorem};
use crate::recurrence::{Convolution, Equation, Growth};

pub fn growth(unknown: Unknown, equation: &Equation) -> Option<Growth> {
    let convolution = Convolution::of(unknown, equation)?;
    let rows: Vec<Rational> = convolution.discriminant.iter().map(Expr::as_rational).collect::<Option<_>>()?;
    let reversed = Dense::new(Dense::new(rows.clone()).coefficients().iter().rev().cloned().collect());
    let is_squarefree = reversed.gcd(&reversed.derivative()).degree() == 0;
    (is_squarefree && convolution.weight.as_rational()? > Rational::ZERO).then_some(())?;
    let rate = approximate::dominant_root(&reversed)?;
    let slope = approximate::gathered(&(-Dense::new(rows).derivative().expr(&rate.recip()) / &rate));
    journal::record(|| Theorem::Singularity { discriminant: convolution.discriminant.clone(), rate: rate.clone() });
    let n = Expr::var(&convolution.size);
    let theta = rate.pow(&n) / n.pow(&(Expr::int(3) / 2));
    let constant =
        slope.sqrt() * rate.powi(convolution.offset) / (&convolution.weight * 4) / Expr::var(&Var::pi()).sqrt();
    Some(Growth { leading: Some(constant * &theta), theta: Some(theta), ..Growth::default() })
}
