//! Refines the descriptions of values until the equations are free of guesses.
//!
//! For `qsort l; spine (grow m)`, sizes alone leave one guess at the comparisons and one at the shape of the tree.
//! Deferring the result of `grow` removes the second, and ranks for `l` remove the first. A description that fails is
//! rejected for its own origin only. Either way, only the procedures that rest on a changed description run again.

mod attempt;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

pub use attempt::{Attempt, Run};

use super::domains::values::World;
use super::domains::{REFINEMENTS, Refinement};
use super::equations::Writer;
use super::interpret::{Executor, Premises, SizeProgram};
use super::precision::{Description, Grant, Grants, Origin, Origins, Precision};
use super::{Oracle, Question, Remark};
use crate::algebra::Expr;
use crate::base::work::{self, share};
use crate::calculus::{Inputs, LIST, Program, TypeId};
use crate::recurrence::System;

/// Writes the roots that are wanted of a size program.
pub type Goal<'a> = &'a dyn Fn(&mut Writer, &SizeProgram) -> Result<Vec<Expr>, Remark>;

pub struct Refiner<'a> {
    executor: Executor<'a>,
    world: &'a World<'a>,
    system: &'a mut System,
    oracle: &'a mut dyn Oracle,
    /// The origins that any execution has asked about.
    met: Origins,
}

/// One search for the best attempt.
struct Search<'r, 'a> {
    refiner: &'r mut Refiner<'a>,
    goal: Goal<'r>,
    /// The order of the inputs, if it is fixed.
    order: Option<Inputs>,
    start: Precision,
    first: Result<Run, Remark>,
    /// `None` until some equations are written. Those of the first run take long to fail, and so wait until needed.
    best: Option<Result<Attempt, Remark>>,
    tried: Vec<Grants>,
}

impl<'a> Refiner<'a> {
    pub fn new(question: &'a Question, world: &'a World, system: &'a mut System, oracle: &'a mut dyn Oracle) -> Self {
        Refiner { executor: Executor::new(question, world), world, system, oracle, met: Origins::new() }
    }

    /// The best attempt from this precision on, without the refinements that need a grant which is `barred`.
    pub fn refine(
        &mut self,
        start: Precision,
        order: Option<Inputs>,
        barred: &[Grant],
        goal: Goal,
    ) -> Result<Attempt, Remark> {
        let (first, has_trees) = (self.execute(start.clone()), has_trees(self.world.program));
        let mut search = Search { refiner: self, goal, order, start, first, best: None, tried: Vec::new() };
        // Some work is left for the equations by sizes alone.
        work::within(share::WHOLE - share::SEARCH, || {
            if has_trees && !search.is_done() {
                work::within(share::VALUE, || search.write_first());
            }
            let fits = |own: &&Refinement| (has_trees || !own.is_for_trees) && !barred.contains(&own.grants[0]);
            REFINEMENTS.iter().filter(fits).for_each(|refinement| search.consider(refinement));
            search.relax();
        });
        search.best.unwrap_or_else(|| search.refiner.settle(search.first?, goal))
    }
}

impl Search<'_, '_> {
    fn best(&self) -> Option<&Attempt> {
        self.best.as_ref()?.as_ref().ok()
    }

    /// The run that a refinement starts from.
    fn base(&self) -> Option<&Run> {
        self.best().map(|best| &best.run).or(self.first.as_ref().ok())
    }

    fn is_done(&self) -> bool {
        self.best().is_some_and(|best| best.is_definite)
            || self.base().is_some_and(|run| !run.sizes.premises.has_guessed)
    }

    fn write_first(&mut self) {
        if self.best.is_none() {
            let attempt = self.first.clone().and_then(|run| self.refiner.settle(run, self.goal));
            self.best = Some(attempt).filter(|_| !work::is_exhausted());
        }
    }

    fn consider(&mut self, refinement: &Refinement) {
        let Some(precision) = self.proposal(refinement).filter(|own| !self.tried.contains(own.grants())) else {
            return;
        };
        self.tried.push(precision.grants().clone());
        if !refinement.is_eager {
            self.write_first();
        }
        let Some(attempt) = self.attempt(precision) else { return };
        if attempt.has_integrals && self.best().is_some_and(|best| !best.has_integrals) {
            return;
        }
        if attempt.is_definite || refinement.is_free(self.order) {
            self.best = Some(Ok(attempt));
        } else {
            self.write_first();
            self.keep_if_sharper(attempt);
        }
    }

    /// The precision that a refinement leads to, unless it is not allowed or would change nothing.
    fn proposal(&self, refinement: &Refinement) -> Option<Precision> {
        let (program, premises) = (self.refiner.world.program, self.base().map(|run| &run.sizes.premises));
        let compares = premises.is_some_and(|premises| premises.guesses_an_order || premises.compares_keys);
        let grants: Grants = refinement.allowed(compares, self.order).collect();
        (!self.is_done() && grants.contains(&refinement.grants[0])).then_some(())?;
        let precision = self.base().map_or(&self.start, |run| &run.precision).with(&grants, program);
        let without = precision.without(&refinement.grants[..1]);
        let matters = |origin: &Origin| precision.describe(*origin, program) != without.describe(*origin, program);
        let is_idle = |premises: &Premises| {
            precision.agrees_with(&premises.descriptions, program) || !self.refiner.met.iter().any(matters)
        };
        (!premises.is_some_and(is_idle)).then_some(precision)
    }

    /// `None` if it is not needed, if it fails, or if all that is new in the precision is rejected.
    fn attempt(&mut self, precision: Precision) -> Option<Attempt> {
        let base = self.base().map(|run| run.sizes.clone());
        let is_new =
            |run: &Run| base.as_ref().is_none_or(|base| !base.premises.refined().eq(run.sizes.premises.refined()));
        (!self.is_done()).then_some(())?;
        work::within(share::STAGE, || {
            let run = self.refiner.execute(precision).ok().filter(is_new)?;
            self.refiner.settle(run, self.goal).ok().filter(|attempt| is_new(&attempt.run) && !work::is_exhausted())
        })
    }

    fn keep_if_sharper(&mut self, attempt: Attempt) {
        let places = |own: &Attempt| {
            own.guesses.iter().map(|guess| guess.span.map(|span| span.start)).collect::<BTreeSet<_>>().len()
        };
        if self.best().is_none_or(|best| !best.is_definite && (attempt.is_definite || places(&attempt) < places(best)))
        {
            self.best = Some(Ok(attempt));
        }
    }

    /// Ranks may leave a guess where sizes alone leave none. So each input is tried without them, and then all are.
    fn relax(&mut self) {
        let Some(best) = self.best().map(|best| best.run.clone()) else { return };
        let ranked = best.sizes.premises.refined().filter(|(_, own)| matches!(own, Description::Ranked { .. }));
        let ranked: Vec<_> = ranked.map(|(origin, _)| origin).collect();
        for inputs in ranked.chunks(1).chain((ranked.len() > 1).then_some(&ranked[..])) {
            let mut precision = best.precision.clone();
            precision.reject(&inputs.iter().copied().collect(), |_, _| true, self.refiner.world.program);
            if let Some(attempt) = self.attempt(precision).filter(|own| own.is_definite) {
                self.best = Some(Ok(attempt));
            }
        }
    }
}

fn has_trees(program: &Program) -> bool {
    (0..program.types.len()).map(TypeId).any(|ty| ty != LIST && program.is_recursive(ty))
}
