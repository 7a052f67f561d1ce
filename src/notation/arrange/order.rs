//! The natural order of terms and factors, and the length by which one spelling is preferred to another.
//!
//! Terms go from the fastest growing to the slowest, then by their names: `2ⁿ + mn + n ln n + m + n + 1`.

use std::cmp::Reverse;

use super::Arranger;
use crate::algebra::{Atom, Expr, Function, Kind, Monomial, Poly, Sort};
use crate::base::number::RationalExt;
use crate::notation::formula::Formula;

/// What a size adds to the rank of a term; the other atoms are measured against it.
const SIZE: i64 = 1000;

pub type TermKey = (Reverse<i64>, Vec<(String, Reverse<i32>)>);
/// Folds last; then by name; then `T(n − 1)`, `T(n − 2)`, `T(n)`, `T(n + 1)`.
pub type CallKey = Vec<(bool, String, Vec<(bool, i64)>)>;

/// The number of names, numbers and functions.
pub fn length(formula: &Formula) -> usize {
    let total = |parts: &[Formula]| parts.iter().map(length).sum::<usize>();
    match formula {
        Formula::Number(number) if !number.is_int() => 2,
        Formula::Add(parts) | Formula::Mul(parts) => total(parts),
        Formula::Apply(_, parts) | Formula::Call(_, parts) => 1 + total(parts),
        Formula::Neg(inner) => length(inner),
        Formula::Div(left, right) | Formula::Pow(left, right) => length(left) + length(right),
        Formula::Fold(fold) => 1 + length(&fold.body) + length(&fold.low) + length(&fold.high),
        _ => 1,
    }
}

/// How deeply brackets nest around sums.
pub fn nesting(formula: &Formula) -> usize {
    let as_factor = |part: &Formula| nesting(part) + usize::from(matches!(part, Formula::Add(_)));
    match formula {
        Formula::Add(terms) => terms.iter().map(nesting).max().unwrap_or(0),
        Formula::Mul(factors) => factors.iter().map(as_factor).max().unwrap_or(0),
        Formula::Div(above, below) => as_factor(above).max(as_factor(below)),
        Formula::Neg(inner) => as_factor(inner),
        _ => 0,
    }
}

/// Settles ties by what is written, shorter first.
pub fn spelling(formula: &Formula) -> (usize, String) {
    (length(formula), format!("{formula:?}"))
}

impl Arranger<'_> {
    fn atom_rank(&self, atom: &Atom) -> i64 {
        match atom.kind() {
            Kind::Var(var) if matches!(var.sort(), Sort::Probability | Sort::Unit) => 1,
            Kind::Var(var) if self.is_index(var) => SIZE - 10,
            Kind::Var(_) => SIZE,
            _ if atom.contents().vars == 0 => -1,
            Kind::Apply(Function::Harmonic(2..), _) => SIZE / 100,
            Kind::Apply(Function::Harmonic(_) | Function::Log, _) => SIZE / 20,
            Kind::Apply(Function::Floor, inner) => self.rank(&inner[0]) - 1,
            Kind::Apply(Function::Binomial, _) => 100 * SIZE,
            Kind::Apply(Function::Factorial, _) => 10_000 * SIZE,
            Kind::Power(base, exponent) => match (exponent.as_rational(), base.number_at(&[])) {
                (Some(exponent), _) => (self.rank(base) as f64 * exponent.as_f64()) as i64,
                (_, Some(crate::algebra::Number::Finite(base))) => {
                    (base.as_f64().abs().ln().clamp(-50.0, 50.0) * 100.0 * SIZE as f64) as i64 - 1
                }
                _ if self.rank(base) < SIZE / 2 => -50 * SIZE,
                _ => 200 * SIZE,
            },
            _ => SIZE / 2,
        }
    }

    fn monomial_rank(&self, monomial: &Monomial) -> i64 {
        let ranks = monomial.factors().iter().map(|(atom, count)| self.atom_rank(atom).saturating_mul((*count).into()));
        ranks.fold(0, i64::saturating_add)
    }

    /// Higher for what grows faster. It only has to look right.
    pub(super) fn rank(&self, expr: &Expr) -> i64 {
        let highest = |poly: &Poly| poly.terms().iter().map(|(m, _)| self.monomial_rank(m)).max().unwrap_or(0);
        let below = expr.denominator().iter().map(|(poly, count)| highest(poly).saturating_mul((*count).into()));
        below.fold(highest(expr.numerator()), i64::saturating_sub)
    }

    pub(super) fn term_key(&self, monomial: &Monomial) -> TermKey {
        let named = |(atom, count): &(Atom, i32)| Some((self.name(atom.as_var()?)?.to_owned(), Reverse(*count)));
        let mut names: Vec<_> = monomial.factors().iter().filter_map(named).collect();
        names.sort();
        (Reverse(self.monomial_rank(monomial)), names)
    }

    /// Whether the term that is naturally written first is negative.
    pub(super) fn leads_negative(&self, expr: &Expr) -> bool {
        let terms = expr.numerator().terms().iter();
        let keyed = terms.map(|(monomial, value)| (self.term_key(monomial), value.sign_number() < 0));
        keyed.min().is_some_and(|(_, is_negative)| is_negative)
    }

    pub(super) fn call_key(&self, monomial: &Monomial) -> CallKey {
        let offset = |argument: &Expr| {
            let constant = argument.numerator().constant_term().as_f64();
            (constant >= 0.0, constant.abs() as i64)
        };
        let key = |(atom, _): &(Atom, i32)| match atom.kind() {
            Kind::Call(unknown, arguments) => {
                let name = self.unknowns.and_then(|names| names.get(unknown)).cloned().unwrap_or_default();
                (false, name, arguments.iter().map(offset).collect())
            }
            _ => (atom.contents().calls, String::new(), Vec::new()),
        };
        let mut keys: Vec<_> = monomial.factors().iter().map(key).collect();
        keys.sort();
        keys.reverse();
        keys
    }
}
