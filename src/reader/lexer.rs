//! Turns plain text, Unicode mathematics and LaTeX into one kind of token, with balanced brackets.
//!
//! `aₙ₋₁`, `a_{n-1}` and `$a_{n − 1}$` all become `a _ { n - 1 }`.

use unicode_normalization::UnicodeNormalization;

use super::parser::ambiguous;
use super::token::{Bracket, Builtin, Keyword, Lexeme, Token, builtin, keyword};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::base::number::{Integer, MAX_DIGITS, Rational, RationalExt, whole};
use crate::base::text::MAX_NESTING;
use crate::notation::formula::Comparison;

const MAX_TOKENS: usize = 100_000;
const MAX_WORD: usize = 100;
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵃᵇᶜᵈᵉᶠᵍʰʲᵏˡᵐᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴺᐟ";
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ";
const FRACTIONS: &str = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅐⅛⅜⅝⅞⅑⅒";

/// In a report, a name may hold `_` and there are no comments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Written,
    Report,
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    pub(super) at: usize,
    start: usize,
    pub(super) gap: usize,
    dialect: Dialect,
    is_latex: bool,
    lexemes: Vec<Lexeme>,
    /// `None` stands for the brace of `\text{…}`, which gives no token.
    pub(super) open: Vec<(Option<Bracket>, Span)>,
}

/// The last token is [`Token::End`].
pub fn tokenise(text: &str, dialect: Dialect) -> Result<Vec<Lexeme>, Diagnostic> {
    let is_latex = text.contains(['\\', '$', '{']) || text.contains("~=~");
    let mut lexer = Lexer { text, at: 0, start: 0, gap: 0, dialect, is_latex, lexemes: Vec::new(), open: Vec::new() };
    while let Some(first) = lexer.rest().chars().next() {
        lexer.start = lexer.at;
        lexer.step(first)?;
        if lexer.lexemes.len() > MAX_TOKENS {
            return Err(Diagnostic::new(format!("the recurrence has more than {MAX_TOKENS} numbers, names and signs")));
        }
    }
    if let Some((_, span)) = lexer.open.last() {
        return Err(Diagnostic::new("a bracket is never closed").label(*span, "opened here"));
    }
    let mut lexemes = joined_lines(lexer.lexemes, text);
    let span = lexemes.last().map_or(Span { start: 0, end: 0 }, |last| last.span);
    lexemes.push(Lexeme { token: Token::End, span, gap: 1 });
    Ok(lexemes)
}

/// Without the breaks that fall inside a formula: after an operator, or before one on a line that is no equation.
fn joined_lines(lexemes: Vec<Lexeme>, text: &str) -> Vec<Lexeme> {
    let mut kept: Vec<Lexeme> = Vec::new();
    for (at, lexeme) in lexemes.iter().enumerate() {
        if lexeme.token == Token::Break {
            let mut line = lexemes[at + 1..].iter().map(|next| &next.token).take_while(|next| **next != Token::Break);
            let is_soft = !text[lexeme.span.start..].starts_with(';');
            let is_expected = match kept.last().map(|last| &last.token) {
                None | Some(Token::Break | Token::Open(_)) => true,
                Some(Token::Sign('+' | '-' | '*' | '/' | ':') | Token::Compare(_)) => is_soft,
                _ => false,
            };
            let goes_on = match line.next() {
                Some(Token::Close(_)) => true,
                Some(Token::Sign('+' | '-' | '*' | '/')) => is_soft
                    && !line.any(
                        |next| matches!(next, Token::Compare(_) | Token::Sign('&') | Token::Word(_) if ends_row(next)),
                    ),
                _ => false,
            };
            if is_expected || goes_on {
                continue;
            }
        }
        kept.push(lexeme.clone());
    }
    kept
}

/// Whether the token shows that its line is an equation, or a row of cases, by itself.
fn ends_row(token: &Token) -> bool {
    match token {
        Token::Word(word) => keyword(word) == Some(Keyword::Otherwise),
        _ => true,
    }
}

/// The usual form of a letter in mathematical italics or of full width.
fn plain(letter: char) -> char {
    match letter {
        '\u{1D400}'..='\u{1D7FF}' | '\u{FF01}'..='\u{FF5E}' | 'ℎ' | '\u{2126}' => {
            letter.nfkc().next().unwrap_or(letter)
        }
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '′' | '’' => '\'',
        _ => letter,
    }
}

fn is_greek(letter: char) -> bool {
    ('\u{370}'..='\u{3FF}').contains(&letter)
}

