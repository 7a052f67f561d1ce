//! One attempt: runs the program under a precision and writes its equations, rejecting each description that fails.
//!
//! `isort l` downwards first gets keys that ascend. Its result is then in no order, the next comparison is a guess, and
//! that description is rejected for one in which they descend.

use std::rc::Rc;

use super::{Goal, Refiner};
use crate::algebra::{Atom, Expr, FoldKind, Kind};
use crate::base::work::{self, share};
use crate::extract::domains::closures;
use crate::extract::equations::{Provenance, Writer};
use crate::extract::interpret::{SizeProgram, Stop};
use crate::extract::precision::{Description, Grant, Origins, Precision};
use crate::extract::{Remark, too_large};
use crate::recurrence::{System, journal};

/// An execution that needed no description to be rejected.
#[derive(Clone)]
pub struct Run {
    pub precision: Precision,
    pub sizes: Rc<SizeProgram>,
    /// What stopped the first try, which is the cause to name if the equations cannot be written either.
    obstacle: Option<Remark>,
}

/// A run with its equations.
pub struct Attempt {
    pub run: Run,
    pub roots: Vec<Expr>,
    /// Whether each root is one value, and not a range between a worst and a best case.
    pub is_definite: bool,
    /// Whether an integral is left in the equations. Neither the methods nor a table get far with one.
    pub has_integrals: bool,
    pub guesses: Vec<Remark>,
    pub failures: Vec<Remark>,
    pub may_compose: bool,
    pub provenance: Option<Provenance>,
}

fn no_other(_: Description, _: Description) -> bool {
    false
}

impl Refiner<'_> {
    pub fn writer<'s>(&'s mut self, sizes: &'s SizeProgram) -> Writer<'s> {
        Writer::new(&sizes.procedures, &self.world.symbols, self.system, self.oracle)
    }

    /// Runs the program, and rejects the descriptions that stop it or that are of no use.
    pub fn execute(&mut self, mut precision: Precision) -> Result<Run, Remark> {
        let (program, mut obstacle) = (self.world.program, None);
        loop {
            // A summary has many forms to try.
            let steps = if has_summaries(&precision) { share::METHOD } else { share::WHOLE / 2 };
            let outcome = work::within(steps, || self.executor.execute(&precision));
            self.met.extend(outcome.iter().flat_map(|sizes| sizes.premises.descriptions.keys()));
            let Stop { remark, suspects, wanted } = match outcome {
                Ok(sizes) if precision.reject(&sizes.premises.idle(), no_other, program) => continue,
                Ok(sizes) if closures::is_well_founded(&sizes) => {
                    return Ok(Run { precision, sizes: sizes.into(), obstacle });
                }
                Ok(sizes) => Stop { remark: too_large(), suspects: sizes.premises.chains(), wanted: None },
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

    /// Writes the equations, and rejects the descriptions whose premises they do not confirm.
    pub(super) fn settle(&mut self, mut run: Run, goal: Goal) -> Result<Attempt, Remark> {
        let cause = run.obstacle.clone().unwrap_or_else(too_large);
        loop {
            let steps = if has_summaries(&run.precision) { share::METHOD } else { share::WHOLE };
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
        let resolved: Vec<_> = roots.iter().map(|root| writer.resolved(root)).collect();
        let provenance = journal::is_kept().then(|| writer.provenance(&sizes.root));
        let Writer { failures, may_compose, unsummarised, .. } = writer;
        if work::is_exhausted()
            || roots.iter().any(|root| any_behind(self.system, root, |body| body.contents().undefined))
        {
            return Ok(Err(if unsummarised.is_empty() { sizes.premises.chains() } else { unsummarised }));
        }
        let blurred = sizes.premises.refined().filter(|(_, own)| !is_definite && closures::must_be_definite(*own));
        let blurred: Origins = blurred.map(|(origin, _)| origin).collect();
        let is_integral = |atom: &Atom| matches!(atom.kind(), Kind::Fold(fold) if fold.kind == FoldKind::Integral);
        let has_integrals =
            resolved.iter().any(|root| any_behind(self.system, root, |body| body.any_atom(&mut &is_integral)));
        let attempt =
            Attempt { has_integrals, run: run.clone(), roots, is_definite, guesses, failures, may_compose, provenance };
        Ok(if blurred.is_empty() { Ok(attempt) } else { Err(blurred) })
    }
}

fn has_summaries(precision: &Precision) -> bool {
    precision.grants().iter().any(|grant| matches!(grant, Grant::Summary(_)))
}

/// Whether the root, or the right side of some equation behind it, passes the test.
fn any_behind(system: &System, root: &Expr, test: impl Fn(&Expr) -> bool) -> bool {
    let reached = system.graph(&root.unknowns());
    reached.nodes().map(|unknown| &system.equation(unknown).body).chain([root]).any(test)
}
