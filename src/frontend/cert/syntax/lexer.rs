//! Cuts text into tokens. It goes on past a bad character, and bounds the nesting of brackets and the size of numbers.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::token::{Lexeme, Token, Word};
use crate::base::diagnostic::{Diagnostic, MAX_ERRORS, Span};
use crate::base::number::MAX_DIGITS;
use crate::base::text::MAX_NESTING;

/// The later stages need up to 2 kB for each.
const MAX_TOKENS: usize = 350_000;
/// Bringing a decimal to lowest terms takes quadratic time.
const MAX_DECIMAL_PLACES: usize = 10_000;
/// In characters: `<+>_`.
const LONGEST_SYMBOL: usize = 4;

const COMMENTS: &str = "a comment starts with `--` and runs to the end of the line";

/// What other languages write, and what to write here.
const FOREIGN_SYMBOLS: [(&[&str], &str); 12] = [
    (&["//"], "a comment starts with `--`, and whole division is `div`"),
    (&["#", "/*", "(*", "{-", "–", "—"], COMMENTS),
    (&["&&", "&", "∧"], "write `and`"),
    (&["||", "∨"], "write `or`"),
    (&["/=", "<>"], "write `!=`"),
    (&["!", "¬"], "write `not`"),
    (&["%"], "write `mod`"),
    (&["**"], "a power is written `x ^ 2`"),
    (&["·", "⋅"], "write `*`"),
    (&[":="], "name a result with `x <- e;`, and define with `=`"),
    (&["{", "}"], "group with parentheses"),
    (&["\"", "'", "“", "”"], "there are no strings or characters; use numbers or a declared type"),
];

pub fn tokenise(text: &str) -> (Vec<Lexeme<'_>>, Vec<Diagnostic>) {
    let (mut tokens, mut errors) = (Vec::new(), Vec::new());
    let mut depth = 0;
    let mut rest = skip_blanks(text);
    while !rest.is_empty() && errors.len() <= MAX_ERRORS {
        let start = text.len() - rest.len();
        let (mut length, mut token) = next_token(rest);
        if tokens.len() >= MAX_TOKENS {
            let fault = Diagnostic::new(format!("the program has more than {MAX_TOKENS} numbers, names and signs"));
            return (Vec::new(), vec![fault.label(Span { start, end: start + length }, "the limit is reached here")]);
        }
        match token {
            Ok(Token::Word(Word::Open | Word::OpenList)) => depth += 1,
            Ok(Token::Word(Word::Close | Word::CloseList)) => depth = usize::saturating_sub(depth, 1),
            Ok(token) if token.starts_declaration() => depth = 0,
            _ => {}
        }
        if depth > MAX_NESTING {
            token = Err(Diagnostic::new(format!("brackets are nested more than {MAX_NESTING} deep"))
                .hint("name an inner part with `<-` or `def`"));
        }
        let span = Span { start, end: start + length };
        let token = token.unwrap_or_else(|error| {
            errors.push(error.label(span, "here"));
            // What follows on the line may be a comment or a string, and would only give more errors.
            length = if depth > MAX_NESTING { rest.len() } else { rest.find('\n').unwrap_or(rest.len()) };
            Token::Invalid
        });
        tokens.push((token, (span.start..span.end).into()));
        rest = skip_blanks(&rest[length..]);
    }
    (tokens, errors)
}

fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        if !text.starts_with("--") {
            return text;
        }
        text = text.trim_start_matches(|character| character != '\n');
    }
}

/// The length of the token that starts the text, and the token or what is wrong with it.
fn next_token(text: &str) -> (usize, Result<Token<'_>, Diagnostic>) {
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        return number(text);
    }
    if text.starts_with(starts_name) {
        let name = prefix(text, continues_name);
        let token = match name {
            "ℕ" => Token::Name("nat"),
            "ℤ" => Token::Name("int"),
            "ℝ" => Token::Name("real"),
            _ => Word::spelled(name).map_or(Token::Name(name), Token::Word),
        };
        return (name.len(), Ok(token));
    }
    if text.starts_with('⊥') {
        return ('⊥'.len_utf8(), Ok(Token::Name("bottom")));
    }
    symbol(text)
}

fn starts_name(character: char) -> bool {
    character == '_' || (character.is_alphabetic() && character != 'λ')
}

fn continues_name(character: char) -> bool {
    starts_name(character) || character.is_numeric() || character == '\'' || is_combining_mark(character)
}

fn prefix(text: &str, belongs: fn(char) -> bool) -> &str {
    &text[..text.find(|character| !belongs(character)).unwrap_or(text.len())]
}

fn number(text: &str) -> (usize, Result<Token<'_>, Diagnostic>) {
    let digits = |text| prefix(text, |character| character.is_ascii_digit()).len();
    let whole = digits(text);
    let places = text[whole..].strip_prefix('.').map_or(0, digits);
    let (literal, rest) = text.split_at(if places == 0 { whole } else { whole + 1 + places });
    let suffix = prefix(rest, continues_name);
    let token = if whole + places > MAX_DIGITS {
        Err(Diagnostic::new(format!("this number has more than {MAX_DIGITS} digits")))
    } else if places > MAX_DECIMAL_PLACES {
        Err(Diagnostic::new(format!("this number has more than {MAX_DECIMAL_PLACES} decimal places")))
    } else if !suffix.is_empty() {
        Err(Diagnostic::new("a name is joined to a number")
            .hint("a product needs its `*`, as in `2 * n`; a number is plain digits, or a power such as `10 ^ 6`"))
    } else {
        Ok(Token::Number(literal))
    };
    (literal.len() + suffix.len(), token)
}

fn symbol(text: &str) -> (usize, Result<Token<'_>, Diagnostic>) {
    let ends = || text.char_indices().take(LONGEST_SYMBOL).map(|(at, character)| at + character.len_utf8());
    let known = ends().filter_map(|end| Some((end, Word::spelled(&text[..end])?))).last();
    let foreign = FOREIGN_SYMBOLS.iter().find_map(|(symbols, hint)| {
        symbols.iter().find(|symbol| text.starts_with(**symbol)).map(|symbol| (*symbol, *hint))
    });
    match (known, foreign) {
        (_, Some((symbol, hint))) if known.is_none_or(|(length, _)| length < symbol.len()) => {
            (symbol.len(), Err(Diagnostic::new(format!("`{symbol}` is not part of the language")).hint(hint)))
        }
        (Some((length, word)), _) => (length, Ok(Token::Word(word))),
        (None, _) => {
            let character = &text[..ends().next().unwrap_or(0)];
            let mut fault = Diagnostic::new(format!("unexpected character `{}`", character.escape_debug()));
            // Such as the full-width signs of an East Asian keyboard, which look almost right.
            let plain = character.replace(['’', '′'], "'").nfkc().collect::<String>();
            if plain != character && plain.is_ascii() {
                fault = fault.hint(format!("write the plain `{plain}`"));
            }
            (character.len(), Err(fault))
        }
    }
}
