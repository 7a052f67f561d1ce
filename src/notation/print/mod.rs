//! Writes formulas and conditions. This file decides where brackets go; each [`Notation`] supplies the symbols.
//!
//! `Mul[2, Add[n, 1], H(n)]` asks for factors that bind at least as tightly as a product, so the sum gets brackets:
//! `2*(n + 1)*H(n)` in [`Plain`], `2(n + 1)Hₙ` in [`Textbook`], `2(n + 1)H_{n}` in [`Latex`].

mod latex;
mod markup;
mod mathml;
mod plain;
mod textbook;
mod typeset;

pub use latex::Latex;
pub use markup::mathml;
pub use mathml::MathMl;
pub use plain::Plain;
pub use textbook::Textbook;
pub use typeset::{Landau, Typeset};

use super::formula::{Comparison, Condition, Fold, Formula, Function};
use crate::base::number::{Rational, RationalExt};

/// How tightly the outermost operation binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// `a mod b`
    Remainder,
    Sum,
    Negation,
    Quotient,
    Product,
    /// `ln n`, `√5`, `n!`
    Applied,
    Power,
    Atom,
}

/// What stands at one end of a factor, which decides whether it may touch its neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Digit,
    Letter,
    Bracket,
    /// The start of `ln n` or `Σ …`.
    Operator,
    /// The end of `ln n` or `Σ …`, which would swallow a factor that follows.
    Operand,
    /// Needs a dot beside it, as a name of several letters does.
    Apart,
    /// Cannot be misread, as `⌊`, `⌋` or an exponent.
    Clear,
}

#[derive(Clone, Debug)]
pub struct Printed {
    pub text: String,
    pub level: Level,
    pub start: Edge,
    pub end: Edge,
}

impl Printed {
    fn new(text: impl Into<String>, level: Level, start: Edge, end: Edge) -> Self {
        Printed { text: text.into(), level, start, end }
    }

    fn atom(text: impl Into<String>, edge: Edge) -> Self {
        Printed::new(text, Level::Atom, edge, edge)
    }

    /// Something that gets brackets, or an explicit `*`, before it has a neighbour.
    fn loose(text: impl Into<String>, level: Level) -> Self {
        Printed::new(text, level, Edge::Apart, Edge::Apart)
    }
}

/// The fixed words of a notation.
pub struct Words {
    pub minus: &'static str,
    pub infinity: &'static str,
    pub pi: &'static str,
    pub truth: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    pub not_equal: &'static str,
    pub at_most: &'static str,
    pub at_least: &'static str,
}

pub trait Notation: Sized {
    const WORDS: Words;

    fn brackets(&self, inner: &str) -> String {
        format!("({inner})")
    }
    /// `digits` times ten to the `exponent`.
    fn scientific(&self, digits: &str, exponent: i32) -> Printed;
    fn variable(&self, name: &str) -> Printed;
    fn unknown(&self, name: &str) -> Printed;
    /// Of two factors or more.
    fn product(&self, factors: &[&Formula]) -> Printed;
    fn quotient(&self, numerator: &Formula, denominator: &Formula) -> Printed;
    fn power(&self, base: &Formula, exponent: &Formula) -> Printed;
    fn apply(&self, function: Function, arguments: &[Formula]) -> Printed;
    fn fold(&self, fold: &Fold) -> Printed;
    fn root_sum(&self, body: &Formula, root: &str, polynomial: &Formula) -> Printed;

    fn formula(&self, formula: &Formula) -> String {
        self.print(formula).text
    }

    fn print(&self, formula: &Formula) -> Printed {
        match formula {
            Formula::Number(number) => self.number(number),
            Formula::Decimal(value) => self.decimal(*value, 15),
            Formula::Name(name) => self.variable(name),
            Formula::Infinity => Printed::atom(Self::WORDS.infinity, Edge::Apart),
            Formula::Pi => Printed::atom(Self::WORDS.pi, Edge::Letter),
            Formula::Add(_) => match flatten(formula, terms_of)[..] {
                [] => self.number(&Rational::ZERO),
                [only] => self.print(only),
                _ => Printed::loose(self.signed_terms(formula).join(" "), Level::Sum),
            },
            Formula::Neg(inner) => self.negate(self.print(inner)),
            Formula::Mul(_) => match &flatten(formula, factors_of)[..] {
                [] => self.number(&Rational::ONE),
                [only] => self.print(only),
                factors => self.product(factors),
            },
            Formula::Div(numerator, denominator) => self.quotient(numerator, denominator),
            Formula::Pow(base, exponent) => self.power(base, exponent),
            Formula::Apply(function, arguments) => self.apply(*function, arguments),
            Formula::Call(name, arguments) if arguments.is_empty() => self.unknown(name),
            Formula::Call(name, arguments) => self.call(self.unknown(name), arguments),
            Formula::Fold(fold) => self.fold(fold),
            Formula::RootSum { body, root, polynomial } => self.root_sum(body, root, polynomial),
        }
    }

