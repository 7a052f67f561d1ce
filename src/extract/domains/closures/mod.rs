//! Replaces a closure that nests inside its own code by its cost summary, so that specialisation ends.
//!
//! `\r. charge 1; k (r + 1)` holds the continuation `k`, which may hold another without end. If `k` costs `c + d·x`
//! on the argument `x`, then this closure costs `(1 + c + d) + d·x`: it is known by two numbers, as `k` is.

mod forms;
mod ranking;

use std::collections::{BTreeMap, BTreeSet};

pub use forms::{SummaryForm, differs_in_degree, must_be_definite};
pub use ranking::{has_sure_summaries, is_well_founded};

use super::values::{Fitter, Leaf, Measure, Measures, Shape, Tag, Val};
use super::{Blur, Callee, Domain, Next, Secrets};
use crate::algebra::{Expr, Sort, Var};
use crate::calculus::{CompId, Program};
use crate::extract::interpret::{Env, Executor, Exits, Halt, Invocation, Path};
use crate::extract::precision::{Description, Grant, Grants, Origin};
use crate::extract::tree::{CostSummary, Node};

/// Shared parts count each time, as they are walked each time.
const MAX_NODES: usize = 600;
const NO_SUMMARY: &str = "the cost of this closure is not a polynomial in the size of its argument";

/// An argument of a procedure by its position, or its result.
type Place = (CompId, Option<usize>);

/// What has been learnt of where closures grow. Execution starts again whenever that changes.
#[derive(Default)]
pub struct Chains {
    /// The code of the closures that were found inside themselves.
    links: BTreeSet<CompId>,
    /// Where a summarised closure has passed. Others are summarised there too, so that one procedure serves all.
    places: BTreeMap<Place, Origin>,
}

pub struct Closures;

impl Domain for Closures {
    fn descriptions(&self, origin: Origin, grants: &Grants, _: &Program) -> Vec<Description> {
        if grants.contains(&Grant::Summary(origin)) { forms::all() } else { Vec::new() }
    }

    fn apply(
        &self,
        executor: &mut Executor,
        callee: Callee,
        stack: &[Val],
        path: &Path,
    ) -> Option<Result<Exits, Halt>> {
        let Callee::Value(Val::Node(Tag::Summarised(measures, chain), fields)) = callee else { return None };
        let exits = executor.run_summary(*measures, *chain, fields, stack, path.clone());
        Some(executor.suspecting(chain.iter().copied().collect(), exits))
    }

    fn call(&self, executor: &mut Executor, mut call: Invocation, mut path: Path, next: Next) -> Result<Exits, Halt> {
        for (at, value) in call.values.iter_mut().enumerate() {
            executor.pass((call.code, Some(at)), value, &mut path)?;
        }
        next.call(executor, call, path)
    }

    fn conclude(&self, executor: &mut Executor, procedure: usize, mut exits: Exits) -> Result<Exits, Halt> {
        for (path, value) in &mut exits {
            executor.pass((executor.code_of(procedure), None), value, path)?;
        }
        Ok(exits)
    }

    fn secrets(&self, _: &mut Executor, part: &Val, _: &Path, secrets: &mut Secrets) {
        if let Val::Node(Tag::Summarised(_, chain), _) = part {
            secrets.origins.extend(chain);
        }
    }

    fn blur(&self, _: &Executor, part: &Val, _: &Path) -> Blur {
        if matches!(part, Val::Node(Tag::Summarised(..), _)) { Blur::Data } else { Blur::None }
    }
}

/// Gathers the code of each closure that lies inside one of the same code.
fn find_links(value: &Val, around: &mut Vec<CompId>, links: &mut BTreeSet<CompId>) {
    let depth = around.len();
    if let Val::Node(Tag::Closure(code), _) = value {
        links.extend(around.contains(code).then_some(*code));
        around.push(*code);
    }
    value.inside().for_each(|inner| find_links(inner, around, links));
    around.truncate(depth);
}

