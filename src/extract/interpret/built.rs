//! Results of calls as lazy values: an ordered structure by its size, and any other structure by the call itself.
//!
//! `insert` is taken to return a random search tree. Each path of its body must then put one together from such trees,
//! and the rank of the root must come out uniform. That is an induction on the depth of the recursion.

use super::{Executor, Exits, Halt, Path};
use crate::algebra::{Expr, Sort, Var};
use crate::calculus::{CONS, CompId};
use crate::extract::domains::deferred::{Folded, Passed, UNIFORM, erased};
use crate::extract::domains::values::{Lazy, Recipe, Rest, Tag, Val};
use crate::extract::tree::{Node, NodeId};

/// What a procedure's results have been so far.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Builds {
    /// At most empty structures.
    #[default]
    Nothing,
    Ordered {
        recipe: Recipe,
        source: usize,
        /// Whether the second slot of each `Return` is the rank of the root.
        has_ranks: bool,
    },
    /// Values of a recursive type, in no order.
    Structure,
    Other,
}

impl Executor<'_> {
    /// The exits of a body as its callers are to see them, with the rank of the root for each that has one.
    pub(super) fn conclude(&mut self, builds: &mut Builds, exits: Exits) -> (Exits, Vec<Option<Expr>>) {
        let world = self.world;
        let exits: Exits = exits
            .into_iter()
            .map(|(path, value)| (path.deferred.resolved(world, &value), path))
            .map(|(value, path)| (path, value))
            .collect();
        let folded: Option<Vec<_>> =
            exits.iter().map(|(path, value)| path.deferred.folded(world, &path.facts, value)).collect();
        let earlier = if let Builds::Ordered { recipe, source, .. } = *builds { Some((recipe, source)) } else { None };
        let mut kinds = earlier.into_iter().chain(folded.iter().flatten().filter_map(|folded| folded.kind));
        let (kind, is_open) = (kinds.next(), matches!(builds, Builds::Nothing | Builds::Ordered { .. }));
        let agrees = is_open && kinds.all(|other| Some(other) == kind);
        match (folded.filter(|_| agrees), kind) {
            (Some(folded), Some((recipe, source))) => {
                let has_ranks = folded.iter().any(|folded| folded.root_rank.is_some());
                *builds = Builds::Ordered { recipe, source, has_ranks };
                let mut all = (Vec::new(), Vec::new());
                for ((path, _), folded) in exits.into_iter().zip(folded) {
                    let value =
                        Val::Node(Tag::Lazy(Lazy { recipe, id: 0, source }), [Val::Num(folded.size.clone())].into());
                    let ranked = if has_ranks { self.ranked(path, folded) } else { vec![(path, None)] };
                    all.extend(ranked.into_iter().map(|(path, rank)| ((path, value.clone()), rank)));
                }
                return all;
            }
            (Some(_), None) => {}
            (None, _) if *builds == Builds::Structure || exits.iter().any(|(_, value)| self.is_structure(value)) => {
                *builds = Builds::Structure;
            }
            (None, _) => *builds = Builds::Other,
        }
        (exits.into_iter().map(|(path, value)| (path, erased(world, &value))).collect(), Vec::new())
    }

    fn is_structure(&self, value: &Val) -> bool {
        match value {
            Val::List(_) | Val::Node(Tag::Opened(CONS), _) => self.setting.laziness.is_some_and(|own| own.builds_lists),
            Val::Node(Tag::Lazy(lazy), _) => lazy.recipe != Recipe::Key,
            Val::Node(Tag::Con(con) | Tag::Opened(con), _) => self.world.recursive_type(Tag::Con(*con)).is_some(),
            other => matches!(other, Val::Sized(..)),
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
        let (mut pending, mut parts): (_, Vec<_>) = (vec![code], values.iter().collect());
        while let Some(part) = parts.pop() {
            match part {
                Val::Node(tag, fields) => {
                    if let Tag::Closure(code) | Tag::Lazy(Lazy { recipe: Recipe::Call(code), .. }) = tag {
                        pending.push(*code);
                    }
                    parts.extend(fields.iter());
                }
                Val::List(list) => {
                    let rest = if let Rest::Parts(parts) = &list.rest { &parts[..] } else { &[] };
                    parts.extend(list.front.iter().chain(rest.iter().map(|part| &part.element)));
                }
                _ => {}
            }
        }
        pending.iter().any(|code| self.definitions.draws_uniform(self.world.program, *code))
    }

    /// The exits of the call at this node, which ran the code on these resolved values, in the caller's terms.
    pub(super) fn adopt(
        &mut self,
        node: NodeId,
        (code, values): (CompId, Vec<Val>),
        passed: &Passed,
        mut exits: Exits,
    ) -> Result<Exits, Halt> {
        let Node::Call(call) = &self.frame.nodes[node] else { return Ok(exits) };
        let (id, trusts) = (call.procedure, self.setting.trusts_ending);
        let only = call.continuations.first().filter(|_| call.continuations.len() == 1);
        let is_determined = only.is_some_and(|continuation| continuation.open.is_empty());
        // A structure goes with the cost of building it, which matters unless only the mean is wanted.
        let is_apart = trusts || only.is_some_and(|continuation| continuation.sure_cost().is_some());
        let is_settled = only.is_some() && self.is_finished(id);
        let is_blurred = |value: &Val| match value {
            Val::List(list) => {
                !is_determined
                    || !passed.is_empty()
                    || !matches!(&list.rest, Rest::Parts(parts) if parts.iter().all(|part| matches!(part.element, Val::Num(_))))
            }
            other => matches!(other, Val::Top | Val::Sized(..)) || !is_determined,
        };
        let defers = is_settled && is_apart && self.builds(id) == Builds::Structure && is_blurred(&exits[0].1);
        let may_be_loose = !passed.is_empty() && !self.correlated.contains(&code);
        let mut is_telling = !(trusts && is_settled && (defers || is_determined || may_be_loose));
        let told: Vec<_> =
            only.iter().flat_map(|continuation| &continuation.open).map(|(_, var)| (code, var.clone())).collect();
        for (path, value) in &mut exits {
            if let Val::Node(Tag::Lazy(Lazy { recipe, source, .. }), fields) = value.clone() {
                let has_shape = matches!(recipe, Recipe::Ordered { node, .. } if self.world.branches(node));
                let (true, Some(interval), [Val::Num(size)]) =
                    (is_apart || !has_shape, passed.interval(source), &fields[..])
                else {
                    return Err(self.stuck("the shape of this tree goes with the cost of building it"));
                };
                (*value, is_telling) = (self.ordered(recipe, size.clone(), interval, path), true);
            } else if defers {
                *value = self.lazy(Recipe::Call(code), UNIFORM, values.clone());
            }
        }
        if is_telling {
            exits.iter_mut().for_each(|(path, _)| path.deferred.spend(passed));
        } else if !defers {
            self.frame.loose.extend(told);
        }
        if defers || !(is_telling || passed.is_empty()) {
            self.trusted.insert(id);
        }
        Ok(exits)
    }
}
