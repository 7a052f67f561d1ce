//! What the interpreter knows of a value beyond its sizes, and the interface that these abstract domains share.
//!
//! One execution holds values of all of them. The interpreter offers each step to the domains in turn, and does it by
//! sizes alone ([`values`]) if none takes it. A call passes through all of them, and each puts its own values into the
//! callee's terms and back.

pub mod closures;
pub mod deferred;
pub mod keys;
mod leaks;
pub mod orders;
pub mod values;

pub use leaks::{Blur, Secrets};
use values::{List, Val, World};

use super::interpret::{Executor, Exits, Halt, Invocation, Match, Path};
use super::precision::{Description, Grant, Grants, Origin, Origins};
use crate::algebra::Expr;
use crate::calculus::{Arm, CompId, DefId, Inputs, Prim, Program};

/// In the order in which a call passes through them. The descriptions of a later one are tried first.
pub const DOMAINS: &[&dyn Domain] = &[&closures::Closures, &orders::AssumedOrders, &keys::Ranks, &deferred::Deferral];

/// A path, an element of a list, and the list of the others.
pub type Taken = (Path, Val, Val);

/// A method that gives `None` leaves the step to the next domain.
pub trait Domain {
    /// The ways in which it can describe the values from an origin, best first.
    fn descriptions(&self, origin: Origin, grants: &Grants, program: &Program) -> Vec<Description>;

    /// An input of the entry that has this size.
    fn input(&self, _: &mut Executor, _: Origin, _size: &Expr, _: &mut Path) -> Option<Val> {
        None
    }

    /// A value that is about to become an element of a list.
    fn store(&self, _: &mut Executor, _element: &mut Val, _: &mut Path) {}

    fn primitive(&self, _: &mut Executor, _: CompId, _: Prim, _operands: &[Val], _: &Path) -> Option<Exits> {
        None
    }

    /// A `case`.
    fn inspect(&self, _: &mut Executor, _subject: &Val, _: &[Arm], _: &Path) -> Option<Result<Vec<Match>, Halt>> {
        None
    }

    /// The head of a list that is not empty and has no element in front.
    fn head(&self, _: &mut Executor, _: &List, _: &Path) -> Option<Vec<Taken>> {
        None
    }

    /// The element at an index that is in range.
    fn element(&self, _: &mut Executor, _: CompId, _: &List, _index: &Expr, _: &Path) -> Option<Vec<Taken>> {
        None
    }

    /// Runs what is not a plain closure or definition, on a stack of arguments.
    fn apply(&self, _: &mut Executor, _: Callee, _stack: &[Val], _: &Path) -> Option<Result<Exits, Halt>> {
        None
    }

    /// Hands a call on to `next`, with its own values as the callee is to see them, and takes the results back.
    fn call(&self, executor: &mut Executor, call: Invocation, path: Path, next: Next) -> Result<Exits, Halt>;

    /// The exits of a procedure's body, as its callers are to see them.
    fn conclude(&self, _: &mut Executor, _procedure: usize, exits: Exits) -> Result<Exits, Halt> {
        Ok(exits)
    }

    /// Whether the pass over a body took something for granted that is false, and must be made again.
    fn retracts(&self, _: &mut Executor, _is_entry: bool) -> bool {
        false
    }

    /// Adds the random choices that are still open in this one part of a value.
    fn secrets(&self, _: &mut Executor, _part: &Val, _: &Path, _: &mut Secrets) {}

    /// How much of this one part a guess could look at.
    fn blur(&self, _: &Executor, _part: &Val, _: &Path) -> Blur {
        Blur::None
    }
}

#[derive(Clone, Copy)]
pub enum Callee<'a> {
    /// A definition, and the code that mentions it.
    Definition(DefId, CompId),
    Value(&'a Val),
}

/// The domains that a call has still to pass through before it reaches the procedure.
#[derive(Clone, Copy)]
pub struct Next(pub &'static [&'static dyn Domain]);

impl Next {
    pub fn call(self, executor: &mut Executor, call: Invocation, path: Path) -> Result<Exits, Halt> {
        match self.0 {
            [domain, later @ ..] => domain.call(executor, call, path, Next(later)),
            [] => executor.call_procedure(call, path),
        }
    }
}

