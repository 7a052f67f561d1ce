//! Refines the descriptions of values until the equations are free of guesses.
//!
//! For `qsort l; spine (grow m)`, sizes alone leave one guess at the comparisons and one at the shape of the tree.
//! Deferring the result of `grow` removes the second, and ranks for `l` remove the first. A description that fails is
//! rejected for its own origin only. Either way, only the procedures that rest on a changed description run again.

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use super::domains::closures;
use super::domains::values::World;
use super::domains::{REFINEMENTS, Refinement};
use super::equations::{Provenance, Writer};
use super::interpret::{Executor, Premises, SizeProgram, Stop};
use super::precision::{Description, Grant, Grants, Origin, Origins, Precision};
use super::{Oracle, Question, Remark, too_large};
use crate::algebra::Expr;
use crate::base::work;
use crate::calculus::{Inputs, LIST, Program, TypeId};
use crate::recurrence::{System, journal};

const STEPS_PER_EXECUTION: u64 = 15_000_000;
/// The work for all refinements, which leaves some for the equations by sizes alone.
const STEPS_FOR_REFINING: u64 = 24_000_000;
const STEPS_PER_REFINEMENT: u64 = 10_000_000;
/// The work for one form of the summaries of closures, of which there are many to try.
const STEPS_PER_SUMMARY: u64 = 1_500_000;
/// The work for a first look at whether sizes are enough.
const STEPS_PER_GLANCE: u64 = 250_000;

/// Writes the roots that are wanted of a size program.
pub type Goal<'a> = &'a dyn Fn(&mut Writer, &SizeProgram) -> Result<Vec<Expr>, Remark>;

/// An execution that needed no description to be rejected.
#[derive(Clone)]
pub struct Run {
    pub precision: Precision,
    pub sizes: std::rc::Rc<SizeProgram>,
    /// What stopped the first try, which is the cause to name if the equations cannot be written either.
    obstacle: Option<Remark>,
}

/// A run with its equations.
pub struct Attempt {
    pub run: Run,
    pub roots: Vec<Expr>,
    /// Whether each root is one value, and not a range between a worst and a best case.
    pub is_definite: bool,
    pub guesses: Vec<Remark>,
    pub failures: Vec<Remark>,
    pub may_compose: bool,
    pub provenance: Option<Provenance>,
}

impl Attempt {
    fn guessed_places(&self) -> usize {
        self.guesses.iter().map(|guess| guess.span.map(|span| span.start)).collect::<BTreeSet<_>>().len()
    }

    fn is_sharper_than(&self, other: &Attempt) -> bool {
        self.is_definite || self.guessed_places() < other.guessed_places()
    }
}

pub struct Refiner<'a> {
    executor: Executor<'a>,
    world: &'a World<'a>,
    system: &'a mut System,
    oracle: &'a mut dyn Oracle,
}

fn no_other(_: Description, _: Description) -> bool {
    false
}

impl<'a> Refiner<'a> {
    pub fn new(question: &'a Question, world: &'a World, system: &'a mut System, oracle: &'a mut dyn Oracle) -> Self {
        Refiner { executor: Executor::new(question, world), world, system, oracle }
    }

    pub fn writer<'s>(&'s mut self, sizes: &'s SizeProgram) -> Writer<'s> {
        Writer::new(&sizes.procedures, &self.world.symbols, self.system, self.oracle)
    }

