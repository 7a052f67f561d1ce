//! Independent keys from one continuous law, compared by counting gaps.
//!
//! The root of a search tree with `j` keys below it and `n − 1 − j` above *splits* its interval. A new key falls into
//! each of the `n + 1` gaps equally often, so it lies below the root with probability `(j + 1)/(n + 1)`. It is then
//! one more uniform key of the lower interval, and that side has one more gap.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{Inspected, State};
use crate::algebra::Expr;
use crate::extract::domains::values::Deferred;

#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    /// Keys of different sources cannot be compared.
    pub source: usize,
    /// From the whole range down, whether it lies above each split.
    turns: Vec<bool>,
}

impl Interval {
    pub fn whole(source: usize) -> Interval {
        Interval { source, turns: Vec::new() }
    }

    pub fn side(&self, is_upper: bool) -> Interval {
        Interval { source: self.source, turns: [&self.turns[..], &[is_upper]].concat() }
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Split {
    pub interval: Interval,
    pub pivot: usize,
    /// Below and above the pivot, one more than the keys that are known to lie there.
    pub gaps: [Expr; 2],
}

/// The next step in comparing two keys.
pub enum Standing {
    Decided(Ordering),
    /// This key must first take a side of its interval's pivot. It goes below with this probability.
    Place(Deferred, Expr),
    /// Both lie in this interval, which is not split.
    Together(Interval),
    Unrelated,
}

impl Inspected {
    pub fn interval(&self, deferred: Deferred) -> Interval {
        match self.state(deferred) {
            Some(State::Within(interval) | State::Pivot(interval)) => interval.clone(),
            _ => Interval::whole(deferred.source),
        }
    }

    pub(super) fn is_pivot(&self, key: Deferred) -> bool {
        matches!(self.state(key), Some(State::Pivot(_)))
    }

    pub(super) fn split_of(&self, interval: &Interval) -> Option<&Split> {
        self.splits.iter().find(|split| split.interval == *interval)
    }

    pub fn is_split(&self, interval: &Interval) -> bool {
        self.split_of(interval).is_some()
    }

    pub fn put(&mut self, deferred: Deferred, interval: Interval) {
        self.set(deferred.id, State::Within(interval));
    }

    /// Splits an interval at a key that has so many keys below and above it.
    pub fn split(&mut self, interval: Interval, pivot: Deferred, counts: [Expr; 2]) {
        self.set(pivot.id, State::Pivot(interval.clone()));
        Rc::make_mut(&mut self.splits).push(Split { interval, pivot: pivot.id, gaps: counts.map(|count| count + 1) });
    }

    pub fn place(&mut self, key: Deferred, is_upper: bool) {
        let interval = self.interval(key);
        for split in Rc::make_mut(&mut self.splits).iter_mut().filter(|split| split.interval == interval) {
            split.gaps[usize::from(is_upper)] = &split.gaps[usize::from(is_upper)] + 1;
        }
        self.put(key, interval.side(is_upper));
    }

    pub fn standing(&self, a: Deferred, b: Deferred) -> Standing {
        let (first, second) = (self.interval(a), self.interval(b));
        if a.id == b.id {
            return Standing::Decided(Ordering::Equal);
        } else if first.source != second.source {
            return Standing::Unrelated;
        }
        let shared = first.turns.iter().zip(&second.turns).take_while(|(a, b)| a == b).count();
        // Where a key stands to the pivot of the smallest interval that holds both.
        let side = |key: Deferred, interval: &Interval| match interval.turns.get(shared) {
            Some(is_upper) => Some(if *is_upper { Ordering::Greater } else { Ordering::Less }),
            None => self.is_pivot(key).then_some(Ordering::Equal),
        };
        let (key, interval) = match (side(a, &first), side(b, &second)) {
            (Some(first), Some(second)) => return Standing::Decided(first.cmp(&second)),
            (None, _) => (a, first),
            (_, None) => (b, second),
        };
        match self.split_of(&interval) {
            Some(Split { gaps: [below, above], .. }) => Standing::Place(key, below / (below + above)),
            None => Standing::Together(interval),
        }
    }
}
