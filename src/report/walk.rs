//! What a whole report mentions: the names that it must spell, and which equation uses which.

use std::collections::{HashMap, HashSet};

use super::derivation::{Phrase, Step};
use super::model::{Findings, Quantity};
use crate::notation::mentions::Mentions;
use crate::notation::names::Names;

/// Which equation mentions which, each pair once, by their places. With `has_root` the root of the cost comes first.
pub fn dependencies(findings: &Findings, has_root: bool) -> Vec<(usize, usize)> {
    let names = findings.equations.iter().map(|equation| equation.name.as_str());
    let place_of: HashMap<_, _> = names.zip(usize::from(has_root)..).collect();
    let of_root = findings.cost.root.iter().filter(|_| has_root).map(Mentions::of_formula);
    let of_equations = findings.equations.iter().map(|equation| Mentions::of_cases(&equation.cases));
    let (mut pairs, mut seen) = (Vec::new(), HashSet::new());
    for (from, mentions) in of_root.chain(of_equations).enumerate() {
        let targets = mentions.unknowns.iter().filter_map(|name| place_of.get(name));
        pairs.extend(targets.map(|&to| (from, to)).filter(|&pair| seen.insert(pair)));
    }
    pairs
}

impl<'a> Mentions<'a> {
    pub fn of_findings(findings: &'a Findings) -> Self {
        let mut mentions = Mentions::default();
        mentions.variables.extend(findings.sizes.iter().map(|size| size.name.as_str()));
        mentions.variables.extend(findings.symbols.iter().map(|symbol| symbol.name.as_str()));
        mentions.variables.extend(findings.fixed.iter().map(|(name, _)| name.as_str()));
        for equation in &findings.equations {
            mentions.unknowns.push(&equation.name);
            mentions.variables.extend(equation.params.iter().map(String::as_str));
            equation.domain.iter().for_each(|domain| mentions.condition(domain));
            mentions.cases(&equation.cases);
        }
        for quantity in [&findings.cost].into_iter().chain(&findings.termination) {
            mentions.quantity(quantity);
        }
        if let Some(variance) = &findings.variance {
            mentions.quantity(&variance.quantity);
        }
        findings.result.iter().for_each(|result| mentions.quantity(&result.quantity));
        findings.tail.iter().for_each(|tail| mentions.cases(&tail.upper));
        for row in &findings.values {
            mentions.variables.extend(row.at.iter().map(|(name, _)| name.as_str()));
            mentions.formula(&row.cost);
        }
        mentions
    }

    /// Those of a derivation.
    pub fn of_steps(steps: impl Iterator<Item = &'a Step>) -> Self {
        let mut mentions = Mentions::default();
        for step in steps {
            for phrase in &step.text {
                match phrase {
                    Phrase::Words(_) => {}
                    Phrase::Formula(formula) | Phrase::Class(_, formula) => mentions.formula(formula),
                    Phrase::Condition(condition) => mentions.condition(condition),
                }
            }
            for claim in &step.claims {
                mentions.formula(&claim.left);
                mentions.cases(&claim.cases);
            }
        }
        mentions
    }

    fn quantity(&mut self, quantity: &'a Quantity) {
        let Quantity { root, exact, general, upper, lower, theta, leading, big_o, big_omega, conjecture, method: _ } =
            quantity;
        [root, theta, leading, big_o, big_omega].into_iter().flatten().for_each(|formula| self.formula(formula));
        [exact, general, upper, lower, conjecture].into_iter().for_each(|cases| self.cases(cases));
    }
}

impl Names {
    pub fn of(findings: &Findings) -> Self {
        // The derivation comes last, so that asking for it changes no other name.
        let steps = findings.derivation.iter().flat_map(|section| &section.steps);
        Names::assign(&Mentions::of_findings(findings)).extended(&Mentions::of_steps(steps))
    }
}