    /// The best attempt from this precision on. `order` is that of the inputs, if it is fixed, and `barred` are the
    /// grants that must not be added.
    pub fn refine(
        &mut self,
        start: Precision,
        order: Option<Inputs>,
        barred: &[Grant],
        goal: Goal,
    ) -> Result<Attempt, Remark> {
        let first = self.execute(start.clone());
        let mut best: Option<Result<Attempt, Remark>> = None;
        work::within(STEPS_FOR_REFINING, || {
            let has_trees = has_trees(self.world.program);
            if has_trees && first.as_ref().is_ok_and(|run| run.sizes.premises.has_guessed) {
                best = work::within(STEPS_PER_GLANCE, || self.settle_in_time(&first, goal));
            }
            let mut tried = Vec::new();
            for refinement in REFINEMENTS.iter().filter(|own| has_trees || !own.is_for_trees) {
                let base = if let Some(Ok(best)) = &best { Some(&best.run) } else { first.as_ref().ok() };
                if matches!(&best, Some(Ok(best)) if best.is_definite)
                    || base.is_some_and(|run| !run.sizes.premises.has_guessed)
                {
                    return;
                }
                let Some(precision) = self.proposal(refinement, base, &start, order, barred) else { continue };
                if tried.contains(precision.grants()) {
                    continue;
                }
                tried.push(precision.grants().clone());
                let base = base.cloned();
                if !refinement.is_eager && best.is_none() {
                    best = self.settle_in_time(&first, goal);
                    if matches!(&best, Some(Ok(best)) if best.is_definite) {
                        return;
                    }
                }
                let Some(attempt) = self.attempt(precision, base.as_ref(), goal) else { continue };
                let is_gain = attempt.is_definite || refinement.is_free(order);
                if !is_gain && best.is_none() {
                    best = self.settle_in_time(&first, goal);
                }
                if is_gain || !matches!(&best, Some(Ok(best)) if best.is_definite || !attempt.is_sharper_than(best)) {
                    best = Some(Ok(attempt));
                }
            }
            if let Some(Ok(best)) = &mut best {
                self.relax(best, goal);
            }
        });
        best.unwrap_or_else(|| self.settle(first?, goal))
    }

    /// The precision that a refinement leads to, unless it is not allowed or would change nothing.
    fn proposal(
        &self,
        refinement: &Refinement,
        base: Option<&Run>,
        start: &Precision,
        order: Option<Inputs>,
        barred: &[Grant],
    ) -> Option<Precision> {
        let (program, premises) = (self.world.program, base.map(|run| &run.sizes.premises));
        let compares = premises.is_some_and(|premises| premises.compares_untracked || premises.compares_keys);
        let grants: Grants = refinement.allowed(compares, order).filter(|grant| !barred.contains(grant)).collect();
        let precision = base.map_or(start, |run| &run.precision).with(&grants, program);
        let is_idle = premises.is_some_and(|premises| precision.agrees_with(&premises.descriptions, program));
        (grants.contains(&refinement.grants[0]) && !is_idle).then_some(precision)
    }

    /// `None` if it fails, or if all that is new in the precision is rejected.
    fn attempt(&mut self, precision: Precision, base: Option<&Run>, goal: Goal) -> Option<Attempt> {
        let is_new =
            |run: &Run| base.is_none_or(|base| !base.sizes.premises.refined().eq(run.sizes.premises.refined()));
        work::within(STEPS_PER_REFINEMENT, || {
            let run = self.execute(precision).ok().filter(is_new)?;
            self.settle(run, goal).ok().filter(|attempt| is_new(&attempt.run) && !work::is_exhausted())
        })
    }

    /// Ranks may blur an input that sizes alone would not, so each is tried without them.
    fn relax(&mut self, best: &mut Attempt, goal: Goal) {
        let ranked = best.run.sizes.premises.refined().filter(|(_, own)| matches!(own, Description::Ranked { .. }));
        for (origin, _) in ranked.collect::<Vec<_>>() {
            let mut precision = best.run.precision.clone();
            if best.is_definite || !precision.reject(&[origin].into(), |_, _| true, self.world.program) {
                continue;
            }
            if let Some(attempt) = self.attempt(precision, None, goal).filter(|own| own.is_definite) {
                *best = attempt;
            }
        }
    }

