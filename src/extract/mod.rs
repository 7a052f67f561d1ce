//! The abstract interpreter: from a core program to a closed system of equations.
//!
//! It works in two steps. [`execute`] runs the program on symbolic sizes, and leaves a first-order program over
//! numbers ([`tree`]). [`equations`] reads cost, termination and laws of results off that.
//!
//! Lists are first taken to hold anything at all. If the program compares their elements, it is run again on
//! distinct keys in any order, and then in random order, until no guess is left in the equations. If none of that
//! helps, the elements that an assumed order meets are the keys. Last, structures are made lazy ([`deferred`]).
//! Closures that nest without a bound are replaced by their prices ([`chains`]).

mod assumed;
mod basic_blocks;
pub mod domains;
mod equations;
mod interpret;
mod moments;
mod rewrite;
#[cfg(test)]
mod tests;
pub mod tree;

use assumed::{Means, Orders};
use domains::values::World;
use equations::{Query, Writer};
use interpret::{Laziness, Setting, SizeProgram, execute, holds_keys, key_field};

pub use equations::{Posed, Provenance};
pub use moments::{mean_result, second_moment};

use crate::algebra::{Expr, Facts, Side, Sort, Unknown, Var};
use crate::base::diagnostic::Span;
use crate::base::work;
use crate::calculus::{Assumed, Inputs, LIST, Program, TypeId};
use crate::recurrence::{System, journal};

/// The work for the equations of one quantity, over all attempts.
const EXTRACTION_STEPS: u64 = 30_000_000;
/// The work that one attempt may take.
const STEPS_PER_ATTEMPT: u64 = 15_000_000;
/// The work for one order of the keys, with its equations. It leaves some for the attempts that follow.
const STEPS_PER_ORDER: u64 = 10_000_000;
/// The work for one execution with lazy structures.
const STEPS_PER_LAZY_RUN: u64 = 1_000_000;

/// Gives closed forms of helpers, so that they can be substituted. How it finds them is not known here.
pub trait Oracle {
    /// A proved formula over the unknown's parameters. The equations that it depends on are final.
    fn closed_form(&mut self, system: &System, unknown: Unknown) -> Option<Expr>;

    /// A proved bound, free of calls and alternatives, on an expression that grows with each of its calls. It may hold
    /// new positive symbols, and is then true for some values of them.
    fn bound(&mut self, system: &System, expr: &Expr, facts: &Facts, side: Side, source: Source) -> Option<Expr>;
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
    setting: Option<Setting>,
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
    work::within(EXTRACTION_STEPS, || {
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
    let mut attempts = Attempts { question, world: &world, system, oracle };
    let plain = attempts.execute(Setting::PLAIN);
    let compares = plain.as_ref().is_ok_and(|plain| plain.compares_opaque);
    // Ranks cannot follow keys into a tree, and take long to find that out.
    let is_lazy_first = has_trees(world.program) && plain.as_ref().is_ok_and(|plain| plain.has_guessed);
    if is_lazy_first && let Some(lazy) = attempts.with_lazy_structures(compares) {
        let order = if lazy.has_keys { question.order.unwrap_or(Inputs::Every) } else { lazy.order };
        let by_size = work::within(STEPS_PER_LAZY_RUN / 4, || {
            attempts.write(plain.as_ref().ok()?, order).ok()?.filter(|_| !work::is_exhausted())
        });
        return Ok(by_size.filter(|(_, is_definite)| *is_definite).map_or(lazy, |(extraction, _)| extraction));
    }
    if let Some(extraction) = plain.is_err().then(|| attempts.with_priced_closures()).flatten() {
        return Ok(extraction);
    }
    match attempts.by_sizes(plain) {
        Ok((extraction, is_definite)) if is_definite || is_lazy_first => Ok(extraction),
        rough => attempts.with_lazy_structures(compares).map_or(rough.map(|(extraction, _)| extraction), Ok),
    }
}

/// Bounds on the cost in which a result is known only by its range and its mean, proved or assumed. Their equations
/// are added to the system.
pub fn compose(question: &Question, basis: &Basis, system: &mut System, oracle: &mut dyn Oracle) -> Vec<Composed> {
    let Some(setting) = basis.setting.filter(|_| basis.may_compose) else { return Vec::new() };
    // Bounds over all shapes hold for the random ones too, and are often easier to find.
    let (was_lazy, setting) = (setting.laziness.is_some(), Setting { laziness: None, ..setting });
    let mut program = question.program.clone();
    let means = Means::add_to(&mut program);
    let orders = if setting.assumes_orders { Orders::add_to(&mut program) } else { Orders::default() };
    let world = world(question, &mut program, orders, means);
    let Ok(sizes) = (Attempts { question, world: &world, system, oracle }).execute(setting) else { return Vec::new() };
    let mut writer = Writer::new(&sizes.procedures, &world.symbols, system, oracle);
    if !writer.confirms(&sizes) {
        return Vec::new();
    }
    let plain = was_lazy.then(|| (writer.root(&sizes.root, &Query::Cost), Vec::new()));
    let root = |side| {
        let (cost, mut assumptions) =
            writer.composed_root(&sizes.root, side).or_else(|| plain.clone()).filter(|_| !work::is_exhausted())?;
        assumptions.extend(&sizes.orders_used);
        Some(Composed { side, cost, assumptions })
    };
    [Side::Upper, Side::Lower].into_iter().filter_map(root).collect()
}

fn world<'a>(question: &Question, program: &'a mut Program, orders: Orders, means: Means) -> World<'a> {
    basic_blocks::bracket_long_rows(program);
    let symbols = question.params.iter().flat_map(Expr::vars).collect();
    World { program, position: Var::fresh("position", Sort::Nat), symbols, orders, means }
}

