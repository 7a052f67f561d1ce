//! Lists what formulas mention: `sum(T(i), i, 0, n)` mentions the variables `i` and `n` and the unknown `T`.

use super::formula::{Case, Condition, Formula};

/// Names in order of appearance, with repeats. Variables include the bound ones.
#[derive(Default)]
pub struct Mentions<'a> {
    pub variables: Vec<&'a str>,
    pub unknowns: Vec<&'a str>,
}

impl<'a> Mentions<'a> {
    pub fn of_formula(formula: &'a Formula) -> Self {
        let mut mentions = Mentions::default();
        mentions.formula(formula);
        mentions
    }

    pub fn of_cases(cases: &'a [Case]) -> Self {
        let mut mentions = Mentions::default();
        mentions.cases(cases);
        mentions
    }

    pub fn cases(&mut self, cases: &'a [Case]) {
        for case in cases {
            self.condition(&case.when);
            self.formula(&case.value);
        }
    }

    pub fn condition(&mut self, condition: &'a Condition) {
        condition.sides().into_iter().for_each(|side| self.formula(side));
    }

    pub fn formula(&mut self, formula: &'a Formula) {
        for part in formula.all() {
            match part {
                Formula::Name(name) | Formula::RootSum { root: name, .. } => self.variables.push(name),
                Formula::Call(name, _) => self.unknowns.push(name),
                Formula::Fold(fold) => self.variables.push(&fold.index),
                _ => {}
            }
        }
    }
}
