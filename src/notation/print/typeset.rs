//! The conventions of print that the Unicode and LaTeX notations share.
//!
//! Factors touch unless that could be misread: `2n ln n` and `n(n + 1)Hₙ`, but `n·2ⁿ` and `2·len`.

use super::{Edge, Level, Notation, Printed, function_name};
use crate::base::number::RationalExt;
use crate::notation::formula::{Formula, Function};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Landau {
    Theta,
    BigO,
    Omega,
}

/// A notation for people.
pub trait Typeset: Notation {
    const DOT: &'static str;
    /// What stands between a factor and an operator such as `ln`.
    const SPACE: &'static str;
    const ASYMPTOTIC: &'static str;
    const APPROXIMATE: &'static str;
    const IS_NATURAL: &'static str;

    /// Such as `Θ(n log n)`, where the base of a logarithm does not matter.
    fn class(&self, class: Landau, growth: &Formula) -> String;
    fn is_in_class(&self) -> bool;
    /// An English word among the symbols.
    fn word(&self, word: &str) -> String;
    /// An upright name such as `ln`, with its subscript.
    fn operator(&self, name: &str, subscript: Option<&str>) -> String;
    fn superscript(&self, exponent: &Formula) -> String;

    fn juxtapose(&self, factors: impl Iterator<Item = Printed>) -> Printed {
        let mut factors = factors.map(|factor| self.raise(Level::Product, factor)).peekable();
        let mut product = Printed::loose("", Level::Product);
        while let Some(mut factor) = factors.next() {
            let is_logarithm = |printed: &Printed| printed.level == Level::Applied && printed.start == Edge::Operator;
            let swallows = |next: &Printed| !(is_logarithm(&factor) && is_logarithm(next));
            if factor.end == Edge::Operand && factors.peek().is_some_and(swallows) {
                factor = self.enclose(&factor);
            }
            if product.text.is_empty() {
                product.start = factor.start;
            } else {
                product.text += match (product.end, factor.start) {
                    (_, Edge::Operator) => Self::SPACE,
                    (_, Edge::Digit | Edge::Apart) | (Edge::Apart, _) => Self::DOT,
                    _ => self.gap(&product.text),
                };
            }
            product.text += &factor.text;
            product.end = factor.end;
        }
        product
    }

    /// What a factor needs before it where it touches the text on its `left`.
    fn gap(&self, _left: &str) -> &'static str {
        ""
    }

    fn raised(&self, base: &Formula, exponent: &Formula) -> Printed {
        if let (Formula::Apply(function @ (Function::Log | Function::Log2), arguments), Formula::Number(count)) =
            (base, exponent)
            && count.is_int()
            && count.sign_number() > 0
        {
            return self.operate(self.function_head(*function) + &self.superscript(exponent), arguments);
        }
        let base = self.at(Level::Atom, base);
        Printed::new(base.text + &self.superscript(exponent), Level::Power, base.start, Edge::Clear)
    }

    /// The functions that both notations write alike.
    fn apply_in_print(&self, function: Function, arguments: &[Formula]) -> Printed {
        match (function, arguments) {
            (Function::Factorial, [operand]) => {
                let operand = self.at(Level::Atom, operand);
                let start = if operand.start == Edge::Bracket { Edge::Bracket } else { Edge::Apart };
                Printed::new(operand.text + "!", Level::Applied, start, Edge::Apart)
            }
            (Function::Log | Function::Log2 | Function::Cos | Function::Sin | Function::Atan, _) => {
                self.operate(self.function_head(function), arguments)
            }
            _ => self.call(Printed::atom(self.function_head(function), Edge::Operator), arguments),
        }
    }

    fn function_head(&self, function: Function) -> String {
        match function {
            Function::Log | Function::Log2 if self.is_in_class() => self.operator("log", None),
            Function::Log => self.operator("ln", None),
            Function::Log2 => self.operator("log", Some("2")),
            Function::Atan => self.operator("arctan", None),
            _ => self.operator(function_name(function), None),
        }
    }

    /// `ln n` and `ln ln n`, but `ln(n + 1)`.
    fn operate(&self, head: String, arguments: &[Formula]) -> Printed {
        let is_bare = match arguments {
            [Formula::Name(_) | Formula::Apply(Function::Log | Function::Log2, _)] => true,
            [Formula::Number(number)] => number.is_int(),
            _ => false,
        };
        if is_bare {
            let text = format!("{head} {}", self.formula(&arguments[0]));
            Printed::new(text, Level::Applied, Edge::Operator, Edge::Operand)
        } else {
            Printed { level: Level::Applied, ..self.call(Printed::atom(head, Edge::Operator), arguments) }
        }
    }

    /// `a/b` on one line.
    fn slash(&self, numerator: &Formula, denominator: &Formula) -> Printed {
        let mut above = self.at(Level::Product, numerator);
        if above.end == Edge::Operand {
            above = self.enclose(&above);
        }
        let below = self.at(Level::Applied, denominator);
        Printed::new(format!("{}/{}", above.text, below.text), Level::Quotient, above.start, below.end)
    }

    fn remainder(&self, dividend: &Formula, word: &str, divisor: &Formula) -> Printed {
        let (dividend, divisor) = (self.at(Level::Product, dividend), self.at(Level::Power, divisor));
        Printed::loose(format!("{} {word} {}", dividend.text, divisor.text), Level::Remainder)
    }

    /// A sign such as `Σ` with its limits, before a body that reaches to the end of the product.
    fn big_operator(&self, head: &str, body: &Formula, tail: &str) -> Printed {
        let text = format!("{head} {}{tail}", self.at(Level::Quotient, body).text);
        Printed::new(text, Level::Product, Edge::Operator, Edge::Operand)
    }
}

/// One letter, perhaps with primes, may touch its neighbours; a longer name may not.
pub fn edge_of_name(name: &str) -> Edge {
    if name.trim_end_matches('\'').chars().count() == 1 { Edge::Letter } else { Edge::Apart }
}
