//! The tree of a formula or a condition as it was typed, and the statements made of them.

use super::token::Builtin;
use crate::base::diagnostic::Span;
use crate::base::number::{Rational, whole};
use crate::notation::formula::Comparison;

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Number(Rational),
    Name(String),
    Infinity,
    Pi,
    /// The `...` among terms or factors.
    Dots,
    Add,
    Neg,
    Mul,
    /// A factor that divides.
    Inverse,
    Pow,
    Call(String),
    Apply(Builtin),
    /// With the name of its index. The parts are the body and the two ends.
    Fold(Builtin, String),
    /// The parts are a condition and its value, in turn.
    Cases,
    Compare(Comparison),
    And,
    Or,
    Not,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub op: Op,
    pub parts: Vec<Node>,
    pub span: Span,
}

/// Equal wherever they stand.
impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.op == other.op && self.parts == other.parts
    }
}

impl Node {
    pub fn leaf(op: Op, span: Span) -> Node {
        Node { op, parts: Vec::new(), span }
    }

    pub fn int(value: i64, span: Span) -> Node {
        Node::leaf(Op::Number(whole(value)), span)
    }

    /// The condition that always holds.
    pub fn truth(span: Span) -> Node {
        Node::leaf(Op::And, span)
    }

    /// It spans its parts.
    pub fn of(op: Op, parts: Vec<Node>) -> Node {
        let start = parts.iter().map(|part| part.span.start).min().unwrap_or(0);
        let end = parts.iter().map(|part| part.span.end).max().unwrap_or(0);
        Node { op, parts, span: Span { start, end } }
    }

    /// A sum, product, conjunction or disjunction, or else its only part.
    pub fn joined(op: Op, parts: Vec<Node>) -> Node {
        <[Node; 1]>::try_from(parts).map_or_else(|parts| Node::of(op, parts), |[only]| only)
    }

    pub fn plus(self, offset: i64) -> Node {
        let offset = Node::int(offset, self.span);
        Node::of(Op::Add, vec![self, offset])
    }

    pub fn over(self, divisor: Node) -> Node {
        Node::of(Op::Mul, vec![self, Node::of(Op::Inverse, vec![divisor])])
    }

    pub fn name(&self) -> Option<&str> {
        if let Op::Name(name) = &self.op { Some(name) } else { None }
    }

    pub fn is_call(&self) -> bool {
        matches!(self.op, Op::Call(_))
    }

    /// This node and all below it, parents first.
    pub fn all(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts.iter().rev());
            Some(next)
        })
    }

    pub fn has_call(&self) -> bool {
        self.all().any(Node::is_call)
    }

    /// The names that no fold inside binds, with repeats.
    pub fn free_names(&self) -> Vec<&Node> {
        let inner = self.parts.iter().enumerate().flat_map(|(at, part)| {
            let mut names = part.free_names();
            if let (Op::Fold(_, index), 0) = (&self.op, at) {
                names.retain(|node| node.name() != Some(index));
            }
            names
        });
        self.name().map(|_| self).into_iter().chain(inner).collect()
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.free_names().iter().any(|node| node.name() == Some(name))
    }

    /// The parts of a conjunction, at any depth.
    pub fn conjuncts(self) -> Vec<Node> {
        if self.op == Op::And { self.parts.into_iter().flat_map(Node::conjuncts).collect() } else { vec![self] }
    }
}

/// One equation or inequality with an unknown on its left.
#[derive(Clone, Debug)]
pub struct Statement {
    pub left: Node,
    pub comparison: Comparison,
    pub right: Node,
    /// The conditions under which it holds.
    pub guards: Vec<Node>,
}

impl Statement {
    pub fn span(&self) -> Span {
        Span {
            start: self.left.span.start.min(self.right.span.start),
            end: self.left.span.end.max(self.right.span.end),
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        [&self.left, &self.right].into_iter().chain(&self.guards)
    }
}

/// A condition that is not tied to an equation by `if`, such as `n > 1`, `0 < p < 1` or `q = 1 - p`.
pub struct Aside {
    pub condition: Node,
    /// The statements that it stands beside.
    pub beside: std::ops::Range<usize>,
}

/// The rules of reading that were applied, as sentences for the report.
#[derive(Clone, Debug, Default)]
pub struct Conventions(pub Vec<String>);

impl Conventions {
    /// More than these would bury the answer.
    const MOST: usize = 40;

    pub fn add(&mut self, sentence: impl Into<String>) {
        let sentence = sentence.into();
        if self.0.len() < Self::MOST && !self.0.contains(&sentence) {
            self.0.push(sentence);
        }
    }
}