/// What the domains know on one path. Cheap to clone.
#[derive(Clone, Default)]
pub struct Knowledge {
    pub keys: keys::Keys,
    pub picks: keys::Picks,
    pub inspected: deferred::Inspected,
    /// The origins whose open choices some untracked value may tell of.
    pub leaked: Origins,
}

impl Knowledge {
    pub fn of_keys(keys: keys::Keys) -> Knowledge {
        Knowledge { keys, ..Knowledge::default() }
    }

    /// Whether the same random choices have been drawn.
    pub fn is_same(&self, other: &Knowledge) -> bool {
        self.keys == other.keys && self.inspected == other.inspected
    }

    /// The value known by its sizes alone.
    pub fn erased(&self, world: &World, value: &Val) -> Val {
        self.keys.erased(&deferred::erased(world, &self.inspected.resolved(world, value)))
    }

    /// The list with each element that is known in front.
    pub fn unfolded(&self, list: &List) -> List {
        self.keys.unfolded(list)
    }

    pub fn length(&self, list: &List) -> Expr {
        self.keys.length(list)
    }
}

/// What the domains note during one pass over a body.
#[derive(Clone, Default)]
pub struct Notes {
    pub effects: keys::Effects,
    pub indices: keys::Indices,
    pub loose: deferred::Loose,
}

/// What the domains keep from one pass to the next.
#[derive(Default)]
pub struct Memory {
    pub shared_indices: keys::SharedIndices,
    pub structures: deferred::Structures,
    pub chains: closures::Chains,
}

/// Some grants that may together remove a guess. It is tried only if the first of them is allowed.
pub struct Refinement {
    pub grants: &'static [Grant],
    /// Ranks cannot follow keys into a tree and take long to find that out, so with trees these come first.
    pub is_for_trees: bool,
    /// Whether it is tried before the equations by sizes alone, which take long to fail where it is needed.
    pub is_eager: bool,
}

/// Those that presume less of the inputs come first.
pub const REFINEMENTS: &[Refinement] = {
    use Grant::*;
    const fn refinement(grants: &'static [Grant], is_for_trees: bool, is_eager: bool) -> Refinement {
        Refinement { grants, is_for_trees, is_eager }
    }
    &[
        refinement(&[DeferredStructures], true, true),
        refinement(&[IndependentDraws, DeferredStructures], true, true),
        refinement(&[IndependentInputs, IndependentDraws, DeferredStructures], true, true),
        refinement(&[DistinctKeys], false, true),
        refinement(&[RandomOrder, DistinctKeys, IndependentArguments, DeferredStructures], false, true),
        refinement(&[KeysOverNumbers, DistinctKeys], false, false),
        refinement(
            &[KeysOverNumbers, RandomOrder, DistinctKeys, IndependentArguments, DeferredStructures],
            false,
            false,
        ),
        refinement(&[AssumedOrders], false, false),
        refinement(&[IndependentDraws, DeferredStructures], false, false),
        refinement(&[DeferredLists, IndependentDraws, DeferredStructures], false, false),
        refinement(&[IndependentInputs, IndependentDraws, DeferredStructures], false, false),
        refinement(&[IndependentInputs, DeferredLists, IndependentDraws, DeferredStructures], false, false),
    ]
};

impl Refinement {
    /// `compares` says whether the program compares values that are not numbers, and `order` is what was asked for.
    pub fn allowed(&self, compares: bool, order: Option<Inputs>) -> impl Iterator<Item = Grant> {
        let is_allowed = move |grant: &Grant| match grant {
            Grant::RandomOrder | Grant::IndependentInputs => compares && order != Some(Inputs::Every),
            Grant::DistinctKeys => {
                compares && (order != Some(Inputs::Random) || self.grants.contains(&Grant::RandomOrder))
            }
            Grant::IndependentDraws | Grant::KeysOverNumbers => compares,
            _ => true,
        };
        self.grants.iter().copied().filter(is_allowed)
    }

    /// Whether it is kept even if it removes no place of a guess, as it still sharpens the bounds.
    pub fn is_free(&self, order: Option<Inputs>) -> bool {
        match self.grants[0] {
            Grant::RandomOrder => order == Some(Inputs::Random),
            first => matches!(first, Grant::DeferredStructures | Grant::DistinctKeys | Grant::AssumedOrders),
        }
    }
}
