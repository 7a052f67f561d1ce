//! The answers beyond the mean, in words: the variance, the bound on the tail with its levels, and the mean result.

use super::model::{Level, MeanResult, Quantity, Tail, Variance};
use super::outline::{Entry, Line, Piece, Writer, entry, line, separated, words};
use crate::notation::formula::{Case, Comparison, Formula};
use crate::notation::print::Typeset;
use crate::recurrence::Absence;

impl<N: Typeset> Writer<'_, N> {
    pub(super) fn variance(&self, variance: &Variance) -> Vec<Entry> {
        if let Some(Absence { is_undefined, reason }) = &variance.absence {
            let state = if *is_undefined { "not defined" } else { "not known" };
            return vec![entry("variance", [line(vec![words(format!("{state}, as {reason}"))])])];
        }
        let mut entries = self.quantity("variance", "Var(cost)", &variance.quantity);
        entries.extend(variance.domain.iter().map(|domain| {
            let domain = Piece::Math(self.notation.condition(domain));
            entry("", [line(vec![words("defined only for "), domain, words(", as the mean is infinite elsewhere")])])
        }));
        entries
    }

    pub(super) fn mean_result(&self, result: &MeanResult) -> Vec<Entry> {
        let mut entries = self.quantity("result", &format!("mean {}", result.measure), &result.quantity);
        let caveat =
            "a run that does not end counts as 0; divide by the probability of ending for the mean of the rest";
        entries.extend(result.is_partial.then(|| entry("", [line(vec![words(caveat)])])));
        entries
    }

    /// The formulas and the growth, all under one label.
    fn quantity(&self, label: &'static str, name: &str, quantity: &Quantity) -> Vec<Entry> {
        let name = self.notation.word(name);
        let kinds = [
            (Comparison::Equal, &quantity.exact, "proved"),
            (Comparison::LessOrEqual, &quantity.upper, "proved"),
            (Comparison::GreaterOrEqual, &quantity.lower, "proved"),
            (Comparison::Equal, &quantity.conjecture, "not proved"),
        ];
        let formulas = kinds.into_iter().filter(|(_, cases, _)| !cases.is_empty());
        let mut entries: Vec<_> = formulas
            .map(|(relation, cases, verdict)| Entry {
                verdict: Some(verdict),
                ..entry("", self.cases(&name, relation, cases))
            })
            .collect();
        if entries.is_empty() {
            let root = quantity.root.iter().map(|root| format!("{name} = {}", self.notation.formula(root)));
            let clauses = root.map(|math| vec![Piece::Math(math)]).chain([vec![words("not solved")]]);
            entries.push(entry("", [line(separated(clauses.collect()))]));
        }
        entries[0].label = label;
        entries.extend(self.growth(quantity).map(|growth| entry("", [growth])));
        entries
    }

    fn cases(&self, left: &str, relation: Comparison, cases: &[Case]) -> Vec<Line> {
        let relation = self.notation.comparison(relation);
        let as_line = |(place, case): (usize, &Case)| Line {
            sentence: vec![Piece::Math(format!("{left} {relation} {}", self.notation.formula(&case.value)))],
            condition: self.condition(place, case),
        };
        cases.iter().enumerate().map(as_line).collect()
    }

    pub(super) fn tail(&self, tail: &Tail) -> Vec<Entry> {
        if let Some(reason) = &tail.absence {
            return vec![entry("tail", [line(vec![words(format!("no bound, as {reason}"))])])];
        }
        let (cost, threshold) = (self.notation.word("cost"), self.notation.variable(&tail.threshold).text);
        let chance = format!("P({cost} {} {threshold})", N::WORDS.at_least);
        let bound = entry("tail", self.cases(&chance, Comparison::LessOrEqual, tail.brief.as_slice()));
        let legend = tail
            .legend
            .iter()
            .map(|(symbol, meaning)| vec![Piece::Math(self.notation.formula(symbol)), words(format!(" is {meaning}"))]);
        let source = [vec![words(format!("by {}", tail.method))]].into_iter().chain(legend).collect();
        vec![
            Entry { verdict: Some("proved"), ..bound },
            entry("", [line(separated(source))]),
            entry("levels", tail.levels.iter().map(|level| self.level(level))),
        ]
    }

    /// `90% of runs or more have cost ≤ min(10μ, μ + 3σ)`, beside its values at some sizes.
    fn level(&self, level: &Level) -> Line {
        let mut bound = level.brief.clone();
        let mut examples = Vec::new();
        for (at, cost) in &level.values {
            let sizes: Vec<_> = at.iter().map(|(name, _)| self.notation.variable(name).text).collect();
            match at.first() {
                None => bound = Formula::Decimal(*cost),
                Some((_, size)) => {
                    let cost = self.notation.formula(&Formula::Decimal(*cost));
                    examples.push(format!("{cost}{}{} = {size}", self.notation.word(" at "), sizes.join(" = ")));
                }
            }
        }
        let bound = format!("{} {} {}", self.notation.word("cost"), N::WORDS.at_most, self.notation.formula(&bound));
        Line {
            sentence: vec![words(format!("in at least {}% of runs, ", level.percent)), Piece::Math(bound)],
            condition: (!examples.is_empty()).then(|| examples.join(&self.notation.word(", "))),
        }
    }
}
