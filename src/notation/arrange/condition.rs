//! Writes a condition as a comparison of two sides, or as a formula that is 1 where it holds.
//!
//! The stored `n − m − 1 ≥ 0` is `m < n`, and its indicator is `min(max(n − m, 0), 1)`.

use super::{Arranger, applied, multiplied};
use crate::algebra::{Cond, Expr, Poly, Relation};
use crate::base::number::{Rational, RationalExt};
use crate::notation::formula::{Comparison, Condition, Formula, Function};

impl Arranger<'_> {
    pub fn condition(&self, cond: &Cond) -> Option<Condition> {
        let all = |parts: &[Cond]| {
            // Scripts read from the left, so `n = 0 or 1/n < p` must test `n = 0` first.
            let mut parts: Vec<_> = parts.iter().collect();
            parts.sort_by_cached_key(|part| !part.relations().iter().all(|(expr, _)| self.facts.is_defined(expr)));
            parts.into_iter().map(|part| self.condition(part)).collect::<Option<Vec<_>>>()
        };
        match cond {
            Cond::Const(true) => Some(Condition::True),
            Cond::Const(false) => Some(Condition::Or(Vec::new())),
            Cond::And(parts) => all(parts).map(Condition::And),
            Cond::Or(parts) => all(parts).map(Condition::Or),
            Cond::Is(expr, relation) => self.comparison(expr, *relation),
        }
    }

    fn comparison(&self, expr: &Expr, mut relation: Relation) -> Option<Condition> {
        let side = |expr: &Expr, sign: i32| {
            let terms = expr.numerator().terms().iter().filter(|(m, value)| !m.is_one() && value.sign_number() == sign);
            Expr::poly(Poly::from_terms(terms.cloned().collect()))
        };
        let mut expr = expr.clone();
        let has_two_sides = !side(&expr, 1).is_zero() && !side(&expr, -1).is_zero();
        let constant = expr.numerator().constant_term();
        if relation == Relation::NonNegative && has_two_sides && expr.is_integer() && constant == Rational::NEG_ONE {
            (expr, relation) = (expr + 1, Relation::Positive);
        }
        let is_flipped = expr.denominator().is_empty() && self.leads_negative(&(side(&expr, 1) + side(&expr, -1)));
        let expr = if is_flipped { -expr } else { expr };
        let left = if expr.denominator().is_empty() { side(&expr, 1) } else { expr.clone() };
        let comparison = match (relation, is_flipped) {
            (Relation::Zero, _) => Comparison::Equal,
            (Relation::NonZero, _) => Comparison::NotEqual,
            (Relation::NonNegative, false) => Comparison::GreaterOrEqual,
            (Relation::NonNegative, true) => Comparison::LessOrEqual,
            (Relation::Positive, false) => Comparison::Greater,
            (Relation::Positive, true) => Comparison::Less,
        };
        // A remainder is stored as a difference, which should not be torn apart.
        let moving = side(&expr, 1) + side(&expr, -1);
        let is_remainder = expr.is_polynomial() && matches!(self.formula(&moving)?, Formula::Apply(Function::Mod, _));
        let left = if is_remainder { moving } else { left };
        Some(Condition::Compare(self.formula(&left)?, comparison, self.formula(&(&left - &expr))?))
    }

    pub(super) fn indicator(&self, cond: &Cond) -> Option<Formula> {
        let constant = |value: bool| Formula::Number(u8::from(value).into());
        let all = |parts: &[Cond]| parts.iter().map(|part| self.indicator(part)).collect::<Option<Vec<_>>>();
        let capped = |size: Formula, is_whole: bool| {
            applied(Function::Min, [if is_whole { size } else { applied(Function::Ceil, [size]) }, constant(true)])
        };
        let is_positive = |expr: &Expr| {
            Some(capped(applied(Function::Max, [self.formula(expr)?, constant(false)]), expr.is_integer()))
        };
        match cond {
            Cond::Const(holds) => Some(constant(*holds)),
            Cond::And(parts) => all(parts)?.into_iter().reduce(multiplied),
            Cond::Or(parts) => Some(Formula::Apply(Function::Max, all(parts)?)),
            Cond::Is(expr, Relation::Positive) => is_positive(expr),
            Cond::Is(expr, Relation::NonNegative) if expr.is_integer() => is_positive(&(expr + 1)),
            Cond::Is(expr, Relation::NonZero) => {
                Some(capped(applied(Function::Abs, [self.formula(expr)?]), expr.is_integer()))
            }
            Cond::Is(expr, relation) => {
                let opposite = match relation {
                    Relation::Zero => Cond::Is(expr.clone(), Relation::NonZero),
                    _ => Cond::Is(-expr, Relation::Positive),
                };
                Some(Formula::Add(vec![constant(true), Formula::Neg(Box::new(self.indicator(&opposite)?))]))
            }
        }
    }
}
