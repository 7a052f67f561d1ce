//! The abstract interpreter: from a core program to a closed system of equations.
//!
//! It works in two steps. [`interpret`] runs the program on symbolic sizes, and leaves a first-order program over
//! numbers ([`tree`]). [`equations`] reads cost, termination and laws of results off that.
//!
//! Where sizes leave a guess in the equations, [`refine`] gives values finer descriptions from the [`domains`].

mod assumed;
mod basic_blocks;
pub mod domains;
mod equations;
mod interpret;
mod moments;
mod precision;
mod refine;
mod rewrite;
#[cfg(test)]
mod tests;
pub mod tree;

use assumed::{Means, Orders};
use domains::keys::records;
use domains::values::World;
use equations::{Query, Writer};
use interpret::SizeProgram;
use precision::{Description, Grant, Origin, Precision};
use refine::{Attempt, Refiner};

pub use equations::{Posed, Provenance};
pub use moments::{mean_result, second_moment};

use crate::algebra::{Expr, PathCondition, Side, Sort, Unknown, Var};
use crate::base::diagnostic::Span;
use crate::base::work::{self, share};
use crate::calculus::{Assumed, Inputs, Program};
use crate::recurrence::System;

/// Gives closed forms of helpers, so that they can be substituted. How it finds them is not known here.
pub trait Oracle {
    /// A proved formula over the unknown's parameters. The equations that it depends on are final.
    fn closed_form(&mut self, system: &System, unknown: Unknown) -> Option<Expr>;

    /// A proved bound, free of calls and alternatives, on an expression that grows with each of its calls. It may hold
    /// new positive symbols, and is then true for some values of them.
    fn bound(
        &mut self,
        system: &System,
        expr: &Expr,
        facts: &PathCondition,
        side: Side,
        source: Source,
    ) -> Option<Expr>;
}

/// Where the bound on an unknown comes from, if there is a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Formulas,
    /// Its order of growth, which is smooth where a formula may not be.
    Growth,
}

/// What is to be analysed.
pub struct Question<'a> {
    pub program: &'a Program,
    /// A variable or a number for each of [`Program::sized_arguments`].
    pub sizes: &'a [Expr],
    /// A variable or a number for each `param`.
    pub params: &'a [Expr],
    pub order: Option<Inputs>,
}

pub struct Extraction {
    /// Over the sizes, the `param`s and the unknowns of the system.
    pub cost: Expr,
    pub termination: Expr,
    pub order: Inputs,
    /// Whether the result is about distinct keys.
    pub has_keys: bool,
    pub remarks: Vec<Remark>,
    pub basis: Basis,
    /// Kept only along with a journal.
    pub provenance: Option<Provenance>,
}

/// How an extraction was made.
#[derive(Default)]
pub struct Basis {
    /// The assumptions that its equations rest on, as indices into the program's.
    pub assumptions: Vec<usize>,
    /// The assumed orders that never compare equal values, if the elements of a list are distinct.
    pub free_of_ties: Vec<usize>,
    precision: Precision,
    /// Whether a value was deferred, and whether an input was.
    defers: bool,
    defers_inputs: bool,
    /// Whether the inputs are in random order, and a guess is left all the same.
    is_rough_average: bool,
    /// Whether [`compose`] may say more.
    may_compose: bool,
}

/// A bound on the cost, over the same as [`Extraction::cost`] and perhaps over new positive symbols.
pub struct Composed {
    pub side: Side,
    pub cost: Expr,
    /// Beside those of the extraction.
    pub assumptions: Vec<usize>,
}

/// Where precision was lost or extraction stopped, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub text: String,
    pub span: Option<Span>,
}

/// One extraction, within its steps.
pub fn limited<T>(extract: impl FnOnce() -> Result<T, Remark>) -> Result<T, Remark> {
    work::within(share::WHOLE, || {
        // What was built after the steps ran out may have holes.
        let outcome = work::unless_cut_off(extract).filter(|outcome| outcome.is_err() || !work::is_exhausted());
        outcome.unwrap_or_else(|| Err(past_limit()))
    })
}

pub fn past_limit() -> Remark {
    Remark { text: "the work is past its limit".to_owned(), span: None }
}

