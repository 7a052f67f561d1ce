//! The abstract interpreter: from a core program to a closed system of equations.
//!
//! It works in two steps. [`execute`] runs the program on symbolic sizes, and leaves a first-order program over
//! numbers ([`tree`]). [`equations`] reads cost, termination and laws of results off that.
//!
//! Lists are first taken to hold anything at all. If the program compares their elements, it is run again on
//! distinct keys in any order, and then in random order, until no guess is left in the equations.

mod domain;
mod equations;
mod execute;
mod keys;
mod tree;

use domain::World;
use equations::{Query, Writer};
use execute::{Setting, SizeProgram, execute, holds_keys};

use crate::algebra::{Expr, Sort, Unknown, Var, work};
use crate::calculus::Program;
use crate::diagnostic::Span;
use crate::recurrence::System;

/// The work that one attempt may take.
const STEPS_PER_ATTEMPT: u64 = 15_000_000;
/// The work for one order of the keys, with its equations. It leaves some for the attempts that follow.
const STEPS_PER_ORDER: u64 = 10_000_000;

/// Gives closed forms of helpers, so that they can be substituted. How it finds them is not known here.
pub trait Oracle {
    /// A proved formula over the unknown's parameters. The equations that it depends on are final.
    fn closed_form(&mut self, system: &System, unknown: Unknown) -> Option<Expr>;
}

/// Which lists of one length a result speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    Every,
    Random,
}

/// What is to be analysed.
pub struct Question<'a> {
    pub program: &'a Program,
    /// A variable or a number for each of [`Program::sized_arguments`].
    pub sizes: &'a [Expr],
    /// A variable or a number for each `param`.
    pub params: &'a [Expr],
    pub order: Option<Order>,
}

pub struct Extraction {
    /// Over the sizes, the `param`s and the unknowns of the system.
    pub cost: Expr,
    pub termination: Expr,
    pub order: Order,
    /// Whether the result is about distinct keys.
    pub has_keys: bool,
    pub remarks: Vec<Remark>,
}

/// Where precision was lost or extraction stopped, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub text: String,
    pub span: Option<Span>,
}

/// Adds the program's equations to the system.
pub fn extract(question: &Question, system: &mut System, oracle: &mut dyn Oracle) -> Result<Extraction, Remark> {
    let symbols = question.params.iter().flat_map(Expr::vars).collect();
    let world = World { program: question.program, position: Var::fresh("position", Sort::Nat), symbols };
    let mut attempts = Attempts { question, world: &world, system, oracle };
    let plain = attempts.execute(Setting { keys: None, trusts_ending: true });
    let has_key_lists = question.program.sized_arguments().iter().any(|argument| holds_keys(&argument.ty));
    let mut fallback = None;
    if has_key_lists && plain.as_ref().is_ok_and(|plain| plain.compares_opaque) {
        let orders = match question.order {
            Some(order) => vec![order],
            None => vec![Order::Every, Order::Random],
        };
        for order in orders {
            match work::within(STEPS_PER_ORDER, || attempts.with_keys(order).ok().filter(|_| !work::is_exhausted())) {
                Some((extraction, true)) => return Ok(extraction),
                Some((extraction, false)) => fallback = fallback.or(Some(extraction)),
                None => {}
            }
        }
    }
    let order = question.order.filter(|_| has_key_lists).unwrap_or(Order::Every);
    match plain.and_then(|plain| attempts.write(&plain, order)) {
        Ok(Some((extraction, is_definite))) => Ok(fallback.filter(|_| !is_definite).unwrap_or(extraction)),
        Ok(None) => fallback.ok_or_else(too_large),
        Err(remark) => fallback.ok_or(remark),
    }
}

fn too_large() -> Remark {
    Remark { text: "the equations grew too large to write".into(), span: None }
}

struct Attempts<'a> {
    question: &'a Question<'a>,
    world: &'a World<'a>,
    system: &'a mut System,
    oracle: &'a mut dyn Oracle,
}

impl Attempts<'_> {
    fn execute(&self, setting: Setting) -> Result<SizeProgram, Remark> {
        work::within(STEPS_PER_ATTEMPT, || {
            let sizes = execute(self.question, self.world, setting)?;
            if work::is_exhausted() { Err(too_large()) } else { Ok(sizes) }
        })
    }

    fn with_keys(&mut self, order: Order) -> Result<(Extraction, bool), Remark> {
        for trusts_ending in [true, false] {
            let sizes = self.execute(Setting { keys: Some(order), trusts_ending })?;
            if let Some(written) = self.write(&sizes, order)? {
                return Ok(written);
            }
        }
        Err(too_large())
    }

    /// The equations, and whether they are free of guesses; `None` if a call that was taken to end may not.
    fn write(&mut self, sizes: &SizeProgram, order: Order) -> Result<Option<(Extraction, bool)>, Remark> {
        let mut writer = Writer::new(&sizes.procedures, &self.world.symbols, self.system, self.oracle);
        if !sizes.trusted.iter().all(|procedure| writer.surely_ends(*procedure)) {
            return Ok(None);
        }
        let (termination, cost) = (writer.root(&sizes.root, &Query::Mass), writer.root(&sizes.root, &Query::Cost));
        let is_definite = writer.is_definite(&cost) && writer.is_definite(&termination);
        let mut remarks = if is_definite { Vec::new() } else { writer.guesses };
        if !termination.is_one() {
            remarks.extend(writer.failures);
        }
        let reached = self.system.graph(&cost.unknowns().union(&termination.unknowns()).copied().collect());
        let bodies = reached.nodes().map(|unknown| &self.system.equation(unknown).body);
        if bodies.chain([&cost, &termination]).any(|body| body.contents().undefined) {
            return Err(too_large());
        }
        Ok(Some((Extraction { cost, termination, order, has_keys: sizes.compares_keys, remarks }, is_definite)))
    }
}
