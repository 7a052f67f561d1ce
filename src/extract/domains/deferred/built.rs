//! Results of calls as deferred values: an ordered structure by its size, and any other structure by the call itself.
//!
//! `insert` is taken to return a random search tree. Each path of its body must then put one together from such trees,
//! and the rank of the root must come out uniform. That is an induction on the depth of the recursion.

use super::{Folded, Passed, UNIFORM, erased};
use crate::algebra::{Expr, Sort, Var};
use crate::calculus::{CONS, CompId};
use crate::extract::domains::values::{Deferred, Recipe, Rest, Tag, Val};
use crate::extract::interpret::{Executor, Exits, Halt, Invocation, Path};
use crate::extract::precision::{Description, Origin};
use crate::extract::tree::{Node, NodeId};

/// What a procedure's results have been so far.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Builds {
    /// At most empty structures.
    #[default]
    Nothing,
    Ordered(Deferred),
    /// Values of a recursive type, in no order. Lists count only if they have deferred parts.
    Structure,
    List,
    Other,
}

impl Executor<'_> {
    /// The exits of a body as its callers are to see them.
    pub(super) fn conclude_structures(&mut self, id: usize, mut exits: Exits) -> Exits {
        let (world, before) = (self.world, self.memory.structures.builds.get(&id).copied().unwrap_or_default());
        exits.iter_mut().for_each(|(path, value)| *value = path.known.inspected.resolved(world, value));
        let folded: Option<Vec<_>> =
            exits.iter().map(|(path, value)| path.known.inspected.folded(world, &path.facts, value)).collect();
        let earlier = if let Builds::Ordered(kind) = before { Some(kind) } else { None };
        let mut kinds = earlier.into_iter().chain(folded.iter().flatten().filter_map(|folded| folded.kind));
        let (kind, is_open) = (kinds.next(), matches!(before, Builds::Nothing | Builds::Ordered(_)));
        let agrees =
            is_open && kinds.all(|other| kind.is_some_and(|kind| kind == Deferred { origin: kind.origin, ..other }));
        // How keys with ranks compare might shape the result, and it would then tell of them.
        let folded = folded.filter(|_| agrees && exits.iter().all(|(path, _)| path.known.keys.bag_count() == 0));
        let has = |wanted| before == wanted || exits.iter().any(|(_, value)| self.built_by(value) == wanted);
        let builds = match (&folded, kind) {
            (Some(_), kind) => kind.map_or(before, Builds::Ordered),
            _ => [Builds::Structure, Builds::List].into_iter().find(|own| has(*own)).unwrap_or(Builds::Other),
        };
        self.memory.structures.builds.insert(id, builds);
        if earlier.is_some() != matches!(builds, Builds::Ordered(_)) {
            self.forget_results(id);
        }
        let (Builds::Ordered(kind), Some(folded)) = (builds, folded) else {
            return exits.into_iter().map(|(path, value)| (path, erased(world, &value))).collect();
        };
        self.trust(id, kind.origin);
        let (has_ranks, mut all) = (folded.iter().any(|folded| folded.root_rank.is_some()), Vec::new());
        if has_ranks {
            self.frame.premises.search_trees.insert((id, kind.origin));
        }
        for ((path, _), folded) in exits.into_iter().zip(folded) {
            let value = Val::Node(Tag::Deferred(kind), [Val::Num(folded.size.clone())].into());
            for (mut path, rank) in if has_ranks { self.ranked(path, folded) } else { vec![(path, None)] } {
                path.further_slots.extend(rank);
                all.push((path, value.clone()));
            }
        }
        all
    }

    fn built_by(&self, value: &Val) -> Builds {
        match value {
            Val::List(_) | Val::Node(Tag::Opened(CONS), _) => Builds::List,
            Val::Node(Tag::Deferred(deferred), _) if deferred.recipe != Recipe::Key => Builds::Structure,
            Val::Node(Tag::Con(con) | Tag::Opened(con), _) if self.world.recursive_type(Tag::Con(*con)).is_some() => {
                Builds::Structure
            }
            Val::Sized(..) => Builds::Structure,
            _ => Builds::Other,
        }
    }

    /// A tree that is returned whole has a root of uniform rank already.
    fn ranked(&mut self, path: Path, Folded { size, root_rank, .. }: Folded) -> Vec<(Path, Option<Expr>)> {
        if root_rank.is_some() {
            return vec![(path, root_rank)];
        }
        let [small, large] = self.branch(path, &size.at_most(&Expr::one()));
        let drawn = large.map(|mut path| {
            let var = Var::fresh("i", Sort::Nat);
            self.draw_rank(&mut path, &var, &size - 1, size.recip(), None);
            (path, Some(Expr::var(&var)))
        });
        small.map(|path| (path, Some(Expr::zero()))).into_iter().chain(drawn).collect()
    }

    /// Whether `uniform` can be reached from the code or from a closure or a builder among the values.
    pub(super) fn draws_uniform(&self, code: CompId, values: &[Val]) -> bool {
        let mut pending = vec![code];
        for value in values {
            value.visit(&mut |part| {
                if let Val::Node(Tag::Closure(code) | Tag::Deferred(Deferred { recipe: Recipe::Call(code), .. }), _) =
                    part
                {
                    pending.push(*code);
                }
            });
        }
        pending.iter().any(|code| self.definitions.draws_uniform(self.world.program, *code))
    }

    /// The exits of the call at this node, which ran the code on these resolved values, in the caller's terms.
    pub(super) fn adopt(
        &mut self,
        node: NodeId,
        Invocation { code, values }: Invocation,
        passed: &Passed,
        mut exits: Exits,
    ) -> Result<Exits, Halt> {
        let Node::Call(call) = &self.frame.nodes[node] else { return Ok(exits) };
        let (id, only) = (call.procedure, call.continuations.first().filter(|_| call.continuations.len() == 1));
        let is_determined = only.is_some_and(|continuation| continuation.open.is_empty());
        let has_sure_cost = only.is_some_and(|continuation| continuation.sure_cost().is_some());
        let is_settled = only.is_some() && self.is_finished(id);
        let told: Vec<_> =
            only.iter().flat_map(|continuation| &continuation.open).map(|(_, var)| (code, var.clone())).collect();
        let is_blurred = |value: &Val| match value {
            Val::List(list) => {
                !is_determined
                    || !passed.is_empty()
                    || !matches!(&list.rest, Rest::Parts(parts) if parts.iter().all(|part| matches!(part.element, Val::Num(_))))
            }
            other => matches!(other, Val::Top | Val::Sized(..)) || !is_determined,
        };
        // A builder is run again when its result is opened, and must then be free to draw as it likes.
        let holds_keys = exits.first().is_some_and(|(path, _)| self.secrets(&values, path).bags != 0);
        let origin = match self.memory.structures.builds.get(&id) {
            _ if !is_settled || holds_keys || self.has_guessed(id) || !is_blurred(&exits[0].1) => None,
            Some(Builds::Structure) => Some(Origin::Structure(code)),
            Some(Builds::List) => Some(Origin::List(code)),
            _ => None,
        };
        let origin = origin.filter(|origin| self.describe(*origin) == Description::Deferred);
        let is_ordered = exits.iter().any(|(_, value)| matches!(value, Val::Node(Tag::Deferred(_), _)));
        if origin.is_none() && passed.is_empty() && !is_ordered {
            return Ok(exits);
        }
        let trusts = self.may_trust(id);
        // A structure goes with the cost of building it, which matters unless only the mean is wanted.
        let is_apart = trusts || has_sure_cost;
        let origin = origin.filter(|_| is_apart);
        let may_be_loose = !passed.is_empty() && !self.memory.structures.correlated.contains(&code);
        let arranges_keys = exits.iter().any(|(path, value)| self.secrets([value], path).bags != 0);
        let is_telling = is_ordered
            || arranges_keys
            || !(trusts && (is_determined || origin.is_some() || (is_settled && may_be_loose)));
        for (path, value) in &mut exits {
            if let Val::Node(Tag::Deferred(kind), fields) = value.clone() {
                let has_shape = matches!(kind.recipe, Recipe::Ordered { node, .. } if self.world.branches(node));
                let (true, Some(interval), [Val::Num(size)]) =
                    (is_apart || !has_shape, passed.interval(kind.source), &fields[..])
                else {
                    let stuck = Err(self.stuck("the shape of this tree goes with the cost of building it"));
                    return self.suspecting([kind.origin].into(), stuck);
                };
                *value = self.ordered(kind, size.clone(), interval, path);
            } else if let Some(origin) = origin {
                let kind =
                    Deferred { recipe: Recipe::Call(code), id: 0, source: UNIFORM, origin, is_descending: false };
                *value = self.deferred(kind, values.clone());
            }
        }
        if is_telling {
            exits.iter_mut().for_each(|(path, _)| path.known.inspected.spend(passed));
        } else if origin.is_none() {
            self.frame.notes.loose.extend(told);
        }
        match origin {
            Some(origin) => self.trust(id, origin),
            None if !(is_telling || passed.is_empty()) => self.trust(id, Origin::Ending(code)),
            None => {}
        }
        Ok(exits)
    }
}
