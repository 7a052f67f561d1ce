//! Reads a recurrence as people type it, or a saved report, into an exact [`System`].
//!
//! What the text leaves open becomes a symbol: `T(n) <= 2T(n/2) + O(n)` is read as the equation
//! `T(n) = ite(n < 1, b, 2T(⌊n/2⌋) + c·n)`, with `b` and `c` marked as invented and only the upper side as meant.
//!
//! The stages are [`lexer`], [`names`], [`parser`], [`symbols`], [`lower`], [`clause`], [`domain`] and [`bases`].

mod assemble;
mod bases;
mod bound;
mod clause;
mod domain;
mod dots;
mod functions;
mod latex;
mod lexer;
mod logarithms;
mod lower;
mod names;
mod neighbours;
mod parser;
mod regroup;
mod saved;
mod schema;
mod shape;
mod statements;
mod symbols;
mod token;
mod tree;

use crate::recurrence::{MomentRoots, Stance};
pub use bases::sample;
pub use bound::{Bound, read_bound};
pub use saved::{Context, read_case};

use self::shape::Descent;
use crate::algebra::{Cond, Expr, Side, Unknown, Var};
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Rational;
use crate::base::work::{self, share};
use crate::recurrence::System;

pub struct Request<'a> {
    /// The names that `--param` gives.
    pub sizes: &'a [String],
    pub set: &'a [(String, Rational)],
}

pub enum Origin {
    /// With every unknown, the root's first, and the alternative that the text takes.
    Written { unknowns: Vec<Unknown>, extreme: Side },
    /// A report on a program.
    Program { moments: Box<MomentRoots> },
}

/// The same recurrence with a symbol for each missing initial value.
pub struct General {
    pub system: System,
    pub root: Expr,
    /// Each symbol, and the term that it stands for.
    pub initial_values: Vec<(Var, String)>,
}

/// Variables have the names that they were typed with.
pub struct Recurrence {
    pub system: System,
    pub root: Expr,
    pub termination: Option<Expr>,
    pub sizes: Vec<Var>,
    pub symbols: Vec<Var>,
    /// Where the root has a value.
    pub domain: Vec<Cond>,
    /// The symbols that stand for a missing base case or for the constant of a `Θ`. No result may mention them.
    pub invented: Vec<Var>,
    pub side: Stance,
    pub origin: Origin,
    pub general: Option<General>,
    /// The rules of reading that were applied, as sentences.
    pub conventions: Vec<String>,
    pub context: Context,
}

impl Recurrence {
    /// Why the solution of the system says nothing of the text's inequalities and constants, if that is so.
    pub fn obstacle(&self) -> Option<&'static str> {
        if self.side == Stance::Equal && self.invented.is_empty() {
            return None;
        }
        let roots = self.root.unknowns();
        let is_monotone = |unknown| {
            let equation = self.system.equation(unknown);
            shape::is_monotone(&equation.body, &equation.facts(), &self.invented)
        };
        if !self.system.graph(&roots).nodes().all(is_monotone) {
            return Some(match self.side {
                Stance::Equal => {
                    "Even its growth may depend on the constants that are not given, as a term may be negative."
                }
                _ => "No bound follows from the inequality, as a term on its right may be negative.",
            });
        }
        let is_open = self.side == Stance::AtMost && shape::descent(&self.system, &roots) == Descent::Open;
        is_open.then_some("No upper bound follows from the inequality, as its recursion may not end.")
    }
}

pub fn read(text: &str, request: &Request) -> Result<Recurrence, Diagnostic> {
    work::within(share::WHOLE, || {
        let read = || if schema::is_report(text) { saved::read(text, request) } else { written(text, request) };
        // What was decided after the steps ran out may be wrong.
        match work::in_time(read) {
            None => Err(Diagnostic::new("the recurrence is too large to read in time").hint("give a longer --timeout")),
            Some(Ok(_)) if work::is_exhausted() => Err(Diagnostic::new("the recurrence is too large to read")),
            Some(outcome) => outcome,
        }
    })
}

fn written(text: &str, request: &Request) -> Result<Recurrence, Diagnostic> {
    let given: Vec<_> =
        request.sizes.iter().chain(request.set.iter().map(|(name, _)| name)).map(String::as_str).collect();
    let lexemes = names::resolve(&regroup::regroup(lexer::tokenise(text, lexer::Dialect::Written)?), &given)?;
    let mut parser = parser::Parser::new(text, &lexemes);
    let mut statements = parser.text()?;
    for statement in &mut statements.statements {
        functions::bind_extremes(&mut statement.right, &[&statement.left], &mut parser.conventions);
    }
    let lowering = lower::Lowering {
        text: text.to_owned(),
        rounds_arguments: true,
        conventions: parser.conventions,
        ..Default::default()
    };
    assemble::assemble(statements, request, lowering)
}
