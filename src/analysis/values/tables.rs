//! The values that the equations give a root, and whether those are its values or only bounds.

use std::collections::BTreeSet;

use super::digits::refined;
use crate::algebra::{Atom, Expr, Extreme, Facts, Unknown, Var};
use crate::analysis::equations::bounded_unknowns;
use crate::analysis::problem::{Answer, Problem};
use crate::number::Rational;
use crate::recurrence::{Arithmetic, Estimate, System, Table, has_monotone_alternatives};

pub type At = [(Var, Rational)];

/// What the equations say of a root.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Exact,
    /// The largest and the smallest alternatives bound it.
    Bounds,
    /// It has a value for each way of choosing, but a negative weight may turn the largest into the smallest.
    Chosen,
    None,
}

pub fn precision(system: &System, root: &Expr) -> Precision {
    let unknowns = root.unknowns();
    let is_monotone = |unknown| has_monotone_alternatives(&system.equation(unknown).body);
    let bounded = bounded_unknowns(system, &unknowns);
    if !has_monotone_alternatives(root) || !system.graph(&unknowns).nodes().all(is_monotone) {
        Precision::None
    } else if bounded.iter().any(|unknown| !system.equation(*unknown).role.is_least()) {
        Precision::Chosen
    } else if root.contents().alternatives || !bounded.is_empty() {
        Precision::Bounds
    } else {
        Precision::Exact
    }
}

/// As [`precision`], for a root that may subtract an unknown, as the mean of a result may.
pub fn signed_precision(system: &System, root: &Expr) -> Precision {
    match precision(system, root) {
        Precision::Bounds if !rises_with(root, &bounded_unknowns(system, &root.unknowns())) => Precision::Chosen,
        other => other,
    }
}

/// Whether no alternative and no call of these unknowns has a weight that may be negative.
fn rises_with(expr: &Expr, unknowns: &BTreeSet<Unknown>) -> bool {
    let varies = |atom: &Atom| atom.contents().alternatives || !Expr::atom(atom).unknowns().is_disjoint(unknowns);
    let rises = |(atom, count): &(Atom, i32)| {
        *count > 0 && atom.kind().children().iter().all(|child| rises_with(child, unknowns))
    };
    expr.collect(varies).iter().all(|(monomial, weight)| {
        monomial.factors().is_empty()
            || (Facts::default().is_non_negative(weight) && monomial.factors().iter().all(rises))
    })
}

/// Whether the equations give the values of the answer, and not just bounds on them.
pub fn is_tabled(problem: &Problem, answer: &Answer) -> bool {
    match precision(problem.system, &answer.root) {
        Precision::Bounds | Precision::Chosen => problem.extreme.is_some(),
        other => other == Precision::Exact,
    }
}

/// The tables of one system, one for each extreme, arithmetic and setting of the variables that its equations share.
pub struct Tables<'a> {
    system: &'a System,
    pub(super) shared: Vec<Var>,
    tables: Vec<(Setting, Table<'a>)>,
}

type Setting = (Vec<(Var, Rational)>, Extreme, Arithmetic);

impl<'a> Tables<'a> {
    pub fn new<'r>(system: &'a System, roots: impl IntoIterator<Item = &'r Expr>) -> Self {
        let graph = system.graph(&roots.into_iter().flat_map(Expr::unknowns).collect());
        let equations = graph.nodes().map(|unknown| system.equation(unknown));
        let shared = equations.flat_map(|one| one.body.vars().into_iter().filter(|var| !one.params.contains(var)));
        Tables { system, shared: shared.collect(), tables: Vec::new() }
    }

    /// A fraction or a float.
    pub fn value(&mut self, root: &Expr, point: &At, extreme: Extreme) -> Option<Estimate> {
        self.value_in(Arithmetic::Floats, root, point, extreme)
    }

    /// A fraction, or an interval as narrow as the steps allow, wherever one is to be had.
    pub fn enclosure(&mut self, root: &Expr, point: &At, extreme: Extreme) -> Option<Estimate> {
        refined(|bits| self.value_in(Arithmetic::Intervals(bits), root, point, extreme))
    }

    pub(super) fn value_in(
        &mut self,
        arithmetic: Arithmetic,
        root: &Expr,
        point: &At,
        extreme: Extreme,
    ) -> Option<Estimate> {
        let symbols = point.iter().filter(|(var, _)| self.shared.contains(var)).cloned().collect::<Vec<_>>();
        let setting = (symbols, extreme, arithmetic);
        let at = self.tables.iter().position(|(other, _)| *other == setting).unwrap_or_else(|| {
            self.tables.push((setting.clone(), Table::new(self.system, setting.0, extreme).in_arithmetic(arithmetic)));
            self.tables.len() - 1
        });
        self.tables[at].1.value(root, point)
    }
}
