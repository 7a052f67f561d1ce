//! Formulas as a textbook prints them, as far as one line of Unicode can: `2(n + 1)Hₙ − 4n`.
//!
//! Where Unicode lacks a raised or lowered letter, the formula falls back to `2^(n/2)` or `H(n/2)`.

use super::typeset::edge_of_name;
use super::{Edge, Landau, Level, Notation, Printed, Typeset, Words};
use crate::notation::formula::{Fold, FoldKind, Formula, Function};

// Only characters that common terminal fonts have.
const RAISED: (&str, &str) = ("0123456789+−()abcdhijkmnprstxy", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈʰⁱʲᵏᵐⁿᵖʳˢᵗˣʸ");
const LOWERED: (&str, &str) = ("0123456789+−()ahijklmnprstx", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₕᵢⱼₖₗₘₙₚᵣₛₜₓ");
const FRACTIONS: [(&str, &str); 5] = [("1/2", "½"), ("1/3", "⅓"), ("2/3", "⅔"), ("1/4", "¼"), ("3/4", "¾")];

#[derive(Clone, Copy, Default)]
pub struct Textbook {
    in_class: bool,
}

/// The text in raised or lowered characters, if each of its characters has one.
fn shift(text: &str, (level, shifted): (&str, &str)) -> Option<String> {
    let shift_one = |letter| level.chars().zip(shifted.chars()).find(|&(from, _)| from == letter).map(|(_, to)| to);
    text.chars().filter(|&letter| letter != ' ').map(shift_one).collect()
}

fn tightened(text: &str) -> String {
    text.replace(" + ", "+").replace(" − ", "−")
}

fn shifted(text: &str, alphabet: (&str, &str)) -> Option<String> {
    // A space that is left belongs to an operator, and `ln n` must not become `lnn`.
    Some(tightened(text)).filter(|text| !text.contains(' ')).and_then(|text| shift(&text, alphabet))
}

impl Textbook {
    /// Without the spaces around signs, as in the limits of a sum.
    fn tight(&self, formula: &Formula) -> String {
        tightened(&self.formula(formula))
    }

    fn script(&self, formula: &Formula, alphabet: (&str, &str)) -> Option<String> {
        shifted(&self.formula(formula), alphabet)
    }

    fn harmonic(&self, arguments: &[Formula]) -> Option<Printed> {
        let index = self.script(arguments.first()?, LOWERED)?;
        Some(match arguments.get(1) {
            None => Printed::atom(format!("H{index}"), Edge::Letter),
            Some(order) => {
                let text = format!("H{index}⁽{}⁾", self.script(order, RAISED)?);
                Printed::new(text, Level::Power, Edge::Letter, Edge::Letter)
            }
        })
    }

    /// A leading `½`.
    fn coefficient(&self, factor: &Formula) -> Printed {
        let printed = self.print(factor);
        match FRACTIONS.iter().find(|(long, _)| *long == printed.text) {
            Some((_, short)) => Printed::atom(*short, Edge::Digit),
            None => printed,
        }
    }
}

impl Notation for Textbook {
    const WORDS: Words = Words {
        minus: "−",
        infinity: "∞",
        pi: "π",
        truth: "always",
        and: " and ",
        or: " or ",
        not_equal: "≠",
        at_most: "≤",
        at_least: "≥",
    };

    fn scientific(&self, digits: &str, exponent: i32) -> Printed {
        let exponent = self.superscript(&Formula::Number(exponent.into()));
        Printed::new(format!("{digits}·10{exponent}"), Level::Product, Edge::Digit, Edge::Apart)
    }

    fn variable(&self, name: &str) -> Printed {
        Printed::atom(name, edge_of_name(name))
    }

    fn unknown(&self, name: &str) -> Printed {
        let numbered = name.split_once('_').filter(|(_, number)| number.parse::<usize>().is_ok());
        match numbered.and_then(|(letter, number)| Some((letter, shift(number, LOWERED)?))) {
            Some((letter, number)) => Printed::atom(format!("{letter}{number}"), edge_of_name(letter)),
            None => self.variable(name),
        }
    }

    fn product(&self, factors: &[&Formula]) -> Printed {
        let rest = factors[1..].iter().map(|factor| self.print(factor));
        self.juxtapose([self.coefficient(factors[0])].into_iter().chain(rest))
    }

    fn quotient(&self, numerator: &Formula, denominator: &Formula) -> Printed {
        self.slash(numerator, denominator)
    }

    fn power(&self, base: &Formula, exponent: &Formula) -> Printed {
        let power = self.raised(base, exponent);
        // After `2^q` nothing shows where the exponent ends.
        let has_caret = power.end == Edge::Clear
            && power.text.contains('^')
            && !power.text.ends_with(|last| RAISED.1.contains(last));
        if has_caret { Printed { end: Edge::Apart, ..power } } else { power }
    }

    fn apply(&self, function: Function, arguments: &[Formula]) -> Printed {
        let named = |letter| self.call(Printed::atom(letter, Edge::Letter), arguments);
        match (function, arguments) {
            (Function::Harmonic, _) => self.harmonic(arguments).unwrap_or_else(|| named("H")),
            (Function::Binomial, _) => named("C"),
            (Function::Floor, [inner]) => Printed::atom(format!("⌊{}⌋", self.formula(inner)), Edge::Clear),
            (Function::Ceil, [inner]) => Printed::atom(format!("⌈{}⌉", self.formula(inner)), Edge::Clear),
            (Function::Abs, [inner]) => Printed::atom(format!("|{}|", self.formula(inner)), Edge::Apart),
            (Function::Sqrt, [inner]) => {
                Printed::new(format!("√{}", self.at(Level::Atom, inner).text), Level::Applied, Edge::Clear, Edge::Apart)
            }
            (Function::Mod, [dividend, divisor]) => self.remainder(dividend, "mod", divisor),
            _ => self.apply_in_print(function, arguments),
        }
    }

    fn fold(&self, fold: &Fold) -> Printed {
        let (index, low, high) = (&fold.index, self.tight(&fold.low), self.tight(&fold.high));
        let (head, tail) = match fold.kind {
            FoldKind::Sum => (format!("Σ_{{{index}={low}}}^{{{high}}}"), String::new()),
            FoldKind::Product => (format!("Π_{{{index}={low}}}^{{{high}}}"), String::new()),
            FoldKind::Integral => (format!("∫_{{{low}}}^{{{high}}}"), format!(" d{index}")),
            FoldKind::Maximum => (format!("max_{{{low}≤{index}≤{high}}}"), String::new()),
            FoldKind::Minimum => (format!("min_{{{low}≤{index}≤{high}}}"), String::new()),
        };
        self.big_operator(&head, &fold.body, &tail)
    }

    fn root_sum(&self, body: &Formula, root: &str, polynomial: &Formula) -> Printed {
        self.big_operator(&format!("Σ_{{{root}: {} = 0}}", self.formula(polynomial)), body, "")
    }
}

impl Typeset for Textbook {
    const DOT: &'static str = "·";
    const SPACE: &'static str = " ";
    const ASYMPTOTIC: &'static str = "~";
    const APPROXIMATE: &'static str = "≈";
    const IS_NATURAL: &'static str = "∈ ℕ";

    fn class(&self, class: Landau, growth: &Formula) -> String {
        let letter = match class {
            Landau::Theta => "Θ",
            Landau::BigO => "O",
            Landau::Omega => "Ω",
        };
        format!("{letter}({})", Textbook { in_class: true }.formula(growth))
    }

    fn is_in_class(&self) -> bool {
        self.in_class
    }

    fn word(&self, word: &str) -> String {
        word.to_owned()
    }

    fn operator(&self, name: &str, subscript: Option<&str>) -> String {
        name.to_owned() + &subscript.and_then(|text| shift(text, LOWERED)).unwrap_or_default()
    }

    fn superscript(&self, exponent: &Formula) -> String {
        // In an exponent the base of a logarithm matters, even inside a class.
        let exact = Textbook::default();
        // Printed once, or each storey of a tower would double the work.
        let printed = exact.print(exponent);
        shifted(&printed.text, RAISED).unwrap_or_else(|| format!("^{}", exact.raise(Level::Atom, printed).text))
    }
}
