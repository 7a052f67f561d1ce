//! From source text to the core: inference, patterns and elaboration.
//!
//! Definitions are checked in groups of mutual recursion, callees first. Checking a body gives a [`term::Term`], which
//! leaves open only what depends on number types, such as whether `-` stops at 0. Elaboration then walks that term
//! once for each [`instances::Instance`] that the entry can reach.

mod annotation;
mod application;
mod assume;
mod builder;
mod checker;
mod decision;
mod declarations;
mod dependencies;
mod display;
mod elaborate;
mod entry;
mod expression;
mod flow;
mod instances;
mod messages;
mod numbers;
mod operators;
mod pattern;
mod post;
mod scope;
mod suspects;
mod term;
#[cfg(test)]
mod tests;
mod types;

use super::syntax;
use crate::base::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::calculus::{Program, prelude};
use checker::Checker;
use declarations::Source;
pub use post::compile_with_post;

/// What [`check`] found.
pub struct Checked {
    /// The name and the type of each definition, in the order of the source.
    pub definitions: Vec<(String, String)>,
    /// The printed core of every definition.
    pub core: String,
}

/// The core of the entry: the definition of the given name, else `main`, else the last one.
pub fn compile(text: &str, entry: Option<&str>) -> Result<Program, Vec<Diagnostic>> {
    with_checked(text, |checker| {
        let entry = checker.find_entry(entry)?;
        checker.require_data_arguments(entry)?;
        elaborate::program(checker, entry, &[])
    })
}

/// Checks every definition. Unlike [`compile`], it accepts a file whose entry takes a function.
pub fn check(text: &str) -> Result<Checked, Vec<Diagnostic>> {
    with_checked(text, |checker| {
        let all = checker.declared.definitions.iter().enumerate();
        let written: Vec<_> = all.filter(|(_, each)| matches!(each.source, Source::Program)).collect();
        let indices: Vec<_> = written.iter().map(|(index, _)| *index).collect();
        let core = elaborate::program(checker, checker.find_entry(None)?, &indices)?.to_string();
        let show = |index| display::signature(checker, checker.typed(index).ty);
        let definitions = written.iter().map(|(index, each)| (each.name.to_owned(), show(*index))).collect();
        Ok(Checked { definitions, core })
    })
}

fn with_checked<T>(text: &str, finish: impl FnOnce(&Checker) -> Result<T, Diagnostic>) -> Result<T, Vec<Diagnostic>> {
    let program = syntax::parse(text)?;
    let mentioned = dependencies::mentioned_names(&program);
    let prelude = prelude::source_of(|name| mentioned.contains(name));
    // The prelude fails to parse only when the time is up.
    let prelude = if prelude.is_empty() { Vec::new() } else { syntax::parse(&prelude)? };
    let mut checker = Checker::new(text, &program, &prelude);
    checker.check_all();
    if checker.errors.is_empty() {
        return finish(&checker).map_err(|error| vec![error]);
    }
    let mut errors = checker.errors;
    errors.sort_by_key(|error| error.place().map(|span| span.start));
    errors.dedup_by_key(|error| error.place().map(|span| span.start));
    errors.truncate(MAX_ERRORS + 1);
    Err(errors)
}