/// Whether a closure nests inside itself in a call that a size may steer, while no literal has shrunk since the last.
pub fn is_endless_chain(fitter: &Fitter, last: &[Shape], values: &[Val]) -> bool {
    let mut links = BTreeSet::new();
    values.iter().for_each(|value| find_links(value, &mut Vec::new(), &mut links));
    let is_size = |value: &Val| match value {
        Val::Num(number) => number.as_rational().is_none(),
        Val::List(list) => !list.is_explicit(),
        other => matches!(other, Val::Sized(..)),
    };
    let has_shrunk = |(shape, value): (&Shape, &Val)| match (shape, value) {
        (Shape::Num(Leaf::Fixed(before)), Val::Num(now)) => now.as_i64().is_some_and(|now| Some(now) < before.as_i64()),
        _ => fitter.is_smaller(shape, value),
    };
    !links.is_empty() && values.iter().any(is_size) && !last.iter().zip(values).any(has_shrunk)
}

/// The parameters among the values in which every cost is linear.
pub fn coefficients_in(value: &Val) -> Vec<Var> {
    let Val::Node(Tag::Summarised(measures, _), fields) = value else {
        return value.inside().flat_map(coefficients_in).collect();
    };
    // The further fields of a function of functions count runs of its argument, and so multiply a cost summary.
    let count = if measures.argument == Measure::Cost { 1 } else { measures.degree + 1 };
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
        Measure::Cost => Val::Node(Tag::Summarised(Measures::FLAT, None), [Val::Num(size)].into()),
    }
}

