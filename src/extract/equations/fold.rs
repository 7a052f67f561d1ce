//! Folds a procedure's tree from its leaves, in the monad `[0, ∞] × P≤1`.
//!
//! A call followed by something worth `K(result)` is worth its own cost plus `∫ K dμ`, where `μ` is the law of its
//! result and has less than full mass if it may not end. So `charge 3; bottom` costs 3 and `bottom; charge 3` costs 0.

use super::absorb::absorbed;
use super::ranges::precondition;
use super::{Query, Writer};
use crate::algebra::{Cond, Expr, FoldKind, PathCondition, Var};
use crate::base::stack::with_stack;
use crate::base::work;
use crate::extract::Remark;
use crate::extract::basic_blocks::LONG_ROW;
use crate::extract::tree::{Call, Continuation, Draw, Law, Node, NodeId};

pub(super) fn note(remarks: &mut Vec<Remark>, remark: &Remark) {
    if !remarks.contains(remark) {
        remarks.push(remark.clone());
    }
}

/// The worth of the continuations, if it is the same for every result.
pub(super) fn common_pre_expectation<'e>(call: &Call, later: &'e [Expr]) -> Option<&'e Expr> {
    let is_blind = |(continuation, pre_expectation): (&Continuation, &Expr)| {
        *pre_expectation == later[0] && !continuation.open.iter().any(|(_, var)| pre_expectation.mentions(var))
    };
    later.first().filter(|_| call.continuations.iter().zip(later).all(is_blind))
}

/// The calls that follow each other from this node and leave nothing open, each with the node after it.
fn blind_calls(nodes: &[Node], start: NodeId) -> impl Iterator<Item = (&Call, NodeId)> {
    let blind = |node: NodeId| {
        let Node::Call(call) = &nodes[node] else { return None };
        let [continuation] = &call.continuations[..] else { return None };
        continuation.open.is_empty().then_some((&**call, continuation.next))
    };
    std::iter::successors(blind(start), move |(_, next)| blind(*next))
}

