//! The surface language: from bytes to text, to tokens, to a tree of declarations.
//!
//! A declaration starts at a reserved word that can stand nowhere else, so each is parsed alone and a slip in one
//! does not hide those in the others.

mod layout;
mod lexer;
mod parser;
mod slips;
mod token;
mod tree;

pub use layout::Lines;
pub use tree::*;

use crate::base::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::base::work;
use token::Token;

/// Whether the text is a keyword or a symbol of the language.
pub fn is_reserved(text: &str) -> bool {
    token::Word::spelled(text).is_some()
}

/// Reads a whole program.
pub fn parse(text: &str) -> Result<Vec<Declaration>, Vec<Diagnostic>> {
    let (tokens, mut errors) = lexer::tokenise(text);
    let lines = Lines::new(text);
    let grammar = parser::Grammar::new();
    let mut declarations = Vec::new();
    // The lexer's errors may all lie after the parser's.
    let most_errors = errors.len() + MAX_ERRORS;
    for tokens in tokens.chunk_by(|_, (next, _)| !next.starts_declaration()) {
        if errors.len() > most_errors {
            break;
        }
        if tokens.iter().any(|(token, _)| *token == Token::Invalid) {
            continue;
        }
        match grammar.declaration(tokens) {
            Ok(declaration) => {
                errors.extend(layout::misleading_body(&declaration, &lines));
                declarations.push(declaration);
            }
            Err(_) if work::has_timed_out() => return Err(Vec::new()),
            Err(unexpected) => errors.push(slips::explain(unexpected, tokens, &lines)),
        }
    }
    errors.sort_by_key(Diagnostic::place);
    if errors.is_empty() { Ok(declarations) } else { Err(errors) }
}
