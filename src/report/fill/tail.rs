//! Writes a bound on the tail for a report: its cases, a brief form in letters, and its levels at some sizes.

use crate::algebra::Var;
use crate::base::number::{Rational, RationalExt, whole};
use crate::notation::arrange::free_name;
use crate::notation::formula::{Case, Formula};
use crate::prove::{Spread, SpreadAt, Written};
use crate::report::model::{Level, Quantity, Tail};
use crate::solve::Problem;

const SHOWN_SIZES: [i64; 3] = [10, 100, 1000];

/// People see any longer mean or variance as a letter.
fn is_short(formula: &Formula) -> bool {
    let is_plain = |part: &Formula| matches!(part, Formula::Number(_) | Formula::Name(_));
    is_plain(formula) || matches!(formula, Formula::Mul(parts) if parts.iter().all(is_plain))
}

fn upper_cases(quantity: &Quantity) -> &[Case] {
    if quantity.exact.is_empty() { &quantity.upper } else { &quantity.exact }
}

impl Problem<'_> {
    /// `taken` holds the names that the report uses beside those of the sizes and the symbols.
    pub fn tail(&self, spread: Option<Spread>, cost: &Quantity, variance: Option<&Quantity>, taken: &[&str]) -> Tail {
        let names =
            || self.sizes.iter().chain(&self.symbols).map(|(_, name)| name.as_str()).chain(taken.iter().copied());
        let free = |stem: &str| free_name(stem, |name| names().any(|other| other == name));
        let cases = |spread: &Spread| spread.written(upper_cases(cost), variance.map_or(&[], upper_cases));
        let written = spread.as_ref().map(cases).unwrap_or_default();
        let Some(spread) = spread.filter(|_| written.iter().any(|case| *case.mean() != Formula::Infinity)) else {
            let reason = if written.is_empty() { "no formula bounds the mean" } else { "the mean is infinite" };
            return Tail { absence: Some(reason.to_owned()), ..Tail::default() };
        };
        let always_has_variance = written.iter().all(|case| case.variance().is_some());
        let has_variance =
            always_has_variance || written.iter().any(|case| case.variance().is_some() && !case.is_certain());
        let (threshold, mut legend) = (free("t"), Vec::new());
        let mut shortened = |formula: Option<&Formula>, letter: Formula, meaning: &'static str| {
            let short = formula.filter(|formula| written.len() == 1 && is_short(formula));
            legend.extend(short.is_none().then(|| (letter.clone(), meaning)));
            short.cloned().unwrap_or(letter)
        };
        let meaning = if cost.exact.is_empty() { "the upper bound on the mean" } else { "the mean" };
        let mean = shortened(Some(written[0].mean()), Formula::Name(free("μ")), meaning);
        let meaning = match variance.is_some_and(|variance| variance.exact.is_empty()) {
            _ if !always_has_variance => "the variance, where that is finite",
            true => "the upper bound on the variance",
            false => "the variance",
        };
        let square = Formula::Pow(Box::new(Formula::Name(free("σ"))), Box::new(Formula::Number(whole(2))));
        let variance = has_variance.then(|| shortened(written[0].variance(), square, meaning));
        let brief = Written::in_letters(mean, variance);
        let spreads = self.shown_spreads(&spread);
        let level = |(percent, odds): (&'static str, i64)| Level {
            percent,
            probability: Rational::ONE - Rational::ONE / whole(odds),
            cost: written.iter().map(|case| case.level(odds)).collect(),
            brief: brief.level(odds).value,
            values: spreads
                .iter()
                .filter_map(|(at, spread)| Some((at.clone(), spread.level(odds)?.as_f64())))
                .collect(),
        };
        let variable = Formula::Name(threshold.clone());
        Tail {
            upper: written.iter().flat_map(|case| case.cases(&variable)).collect(),
            brief: Some(brief.bound(&variable)),
            method: if has_variance { "Markov and Cantelli" } else { "Markov" },
            levels: Spread::LEVELS.map(level).into(),
            threshold,
            legend,
            absence: None,
        }
    }

    /// With all sizes equal. There are none while the spread depends on a symbol.
    fn shown_spreads(&self, spread: &Spread) -> Vec<(Vec<(String, i64)>, SpreadAt)> {
        let is_used = |(var, _): &&(Var, String)| spread.mentions(var);
        if self.symbols.iter().any(|symbol| is_used(&symbol)) {
            return Vec::new();
        }
        let sizes: Vec<_> = self.sizes.iter().filter(is_used).collect();
        let at = |size: &i64| {
            let point: Vec<_> = sizes.iter().map(|(var, _)| (var.clone(), whole(*size))).collect();
            Some((sizes.iter().map(|(_, name)| (name.clone(), *size)).collect(), spread.at(&point)?))
        };
        SHOWN_SIZES[..if sizes.is_empty() { 1 } else { SHOWN_SIZES.len() }].iter().filter_map(at).collect()
    }
}
