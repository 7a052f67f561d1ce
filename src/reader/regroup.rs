//! Regroups tokens before their words are looked up.
//!
//! `{u_0 = c_1, u_{n+1} = 2u_n}` loses its outer braces, and `c_1` becomes one word, as `c` has no other index.

use std::collections::BTreeSet;

use super::token::{Bracket, Lexeme, Token, partners};

pub fn regroup(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    // `\left\{` and `\begin{array}` make two brackets.
    numbered_names(unwrapped(unwrapped(lexemes)))
}

/// Without a bracket around the whole text.
fn unwrapped(mut lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let last = lexemes.iter().rposition(|lexeme| !matches!(lexeme.token, Token::Break | Token::End));
    let opens = lexemes
        .first()
        .is_some_and(|first| matches!(first.token, Token::Open(Bracket::Curly | Bracket::Square | Bracket::Cases)));
    let Some(last) = last.filter(|last| opens && partners(&lexemes)[0] == *last) else { return lexemes };
    lexemes.remove(last);
    lexemes.remove(0);
    // At the top level, `&` only aligns.
    let (mut kept, mut depth, mut gap) = (Vec::new(), 0, 0);
    for lexeme in lexemes {
        depth += i32::from(matches!(lexeme.token, Token::Open(_))) - i32::from(matches!(lexeme.token, Token::Close(_)));
        if depth == 0 && lexeme.token == Token::Sign('&') {
            gap = 2;
        } else {
            kept.push(Lexeme { gap: lexeme.gap + std::mem::take(&mut gap), ..lexeme });
        }
    }
    kept
}

/// The whole number of a subscript at the start of these tokens, and how many tokens the subscript takes.
fn numeral(lexemes: &[Lexeme]) -> Option<(String, usize)> {
    let tokens: Vec<_> = lexemes.iter().take(4).map(|lexeme| &lexeme.token).collect();
    match tokens[..] {
        [Token::Sign('_'), Token::Number(number), ..] if number.is_int() => Some((number.to_string(), 2)),
        [Token::Sign('_'), Token::Open(_), Token::Number(number), Token::Close(_)] if number.is_int() => {
            Some((number.to_string(), 4))
        }
        _ => None,
    }
}

/// Joins a word to its numeral where no word with the same last letter takes any other index.
fn numbered_names(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let word = |at: usize| if let Token::Word(word) = &lexemes[at].token { Some(word.as_str()) } else { None };
    let has_other_index = |at: &usize| {
        let next = lexemes.get(at + 1).map(|next| &next.token);
        matches!(next, Some(Token::Sign('_') | Token::Open(Bracket::Round | Bracket::Square)))
            && numeral(&lexemes[at + 1..]).is_none()
    };
    let indexed: BTreeSet<_> =
        (0..lexemes.len()).filter(has_other_index).filter_map(|at| word(at)?.chars().last()).collect();
    let is_stem = |word: &&str| {
        !word.ends_with(|last| indexed.contains(&last) || last == 'H')
            && !["log", "lg", "ln"].iter().any(|name| word.to_lowercase().ends_with(name))
    };
    let (mut joined, mut at) = (Vec::new(), 0);
    while let Some(lexeme) = lexemes.get(at) {
        let mut lexeme = lexeme.clone();
        if let Some((stem, (number, length))) = word(at).filter(is_stem).zip(numeral(&lexemes[at + 1..])) {
            at += length;
            (lexeme.token, lexeme.span) = (Token::Word(format!("{stem}_{number}")), lexeme.span.to(lexemes[at].span));
        }
        joined.push(lexeme);
        at += 1;
    }
    joined
}