fn is_letter(letter: char) -> bool {
    letter.is_alphabetic() && !RAISED.contains(letter) && !LOWERED.contains(letter)
}

impl<'a> Lexer<'a> {
    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn span(&self) -> Span {
        Span { start: self.start, end: self.at }
    }

    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.at += if is_there { prefix.len() } else { 0 };
        is_there
    }

    pub(super) fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|next| !test(next)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    pub(super) fn push(&mut self, token: Token) -> Result<(), Diagnostic> {
        let span = self.span();
        match token {
            Token::Open(_) if self.open.len() >= MAX_NESTING => {
                let headline = format!("brackets nest more than {MAX_NESTING} deep");
                return Err(Diagnostic::new(headline).label(span, "this one is too deep"));
            }
            Token::Open(bracket) => self.open.push((Some(bracket), span)),
            Token::Close(bracket) => match self.open.pop() {
                Some((None, _)) if bracket == Bracket::Curly => return Ok(()),
                Some((Some(opened), _)) if opened == bracket => {}
                Some((_, opened)) => {
                    let fault = Diagnostic::new("the brackets do not match").label(span, "closed by this");
                    return Err(fault.label(opened, "opened by this"));
                }
                None => return Err(Diagnostic::new("a bracket is closed that is not open").label(span, "here")),
            },
            // Outside cases, `&` only aligns.
            Token::Sign('&') if !matches!(self.open.last(), Some((Some(Bracket::Cases), _))) => {
                self.gap += 2;
                return Ok(());
            }
            _ => {}
        }
        self.lexemes.push(Lexeme { token, span, gap: std::mem::take(&mut self.gap) });
        Ok(())
    }

    fn step(&mut self, written: char) -> Result<(), Diagnostic> {
        let first = plain(written);
        if self.dialect == Dialect::Written && self.is_at_comment()? {
            self.take_while(|next| next != '\n');
            return Ok(());
        }
        let next_is_digit = self.rest()[written.len_utf8()..].starts_with(|next: char| next.is_ascii_digit());
        match first {
            _ if first.is_ascii_digit() || (first == '.' && next_is_digit) => return self.number(),
            _ if RAISED.contains(first) => return self.script('^', RAISED),
            _ if LOWERED.contains(first) => return self.script('_', LOWERED),
            _ if is_letter(first) || (first == '_' && self.dialect == Dialect::Report) => return self.word(first),
            '\\' => return self.command(),
            _ => {}
        }
        if let Some(token) = self.long_sign() {
            return self.push(token);
        }
        self.at += written.len_utf8();
        let token = match first {
            '\n' if matches!(self.open.last(), None | Some((Some(Bracket::Curly | Bracket::Cases), _))) => Token::Break,
            '~' if !self.is_tie() => {
                let fault = Diagnostic::new("`~` has no meaning in a recurrence").label(self.span(), "here");
                return Err(fault.hint("write what is only known roughly with `Θ` or `O`, and with its logarithms"));
            }
            ' ' | '\t' | '\n' | '$' | '~' | '`' | '\u{2061}' | '\u{2062}' => {
                self.gap += if first == '\t' { 2 } else { usize::from(first != '$') };
                return Ok(());
            }
            ';' => Token::Break,
            '.' if self.rest().chars().next().is_none_or(|next| next.is_whitespace() || "$\\}".contains(next)) => {
                Token::Break
            }
            _ if FRACTIONS.contains(first) => return self.fraction(first),
            _ => sign(first).ok_or_else(|| {
                let headline = format!("{} has no meaning in a recurrence", quoted(&written.to_string()));
                Diagnostic::new(headline).label(self.span(), "here")
            })?,
        };
        self.push(token)
    }

    /// `#` starts a comment anywhere. `%`, `--` and `//` are operators too, so they start one only where no operand
    /// comes before them, or where prose follows. What could be either is refused.
    fn is_at_comment(&self) -> Result<bool, Diagnostic> {
        let Some(after) = ["#", "%", "--", "//"].iter().find_map(|mark| self.rest().strip_prefix(mark)) else {
            return Ok(false);
        };
        let starts_line = self.lexemes.last().is_none_or(|last| last.token == Token::Break);
        if starts_line || self.rest().starts_with('#') {
            return Ok(true);
        }
        let word: String = after.trim_start_matches(' ').chars().take_while(|next| next.is_alphabetic()).collect();
        let is_prose = word.len() > 2 && builtin(&word).is_none() && self.gap > 0 && self.open.is_empty();
        let is_name =
            |word: &str| self.lexemes.iter().any(|earlier| matches!(&earlier.token, Token::Word(own) if own == word));
        let is_unclear = if is_prose {
            let mut parts = after.lines().take(1).flat_map(|line| line.split(';'));
            let mut words = parts.next().unwrap_or_default().split(|next: char| !next.is_alphabetic());
            let is_known =
                |word: &str| word.len() <= 2 || builtin(word).is_some() || keyword(word).is_some() || is_name(word);
            // A formula may go on there, or a further equation would be lost.
            (is_name(&word) && words.all(is_known)) || parts.any(|part| part.contains('='))
        } else {
            let is_order = matches!(builtin(&word), Some(Builtin::BigO | Builtin::Theta | Builtin::Omega));
            self.gap > 0 && (is_order || self.rest().starts_with("--") && after.starts_with([' ', '-']))
        };
        if is_unclear {
            let mark = Span { start: self.at, end: self.text.len() - after.len() };
            let hint = "write `#` before a comment, and `mod`, `floor(a/b)` or one sign in a formula";
            return Err(ambiguous(&self.text[mark.start..mark.end], mark, hint));
        }
        Ok(is_prose)
    }

    /// Whether the `~` that was just read is a space of LaTeX, and neither "about" nor the mark of `O~(n)`.
    fn is_tie(&self) -> bool {
        let is_order =
            |last: &Lexeme| matches!(&last.token, Token::Word(word) if ["O", "Θ", "Ω"].contains(&word.as_str()));
        self.is_latex && !self.lexemes.last().is_some_and(is_order)
    }

    fn long_sign(&mut self) -> Option<Token> {
        if self.rest().starts_with("..") {
            self.take_while(|next| next == '.');
            return Some(Token::Dots);
        }
        let signs = [
            (". . .", Token::Dots),
            ("···", Token::Dots),
            ("· · ·", Token::Dots),
            ("**", Token::Sign('^')),
            ("//", Token::Quotient),
            ("&&", Token::Key(Keyword::And)),
            ("==", Token::Compare(Comparison::Equal)),
            (":=", Token::Compare(Comparison::Equal)),
            ("<=", Token::Compare(Comparison::LessOrEqual)),
            (">=", Token::Compare(Comparison::GreaterOrEqual)),
            ("<>", Token::Compare(Comparison::NotEqual)),
            ("!=", Token::Compare(Comparison::NotEqual)),
        ];
        signs.into_iter().find(|(spelling, _)| self.eat(spelling)).map(|(_, token)| token)
    }

    fn number(&mut self) -> Result<(), Diagnostic> {
        let is_digit = |next: char| plain(next).is_ascii_digit();
        let mut digits: String = self.take_while(is_digit).chars().map(plain).collect();
        let mut exponent = Some(0);
        if self.rest().strip_prefix('.').is_some_and(|after| after.starts_with(is_digit)) {
            self.at += 1;
            let decimals: String = self.take_while(is_digit).chars().map(plain).collect();
            exponent = Some(-(decimals.len() as i64));
            digits += &decimals;
        }
        for (mark, sign) in [("e", 1), ("e-", -1), ("e+", 1)] {
            if self.rest().strip_prefix(mark).is_some_and(|after| after.starts_with(is_digit)) {
                self.at += mark.len();
                let written = self.take_while(is_digit).parse::<i32>().ok();
                exponent = exponent.zip(written).map(|(own, written)| own + sign * i64::from(written));
            }
        }
        self.check_number()?;
        let value = exponent.filter(|_| digits.len() <= MAX_DIGITS).and_then(|exponent| {
            Some(whole(10).checked_pow(exponent)? * Rational::from(digits.parse::<Integer>().ok()?))
        });
        let too_long = || Diagnostic::new(format!("a number has more than {MAX_DIGITS} digits"));
        self.push(Token::Number(value.ok_or_else(|| too_long().label(self.span(), "this one"))?))
    }

    /// Refuses the number that was just read if it is the start of `1,000` or `1,05`, or is like `2e+1`.
    fn check_number(&mut self) -> Result<(), Diagnostic> {
        let is_digit = |next: char| next.is_ascii_digit();
        let is_sum = |(factor, term): (&str, &str)| factor != "1" && !factor.contains('.') && term.len() == 1;
        let hint = if self.rest().strip_prefix(",0").is_some_and(|after| after.starts_with(is_digit)) {
            self.take_while(|next| next == ',' || is_digit(next));
            "write `1000` with no comma, and `1.05` with a point"
        } else if self.text[self.start..self.at].split_once("e+").is_some_and(is_sum) {
            "write `2e1` for a power of ten, or `2e + 1` with spaces"
        } else {
            return Ok(());
        };
        Err(ambiguous(&self.text[self.start..self.at], self.span(), hint))
    }

    fn word(&mut self, first: char) -> Result<(), Diagnostic> {
        let is_report = self.dialect == Dialect::Report;
        // A Greek letter is a word by itself, as in `nΘ(1)` and `Σi`.
        let word = if is_greek(first) {
            self.at += self.rest().chars().next().map_or(0, char::len_utf8);
            first.to_string()
        } else {
            let goes_on = |next: char| {
                (is_letter(next) && !is_greek(next))
                    || next.is_ascii_digit()
                    || next == '\''
                    || (next == '_' && is_report)
            };
            self.take_while(|next| goes_on(plain(next))).chars().map(plain).collect()
        };
        if word.len() > MAX_WORD && !is_report {
            let headline = format!("a name is longer than {MAX_WORD} letters");
            return Err(Diagnostic::new(headline).label(self.span(), "this one"));
        }
        self.push(Token::Word(word))
    }

    /// A run of raised or lowered characters, as the mark and a group.
    fn script(&mut self, mark: char, alphabet: &str) -> Result<(), Diagnostic> {
        let run: String = self.take_while(|next| alphabet.contains(next)).nfkc().collect();
        let run = run.replace('ᐟ', "/");
        let mut inner = tokenise(&run, Dialect::Report)
            .map_err(|fault| Diagnostic::new(fault.headline).label(self.span(), "in here"))?;
        inner.pop();
        let inner = inner.into_iter().map(|lexeme| lexeme.token);
        let group = [Token::Sign(mark), Token::Open(Bracket::Curly)].into_iter().chain(inner);
        group.chain([Token::Close(Bracket::Curly)]).try_for_each(|token| self.push(token))
    }

    /// `½`, as `\frac{1}{2}`.
    fn fraction(&mut self, glyph: char) -> Result<(), Diagnostic> {
        self.push(Token::Function(Builtin::Fraction))?;
        for part in glyph.nfkc().collect::<String>().split('⁄') {
            let number = Token::Number(whole(part.parse().unwrap_or(1)));
            [Token::Open(Bracket::Curly), number, Token::Close(Bracket::Curly)]
                .into_iter()
                .try_for_each(|token| self.push(token))?;
        }
        Ok(())
    }
}