impl Executor<'_> {
    fn measures(&mut self, chain: Origin) -> Option<Measures> {
        if let Description::Summary(form) = self.describe(chain) { Some(form.measures) } else { None }
    }

    fn chain_of(&self, link: CompId) -> Origin {
        Origin::Chain(self.definitions.body_around(self.world.program, link))
    }

    /// Summarises what must be summarised in a value that enters or leaves a procedure.
    fn pass(&mut self, place: Place, value: &mut Val, path: &mut Path) -> Result<(), Halt> {
        if value.inside().next().is_none() && self.memory.chains.places.is_empty() || !value.fits(&mut { MAX_NODES }) {
            return Ok(());
        }
        let mut links = BTreeSet::new();
        find_links(value, &mut Vec::new(), &mut links);
        for link in links {
            let chain = self.chain_of(link);
            if self.measures(chain).is_none() {
                self.wanted = Some(Grant::Summary(chain));
            } else if self.memory.chains.links.insert(link) {
                return Err(Halt::Restart);
            }
        }
        if self.memory.chains.links.is_empty() {
            return Ok(());
        }
        let chain = self.memory.chains.places.get(&place).copied();
        *value = match (&*value, chain.and_then(|chain| Some((self.measures(chain)?, chain)))) {
            (Val::Node(Tag::Closure(_), _), Some((measures, chain))) => {
                self.summarise_closure(value, measures, chain, path)?
            }
            _ => self.with_links_summarised(value, path)?,
        };
        match value {
            Val::Node(Tag::Summarised(_, Some(own)), _) if chain.is_none() => {
                self.memory.chains.places.insert(place, *own);
                Err(Halt::Restart)
            }
            _ => Ok(()),
        }
    }

    fn with_links_summarised(&mut self, value: &Val, path: &mut Path) -> Result<Val, Halt> {
        if let Val::Node(Tag::Closure(code), _) = value
            && self.memory.chains.links.contains(code)
            && let Some(measures) = self.measures(self.chain_of(*code))
        {
            return self.summarise_closure(value, measures, self.chain_of(*code), path);
        }
        let mut all = |values: &[Val]| -> Result<Vec<_>, _> {
            values.iter().map(|value| self.with_links_summarised(value, path)).collect()
        };
        Ok(match value {
            Val::Node(tag, fields) => Val::Node(*tag, all(fields)?.into()),
            Val::List(list) => Val::list(all(&list.front)?, list.rest.clone()),
            _ => value.clone(),
        })
    }

    /// A cost summary holds for each run alike, so it cannot keep a secret that the closure holds.
    fn summarise_closure(
        &mut self,
        closure: &Val,
        measures: Measures,
        chain: Origin,
        path: &mut Path,
    ) -> Result<Val, Halt> {
        self.wanted = None;
        self.leak([closure], path);
        path.known.leaked.insert(chain);
        let was_free = std::mem::take(&mut self.frame.is_free);
        let summary = self.run_aside(&path.known.erased(self.world, closure), measures, chain, path);
        self.frame.is_free = was_free;
        self.suspecting([chain].into(), summary)
    }

    /// Runs the closure on an argument of any size.
    fn run_aside(&mut self, closure: &Val, measures: Measures, chain: Origin, path: &mut Path) -> Result<Val, Halt> {
        let Val::Node(Tag::Closure(code), captured) = closure else { return Err(self.stuck(NO_SUMMARY)) };
        let size = Var::fresh("x", if measures.argument == Measure::Cost { Sort::NonNegative } else { Sort::Nat });
        let aside = self.start(path.facts.clone(), path.known.clone());
        let (body, env) =
            (aside.node, Env::default().with_all(&self.world.program.node(*code).free, captured.to_vec()));
        let exits = self.run(*code, env, vec![measuring(measures.argument, Expr::var(&size))], aside)?;
        let mut results = Vec::new();
        for (exit, value) in &exits {
            results.push(self.size_by(measures.result, value, Some(chain), &mut exit.clone())?);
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
        let cost =
            exits.first().filter(|_| is_straight).and_then(|own| coefficients(&own.0.spent, measures.degree + 1));
        let result = match results.first() {
            _ if measures.result == Measure::Nothing => Some(Vec::new()),
            None => Some(vec![Expr::zero(); 2]),
            Some(first) => coefficients(first, 2).filter(|_| results.iter().all(|other| other == first)),
        };
        let known_or_named = |known: Option<Vec<Expr>>, count: usize, sort: Sort| {
            let vars: Vec<_> = (0..count).filter(|_| known.is_none()).map(|_| Var::fresh("c", sort)).collect();
            (known.unwrap_or_else(|| vars.iter().map(Expr::var).collect()), vars)
        };
        let (cost_fields, cost) = known_or_named(cost, measures.degree + 1, Sort::NonNegative);
        let (result_fields, result) = known_or_named(result, 2, Sort::Nat);
        if cost.is_empty() && result.is_empty() {
            self.frame.nodes.truncate(body);
        } else {
            let facts = path.facts.clone();
            self.step(path, |next| {
                Node::CostSummary(Box::new(CostSummary { chain, body, size, cost, result, facts, next }))
            });
        }
        Ok(Val::Node(
            Tag::Summarised(measures, Some(chain)),
            cost_fields.into_iter().chain(result_fields).map(Val::Num).collect(),
        ))
    }

    fn size_by(&mut self, measure: Measure, value: &Val, chain: Option<Origin>, path: &mut Path) -> Result<Expr, Halt> {
        match (measure, value) {
            (Measure::Nothing, _) => Ok(Expr::zero()),
            (Measure::Value, Val::Num(number)) if number.is_integer() && path.facts.is_non_negative(number) => {
                Ok(number.clone())
            }
            (Measure::Length, Val::List(list)) => Ok(path.known.length(list)),
            (Measure::Cost, Val::Node(Tag::Summarised(Measures::FLAT, _), fields)) => Ok(numbers(fields).remove(0)),
            (Measure::Cost, Val::Node(Tag::Closure(_), _)) => {
                let chain = chain.ok_or_else(|| self.stuck(NO_SUMMARY))?;
                let summarised = self.summarise_closure(value, Measures::FLAT, chain, path)?;
                self.size_by(measure, &summarised, Some(chain), path)
            }
            _ => Err(self.stuck(NO_SUMMARY)),
        }
    }

    /// Charges the cost summary at the first argument.
    fn run_summary(
        &mut self,
        measures: Measures,
        chain: Option<Origin>,
        fields: &[Val],
        stack: &[Val],
        mut path: Path,
    ) -> Result<Exits, Halt> {
        self.wanted = None;
        self.leak(stack, &mut path);
        path.known.leaked.extend(chain);
        let size = self.size_by(measures.argument, stack.last().unwrap_or(&Val::Top), chain, &mut path)?;
        let fields = numbers(fields);
        let (cost, result) = fields.split_at(measures.degree + 1);
        let (amount, result) = (polynomial(cost, &size), polynomial(result, &size));
        if amount.contents().undefined || result.contents().undefined {
            return Err(self.stuck(NO_SUMMARY));
        }
        self.pay(&mut path, amount);
        Ok(vec![(path, measuring(measures.result, result))])
    }
}
