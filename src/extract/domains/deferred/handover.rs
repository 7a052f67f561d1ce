//! Takes keys over from the domain of ranks, for a call that ranks leave with a guess.
//!
//! Keys in random order compare as independent draws do. So where ranks cannot follow `isort l`, the call is made again
//! with `l` as such draws. That is how a quicksort can hand its short lists to an insertion sort. A key that was taken
//! from the same list goes along, so that it can be sought in the tree that the call builds.

use std::rc::Rc;

use super::{Inspected, map_parts};
use crate::extract::domains::values::{Deferred, Recipe, Tag, Val};
use crate::extract::domains::{Blur, Next};
use crate::extract::interpret::{Executor, Exits, Halt, Invocation, Path};
use crate::extract::precision::{Grant, Origin};
use crate::extract::tree::Node;

fn with_draws(value: &Val, draws: &[(usize, Deferred)]) -> Val {
    match draws.iter().find(|(key, _)| *value == Val::Key(*key)) {
        Some((_, draw)) => Val::Node(Tag::Deferred(*draw), [].into()),
        None if draws.is_empty() => value.clone(),
        None => map_parts(value, &mut |part| with_draws(part, draws)),
    }
}

impl Inspected {
    /// The values with each key that went along as the draw that it became, if they hold more of its source. That has
    /// leaked all the while, so no guess on the key can have come between.
    pub(super) fn with_handed_over(&self, values: &[Val]) -> Vec<Val> {
        let mut draws = Vec::new();
        for value in values.iter().filter(|_| self.has_handed_over_keys()) {
            value.visit(&mut |part| {
                let Val::Node(Tag::Deferred(deferred), _) = part else { return };
                draws.extend(self.handed_over.iter().filter(|(_, draw)| draw.source == deferred.source));
            });
        }
        values.iter().map(|value| with_draws(value, &draws)).collect()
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
        let others = others.into_iter().map(|key| (key, Deferred { id: self.serial(), ..kind }));
        Rc::make_mut(&mut path.known.inspected.handed_over).extend(others);
        let mut draw = |row| match row {
            Some((size, record)) => {
                self.deferred(Deferred { recipe: Recipe::Shuffled(record), ..kind }, vec![Val::Num(size)])
            }
            None => self.deferred(kind, Vec::new()),
        };
        let values = call.values.iter().map(|value| keys.replaced(value, &mut draw)).collect();
        let exits = self.call_deferring(Invocation { values, ..call }, path, next);
        self.suspecting([origin].into(), exits)
    }
}
