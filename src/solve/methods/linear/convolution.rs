//! Convolutions of the Catalan kind, by the linear recurrence that their generating function gives.
//!
//! `T(n) = Σ T(k)·T(n−1−k)` turns into `T(n) = (4n − 2)/(n + 1)·T(n−1)`. Where that has no closed form, the branch
//! point of the generating function still gives the leading term.

use crate::algebra::dense::Dense;
use crate::algebra::{Expr, Var, approximate};
use crate::number::Rational;
use crate::recurrence::journal::{self, Move, Theorem};
use crate::recurrence::{Component, Convolution, Growth};
use crate::solve::search::{Answer, Search};

pub fn solve(search: &mut Search) -> Option<Answer> {
    let (unknown, equation) = search.single()?;
    let convolution = Convolution::of(unknown, equation)?;
    journal::record(|| Move::Convolution(convolution.discriminant.clone()));
    let (form, method) = search.auxiliary(unknown, convolution.linear()?)?;
    search.offer_final(&[form], &format!("generating function, {method}"))
}

/// By singularity analysis. Let `1/r` be the one root of `Δ` nearest to 0, and simple. Then `√Δ` is about
/// `√(−Δ′(1/r)/r)·√(1 − rx)` there, and the coefficients of `√(1 − rx)` are about `−rᵐ/(2√π·m^(3/2))`.
pub fn growth(component: &Component) -> Option<Growth> {
    let [(unknown, equation)] = &component.members[..] else { return None };
    let convolution = Convolution::of(*unknown, equation)?;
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
