//! Decides what each word names, from the whole text.
//!
//! In `nT(n) = cnlogn + T(n-1)`, `T` is indexed on the left and so is an unknown, `n` stands in an index and so is a
//! variable, and the words fall apart into `n T` and `c n log n`.

use std::collections::BTreeSet;
use std::ops::Range;

use super::parser::ambiguous;
use super::token::{Bracket, Builtin, Keyword, Lexeme, Token, applied_builtin, builtin, keyword, partners};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::base::number::{Integer, Rational};
use crate::notation::formula::Comparison;
use crate::notation::names::greek_name;

/// A word with more letters than this that occur nowhere alone is prose or a slip, not a product.
const MOST_NEW_LETTERS: usize = 2;
/// Before a bracket, these are functions that lack an equation, and no factors.
const USUAL_FUNCTIONS: [&str; 13] = ["f", "g", "h", "o", "ω", "w", "ø", "gamma", "phi", "φ", "ϕ", "zeta", "ζ"];

struct Survey<'a> {
    lexemes: &'a [Lexeme],
    partners: Vec<usize>,
    /// The unknowns that take an index, and those that take none.
    indexed: BTreeSet<String>,
    scalars: BTreeSet<String>,
    /// The names that stand bare in an index on a left side.
    variables: BTreeSet<String>,
    /// Other names that are never split.
    whole: BTreeSet<String>,
    /// Every word that occurs with no index after it.
    bare: BTreeSet<&'a str>,
}

/// The tokens with no [`Token::Word`] left. `given` are the names that the options mention.
pub fn resolve(lexemes: &[Lexeme], given: &[&str]) -> Result<Vec<Lexeme>, Diagnostic> {
    let (indexed, scalars, variables, bare) = Default::default();
    let whole = given.iter().map(|name| (*name).to_owned()).collect();
    let mut survey = Survey { lexemes, partners: partners(lexemes), indexed, scalars, variables, whole, bare };
    survey.find_names()?;
    let (mut resolved, mut at) = (Vec::new(), 0);
    while let Some(lexeme) = lexemes.get(at) {
        at = match &lexeme.token {
            // `n is a power of 2` is `n = 2^k`.
            Token::Word(_) if survey.is_power_phrase(at) => {
                let (base, after) = (survey.token(at + 3), at + 4);
                let tokens =
                    [Token::Compare(Comparison::Equal), base.clone(), Token::Sign('^'), Token::Name("#".to_owned())];
                let span = lexeme.span.to(lexemes[after - 1].span);
                resolved.extend(tokens.map(|token| Lexeme { token, span, gap: 1 }));
                after
            }
            Token::Word(word) => survey.resolve_word(word, at, &mut resolved)?,
            _ => {
                resolved.push(lexeme.clone());
                at + 1
            }
        };
    }
    resolved.retain(|lexeme| lexeme.token != Token::Key(Keyword::Filler));
    survey.check_bases(&resolved)?;
    Ok(resolved)
}

fn is_logarithm(token: &Token) -> bool {
    matches!(token, Token::Function(Builtin::Log | Builtin::Log2 | Builtin::Log10))
}

fn is_spelt_greek(word: &str) -> bool {
    word.len() > 2 && ('α'..='ω').filter_map(greek_name).any(|name| name == word)
}

