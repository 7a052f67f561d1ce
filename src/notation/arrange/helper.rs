//! Names a term that branches where cases cannot be written, and makes it an equation of its own.
//!
//! `Σ ite(2i < n, T(i), 0)` becomes `Σ B(n, i)`. `ite(R(n) ≥ 3, 1, 0)` can become `B(R(n))`, where `B(r) = 1` for `r ≥ 3`.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::{Arranger, free_name};
use crate::algebra::{Atom, Cond, Expr, Sort, Var};
use crate::notation::formula::{Case, Formula};

/// A branching term under a name of its own.
pub struct Helper {
    pub name: String,
    pub params: Vec<String>,
    pub sorts: Vec<Sort>,
    pub cases: Vec<Case>,
}

/// The helpers that were made, and the names that they must avoid.
#[derive(Default)]
pub struct Helpers {
    pub taken: BTreeSet<String>,
    pub made: Vec<Helper>,
}

/// The expression with a variable in the place of each of these atoms, which all have calls.
fn abstracted(expr: &Expr, passed: &[(Var, Atom)]) -> Expr {
    expr.map_atoms(&mut |atom| match passed.iter().find(|(_, other)| other == atom) {
        Some((var, _)) => Some(Expr::var(var)),
        None => (atom.contents().calls && !passed.is_empty())
            .then(|| atom.map_children(&mut |child| abstracted(child, passed))),
    })
}

impl Arranger<'_> {
    /// The call that stands for an `ite` with this condition.
    pub(super) fn helper(&self, atom: &Atom, cond: &Cond, helpers: &RefCell<Helpers>) -> Option<Formula> {
        let (mut inside, mut passed) = (self.clone(), Vec::<(Var, Atom)>::new());
        let compared = cond.relations().into_iter().flat_map(|(compared, _)| compared.atoms());
        for call in compared.filter(|part| part.contents().calls && !self.compares_calls) {
            if passed.iter().all(|(_, other)| *other != call) {
                let is_taken = |name: &str| {
                    inside.variables.iter().any(|(_, other)| other == name) || helpers.borrow().taken.contains(name)
                };
                let name = free_name("r", is_taken);
                let var = Var::fresh(&name, if call.is_integer() { Sort::Int } else { Sort::Real });
                inside.variables.push((var.clone(), name));
                passed.push((var, call));
            }
        }
        let cases = inside.lifted(&abstracted(&Expr::atom(atom), &passed))?;
        // The facts around the term may bring names into its cases that the term itself lacks.
        let is_written = |name: &String| {
            cases.iter().flat_map(Case::all).any(|part| matches!(part, Formula::Name(own) if own == name))
        };
        let used: Vec<_> = inside.variables[self.symbol_count..].iter().filter(|(_, name)| is_written(name)).collect();
        let argument = |(var, name): &&(Var, String)| match passed.iter().find(|(other, _)| other == var) {
            Some((_, call)) => self.atom(call),
            None => Some(Formula::Name(name.clone())),
        };
        let arguments = used.iter().map(argument).collect::<Option<_>>()?;
        let (params, sorts): (Vec<_>, _) = used.iter().map(|(var, name)| (name.clone(), var.sort())).unzip();
        let Helpers { taken, made } = &mut *helpers.borrow_mut();
        let same = made.iter().find(|helper| helper.params == params && helper.sorts == sorts && helper.cases == cases);
        let name = same.map(|helper| helper.name.clone()).unwrap_or_else(|| {
            let name = free_name("B", |name| taken.contains(name));
            taken.insert(name.clone());
            made.push(Helper { name: name.clone(), params, sorts, cases });
            name
        });
        Some(Formula::Call(name, arguments))
    }
}
