//! Replaces a closure that nests inside its own code by its price, so that specialisation ends.
//!
//! `\r. charge 1; k (r + 1)` holds the continuation `k`, which may hold another without end. If `k` costs `c + d·x`
//! on the argument `x`, then this closure costs `(1 + c + d) + d·x`: it is known by two numbers, as `k` is.

use std::collections::BTreeSet;

use super::{Env, Executor, Exits, Halt, Path};
use crate::algebra::{Expr, Sort, Var};
use crate::calculus::CompId;
use crate::extract::domains::values::{Fitter, Leaf, Measure, Pricing, Rest, Shape, Tag, Val};
use crate::extract::tree::{Node, Price};

/// Shared parts count each time, as they are walked each time.
const MAX_NODES: usize = 600;
const NOT_PRICED: &str = "the cost of this closure is not a polynomial in the size of its argument";

/// An argument of a procedure by its position, or its result.
type Place = (CompId, Option<usize>);

/// What has been learnt of where closures grow. Execution starts again whenever that changes.
#[derive(Default)]
pub struct Chains {
    /// The code of the closures that were found inside themselves.
    links: BTreeSet<CompId>,
    /// Where a priced closure has passed. Others are priced there too, so that one procedure serves all.
    places: BTreeSet<Place>,
    has_changed: bool,
}

impl Chains {
    fn find_links(&mut self, value: &Val, around: &mut Vec<CompId>) {
        let depth = around.len();
        if let Val::Node(Tag::Closure(code), _) = value {
            self.has_changed |= around.contains(code) && self.links.insert(*code);
            around.push(*code);
        }
        inside(value).into_iter().for_each(|inner| self.find_links(inner, around));
        around.truncate(depth);
    }
}

/// Whether a closure nests inside itself in a call that a size may steer, while no literal has shrunk since the last.
pub fn is_endless_chain(fitter: &Fitter, last: &[Shape], values: &[Val]) -> bool {
    let mut chains = Chains::default();
    values.iter().for_each(|value| chains.find_links(value, &mut Vec::new()));
    let is_size = |value: &Val| match value {
        Val::Num(number) => number.as_rational().is_none(),
        Val::List(list) => !list.is_explicit(),
        other => matches!(other, Val::Sized(..)),
    };
    let has_shrunk = |(shape, value): (&Shape, &Val)| match (shape, value) {
        (Shape::Num(Leaf::Fixed(before)), Val::Num(now)) => now.as_i64().is_some_and(|now| Some(now) < before.as_i64()),
        _ => fitter.is_smaller(shape, value),
    };
    !chains.links.is_empty() && values.iter().any(is_size) && !last.iter().zip(values).any(has_shrunk)
}

fn inside(value: &Val) -> Vec<&Val> {
    match value {
        Val::Node(_, fields) => fields.iter().collect(),
        Val::List(list) => {
            let parts = if let Rest::Parts(parts) = &list.rest { &parts[..] } else { &[] };
            list.front.iter().chain(parts.iter().map(|part| &part.element)).collect()
        }
        _ => Vec::new(),
    }
}

/// The parameters among the values in which every cost is linear.
pub fn prices_in(value: &Val) -> Vec<Var> {
    let Val::Node(Tag::Priced(pricing), fields) = value else {
        return inside(value).into_iter().flat_map(prices_in).collect();
    };
    // The further fields of a function of functions count runs of its argument, and so multiply a price.
    let count = if pricing.argument == Measure::Cost { 1 } else { pricing.degree + 1 };
    numbers(fields).iter().take(count).filter_map(|field| field.as_var().cloned()).collect()
}

fn numbers(fields: &[Val]) -> Vec<Expr> {
    fields.iter().map(|field| if let Val::Num(number) = field { number.clone() } else { Expr::undefined() }).collect()
}

fn polynomial(coefficients: &[Expr], at: &Expr) -> Expr {
    coefficients.iter().rev().fold(Expr::zero(), |higher, coefficient| higher * at + coefficient)
}

