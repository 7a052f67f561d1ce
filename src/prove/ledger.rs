//! What is proved of each unknown of a system, beside the equation that it was proved of.
//!
//! For `C(n) = T(n) + 1` with `T(n) = 2n` entered, the ledger sets the goal `C(n) = 2n + 1`. It takes in a proof only
//! of the very goal that it set, and says nothing of a system whose equations have changed since.

use std::collections::BTreeMap;

use super::solution::{Formulas, Subject};
use super::{Grown, Proved, Solution};
use crate::algebra::{Expr, PathCondition, Unknown, Var};
use crate::base::work::{self, share};
use crate::recurrence::{Component, Equation, Growth, System, formula_for, substitute};

#[derive(Default)]
pub struct Ledger {
    entries: BTreeMap<Unknown, Entry>,
    /// The sizes of the whole problem. An equation that has one free is no family of recurrences in a fixed symbol.
    pub(super) sizes: Vec<Var>,
}

pub(super) struct Entry {
    equation: Equation,
    pub formulas: Formulas,
    pub growth: Growth,
}

/// A component with proved formulas in place of its other calls.
pub struct Goal {
    original: Component,
    component: Component,
}

impl Goal {
    pub fn component(&self) -> &Component {
        &self.component
    }
}

impl Ledger {
    pub fn new(sizes: Vec<Var>) -> Ledger {
        Ledger { sizes, ..Ledger::default() }
    }

    pub fn sizes(&self) -> &[Var] {
        &self.sizes
    }

    pub(super) fn entry(&self, system: &System, unknown: Unknown) -> Option<&Entry> {
        self.entries.get(&unknown).filter(|entry| system.has(unknown) && *system.equation(unknown) == entry.equation)
    }

    pub(super) fn entry_mut(&mut self, unknown: Unknown, equation: &Equation) -> Option<&mut Entry> {
        self.entries.get_mut(&unknown).filter(|entry| entry.equation == *equation)
    }

    /// `None` for an unknown that was never entered.
    pub fn formulas(&self, system: &System, unknown: Unknown) -> Option<&Formulas> {
        self.entry(system, unknown).map(|entry| &entry.formulas)
    }

    pub fn exact(&self, system: &System, unknown: Unknown) -> Option<&Expr> {
        self.formulas(system, unknown)?.exact.as_ref()
    }

    pub fn goal(&self, system: &System, members: &[Unknown]) -> Goal {
        let original = Component { members: members.iter().map(|own| (*own, system.equation(*own).clone())).collect() };
        let prepare = |(member, equation): &(Unknown, Equation)| {
            let exact = |unknown| self.exact(system, unknown);
            let substituted =
                || substitute(system, &equation.body, &equation.facts(), equation.role.is_least(), &exact);
            let body = work::within(share::SEARCH, substituted).unwrap_or_else(|| equation.body.clone());
            (*member, equation.with_body(body))
        };
        Goal { component: Component { members: original.members.iter().map(prepare).collect() }, original }
    }

    pub fn enter(&mut self, goal: Goal, proved: Option<&Proved>, grown: Option<&Grown>) {
        let proved = proved.filter(|proved| proved.component == goal.component);
        let grown = grown.filter(|grown| grown.component == goal.component);
        for (at, (unknown, equation)) in goal.original.members.into_iter().enumerate() {
            let formulas = Formulas { exact: proved.map(|proved| proved.forms[at].clone()), ..Formulas::default() };
            let growth = grown.map(|grown| grown.growth.clone()).unwrap_or_default();
            self.entries.insert(unknown, Entry { equation, formulas, growth });
        }
    }

    /// Whether all that the subject depends on was entered as it stands.
    pub(super) fn covers(&self, system: &System, subject: &Subject) -> bool {
        subject.is_in(system) && subject.equations.iter().all(|(unknown, _)| self.entry(system, *unknown).is_some())
    }

    /// What the exact formulas give for an expression over unknowns, where the facts hold.
    pub fn solution(&self, system: &System, root: &Expr, facts: &PathCondition, sizes: &[Var]) -> Solution {
        let mut solution = Solution::blank(Subject::new(system, root, facts, sizes));
        if self.covers(system, &solution.subject) {
            let exact = |unknown| self.exact(system, unknown);
            solution.formulas.exact = work::within(share::SEARCH, || formula_for(system, root, facts, &exact));
        }
        solution
    }
}