/// Adds the program's equations to the system.
pub fn extract(question: &Question, system: &mut System, oracle: &mut dyn Oracle) -> Result<Extraction, Remark> {
    let mut program = question.program.clone();
    let orders = Orders::add_to(&mut program);
    let world = world(question, &mut program, orders, Means::default());
    let goal = |writer: &mut Writer, sizes: &SizeProgram| {
        Ok(vec![writer.root(&sizes.root, &Query::Mass), writer.root(&sizes.root, &Query::Cost)])
    };
    let Attempt { run, mut roots, guesses: mut remarks, failures, may_compose, provenance, is_definite, .. } =
        Refiner::new(question, &world, system, oracle).refine(Precision::default(), question.order, &[], &goal)?;
    let (termination, cost, premises) = (roots.remove(0), roots.remove(0), &run.sizes.premises);
    if !termination.is_one() {
        remarks.extend(failures);
    }
    remarks.extend(premises.refined().filter_map(|(origin, own)| key_field(question.program, origin, own)));
    let inputs = || premises.refined().filter(|(origin, _)| matches!(origin, Origin::Input(_))).map(|(_, own)| own);
    let has_key_lists =
        question.program.sized_arguments().iter().any(|argument| !records(&argument.ty, question.program).is_empty());
    let order = match question.order {
        _ if inputs().any(|own| own.needs_random_inputs()) => Inputs::Random,
        Some(order) if has_key_lists => order,
        _ => Inputs::Every,
    };
    let assumptions: Vec<_> = premises.orders_used.iter().copied().filter(|_| premises.draws_ranks).collect();
    let defers = premises.refined().any(|(_, own)| own.is_deferred());
    let assumes_means = question.program.assumptions.iter().any(|own| own.claim != Assumed::Order);
    let is_rough_average = order == Inputs::Random && !is_definite;
    let basis = Basis {
        is_rough_average,
        free_of_ties: if premises.may_meet_equals { Vec::new() } else { assumptions.clone() },
        assumptions,
        defers,
        defers_inputs: inputs().any(|own| own.is_deferred()),
        may_compose: (may_compose || assumes_means || defers || is_rough_average) && premises.chains().is_empty(),
        precision: run.precision,
    };
    let has_keys = premises.compares_keys || inputs().next().is_some();
    Ok(Extraction { cost, termination, order, has_keys, remarks, basis, provenance })
}

/// Says which field of an input's elements is taken to be distinct.
fn key_field(program: &Program, origin: Origin, description: Description) -> Option<Remark> {
    let (Origin::Input(at), Description::Ranked { record, .. }) = (origin, description) else { return None };
    let field = record.fields().map(|at| format!("field {at}")).reduce(|outer, inner| format!("{inner} of {outer}"))?;
    let input = program.sized_arguments().remove(at).name.unwrap_or_else(|| format!("input {}", at + 1));
    Some(Remark { text: format!("the keys are {field} of the elements of {input}"), span: None })
}

impl Basis {
    /// Its precision with nothing deferred.
    fn by_sizes(&self) -> Precision {
        let ranks = if self.defers_inputs { &[Grant::DistinctKeys][..] } else { &[] };
        self.precision.without(&domains::deferred::GRANTS).without(ranks)
    }
}

/// Bounds on the cost in which a result is known only by its range and its mean, proved or assumed. Their equations
/// are added to the system.
pub fn compose(question: &Question, basis: &Basis, system: &mut System, oracle: &mut dyn Oracle) -> Vec<Composed> {
    if !basis.may_compose {
        return Vec::new();
    }
    let mut program = question.program.clone();
    let means = Means::add_to(&mut program);
    let assumes_orders = basis.precision.grants().contains(&Grant::AssumedOrders);
    let orders = if assumes_orders { Orders::add_to(&mut program) } else { Orders::default() };
    let world = world(question, &mut program, orders, means);
    let mut refiner = Refiner::new(question, &world, system, oracle);
    // Bounds over all shapes and orders hold for the random ones too, and are often easier to find.
    let mut roots = bounds(&mut refiner, basis.by_sizes(), basis.defers);
    if basis.is_rough_average {
        roots.extend(bounds(&mut refiner, basis.by_sizes().without(&[Grant::RandomOrder]), true));
    }
    roots
}

/// `is_coarser` says whether the plain equations under this precision are new, and so give bounds too.
fn bounds(refiner: &mut Refiner, precision: Precision, is_coarser: bool) -> Vec<Composed> {
    let Ok(refine::Run { sizes, .. }) = refiner.execute(precision) else { return Vec::new() };
    let mut writer = refiner.writer(&sizes);
    if writer.unconfirmed(&sizes).is_some() {
        return Vec::new();
    }
    let orders_used = sizes.premises.orders_used.iter().copied().filter(|_| sizes.premises.draws_ranks);
    let plain = is_coarser.then(|| (writer.root(&sizes.root, &Query::Cost), Vec::new()));
    let mut roots = Vec::new();
    for side in [Side::Upper, Side::Lower] {
        let composed = writer.composed_root(&sizes.root, side);
        for (cost, mut assumptions) in plain.clone().into_iter().chain(composed).filter(|_| !work::is_exhausted()) {
            assumptions.extend(orders_used.clone());
            roots.push(Composed { side, cost, assumptions });
        }
    }
    roots
}

fn world<'a>(question: &Question, program: &'a mut Program, orders: Orders, means: Means) -> World<'a> {
    basic_blocks::bracket_long_rows(program);
    let symbols = question.params.iter().flat_map(Expr::vars).collect();
    World { program, position: Var::fresh("position", Sort::Nat), symbols, orders, means }
}

fn too_large() -> Remark {
    Remark { text: "the equations grew too large to write".into(), span: None }
}
