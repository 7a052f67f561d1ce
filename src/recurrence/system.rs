//! A closed system of equations, and its dependency graph.
//!
//! Coin tosses until `n` heads in a row are one equation, `T(n) = ite(n = 0, 0, 1 + T(n−1) + T(n)/2)`.

use std::collections::BTreeSet;

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use crate::algebra::{Cond, Expr, PathCondition, Sort, Unknown, Var};

/// Which solution an equation stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The least solution in `[0, ∞]`. The right side is monotone in the unknowns, and not negative when they are not.
    Expectation,
    /// As an expectation, and known to be at most 1.
    Probability,
    /// What every run that ends returns. Any function that satisfies all the alternatives is right wherever a run
    /// ends, and nothing depends on its value elsewhere.
    Result,
    /// Values may have either sign, so only a recursion that has one solution defines them.
    Signed,
}

impl Role {
    /// The set that the values lie in, unless more is known.
    pub fn usual_sort(self) -> Sort {
        match self {
            Role::Expectation => Sort::NonNegative,
            Role::Probability => Sort::Unit,
            Role::Result | Role::Signed => Sort::Real,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    /// A letter, then perhaps `_` and a subscript. Several equations may suggest the same name.
    pub name: String,
    pub meaning: String,
    pub role: Role,
    /// Any other free variable of the body is a symbol of the whole system.
    pub params: Vec<Var>,
    /// Beside the sorts of the parameters, this holds at every call whose value matters.
    pub domain: Vec<Cond>,
    pub body: Expr,
}

impl Equation {
    pub fn facts(&self) -> PathCondition {
        PathCondition::of(&self.domain)
    }

    /// An expression over the parameters, at these arguments.
    pub fn instantiate(&self, expr: &Expr, arguments: &[Expr]) -> Expr {
        expr.substitute(&self.params.iter().cloned().zip(arguments.iter().cloned()).collect::<Vec<_>>())
    }
}

#[derive(Clone, Debug, Default)]
pub struct System {
    equations: Vec<Equation>,
}

impl System {
    /// Adds an equation whose values have this sort. Its body may be set later, once it can mention the unknown.
    pub fn declare(&mut self, equation: Equation, sort: Sort) -> Unknown {
        self.equations.push(equation);
        Unknown { index: self.equations.len() - 1, sort }
    }

    pub fn has(&self, unknown: Unknown) -> bool {
        unknown.index < self.equations.len()
    }

    pub fn equation(&self, unknown: Unknown) -> &Equation {
        &self.equations[unknown.index]
    }

    pub fn equation_mut(&mut self, unknown: Unknown) -> &mut Equation {
        &mut self.equations[unknown.index]
    }

    /// The unknowns that the roots depend on, with an edge from each to those in its body.
    pub fn graph(&self, roots: &BTreeSet<Unknown>) -> DiGraphMap<Unknown, ()> {
        let mut graph = DiGraphMap::new();
        let mut pending: Vec<_> = roots.iter().map(|root| graph.add_node(*root)).collect();
        while let Some(next) = pending.pop() {
            for used in self.equation(next).body.unknowns() {
                if !graph.contains_node(used) {
                    pending.push(used);
                }
                graph.add_edge(next, used, ());
            }
        }
        graph
    }

    /// The groups of mutually recursive unknowns that the roots depend on, each after those that it uses.
    pub fn components(&self, roots: &BTreeSet<Unknown>) -> Vec<Vec<Unknown>> {
        let mut components = tarjan_scc(&self.graph(roots));
        components.iter_mut().for_each(|component| component.sort());
        components
    }
}

/// How the truth is said to stand to the right side of an equation, or to a claimed amount.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stance {
    Equal,
    AtMost,
    AtLeast,
}
