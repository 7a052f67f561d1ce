//! Deferred structures and independent keys, behind the interface of the domains.

use super::{UNIFORM, holds_deferred};
use crate::algebra::Expr;
use crate::base::work::{self, share};
use crate::calculus::{Arm, CONS, CompId, Prim, Program};
use crate::extract::domains::keys::{Record, records};
use crate::extract::domains::values::{Deferred, Recipe, Tag, Val};
use crate::extract::domains::{Blur, Domain, Next, Secrets};
use crate::extract::interpret::{Executor, Exits, GROWING_ARGUMENTS, Halt, Invocation, Match, Path, answers};
use crate::extract::precision::{Description, Grant, Grants, Origin};

pub const GRANTS: [Grant; 5] = [
    Grant::DeferredStructures,
    Grant::DeferredLists,
    Grant::IndependentDraws,
    Grant::IndependentInputs,
    Grant::IndependentArguments,
];

pub struct Deferral;

impl Domain for Deferral {
    fn descriptions(&self, origin: Origin, grants: &Grants, program: &Program) -> Vec<Description> {
        let has_bare_keys = |at: usize| records(&program.sized_arguments()[at].ty, program) == [Record::default()];
        let has = |grant| grants.contains(&grant);
        let independent = || [true, false].map(|is_ascending| Description::Independent { is_ascending }).into();
        match origin {
            Origin::Structure(_) if has(Grant::DeferredStructures) => vec![Description::Deferred],
            Origin::List(_) if has(Grant::DeferredLists) => vec![Description::Deferred],
            Origin::Uniform(_) if has(Grant::IndependentDraws) => independent(),
            Origin::Arguments(_) if has(Grant::IndependentArguments) => independent(),
            Origin::Input(at) if has(Grant::IndependentInputs) && has_bare_keys(at) => independent(),
            _ => Vec::new(),
        }
    }

    fn input(&self, executor: &mut Executor, origin: Origin, size: &Expr, _: &mut Path) -> Option<Val> {
        let kind = executor.independent(origin, Recipe::Shuffled(Record::default()), None)?;
        Some(executor.deferred(kind, vec![Val::Num(size.clone())]))
    }

    fn primitive(
        &self,
        executor: &mut Executor,
        code: CompId,
        prim: Prim,
        operands: &[Val],
        path: &Path,
    ) -> Option<Exits> {
        match (prim, operands) {
            (Prim::Uniform, _) => {
                let kind = executor.independent(Origin::Uniform(code), Recipe::Key, Some(UNIFORM))?;
                Some(vec![(path.clone(), executor.deferred(kind, Vec::new()))])
            }
            (Prim::Compare(comparison), [a, b]) if holds_deferred(a) || holds_deferred(b) => {
                let both = path.known.inspected.with_handed_over(operands);
                Some(answers(comparison, executor.compare_deferred(&both[0], &both[1], path.clone())?))
            }
            _ => None,
        }
    }

    fn inspect(
        &self,
        executor: &mut Executor,
        subject: &Val,
        arms: &[Arm],
        path: &Path,
    ) -> Option<Result<Vec<Match>, Halt>> {
        let Val::Node(Tag::Deferred(deferred), _) = subject else { return None };
        let matches = executor.inspect_deferred(subject, arms, path.clone());
        Some(executor.suspecting([deferred.origin].into(), matches))
    }

    fn call(&self, executor: &mut Executor, mut call: Invocation, path: Path, next: Next) -> Result<Exits, Halt> {
        call.values = path.known.inspected.with_handed_over(&call.values);
        executor.call_or_hand_over(call, path, next)
    }

    fn conclude(&self, executor: &mut Executor, procedure: usize, exits: Exits) -> Result<Exits, Halt> {
        Ok(executor.conclude_structures(procedure, exits))
    }

    fn retracts(&self, executor: &mut Executor, is_entry: bool) -> bool {
        executor.has_correlated_result(is_entry)
    }

    fn secrets(&self, executor: &mut Executor, part: &Val, path: &Path, secrets: &mut Secrets) {
        let Val::Node(Tag::Deferred(deferred), _) = part else { return };
        secrets.origins.insert(deferred.origin);
        if let Some(known) = path.known.inspected.known(*deferred) {
            let inner = executor.secrets([known], path);
            secrets.origins.extend(inner.origins);
            secrets.bags |= inner.bags;
        }
    }

    fn blur(&self, executor: &Executor, part: &Val, path: &Path) -> Blur {
        let is_untracked = match part {
            Val::Num(number) => executor.frame.notes.loose.iter().any(|(_, var)| number.mentions(var)),
            Val::Node(Tag::Deferred(deferred), _) => match (path.known.inspected.known(*deferred), deferred.recipe) {
                (Some(known), _) => return executor.blur([known], path),
                (None, Recipe::Ordered { record, .. } | Recipe::Shuffled(record)) if !record.is_bare() => true,
                // A sorted list says nothing of the order that its keys had.
                (None, Recipe::Ordered { node: CONS, .. }) => path.known.inspected.has_handed_over_keys(),
                _ if matches!(deferred.origin, Origin::Arguments(_)) => true,
                (None, Recipe::Ordered { node, .. }) => {
                    executor.world.recursive_fields(node).into_iter().filter(|is_own| !is_own).count() > 1
                }
                _ => false,
            },
            _ => false,
        };
        if is_untracked { Blur::Data } else { Blur::None }
    }
}

impl Executor<'_> {
    /// The kind of the values from this origin, if they are independent keys. With no source they get a new one.
    pub(super) fn independent(&mut self, origin: Origin, recipe: Recipe, source: Option<usize>) -> Option<Deferred> {
        let Description::Independent { is_ascending } = self.describe(origin) else { return None };
        let source = source.unwrap_or_else(|| self.serial());
        Some(Deferred { recipe, id: 0, source, origin, is_descending: !is_ascending })
    }

    pub(super) fn call_deferring(&mut self, call: Invocation, mut path: Path, next: Next) -> Result<Exits, Halt> {
        let values: Vec<_> = call.values.iter().map(|value| self.resolve(value, true, &mut path)).collect();
        let draws_keys =
            self.precision.grants().contains(&Grant::IndependentDraws) && self.draws_uniform(call.code, &values);
        let (seen, passed) =
            path.known.inspected.export(&values, draws_keys).ok_or_else(|| self.stuck(GROWING_ARGUMENTS))?;
        // Where deferred values do not suit the callee, specialisation takes long to end.
        let (node, steps) = (path.node, if passed.is_empty() { share::WHOLE } else { share::FORMULA });
        // The callee's numbers for the values mean nothing in the caller's states.
        let own = std::mem::take(&mut path.known.inspected);
        let mut exits = work::within(steps, || {
            let exits = next.call(self, Invocation { values: seen, ..call }, path)?;
            self.check_progress().map(|()| exits)
        })?;
        exits.iter_mut().for_each(|(path, _)| path.known.inspected = own.clone());
        self.adopt(node, Invocation { values, ..call }, &passed, exits)
    }
}
