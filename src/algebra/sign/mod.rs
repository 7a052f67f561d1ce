//! Every rule that proves the sign of an expression that is not linear.
//!
//! After the linear facts, two rules: a product has the sign of its factors, and a polynomial is non-negative if
//! its coefficients are once an atom is measured from a bound. For `n ≥ 2`, `n² − n − 1` is
//! `(n−2)² + 3(n−2) + 1`, so it is positive. A constant's sign comes from intervals.
//!
//! Those rules answer every question to [`PathCondition`]. [`onward`] and [`tangents`] reduce a harder question to several of
//! them, which is dear, so a caller asks for them by name.

pub mod onward;
mod power_gap;
pub mod tangents;

use super::{Atom, Cond, Expr, FoldKind, Function, Kind, PathCondition, Relation};
use crate::base::number::{Rational, RationalExt};
use crate::base::work::{self, share};

/// How many rules may be stacked.
const DEPTH: u32 = 4;

/// Whether it only adds and multiplies numbers, variables and cases that are never negative.
fn is_plainly_non_negative(expr: &Expr) -> bool {
    let is_plain = |(atom, count): &(Atom, i32)| match atom.kind() {
        Kind::Var(var) => var.sort().is_non_negative() && *count > 0,
        Kind::Ite(_, yes, no) => *count > 0 && is_plainly_non_negative(yes) && is_plainly_non_negative(no),
        _ => false,
    };
    let mut terms = expr.numerator().terms().iter();
    expr.denominator().is_empty() && terms.all(|(m, c)| c.sign_number() > 0 && m.factors().iter().all(is_plain))
}

impl PathCondition {
    pub fn is_non_negative(&self, expr: &Expr) -> bool {
        work::within(share::QUESTION, || self.exceeds_zero(expr, false, DEPTH))
    }

    pub fn is_positive(&self, expr: &Expr) -> bool {
        work::within(share::QUESTION, || self.exceeds_zero(expr, true, DEPTH))
    }

    pub fn is_non_zero(&self, expr: &Expr) -> bool {
        if expr.is_zero() || expr.contents().undefined {
            return false;
        }
        let is_never_zero = |factor: &Expr| match factor.as_atom().map(Atom::kind) {
            Some(Kind::Power(base, _)) => self.is_non_zero(base),
            _ => {
                self.refutes_linearly(&factor.equals(&Expr::zero()))
                    || self.without_power_gap(factor).is_some_and(|simpler| self.is_non_zero(&simpler))
                    || (!is_linear(factor) && (self.is_positive(factor) || self.is_positive(&-factor)))
            }
        };
        self.refutes_linearly(&expr.equals(&Expr::zero()))
            || (!is_linear(expr) && expr.factored().1.iter().all(|(factor, count)| *count < 0 || is_never_zero(factor)))
    }

    /// A polynomial of the same sign, if the signs of the divisors are known.
    pub(super) fn cleared(&self, expr: &Expr) -> Option<Expr> {
        if expr.is_polynomial() {
            return Some(expr.clone());
        }
        expr.divisors().into_iter().try_fold(expr.clone(), |product, (divisor, count)| {
            let product = product * divisor.powi(count.into());
            match () {
                () if count % 2 == 0 || self.is_non_negative(&divisor) => Some(product),
                () => self.is_non_negative(&-divisor).then(|| -product),
            }
        })
    }

    fn exceeds_zero(&self, expr: &Expr, strictly: bool, depth: u32) -> bool {
        if let Some(value) = expr.as_rational() {
            return value.sign_number() >= i32::from(strictly);
        }
        if expr.contents().undefined || work::is_exhausted() {
            return false;
        }
        if expr.contents().infinity {
            let parts = expr.collect(|atom| *atom.kind() == Kind::Infinity);
            return parts.iter().all(|(_, part)| !part.contents().infinity && self.exceeds_zero(part, strictly, depth));
        }
        if is_plainly_non_negative(expr) && (!strictly || expr.numerator().constant_term().sign_number() > 0) {
            return true;
        }
        let Some(expr) = self.cleared(expr) else { return false };
        let opposite = if strictly { Relation::NonNegative } else { Relation::Positive };
        if self.refutes_linearly(&Cond::relation(&-&expr, opposite)) {
            return true;
        }
        if depth == 0 || is_linear(&expr) {
            return false;
        }
        if let Some(sign) = expr.sign_of_number() {
            return sign.is_gt() || (sign.is_eq() && !strictly);
        }
        if let Some(atom) = expr.as_atom() {
            return self.atom_exceeds_zero(atom, strictly, depth - 1);
        }
        if let Some(simpler) = self.without_power_gap(&expr) {
            return self.exceeds_zero(&simpler, strictly, depth);
        }
        self.by_factors(&expr, strictly, depth - 1)
            || self.by_bounds(&expr, strictly, depth - 1)
            || self.past_first_value(&expr, strictly, depth - 1)
    }

