//! Writes a typed recurrence as it was read: under the user's names, each case with the arguments that it is for.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::named;
use crate::algebra::arrange::{Arranger, Helpers};
use crate::algebra::formula::Formula;
use crate::algebra::{Facts, work};
use crate::analysis::equations::{helper_equations, signature};
use crate::analysis::problem::{Problem, WRITING_STEPS};
use crate::recurrence::reader::{Origin, Recurrence, Side};
use crate::report::model::{Equation, Relation};

/// The equations and the root, unless one cannot be written.
pub fn equations(recurrence: &Recurrence, problem: &Problem) -> Option<(Vec<Equation>, Formula)> {
    let Origin::Typed { unknowns, extreme } = &recurrence.origin else { return None };
    let system = &recurrence.system;
    let names: BTreeMap<_, _> =
        unknowns.iter().map(|unknown| (*unknown, system.equation(*unknown).name.clone())).collect();
    let taken = names.values().chain(problem.symbols.iter().map(|(_, name)| name)).cloned().collect();
    let helpers = RefCell::new(Helpers { taken, made: Vec::new() });
    let relation = match recurrence.side {
        Side::Both => Relation::Equal,
        Side::Upper => Relation::AtMost,
        Side::Lower => Relation::AtLeast,
    };
    work::within(WRITING_STEPS, || {
        let mut equations = Vec::new();
        for unknown in unknowns {
            let (equation, known_helpers) = (system.equation(*unknown), helpers.borrow().made.len());
            let params = named(&equation.params);
            let arranger = Arranger::new(&problem.symbols, &params, Facts::default()).with_unknowns(&names, *extreme);
            let (signature, domain) = signature(*unknown, equation, &arranger)?;
            equations.push(Equation {
                name: equation.name.clone(),
                params: params.iter().map(|(_, name)| name.clone()).collect(),
                meaning: equation.meaning.clone(),
                domain,
                relation,
                signature,
                cases: arranger.with_helpers(&helpers).cases_within(&equation.domain, &equation.body)?,
            });
            equations.extend(helper_equations(&helpers.borrow().made[known_helpers..], &equation.name));
        }
        let arranger =
            Arranger::new(&problem.symbols, &problem.sizes, Facts::default()).with_unknowns(&names, *extreme);
        Some((equations, arranger.formula(&recurrence.root)?))
    })
}
