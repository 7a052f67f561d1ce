//! Finds the term of the expected cost that each charge and each call of a procedure gives.
//!
//! By linearity of expectation that is its own cost, weighted by all that lies on the way to it. A call `T(i)` after a
//! uniform draw of `i` below `n` gives `(1/n)·Σ T(i)`. Behind a guess, or a result with a law of its own, the cost is
//! not a sum of such terms, and none is given.

use crate::algebra::{Cond, Expr, FoldKind, Var};
use crate::base::diagnostic::Span;
use crate::extract::tree::{Call, Draw, Law, Node, NodeId};
use crate::extract::{Posed, Provenance, Remark};

/// The most nodes of one procedure that are looked at.
const MAX_NODES: usize = 600;

#[derive(Clone, Copy)]
pub enum Event<'a> {
    Charge(&'a Expr),
    Coin(&'a Expr),
    Draw(&'a Draw),
    /// With the number that is not known, if it is one.
    Guess(&'a Remark, Option<&'a Draw>),
    Failure(&'a Remark),
    Call(&'a Call),
}

/// What happens at one place in the source, on each path that leads there.
pub struct Place<'a> {
    pub span: Option<Span>,
    pub events: Vec<Event<'a>>,
    /// What it adds to the cost, if that is a sum of terms of its own.
    pub terms: Option<Vec<Term>>,
}

/// What is added where the conditions hold. Its sums are as the draws made them.
pub struct Term {
    pub when: Vec<Cond>,
    pub value: Expr,
}

/// What lies on the way to a node.
enum Weight<'a> {
    When(Cond),
    Times(Expr),
    Mean(&'a Draw, &'a Expr),
    /// Numbers whose law is not at hand.
    Open(Vec<&'a Var>),
    Unknown,
}

pub struct Walker<'a> {
    provenance: &'a Provenance,
    nodes: &'a [Node],
    way: Vec<Weight<'a>>,
    pub places: Vec<Place<'a>>,
    visits: usize,
}

pub fn call_of(posed: &Posed, arguments: &[Expr]) -> Expr {
    Expr::call(posed.unknown, posed.used.iter().map(|at| arguments[*at].clone()).collect())
}

/// The call of its unknown, or else the cost that every run has.
pub fn cost_of(provenance: &Provenance, call: &Call) -> Option<Expr> {
    let callee = &provenance.procedures[call.procedure];
    let sure = || {
        let cost = call.continuations.first()?.sure_cost()?;
        (callee.surely_ends && call.continuations.iter().all(|own| own.sure_cost() == Some(cost))).then(|| cost.clone())
    };
    match &callee.cost {
        _ if call.is_free => Some(Expr::zero()),
        Some(posed) => Some(call_of(posed, &call.arguments)),
        None => sure(),
    }
}

/// The nodes from this one on.
pub fn below(nodes: &[Node], start: NodeId) -> impl Iterator<Item = &Node> {
    let mut pending = vec![start];
    std::iter::from_fn(move || {
        let node = &nodes[pending.pop()?];
        pending.extend(node.successors());
        Some(node)
    })
}

impl<'a> Walker<'a> {
    pub fn through(provenance: &'a Provenance, nodes: &'a [Node]) -> Self {
        let mut walker = Walker { provenance, nodes, way: Vec::new(), places: Vec::new(), visits: 0 };
        walker.visit(0);
        walker
    }

    pub fn is_complete(&self) -> bool {
        self.visits <= MAX_NODES
    }

    fn under(&mut self, weight: Weight<'a>, node: NodeId) {
        self.way.push(weight);
        self.visit(node);
        self.way.pop();
    }

    fn visit(&mut self, node: NodeId) {
        self.visits += 1;
        if !self.is_complete() {
            return;
        }
        let (zero, nodes) = (Some(Expr::zero()), self.nodes);
        match &nodes[node] {
            Node::End | Node::Return { .. } => {}
            Node::Fail(remark) => self.note(remark.span, Event::Failure(remark), zero),
            Node::Charge(amount, next, span) => {
                self.note(*span, Event::Charge(amount), Some(amount.clone()));
                self.visit(*next);
            }
            Node::Then(first, second) => {
                self.visit(*first);
                let ends = below(nodes, *first).all(|node| match node {
                    Node::Call(call) => self.provenance.procedures[call.procedure].surely_ends,
                    other => !matches!(other, Node::Fail(_)),
                });
                self.under(if ends { Weight::Times(Expr::one()) } else { Weight::Unknown }, *second);
            }
            Node::Branch(cond, yes, no) => {
                self.under(Weight::When(cond.clone()), *yes);
                self.under(Weight::When(cond.negated()), *no);
            }
            Node::Choice(chance, yes, no, span) => {
                self.note(*span, Event::Coin(chance), zero);
                self.under(Weight::Times(chance.clone()), *yes);
                self.under(Weight::Times(Expr::one() - chance), *no);
            }
            Node::Nondeterministic(remark, first, second) => {
                self.note(remark.span, Event::Guess(remark, None), zero);
                [first, second].into_iter().for_each(|side| self.under(Weight::Unknown, *side));
            }
            Node::Draw(draw) => {
                let (event, weight) = match &draw.law {
                    Law::Weight(weight) => (Event::Draw(draw), Weight::Mean(draw, weight)),
                    Law::Unknown(remark) => (Event::Guess(remark, Some(draw)), Weight::Open(vec![&draw.var])),
                };
                if below(nodes, draw.next).any(|node| !matches!(node, Node::Return { .. }) && node.mentions(&draw.var))
                {
                    self.note(draw.span, event, zero);
                }
                self.under(weight, draw.next);
            }
            Node::Call(call) => {
                self.note(call.span, Event::Call(call), cost_of(self.provenance, call));
                let callee = &self.provenance.procedures[call.procedure];
                for continuation in &call.continuations {
                    self.way.push(match &callee.mass {
                        _ if call.continuations.len() > 1 => Weight::Unknown,
                        _ if callee.surely_ends => Weight::Times(Expr::one()),
                        Some(mass) => Weight::Times(call_of(mass, &call.arguments)),
                        None => Weight::Unknown,
                    });
                    self.under(Weight::Open(continuation.open.iter().map(|(_, var)| var).collect()), continuation.next);
                    self.way.pop();
                }
            }
            Node::CostSummary(summary) => {
                let open = summary.cost.iter().chain(&summary.result).collect();
                self.under(Weight::Open(open), summary.next);
            }
        }
    }

    fn weighted(&self, cost: Expr) -> Option<Term> {
        let mut when = Vec::new();
        let is_bound = |cond: &Cond| {
            self.way.iter().any(|weight| match weight {
                Weight::Mean(draw, _) => cond.mentions(&draw.var),
                Weight::Open(vars) => vars.iter().any(|var| cond.mentions(var)),
                _ => false,
            })
        };
        let value = self.way.iter().rev().try_fold(cost, |term, weight| match weight {
            _ if term.is_zero() => Some(term),
            Weight::When(cond) if !is_bound(cond) => {
                when.insert(0, cond.clone());
                Some(term)
            }
            Weight::When(cond) => Some(Expr::ite(cond.clone(), term, Expr::zero())),
            Weight::Times(factor) => Some(term * factor),
            Weight::Mean(draw, _) if !term.mentions(&draw.var) => Some(term),
            Weight::Mean(Draw { var, low, high, facts, .. }, weight) => {
                let kind = if var.sort().is_integer() { FoldKind::Sum } else { FoldKind::Integral };
                let (body, contents) = (&term * *weight, term.contents());
                Some(match contents.calls && !contents.conditions {
                    true => Expr::fold(kind, var, low, high, &body),
                    false => facts.fold(kind, var, low, high, &body),
                })
            }
            Weight::Open(vars) => (!vars.iter().any(|var| term.mentions(var))).then_some(term),
            Weight::Unknown => None,
        })?;
        Some(Term { when, value })
    }

    fn note(&mut self, span: Option<Span>, event: Event<'a>, cost: Option<Expr>) {
        let term = cost.and_then(|cost| self.weighted(cost));
        let callee = |event: Event| if let Event::Call(call) = event { Some(call.procedure) } else { None };
        let kind = |event: Event<'a>| (std::mem::discriminant(&event), callee(event));
        let known = self.places.iter().position(|place| place.span == span && kind(place.events[0]) == kind(event));
        let at = known.unwrap_or_else(|| {
            self.places.push(Place { span, events: Vec::new(), terms: Some(Vec::new()) });
            self.places.len() - 1
        });
        let Place { events, terms, .. } = &mut self.places[at];
        events.push(event);
        match (terms.as_mut(), term) {
            (Some(all), Some(term)) => match all.iter_mut().find(|other| other.when == term.when) {
                Some(other) => other.value = &other.value + term.value,
                None => all.push(term),
            },
            _ => *terms = None,
        }
    }
}