    fn atom_exceeds_zero(&self, atom: &Atom, strictly: bool, depth: u32) -> bool {
        let exceeds = |expr: &Expr| self.exceeds_zero(expr, strictly, depth);
        match atom.kind() {
            Kind::Power(base, _) => exceeds(base),
            Kind::Apply(Function::Log, inner) => match inner[0].as_atom().map(Atom::kind) {
                // `log log x` is positive beyond e, which is less than 3.
                Some(Kind::Apply(Function::Log, x)) => self.exceeds_zero(&(&x[0] - 3), false, depth),
                _ => exceeds(&(&inner[0] - 1)),
            },
            Kind::Apply(Function::Harmonic(_), inner) => exceeds(&inner[0]),
            Kind::Apply(Function::Floor, inner) => self.exceeds_zero(&(&inner[0] - i64::from(strictly)), false, depth),
            Kind::Apply(Function::Binomial, inner) => {
                self.proves(&Cond::all([inner[1].at_least(&Expr::zero()), inner[1].at_most(&inner[0])]))
            }
            Kind::Nondeterministic(parts) => parts.iter().all(exceeds),
            Kind::Ite(cond, yes, no) => [(cond.clone(), yes), (cond.negated(), no)].iter().all(|(when, value)| {
                let facts = self.and(when);
                facts.exceeds_zero(value, strictly, depth) || facts.is_contradictory()
            }),
            Kind::Fold(fold) => {
                let (index, body) = fold.open();
                let has_terms = match fold.kind {
                    FoldKind::Sum => !strictly || self.is_non_negative(&(&fold.high - &fold.low)),
                    FoldKind::Integral => exceeds(&(&fold.high - &fold.low)),
                    FoldKind::Product | FoldKind::Any => true,
                };
                has_terms && self.within(&index, &fold.low, &fold.high).exceeds_zero(&body, strictly, depth)
            }
            _ => false,
        }
    }

    /// `n(n − 1)` is negative between its roots, but no nat lies there.
    fn past_first_value(&self, expr: &Expr, strictly: bool, depth: u32) -> bool {
        let [atom] = &expr.atoms()[..] else { return false };
        let Some(var) = atom.as_var().filter(|var| var.sort().is_integer()) else { return false };
        self.range(&Expr::var(var)).0.map(Expr::rational).is_some_and(|first| {
            self.exceeds_zero(&expr.with(var, &first), strictly, 0)
                && self.and(&Expr::var(var).above(&first)).exceeds_zero(expr, strictly, depth)
        })
    }

    fn by_factors(&self, expr: &Expr, strictly: bool, depth: u32) -> bool {
        let (constant, factors) = expr.factored();
        if matches!(&factors[..], [(only, 1)] if only.as_atom().is_none()) {
            return false;
        }
        let sign = |(factor, count): &(Expr, i32)| match () {
            () if count % 2 == 0 => (!strictly || self.is_non_zero(factor)).then_some(1),
            () if self.exceeds_zero(factor, strictly, depth) => Some(1),
            () => self.exceeds_zero(&-factor, strictly, depth).then_some(-1),
        };
        factors.iter().map(sign).product::<Option<i32>>() == Some(constant.sign_number())
    }

    fn by_bounds(&self, expr: &Expr, strictly: bool, depth: u32) -> bool {
        let mut atoms = expr.atoms();
        // Functions of a variable go before the variable, whose bounds say nothing of them.
        atoms.sort_by_key(|atom| atom.as_var().map(|var| std::cmp::Reverse(var.clone())));
        atoms.iter().any(|atom| {
            let Some(rows) = expr.numerator().coefficients(atom) else { return false };
            let rows: Vec<_> = rows.into_iter().map(Expr::poly).collect();
            let value = Expr::atom(atom);
            let (lows, highs) = self.bounds(atom);
            let all_hold = |rows: &[Expr], distance: &Expr| {
                rows.iter().all(|row| self.exceeds_zero(row, false, depth))
                    && (!strictly
                        || self.exceeds_zero(&rows[0], true, depth)
                        || (self.exceeds_zero(distance, true, 0)
                            && rows.iter().any(|r| self.exceeds_zero(r, true, depth))))
            };
            let between = |low: &Expr, high: &Expr| {
                // With x = (low + high·t)/(1 + t): Bernstein's coefficients, of which the ends are the end values.
                let rows = transformed(&rows, [low, high], &Expr::one());
                let is_inside =
                    || self.exceeds_zero(&(&value - low), true, 0) && self.exceeds_zero(&(high - &value), true, 0);
                let is_strict = |row: &Expr| self.exceeds_zero(row, true, depth);
                rows.iter().all(|row| self.exceeds_zero(row, false, depth))
                    && (!strictly
                        || (is_strict(&rows[0]) && is_strict(&rows[rows.len() - 1]))
                        || (is_inside() && rows.iter().any(is_strict)))
            };
            lows.iter().any(|low| all_hold(&transformed(&rows, [low, &Expr::one()], &Expr::zero()), &(&value - low)))
                || highs
                    .iter()
                    .any(|high| all_hold(&transformed(&rows, [high, &Expr::int(-1)], &Expr::zero()), &(high - &value)))
                || lows.iter().any(|low| highs.iter().any(|high| between(low, high)))
        })
    }

