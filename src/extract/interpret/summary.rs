//! What a procedure may return, grown pass by pass until every path of its body agrees with it.
//!
//! Results that differ in a constructor or a closure are separate *outcomes*. Each has a shape, the affine
//! relations among arguments, result and cost, and bounds on the slots that those leave open: for `filter`, the
//! length of the result lies between 0 and that of the argument.

use super::signature::Signature;
use super::{Executor, Exits, Path};
use crate::algebra::{Cond, Expr, Sort, Var};
use crate::base::number::Rational;
use crate::extract::domains::keys::Effects;
use crate::extract::domains::values::{Fitter, Hull, Policy, Shape, Val};
use crate::extract::tree::Node;

const MAX_OUTCOMES: usize = 12;
/// A result with more nodes is not tracked, so that closures cannot nest without end.
const MAX_RESULT_NODES: usize = 200;
/// How often a constant bound may move before it is dropped.
const MAX_MOVES: u8 = 3;

#[derive(Clone, Default)]
pub struct Summary {
    pub outcomes: Vec<Outcome>,
    pub effects: Effects,
    pub has_guessed: bool,
}

#[derive(Clone)]
pub struct Outcome {
    pub shape: Shape,
    pub is_disjoint: bool,
    /// Over the parameters, the slots and the cost.
    hull: Hull,
    /// For each slot that has been open.
    bounds: Vec<Option<Bounds>>,
}

#[derive(Clone, PartialEq)]
struct Bounds {
    /// Over the parameters.
    lows: Vec<Expr>,
    highs: Vec<Expr>,
    least: Option<Rational>,
    greatest: Option<Rational>,
    moves: u8,
}

/// An outcome at one call.
pub struct Returned {
    pub value: Val,
    pub open: Vec<(usize, Var)>,
    pub assumed: Vec<Cond>,
    pub cost: Option<Expr>,
}

impl Outcome {
    fn new(shape: Shape) -> Outcome {
        Outcome { shape, is_disjoint: true, hull: Hull::default(), bounds: Vec::new() }
    }
}

impl Executor<'_> {
    /// Widens the summary to cover the exits and writes their `Return`s. Gives whether it changed. Those `Return`s
    /// are right if it did not, or if `settles`, which takes as many steps as are needed.
    pub(super) fn summarise(
        &mut self,
        summary: &mut Summary,
        signature: &Signature,
        exits: &Exits,
        settles: bool,
    ) -> bool {
        let vars = signature.vars();
        let describe = |(path, value): &(Path, Val)| match value.fits(&mut { MAX_RESULT_NODES }) {
            true => path.known.keys.describe(&path.known.keys.erased_in_trees(self.world, value)),
            false => (Val::Top, true),
        };
        let results: Vec<_> = exits.iter().map(describe).collect();
        let mut changed = summary.effects.joined(self.frame.notes.effects) != summary.effects;
        summary.effects = summary.effects.joined(self.frame.notes.effects);
        changed |= self.frame.premises.has_guessed && !std::mem::replace(&mut summary.has_guessed, true);
        let chosen = loop {
            let mut moved = false;
            let mut place = |((path, _), (value, _)): (&(Path, Val), &(Val, bool))| {
                let (at, has_moved) =
                    widen(&mut summary.outcomes, Fitter::new(self.world, &path.facts, Policy::Result(&vars)), value);
                moved |= has_moved;
                at
            };
            let chosen: Vec<_> = exits.iter().zip(&results).map(&mut place).collect();
            changed |= moved;
            if !moved || !settles || crate::base::work::is_exhausted() {
                break chosen;
            }
        };
        for (at, outcome) in summary.outcomes.iter_mut().enumerate() {
            let mut points = Vec::new();
            for (((path, _), (value, is_disjoint)), _) in
                exits.iter().zip(&results).zip(&chosen).filter(|(_, own)| **own == at)
            {
                let mut slots = Vec::new();
                Fitter::new(self.world, &path.facts, Policy::Result(&vars)).fill(&outcome.shape, value, &mut slots);
                let fixed = path.facts.fixed();
                let coordinates = vars.iter().map(Expr::var).chain(slots.iter().cloned()).chain([path.spent.clone()]);
                changed |= outcome.hull.include(&coordinates.map(|c| pinned(c, &fixed)).collect::<Vec<_>>());
                changed |= outcome.is_disjoint && !is_disjoint;
                outcome.is_disjoint &= is_disjoint;
                self.frame.nodes[path.node] =
                    Node::Return { outcome: at, slots: [&slots[..], &path.further_slots].concat() };
                points.push((path, slots));
            }
            let count = points.first().map_or(0, |(_, slots)| slots.len());
            outcome.bounds.resize(outcome.bounds.len().max(count), None);
            for slot in (0..count).filter(|slot| outcome.hull.is_free(vars.len() + slot)) {
                let values: Vec<_> = points.iter().map(|(path, slots)| (*path, &slots[slot])).collect();
                let bounds = Some(bound(outcome.bounds[slot].clone(), &signature.terms, &values));
                changed |= bounds != outcome.bounds[slot];
                outcome.bounds[slot] = bounds;
            }
        }
        changed
    }

    pub(super) fn returned(&self, outcome: &Outcome, bound: &[(Var, Expr)]) -> Returned {
        let (mut coordinates, mut open, mut assumed) = (Vec::new(), Vec::new(), Vec::new());
        for (_, argument) in bound {
            assumed.extend(outcome.hull.next(&coordinates).map(|expected| argument.equals(&expected)));
            coordinates.push(argument.clone());
        }
        let mut slot = |sort: Sort, _| {
            let at = coordinates.len() - bound.len();
            let value = outcome.hull.next(&coordinates).unwrap_or_else(|| {
                let var = Var::fresh("k", sort);
                open.push((at, var.clone()));
                Expr::var(&var)
            });
            if sort.is_non_negative() {
                assumed.push(value.at_least(&Expr::zero()));
            }
            if let Some(Some(bounds)) = outcome.bounds.get(at).filter(|_| outcome.hull.is_free(coordinates.len())) {
                let ends = |ends: &[Expr], constant: &Option<Rational>| -> Vec<Expr> {
                    ends.iter().map(|end| end.substitute(bound)).chain(constant.clone().map(Expr::rational)).collect()
                };
                assumed.extend(ends(&bounds.lows, &bounds.least).iter().map(|low| value.at_least(low)));
                assumed.extend(ends(&bounds.highs, &bounds.greatest).iter().map(|high| value.at_most(high)));
            }
            coordinates.push(value.clone());
            value
        };
        let value = outcome.shape.build(self.world, bound, &mut slot);
        assumed.retain(|cond| *cond != Cond::TRUE);
        Returned { value, open, assumed, cost: outcome.hull.next(&coordinates) }
    }
}

