//! The values of a system at concrete arguments, found from the equations alone.
//!
//! A well-founded recursion is evaluated exactly, and so is a finite cycle that is linear: `T(1) = 1 + T(0) + T(1)/2`
//! gives 2. A recursion that reaches ever larger arguments is cut off outside a window, which gives a value from
//! below. The window doubles until nothing is cut, or what is cut seems not to matter, or the steps run out. Only in the
//! first case is the value known: a toll of 2⁴⁰⁰ may wait just outside any window.

pub mod digits;
mod linear;
pub mod roots;
mod search;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use self::search::Arithmetic;
use self::search::{Doubt, Entries, Entry, Search, Window};
use super::System;
use crate::algebra::{Atom, Expr, Kind, Number, Real, Side, Var};
use crate::base::number::{Rational, RationalExt};

/// The first window reaches at least 2 to this power.
const FIRST_WINDOW_BITS: usize = 4;
/// After so many doublings it is the bits that double, to follow arguments that square at each call.
const PLAIN_DOUBLINGS: usize = 16;
const MOST_DOUBLINGS: usize = PLAIN_DOUBLINGS + 8;
/// The relative difference below which two estimates agree.
const AGREEMENT: f64 = 1e-9;

pub type At = [(Var, Rational)];

#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    pub number: Number,
    /// Set where calls were cut off or an iteration was stopped, so that the true value may be larger.
    pub from_below: bool,
    /// Unset where such a value was still rising.
    pub has_settled: bool,
}

impl Estimate {
    pub fn whole(number: Number) -> Self {
        Estimate { number, from_below: false, has_settled: true }
    }

    fn truncated(number: Number, has_settled: bool) -> Self {
        Estimate { number, from_below: true, has_settled }
    }
}

/// Remembers what it has found. The caller limits its steps with [`work::within`](crate::base::work::within).
pub struct Table<'a> {
    system: &'a System,
    symbols: Vec<(Var, Rational)>,
    extreme: Side,
    arithmetic: Arithmetic,
    /// What no window has a part in.
    known: Entries,
    windowed: BTreeMap<Window, Entries>,
    /// Lowered once a window has proved too dear, so that the next question does not try it again.
    doublings: usize,
}

impl<'a> Table<'a> {
    pub fn new(system: &'a System, symbols: Vec<(Var, Rational)>, extreme: Side) -> Self {
        let (known, windowed) = Default::default();
        Table { system, symbols, extreme, arithmetic: Arithmetic::Floats, known, windowed, doublings: MOST_DOUBLINGS }
    }

    /// For a table that is still empty.
    #[must_use]
    pub fn in_arithmetic(self, arithmetic: Arithmetic) -> Self {
        Table { arithmetic, ..self }
    }

    /// The value of an expression that is monotone in the unknowns.
    pub fn value(&mut self, root: &Expr, point: &[(Var, Rational)]) -> Option<Estimate> {
        let found = self.widening(root, point)?;
        // A series over an unknown is cut where its terms seem to have died out, but a law may have long gaps.
        let is_series = |atom: &Atom| matches!(atom.kind(), Kind::Fold(fold) if fold.high.contents().infinity && atom.contents().calls);
        let has_series = |expr: &Expr| expr.contents().infinity && expr.any_atom(&mut |atom| is_series(atom));
        let is_cut = || {
            has_series(root)
                || self.system.graph(&root.unknowns()).nodes().any(|used| has_series(&self.system.equation(used).body))
        };
        let is_rounded = matches!(found.number, Number::Finite(Real::Rounded(_)));
        Some(if is_rounded && is_cut() { Estimate::truncated(found.number, false) } else { found })
    }

    fn widening(&mut self, root: &Expr, point: &[(Var, Rational)]) -> Option<Estimate> {
        let first = point.iter().map(|(_, value)| value.bits() + 1).fold(FIRST_WINDOW_BITS, usize::max);
        let mut latest: Option<Number> = None;
        for doubling in 0..self.doublings {
            let window = Window { bits: first + extra_bits(doubling), is_generous: false };
            let Some(Entry { number, doubt }) = self.search(root, point, window) else {
                if latest.is_some() {
                    self.doublings = doubling;
                }
                break;
            };
            if doubt == Doubt::default() || number == Number::Infinite {
                return Some(Estimate::whole(number));
            } else if !doubt.is_cut {
                return Some(Estimate::truncated(number, !doubt.is_unsettled));
            }
            // Equal values in two windows may just both be short of the arguments that matter.
            if latest.is_some_and(|latest| agree(&latest, &number))
                && window.dwarfs(&number)
                && let Some(above) = self.search(root, point, Window { is_generous: true, ..window })
                && agree(&above.number, &number)
            {
                return Some(Estimate::truncated(number, !doubt.is_unsettled));
            }
            latest = Some(number);
        }
        latest.map(|number| Estimate::truncated(number, false))
    }

    fn search(&mut self, root: &Expr, point: &[(Var, Rational)], window: Window) -> Option<Entry> {
        let windowed = self.windowed.entry(window).or_default();
        let entries = [&mut self.known, windowed];
        Search::new(self.system, &self.symbols, self.extreme, self.arithmetic, window, entries).run(root, point)
    }
}

fn extra_bits(doubling: usize) -> usize {
    doubling.min(PLAIN_DOUBLINGS) << doubling.saturating_sub(PLAIN_DOUBLINGS)
}

fn agree(left: &Number, right: &Number) -> bool {
    let (Number::Finite(left), Number::Finite(right)) = (left, right) else { return false };
    (left.as_f64() - right.as_f64()).abs() <= AGREEMENT * left.as_f64().abs()
}
