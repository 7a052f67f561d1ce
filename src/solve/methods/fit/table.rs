//! Exact values at whole arguments, with the symbols left as they are.
//!
//! `T(2) = 2 + T(0)/4 + T(1)/2 + T(2)/4` asks for `T(0)` and `T(1)`, and is then solved for `T(2)`.

use std::collections::BTreeMap;

use crate::algebra::{Cond, Expr, Facts, FoldKind, Kind, Unknown, work};
use crate::recurrence::Component;
use crate::solve::methods::self_reference::solve_for;

/// The longest chain of calls, which keeps the stack small.
const MAX_DEPTH: usize = 100;
const MAX_VALUES: usize = 1500;
const MAX_TERMS: i64 = 400;

pub struct Table<'a> {
    component: &'a Component,
    /// `None` while a value is being worked out, and if that failed.
    values: BTreeMap<(Unknown, Vec<Expr>), Option<Expr>>,
    depth: usize,
}

impl<'a> Table<'a> {
    pub fn new(component: &'a Component) -> Table<'a> {
        Table { component, values: BTreeMap::new(), depth: 0 }
    }

    /// A finite value, if the calls from here only ever return to the point that makes them.
    pub fn value(&mut self, unknown: Unknown, arguments: &[Expr]) -> Option<Expr> {
        let key = (unknown, arguments.to_vec());
        if let Some(known) = self.values.get(&key) {
            return known.clone();
        }
        if self.depth >= MAX_DEPTH || self.values.len() >= MAX_VALUES || !work::spend(100) {
            return None;
        }
        self.values.insert(key.clone(), None);
        self.depth += 1;
        let value = self.evaluate(unknown, arguments);
        self.depth -= 1;
        self.values.insert(key, value.clone());
        value
    }

    fn evaluate(&mut self, unknown: Unknown, arguments: &[Expr]) -> Option<Expr> {
        let equation = self.component.equation(self.component.position(unknown)?);
        if equation.admits(arguments) == Cond::FALSE {
            return Some(Expr::zero());
        }
        let facts = Facts::default();
        let mut has_failed = false;
        let right = expanded(&equation.instantiate(&equation.body, arguments)).replace_calls(&mut |callee, at| {
            if has_failed || (callee == unknown && at == arguments) {
                return None;
            }
            let value = self.value(callee, at);
            has_failed = value.is_none();
            value
        });
        let own = Expr::call(unknown, arguments.to_vec());
        let value = facts.simplify(&(!has_failed).then(|| solve_for(&own, &right, &facts, equation.role))??);
        let contents = value.contents();
        (!(contents.calls || contents.conditions || contents.infinity || contents.undefined)).then_some(value)
    }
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
