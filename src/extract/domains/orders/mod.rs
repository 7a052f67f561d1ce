//! Untracked elements as keys, under an order that the program assumes.
//!
//! `quicksort (charge 1; below o) l` is given the specialisation of its closure, and `l` as a row of keys in any order.
//! The specialisation pays for `below o` as on untracked values and answers by the keys. When the call returns they are
//! forgotten, so a key only ever meets one order.

use std::cmp::Ordering;

use super::keys::{Keys, Record};
use super::values::{Part, Rest, Tag, Val};
use super::{Blur, Callee, Domain, Next};
use crate::algebra::{Expr, Sort};
use crate::calculus::{CompId, DefId, Program};
use crate::extract::assumed::OrderSite;
use crate::extract::interpret::{Executor, Exits, Halt, Invocation, Path};
use crate::extract::precision::{Description, Grant, Grants, Origin};
use crate::extract::tree::Node;

pub struct AssumedOrders;

impl Domain for AssumedOrders {
    fn descriptions(&self, origin: Origin, grants: &Grants, _: &Program) -> Vec<Description> {
        Vec::from_iter(
            (origin == Origin::Orders && grants.contains(&Grant::AssumedOrders)).then_some(Description::Assumed),
        )
    }

    fn apply(
        &self,
        executor: &mut Executor,
        callee: Callee,
        stack: &[Val],
        path: &Path,
    ) -> Option<Result<Exits, Halt>> {
        let (Callee::Definition(def, code), orders) = (callee, &executor.world.orders) else { return None };
        let site = orders.sites.get(&code);
        executor.frame.premises.may_meet_equals |= site.is_none() && orders.defs.contains(&def);
        Some(executor.run_order(*site?, def, stack.to_vec(), path.clone()))
    }

    fn call(&self, executor: &mut Executor, call: Invocation, mut path: Path, next: Next) -> Result<Exits, Halt> {
        let Some((mut marked, list)) = executor.under_an_order(&call, &path) else {
            return next.call(executor, call, path);
        };
        // The elements may be made from other secrets, of which their ranks then tell.
        executor.leak(&call.values, &mut path);
        let mut outer = path.clone();
        executor.note_guess(&mut outer, Blur::Data);
        let effects = executor.frame.notes.effects;
        (path.known.keys, path.known.picks) = Default::default();
        path.known.keys.is_assumed = true;
        let Val::List(elements) = &marked.values[list] else { return Ok(Vec::new()) };
        marked.values[list] = path.known.keys.input(outer.known.length(elements), false, Record::default());
        let mut exits = next.call(executor, marked, path)?;
        executor.frame.notes.effects = effects;
        let originals = &executor.world.orders.originals;
        for (path, value) in &mut exits {
            let erased = std::mem::replace(&mut path.known.keys, outer.known.keys.clone()).erased(value);
            path.known.picks.clone_from(&outer.known.picks);
            *value = map_code(&erased, &mut |code| originals.get(&code).copied().unwrap_or(code));
        }
        Ok(exits)
    }
}

fn is_untracked(value: &Val) -> bool {
    match value {
        Val::Node(Tag::Tuple | Tag::Con(_), fields) => fields.iter().all(is_untracked),
        other => *other == Val::Top,
    }
}

fn is_untracked_list(value: &Val) -> bool {
    let Val::List(list) = value else { return false };
    let Rest::Parts(parts) = &list.rest else { return false };
    !parts.is_empty() && parts.iter().map(|part| &part.element).chain(&list.front).all(is_untracked)
}

/// The value with the code of each closure mapped, outermost first, and with no trace of drawn keys.
fn map_code(value: &Val, map: &mut dyn FnMut(CompId) -> CompId) -> Val {
    match value {
        Val::Drawn(..) => Val::Top,
        Val::Node(tag, fields) => {
            let tag = if let Tag::Closure(code) = tag { Tag::Closure(map(*code)) } else { *tag };
            Val::Node(tag, fields.iter().map(|field| map_code(field, map)).collect())
        }
        Val::List(list) => {
            let front = list.front.iter().map(|item| map_code(item, map)).collect();
            let Rest::Parts(parts) = &list.rest else { return Val::list(front, list.rest.clone()) };
            let part = |part: &Part| Part { count: part.count.clone(), element: map_code(&part.element, map) };
            Val::list(front, Rest::Parts(parts.iter().map(part).collect()))
        }
        _ => value.clone(),
    }
}