impl<'a> Survey<'a> {
    fn token(&self, at: usize) -> &'a Token {
        self.lexemes.get(at).map_or(&Token::End, |lexeme| &lexeme.token)
    }

    fn word(&self, at: usize) -> Option<&'a str> {
        if let Token::Word(word) = self.token(at) { Some(word) } else { None }
    }

    /// The tokens of the index or argument list that starts here.
    fn index(&self, at: usize) -> Option<Range<usize>> {
        match (self.token(at), self.token(at + 1)) {
            (Token::Open(Bracket::Round | Bracket::Square), _) => Some(at + 1..self.partners[at]),
            (Token::Sign('_'), Token::Open(_)) => Some(at + 2..self.partners[at + 1]),
            (Token::Sign('_'), _) => Some(at + 1..at + 2),
            _ => None,
        }
    }

    /// A subscript of one word or number that starts here, and the place after it.
    fn label(&self, at: usize) -> Option<(String, usize)> {
        let inside = self.index(at).filter(|inside| *self.token(at) == Token::Sign('_') && inside.len() == 1)?;
        let after = inside.end + usize::from(inside.start > at + 1);
        match self.token(inside.start) {
            Token::Word(word) => Some((word.clone(), after)),
            Token::Number(number) if number.is_int() => Some((number.to_string(), after)),
            _ => None,
        }
    }

    fn is_power_phrase(&self, at: usize) -> bool {
        self.words_in(at..at + 3).eq(["a", "power", "of"]) && matches!(self.token(at + 3), Token::Number(_))
    }

    fn words_in(&self, range: Range<usize>) -> impl Iterator<Item = &'a str> {
        range.filter_map(|at| self.word(at))
    }

    /// The name and the index of the word here. In `T_1(n)` the subscript belongs to the name; in `a_n(n+1)` not.
    fn indexed_name(&self, at: usize) -> Option<(String, Range<usize>)> {
        let word = self.word(at)?;
        if let Some((label, after)) = self.label(at + 1)
            && *self.token(after) == Token::Open(Bracket::Round)
            && let Some(index) = self.index(after)
            && !self.words_in(index.clone()).any(|inner| inner == label)
        {
            return Some((format!("{word}_{label}"), index));
        }
        Some((word.to_owned(), self.index(at + 1)?))
    }

    /// The sides of each run of tokens between separators, if it has a comparison.
    fn statements(&self) -> Vec<Vec<Range<usize>>> {
        let (mut statements, mut sides, mut start, mut at) = (Vec::new(), Vec::new(), 0, 0);
        while at < self.lexemes.len() {
            let parts = |word: &str| {
                keyword(word).is_some_and(|key| {
                    !matches!(key, Keyword::Pi | Keyword::Infinity | Keyword::Even | Keyword::Odd | Keyword::Mod)
                })
            };
            let is_separator = matches!(
                self.token(at),
                Token::Break | Token::End | Token::Sign(',' | ':') | Token::Key(Keyword::For | Keyword::And)
            ) || self.word(at).is_some_and(parts);
            if is_separator || matches!(self.token(at), Token::Compare(_)) {
                sides.push(start..at);
                start = at + 1;
            }
            if is_separator {
                statements.extend(Some(std::mem::take(&mut sides)).filter(|sides| sides.len() > 1));
            }
            at = self.partners[at].max(at) + 1;
        }
        statements
    }

    fn find_names(&mut self) -> Result<(), Diagnostic> {
        let places = 0..self.lexemes.len();
        self.bare = places.clone().filter(|at| self.index(at + 1).is_none()).filter_map(|at| self.word(at)).collect();
        let statements = self.statements();
        let mut heads = Vec::new();
        for sides in &statements {
            let links = sides[1..sides.len() - 1].iter().map(|side| side.start..side.end.min(side.start + 1));
            let on_left = links.chain([sides[0].clone()]).flatten();
            heads.extend(
                on_left
                    .filter(|at| *at == 0 || *self.token(at - 1) != Token::Sign('_'))
                    .filter_map(|at| self.indexed_name(at)),
            );
        }
        // `O`, `H` and the like are unknowns only where they are all of a left side.
        let defined: BTreeSet<_> = statements.iter().filter_map(|sides| self.whole_side(&sides[0])).collect();
        heads.retain(|(name, _)| {
            let is_reserved = builtin(name).is_some() || keyword(name).is_some();
            !is_reserved
                || (defined.contains(name)
                    && !matches!(
                        builtin(name),
                        Some(Builtin::Log | Builtin::Log2 | Builtin::Root(_) | Builtin::Floor | Builtin::Ceil)
                    ))
        });
        for (_, index) in &heads {
            let in_index = index.clone().filter(|at| self.index(at + 1).is_none() || index.len() == 1);
            let words: Vec<_> = in_index.filter_map(|at| self.word(at)).collect();
            let is_product = |word: &str| {
                word.len() > 1 && word.chars().all(|letter| self.bare.contains(letter.to_string().as_str()))
            };
            let is_variable = |word: &&str| {
                builtin(word).is_none_or(|own| own == Builtin::Unsupported)
                    && !is_product(word)
                    && !word.contains("log")
            };
            let found: Vec<_> = words.into_iter().filter(is_variable).map(String::from).collect();
            self.variables.extend(found);
        }
        let all_indexed: BTreeSet<_> = places.filter_map(|at| self.indexed_name(at)).map(|(name, _)| name).collect();
        for (name, _) in &heads {
            let unknown = self.without_factors(name, &all_indexed);
            if !self.variables.contains(unknown) {
                self.indexed.insert(unknown.to_owned());
            }
        }
        self.find_scalars(&statements)
    }

    fn whole_side(&self, side: &Range<usize>) -> Option<String> {
        self.indexed_name(side.start).filter(|(_, index)| index.end + 1 >= side.end).map(|(name, _)| name)
    }

    /// `T` for the `nT` of `nT(n)`.
    fn without_factors<'n>(&self, name: &'n str, all_indexed: &BTreeSet<String>) -> &'n str {
        let rest = name.trim_start_matches(|letter: char| self.variables.contains(&letter.to_string()));
        let is_capital = rest.len() == 1 && rest.starts_with(char::is_uppercase);
        if is_capital || (all_indexed.contains(rest) && !self.variables.contains(rest)) { rest } else { name }
    }

    /// A name that is all of a left side is an unknown if its right side has one, as in `E = 1 + E/2`.
    fn find_scalars(&mut self, statements: &[Vec<Range<usize>>]) -> Result<(), Diagnostic> {
        let named = statements
            .iter()
            .filter(|sides| sides[0].len() == 1 && *self.token(sides[0].end) == Token::Compare(Comparison::Equal));
        let named = named.filter_map(|sides| Some((self.word(sides[0].start)?, sides[1].clone())));
        let is_free = |name: &str| {
            !self.variables.contains(name) && !self.indexed.contains(name) && self.as_element(name).is_none()
        };
        let named: Vec<_> = named.filter(|(name, _)| is_free(name)).collect();
        self.whole.extend(named.iter().map(|(name, _)| (*name).to_owned()));
        let defined: BTreeSet<_> = named.iter().map(|(name, _)| *name).collect();
        for (name, right) in &named {
            let is_unknown = |word: &str| {
                let mut endings = word.char_indices().map(|(at, _)| &word[at..]);
                endings.any(|end| {
                    end == *name || self.indexed.contains(end) || (self.indexed.is_empty() && defined.contains(end))
                })
            };
            if self.words_in(right.clone()).any(is_unknown) {
                self.scalars.insert((*name).to_owned());
            }
        }
        let flattened = |at: &usize| {
            let is_shifted =
                matches!((self.token(at + 1), self.token(at + 2)), (Token::Sign('+' | '-'), Token::Number(_)));
            self.word(*at).is_some_and(|word| word.len() == 2 && word.ends_with(['n', 'k']))
                && is_shifted
                && self.indexed.is_empty()
        };
        match (0..self.lexemes.len()).find(flattened) {
            Some(at) => Err(Diagnostic::new("the subscripts seem to have been lost")
                .label(self.lexemes[at].span.to(self.lexemes[at + 2].span), "is this one term of a sequence?")
                .hint("write `a_{n-1}` or `a(n-1)`")),
            None => Ok(()),
        }
    }

    /// The unknown and the index of `a0`.
    fn as_element<'w>(&self, word: &'w str) -> Option<(&'w str, Integer)> {
        let stem = word.trim_end_matches(|last: char| last.is_ascii_digit());
        (self.indexed.contains(stem) && !self.indexed.contains(word)).then_some(())?;
        Some((stem, word[stem.len()..].parse().ok()?))
    }

    /// Adds the tokens of the word here, and gives the next place to read.
    fn resolve_word(&self, word: &str, at: usize, resolved: &mut Vec<Lexeme>) -> Result<usize, Diagnostic> {
        let Lexeme { span, gap, .. } = self.lexemes[at];
        let mut tokens = match self.as_element(word) {
            _ if self.label(at + 1).is_some_and(|(label, _)| self.indexed.contains(&format!("{word}_{label}"))) => {
                vec![Token::Name(word.to_owned())]
            }
            Some((stem, index)) => {
                let index = Token::Number(Rational::from(index));
                vec![Token::Unknown(stem.to_owned()), Token::Open(Bracket::Round), index, Token::Close(Bracket::Round)]
            }
            None => self.split(word, at)?,
        };
        let mut next = at + 1;
        let is_base =
            matches!(&resolved[..], [.., log, mark] if is_logarithm(&log.token) && mark.token == Token::Sign('_'));
        if let Some(last) = tokens.last_mut().filter(|_| !is_base || self.label(next).is_some())
            && let Token::Name(stem) | Token::Unknown(stem) = last.clone()
        {
            let labelled = self.label(next).map(|(label, after)| (format!("{stem}_{label}"), label, after));
            match labelled {
                Some((name, _, after)) if self.indexed.contains(&name) => (*last, next) = (Token::Unknown(name), after),
                _ if matches!(last, Token::Unknown(_)) => {}
                Some((name, label, after)) if label.parse::<u64>().is_ok() || self.whole.contains(&name) => {
                    (*last, next) = (Token::Name(name), after);
                    self.check_product(&stem, at, next)?;
                }
                _ if *self.token(next) == Token::Sign('_') => return Err(self.undefined(&stem, span)),
                _ => self.check_product(&stem, at, next)?,
            }
        }
        let span = span.to(self.lexemes[next - 1].span);
        let is_order = |name: &String| ["O", "Θ", "Ω"].contains(&name.as_str()) && !self.whole.contains(name);
        if let Some(Token::Name(name)) =
            tokens.iter().find(|token| matches!(token, Token::Name(name) if is_order(name)))
        {
            let fault = Diagnostic::new(format!("{} has no argument", quoted(name))).label(span, "here");
            return Err(
                fault.hint("write an order of growth as in `O(n)`, zero as `0`, and a symbol with another letter")
            );
        }
        let gaps = [gap].into_iter().chain(std::iter::repeat(0));
        resolved.extend(tokens.into_iter().zip(gaps).map(|(token, gap)| Lexeme { token, span, gap }));
        Ok(next)
    }

    /// Refuses `log b n`, where `b` is no size: it is more likely the base than the argument.
    fn check_bases(&self, resolved: &[Lexeme]) -> Result<(), Diagnostic> {
        for run in resolved.windows(3) {
            if let (Token::Function(Builtin::Log), Token::Name(base), Token::Name(size)) =
                (&run[0].token, &run[1].token, &run[2].token)
                && run[2].gap > 0
                && self.variables.contains(size)
                && !self.variables.contains(base)
            {
                let hint = format!("write `log_{base}({size})` for a base, or `log({base})*{size}` for a product");
                return Err(ambiguous(&format!("log {base} {size}"), run[0].span.to(run[2].span), &hint));
            }
        }
        Ok(())
    }

    /// Whether what follows the word here can be the argument of a function.
    fn has_argument(&self, at: usize) -> bool {
        match self.token(at + 1) {
            Token::Word(next) => keyword(next).is_none(),
            next => matches!(next, Token::Open(_) | Token::Number(_) | Token::Function(_) | Token::Sign('|')),
        }
    }

    /// The tokens of `log3`, with its length, if this part of a word starts so and the digits are a base. With nothing to
    /// follow them they are the argument, as in `n^log3`, or both, as in `n^log23`.
    fn numbered_logarithm(&self, part: &str, at: usize) -> Option<([Token; 3], usize)> {
        let after = part.get(3..).filter(|_| part[..3].eq_ignore_ascii_case("log"))?;
        let digits = &after[..after.find(|next: char| !next.is_ascii_digit()).unwrap_or(after.len())];
        let is_followed =
            digits.len() < after.len() || self.has_argument(at) || *self.token(at + 1) == Token::Sign('^');
        let base = digits.parse::<Integer>().ok().filter(|_| is_followed && !["1", "2", "10"].contains(&digits))?;
        Some(([Token::Function(Builtin::Log), Token::Sign('_'), Token::Number(base.into())], 3 + digits.len()))
    }

    fn undefined(&self, name: &str, span: Span) -> Diagnostic {
        let fault =
            Diagnostic::new(format!("no equation defines {}", quoted(name))).label(span, "used with an index here");
        match self.indexed.iter().find(|known| known.eq_ignore_ascii_case(name)) {
            Some(known) => fault.hint(format!("the unknown is spelt {}", quoted(known))),
            None => fault.hint(format!("add an equation for it, or write `{name}*(…)` for a product")),
        }
    }

    /// `c(n - 1)` is a product, but `f(n)` and `S(n - 1)` are more likely functions that were never defined.
    fn check_product(&self, name: &str, at: usize, next: usize) -> Result<(), Diagnostic> {
        let Some(inside) = self.index(next) else { return Ok(()) };
        let is_known = self.variables.contains(name) || self.whole.contains(name) || self.bare.contains(name);
        let has_unknown =
            self.words_in(inside.clone()).any(|word| self.indexed.iter().any(|known| word.ends_with(known)));
        let is_lone = inside.len() == 1 && !["c", "k"].contains(&name);
        let looks_called = is_lone
            || USUAL_FUNCTIONS.contains(&name)
            || name.starts_with(char::is_uppercase)
            || self.indexed.iter().any(|known| known.eq_ignore_ascii_case(name));
        let is_binomial = name == "C" && inside.clone().any(|at| *self.token(at) == Token::Sign(','));
        let is_expectation = ["E", "P"].contains(&name) && *self.token(next) == Token::Open(Bracket::Square);
        if !is_known && ["o", "ω"].contains(&name) && !has_unknown {
            let fault = Diagnostic::new(format!("the strict order {} is not supported", quoted(name)));
            return Err(fault.label(self.lexemes[at].span, "here").hint("write `O` or `Ω`, which follows from it"));
        }
        if !is_known && !is_binomial && (is_expectation || (looks_called && !has_unknown)) {
            return Err(self.undefined(name, self.lexemes[at].span));
        }
        Ok(())
    }

    /// What a part of a word names by itself. `ends` says whether the word ends with it.
    fn known(&self, part: &str, ends: bool, at: usize) -> Option<Token> {
        let has_index = ends && self.index(at + 1).is_some();
        let labelled =
            || self.label(at + 1).is_some_and(|(label, _)| self.indexed.contains(&format!("{part}_{label}")));
        match part {
            _ if self.scalars.contains(part)
                || (self.indexed.contains(part) && (has_index || keyword(part).is_none())) =>
            {
                Some(Token::Unknown(part.to_owned()))
            }
            _ if self.variables.contains(part) || self.whole.contains(part) || (ends && labelled()) => {
                Some(Token::Name(part.to_owned()))
            }
            "H" if has_index || !ends => Some(Token::Function(Builtin::Harmonic)),
            _ => match builtin(part) {
                Some(Builtin::Unsupported) if !ends => None,
                Some(Builtin::Theta | Builtin::BigO | Builtin::Omega) if !has_index => None,
                other => other.map(Token::Function),
            }
            .or_else(|| is_spelt_greek(part).then(|| Token::Name(part.to_owned()))),
        }
    }

    /// The longest known names from the left, and single letters between them.
    fn split(&self, word: &str, at: usize) -> Result<Vec<Token>, Diagnostic> {
        let span = self.lexemes[at].span;
        if let Some(token) = self.known(word, true, at).or_else(|| keyword(word).map(Token::Key)) {
            return Ok(vec![token]);
        }
        let is_new = |letter: char| !self.bare.contains(letter.to_string().as_str());
        if let Some(function) = applied_builtin(word).filter(|_| self.has_argument(at) && word.starts_with(is_new)) {
            return Ok(vec![Token::Function(function)]);
        }
        if let Some((size, count)) = word.split_once(['C', 'P'])
            && self.variables.contains(size)
            && count.parse::<u64>().is_ok_and(|count| count > 1)
            && self.known(&word[size.len()..], true, at).is_none()
        {
            return Err(ambiguous(word, span, "write `binomial(n, 2)`, or `*` for a product"));
        }
        let (mut tokens, mut rest, mut new_letters) = (Vec::new(), word, Vec::new());
        while let Some(first) = rest.chars().next() {
            if let Some((logarithm, length)) = self.numbered_logarithm(rest, at) {
                tokens.extend(logarithm);
                rest = &rest[length..];
                continue;
            }
            let tail = &rest[first.len_utf8()..];
            let mut length = rest.len()
                - tail.trim_start_matches(|next: char| next.is_ascii_digit() || next == '\'' || next == '_').len();
            let ends = rest.char_indices().map(|(at, letter)| at + letter.len_utf8()).rev();
            let mut known = ends.filter_map(|end| Some((end, self.known(&rest[..end], end == rest.len(), at)?)));
            let letter = &rest[..first.len_utf8()];
            match known.find(|(end, token)| *end >= length || matches!(token, Token::Function(_))) {
                Some((end, token)) => {
                    tokens.push(token);
                    length = end;
                }
                None if first.is_ascii_digit() => {
                    let digits = rest[..length].parse::<Integer>().map_err(|_| self.undefined(word, span))?;
                    tokens.push(Token::Number(digits.into()));
                }
                // `n2^n` is a product and `n0` a threshold, but `n2` may be a square that lost its place.
                None if self.variables.contains(letter)
                    && tail.starts_with(|next: char| ('1'..='9').contains(&next)) =>
                {
                    if length < rest.len() || *self.token(at + 1) != Token::Sign('^') {
                        let (name, digits) = (quoted(&rest[..length]), &rest[letter.len()..length]);
                        return Err(Diagnostic::new(format!("{name} is ambiguous"))
                            .label(span, "a power, a product or a name?")
                            .hint(format!("write `{letter}^{digits}`, `{digits}{letter}` or `{letter}_{digits}`")));
                    }
                    tokens.push(Token::Name(letter.to_owned()));
                    length = letter.len();
                }
                None => {
                    new_letters.extend(Some(&rest[..length]).filter(|name| !self.bare.contains(name)));
                    tokens.push(Token::Name(rest[..length].to_owned()));
                }
            }
            rest = &rest[length..];
        }
        let names: Vec<_> = tokens.iter().filter(|token| matches!(token, Token::Name(_))).collect();
        let index = self.index(at + 1).filter(|_| matches!(tokens.last(), Some(Token::Name(_))));
        // Nobody writes `n(n)` for a square, so `fn(n)` is no product.
        let repeats =
            |index: Range<usize>| index.len() == 1 && self.word(index.start).is_some_and(|inner| word.ends_with(inner));
        let is_called = index.is_some();
        let is_odd = new_letters.len() > MOST_NEW_LETTERS
            || (new_letters.len() > 1 && (is_called || names.len() > MOST_NEW_LETTERS + 1))
            || (!new_letters.is_empty() && index.is_some_and(repeats))
            || names.windows(2).any(|pair| pair[0] == pair[1] && !new_letters.is_empty());
        if is_odd {
            return Err(Diagnostic::new(format!("{} is no known name", quoted(word)))
                .label(span, "neither an unknown nor a function")
                .hint("write `*` between letters that multiply, and `#` before a comment"));
        }
        Ok(tokens)
    }
}
