//! Constants of growth that are written as decimals: roots of degree 3 and more, and sums of series.
//!
//! Such a constant is an atom that holds a very near fraction. With `r ≈ 1.839`, the expression `(r² − r)·n` is
//! gathered into `1.544·n`. A result so small that the digits are lost becomes undefined.

use super::dense::Dense;
use super::{Atom, Expr, Function, Kind, Number};
use crate::number::{Rational, RationalExt, whole};

/// A sum this much smaller than its terms has fewer than 15 digits left.
const CANCELLATION: f64 = 1e-10;
/// Each step of Newton's method doubles the 12 digits that a float gives.
const NEWTON_STEPS: u32 = 2;

impl Expr {
    /// A constant, given a fraction that has its first 25 digits.
    pub fn near(value: &Rational) -> Expr {
        Expr::apply(Function::Approximate, vec![Expr::rational(value.magnitude())]) * i64::from(value.sign_number())
    }
}

/// The simple real root at this float: exact up to degree 2, and else a decimal.
pub fn root(polynomial: &Dense, float: f64) -> Option<Expr> {
    let distance = |factor: &Dense| {
        let x = Rational::try_from(float).unwrap_or(Rational::ZERO);
        (factor.at(&x).as_f64() / factor.derivative().at(&x).as_f64()).abs()
    };
    let factors = polynomial.factors().into_iter().map(|(factor, _)| factor);
    let factor = factors.min_by(|left, right| distance(left).total_cmp(&distance(right)))?;
    match factor.coefficients() {
        [offset, _] => Some(Expr::rational(-offset)),
        [c, b, _] => {
            let middle = -b / whole(2);
            let side = if float > middle.as_f64() { 1 } else { -1 };
            Some(Expr::rational(&middle * &middle - c).sqrt() * side + Expr::rational(middle))
        }
        _ => {
            let step = |x: Rational, _| {
                let slope = Some(factor.derivative().at(&x)).filter(|slope| !slope.is_zero())?;
                Some(&x - factor.at(&x) / slope)
            };
            let x = (0..NEWTON_STEPS).try_fold(Rational::try_from(float).ok()?, step)?;
            let scale = whole(2).checked_pow(160 - float.abs().log2() as i64)?;
            Some(Expr::near(&(Rational::from((x * &scale).floor()) / scale)))
        }
    }
}

fn fraction(atom: &Atom) -> Option<Expr> {
    if let Kind::Apply(Function::Approximate, of) = atom.kind() { Some(of[0].clone()) } else { None }
}

fn is_approximate(expr: &Expr) -> bool {
    expr.any_atom(&mut |atom| fraction(atom).is_some())
}

/// With one decimal for each coefficient that has any.
pub fn gathered(expr: &Expr) -> Expr {
    if !is_approximate(expr) {
        return expr.clone();
    }
    let expr = expr.map_atoms(&mut |atom| match atom.kind() {
        Kind::Power(base, exponent) => Some(gathered(base).pow(&gathered(exponent))),
        _ => None,
    });
    let decimal = |constant: Expr| {
        if constant.contents().vars != 0 || !is_approximate(&constant) {
            return Some(constant);
        }
        let value = |expr: &Expr| {
            let plain = expr.map_atoms(&mut fraction);
            plain.as_rational().or_else(|| match plain.number_at(&[])? {
                Number::Finite(real) => Rational::try_from(real.as_f64()).ok(),
                Number::Infinite => None,
            })
        };
        let terms = constant.numerator().terms().iter().map(|(m, c)| Some((value(&Expr::monomial(m))? * c).as_f64()));
        let terms = terms.collect::<Option<Vec<_>>>()?;
        let size: f64 = terms.iter().map(|term| term.abs()).sum();
        (terms.iter().sum::<f64>().abs() > CANCELLATION * size).then_some(Expr::near(&value(&constant)?))
    };
    let parts = expr.collect(|atom| atom.contents().vars != 0).into_iter();
    parts.map(|(rest, constant)| Expr::monomial(&rest) * decimal(constant).unwrap_or_else(Expr::undefined)).sum()
}
