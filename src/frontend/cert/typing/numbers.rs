//! Number types: `nat < int < real`, solved as a flow problem.
//!
//! Every number in a type is a variable, and a use of a value is an edge along which its level flows. In
//! `def f n = flip (1 / n)` the quotient is real and flows to the parameter of `flip`, but nothing flows to `n`, so
//! the least solution keeps it a nat. A [`Summary`] keeps of a definition's graph what its callers can observe.

use std::ops::Range;

use foldhash::HashMap;

use crate::base::diagnostic::Span;
use crate::calculus::NumberKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Level {
    Nat,
    Int,
    Real,
}

impl Level {
    pub const ALL: [Level; 3] = [Level::Nat, Level::Int, Level::Real];

    /// A cost is typed as a real; `charge` checks its sign at run time.
    pub fn of(kind: NumberKind) -> Level {
        match kind {
            NumberKind::Nat => Level::Nat,
            NumberKind::Int => Level::Int,
            NumberKind::Cost | NumberKind::Real => Level::Real,
        }
    }
}

/// What an edge does to a level above `nat`. Each gives at least what the one before it does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Transfer {
    /// From an operand of `div` to its result.
    ToInt,
    Same,
    /// From an exponent to the power.
    ToReal,
}

impl Transfer {
    fn apply(self, level: Level) -> Level {
        match (self, level) {
            (_, Level::Nat) | (Transfer::Same, _) => level,
            (Transfer::ToInt, _) => Level::Int,
            (Transfer::ToReal, _) => Level::Real,
        }
    }

    fn then(self, next: Transfer) -> Transfer {
        if next == Transfer::Same { self } else { next }
    }
}

/// Why a number is more than a nat.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Division,
    Other,
}

/// An index into [`Numbers`].
pub type NumberId = usize;

#[derive(Clone, Copy)]
pub struct Number {
    pub least: Level,
    pub most: Level,
    /// Where an annotation fixes it.
    pub written: Option<NumberKind>,
    /// Where `least` came from.
    pub origin: Option<(Span, Cause)>,
}

impl Number {
    pub const ANY: Number = Number { least: Level::Nat, most: Level::Real, written: None, origin: None };

    pub fn at_least(least: Level, place: Span, cause: Cause) -> Number {
        Number { least, origin: Some((place, cause)), ..Number::ANY }
    }

    pub fn at_most(most: Level) -> Number {
        Number { most, ..Number::ANY }
    }
}

#[derive(Clone, Copy)]
struct Edge {
    to: NumberId,
    transfer: Transfer,
    site: Span,
    /// Whether the very value goes along it, and not just its level.
    hands_on: bool,
}

/// A level that flows to where it does not fit.
pub struct Overflow {
    pub site: Span,
    pub found: Level,
    pub wanted: Level,
    pub origin: Option<(Span, Cause)>,
}

/// The edges among the numbers of a definition's type, by their positions in that type.
pub type Summary = Vec<(usize, usize, Transfer)>;

#[derive(Default)]
pub struct Numbers {
    pub all: Vec<Number>,
    edges: Vec<Vec<Edge>>,
}

impl Numbers {
    pub fn add(&mut self, number: Number) -> NumberId {
        self.all.push(number);
        self.edges.push(Vec::new());
        self.all.len() - 1
    }

    pub fn connect(&mut self, from: NumberId, to: NumberId, transfer: Transfer, site: Span) {
        self.edges[from].push(Edge { to, transfer, site, hands_on: false });
    }

    /// The value of one number is used as the other.
    pub fn hand_on(&mut self, from: NumberId, to: NumberId, site: Span) {
        self.edges[from].push(Edge { to, transfer: Transfer::Same, site, hands_on: true });
    }

    /// The ends of each edge from a range, and whether it hands a value on.
    pub fn edges(&self, range: Range<NumberId>) -> impl Iterator<Item = (NumberId, NumberId, bool)> {
        range.flat_map(|from| self.edges[from].iter().map(move |edge| (from, edge.to, edge.hands_on)))
    }

    /// Tightens both bounds of each number in a range that no edge leaves.
    pub fn settle(&mut self, range: Range<NumberId>) -> Vec<Overflow> {
        let mut overflows = Vec::new();
        let mut pending: Vec<_> = range.clone().rev().filter(|&id| self.all[id].least > Level::Nat).collect();
        while let Some(from) = pending.pop() {
            let Number { least, origin, .. } = self.all[from];
            for edge in &self.edges[from] {
                let (found, target) = (edge.transfer.apply(least), &mut self.all[edge.to]);
                if found > target.most {
                    overflows.push(Overflow { site: edge.site, found, wanted: target.most, origin });
                } else if found > target.least {
                    (target.least, target.origin) = (found, origin);
                    pending.push(edge.to);
                }
            }
        }
        self.pass_limits_back(range);
        overflows
    }

    fn pass_limits_back(&mut self, range: Range<NumberId>) {
        let mut sources = vec![Vec::new(); range.len()];
        for from in range.clone() {
            for edge in &self.edges[from] {
                sources[edge.to - range.start].push((from, edge.transfer));
            }
        }
        let mut pending: Vec<_> = range.clone().filter(|&id| self.all[id].most < Level::Real).collect();
        while let Some(to) = pending.pop() {
            for &(from, transfer) in &sources[to - range.start] {
                let fits = Level::ALL.into_iter().rfind(|&level| transfer.apply(level) <= self.all[to].most);
                if let Some(most) = fits.filter(|&most| most < self.all[from].most) {
                    self.all[from].most = most;
                    pending.push(from);
                }
            }
        }
    }

    /// The least levels of a settled range, once some of its numbers are raised.
    pub fn levels(&self, range: Range<NumberId>, raised: &[(NumberId, Level)]) -> Vec<Level> {
        let mut levels: Vec<_> = self.all[range.clone()].iter().map(|number| number.least).collect();
        let mut pending = raised.to_vec();
        while let Some((id, level)) = pending.pop() {
            if level > levels[id - range.start] {
                levels[id - range.start] = level;
                pending.extend(self.edges[id].iter().map(|edge| (edge.to, edge.transfer.apply(level))));
            }
        }
        levels
    }

    /// The paths among settled numbers, as edges; `None` if finding them takes more than the steps left.
    pub fn summarise(&self, signature: &[NumberId], steps_left: &mut usize) -> Option<Summary> {
        let positions: HashMap<_, _> = signature.iter().enumerate().map(|(position, &id)| (id, position)).collect();
        let mut summary = Vec::new();
        for (from, &start) in signature.iter().enumerate() {
            let mut reached = HashMap::default();
            let mut pending = vec![(start, Transfer::Same)];
            while let Some((id, transfer)) = pending.pop() {
                *steps_left = steps_left.checked_sub(1)?;
                let is_fixed = self.all[id].least == self.all[id].most;
                if is_fixed || reached.get(&id).is_some_and(|&known| known >= transfer) {
                    continue;
                }
                reached.insert(id, transfer);
                match positions.get(&id) {
                    // The paths onwards are that number's own.
                    Some(&to) if id != start => summary.push((from, to, transfer)),
                    _ => pending.extend(self.edges[id].iter().map(|edge| (edge.to, transfer.then(edge.transfer)))),
                }
            }
        }
        Some(summary)
    }
}
