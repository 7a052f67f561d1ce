//! Conditions, with negations pushed in and each comparison made against zero.
//!
//! Over whole numbers a comparison is tightened, so `2i < 2n + 1` and `i ≤ n` are both `n − i ≥ 0`.

use smallvec::{SmallVec, smallvec};

use super::{Contents, Expr, Monomial, Var};
use crate::base::number::{Rational, RationalExt};

/// How an expression stands to zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    NonNegative,
    Positive,
    Zero,
    NonZero,
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cond {
    Const(bool),
    /// Made by [`Cond::relation`].
    Is(Expr, Relation),
    And(Vec<Cond>),
    Or(Vec<Cond>),
}

impl Cond {
    pub const TRUE: Cond = Cond::Const(true);
    pub const FALSE: Cond = Cond::Const(false);

    pub fn relation(expr: &Expr, relation: Relation) -> Cond {
        if let Some(value) = expr.as_rational() {
            return Cond::Const(match relation {
                Relation::NonNegative => value.sign_number() >= 0,
                Relation::Positive => value.sign_number() > 0,
                Relation::Zero => value.is_zero(),
                Relation::NonZero => !value.is_zero(),
            });
        }
        if !expr.is_polynomial() || expr.is_undefined() {
            return Cond::Is(expr.clone(), relation);
        }
        if relation == Relation::NonNegative && expr.numerator().is_monic_and_whole() {
            return Cond::Is(expr.clone(), relation);
        }
        let mut constant = expr.numerator().constant_term();
        let mut moving = expr.numerator().with_constant(Rational::ZERO);
        let is_symmetric = matches!(relation, Relation::Zero | Relation::NonZero);
        let content = moving.content();
        let scale = if is_symmetric && !moving.is_oriented() { -content } else { content };
        if !scale.is_one() {
            moving = moving.scaled(&Monomial::default(), &(Rational::ONE / &scale));
            constant /= &scale;
        }
        let is_whole =
            moving.terms().iter().flat_map(|(monomial, _)| monomial.factors()).all(|(atom, _)| atom.is_integer());
        let (constant, relation): (Rational, _) = match relation {
            _ if !is_whole => (constant, relation),
            Relation::NonNegative if constant.is_int() => (constant, relation),
            Relation::NonNegative => (constant.floor().into(), relation),
            Relation::Positive => (Rational::from(constant.ceil()) - Rational::ONE, Relation::NonNegative),
            _ if constant.is_int() => (constant, relation),
            _ => return Cond::Const(relation == Relation::NonZero),
        };
        Cond::Is(Expr::poly(moving.with_constant(constant)), relation)
    }

    pub fn all(parts: impl IntoIterator<Item = Cond>) -> Cond {
        Cond::join(parts, true)
    }

    pub fn any(parts: impl IntoIterator<Item = Cond>) -> Cond {
        Cond::join(parts, false)
    }

    fn join(parts: impl IntoIterator<Item = Cond>, is_and: bool) -> Cond {
        let mut kept = Vec::new();
        for part in parts {
            let inner = match part {
                Cond::Const(value) if value == is_and => continue,
                Cond::Const(_) => return part,
                Cond::And(inner) if is_and => inner,
                Cond::Or(inner) if !is_and => inner,
                other => vec![other],
            };
            for part in inner {
                if !kept.contains(&part) {
                    kept.push(part);
                }
            }
        }
        match kept.len() {
            0 => Cond::Const(is_and),
            1 => kept.remove(0),
            _ if is_and => Cond::And(kept),
            _ => Cond::Or(kept),
        }
    }

    pub fn negated(&self) -> Cond {
        match self {
            Cond::Const(value) => Cond::Const(!value),
            Cond::Is(expr, Relation::NonNegative) => Cond::relation(&-expr, Relation::Positive),
            Cond::Is(expr, Relation::Positive) => Cond::relation(&-expr, Relation::NonNegative),
            Cond::Is(expr, Relation::Zero) => Cond::Is(expr.clone(), Relation::NonZero),
            Cond::Is(expr, Relation::NonZero) => Cond::Is(expr.clone(), Relation::Zero),
            Cond::And(parts) => Cond::any(parts.iter().map(Cond::negated)),
            Cond::Or(parts) => Cond::all(parts.iter().map(Cond::negated)),
        }
    }

    /// Every comparison in the condition, left to right.
    pub fn relations(&self) -> SmallVec<[(&Expr, Relation); 2]> {
        match self {
            Cond::Const(_) => SmallVec::new(),
            Cond::Is(expr, relation) => smallvec![(expr, *relation)],
            Cond::And(parts) | Cond::Or(parts) => parts.iter().flat_map(Cond::relations).collect(),
        }
    }

    /// Replaces each comparison, left to right, and stops once the value is known.
    pub fn map_relations(&self, map: &mut dyn FnMut(&Expr, Relation) -> Cond) -> Cond {
        match self {
            Cond::Const(_) => self.clone(),
            Cond::Is(expr, relation) => map(expr, *relation),
            Cond::And(parts) => Cond::all(parts.iter().map(|part| part.map_relations(map))),
            Cond::Or(parts) => Cond::any(parts.iter().map(|part| part.map_relations(map))),
        }
    }

    pub fn map(&self, map: &mut dyn FnMut(&Expr) -> Expr) -> Cond {
        self.map_relations(&mut |expr, relation| match map(expr) {
            same if same == *expr => Cond::Is(same, relation),
            new => Cond::relation(&new, relation),
        })
    }

    pub fn substitute(&self, values: &[(Var, Expr)]) -> Cond {
        self.map(&mut |expr| expr.substitute(values))
    }

    pub fn mentions(&self, var: &Var) -> bool {
        self.relations().iter().any(|(expr, _)| expr.mentions(var))
    }

    pub fn contents(&self) -> Contents {
        self.relations().iter().fold(Contents::default(), |all, (expr, _)| all | expr.contents())
    }
}

impl Expr {
    pub fn at_least(&self, other: &Expr) -> Cond {
        Cond::relation(&(self - other), Relation::NonNegative)
    }

    pub fn at_most(&self, other: &Expr) -> Cond {
        other.at_least(self)
    }

    pub fn above(&self, other: &Expr) -> Cond {
        Cond::relation(&(self - other), Relation::Positive)
    }

    pub fn below(&self, other: &Expr) -> Cond {
        other.above(self)
    }

    pub fn equals(&self, other: &Expr) -> Cond {
        Cond::relation(&(self - other), Relation::Zero)
    }

    pub fn differs(&self, other: &Expr) -> Cond {
        Cond::relation(&(self - other), Relation::NonZero)
    }
}