impl Writer<'_> {
    pub(super) fn fold(&mut self, nodes: &[Node], node: NodeId, query: &Query, values: &[Var]) -> Expr {
        match query {
            Query::Result(..) => self.result(nodes, node, query).unwrap_or_else(Expr::zero),
            Query::Charged(power, plain) => self.charged(nodes, node, *power, plain, values),
            _ if !work::spend(2) => Expr::undefined(),
            _ => with_stack(|| self.expectation(nodes, node, query, values)),
        }
    }

    fn expectation(&mut self, nodes: &[Node], node: NodeId, query: &Query, values: &[Var]) -> Expr {
        let is_cost = *query == Query::Cost;
        let mut fold = |node: &NodeId| self.fold(nodes, *node, query, values);
        match &nodes[node] {
            Node::End => Expr::int(i64::from(*query == Query::Mass)),
            Node::Return { outcome, slots } => query.at_return(nodes, *outcome, slots, values),
            Node::Fail(remark) => {
                note(&mut self.failures, remark);
                Expr::zero()
            }
            Node::Charge(amount, next, _) if is_cost => amount + fold(next),
            Node::Charge(_, next, _) => fold(next),
            Node::Then(first, second) => {
                let (own, later) = (if is_cost { fold(first) } else { Expr::zero() }, fold(second));
                if later.is_zero() {
                    return own;
                }
                let mass = self.fold(nodes, *first, &Query::Mass, &[]);
                own + self.resolved(&mass) * later
            }
            Node::Branch(cond, yes, no) => Expr::ite(cond.clone(), fold(yes), fold(no)),
            Node::Choice(chance, yes, no, _) => {
                let (yes, no) = (fold(yes), fold(no));
                if yes == no { yes } else { chance * yes + (Expr::one() - chance) * no }
            }
            Node::Nondeterministic(remark, first, second) => {
                let both = vec![fold(first), fold(second)];
                self.either(both, remark)
            }
            Node::Draw(draw) => {
                let later = fold(&draw.next);
                self.over(draw, &later)
            }
            Node::Call(_) if is_cost && blind_calls(nodes, node).nth(LONG_ROW).is_some() => {
                self.row_of_calls(nodes, node)
            }
            Node::Call(call) => {
                let later: Vec<_> = call.continuations.iter().map(|continuation| fold(&continuation.next)).collect();
                self.after(call, &later, query)
            }
            Node::CostSummary(summary) => {
                let later = fold(&summary.next);
                self.with_summary(nodes, summary, &later)
            }
        }
    }

    /// The cost from a long row of calls on. Adding their costs one by one would be quadratic.
    fn row_of_calls(&mut self, nodes: &[Node], start: NodeId) -> Expr {
        let calls: Vec<_> = blind_calls(nodes, start).collect();
        let mut costs: Vec<_> =
            calls.last().map(|(_, next)| self.fold(nodes, *next, &Query::Cost, &[])).into_iter().collect();
        for (call, _) in calls.into_iter().rev() {
            let later = if self.own(call, &Query::Mass).is_one() { Expr::zero() } else { costs.drain(..).sum() };
            costs.push(self.after(call, &[later], &Query::Cost));
        }
        costs.into_iter().sum()
    }

    pub(super) fn either(&mut self, mut both: Vec<Expr>, remark: &Remark) -> Expr {
        if both[0] != both[1] {
            both = both.iter().map(|alternative| self.resolved(alternative)).collect();
        }
        if both[0] != both[1] {
            self.note_guess(remark);
        }
        Expr::either(both)
    }

    pub(super) fn over(&mut self, Draw { var, low, high, law, facts, .. }: &Draw, later: &Expr) -> Expr {
        if !later.mentions(var) {
            return later.clone();
        }
        match law {
            Law::Weight(weight) if var.sort().is_integer() => {
                absorbed(&facts.sum(var, low, high, &(weight * later)), facts)
            }
            Law::Weight(weight) => facts.integral(var, low, high, &(weight * later)),
            Law::Unknown(remark) => {
                let value = self.any(facts, var, low, high, later);
                if value.contents().alternatives {
                    self.note_guess(remark);
                }
                value
            }
        }
    }

    /// The value of `later` at some point of a range that is not empty.
    pub(super) fn any(&mut self, facts: &PathCondition, var: &Var, low: &Expr, high: &Expr, later: &Expr) -> Expr {
        facts.simplify(&Expr::fold(FoldKind::Any, var, low, high, &self.resolved(later)))
    }

    /// What a call and its continuations are worth, given the pre-expectation of each continuation.
    fn after(&mut self, call: &Call, later: &[Expr], query: &Query) -> Expr {
        let cost = match query {
            Query::Cost => self.sure_cost(call).unwrap_or_else(|| self.own(call, query)),
            _ => Expr::zero(),
        };
        match common_pre_expectation(call, later) {
            _ if later.iter().all(Expr::is_zero) => cost,
            Some(pre_expectation) => cost + self.guarded(call, pre_expectation),
            None if matches!(query, Query::Magnitude(..)) => self.by_magnitudes(call, 0, later),
            None => self.by_results(call, later, cost, *query == Query::Cost),
        }
    }

    /// The answer for the call alone. The entry keeps it as a call, for the report to show.
    pub(super) fn own(&mut self, call: &Call, query: &Query) -> Expr {
        let mention = self.mention(call.procedure, query, &call.arguments);
        let value = call.facts.simplify(&self.resolved(&mention));
        let is_trivial = value.is_zero() || (*query == Query::Mass && value.is_one());
        if self.writing.is_empty() && !is_trivial { mention } else { value }
    }

    /// The cost of a call to a helper that surely ends, if it is the same on every run.
    pub(super) fn sure_cost(&mut self, call: &Call) -> Option<Expr> {
        if call.is_free {
            return Some(Expr::zero());
        }
        let cost = call.continuations.first()?.cost.clone()?;
        let is_sure = |continuation: &Continuation| continuation.sure_cost() == Some(&cost);
        let is_helper = self.procedures[call.procedure].finished < self.procedures[self.writing.last()?.key.0].finished;
        (is_helper && call.continuations.iter().all(is_sure) && self.surely_ends(call.procedure)).then_some(cost)
    }

    /// The worth of a continuation that ignores the result, weighted by the chance that it is reached.
    pub(super) fn guarded(&mut self, call: &Call, pre_expectation: &Expr) -> Expr {
        let mass = self.own(call, &Query::Mass);
        if mass.is_one() {
            return pre_expectation.clone();
        }
        let can_return =
            Cond::any(call.continuations.iter().map(|continuation| precondition(&call.facts, continuation)));
        Expr::ite(call.facts.simplify_cond(&can_return), mass * pre_expectation, Expr::zero())
    }

    /// The value of a slot over all the paths that give it one, or `None` if there is no such path.
    fn result(&mut self, nodes: &[Node], node: NodeId, query: &Query) -> Option<Expr> {
        let some_of = |values: Vec<Expr>| (!values.is_empty()).then(|| Expr::either(values));
        if !work::spend(2) {
            return Some(Expr::undefined());
        }
        let mut result = |node: &NodeId| with_stack(|| self.result(nodes, *node, query));
        match &nodes[node] {
            Node::Return { outcome, slots } => matches!(query, Query::Result(wanted, _) if wanted == outcome)
                .then(|| query.at_return(nodes, *outcome, slots, &[])),
            Node::End | Node::Fail(_) => None,
            Node::Charge(_, next, _) | Node::Then(_, next) => result(next),
            Node::Branch(cond, yes, no) => match (result(yes), result(no)) {
                (Some(yes), Some(no)) => Some(Expr::ite(cond.clone(), yes, no)),
                (yes, no) => yes.or(no),
            },
            Node::Choice(_, first, second, _) | Node::Nondeterministic(_, first, second) => {
                some_of([first, second].into_iter().filter_map(result).collect())
            }
            Node::CostSummary(summary) => {
                let later = result(&summary.next)?;
                Some(self.with_summary(nodes, summary, &later))
            }
            Node::Draw(draw) => {
                let later = result(&draw.next)?;
                Some(self.any(&draw.facts, &draw.var, &draw.low, &draw.high, &later))
            }
            Node::Call(call) => {
                let later: Vec<_> = call
                    .continuations
                    .iter()
                    .filter_map(|continuation| Some((continuation, result(&continuation.next)?)))
                    .collect();
                let mut settle = |(continuation, value): (&Continuation, Expr)| {
                    let wanted = continuation.open.iter().filter(|(_, var)| value.mentions(var));
                    let values: Vec<_> =
                        wanted.map(|open| (open.1.clone(), self.value_of(call, continuation, open))).collect();
                    value.substitute(&values)
                };
                some_of(later.into_iter().map(&mut settle).collect())
            }
        }
    }
}
