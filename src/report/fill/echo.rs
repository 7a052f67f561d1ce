//! Writes a written recurrence as it was read: under the user's names, each case with the arguments that it is for.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::equations::{helper_equations, signature};
use crate::algebra::{PathCondition, Sort, Var};
use crate::base::work::{self, share};
use crate::calculus::Inputs;
use crate::notation::arrange::{Arranger, Helpers};
use crate::notation::formula::Formula;
use crate::reader::{Context, Origin, Recurrence};
use crate::report::model::{Equation, Findings, Size, Subject, Symbol, SymbolRange};
use crate::solve::{Problem, named};

/// The equations and the root, unless one cannot be written.
pub fn equations(recurrence: &Recurrence, problem: &Problem) -> Option<(Vec<Equation>, Formula)> {
    let Origin::Written { unknowns, extreme } = &recurrence.origin else { return None };
    let system = &recurrence.system;
    let names: BTreeMap<_, _> =
        unknowns.iter().map(|unknown| (*unknown, system.equation(*unknown).name.clone())).collect();
    let taken = names.values().chain(problem.symbols.iter().map(|(_, name)| name)).cloned().collect();
    let helpers = RefCell::new(Helpers { taken, made: Vec::new() });
    work::within(share::STAGE, || {
        let mut equations = Vec::new();
        for unknown in unknowns {
            let (equation, known_helpers) = (system.equation(*unknown), helpers.borrow().made.len());
            let params = named(&equation.params);
            let arranger =
                Arranger::new(&problem.symbols, &params, PathCondition::default()).with_unknowns(&names, *extreme);
            let (signature, domain) = signature(*unknown, equation, &arranger)?;
            equations.push(Equation {
                name: equation.name.clone(),
                params: params.iter().map(|(_, name)| name.clone()).collect(),
                meaning: equation.meaning.clone(),
                domain,
                relation: recurrence.side,
                mirrors: None,
                signature,
                cases: arranger.with_helpers(&helpers).cases_within(&equation.domain, &equation.body)?,
            });
            equations.extend(helper_equations(&helpers.borrow().made[known_helpers..], &equation.name));
        }
        let arranger =
            Arranger::new(&problem.symbols, &problem.sizes, PathCondition::default()).with_unknowns(&names, *extreme);
        Some((equations, arranger.formula(&recurrence.root)?))
    })
}

/// A report that claims nothing.
pub fn blank_findings(recurrence: &Recurrence) -> Findings {
    let symbol = |var: &Var| Symbol {
        name: var.name().to_owned(),
        range: match var.sort() {
            _ if recurrence.invented.contains(var) => SymbolRange::Invented,
            Sort::Probability => SymbolRange::Probability,
            Sort::Nat => SymbolRange::Nat,
            Sort::Positive => SymbolRange::Positive,
            Sort::NonNegative | Sort::Unit => SymbolRange::NonNegative,
            Sort::Int => SymbolRange::Int,
            Sort::Real => SymbolRange::Real,
        },
    };
    let Context { is_average, has_keys, assumptions, fixed, measures, warnings } = &recurrence.context;
    let size = |var: &Var| {
        let meaning = measures.iter().find(|(name, _)| name == var.name()).map(|(_, measure)| measure.clone());
        Size { name: var.name().to_owned(), sort: var.sort(), meaning }
    };
    let subject = Subject::Recurrence { conventions: recurrence.conventions.clone() };
    let (sizes, symbols) =
        (recurrence.sizes.iter().map(size).collect(), recurrence.symbols.iter().map(symbol).collect());
    Findings {
        fixed: fixed.iter().map(|(name, value)| (name.clone(), Formula::Name(value.clone()))).collect(),
        inputs: if *is_average { Inputs::Random } else { Inputs::Every },
        has_keys: *has_keys,
        assumptions: assumptions.clone(),
        warnings: warnings.clone(),
        ..Findings::blank(subject, sizes, symbols)
    }
}
