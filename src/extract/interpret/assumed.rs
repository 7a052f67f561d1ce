//! Applies the `assume` declarations while the program runs.
//!
//! `quicksort (charge 1; below o) l` is given the specialisation of its closure, and `l` as a row of keys in any order. The specialisation
//! pays for `below o` as on untracked values and answers by the keys. When the call returns they are forgotten, so a
//! key only ever meets one order.

use std::cmp::Ordering;

use super::{Env, Executor, Exits, Halt, Path};
use crate::algebra::{Expr, Sort};
use crate::calculus::{CompId, DefId};
use crate::extract::assumed::{OrderSite, Wrapper};
use crate::extract::domains::keys::Keys;
use crate::extract::domains::values::{Part, Rest, Tag, Val};
use crate::extract::tree::{AssumedMean, Node};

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
        Val::Drawn(_) => Val::Top,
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
    /// Makes the call on a row of keys, if it has an assumed order and a list to apply it to.
    pub(super) fn call_on_keys(
        &mut self,
        code: CompId,
        captured: &[Val],
        stack: &[Val],
        path: &Path,
    ) -> Option<Result<Exits, Halt>> {
        let orders = &self.world.orders;
        (self.setting.assumes_orders && path.keys.bag_count() == 0).then_some(())?;
        let mut values = [captured, stack].concat();
        let mut is_under_an_order = orders.originals.contains_key(&code);
        for value in &values {
            map_code(value, &mut |code| {
                is_under_an_order |= orders.originals.contains_key(&code);
                code
            });
        }
        let list = values.iter().rposition(is_untracked_list).filter(|_| !is_under_an_order)?;
        let specialisation = orders.specialisations.get(&code).copied();
        specialisation.map(drop).or_else(|| self.mark_one_closure(&mut values))?;
        let mut inner = path.clone();
        let Val::List(elements) = &values[list] else { return None };
        values[list] = inner.keys.input(path.keys.length(elements), false);
        let stack = values.split_off(captured.len());
        let exits = self.call(specialisation.unwrap_or(code), values, stack, inner);
        // The elements may be keys of a caller, of which the comparisons have told something.
        self.frame.effects.is_blind = true;
        let forget = |(mut path, value): (Path, Val)| {
            let value = std::mem::take(&mut path.keys).erased(&value);
            (path, map_code(&value, &mut |code| orders.originals.get(&code).copied().unwrap_or(code)))
        };
        Some(exits.map(|exits| exits.into_iter().map(forget).collect()))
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
    pub(super) fn run_order(
        &mut self,
        site: OrderSite,
        def: DefId,
        stack: Vec<Val>,
        path: Path,
    ) -> Result<Exits, Halt> {
        let (true, [Val::Key(second), Val::Key(first), ..]) = (stack.len() == site.fixed + 2, &stack[..]) else {
            self.may_meet_equals = true;
            return self.run_definition(def, stack, path);
        };
        self.may_meet_equals |= self.keys_coincide(&path, *first, *second) != Some(false);
        // Its own guesses decide only what it costs, so they tell nothing of the keys.
        let (mut before, effects) = (path.clone(), self.frame.effects);
        let erased = stack.iter().map(|value| path.keys.erased(value)).collect();
        let mut exits = self.run_definition(def, erased, Path { keys: Keys::default(), ..path })?;
        self.frame.effects = effects;
        let is_truth = |(path, value): &(Path, Val)| {
            matches!(value, Val::Num(value) if value.is_integer()
                && path.facts.is_non_negative(value) && path.facts.proves(&value.at_most(&Expr::one())))
        };
        if exits.is_empty() || !exits.iter().all(is_truth) {
            before.keys.expose_all(&mut self.frame.effects);
            exits.iter_mut().for_each(|(path, _)| path.keys = before.keys.clone());
            return Ok(exits);
        }
        let moved = self.blank();
        self.frame.nodes.swap(before.node, moved);
        self.step(&mut before, |next| Node::Then(moved, next));
        let spent = exits[0].0.spent.clone();
        let is_sure = (&spent - &before.spent).vars().iter().all(|var| self.world.symbols.contains(var))
            && exits.iter().all(|(path, _)| path.spent == spent);
        before.spent = if is_sure { spent } else { Self::unknown_number(Sort::NonNegative) };
        self.orders_used.insert(site.assumption);
        let answer = |(path, order): (Path, Ordering)| (path, Val::truth(order.is_lt()));
        Ok(self.compare_keys(before, *first, *second).into_iter().map(answer).collect())
    }

    /// Calls a wrapper, and notes on the call what is assumed of its result.
    pub(super) fn run_wrapper(
        &mut self,
        wrapper: &Wrapper,
        body: CompId,
        stack: Vec<Val>,
        path: Path,
    ) -> Result<Exits, Halt> {
        let sizes: Vec<_> = stack.iter().rev().map(|value| Some(self.size_of(value, &path)?.0)).collect();
        let (node, bound) = (path.node, wrapper.bound(self.world.program, &sizes, self.params, &path.facts));
        let env = Env::default().with_all(&wrapper.names, stack.iter().rev().map(|value| path.keys.erased(value)));
        let exits = self.call(body, Vec::new(), stack, path)?;
        if let ([(path, value)], Some(bound)) = (&exits[..], bound)
            && let Some(measure) = self.measured(wrapper, env.with(wrapper.result, path.keys.erased(value)), path)
            && let Node::Call(call) = &mut self.frame.nodes[node]
        {
            call.assumed_mean = Some(AssumedMean { assumption: wrapper.assumption, measure, bound });
        }
        Ok(exits)
    }

    /// The measure of a result, if the result determines it. The run that finds this leaves no node behind.
    fn measured(&mut self, wrapper: &Wrapper, env: Env, path: &Path) -> Option<Expr> {
        let caller = std::mem::take(&mut self.frame);
        let start = self.start(path.facts.clone(), Keys::default());
        let exits = self.run(wrapper.measure, env, Vec::new(), start);
        let mut called = Vec::new();
        for node in std::mem::replace(&mut self.frame, caller).nodes {
            match node {
                Node::End | Node::Charge(..) => {}
                Node::Call(call) if call.continuations.iter().all(|continuation| continuation.open.is_empty()) => {
                    called.push(Some(call.procedure).filter(|id| self.is_finished(*id))?);
                }
                _ => return None,
            }
        }
        let [(_, Val::Num(measure))] = &exits.ok()?[..] else { return None };
        self.trusted.extend(called);
        Some(measure.clone())
    }
}
