//! Logarithms to a fixed base, and their exact floors.
//!
//! `log₄(2n)` is stored as `1/2 + log n/(2 log 2)`, from which the argument `2n` and the base 4 are read back.

use super::{Atom, Expr, Function, Kind, Monomial};
use crate::base::number::{Rational, RationalExt, whole};

/// The highest power to which an argument is raised to clear fractions.
const MAX_POWER: i64 = 64;
/// The most digits that an exact floor may count.
const MAX_LEVEL: f64 = 1e5;

impl Expr {
    /// The logarithm to a base above 1.
    pub fn log_to(&self, base: &Rational) -> Expr {
        self.log() / Expr::rational(base.clone()).log()
    }

    /// `(x, b)` with `self = log x / log b`, where `b` is a number above 1.
    pub fn as_logarithm(&self) -> Option<(Expr, Rational)> {
        if self.is_polynomial() || !self.atoms().iter().all(|atom| argument(atom).is_some()) {
            return None;
        }
        let [(divisor, 1)] = &self.divisors()[..] else { return None };
        let (above, below) = (logarithms(&(self * divisor))?, logarithms(divisor)?);
        let weights = || above.iter().chain(&below).map(|(_, weight)| weight);
        let scale = (1..=MAX_POWER).map(whole).find(|scale| weights().all(|weight| (weight * scale).is_int()))?;
        let product = |terms: &[(Expr, Rational)]| -> Option<Expr> {
            let count = |weight: &Rational| (weight * &scale).as_i64().filter(|count| count.unsigned_abs() <= 4096);
            terms.iter().map(|(of, weight)| Some(of.powi(count(weight)?))).product()
        };
        let (of, base) = (product(&above)?, product(&below)?.as_rational()?);
        match () {
            () if base > Rational::ONE => Some((of, base)),
            () => (base.sign_number() > 0 && !base.is_one()).then(|| (of.recip(), Rational::ONE / base)),
        }
    }
}

impl Atom {
    /// `(x, b)` if this is `⌊log x / log b⌋`. A ceiling is minus such a floor, of `1/x`.
    pub fn as_whole_logarithm(&self) -> Option<(Expr, Rational)> {
        if let Kind::Apply(Function::Floor, inner) = self.kind() { inner[0].as_logarithm() } else { None }
    }
}

/// The largest `k` with `baseᵏ ≤ value`, for a base above 1.
pub fn whole_logarithm(value: &Rational, base: &Rational) -> Option<i64> {
    let ln = |number: &Rational| {
        let part = |part: Rational| {
            Some(part.as_f64().ln()).filter(|ln| ln.is_finite()).unwrap_or(part.bits() as f64 * 2_f64.ln())
        };
        part(number.numerator().clone().into()) - part(number.denominator().clone().into())
    };
    let guess = (value.sign_number() > 0).then(|| ln(value) / ln(base)).filter(|guess| guess.abs() < MAX_LEVEL)? as i64;
    let is_level = |level: &i64| base.checked_pow(*level).is_some_and(|power| power <= *value && *value < power * base);
    [guess, guess - 1, guess + 1, guess - 2, guess + 2].into_iter().find(is_level)
}

fn argument(atom: &Atom) -> Option<&Expr> {
    if let Kind::Apply(Function::Log, inner) = atom.kind() { inner.first() } else { None }
}

/// The arguments and weights of a sum of logarithms.
fn logarithms(expr: &Expr) -> Option<Vec<(Expr, Rational)>> {
    let term =
        |(monomial, weight): &(Monomial, Rational)| Some((argument(monomial.as_atom()?)?.clone(), weight.clone()));
    expr.denominator().is_empty().then(|| expr.numerator().terms().iter().map(term).collect())?
}