    /// The pieces between which a line may break: `a`, `+ b`, `- c`.
    fn signed_terms(&self, formula: &Formula) -> Vec<String> {
        let terms = flatten(formula, terms_of);
        if terms.len() < 2 {
            return vec![self.formula(formula)];
        }
        let signed = |(place, term): (usize, &Formula)| match term {
            _ if place == 0 => self.at(Level::Sum, term).text,
            Formula::Neg(inner) => format!("{} {}", Self::WORDS.minus, self.at(Level::Quotient, inner).text),
            _ => format!("+ {}", self.at(Level::Quotient, term).text),
        };
        terms.into_iter().enumerate().map(signed).collect()
    }

    /// The formula, in brackets if it binds more loosely than `level`.
    fn at(&self, level: Level, formula: &Formula) -> Printed {
        self.raise(level, self.print(formula))
    }

    fn raise(&self, level: Level, printed: Printed) -> Printed {
        if printed.level < level { self.enclose(&printed) } else { printed }
    }

    fn enclose(&self, printed: &Printed) -> Printed {
        Printed::atom(self.brackets(&printed.text), Edge::Bracket)
    }

    fn negate(&self, printed: Printed) -> Printed {
        Printed::loose(format!("{}{}", Self::WORDS.minus, self.raise(Level::Quotient, printed).text), Level::Negation)
    }

    fn number(&self, number: &Rational) -> Printed {
        if number.sign_number() < 0 {
            self.negate(self.number(&number.magnitude()))
        } else if number.is_int() {
            Printed::atom(number.to_string(), Edge::Digit)
        } else {
            let denominator = Formula::Number(number.denominator().clone().into());
            self.quotient(&Formula::Number(number.numerator().clone().into()), &denominator)
        }
    }

    /// Rounded to so many significant digits, without trailing zeros.
    fn decimal(&self, value: f64, digits: usize) -> Printed {
        if value < 0.0 {
            return self.negate(self.decimal(-value, digits));
        }
        let rounded = format!("{:.*e}", digits - 1, value.abs());
        let Some((mantissa, Ok(exponent))) = rounded.split_once('e').map(|(m, e)| (m, e.parse::<i32>())) else {
            return self.print(&Formula::Infinity);
        };
        if (-5..digits as i32).contains(&exponent) {
            Printed::atom(rounded.parse().unwrap_or(value).to_string(), Edge::Digit)
        } else {
            self.scientific(mantissa.trim_end_matches('0').trim_end_matches('.'), exponent)
        }
    }

    fn call(&self, head: Printed, arguments: &[Formula]) -> Printed {
        let arguments: Vec<_> = arguments.iter().map(|argument| self.formula(argument)).collect();
        Printed::new(head.text + &self.brackets(&arguments.join(", ")), Level::Atom, head.start, Edge::Bracket)
    }

    fn comparison(&self, comparison: Comparison) -> &'static str {
        match comparison {
            Comparison::Equal => "=",
            Comparison::NotEqual => Self::WORDS.not_equal,
            Comparison::Less => "<",
            Comparison::LessOrEqual => Self::WORDS.at_most,
            Comparison::Greater => ">",
            Comparison::GreaterOrEqual => Self::WORDS.at_least,
        }
    }

    fn condition(&self, condition: &Condition) -> String {
        match condition {
            Condition::True => Self::WORDS.truth.to_owned(),
            Condition::And(parts) if parts.is_empty() => Self::WORDS.truth.to_owned(),
            // The syntax has no word for falsehood.
            Condition::Or(parts) if parts.is_empty() => "0 = 1".to_owned(),
            Condition::Compare(left, comparison, right) => {
                format!("{} {} {}", self.formula(left), self.comparison(*comparison), self.formula(right))
            }
            Condition::And(parts) => {
                let conjunct = |part: &Condition| match part {
                    Condition::Or(_) => self.brackets(&self.condition(part)),
                    _ => self.condition(part),
                };
                parts.iter().map(conjunct).collect::<Vec<_>>().join(Self::WORDS.and)
            }
            Condition::Or(parts) => {
                parts.iter().map(|part| self.condition(part)).collect::<Vec<_>>().join(Self::WORDS.or)
            }
        }
    }
}

fn terms_of(formula: &Formula) -> Option<&[Formula]> {
    if let Formula::Add(terms) = formula { Some(terms) } else { None }
}

fn factors_of(formula: &Formula) -> Option<&[Formula]> {
    if let Formula::Mul(factors) = formula { Some(factors) } else { None }
}

/// The operands of an associative operation, however they are nested.
fn flatten(formula: &Formula, operands_of: fn(&Formula) -> Option<&[Formula]>) -> Vec<&Formula> {
    match operands_of(formula) {
        Some(operands) => operands.iter().flat_map(|operand| flatten(operand, operands_of)).collect(),
        None => vec![formula],
    }
}

/// The name that a function has in plain infix.
fn function_name(function: Function) -> &'static str {
    match function {
        Function::Harmonic => "H",
        Function::Factorial => "factorial",
        Function::Binomial => "binomial",
        Function::Floor => "floor",
        Function::Ceil => "ceil",
        Function::Mod => "mod",
        Function::Abs => "abs",
        Function::Min | Function::MinChoice => "min",
        Function::Max | Function::MaxChoice => "max",
        Function::Sqrt => "sqrt",
        Function::Log => "log",
        Function::Log2 => "log2",
        Function::Cos => "cos",
        Function::Sin => "sin",
        Function::Atan => "atan",
    }
}
