//! The values that the equations give a root, and whether those are its values or only bounds.

use super::digits::refined;
use crate::algebra::{Expr, PathCondition, Side, Var};
use crate::base::number::Rational;
use crate::recurrence::{Arithmetic, At, Estimate, System, Table, bounded_unknowns, has_monotone_alternatives, rises};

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
    let bounded = bounded_unknowns(system, &root.unknowns());
    let varies = |part: &Expr| part.contents().alternatives || !part.unknowns().is_disjoint(&bounded);
    match precision(system, root) {
        Precision::Bounds if !rises(root, &PathCondition::default(), &varies) => Precision::Chosen,
        other => other,
    }
}

/// The tables of one system, one for each extreme, arithmetic and setting of the variables that its equations share.
pub struct Tables<'a> {
    system: &'a System,
    pub shared: Vec<Var>,
    tables: Vec<(Setting, Table<'a>)>,
}

type Setting = (Vec<(Var, Rational)>, Side, Arithmetic);

impl<'a> Tables<'a> {
    pub fn new<'r>(system: &'a System, roots: impl IntoIterator<Item = &'r Expr>) -> Self {
        let graph = system.graph(&roots.into_iter().flat_map(Expr::unknowns).collect());
        let equations = graph.nodes().map(|unknown| system.equation(unknown));
        let shared = equations.flat_map(|one| one.body.vars().into_iter().filter(|var| !one.params.contains(var)));
        Tables { system, shared: shared.collect(), tables: Vec::new() }
    }

    /// A fraction or a float.
    pub fn value(&mut self, root: &Expr, point: &At, extreme: Side) -> Option<Estimate> {
        self.value_in(Arithmetic::Floats, root, point, extreme)
    }

    /// A fraction, or an interval as narrow as the steps allow, wherever one is to be had.
    pub fn enclosure(&mut self, root: &Expr, point: &At, extreme: Side) -> Option<Estimate> {
        refined(|bits| self.value_in(Arithmetic::Intervals(bits), root, point, extreme))
    }

    pub fn value_in(&mut self, arithmetic: Arithmetic, root: &Expr, point: &At, extreme: Side) -> Option<Estimate> {
        let symbols = point.iter().filter(|(var, _)| self.shared.contains(var)).cloned().collect::<Vec<_>>();
        let setting = (symbols, extreme, arithmetic);
        let at = self.tables.iter().position(|(other, _)| *other == setting).unwrap_or_else(|| {
            self.tables.push((setting.clone(), Table::new(self.system, setting.0, extreme).in_arithmetic(arithmetic)));
            self.tables.len() - 1
        });
        self.tables[at].1.value(root, point)
    }
}
