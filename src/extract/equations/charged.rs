//! Powers of the cost, jointly with a question about the result, for programs that surely end.
//!
//! A step that costs `c` before a rest that costs `d` has `(c + d)² = c² + 2cd + d²`. The rest may depend on the
//! step's result `r`, so the middle term is the mean of `c · D(r)`, where `D` is the rest's expected cost. That is
//! asked of the step as one question, and so the link between its cost and its result is kept.

use super::{Query, Writer};
use crate::algebra::{Expr, Var};
use crate::base::stack::with_stack;
use crate::base::work;
use crate::extract::tree::{Call, Node, NodeId};

/// The mean of the asked quantity times each power of the cost, from the power 0 up.
type Powers = Vec<Expr>;

/// The binomial expansion, in which `term(j, rest)` is the mean of the step's cost to the power `j` times `rest`.
fn expanded(power: usize, mut term: impl FnMut(usize, usize) -> Expr) -> Expr {
    let ways = |own: usize| Expr::int(power as i64).binomial(&Expr::int(own as i64));
    (0..=power).map(|own| ways(own) * term(own, power - own)).sum()
}

impl Writer<'_> {
    /// The mean of the quantity times this power of the cost.
    pub(super) fn charged(&mut self, nodes: &[Node], node: NodeId, power: usize, query: &Query, at: &[Var]) -> Expr {
        self.powers(nodes, node, power, query, at).swap_remove(power)
    }

    fn powers(&mut self, nodes: &[Node], node: NodeId, highest: usize, query: &Query, values: &[Var]) -> Powers {
        let all = 0..=highest;
        if !work::spend(6) {
            return all.map(|_| Expr::undefined()).collect();
        }
        let mut fold = |node: &NodeId, query| with_stack(|| self.powers(nodes, *node, highest, query, values));
        match &nodes[node] {
            Node::End | Node::Return { .. } | Node::Fail(_) => {
                all.map(|power| if power == 0 { self.fold(nodes, node, query, values) } else { Expr::zero() }).collect()
            }
            Node::Charge(amount, next, _) => {
                let later = fold(next, query);
                all.map(|power| expanded(power, |own, rest| amount.powi(own as i64) * &later[rest])).collect()
            }
            Node::Then(first, second) => {
                let (first, later) = (fold(first, &Query::Mass), fold(second, query));
                let first: Powers = first.iter().map(|own| self.resolved(own)).collect();
                all.map(|power| expanded(power, |own, rest| &first[own] * &later[rest])).collect()
            }
            Node::Branch(cond, yes, no) => {
                let both = fold(yes, query).into_iter().zip(fold(no, query));
                both.map(|(yes, no)| Expr::ite(cond.clone(), yes, no)).collect()
            }
            Node::Choice(chance, yes, no, _) => {
                let both = fold(yes, query).into_iter().zip(fold(no, query));
                both.map(|(yes, no)| if yes == no { yes } else { chance * yes + (Expr::one() - chance) * no }).collect()
            }
            Node::Nondeterministic(remark, first, second) => {
                let both = fold(first, query).into_iter().zip(fold(second, query));
                both.map(|(first, second)| self.either(vec![first, second], remark)).collect()
            }
            Node::Draw(draw) => fold(&draw.next, query).iter().map(|later| self.over(draw, later)).collect(),
            Node::CostSummary(summary) => {
                fold(&summary.next, query).iter().map(|later| self.with_summary(nodes, summary, later)).collect()
            }
            Node::Call(call) => {
                let later: Vec<_> =
                    call.continuations.iter().map(|continuation| fold(&continuation.next, query)).collect();
                let worths = |rest: usize| later.iter().map(|powers| powers[rest].clone()).collect::<Vec<_>>();
                all.map(|power| expanded(power, |own, rest| self.after_charged(call, own, &worths(rest), query)))
                    .collect()
            }
        }
    }

    /// The mean of a power of the call's cost times the pre-expectation of what follows it.
    fn after_charged(&mut self, call: &Call, power: usize, later: &[Expr], query: &Query) -> Expr {
        if later.iter().all(Expr::is_zero) {
            return Expr::zero();
        }
        if let Some(cost) = (power > 0).then(|| self.sure_cost(call)).flatten() {
            return cost.powi(power as i64) * self.after_charged(call, 0, later, query);
        }
        match super::fold::common_pre_expectation(call, later) {
            Some(pre_expectation) if power == 0 => self.guarded(call, pre_expectation),
            Some(pre_expectation) => self.own(call, &Query::Mass.charged(power)) * pre_expectation,
            None if matches!(query, Query::Magnitude(..)) => self.by_magnitudes(call, power, later),
            None => self.by_joint_law(call, power, later),
        }
    }
}