impl Executor<'_> {
    /// The call with its order marked, and which of its values is the list to apply that to, if it has both.
    fn under_an_order(&mut self, call: &Invocation, path: &Path) -> Option<(Invocation, usize)> {
        let orders = &self.world.orders;
        (!orders.sites.is_empty() && !path.known.keys.is_assumed).then_some(())?;
        let mut marked =
            Invocation { values: call.values.iter().map(|own| path.known.keys.erased(own)).collect(), ..*call };
        let mut is_under_an_order = orders.originals.contains_key(&call.code);
        for value in &marked.values {
            value.visit(&mut |part| {
                is_under_an_order |=
                    matches!(part, Val::Node(Tag::Closure(code), _) if orders.originals.contains_key(code));
            });
        }
        let captured = self.world.program.node(call.code).free.len();
        let mut places = (captured..marked.values.len()).chain((0..captured).rev());
        let list = places.find(|at| is_untracked_list(&marked.values[*at])).filter(|_| !is_under_an_order)?;
        match orders.specialisations.get(&call.code) {
            Some(specialisation) => marked.code = *specialisation,
            None => self.mark_one_closure(&mut marked.values)?,
        }
        (self.describe(Origin::Orders) == Description::Assumed).then_some((marked, list))
    }

    /// Two closures of the same code may have different orders, as may the elements of a list of closures.
    fn mark_one_closure(&self, values: &mut [Val]) -> Option<()> {
        values.iter_mut().find_map(|value| {
            let Val::Node(tag, fields) = value else { return None };
            if let Tag::Closure(code) = tag
                && let Some(specialisation) = self.world.orders.specialisations.get(code)
            {
                *code = *specialisation;
                return Some(());
            }
            let mut inner = fields.to_vec();
            self.mark_one_closure(&mut inner)?;
            *fields = inner.into();
            Some(())
        })
    }

    /// Runs a marked call of an assumed order.
    fn run_order(&mut self, site: OrderSite, def: DefId, stack: Vec<Val>, path: Path) -> Result<Exits, Halt> {
        let (true, [Val::Key(second), Val::Key(first), ..]) =
            (path.known.keys.is_assumed && stack.len() == site.fixed + 2, &stack[..])
        else {
            self.frame.premises.may_meet_equals = true;
            return self.run_definition(def, stack, path);
        };
        self.frame.premises.may_meet_equals |= self.keys_coincide(&path, *first, *second) != Some(false);
        // Its own guesses decide only what it costs, so they tell nothing of the keys.
        let (mut before, effects) = (path.clone(), self.frame.notes.effects);
        let erased = stack.iter().map(|value| path.known.keys.erased(value)).collect();
        let mut blind = path;
        blind.known.keys = Keys::default();
        let mut exits = self.run_definition(def, erased, blind)?;
        self.frame.notes.effects = effects;
        let is_truth = |(path, value): &(Path, Val)| {
            matches!(value, Val::Num(value) if value.is_integer()
                && path.facts.is_non_negative(value) && path.facts.proves(&value.at_most(&Expr::one())))
        };
        if exits.is_empty() || !exits.iter().all(is_truth) {
            before.known.keys.expose_leaked(&mut self.frame.notes.effects);
            exits.iter_mut().for_each(|(path, _)| path.known.keys = before.known.keys.clone());
            return Ok(exits);
        }
        let moved = self.blank();
        self.frame.nodes.swap(before.node, moved);
        self.step(&mut before, |next| Node::Then(moved, next));
        let spent = exits[0].0.spent.clone();
        let is_sure = (&spent - &before.spent).vars().iter().all(|var| self.world.symbols.contains(var))
            && exits.iter().all(|(path, _)| path.spent == spent);
        before.spent = if is_sure { spent } else { Self::unknown_number(Sort::NonNegative) };
        self.frame.premises.orders_used.insert(site.assumption);
        let answer = |(path, order): (Path, Ordering)| (path, Val::truth(order.is_lt()));
        Ok(self.compare_keys(before, *first, *second).into_iter().map(answer).collect())
    }
}
