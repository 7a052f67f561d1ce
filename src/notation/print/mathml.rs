//! Formulas for a browser, in MathML Core.
//!
//! Notations join strings, and their callers add signs such as `<`. So this one writes a draft, which is ordinary text
//! with control characters around each part that has a structure. [`super::markup`] makes elements of all of it.

use super::markup::{Part, marked, token};
use super::textbook::Textbook;
use super::typeset::edge_of_name;
use super::{Edge, Landau, Level, Notation, Printed, Typeset, Words};
use crate::notation::formula::{Fold, FoldKind, Formula, Function};

#[derive(Clone, Copy, Default)]
pub struct MathMl {
    in_class: bool,
    in_script: bool,
}

/// A part whose children are these drafts.
fn built(part: Part, children: &[&str]) -> String {
    marked(part, &children.iter().map(|child| marked(Part::Row, child)).collect::<String>())
}

fn fenced(open: char, inner: &str, close: char) -> String {
    marked(Part::Fenced, &format!("{open}{inner}{close}"))
}

impl MathMl {
    /// Stacked fractions are too small to read in a script, and there the base of a logarithm always matters.
    fn script(&self, formula: &Formula) -> String {
        MathMl { in_script: true, in_class: false }.formula(formula).replace(" + ", "+").replace(" − ", "−")
    }
}

impl Notation for MathMl {
    const WORDS: Words = Textbook::WORDS;

    fn brackets(&self, inner: &str) -> String {
        fenced('(', inner, ')')
    }

    fn scientific(&self, digits: &str, exponent: i32) -> Printed {
        let exponent = self.superscript(&Formula::Number(exponent.into()));
        Printed::new(format!("{digits}⋅10{exponent}"), Level::Product, Edge::Digit, Edge::Apart)
    }

    fn variable(&self, name: &str) -> Printed {
        let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        if name.split_once('_').is_some_and(|(letter, number)| !letter.is_empty() && is_number(number)) {
            return self.unknown(name);
        }
        let stem = name.trim_end_matches('\'');
        let primes = "′".repeat(name.len() - stem.len());
        Printed::atom(marked(Part::Row, &(token(Part::Name, stem) + &primes)), edge_of_name(name))
    }

    fn unknown(&self, name: &str) -> Printed {
        let Some((letter, subscript)) = name.split_once('_').filter(|(letter, _)| !letter.is_empty()) else {
            return self.variable(name);
        };
        let letter = self.variable(letter);
        Printed { text: built(Part::Below, &[&letter.text, &token(Part::Upright, subscript)]), ..letter }
    }

    fn product(&self, factors: &[&Formula]) -> Printed {
        self.juxtapose(factors.iter().map(|factor| self.print(factor)))
    }

    fn quotient(&self, numerator: &Formula, denominator: &Formula) -> Printed {
        if self.in_script {
            return self.slash(numerator, denominator);
        }
        // A 2 that touched a half would read as two and a half, so a fraction starts like a digit.
        let stacked = built(Part::Fraction, &[&self.formula(numerator), &self.formula(denominator)]);
        Printed::new(stacked, Level::Applied, Edge::Digit, Edge::Clear)
    }

    fn power(&self, base: &Formula, exponent: &Formula) -> Printed {
        self.raised(base, exponent)
    }

    fn apply(&self, function: Function, arguments: &[Formula]) -> Printed {
        let between = |open, inner, close| Printed::atom(fenced(open, &self.formula(inner), close), Edge::Clear);
        match (function, arguments) {
            (Function::Harmonic, [index]) => {
                Printed::atom(built(Part::Below, &["H", &self.script(index)]), Edge::Letter)
            }
            (Function::Harmonic, [index, order]) => {
                let text = built(Part::Beside, &["H", &self.script(index), &self.brackets(&self.script(order))]);
                Printed::new(text, Level::Power, Edge::Letter, Edge::Letter)
            }
            (Function::Binomial, [all, chosen]) => Printed::atom(
                self.brackets(&built(Part::Stack, &[&self.formula(all), &self.formula(chosen)])),
                Edge::Clear,
            ),
            (Function::Floor, [inner]) => between('⌊', inner, '⌋'),
            (Function::Ceil, [inner]) => between('⌈', inner, '⌉'),
            (Function::Abs, [inner]) => between('|', inner, '|'),
            (Function::Sqrt, [inner]) => {
                Printed::new(marked(Part::Root, &self.formula(inner)), Level::Applied, Edge::Clear, Edge::Clear)
            }
            (Function::Mod, [dividend, divisor]) => self.remainder(dividend, "mod", divisor),
            _ => self.apply_in_print(function, arguments),
        }
    }

    fn fold(&self, fold: &Fold) -> Printed {
        let (index, low, high) = (self.variable(&fold.index).text, self.script(&fold.low), self.script(&fold.high));
        let counting = |sign| built(Part::Limits, &[sign, &format!("{index}={low}"), &high]);
        let ranging = |name| built(Part::Under, &[&self.operator(name, None), &format!("{low}≤{index}≤{high}")]);
        let (head, tail) = match fold.kind {
            FoldKind::Sum => (counting("∑"), String::new()),
            FoldKind::Product => (counting("∏"), String::new()),
            FoldKind::Integral => (built(Part::Beside, &["∫", &low, &high]), format!(" d{index}")),
            FoldKind::Maximum => (ranging("max"), String::new()),
            FoldKind::Minimum => (ranging("min"), String::new()),
        };
        self.big_operator(&head, &fold.body, &tail)
    }

    fn root_sum(&self, body: &Formula, root: &str, polynomial: &Formula) -> Printed {
        let roots = format!("{}:{}=0", self.variable(root).text, self.script(polynomial));
        self.big_operator(&built(Part::Under, &["∑", &roots]), body, "")
    }
}

impl Typeset for MathMl {
    const DOT: &'static str = "⋅";
    const SPACE: &'static str = " ";
    const ASYMPTOTIC: &'static str = "∼";
    const APPROXIMATE: &'static str = "≈";
    const IS_NATURAL: &'static str = "∈ ℕ";

    fn class(&self, class: Landau, growth: &Formula) -> String {
        let letter = match class {
            Landau::Theta => token(Part::Upright, "Θ"),
            Landau::BigO => token(Part::Name, "O"),
            Landau::Omega => token(Part::Upright, "Ω"),
        };
        letter + &self.brackets(&MathMl { in_class: true, ..*self }.formula(growth))
    }

    fn is_in_class(&self) -> bool {
        self.in_class
    }

    fn word(&self, word: &str) -> String {
        token(Part::Text, word)
    }

    fn operator(&self, name: &str, subscript: Option<&str>) -> String {
        let name = token(Part::Upright, name);
        subscript.map_or_else(|| name.clone(), |subscript| built(Part::Below, &[&name, subscript]))
    }

    fn superscript(&self, exponent: &Formula) -> String {
        marked(Part::Exponent, &self.script(exponent))
    }
}
