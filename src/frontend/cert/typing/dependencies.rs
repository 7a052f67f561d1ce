//! Which names a body uses, and so in which order definitions are checked.

use foldhash::{HashMap, HashSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::declarations::{Declarations, Global};
use crate::base::stack::with_stack;
use crate::frontend::cert::syntax::{Binary, Declaration, Expr, ExprKind, Pattern};

/// The definition of the prelude that `++` calls, whatever the program shadows.
pub const APPEND: &str = "append";

/// The names that an expression takes from outside.
#[derive(Default)]
pub struct FreeNames<'a> {
    /// In the order of their mentions, with repeats.
    pub names: Vec<&'a str>,
    has_append: bool,
    /// How many binders of each name are open.
    bound: HashMap<&'a str, usize>,
}

impl<'a> FreeNames<'a> {
    pub fn of(expr: &'a Expr) -> Self {
        let mut free = FreeNames::default();
        free.visit(expr);
        free
    }

    fn visit(&mut self, expr: &'a Expr) {
        let names = |pattern: &'a Pattern| pattern.names().into_iter().map(|name| name.text.as_str());
        with_stack(|| match &**expr {
            ExprKind::Name(name) if self.bound.get(name.as_str()).is_none_or(|&count| count == 0) => {
                self.names.push(name);
            }
            ExprKind::Lambda(parameters, body) => self.under(parameters.iter().flat_map(names).collect(), body),
            ExprKind::Fix(name, _, body) => self.under(vec![&name.text], body),
            ExprKind::Bind(pattern, value, body) | ExprKind::Let(pattern, value, body) => {
                self.visit(value);
                self.under(names(pattern).collect(), body);
            }
            ExprKind::Case(subject, arms) => {
                self.visit(subject);
                arms.iter().for_each(|(pattern, arm)| self.under(names(pattern).collect(), &arm.body));
            }
            other => {
                self.has_append |= matches!(other, ExprKind::Binary(Binary::Append, ..));
                expr.children().into_iter().for_each(|child| self.visit(child));
            }
        });
    }

    fn under(&mut self, binders: Vec<&'a str>, body: &'a Expr) {
        binders.iter().for_each(|name| *self.bound.entry(name).or_default() += 1);
        self.visit(body);
        binders.iter().for_each(|name| *self.bound.entry(name).or_default() -= 1);
    }
}

/// The names that a program may want from the prelude.
pub fn mentioned_names(program: &[Declaration]) -> HashSet<&str> {
    let mut free = FreeNames::default();
    for declaration in program {
        match declaration {
            Declaration::Def(_, body) => free.visit(body),
            Declaration::Assume(assume) => free.visit(&assume.subject),
            Declaration::Param(..) | Declaration::Type(_) => {}
        }
    }
    free.names.into_iter().chain(free.has_append.then_some(APPEND)).collect()
}

/// The groups of mutual recursion, each after those that it calls, and the prelude first.
pub fn groups(declared: &Declarations) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = declared.definitions.iter().map(|_| graph.add_node(())).collect();
    for (caller, definition) in declared.definitions.iter().enumerate() {
        for name in FreeNames::of(definition.body).names {
            if let Some(Global::Definition(callee)) = declared.global(name, definition.is_in_prelude()) {
                graph.add_edge(nodes[caller], nodes[callee], ());
            }
        }
    }
    let indices = |group: Vec<NodeIndex>| group.into_iter().map(NodeIndex::index).collect();
    let mut groups: Vec<Vec<_>> = kosaraju_scc(&graph).into_iter().map(indices).collect();
    groups.iter_mut().for_each(|group| group.sort_unstable());
    groups.sort_by_key(|group| !declared.definitions[group[0]].is_in_prelude());
    groups
}
