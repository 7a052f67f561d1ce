//! Deferred structures and independent keys, behind the interface of the domains.
//!
//! Keys in random order compare as independent draws do. So where ranks leave `isort l` with a guess, the call is made
//! again with `l` as such draws. That is how a quicksort can hand its short lists to an insertion sort.

use super::{UNIFORM, holds_lazy};
use crate::algebra::Expr;
use crate::base::work;
use crate::calculus::{Arm, CONS, CompId, Prim, Program};
use crate::extract::domains::keys::{Record, records};
use crate::extract::domains::values::{Lazy, Recipe, Tag, Val};
use crate::extract::domains::{Blur, Domain, Next, Secrets};
use crate::extract::interpret::{Executor, Exits, GROWING_ARGUMENTS, Halt, Invocation, Match, Path, answers};
use crate::extract::precision::{Description, Grant, Grants, Origin};
use crate::extract::tree::Node;

/// The work for one call that is given deferred values. Where they do not suit, specialisation takes long to end.
const STEPS_PER_CALL: u64 = 1_000_000;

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
        let has_bare_keys = |at: usize| records(&program.sized_arguments()[at].ty) == [Record::default()];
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
        let kind = executor.independent(origin, Recipe::Shuffled, None)?;
        Some(executor.lazy(kind, vec![Val::Num(size.clone())]))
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
                Some(vec![(path.clone(), executor.lazy(kind, Vec::new()))])
            }
            (Prim::Compare(comparison), [a, b]) if holds_lazy(a) => {
                Some(answers(comparison, executor.compare_lazy(a, b, path.clone())?))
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
        let Val::Node(Tag::Lazy(lazy), _) = subject else { return None };
        let matches = executor.inspect_lazy(subject, arms, path.clone());
        Some(executor.suspecting([lazy.origin].into(), matches))
    }

    fn call(&self, executor: &mut Executor, call: Invocation, mut path: Path, next: Next) -> Result<Exits, Halt> {
        let keys = &path.known.keys;
        let may_hand_over = executor.precision.grants().contains(&Grant::IndependentArguments) && !keys.is_assumed;
        if !may_hand_over || keys.bag_count() == 0 || executor.is_running(call.code) {
            return executor.call_deferring(call, path, next);
        }
        let (premises, notes) = (executor.frame.premises.clone(), executor.frame.notes.clone());
        let exits = executor.call_deferring(call.clone(), path.clone(), next)?;
        let Node::Call(made) = &executor.frame.nodes[path.node] else { return Ok(exits) };
        let is_wanted = executor.has_guessed_an_order(made.procedure)
            && path
                .known
                .keys
                .clone()
                .hand_over(executor.world, &call.values, &mut { notes.effects }, &mut |_| Val::Top)
                .is_some();
        let origin = Origin::Arguments(call.code);
        let Some(kind) = is_wanted.then(|| executor.independent(origin, Recipe::Key, None)).flatten() else {
            return Ok(exits);
        };
        (executor.frame.premises, executor.frame.notes) = (premises, notes);
        executor.describe(origin);
        executor.frame.premises.compares_keys = true;
        if path.known.keys.leaked != 0 && executor.blur(&call.values, &path) == Blur::Data {
            path.known.leaked.insert(origin);
        }
        let world = executor.world;
        let mut effects = executor.frame.notes.effects;
        let mut draw = |size: Option<Expr>| match size {
            Some(size) => executor.lazy(Lazy { recipe: Recipe::Shuffled, ..kind }, vec![Val::Num(size)]),
            None => executor.lazy(kind, Vec::new()),
        };
        let values = path.known.keys.hand_over(world, &call.values, &mut effects, &mut draw).unwrap_or(call.values);
        executor.frame.notes.effects = effects;
        let exits = executor.call_deferring(Invocation { values, ..call }, path, next);
        executor.suspecting([origin].into(), exits)
    }

    fn conclude(&self, executor: &mut Executor, procedure: usize, exits: Exits) -> Result<Exits, Halt> {
        Ok(executor.conclude_structures(procedure, exits))
    }

    fn retracts(&self, executor: &mut Executor, is_entry: bool) -> bool {
        executor.has_correlated_result(is_entry)
    }

    fn secrets(&self, executor: &mut Executor, part: &Val, path: &Path, secrets: &mut Secrets) {
        let Val::Node(Tag::Lazy(lazy), _) = part else { return };
        secrets.origins.insert(lazy.origin);
        if let Some(known) = path.known.deferred.known(*lazy) {
            let inner = executor.secrets([known], path);
            secrets.origins.extend(inner.origins);
            secrets.bags |= inner.bags;
        }
    }

    fn blur(&self, executor: &Executor, part: &Val, path: &Path) -> Blur {
        let is_untracked = match part {
            Val::Num(number) => executor.frame.notes.loose.iter().any(|(_, var)| number.mentions(var)),
            Val::Node(Tag::Lazy(lazy), _) => match (path.known.deferred.known(*lazy), lazy.recipe) {
                (Some(known), _) => return executor.blur([known], path),
                (None, Recipe::Ordered { node: CONS, .. }) => false,
                // The keys that were handed over are still there, and their order tells of this value.
                _ if matches!(lazy.origin, Origin::Arguments(_)) => true,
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
    fn independent(&mut self, origin: Origin, recipe: Recipe, source: Option<usize>) -> Option<Lazy> {
        let Description::Independent { is_ascending } = self.describe(origin) else { return None };
        let source = source.unwrap_or_else(|| self.serial());
        Some(Lazy { recipe, id: 0, source, origin, is_descending: !is_ascending })
    }

    fn call_deferring(&mut self, call: Invocation, mut path: Path, next: Next) -> Result<Exits, Halt> {
        let values: Vec<_> = call.values.iter().map(|value| self.resolve(value, true, &mut path)).collect();
        let draws_keys =
            self.precision.grants().contains(&Grant::IndependentDraws) && self.draws_uniform(call.code, &values);
        let (seen, passed) =
            path.known.deferred.export(&values, draws_keys).ok_or_else(|| self.stuck(GROWING_ARGUMENTS))?;
        let (node, steps) = (path.node, if passed.is_empty() { u64::MAX } else { STEPS_PER_CALL });
        // The callee's numbers for the values mean nothing in the caller's states.
        let own = std::mem::take(&mut path.known.deferred);
        let mut exits = work::within(steps, || {
            let exits = next.call(self, Invocation { values: seen, ..call }, path)?;
            self.check_progress().map(|()| exits)
        })?;
        exits.iter_mut().for_each(|(path, _)| path.known.deferred = own.clone());
        self.adopt(node, Invocation { values, ..call }, &passed, exits)
    }
}