fn pinned(value: Expr, fixed: &[(Var, Expr)]) -> Expr {
    Some(value.substitute(fixed)).filter(|pinned| !pinned.contents().undefined).unwrap_or(value)
}

/// The outcome that takes the value, and whether it had to be made or widened.
fn widen(outcomes: &mut Vec<Outcome>, fitter: Fitter, value: &Val) -> (usize, bool) {
    let akin = outcomes.iter().position(|outcome| fitter.is_akin(&outcome.shape, value));
    let Some(at) = akin.or((outcomes.len() >= MAX_OUTCOMES).then(|| outcomes.len() - 1)) else {
        outcomes.push(Outcome::new(fitter.shape(value)));
        return (outcomes.len() - 1, true);
    };
    let joined = fitter.join(&outcomes[at].shape, value);
    let has_moved = joined != outcomes[at].shape;
    if has_moved {
        outcomes[at] = Outcome { is_disjoint: outcomes[at].is_disjoint, ..Outcome::new(joined) };
    }
    (at, has_moved)
}

/// The old bounds, or all candidates, without those that a value breaks.
fn bound(old: Option<Bounds>, terms: &[Expr], values: &[(&Path, &Expr)]) -> Bounds {
    let ranges: Vec<_> = values.iter().map(|(path, value)| path.facts.range(value)).collect();
    let least =
        ranges.iter().map(|(low, _)| low.clone()).collect::<Option<Vec<_>>>().and_then(|lows| lows.into_iter().min());
    let greatest =
        ranges.into_iter().map(|(_, high)| high).collect::<Option<Vec<_>>>().and_then(|highs| highs.into_iter().max());
    let mut bounds = old.unwrap_or_else(|| {
        let pairs = terms.iter().enumerate().flat_map(|(at, a)| terms[..at].iter().map(move |b| a + b));
        let highs = terms.iter().flat_map(|term| [term - 1, term.clone(), term + 1]).chain(pairs.take(6)).collect();
        Bounds { lows: terms.to_vec(), highs, least: least.clone(), greatest: greatest.clone(), moves: 0 }
    });
    bounds.lows.retain(|low| values.iter().all(|(path, value)| path.facts.proves(&value.at_least(low))));
    bounds.highs.retain(|high| values.iter().all(|(path, value)| path.facts.proves(&value.at_most(high))));
    let may_move = bounds.moves < MAX_MOVES;
    let moved = |old: &Option<Rational>, new: Option<Rational>, outer: fn(Rational, Rational) -> Rational| {
        old.clone().zip(new).map(|(old, new)| outer(old, new)).filter(|end| may_move || Some(end) == old.as_ref())
    };
    let ends = (moved(&bounds.least, least, Rational::min), moved(&bounds.greatest, greatest, Rational::max));
    bounds.moves += u8::from(may_move && (ends.0 != bounds.least || ends.1 != bounds.greatest));
    (bounds.least, bounds.greatest) = ends;
    bounds
}
