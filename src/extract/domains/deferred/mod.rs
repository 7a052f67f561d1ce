//! Random structures and keys whose draws are put off until the program looks at them.
//!
//! After `t <- grow n` the tree is only the call that built it. A `case` on it runs that call again, free of charge
//! and one constructor deep, and the path remembers what it saw. So `t` is one tree however often it is inspected.
//!
//! A call sees the same structures, but its draws are its own. If its result tells of them they are *spent*, and
//! nothing may look at them again. If not, they stay as they were, for the mean of a sum is the sum of the means.

mod boundary;
mod built;
mod domain;
mod handover;
mod intervals;
mod loose;
mod ordered;
#[cfg(test)]
mod tests;
mod unfold;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub use boundary::Passed;
pub use domain::{Deferral, GRANTS};
pub use intervals::{Interval, Standing};
pub use loose::Loose;
pub use ordered::Folded;

use super::values::{Deferred, Recipe, Tag, Val, World};
use crate::calculus::{CONS, CompId};
use intervals::Split;

/// The source of the keys that `uniform` draws.
pub const UNIFORM: usize = 0;
/// Lower numbers of values and of sources are those that a procedure was given.
pub const FIRST_LOCAL: usize = 1 << 16;

/// What is kept from one pass to the next.
#[derive(Default)]
pub struct Structures {
    /// What the results of each procedure have been.
    builds: BTreeMap<usize, built::Builds>,
    /// The code whose results are not just added up, and so spend the structures that they tell of.
    correlated: BTreeSet<CompId>,
    /// How many deferred values and sources have been numbered.
    serials: usize,
}

#[derive(Clone, PartialEq)]
enum State {
    Known(Val),
    Spent,
    /// Its keys are independent and uniform in this interval.
    Within(Interval),
    /// The key at which this interval is split.
    Pivot(Interval),
}

/// What one path has learnt of its deferred values. Cheap to clone.
#[derive(Clone, Default, PartialEq)]
pub struct Inspected {
    /// The latest entry for a value holds.
    states: Rc<Vec<(usize, State)>>,
    splits: Rc<Vec<Split>>,
    /// Keys that were known by rank, each with the independent draw that it has become.
    handed_over: Rc<Vec<(usize, Deferred)>>,
}

impl Inspected {
    fn state(&self, deferred: Deferred) -> Option<&State> {
        self.states.iter().rev().find(|(id, _)| *id == deferred.id).map(|(_, state)| state)
    }

    fn set(&mut self, id: usize, state: State) {
        Rc::make_mut(&mut self.states).push((id, state));
    }

    fn known(&self, deferred: Deferred) -> Option<&Val> {
        if let Some(State::Known(known)) = self.state(deferred) { Some(known) } else { None }
    }

    pub fn learn(&mut self, deferred: Deferred, value: Val) {
        self.set(deferred.id, State::Known(value));
    }

    /// Visits each deferred value that this one is or was found to hold, and says whether a call would keep it.
    fn visit(&self, deferred: Deferred, visit: &mut dyn FnMut(Deferred, bool)) {
        visit(deferred, !matches!(self.state(deferred), Some(State::Spent | State::Pivot(_))));
        if let Some(State::Known(known)) = self.state(deferred) {
            known.visit(&mut |part| {
                if let Val::Node(Tag::Deferred(inner), _) = part {
                    self.visit(*inner, visit);
                }
            });
        }
    }

    /// The value with all that has been seen put in, and with what is spent forgotten.
    pub fn resolved(&self, world: &World, value: &Val) -> Val {
        match if let Val::Node(Tag::Deferred(deferred), _) = value { self.state(*deferred) } else { None } {
            _ if self.states.is_empty() => value.clone(),
            Some(State::Spent) => erased(world, value),
            Some(State::Known(known)) => self.resolved(world, known),
            _ => map_parts(value, &mut |part| self.resolved(world, part)),
        }
    }
}

pub fn holds_deferred(value: &Val) -> bool {
    match value {
        Val::Node(Tag::Deferred(_), _) => true,
        Val::Node(_, fields) => fields.iter().any(holds_deferred),
        _ => false,
    }
}

fn is_deferred(value: &Val) -> bool {
    match value {
        Val::Node(Tag::Deferred(_) | Tag::Opened(_), _) => true,
        Val::Node(_, fields) => fields.iter().any(is_deferred),
        _ => false,
    }
}

/// The value with its deferred parts known by their sizes at most.
pub fn erased(world: &World, value: &Val) -> Val {
    match value {
        _ if !is_deferred(value) => value.clone(),
        Val::Node(Tag::Deferred(deferred), fields) => match (deferred.recipe, &fields[..]) {
            (Recipe::Shuffled(_) | Recipe::Ordered { node: CONS, .. }, [Val::Num(size)]) => {
                Val::opaque_list(size.clone())
            }
            (Recipe::Ordered { node, .. }, [Val::Num(size)]) => {
                Val::Sized(world.program.constructors[node.0].of, size.clone())
            }
            _ => Val::Top,
        },
        Val::Node(Tag::Opened(con), fields) => {
            let fields: Vec<_> = fields.iter().map(|field| erased(world, field)).collect();
            match (*con, &fields[..]) {
                (CONS, [head, Val::List(tail)]) => {
                    Val::list([std::slice::from_ref(head), &tail.front].concat(), tail.rest.clone())
                }
                (CONS, _) => Val::Top,
                _ => Val::Node(Tag::Con(*con), fields.into()),
            }
        }
        other => map_parts(other, &mut |part| erased(world, part)),
    }
}

/// The list with these elements in front. A [`Val::List`] never holds a deferred value, as it could not tell two apart.
pub fn chained(front: Vec<Val>, tail: Val) -> Val {
    front.into_iter().rev().fold(tail, |tail, head| Val::Node(Tag::Opened(CONS), [head, tail].into()))
}

fn map_parts(value: &Val, map: &mut dyn FnMut(&Val) -> Val) -> Val {
    match value {
        Val::Node(tag, fields) => Val::Node(*tag, fields.iter().map(map).collect()),
        _ => value.clone(),
    }
}
