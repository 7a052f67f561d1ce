//! Plain infix for programs: ASCII, explicit `*` and `^`, and Python's precedence. `2*(n + 1)*H(n) - 4*n`.

use super::{Edge, Level, Notation, Printed, Words, function_name};
use crate::notation::formula::{Fold, FoldKind, Formula, Function};
use crate::notation::names::Names;

pub struct Plain<'a>(pub &'a Names);

impl Plain<'_> {
    fn binder(&self, word: &str, body: &Formula, bound: &str, rest: &[&Formula]) -> Printed {
        let mut arguments = vec![self.formula(body), self.variable(bound).text];
        arguments.extend(rest.iter().map(|formula| self.formula(formula)));
        Printed::atom(format!("{word}({})", arguments.join(", ")), Edge::Apart)
    }
}

impl Notation for Plain<'_> {
    const WORDS: Words = Words {
        minus: "-",
        infinity: "inf",
        pi: "pi",
        truth: "true",
        and: " and ",
        or: " or ",
        not_equal: "!=",
        at_most: "<=",
        at_least: ">=",
    };

    fn scientific(&self, digits: &str, exponent: i32) -> Printed {
        Printed::atom(format!("{digits}e{exponent}"), Edge::Digit)
    }

    fn variable(&self, name: &str) -> Printed {
        Printed::atom(self.0.variable(name), Edge::Apart)
    }

    fn unknown(&self, name: &str) -> Printed {
        Printed::atom(self.0.unknown(name), Edge::Apart)
    }

    fn product(&self, factors: &[&Formula]) -> Printed {
        let factors: Vec<_> = factors.iter().map(|factor| self.at(Level::Product, factor).text).collect();
        Printed::loose(factors.join("*"), Level::Product)
    }

    fn quotient(&self, numerator: &Formula, denominator: &Formula) -> Printed {
        let (above, below) = (self.at(Level::Quotient, numerator), self.at(Level::Power, denominator));
        Printed::loose(format!("{}/{}", above.text, below.text), Level::Quotient)
    }

    fn power(&self, base: &Formula, exponent: &Formula) -> Printed {
        let (base, exponent) = (self.at(Level::Atom, base), self.at(Level::Atom, exponent));
        Printed::loose(format!("{}^{}", base.text, exponent.text), Level::Power)
    }

    fn apply(&self, function: Function, arguments: &[Formula]) -> Printed {
        self.call(Printed::atom(function_name(function), Edge::Apart), arguments)
    }

    fn fold(&self, fold: &Fold) -> Printed {
        let word = match fold.kind {
            FoldKind::Sum => "sum",
            FoldKind::Product => "prod",
            FoldKind::Integral => "integral",
            FoldKind::Maximum => "maximum",
            FoldKind::Minimum => "minimum",
        };
        self.binder(word, &fold.body, &fold.index, &[&fold.low, &fold.high])
    }

    fn root_sum(&self, body: &Formula, root: &str, polynomial: &Formula) -> Printed {
        self.binder("rootsum", body, root, &[polynomial])
    }
}
