//! Writes what was proved into the model of a report: its quantities, equations and table of values.

pub mod echo;
pub mod equations;
pub mod moments;
pub mod plot;
pub mod redundancy;
pub mod tail;
pub mod values;

use super::model::{Findings, Quantity};
use crate::algebra::{Expr, PathCondition};
use crate::base::diagnostic::Note;
use crate::base::work::{self, share};
use crate::notation::arrange::Arranger;
use crate::notation::formula::Formula;
use crate::prove::Solution;
use crate::recurrence::{Precision, precision};
use crate::solve::{Problem, Solved};
use equations::{Naming, Roots, reread};

impl Problem<'_> {
    /// Fills in the equations, the quantities and the values, and adds notes.
    pub fn present(&self, solved: &Solved, upto: Option<usize>, findings: &mut Findings) -> Naming {
        let (mut notes, mut naming) = (Vec::new(), Naming::default());
        findings.cost = self.quantity(&solved.cost.solution, "cost", &mut notes);
        self.add_growth(&solved.cost.solution, &mut findings.cost);
        let termination = solved.termination.as_ref();
        findings.termination = termination.map(|end| self.quantity(&end.solution, "probability of ending", &mut notes));
        self.present_moments(solved, findings, &mut notes);

        let doubtful_end = termination.filter(|end| !end.solution.exact.as_ref().is_some_and(Expr::is_one));
        let second_moment = solved.moments.defined_variance().map(|variance| &variance.second_moment.root);
        let result = solved.moments.result.as_ref().map(|(_, result)| result);
        let all =
            Roots { cost: &solved.cost.root, termination: doubtful_end.map(|end| &end.root), second_moment, result };
        let no_moments = Roots { second_moment: None, result: None, ..all };
        let mut attempts = vec![all, no_moments, Roots { termination: None, ..no_moments }];
        attempts
            .dedup_by_key(|roots| (roots.termination.is_some(), roots.second_moment.is_some(), roots.result.is_some()));
        let list = |roots| work::within(share::STAGE, || equations::list(self, roots));
        let listing = attempts.into_iter().find_map(|roots| work::in_time(|| list(roots))?);
        match listing {
            Some(listing) => {
                naming = listing.naming;
                let is_exact = |root: &Expr| precision(self.system, root) == Precision::Exact;
                if let (Some(variance), Some(square)) = (&mut findings.variance, listing.second_moment) {
                    let mean = Formula::Pow(Box::new(listing.cost.clone()), Box::new(Formula::Number(2.into())));
                    let root = Formula::Add(vec![square.clone(), Formula::Neg(Box::new(mean))]);
                    variance.quantity.root =
                        (is_exact(all.cost) && second_moment.is_some_and(is_exact)).then_some(root);
                    variance.second_moment = Some(square);
                }
                findings.result.iter_mut().for_each(|result| result.quantity.root = listing.result.clone());
                (findings.equations, findings.cost.root) = (listing.equations, Some(listing.cost));
                findings.termination.iter_mut().for_each(|end| end.root = listing.termination.clone());
            }
            None => notes.push("the equations are too intricate to be written out".to_owned()),
        }

        let (rows, shortfall) = values::rows(self, &solved.cost, &solved.moments, upto);
        findings.values = rows;
        findings.notes.extend(notes.into_iter().chain(shortfall).map(|text| Note { text, place: None }));
        naming
    }

    pub fn arranger(&self) -> Arranger<'static> {
        Arranger::new(&self.symbols, &self.sizes, PathCondition::default())
    }

    pub fn quantity(&self, solution: &Solution, what: &str, notes: &mut Vec<String>) -> Quantity {
        let mut cases = |formula: &Option<Expr>| {
            let Some(formula) = formula else { return Vec::new() };
            let tidied = work::within(share::FORMULA, || PathCondition::of(&self.domain).tidy(formula));
            let write = |form: &Expr| work::within(share::STAGE, || self.arranger().cases_within(&self.domain, form));
            let is_bound = solution.exact.is_none() && self.domain.is_empty();
            let envelope =
                is_bound.then(|| work::within(share::FORMULA, || self.arranger().envelope(formula))).flatten();
            let written = work::in_time(|| envelope.or_else(|| write(&tidied)).or_else(|| write(formula)));
            written.flatten().inspect(|cases| reread::cases(self, formula, cases)).unwrap_or_else(|| {
                notes.push(format!("a formula for the {what} is too intricate to be written out"));
                Vec::new()
            })
        };
        let mut quantity = Quantity { exact: cases(&solution.exact), ..Quantity::default() };
        if quantity.exact.is_empty() {
            (quantity.upper, quantity.lower) = (cases(&solution.upper), cases(&solution.lower));
            quantity.conjecture = cases(&solution.conjecture);
            notes.extend(
                solution.obstacle.iter().map(|obstacle| format!("the {what} is not solved: {}", clause(obstacle))),
            );
        }
        Quantity { method: solution.method.clone(), ..quantity }
    }

    pub fn add_growth(&self, solution: &Solution, quantity: &mut Quantity) {
        if !self.sizes.is_empty() {
            let growth = work::within(share::STAGE, || solution.growth());
            let write = |expr: Option<Expr>| {
                let expr = expr?;
                let written = work::in_time(|| work::within(share::STAGE, || self.arranger().growth(&expr)))?;
                written.inspect(|formula| reread::formula(self, &expr, formula))
            };
            (quantity.theta, quantity.leading) = (write(growth.theta), write(growth.leading));
            (quantity.big_o, quantity.big_omega) = (write(growth.big_o), write(growth.big_omega));
        }
    }
}

/// A sentence as the rest of another.
fn clause(sentence: &str) -> String {
    let mut letters = sentence.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}
