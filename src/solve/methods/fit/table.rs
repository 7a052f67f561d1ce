//! Exact values at whole arguments, with the symbols left as they are.
//!
//! `T(2) = 2 + T(0)/4 + T(1)/2 + T(2)/4` asks for `T(0)` and `T(1)`, and is then solved for `T(2)`. In a walk,
//! `T(1) = 1 + T(2)/2` asks for `T(2)`, gets `1 + T(1)/2`, and is solved likewise; that then settles `T(2)`.

use std::collections::BTreeMap;

use crate::algebra::{Cond, Expr, FoldKind, Kind, PathCondition, Unknown};
use crate::base::stack::with_stack;
use crate::base::work;
use crate::recurrence::Component;
use crate::solve::methods::self_reference::solve_for;

/// The longest chain of calls, which keeps the stack small.
const MAX_DEPTH: usize = 100;
const MAX_VALUES: usize = 1500;
const MAX_TERMS: i64 = 400;

type Key = (Unknown, Vec<Expr>);

pub struct Table<'a> {
    component: &'a Component,
    /// `None` if it could not be worked out. A value in a cycle may call the points that were open when it was.
    values: BTreeMap<Key, Option<Expr>>,
    /// The chain of calls that is being worked out.
    open: Vec<Key>,
    solves_cycles: bool,
}

impl<'a> Table<'a> {
    /// A table for calls that only ever return to the point that makes them.
    pub fn new(component: &'a Component) -> Table<'a> {
        Table { component, values: BTreeMap::new(), open: Vec::new(), solves_cycles: false }
    }

    /// A table that also solves longer cycles, if their weights are numbers.
    pub fn with_cycles(component: &'a Component) -> Table<'a> {
        Table { solves_cycles: true, ..Table::new(component) }
    }

    /// A finite value. Between the calls of the table to itself, it may be in terms of the open points.
    pub fn value(&mut self, unknown: Unknown, arguments: &[Expr]) -> Option<Expr> {
        let key = (unknown, arguments.to_vec());
        let value = match self.values.get(&key).cloned() {
            Some(Some(partial)) if partial.contents().calls => with_stack(|| self.resolved(&partial)),
            Some(known) => return known,
            None if self.open.contains(&key) => return self.solves_cycles.then(|| Expr::call(unknown, key.1)),
            None if self.open.len() >= MAX_DEPTH || self.values.len() >= MAX_VALUES || !work::spend(100) => {
                return None;
            }
            None => {
                self.open.push(key.clone());
                let value = self.evaluate(unknown, arguments);
                self.open.pop();
                value
            }
        };
        self.values.insert(key, value.clone());
        value
    }

    /// The expression with values in place of its calls, but for those of the point being worked out.
    fn resolved(&mut self, expr: &Expr) -> Option<Expr> {
        let mut has_failed = false;
        let resolved = expr.replace_calls(&mut |callee, at| {
            if has_failed || self.open.last().is_some_and(|(own, point)| *own == callee && point == at) {
                return None;
            }
            let value = self.value(callee, at);
            has_failed = value.is_none();
            value
        });
        (!has_failed).then_some(resolved)
    }

    fn evaluate(&mut self, unknown: Unknown, arguments: &[Expr]) -> Option<Expr> {
        let equation = self.component.equation(self.component.position(unknown)?);
        if equation.admits(arguments) == Cond::FALSE {
            return Some(Expr::zero());
        }
        let facts = PathCondition::default();
        let right = self.resolved(&expanded(&equation.instantiate(&equation.body, arguments)))?;
        let own = Expr::call(unknown, arguments.to_vec());
        let value = facts.simplify(&solve_for(&own, &right, &facts, equation.role)?);
        let contents = value.contents();
        let is_finite = !(contents.conditions || contents.infinity || contents.undefined);
        (is_finite && (!contents.calls || (self.solves_cycles && is_linear(&value)))).then_some(value)
    }
}

/// Whether each call is only multiplied by a number.
fn is_linear(value: &Expr) -> bool {
    value.collect(|atom| atom.contents().calls).iter().all(|(monomial, weight)| match monomial.as_atom() {
        Some(atom) => matches!(atom.kind(), Kind::Call(..)) && weight.as_rational().is_some(),
        None => monomial.is_one() && !weight.contents().calls,
    })
}

/// The expression with its short sums and products written out.
fn expanded(expr: &Expr) -> Expr {
    expr.map_atoms(&mut |atom| match atom.kind() {
        _ if atom.contents().height == 0 => None,
        Kind::Fold(fold) => {
            let (low, high) = (fold.low.as_i64()?, fold.high.as_i64()?);
            (high.checked_sub(low)? < MAX_TERMS && work::spend(20 * (high - low).max(0) as usize)).then_some(())?;
            let (index, body) = fold.open();
            let terms = (low..=high).map(|at| expanded(&body.with(&index, &Expr::int(at))));
            match fold.kind {
                FoldKind::Sum => Some(terms.sum()),
                FoldKind::Product => Some(terms.product()),
                FoldKind::Integral | FoldKind::Any => None,
            }
        }
        _ => Some(atom.map_children(&mut expanded)),
    })
}
