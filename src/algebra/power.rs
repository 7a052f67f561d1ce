//! Powers, roots and logarithms in normal form.
//!
//! A base is split into primes and primitive polynomials and an exponent into its terms, so that equal powers meet:
//! `4^(n+1)` is `4 · (2^n)²`, and `((1−p)/2)^n` is `(1−p)^n · (2^n)⁻¹`.

use super::{Atom, Expr, Function, Kind, Monomial, Poly};
use crate::base::number::{Integer, Rational, RationalExt, whole};

/// What is left of a number after trial division up to here counts as a prime.
const TRIAL_LIMIT: u32 = 1000;

impl Expr {
    /// `self^exponent`, with `0^0 = 1`. A base that may be negative needs a whole exponent. Splitting an exponent
    /// divides by the base, so `x^(n−1)` is undefined at `x = 0`.
    pub fn pow(&self, exponent: &Expr) -> Expr {
        if self.is_undefined() || exponent.is_undefined() {
            return Expr::undefined();
        }
        if let Some(count) = exponent.as_i64() {
            return self.powi(count);
        }
        if self.is_zero() {
            return Expr::indicator(exponent.equals(&Expr::zero()));
        }
        let (constant, factors) = self.factored();
        let is_split_safely = exponent.is_integer()
            || (constant.sign_number() > 0 && factors.iter().all(|(factor, _)| may_split_off(factor)));
        if !is_split_safely {
            let (content, is_root) = (Expr::rational(constant.magnitude()), exponent.as_rational().is_some());
            let rest = self / &content;
            let power = if is_root { spread(&rest, exponent) } else { opaque(&rest, exponent) };
            return content.pow(exponent) * power;
        }
        let sign = (constant.sign_number() < 0).then(|| (Expr::int(-1), 1));
        let bases = prime_factors(&constant).into_iter().chain(sign).chain(factors);
        let raise = |(base, count): (Expr, i32)| match base.as_atom().map(Atom::kind) {
            Some(Kind::Power(inner, first)) if inner.as_rational().is_some_and(|b| b.sign_number() > 0) => {
                spread(inner, &(first * exponent * i64::from(count)))
            }
            _ => spread(&base, &(exponent * i64::from(count))),
        };
        bases.map(raise).product()
    }

    pub fn sqrt(&self) -> Expr {
        self.pow(&(Expr::one() / 2))
    }

    /// The natural logarithm of a positive expression.
    pub fn log(&self) -> Expr {
        if self.is_undefined() || self.as_rational().is_some_and(|value| value.sign_number() <= 0) {
            return Expr::undefined();
        }
        let whole_log = |of: &Expr| Expr::of_kind(Kind::Apply(Function::Log, vec![of.clone()]));
        let (constant, factors) = self.factored();
        if constant.sign_number() < 0 || !factors.iter().all(|(factor, _)| may_split_off(factor)) {
            return whole_log(self);
        }
        let log = |(factor, count): (Expr, i32)| match factor.as_atom().map(Atom::kind) {
            Some(Kind::Power(base, exponent)) => base.log() * exponent * i64::from(count),
            _ => whole_log(&factor) * i64::from(count),
        };
        prime_factors(&constant).into_iter().chain(factors).map(log).sum()
    }
}

fn opaque(base: &Expr, exponent: &Expr) -> Expr {
    Expr::of_kind(Kind::Power(base.clone(), exponent.clone()))
}

/// One atom for each term of the exponent.
fn spread(base: &Expr, exponent: &Expr) -> Expr {
    if !exponent.denominator().is_empty() {
        return opaque(base, exponent);
    }
    let power = |(monomial, coefficient): &(Monomial, Rational)| {
        let Ok(count) = i64::try_from(coefficient.numerator()) else { return Expr::undefined() };
        let unit = Expr::poly(Poly::term(monomial.clone(), coefficient / whole(count)));
        if unit.is_one() { base.powi(count) } else { opaque(base, &unit).powi(count) }
    };
    exponent.numerator().terms().iter().map(power).product()
}

