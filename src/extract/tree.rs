//! The size program: first-order procedures over numbers, which cost what the source program costs.
//!
//! `qsort` becomes `Branch(n = 0, Return, Draw(s, Call(partition, s, n−1−s, Call(qsort, s, …))))`.

use super::Remark;
use super::precision::Origin;
use crate::algebra::{Cond, Expr, PathCondition, Var};
use crate::base::diagnostic::Span;
use crate::calculus::CompId;

/// An index into the nodes of one procedure, whose root is 0.
pub type NodeId = usize;

#[derive(Clone, Debug)]
pub enum Node {
    /// The end of a path whose result is not wanted.
    End,
    Return {
        outcome: usize,
        slots: Vec<Expr>,
    },
    /// A run-time error.
    Fail(Remark),
    Charge(Expr, NodeId, Option<Span>),
    /// Runs the first to an `End`, and then the second.
    Then(NodeId, NodeId),
    Branch(Cond, NodeId, NodeId),
    /// The first has the probability.
    Choice(Expr, NodeId, NodeId, Option<Span>),
    /// It is not known which of them runs.
    Nondeterministic(Remark, NodeId, NodeId),
    Draw(Box<Draw>),
    Call(Box<Call>),
    CostSummary(Box<CostSummary>),
}

/// Names what a closure would cost and give, without running it.
#[derive(Clone, Debug)]
pub struct CostSummary {
    pub chain: Origin,
    /// The closure on an argument of this size. It returns the size of its result.
    pub body: NodeId,
    pub size: Var,
    /// The coefficients of the powers of the size, where they are not known otherwise.
    pub cost: Vec<Var>,
    pub result: Vec<Var>,
    pub facts: PathCondition,
    pub next: NodeId,
}

#[derive(Clone, Debug)]
pub struct Draw {
    pub var: Var,
    pub low: Expr,
    pub high: Expr,
    pub law: Law,
    /// What holds before the draw.
    pub facts: PathCondition,
    pub next: NodeId,
    pub span: Option<Span>,
    /// Whether it is the rank of a key, and not a number that the program drew.
    pub is_rank: bool,
}

#[derive(Clone, Debug)]
pub enum Law {
    /// The probability of a whole value, or the density of a real one.
    Weight(Expr),
    Unknown(Remark),
}

#[derive(Clone, Debug)]
pub struct Call {
    pub procedure: usize,
    pub arguments: Vec<Expr>,
    /// What holds before the call.
    pub facts: PathCondition,
    /// One for each outcome that can occur here.
    pub continuations: Vec<Continuation>,
    pub assumed_mean: Option<AssumedMean>,
    /// Whether it only replays work that has been paid for.
    pub is_free: bool,
    pub span: Option<Span>,
}

/// That the mean of a measure of the result is at most a bound.
#[derive(Clone, Debug)]
pub struct AssumedMean {
    /// An index into the program's assumptions.
    pub assumption: usize,
    /// Over the open slots of the call's one continuation.
    pub measure: Expr,
    pub bound: Expr,
}

/// What follows one outcome of a call.
#[derive(Clone, Debug)]
pub struct Continuation {
    pub outcome: usize,
    /// The slots of the result that the arguments do not determine by an affine relation.
    pub open: Vec<(usize, Var)>,
    /// What holds of them and of the arguments.
    pub assumed: Vec<Cond>,
    /// The cost of the call, if the arguments and the result determine it.
    pub cost: Option<Expr>,
    pub next: NodeId,
}

#[derive(Clone, Debug)]
pub struct Procedure {
    pub code: CompId,
    pub name: String,
    /// Each with what it measures.
    pub params: Vec<(Var, String)>,
    /// Which of them are coefficients in the cost summaries of closures.
    pub coefficients: Vec<usize>,
    /// Holds at every call.
    pub domain: Vec<Cond>,
    pub nodes: Vec<Node>,
    /// When its description became final. That is the same for procedures that call each other, and earlier for
    /// their helpers.
    pub finished: usize,
}

impl Procedure {
    pub fn blank(code: CompId, name: String) -> Procedure {
        let (params, coefficients, domain, nodes, finished) = Default::default();
        Procedure { code, name, params, coefficients, domain, nodes, finished }
    }
}

impl Continuation {
    /// The cost of the call, if the arguments alone determine it.
    pub fn sure_cost(&self) -> Option<&Expr> {
        self.cost.as_ref().filter(|cost| !self.open.iter().any(|(_, var)| cost.mentions(var)))
    }
}

impl Node {
    pub fn successors(&self) -> Vec<NodeId> {
        match self {
            Node::End | Node::Return { .. } | Node::Fail(_) => Vec::new(),
            Node::Charge(_, next, _) => vec![*next],
            Node::Then(a, b) | Node::Branch(_, a, b) | Node::Choice(_, a, b, _) | Node::Nondeterministic(_, a, b) => {
                vec![*a, *b]
            }
            Node::Draw(draw) => vec![draw.next],
            Node::CostSummary(summary) => vec![summary.body, summary.next],
            Node::Call(call) => call.continuations.iter().map(|continuation| continuation.next).collect(),
        }
    }

    pub fn mentions(&self, var: &Var) -> bool {
        let any = |exprs: &[Expr]| exprs.iter().any(|expr| expr.mentions(var));
        match self {
            Node::Return { slots, .. } => any(slots),
            Node::Charge(value, ..) | Node::Choice(value, ..) => value.mentions(var),
            Node::Branch(cond, ..) => cond.mentions(var),
            Node::Draw(draw) => draw.low.mentions(var) || draw.high.mentions(var),
            Node::Call(call) => any(&call.arguments),
            Node::End | Node::Fail(_) | Node::Then(..) | Node::Nondeterministic(..) | Node::CostSummary(_) => false,
        }
    }

    pub fn binds(&self, var: &Var) -> bool {
        match self {
            Node::Draw(draw) => draw.var == *var,
            Node::Call(call) => {
                call.continuations.iter().flat_map(|continuation| &continuation.open).any(|(_, open)| open == var)
            }
            Node::CostSummary(summary) => summary.cost.contains(var) || summary.result.contains(var),
            _ => false,
        }
    }
}
