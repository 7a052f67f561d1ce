//! A formula as it is to be written: already factored and ordered, so that a printer only adds notation.
//!
//! `2(n + 1)Hₙ − 4n` is `Add[Mul[2, Add[n, 1], H(n)], Neg(Mul[4, n])]`.

use crate::number::Rational;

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