pub(super) fn sign(glyph: char) -> Option<Token> {
    Some(match glyph {
        '+' | '-' | '*' | '/' | '^' | '_' | '!' | '%' | '|' | ',' | ':' | '&' => Token::Sign(glyph),
        '·' | '⋅' | '×' | '∗' | '∙' | '•' => Token::Sign('*'),
        '÷' | '∕' | '⁄' => Token::Sign('/'),
        '(' => Token::Open(Bracket::Round),
        ')' => Token::Close(Bracket::Round),
        '[' => Token::Open(Bracket::Square),
        ']' => Token::Close(Bracket::Square),
        '{' => Token::Open(Bracket::Curly),
        '}' => Token::Close(Bracket::Curly),
        '⌊' | '⎣' => Token::Open(Bracket::Floor),
        '⌋' | '⎦' => Token::Close(Bracket::Floor),
        '⌈' | '⎡' => Token::Open(Bracket::Ceiling),
        '⌉' | '⎤' => Token::Close(Bracket::Ceiling),
        '=' | '≔' => Token::Compare(Comparison::Equal),
        '≠' => Token::Compare(Comparison::NotEqual),
        '<' => Token::Compare(Comparison::Less),
        '>' => Token::Compare(Comparison::Greater),
        '≤' | '⩽' | '≦' => Token::Compare(Comparison::LessOrEqual),
        '≥' | '⩾' | '≧' => Token::Compare(Comparison::GreaterOrEqual),
        '…' | '⋯' => Token::Dots,
        '√' => Token::Function(Builtin::Root(2)),
        '∛' => Token::Function(Builtin::Root(3)),
        '∜' => Token::Function(Builtin::Root(4)),
        '∑' => Token::Function(Builtin::Sum),
        '∏' => Token::Function(Builtin::Product),
        '∞' => Token::Key(Keyword::Infinity),
        '∀' => Token::Key(Keyword::For),
        '∈' => Token::Key(Keyword::In),
        '∧' => Token::Key(Keyword::And),
        '∨' => Token::Key(Keyword::Or),
        _ => return None,
    })
}