    /// Runs the program, and rejects the descriptions that stop it or that are of no use.
    pub fn execute(&mut self, mut precision: Precision) -> Result<Run, Remark> {
        let (program, mut obstacle) = (self.world.program, None);
        loop {
            let steps = if has_summaries(&precision) { STEPS_PER_SUMMARY } else { STEPS_PER_EXECUTION };
            let Stop { remark, suspects, wanted } = match work::within(steps, || self.executor.execute(&precision)) {
                Ok(sizes) if precision.reject(&sizes.premises.idle(), no_other, program) => continue,
                Ok(sizes) if closures::is_well_founded(&sizes) => {
                    return Ok(Run { precision, sizes: sizes.into(), obstacle });
                }
                Ok(sizes) => Stop { remark: too_large(), suspects: chains(&sizes.premises), wanted: None },
                Err(stop) => stop,
            };
            let cause = obstacle.get_or_insert(remark);
            let goes_on = wanted.is_some_and(|grant| precision.grant(grant))
                || precision.reject(&suspects, closures::differs_in_degree, program);
            if !goes_on || work::is_exhausted() {
                return Err(cause.clone());
            }
        }
    }

    fn settle_in_time(&mut self, run: &Result<Run, Remark>, goal: Goal) -> Option<Result<Attempt, Remark>> {
        Some(run.clone().and_then(|run| self.settle(run, goal))).filter(|_| !work::is_exhausted())
    }

    /// Writes the equations, and rejects the descriptions whose premises they do not confirm.
    fn settle(&mut self, mut run: Run, goal: Goal) -> Result<Attempt, Remark> {
        let cause = run.obstacle.clone().unwrap_or_else(too_large);
        loop {
            let steps = if has_summaries(&run.precision) { 2 * STEPS_PER_SUMMARY } else { u64::MAX };
            let suspects = match work::within(steps, || self.write(&run, goal))? {
                Ok(attempt) => return Ok(attempt),
                Err(suspects) => suspects,
            };
            if work::is_exhausted() || !run.precision.reject(&suspects, no_other, self.world.program) {
                return Err(cause);
            }
            run = self.execute(run.precision).map_err(|_| cause.clone())?;
        }
    }

    /// The attempt, or the origins that are to blame; an error if the goal has none.
    fn write(&mut self, run: &Run, goal: Goal) -> Result<Result<Attempt, Origins>, Remark> {
        let sizes = &*run.sizes;
        let mut writer = self.writer(sizes);
        if let Some(suspect) = writer.unconfirmed(sizes) {
            return Ok(Err([suspect].into()));
        }
        let roots = goal(&mut writer, sizes)?;
        let is_definite = roots.iter().rev().all(|root| writer.is_definite(root));
        let guesses = if is_definite { Vec::new() } else { writer.guesses_behind(&roots) };
        let provenance = journal::is_kept().then(|| writer.provenance(&sizes.root));
        let Writer { failures, may_compose, unsummarised, .. } = writer;
        if work::is_exhausted() || roots.iter().any(|root| has_holes(self.system, root)) {
            return Ok(Err(if unsummarised.is_empty() { chains(&sizes.premises) } else { unsummarised }));
        }
        let blurred = sizes.premises.refined().filter(|(_, own)| !is_definite && closures::must_be_definite(*own));
        let blurred: Origins = blurred.map(|(origin, _)| origin).collect();
        let attempt = Attempt { run: run.clone(), roots, is_definite, guesses, failures, may_compose, provenance };
        Ok(if blurred.is_empty() { Ok(attempt) } else { Err(blurred) })
    }
}

fn has_summaries(precision: &Precision) -> bool {
    precision.grants().iter().any(|grant| matches!(grant, Grant::Summary(_)))
}

pub fn chains(premises: &Premises) -> Origins {
    premises.refined().map(|(origin, _)| origin).filter(|origin| matches!(origin, Origin::Chain(_))).collect()
}

fn has_trees(program: &Program) -> bool {
    (0..program.types.len()).map(TypeId).any(|ty| ty != LIST && program.is_recursive(ty))
}

/// Whether some equation behind the root could not be written whole.
fn has_holes(system: &System, root: &Expr) -> bool {
    let reached = system.graph(&root.unknowns());
    reached.nodes().map(|unknown| &system.equation(unknown).body).chain([root]).any(|body| body.contents().undefined)
}
