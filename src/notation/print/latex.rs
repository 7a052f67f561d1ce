//! Formulas for LaTeX's math mode, in ASCII and with `amsmath` only: `n - 1 + \frac{2}{n} \sum_{i=0}^{n - 1} T(i)`.

use super::typeset::edge_of_name;
use super::{Edge, Landau, Level, Notation, Printed, Typeset, Words};
use crate::notation::escape::math_letters;
use crate::notation::formula::{Fold, FoldKind, Formula, Function};
use crate::notation::names::Names;

const TALL: [&str; 5] = [r"\frac", r"\sum", r"\prod", r"\int", r"\binom"];

#[derive(Clone, Copy)]
pub struct Latex<'a> {
    /// The spellings for names that `pdflatex` cannot set.
    names: &'a Names,
    in_class: bool,
    in_script: bool,
}

impl<'a> Latex<'a> {
    pub fn new(names: &'a Names) -> Self {
        Latex { names, in_class: false, in_script: false }
    }

    /// Stacked fractions are too small to read in a script, and there the base of a logarithm always matters.
    fn script(&self, formula: &Formula) -> String {
        Latex { in_script: true, in_class: false, ..*self }.formula(formula)
    }

    fn delimited(&self, open: &str, inner: &Formula, close: &str) -> Printed {
        Printed::atom(delimit(open, &format!(" {} ", self.formula(inner)), close), Edge::Clear)
    }
}

fn delimit(open: &str, inner: &str, close: &str) -> String {
    if TALL.iter().any(|command| inner.contains(command)) {
        format!(r"\left{open}{inner}\right{close}")
    } else {
        format!("{open}{inner}{close}")
    }
}

fn italic(name: &str) -> Option<Printed> {
    let letters = math_letters(name)?;
    Some(match edge_of_name(name) {
        Edge::Letter if !name.ends_with('\'') => Printed::atom(letters.trim_end(), Edge::Letter),
        // The braces keep a prime from meeting an exponent.
        Edge::Letter => Printed::atom(format!("{{{letters}}}"), Edge::Letter),
        edge => Printed::atom(format!(r"\mathit{{{letters}}}"), edge),
    })
}

/// `T_{\mathrm{partition}}` for `T_partition`.
fn subscripted(name: &str) -> Option<Printed> {
    let Some((letter, subscript)) = name.split_once('_').filter(|(letter, _)| !letter.is_empty()) else {
        return italic(name);
    };
    let letter = italic(letter)?;
    Some(Printed { text: format!(r"{}_{{\mathrm{{{}}}}}", letter.text, math_letters(subscript)?), ..letter })
}