/// A value of which only this measure is known.
fn measuring(measure: Measure, size: Expr) -> Val {
    match measure {
        Measure::Nothing => Val::Top,
        Measure::Value => Val::Num(size),
        Measure::Length => Val::opaque_list(size),
        Measure::Cost => Val::Node(Tag::Priced(Pricing::FLAT), [Val::Num(size)].into()),
    }
}

impl Executor<'_> {
    /// Forgets every procedure if more closures are to be priced than when they were written, and says so.
    pub(super) fn restarts_for_chains(&mut self) -> bool {
        let has_changed = std::mem::take(&mut self.chains.has_changed);
        if has_changed {
            self.instances.clear();
            self.by_code.clear();
            self.open.clear();
            self.trusted.clear();
        }
        has_changed
    }

    pub(super) fn call_with_prices(
        &mut self,
        code: CompId,
        captured: &[Val],
        stack: &[Val],
        mut path: Path,
    ) -> Result<Exits, Halt> {
        let values = captured.iter().chain(stack.iter().rev()).enumerate();
        let mut values: Vec<_> =
            values.map(|(at, value)| self.passed((code, Some(at)), value, &mut path)).collect::<Result<_, _>>()?;
        let stack = values.split_off(captured.len()).into_iter().rev().collect();
        self.call_on(code, values, stack, path)
    }

    pub(super) fn return_with_prices(&mut self, code: CompId, mut exits: Exits) -> Result<Exits, Halt> {
        for (path, value) in &mut exits {
            *value = self.passed((code, None), value, path)?;
        }
        Ok(exits)
    }

    /// The value as it enters or leaves a procedure.
    fn passed(&mut self, place: Place, value: &Val, path: &mut Path) -> Result<Val, Halt> {
        let Some(pricing) = self.setting.pricing else { return Ok(value.clone()) };
        if !value.fits(&mut { MAX_NODES }) {
            return Err(self.stuck(NOT_PRICED));
        }
        self.chains.find_links(value, &mut Vec::new());
        let value = match value {
            _ if self.chains.has_changed => value.clone(),
            Val::Node(Tag::Closure(_), _) if self.chains.places.contains(&place) => self.price(value, pricing, path)?,
            _ => self.with_links_priced(value, pricing, path)?,
        };
        let is_priced = matches!(value, Val::Node(Tag::Priced(own), _) if own == pricing);
        self.chains.has_changed |= is_priced && self.chains.places.insert(place);
        if self.chains.has_changed { Err(self.stuck(NOT_PRICED)) } else { Ok(value) }
    }

    fn with_links_priced(&mut self, value: &Val, pricing: Pricing, path: &mut Path) -> Result<Val, Halt> {
        if matches!(value, Val::Node(Tag::Closure(code), _) if self.chains.links.contains(code)) {
            return self.price(value, pricing, path);
        }
        let mut all = |values: &[Val]| -> Result<Vec<_>, _> {
            values.iter().map(|value| self.with_links_priced(value, pricing, path)).collect()
        };
        Ok(match value {
            Val::Node(tag, fields) => Val::Node(*tag, all(fields)?.into()),
            Val::List(list) => Val::list(all(&list.front)?, list.rest.clone()),
            _ => value.clone(),
        })
    }

    /// Runs the closure aside, on an argument of any size.
    fn price(&mut self, closure: &Val, pricing: Pricing, path: &mut Path) -> Result<Val, Halt> {
        let Val::Node(Tag::Closure(code), captured) = closure else { return Err(self.stuck(NOT_PRICED)) };
        let size = Var::fresh("x", if pricing.argument == Measure::Cost { Sort::NonNegative } else { Sort::Nat });
        let aside = self.start(path.facts.clone(), path.keys.clone());
        let (body, env) =
            (aside.node, Env::default().with_all(&self.world.program.node(*code).free, captured.to_vec()));
        let exits = self.run(*code, env, vec![measuring(pricing.argument, Expr::var(&size))], aside)?;
        let mut results = Vec::new();
        for (exit, value) in &exits {
            results.push(self.size_by(pricing.result, value, &mut exit.clone())?);
            self.frame.nodes[exit.node] = Node::Return { outcome: 0, slots: results[results.len() - 1..].to_vec() };
        }

        // What is plain already needs no unknown, and a constant then stays one.
        let nodes = &self.frame.nodes[body..];
        let coefficients = |value: &Expr, count: usize| {
            let mut all = value.polynomial_in(&size).filter(|all| all.len() <= count)?;
            all.resize(count, Expr::zero());
            let is_outer = !value.vars().iter().any(|var| nodes.iter().any(|node| node.binds(var)));
            (is_outer && all.iter().all(|own| path.facts.is_non_negative(own))).then_some(all)
        };
        let is_straight = nodes.iter().all(|node| matches!(node, Node::Charge(..) | Node::Return { .. }));
        let cost = exits.first().filter(|_| is_straight).and_then(|own| coefficients(&own.0.spent, pricing.degree + 1));
        let result = match results.first() {
            _ if pricing.result == Measure::Nothing => Some(Vec::new()),
            None => Some(vec![Expr::zero(); 2]),
            Some(first) => coefficients(first, 2).filter(|_| results.iter().all(|other| other == first)),
        };
        let known_or_named = |known: Option<Vec<Expr>>, count: usize, sort: Sort| {
            let vars: Vec<_> = (0..count).filter(|_| known.is_none()).map(|_| Var::fresh("c", sort)).collect();
            (known.unwrap_or_else(|| vars.iter().map(Expr::var).collect()), vars)
        };
        let (cost_fields, cost) = known_or_named(cost, pricing.degree + 1, Sort::NonNegative);
        let (result_fields, result) = known_or_named(result, 2, Sort::Nat);
        if cost.is_empty() && result.is_empty() {
            self.frame.nodes.truncate(body);
        } else {
            let facts = path.facts.clone();
            self.step(path, |next| Node::Price(Box::new(Price { body, size, cost, result, facts, next })));
        }
        Ok(Val::Node(Tag::Priced(pricing), cost_fields.into_iter().chain(result_fields).map(Val::Num).collect()))
    }

    fn size_by(&mut self, measure: Measure, value: &Val, path: &mut Path) -> Result<Expr, Halt> {
        match (measure, value) {
            (Measure::Nothing, _) => Ok(Expr::zero()),
            (Measure::Value, Val::Num(number)) if number.is_integer() && path.facts.is_non_negative(number) => {
                Ok(number.clone())
            }
            (Measure::Length, Val::List(list)) => Ok(path.keys.length(list)),
            (Measure::Cost, Val::Node(Tag::Priced(Pricing::FLAT), fields)) => Ok(numbers(fields).remove(0)),
            (Measure::Cost, Val::Node(Tag::Closure(_), _)) => {
                let priced = self.price(value, Pricing::FLAT, path)?;
                self.size_by(measure, &priced, path)
            }
            _ => Err(self.stuck(NOT_PRICED)),
        }
    }

    /// Charges the price at the first argument.
    pub(super) fn run_priced(
        &mut self,
        pricing: Pricing,
        fields: &[Val],
        stack: &[Val],
        mut path: Path,
    ) -> Result<Exits, Halt> {
        let size = self.size_by(pricing.argument, stack.last().unwrap_or(&Val::Top), &mut path)?;
        let fields = numbers(fields);
        let (cost, result) = fields.split_at(pricing.degree + 1);
        let (amount, result) = (polynomial(cost, &size), polynomial(result, &size));
        if amount.contents().undefined || result.contents().undefined {
            return Err(self.stuck(NOT_PRICED));
        }
        path.spent = &path.spent + &amount;
        self.pay(&mut path, amount);
        Ok(vec![(path, measuring(pricing.result, result))])
    }
}
