//! A formula as it is to be written: already factored and ordered, so that a printer only adds notation.
//!
//! `2(n + 1)Hₙ − 4n` is `Add[Mul[2, Add[n, 1], H(n)], Neg(Mul[4, n])]`.

use crate::base::number::{Rational, words};
use crate::base::work;

#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    /// Not negative.
    Number(Rational),
    /// A positive irrational or rounded number, written with 15 digits.
    Decimal(f64),
    /// A size, symbol or index under the user's own name, which may be any text.
    Name(String),
    Infinity,
    Pi,
    /// A term that is a `Neg` is subtracted.
    Add(Vec<Formula>),
    Neg(Box<Formula>),
    Mul(Vec<Formula>),
    Div(Box<Formula>, Box<Formula>),
    Pow(Box<Formula>, Box<Formula>),
    Apply(Function, Vec<Formula>),
    /// An unknown of the system; it may have no arguments.
    Call(String, Vec<Formula>),
    Fold(Box<Fold>),
    /// `body` summed over the complex roots of a polynomial in `root`.
    RootSum {
        body: Box<Formula>,
        root: String,
        polynomial: Box<Formula>,
    },
}

impl Formula {
    /// A number of any length that is not negative. Rendering has no clock, so the time to print it is booked now.
    pub fn literal(value: Rational) -> Formula {
        let words = words(&value);
        work::book(50 + 2 * words + words * words.isqrt() / 4);
        Formula::Number(value)
    }

    /// With each outermost part replaced for which there is a value. Nothing is simplified, and no index is renamed.
    pub fn replaced(&self, value: &dyn Fn(&Formula) -> Option<Formula>) -> Formula {
        let one = |part: &Formula| Box::new(part.replaced(value));
        let all = |parts: &[Formula]| parts.iter().map(|part| part.replaced(value)).collect();
        value(self).unwrap_or_else(|| match self {
            Formula::Number(_) | Formula::Decimal(_) | Formula::Name(_) | Formula::Infinity | Formula::Pi => {
                self.clone()
            }
            Formula::Add(terms) => Formula::Add(all(terms)),
            Formula::Mul(factors) => Formula::Mul(all(factors)),
            Formula::Neg(inner) => Formula::Neg(one(inner)),
            Formula::Div(above, below) => Formula::Div(one(above), one(below)),
            Formula::Pow(base, exponent) => Formula::Pow(one(base), one(exponent)),
            Formula::Apply(function, arguments) => Formula::Apply(*function, all(arguments)),
            Formula::Call(name, arguments) => Formula::Call(name.clone(), all(arguments)),
            Formula::Fold(fold) => {
                let [body, low, high] = [&fold.body, &fold.low, &fold.high].map(|part| part.replaced(value));
                Formula::Fold(Box::new(Fold { kind: fold.kind, body, index: fold.index.clone(), low, high }))
            }
            Formula::RootSum { body, root, polynomial } => {
                Formula::RootSum { body: one(body), root: root.clone(), polynomial: one(polynomial) }
            }
        })
    }

    /// This formula and all inside it, in the order of plain infix.
    pub fn all(&self) -> impl Iterator<Item = &Formula> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            match next {
                Formula::Number(_) | Formula::Decimal(_) | Formula::Name(_) | Formula::Infinity | Formula::Pi => {}
                Formula::Add(parts) | Formula::Mul(parts) | Formula::Apply(_, parts) | Formula::Call(_, parts) => {
                    pending.extend(parts.iter().rev());
                }
                Formula::Neg(inner) => pending.push(inner),
                Formula::Div(left, right) | Formula::Pow(left, right) => pending.extend([&**right, left]),
                Formula::Fold(fold) => pending.extend([&fold.high, &fold.low, &fold.body]),
                Formula::RootSum { body, polynomial, .. } => pending.extend([&**polynomial, body]),
            }
            Some(next)
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// With a second argument for a higher order.
    Harmonic,
    Factorial,
    Binomial,
    Floor,
    Ceil,
    Mod,
    Abs,
    Min,
    Max,
    /// The smallest of several alternatives, of which any may be the true one. It is written as `Min` is.
    MinChoice,
    /// Likewise the largest.
    MaxChoice,
    Sqrt,
    /// Natural.
    Log,
    Log2,
    Cos,
    Sin,
    Atan,
}

/// `body` folded while `index` runs from `low` to `high`.
#[derive(Clone, Debug, PartialEq)]
pub struct Fold {
    pub kind: FoldKind,
    pub body: Formula,
    pub index: String,
    pub low: Formula,
    pub high: Formula,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Sum,
    Product,
    Integral,
    /// The largest value, written `maximum(body, i, lo, hi)`.
    Maximum,
    Minimum,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    True,
    Compare(Formula, Comparison, Formula),
    And(Vec<Condition>),
    Or(Vec<Condition>),
}

impl Condition {
    /// Both sides of each comparison.
    pub fn sides(&self) -> Vec<&Formula> {
        match self {
            Condition::True => Vec::new(),
            Condition::Compare(left, _, right) => vec![left, right],
            Condition::And(parts) | Condition::Or(parts) => parts.iter().flat_map(Condition::sides).collect(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// One line of a definition by cases. The first whose condition holds applies.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub when: Condition,
    pub value: Formula,
}

impl Case {
    /// Every formula in the condition and in the value, at any depth.
    pub fn all(&self) -> impl Iterator<Item = &Formula> {
        self.when.sides().into_iter().chain([&self.value]).flat_map(Formula::all)
    }
}
