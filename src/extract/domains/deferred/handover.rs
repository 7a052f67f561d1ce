//! Takes keys over from the domain of ranks, for a call that ranks leave with a guess.
//!
//! Keys in random order compare as independent draws do. So where ranks cannot follow `isort l`, the call is made again
//! with `l` as such draws. That is how a quicksort can hand its short lists to an insertion sort. A key that was taken
//! from the same list goes along, so that it can be sought in the tree that the call builds.

use std::rc::Rc;

use super::{Deferred, map_parts};
use crate::extract::domains::values::{Lazy, Recipe, Val};
use crate::extract::domains::{Blur, Next};
use crate::extract::interpret::{Executor, Exits, Halt, Invocation, Path};
use crate::extract::precision::{Grant, Origin};
use crate::extract::tree::Node;

impl Deferred {
    /// The value with each key that went along as the draw that it became.
    pub(super) fn handed_over(&self, value: &Val) -> Val {
        match value {
            _ if self.handed_over.is_empty() => value.clone(),
            Val::Key(key) => {
                self.handed_over.iter().find(|(own, _)| own == key).map_or(value, |(_, draw)| draw).clone()
            }
            _ => map_parts(value, &mut |part| self.handed_over(part)),
        }
    }

    pub(super) fn has_handed_over_keys(&self) -> bool {
        !self.handed_over.is_empty()
    }
}

impl Executor<'_> {
    pub(super) fn call_or_hand_over(&mut self, call: Invocation, mut path: Path, next: Next) -> Result<Exits, Halt> {
        let keys = path.known.keys.clone();
        let is_granted = self.precision.grants().contains(&Grant::IndependentArguments) && !keys.is_assumed;
        let found = (is_granted && !self.is_running(call.code)).then(|| keys.exchangeable(self.world, &call.values));
        let Some((bags, others)) = found.flatten() else { return self.call_deferring(call, path, next) };
        let (mut premises, notes) = (self.frame.premises.clone(), self.frame.notes.clone());
        let exits = self.call_deferring(call.clone(), path.clone(), next)?;
        let is_wanted =
            matches!(&self.frame.nodes[path.node], Node::Call(made) if self.has_guessed_an_order(made.procedure));
        let origin = Origin::Arguments(call.code);
        let Some(kind) = is_wanted.then(|| self.independent(origin, Recipe::Key, None)).flatten() else {
            return Ok(exits);
        };
        premises.descriptions.insert(origin, self.describe(origin));
        premises.compares_keys = true;
        (self.frame.premises, self.frame.notes) = (premises, notes);
        if self.blur(&call.values, &path) == Blur::Data {
            path.known.leaked.insert(origin);
        }
        path.known.keys.give_up(bags, &mut self.frame.notes.effects);
        let others = others.into_iter().map(|key| (key, self.lazy(kind, Vec::new())));
        Rc::make_mut(&mut path.known.deferred.handed_over).extend(others);
        let mut draw = |row| match row {
            Some((size, record)) => self.lazy(Lazy { recipe: Recipe::Shuffled(record), ..kind }, vec![Val::Num(size)]),
            None => self.lazy(kind, Vec::new()),
        };
        let values = call.values.iter().map(|value| keys.replaced(value, &mut draw)).collect();
        let exits = self.call_deferring(Invocation { values, ..call }, path, next);
        self.suspecting([origin].into(), exits)
    }
}
