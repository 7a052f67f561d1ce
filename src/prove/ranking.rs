//! Shows that every endless chain of calls ends up going round at one point.
//!
//! A measure that no call raises, and that some calls lower while it is bounded below, rules those calls out of any
//! endless chain. The rest are treated in the same way, which makes the ranking lexicographic: for `T(i, j − 1)` and
//! `T(i − 1, m)`, first `i` removes the second call and then `j` the first.

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use crate::algebra::{Expr, PathCondition, Relation};
use crate::base::number::RationalExt;
use crate::base::work;
use crate::recurrence::journal::{self, Reason};
use crate::recurrence::{Component, Equation, Site};

/// How many measures may be tried for one group of calls.
const MAX_TRIALS: u32 = 400;

/// A call from one member of a component to another.
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub site: Site,
}

/// The groups of members that may call each other for ever with the same arguments, if nothing else can go on.
pub fn loops(component: &Component, edges: &[Edge]) -> Option<Vec<Vec<usize>>> {
    let stays = |edge: &&Edge| !edge.site.is_enclosed && edge.site.arguments == component.equation(edge.from).point();
    let mut pending = vec![edges.iter().collect::<Vec<_>>()];
    let mut groups = Vec::new();
    while let Some(edges) = pending.pop() {
        let graph: DiGraphMap<usize, ()> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
        for group in tarjan_scc(&graph) {
            let is_inner = |edge: &&Edge| group.contains(&edge.from) && group.contains(&edge.to);
            let inner: Vec<_> = edges.iter().copied().filter(is_inner).collect();
            if !inner.iter().all(stays) {
                pending.push(Ranking::new(component, &group, &inner).extend(&mut Vec::new(), &mut { MAX_TRIALS })?);
            } else if !inner.is_empty() {
                groups.push(group);
            }
        }
    }
    Some(groups)
}

/// Functions of the parameters that may count down: the parameters, the guards among these facts, and the total size.
pub fn measures<'a>(equation: &Equation, facts: impl Iterator<Item = &'a PathCondition>) -> Vec<Expr> {
    let mut known = equation.body.vars();
    known.extend(equation.params.iter().cloned());
    let mut found = equation.point();
    for (guard, relation) in facts.flat_map(PathCondition::conds).flat_map(|cond| cond.relations()) {
        // The index of a sum is no part of the state.
        if guard.is_polynomial() && !guard.contents().calls && guard.vars().is_subset(&known) {
            let moving = guard - Expr::rational(guard.numerator().constant_term());
            found.extend((relation == Relation::NonZero).then(|| -&moving));
            found.push(moving);
        }
    }
    found.push(equation.point().into_iter().filter(Expr::is_integer).sum());
    distinct(found)
}

pub fn is_bounded_below(facts: &PathCondition, measure: &Expr) -> bool {
    facts.is_non_negative(measure) || facts.range(measure).0.is_some()
}

fn distinct(all: Vec<Expr>) -> Vec<Expr> {
    all.iter().enumerate().filter(|(at, expr)| !all[..*at].contains(expr)).map(|(_, expr)| expr.clone()).collect()
}

/// The search for one measure for each member of a group.
struct Ranking<'a, 'e> {
    component: &'a Component,
    group: &'a [usize],
    edges: &'a [&'e Edge],
    options: Vec<Vec<Expr>>,
}

impl<'a, 'e> Ranking<'a, 'e> {
    fn new(component: &'a Component, group: &'a [usize], edges: &'a [&'e Edge]) -> Self {
        let own = |member: usize| {
            let facts = edges.iter().filter(|edge| edge.from == member).map(|edge| &edge.site.facts);
            (component.equation(member), measures(component.equation(member), facts))
        };
        let all: Vec<_> = group.iter().map(|member| own(*member)).collect();
        // A member that only passes its arguments on has no guard, and borrows those of the others.
        let options = all.iter().map(|(equation, own)| {
            let alike = all.iter().filter(|(other, _)| other.params.len() == equation.params.len());
            let point = equation.point();
            let borrowed = alike.flat_map(|(other, theirs)| theirs.iter().map(|m| other.instantiate(m, &point)));
            distinct(own.iter().cloned().chain(borrowed).collect())
        });
        Ranking { component, group, edges, options: options.collect() }
    }

    /// Completes the measures chosen so far, and gives the calls that they do not lower, which are fewer than all.
    fn extend(&self, chosen: &mut Vec<Expr>, trials: &mut u32) -> Option<Vec<&'e Edge>> {
        let Some(options) = self.options.get(chosen.len()) else {
            let level: Vec<_> = self.edges.iter().copied().filter(|edge| !self.lowers(edge, chosen)).collect();
            let measures = || Reason::Measure(self.group.iter().copied().zip(chosen.iter().cloned()).collect());
            return (level.len() < self.edges.len()).then_some(level).inspect(|_| journal::record(measures));
        };
        let member = self.group[chosen.len()];
        for measure in options {
            *trials = trials.checked_sub(1).filter(|_| !work::is_exhausted())?;
            chosen.push(measure.clone());
            let mut touching = self.edges.iter().filter(|edge| edge.from == member || edge.to == member);
            let never_rises = touching
                .all(|edge| self.fall(edge, chosen).is_none_or(|(_, fall)| edge.site.facts.is_non_negative(&fall)));
            if never_rises && let Some(level) = self.extend(chosen, trials) {
                return Some(level);
            }
            chosen.pop();
        }
        None
    }

    /// The measure before a call and how far it falls, if both ends have one yet.
    fn fall<'m>(&self, edge: &Edge, chosen: &'m [Expr]) -> Option<(&'m Expr, Expr)> {
        let measure = |member| chosen.get(self.group.iter().position(|other| *other == member)?);
        let before = measure(edge.from)?;
        Some((before, before - self.component.equation(edge.to).instantiate(measure(edge.to)?, &edge.site.arguments)))
    }

    fn lowers(&self, edge: &Edge, chosen: &[Expr]) -> bool {
        let facts = &edge.site.facts;
        self.fall(edge, chosen).is_some_and(|(before, fall)| {
            let is_step =
                fall.as_rational().map_or_else(|| facts.is_non_negative(&(&fall - 1)), |c| c.sign_number() > 0);
            is_step && is_bounded_below(facts, before)
        })
    }
}
