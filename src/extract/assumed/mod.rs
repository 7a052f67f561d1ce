//! Prepares a program so that execution can tell where an `assume` declaration applies.
//!
//! Nothing here changes what the program does. [`orders`] adds specialisations of the code that compares by an assumed order,
//! and [`means`] wraps each call whose mean is assumed in a definition of its own.

mod bound;
mod matching;
mod means;
mod orders;

use hashbrown::HashSet;
pub use means::{Means, Wrapper};
pub use orders::{OrderSite, Orders};

use super::rewrite::add_node;
use crate::calculus::{Comp, CompId, Program, Value};

/// The computations that running this one can lead to, through thunks and definitions.
fn reachable(program: &Program, root: CompId) -> HashSet<CompId> {
    let (mut seen, mut pending) = (HashSet::new(), vec![root]);
    while let Some(code) = pending.pop() {
        if seen.insert(code) {
            pending.extend(below(program, code));
        }
    }
    seen
}

/// The computations that this one holds or names.
fn below(program: &Program, code: CompId) -> Vec<CompId> {
    let mut comp = program.node(code).comp.clone();
    let mut found = if let Comp::Def(def) = comp { vec![program.defs[def.0].body] } else { Vec::new() };
    visit_children(&mut comp, &mut |child, _| found.push(*child));
    found
}

/// Visits each computation directly inside this one, and says whether it is suspended.
fn visit_children(comp: &mut Comp, visit: &mut dyn FnMut(&mut CompId, bool)) {
    let (mut values, codes): (Vec<&mut Value>, Vec<&mut CompId>) = match comp {
        Comp::Def(_) => (vec![], vec![]),
        Comp::Produce(value) | Comp::Force(value) => (vec![value], vec![]),
        Comp::Bind(first, _, rest) => (vec![], vec![first, rest]),
        Comp::Lambda(_, body) | Comp::Fix(_, body) => (vec![], vec![body]),
        Comp::Apply(body, value) | Comp::Split(value, _, body) => (vec![value], vec![body]),
        Comp::IfZero(value, yes, no) | Comp::Choice(value, yes, no) => (vec![value], vec![yes, no]),
        Comp::Case(value, arms) => (vec![value], arms.iter_mut().map(|arm| &mut arm.body).collect()),
        Comp::Prim(_, operands) => (operands.iter_mut().collect(), vec![]),
    };
    codes.into_iter().for_each(|code| visit(code, false));
    while let Some(value) = values.pop() {
        match value {
            Value::Thunk(code) => visit(code, true),
            Value::Tuple(parts) | Value::Con(_, parts) | Value::List(parts) => values.extend(parts),
            Value::Var(_) | Value::Number(_) | Value::Param(_) => {}
        }
    }
}