    /// Lower and upper bounds on an atom that do not have it at their top level.
    fn bounds(&self, atom: &Atom) -> (Vec<Expr>, Vec<Expr>) {
        let value = Expr::atom(atom);
        let (low, high) = self.range(&value);
        let mut lows: Vec<_> = low.into_iter().map(Expr::rational).collect();
        let mut highs: Vec<_> = high.into_iter().map(Expr::rational).collect();
        for cond in self.conds() {
            let Cond::Is(fact, Relation::NonNegative | Relation::Positive) = cond else { continue };
            let rows = fact.numerator().coefficients(atom).filter(|_| fact.is_polynomial()).unwrap_or_default();
            if let [offset, slope] = &rows[..]
                && let Some(slope) = Expr::poly(slope.clone()).as_rational()
                && !offset.atoms().is_empty()
            {
                let side = if slope.sign_number() > 0 { &mut lows } else { &mut highs };
                side.push(-Expr::poly(offset.clone()) / Expr::rational(slope));
            }
        }
        match atom.kind() {
            Kind::Apply(Function::Harmonic(_), inner) => {
                let least = self.range(&inner[0]).0.and_then(|least| least.as_i64()).filter(|n| (1..50).contains(n));
                lows.extend(least.map(|n| atom.map_children(&mut |_| Expr::int(n))));
                highs.push(inner[0].clone());
            }
            Kind::Power(base, exponent) if self.is_non_negative(base) && self.is_non_negative(exponent) => {
                let least = self.range(exponent).0.and_then(|least| least.as_i64()).map_or(0, |n| n.clamp(0, 8));
                if self.is_non_negative(&(base - 1)) {
                    lows.insert(0, base.powi(least));
                } else if self.is_non_negative(&(Expr::one() - base)) {
                    highs.push(base.powi(least));
                    lows.push(Expr::zero());
                }
            }
            Kind::Apply(Function::Log, inner) if !inner[0].vars().is_empty() => {
                lows.extend(self.atom_exceeds_zero(atom, false, 2).then(Expr::zero));
                let least = inner[0].is_polynomial().then(|| self.range(&inner[0]).0).flatten();
                lows.extend(least.filter(|least| *least > Rational::ONE).map(|least| Expr::rational(least).log()));
                highs.extend(inner[0].is_polynomial().then(|| &inner[0] - 1));
            }
            Kind::Var(_) => {}
            _ if lows.is_empty() && self.atom_exceeds_zero(atom, false, 2) => lows.push(Expr::zero()),
            _ => {}
        }
        (lows, highs)
    }
}

/// Whether the linear facts already say all that is known of the expression's sign.
fn is_linear(expr: &Expr) -> bool {
    let is_described = |atom: &Atom| match atom.kind() {
        Kind::Var(_) => true,
        kind @ (Kind::Ite(..) | Kind::Apply(Function::Floor, _)) => kind.children().into_iter().all(is_linear),
        _ => false,
    };
    let is_plain = |monomial: &super::Monomial| monomial.is_one() || monomial.as_atom().is_some_and(is_described);
    expr.denominator().is_empty() && expr.numerator().terms().iter().all(|(monomial, _)| is_plain(monomial))
}

/// The coefficients in `t` of `(1 + c·t)^d · p((a + b·t)/(1 + c·t))`.
fn transformed(rows: &[Expr], [a, b]: [&Expr; 2], c: &Expr) -> Vec<Expr> {
    let times = |poly: &[Expr], low: &Expr, high: &Expr| -> Vec<Expr> {
        let at = |k: Option<usize>| k.and_then(|k| poly.get(k)).cloned().unwrap_or_else(Expr::zero);
        (0..=poly.len()).map(|k| at(Some(k)) * low + at(k.checked_sub(1)) * high).collect()
    };
    let (mut result, mut weight) = (Vec::new(), vec![Expr::one()]);
    for row in rows.iter().rev() {
        result = times(&result, a, b).iter().zip(&weight).map(|(sum, w)| sum + row * w).collect();
        weight = times(&weight, &Expr::one(), c);
    }
    result
}
