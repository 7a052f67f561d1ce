//! Runs the first half of a `Bind`, and keeps the second from being run once for each of exponentially many paths.
//!
//! The paths out of the first half are joined if its result is dropped, or is a truth value that no draw decides.
//! Otherwise a few go on separately. When they are many, the result becomes a number by cases, or else the first half
//! becomes a procedure.

use super::numbers::{is_truth_value, is_zero, select};
use super::{Env, Executor, Exits, Halt, Invocation, Path};
use crate::algebra::{Cond, Expr, PathCondition, Sort};
use crate::calculus::CompId;
use crate::extract::basic_blocks::is_long_row;
use crate::extract::domains::Blur;
use crate::extract::domains::values::Val;
use crate::extract::precision::Grant;
use crate::extract::tree::{Node, NodeId};

const MAX_COPIES: usize = 48;
/// How many paths may each run a long row of statements.
const FEW_COPIES: usize = 3;
/// Past this many facts, a statement whose result is dropped leaves none behind.
const MAX_FACTS: usize = 24;

impl Executor<'_> {
    pub(super) fn run_first(
        &mut self,
        first: CompId,
        is_used: bool,
        rest: CompId,
        env: &Env,
        mut path: Path,
    ) -> Result<Exits, Halt> {
        let conds = path.facts.conds();
        if conds.len() > 2 * MAX_FACTS {
            // Each question costs more with each fact. The first speak of the sizes, and the last of what is at hand.
            path.facts = PathCondition::of(conds[..MAX_FACTS / 2].iter().chain(&conds[conds.len() - MAX_FACTS / 2..]));
        }
        let (mut before, mark) = (path.clone(), self.frame.nodes.len());
        let mut exits = self.run(first, env.clone(), Vec::new(), path)?;
        for (path, value) in &mut exits {
            let blur = if is_used { self.blur([&*value], path) } else { Blur::None };
            path.known.contain(&before.known, blur);
        }
        let is_crowded = |(path, _): &(Path, Val)| path.facts.conds().len() > MAX_FACTS.max(before.facts.conds().len());
        let is_worth_joining = exits.len() > 1 || exits.iter().any(is_crowded);
        let draws_nothing = exits.iter().all(|(path, _)| path.known.is_same(&before.known));
        if !is_used && if draws_nothing { is_worth_joining } else { self.trust_to_end(before.node, mark) } {
            let moved = self.blank();
            self.frame.nodes.swap(before.node, moved);
            self.step(&mut before, |next| Node::Then(moved, next));
            if exits.iter().any(|(path, _)| path.spent != before.spent) {
                before.spent = Self::unknown_number(Sort::NonNegative);
            }
            return Ok(vec![(before, Val::Top)]);
        }
        if exits.len() <= 1 {
            exits.iter_mut().for_each(|(path, _)| path.copies = before.copies);
            return Ok(exits);
        }
        let truth = draws_nothing.then(|| self.truth(before.node, &exits)).flatten();
        let copies = before.copies.saturating_mul(exits.len());
        if truth.is_none() && copies <= if is_long_row(self.world.program, rest) { FEW_COPIES } else { MAX_COPIES } {
            exits.iter_mut().for_each(|(path, _)| path.copies = copies);
            return Ok(exits);
        }
        let truth = truth.map(|cond| Expr::ite(cond, Expr::zero(), Expr::one()));
        let joined = truth.or_else(|| draws_nothing.then(|| self.number(before.node, &exits)).flatten());
        if joined.is_none() && self.is_running(first) {
            return Ok(exits);
        }
        self.frame.nodes.truncate(mark);
        self.frame.nodes[before.node] = Node::End;
        match joined {
            Some(number) => Ok(vec![(before, Val::Num(number))]),
            None => self.call(Invocation::new(first, self.captured(first, env), Vec::new()), before),
        }
    }

    /// Whether the statement at this node, whose other nodes start at `mark`, can be taken to end. What it learnt of
    /// the keys can then be forgotten, as the expectation of a sum is the sum of the expectations.
    fn trust_to_end(&mut self, root: NodeId, mark: usize) -> bool {
        let mut called = Vec::new();
        for node in self.frame.nodes[mark..].iter().chain([&self.frame.nodes[root]]) {
            match node {
                Node::Fail(_) => return false,
                Node::Call(call) => called.push(call.procedure),
                _ => {}
            }
        }
        self.precision.grants().contains(&Grant::Trust)
            && called.iter().all(|id| self.is_finished(*id) && self.may_trust(*id))
            && called.into_iter().all(|id| self.trusts(id))
    }

    /// The result by cases, if only branches lie between this node and the exits. What the cases share stays outside
    /// them, or a row of `s <- (if … then s + 1 else s)` would double at each step.
    fn number(&self, node: NodeId, exits: &Exits) -> Option<Expr> {
        if let Node::Branch(cond, yes, no) = &self.frame.nodes[node] {
            let (yes, no) = (self.number(*yes, exits)?, self.number(*no, exits)?);
            let gain = &yes - &no;
            if gain.contents().conditions {
                let is_chain = !yes.contents().conditions || !no.contents().conditions;
                return is_chain.then(|| Expr::ite(cond.clone(), yes, no));
            }
            let is_loss = gain.as_rational().is_some_and(|gain| gain < crate::base::number::Rational::ZERO);
            let (cond, gain, base) = if is_loss { (cond.negated(), -gain, yes) } else { (cond.clone(), gain, no) };
            return base.is_polynomial().then(|| base + Expr::ite(cond, gain, Expr::zero()));
        }
        let (_, Val::Num(value)) = exits.iter().find(|(path, _)| path.node == node)? else { return None };
        Some(value.clone()).filter(Expr::is_polynomial)
    }

    /// When the result is true, if only branches lie between this node and the exits, and all give truth values.
    fn truth(&self, node: NodeId, exits: &Exits) -> Option<Cond> {
        if let Node::Branch(cond, yes, no) = &self.frame.nodes[node] {
            return Some(select(cond, self.truth(*yes, exits)?, self.truth(*no, exits)?));
        }
        match exits.iter().find(|(path, _)| path.node == node)? {
            (_, Val::Num(value)) if is_truth_value(value) => Some(is_zero(value)),
            _ => None,
        }
    }
}
