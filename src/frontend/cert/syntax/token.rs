//! Tokens and their spellings.

use chumsky::span::SimpleSpan;

pub type Lexeme<'s> = (Token<'s>, SimpleSpan);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'s> {
    Name(&'s str),
    /// Digits, with at most one point among them.
    Number(&'s str),
    Word(Word),
    /// Text about which the lexer has already complained.
    Invalid,
}

impl Token<'_> {
    pub fn starts_declaration(self) -> bool {
        matches!(self, Token::Word(Word::Def | Word::Param | Word::Type | Word::Assume))
    }
}

macro_rules! words {
    ($($word:ident = $($spelling:literal)|+,)*) => {
        /// A reserved word or a symbol.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Word { $($word,)* }

        impl Word {
            pub fn spelled(text: &str) -> Option<Word> {
                match text {
                    $($($spelling)|+ => Some(Word::$word),)*
                    _ => None,
                }
            }

            /// The usual spelling.
            pub fn spelling(self) -> &'static str {
                match self { $(Word::$word => [$($spelling),+][0],)* }
            }
        }
    };
}

words! {
    Def = "def", Param = "param", Type = "type", Assume = "assume",
    Let = "let", In = "in", If = "if" | "ifZero", Then = "then", Else = "else", Case = "case", Of = "of", Fix = "fix",
    And = "and", Or = "or", Not = "not", Div = "div", Mod = "mod",
    Produce = "produce", Thunk = "thunk", Force = "force",
    Lambda = "\\" | "λ", Bind = "<-" | "←", Yields = "=>" | "⇒", Arrow = "->" | "→",
    Choice = "<+>" | "⊕", BiasedChoice = "<+>_" | "⊕_",
    Equal = "=" | "==", NotEqual = "!=" | "≠", Less = "<", LessOrEqual = "<=" | "≤",
    Greater = ">", GreaterOrEqual = ">=" | "≥",
    Cons = "::", Append = "++", Plus = "+", Minus = "-" | "−", Star = "*" | "×", Slash = "/", Caret = "^",
    Open = "(", Close = ")", OpenList = "[", CloseList = "]",
    Comma = ",", Semicolon = ";", Colon = ":", Dot = ".", Bar = "|", Wildcard = "_",
}