/// Whether a root or a logarithm splits at this factor, which is then never negative. It fixes the normal form, so it
/// does not follow what the sign rules can prove.
fn may_split_off(expr: &Expr) -> bool {
    let atom_is = |atom: &Atom| match atom.kind() {
        Kind::Var(var) => var.sort().is_non_negative(),
        Kind::Power(base, _) => may_split_off(base),
        Kind::Apply(function, _) => matches!(function, Function::Factorial | Function::Harmonic(_)),
        _ => false,
    };
    expr.denominator().is_empty()
        && expr.numerator().terms().iter().all(|(_, coefficient)| coefficient.sign_number() > 0)
        && expr.atoms().iter().all(atom_is)
}

fn prime_factors(value: &Rational) -> Vec<(Expr, i32)> {
    let mut found = Vec::new();
    let value = value.magnitude();
    for (mut rest, sign) in [(value.numerator().clone(), 1), (Integer::from(value.denominator().clone()), -1)] {
        for prime in (2..TRIAL_LIMIT).map(Integer::from) {
            if rest < prime {
                break;
            }
            let mut count = 0;
            while (&rest % &prime).is_zero() {
                rest /= &prime;
                count += sign;
            }
            if count != 0 {
                found.push((Expr::rational(prime.into()), count));
            }
        }
        if !rest.is_one() {
            found.push((Expr::rational(rest.into()), sign));
        }
    }
    found
}

/// The power at which an atom turns into something simpler: 2 for `√5` and for `(−1)^n`.
fn order(atom: &Atom) -> Option<i32> {
    let Kind::Power(base, exponent) = atom.kind() else { return None };
    match exponent.numerator().terms() {
        [(_, unit)] if !unit.is_int() && exponent.denominator().is_empty() => i32::try_from(unit.denominator()).ok(),
        _ => (base.as_i64() == Some(-1)).then_some(2),
    }
}

/// The polynomial with each root's exponent below its order and no power of `∞`, unless it is so already.
pub(super) fn reduce(poly: &Poly) -> Option<Expr> {
    let is_out_of_range = |(atom, count): &(Atom, i32)| {
        *count != 1 && (*atom.kind() == Kind::Infinity || order(atom).is_some_and(|q| !(0..q).contains(count)))
    };
    if !poly.terms().iter().any(|(monomial, _)| monomial.factors().iter().any(is_out_of_range)) {
        return None;
    }
    let plain = |atom: &Atom, count| Expr::monomial(&Monomial::of(atom.clone(), count));
    let factor = |pair @ (atom, count): &(Atom, i32)| match (atom.kind(), order(atom)) {
        _ if !is_out_of_range(pair) => plain(atom, *count),
        (Kind::Power(base, exponent), Some(q)) => {
            let is_sign = base.as_i64() == Some(-1) && exponent.is_integer();
            let cycle = if is_sign { Expr::one() } else { base.pow(&(exponent * i64::from(q))) };
            plain(atom, count.rem_euclid(q)) * cycle.powi(count.div_euclid(q).into())
        }
        _ => plain(atom, 1),
    };
    let term =
        |(m, c): &(Monomial, Rational)| m.factors().iter().map(factor).product::<Expr>() * Expr::rational(c.clone());
    Some(poly.terms().iter().map(term).sum())
}

/// `a − b√d` for `a + b√d`, where `d` is a number: the factor that clears the root from a denominator.
pub(super) fn conjugate(poly: &Poly) -> Option<Poly> {
    let is_surd = |atom: &Atom| matches!(atom.kind(), Kind::Power(base, exponent) if base.as_rational().is_some() && (exponent * 2).is_one());
    let surd = (poly.terms().len() > 1).then(|| poly.atoms().into_iter().find(is_surd))??;
    let flip = |(m, c): &(Monomial, Rational)| (m.clone(), if m.exponent_of(&surd) == 0 { c.clone() } else { -c });
    Some(Poly::from_terms(poly.terms().iter().map(flip).collect()))
}