impl Notation for Latex<'_> {
    const WORDS: Words = Words {
        minus: "-",
        infinity: r"\infty",
        pi: r"\pi",
        truth: r"\text{always}",
        and: r" \text{ and } ",
        or: r" \text{ or } ",
        not_equal: r"\ne",
        at_most: r"\le",
        at_least: r"\ge",
    };

    fn brackets(&self, inner: &str) -> String {
        delimit("(", inner, ")")
    }

    fn scientific(&self, digits: &str, exponent: i32) -> Printed {
        Printed::new(format!(r"{digits} \cdot 10^{{{exponent}}}"), Level::Product, Edge::Digit, Edge::Apart)
    }

    fn variable(&self, name: &str) -> Printed {
        italic(name).or_else(|| italic(self.names.variable(name))).unwrap_or_else(|| Printed::atom("?", Edge::Apart))
    }

    fn unknown(&self, name: &str) -> Printed {
        subscripted(name).or_else(|| subscripted(self.names.unknown(name))).unwrap_or_else(|| self.variable(name))
    }

    fn product(&self, factors: &[&Formula]) -> Printed {
        self.juxtapose(factors.iter().map(|factor| self.print(factor)))
    }

    fn quotient(&self, numerator: &Formula, denominator: &Formula) -> Printed {
        if self.in_script {
            return self.slash(numerator, denominator);
        }
        let text = format!(r"\frac{{{}}}{{{}}}", self.formula(numerator), self.formula(denominator));
        // It starts like a digit, since a 2 that touches a half reads as two and a half.
        Printed::new(text, Level::Applied, Edge::Digit, Edge::Clear)
    }

    fn power(&self, base: &Formula, exponent: &Formula) -> Printed {
        self.raised(base, exponent)
    }

    fn apply(&self, function: Function, arguments: &[Formula]) -> Printed {
        match (function, arguments) {
            (Function::Harmonic, [index]) => Printed::atom(format!("H_{{{}}}", self.script(index)), Edge::Letter),
            (Function::Harmonic, [index, order]) => {
                let text = format!("H_{{{}}}^{{({})}}", self.script(index), self.script(order));
                Printed::new(text, Level::Power, Edge::Letter, Edge::Letter)
            }
            (Function::Binomial, [all, chosen]) => {
                Printed::atom(format!(r"\binom{{{}}}{{{}}}", self.formula(all), self.formula(chosen)), Edge::Clear)
            }
            (Function::Floor, [inner]) => self.delimited(r"\lfloor", inner, r"\rfloor"),
            (Function::Ceil, [inner]) => self.delimited(r"\lceil", inner, r"\rceil"),
            (Function::Abs, [inner]) => self.delimited(r"\lvert", inner, r"\rvert"),
            (Function::Sqrt, [inner]) => {
                Printed::new(format!(r"\sqrt{{{}}}", self.formula(inner)), Level::Applied, Edge::Clear, Edge::Clear)
            }
            (Function::Mod, [dividend, divisor]) => self.remainder(dividend, r"\bmod", divisor),
            _ => self.apply_in_print(function, arguments),
        }
    }

    fn fold(&self, fold: &Fold) -> Printed {
        let (index, low, high) = (self.variable(&fold.index).text, self.script(&fold.low), self.script(&fold.high));
        let (head, tail) = match fold.kind {
            FoldKind::Sum => (format!(r"\sum_{{{index}={low}}}^{{{high}}}"), String::new()),
            FoldKind::Product => (format!(r"\prod_{{{index}={low}}}^{{{high}}}"), String::new()),
            FoldKind::Integral => (format!(r"\int_{{{low}}}^{{{high}}}"), format!(r" \, d{index}")),
            FoldKind::Maximum => (format!(r"\max_{{{low} \le {index} \le {high}}}"), String::new()),
            FoldKind::Minimum => (format!(r"\min_{{{low} \le {index} \le {high}}}"), String::new()),
        };
        self.big_operator(&head, &fold.body, &tail)
    }

    fn root_sum(&self, body: &Formula, root: &str, polynomial: &Formula) -> Printed {
        let head = format!(r"\sum_{{{} \,:\, {} = 0}}", self.variable(root).text, self.script(polynomial));
        self.big_operator(&head, body, "")
    }
}

impl Typeset for Latex<'_> {
    const DOT: &'static str = r" \cdot ";
    const SPACE: &'static str = " ";
    const ASYMPTOTIC: &'static str = r"\sim";
    const APPROXIMATE: &'static str = r"\approx";
    const IS_NATURAL: &'static str = r"\in \mathbf{N}";

    fn class(&self, class: Landau, growth: &Formula) -> String {
        let letter = match class {
            Landau::Theta => r"\Theta",
            Landau::BigO => "O",
            Landau::Omega => r"\Omega",
        };
        letter.to_owned() + &self.brackets(&Latex { in_class: true, ..*self }.formula(growth))
    }

    fn is_in_class(&self) -> bool {
        self.in_class
    }

    fn word(&self, word: &str) -> String {
        format!(r"\text{{{word}}}")
    }

    fn operator(&self, name: &str, subscript: Option<&str>) -> String {
        match subscript {
            Some(subscript) => format!(r"\{name}_{{{subscript}}}"),
            None => format!(r"\{name}"),
        }
    }

    fn superscript(&self, exponent: &Formula) -> String {
        format!("^{{{}}}", self.script(exponent))
    }

    /// A space ends a command, which `\pi` needs before `n`.
    fn gap(&self, left: &str) -> &'static str {
        let before_letters = left.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
        if before_letters.ends_with('\\') { " " } else { "" }
    }
}
