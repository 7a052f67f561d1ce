//! Deferred values across a call. They are numbered in order of appearance, so that like calls share a procedure.
//!
//! `insert l x`, where both lie below the root, passes a search tree and a key from one source, which to the callee is
//! the whole range.

use super::{Inspected, Interval, State, UNIFORM, holds_deferred, map_parts};
use crate::extract::domains::values::{Deferred, Recipe, Tag, Val};

/// How deeply deferred values may lie inside each other and inside constructors, so that specialisation ends.
const MAX_DEPTH: usize = 5;

/// The caller's side of one call.
pub struct Passed {
    ids: Vec<usize>,
    /// The interval that each of the callee's sources stands for.
    intervals: Vec<Interval>,
    is_too_deep: bool,
}

impl Passed {
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    pub fn interval(&self, source: usize) -> Option<Interval> {
        self.intervals.get(source).cloned()
    }
}

fn number<T: PartialEq>(known: &mut Vec<T>, item: T) -> usize {
    known.iter().position(|other| *other == item).unwrap_or_else(|| {
        known.push(item);
        known.len() - 1
    })
}

impl Inspected {
    /// Resolved values as the callee sees them; `None` if they nest too deeply. Only a callee that draws keys needs to
    /// know which of the others are of the same source.
    pub fn export(&self, values: &[Val], draws_keys: bool) -> Option<(Vec<Val>, Passed)> {
        let intervals = vec![Interval::whole(if draws_keys { UNIFORM } else { usize::MAX })];
        let mut passed = Passed { ids: Vec::new(), intervals, is_too_deep: false };
        let values = values.iter().map(|value| self.exported(value, 0, &mut passed)).collect();
        (!passed.is_too_deep).then_some((values, passed))
    }

    fn exported(&self, value: &Val, depth: usize, passed: &mut Passed) -> Val {
        let tag = match value {
            _ if !holds_deferred(value) => return value.clone(),
            // Its law depends on the counts around it, which are not passed.
            Val::Node(Tag::Deferred(deferred), _) if self.is_pivot(*deferred) => return Val::Top,
            Val::Node(Tag::Deferred(deferred), _) => {
                let has_keys = !matches!(deferred.recipe, Recipe::Call(_));
                let source = if has_keys { number(&mut passed.intervals, self.interval(*deferred)) } else { UNIFORM };
                Tag::Deferred(Deferred { id: number(&mut passed.ids, deferred.id), source, ..*deferred })
            }
            Val::Node(Tag::Con(con), _) => Tag::Opened(*con),
            Val::Node(tag, _) => *tag,
            _ => return value.clone(),
        };
        passed.is_too_deep |= depth >= MAX_DEPTH;
        match map_parts(value, &mut |part| self.exported(part, depth + 1, passed)) {
            Val::Node(_, fields) => Val::Node(tag, fields),
            other => other,
        }
    }

    pub fn spend(&mut self, passed: &Passed) {
        passed.ids.iter().for_each(|id| self.set(*id, State::Spent));
    }
}
