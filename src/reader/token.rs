//! The tokens of a written recurrence, and the words that have a meaning of their own.

use crate::base::diagnostic::Span;
use crate::base::number::Rational;
use crate::notation::formula::Comparison;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(Rational),
    /// Letters as they were typed. [`names`](super::names) turns each into some of the next four.
    Word(String),
    Name(String),
    Unknown(String),
    Function(Builtin),
    Key(Keyword),
    Open(Bracket),
    Close(Bracket),
    /// One of `+ - * / ^ _ ! % | , : &`.
    Sign(char),
    /// `//`, which rounds down.
    Quotient,
    Compare(Comparison),
    Dots,
    /// `;`, `\\` or the end of a line.
    Break,
    End,
}

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
    /// The number of spaces before it.
    pub gap: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
    Floor,
    Ceiling,
    Cases,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    If,
    Then,
    For,
    /// `where`, `with` and `given`, before a condition or another equation.
    Where,
    Otherwise,
    And,
    Or,
    Not,
    True,
    In,
    To,
    Even,
    Odd,
    Mod,
    Choose,
    Infinity,
    Pi,
    /// A word that adds nothing, as `all` in `for all n > 1`.
    Filler,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Log,
    Log2,
    Log10,
    /// With its order.
    Root(u8),
    Floor,
    Ceil,
    Abs,
    Mod,
    Power,
    Harmonic,
    Factorial,
    Binomial,
    Fraction,
    Ite,
    Max,
    Min,
    Sum,
    Product,
    Integral,
    Theta,
    BigO,
    Omega,
    /// Known by name, so that it is refused and not read as a product of letters.
    Unsupported,
}

/// The function that a word names. Those of three letters and more may have capitals.
pub fn builtin(word: &str) -> Option<Builtin> {
    let folded = if word.len() >= 3 { word.to_ascii_lowercase() } else { word.to_owned() };
    Some(match folded.as_str() {
        "log" | "ln" => Builtin::Log,
        "log2" | "lg" => Builtin::Log2,
        "log10" => Builtin::Log10,
        "sqrt" => Builtin::Root(2),
        "cbrt" => Builtin::Root(3),
        "floor" => Builtin::Floor,
        "ceil" | "ceiling" => Builtin::Ceil,
        "abs" => Builtin::Abs,
        "pow" => Builtin::Power,
        "harmonic" | "harmonicnumber" => Builtin::Harmonic,
        "factorial" => Builtin::Factorial,
        "binomial" | "binom" | "comb" => Builtin::Binomial,
        "ite" => Builtin::Ite,
        "max" | "maximum" => Builtin::Max,
        "min" | "minimum" => Builtin::Min,
        "sum" | "Σ" => Builtin::Sum,
        "prod" | "product" | "Π" => Builtin::Product,
        "integral" => Builtin::Integral,
        "theta" | "Θ" | "θ" | "ϴ" => Builtin::Theta,
        "O" | "Ο" | "bigo" => Builtin::BigO,
        "omega" | "Ω" => Builtin::Omega,
        "sin" | "cos" | "tan" | "atan" | "exp" | "rootsum" | "gcd" | "lcm" | "round" | "sgn" | "len" | "isqrt"
        | "ilog" | "ilog2" | "Γ" => Builtin::Unsupported,
        _ => return None,
    })
}

/// The function that a word names only where an argument follows it, as its letters may also be a product.
pub fn applied_builtin(word: &str) -> Option<Builtin> {
    match word {
        "Ln" | "LN" => Some(Builtin::Log),
        "Lg" | "LG" | "ld" | "lb" => Some(Builtin::Log2),
        _ => None,
    }
}

pub fn keyword(word: &str) -> Option<Keyword> {
    Some(match word.to_ascii_lowercase().as_str() {
        "if" | "when" | "whenever" => Keyword::If,
        "then" => Keyword::Then,
        "for" | "forall" => Keyword::For,
        "where" | "with" | "given" => Keyword::Where,
        "otherwise" | "else" => Keyword::Otherwise,
        "and" => Keyword::And,
        "or" => Keyword::Or,
        "not" => Keyword::Not,
        "true" => Keyword::True,
        "in" | "from" => Keyword::In,
        "to" => Keyword::To,
        "even" => Keyword::Even,
        "odd" => Keyword::Odd,
        "mod" => Keyword::Mod,
        "choose" => Keyword::Choose,
        "inf" | "infinity" => Keyword::Infinity,
        "pi" | "π" => Keyword::Pi,
        "all" | "every" | "each" | "any" | "is" | "of" | "let" | "solve" | "integer" | "integers" => Keyword::Filler,
        _ => return None,
    })
}

/// For each bracket the place of its partner, and for any other token its own. The brackets are balanced.
pub fn partners(lexemes: &[Lexeme]) -> Vec<usize> {
    let (mut partners, mut open): (Vec<_>, _) = ((0..lexemes.len()).collect(), Vec::new());
    for (at, lexeme) in lexemes.iter().enumerate() {
        match lexeme.token {
            Token::Open(_) => open.push(at),
            Token::Close(_) => partners.swap(at, open.pop().unwrap_or(at)),
            _ => {}
        }
    }
    partners
}