/// Whether some equation behind the root could not be written whole.
fn has_holes(system: &System, root: &Expr) -> bool {
    let reached = system.graph(&root.unknowns());
    reached.nodes().map(|unknown| &system.equation(unknown).body).chain([root]).any(|body| body.contents().undefined)
}

/// The ways to make structures lazy, least first.
fn lazy_choices(program: &Program, compares: bool, may_shuffle: bool) -> Vec<Laziness> {
    let shuffles_inputs = compares && may_shuffle && has_key_lists(program, None);
    let keyed = Laziness { draws_keys: compares, shuffles_inputs, ..Laziness::default() };
    let mut choices: Vec<_> = has_trees(program).then(Laziness::default).into_iter().collect();
    choices.extend(compares.then_some([keyed, Laziness { is_descending: true, ..keyed }]).into_iter().flatten());
    choices.push(Laziness { builds_lists: true, ..keyed });
    choices
}

fn has_key_lists(program: &Program, key_field: Option<usize>) -> bool {
    program.sized_arguments().iter().any(|argument| holds_keys(&argument.ty, key_field))
}

fn has_trees(program: &Program) -> bool {
    (0..program.types.len()).map(TypeId).any(|ty| ty != LIST && program.is_recursive(ty))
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

    /// The best of the attempts in which a structure is known by its size, and whether it is free of guesses.
    fn by_sizes(&mut self, plain: Result<SizeProgram, Remark>) -> Result<(Extraction, bool), Remark> {
        let question = self.question;
        let has_key_lists = has_key_lists(question.program, key_field(question.program));
        let mut fallback = None;
        if has_key_lists && plain.as_ref().is_ok_and(|plain| plain.compares_opaque) {
            let orders = match question.order {
                Some(order) => vec![order],
                None => vec![Inputs::Every, Inputs::Random],
            };
            for order in orders {
                match work::within(STEPS_PER_ORDER, || {
                    self.with_keys(Some(order)).ok().filter(|_| !work::is_exhausted())
                }) {
                    Some(written @ (_, true)) => return Ok(written),
                    Some(written) => fallback = fallback.or(Some(written)),
                    None => {}
                }
            }
        }
        let order = question.order.filter(|_| has_key_lists).unwrap_or(Inputs::Every);
        if !self.world.orders.sites.is_empty() {
            let assumed = work::within(STEPS_PER_ORDER, || self.with_keys(None).ok().filter(|_| !work::is_exhausted()));
            if let Some((extraction, is_definite)) = assumed.filter(|(own, _)| !own.basis.assumptions.is_empty()) {
                // No assumption is made where none is needed.
                let unaided = plain.ok().filter(|_| is_definite).and_then(|plain| self.write(&plain, order).ok()?);
                return Ok(unaided
                    .filter(|(_, is_definite)| *is_definite)
                    .unwrap_or((Extraction { order, ..extraction }, is_definite)));
            }
        }
        match plain.and_then(|plain| self.write(&plain, order)) {
            Ok(Some((extraction, is_definite))) => {
                Ok(fallback.filter(|_| !is_definite).unwrap_or((extraction, is_definite)))
            }
            Ok(None) => fallback.ok_or_else(too_large),
            Err(remark) => fallback.ok_or(remark),
        }
    }

    /// The first attempt with lazy structures that needs no guess. `compares` says whether keys may help.
    fn with_lazy_structures(&mut self, compares: bool) -> Option<Extraction> {
        let (program, asked) = (self.question.program, self.question.order);
        lazy_choices(program, compares, asked != Some(Inputs::Every)).into_iter().find_map(|laziness| {
            let sizes = work::within(STEPS_PER_LAZY_RUN, || self.execute(Setting::lazy(laziness))).ok()?;
            let has_keys = laziness.shuffles_inputs;
            let order = if has_keys { Some(Inputs::Random) } else { asked.filter(|_| has_key_lists(program, None)) };
            let write = || self.write(&sizes, order.unwrap_or(Inputs::Every)).ok()?.filter(|_| !work::is_exhausted());
            let (extraction, is_definite) = work::within(STEPS_PER_ORDER, write)?;
            is_definite.then_some(Extraction { has_keys, ..extraction })
        })
    }

    /// With no order, the keys are those of the assumed orders.
    fn with_keys(&mut self, keys: Option<Inputs>) -> Result<(Extraction, bool), Remark> {
        for trusts_ending in [true, false] {
            let sizes =
                self.execute(Setting { keys, trusts_ending, assumes_orders: keys.is_none(), ..Setting::PLAIN })?;
            if let Some(written) = self.write(&sizes, keys.unwrap_or(Inputs::Every))? {
                return Ok(written);
            }
        }
        Err(too_large())
    }

    /// The equations, and whether they are free of guesses; `None` if a call that was taken to end may not.
    fn write(&mut self, sizes: &SizeProgram, order: Inputs) -> Result<Option<(Extraction, bool)>, Remark> {
        let mut writer = Writer::new(&sizes.procedures, &self.world.symbols, self.system, self.oracle);
        if !writer.confirms(sizes) {
            return Ok(None);
        }
        let (termination, cost) = (writer.root(&sizes.root, &Query::Mass), writer.root(&sizes.root, &Query::Cost));
        let is_definite = writer.is_definite(&cost) && writer.is_definite(&termination);
        let assumes_means = self.world.program.assumptions.iter().any(|own| own.claim != Assumed::Order);
        let assumptions: Vec<_> = sizes.orders_used.iter().copied().collect();
        let free_of_ties = if sizes.may_meet_equals { Vec::new() } else { assumptions.clone() };
        let basis = Basis {
            assumptions,
            free_of_ties,
            setting: Some(sizes.setting),
            may_compose: writer.may_compose || assumes_means || sizes.setting.laziness.is_some(),
        };
        let provenance = journal::is_kept().then(|| writer.provenance(&sizes.root));
        let mut remarks = if is_definite { Vec::new() } else { writer.guesses };
        if !termination.is_one() {
            remarks.extend(writer.failures);
        }
        if has_holes(self.system, &cost) || has_holes(self.system, &termination) {
            return Err(too_large());
        }
        Ok(Some((
            Extraction { cost, termination, order, has_keys: sizes.compares_keys, remarks, basis, provenance },
            is_definite,
        )))
    }
}
