//! Bounds the chance of a dear run, from the mean `μ` and the variance `σ²` or from upper bounds on them.
//!
//! For `t > μ`, `P(cost ≥ t) ≤ min(μ/t, σ²/(σ² + (t − μ)²))`, by the inequalities of Markov and Cantelli. With
//! `μ = σ² = 2`, the cost reaches 8 at most once in 19 runs. Both grow with `μ` and `σ²`, so upper bounds will do.
//! Markov's needs no variance, and holds where runs may not end, since the mean counts all that those pay.

use super::problem::Problem;
use crate::algebra::arrange::free_name;
use crate::algebra::formula::{Case, Comparison, Condition, Formula, Function};
use crate::algebra::{Expr, Number, Var, work};
use crate::number::{Rational, RationalExt, ratio, whole};
use crate::report::model::{Level, Quantity, Tail};

/// Each level as a percentage, and one run in how many may lie beyond it.
const LEVELS: [(&str, i64); 3] = [("90", 10), ("99", 100), ("99.9", 1000)];
const SHOWN_SIZES: [i64; 3] = [10, 100, 1000];
const SHOWN_DIGITS: i32 = 4;
const VALUE_STEPS: u64 = 300_000;

/// Upper bounds on the mean and the variance.
pub struct Spread<'a> {
    pub mean: &'a Expr,
    pub variance: Option<&'a Expr>,
}

/// A [`Spread`] at one point.
pub struct SpreadAt {
    mean: Rational,
    variance: Option<Rational>,
    pub is_exact: bool,
}

impl Spread<'_> {
    /// `None` where the mean is infinite or too dear to compute.
    pub fn at(&self, point: &[(Var, Rational)]) -> Option<SpreadAt> {
        let value = |formula: &Expr| match work::within(VALUE_STEPS, || formula.enclosure_at(point, 128))? {
            Number::Finite(real) => real.ends().map(|[_, high]| high),
            Number::Infinite => None,
        };
        Some(SpreadAt { mean: value(self.mean)?, variance: self.variance.and_then(value), is_exact: true })
    }
}

impl SpreadAt {
    /// The bound on `P(cost ≥ threshold)`.
    pub fn chance(&self, threshold: &Rational) -> Rational {
        if *threshold <= self.mean || threshold.sign_number() <= 0 {
            return Rational::ONE;
        }
        let (markov, excess) = (&self.mean / threshold, threshold - &self.mean);
        let cantelli = self.variance.as_ref().map(|variance| variance / (variance + &excess * &excess));
        cantelli.into_iter().fold(markov, Rational::min)
    }

    /// Thresholds to hold the bound against: whole costs just above the mean and further out, and the levels.
    pub fn thresholds(&self) -> Vec<Rational> {
        let above = |factor: i64, offset: i64| Rational::from((&self.mean * whole(factor)).floor()) + whole(offset);
        let levels = LEVELS.iter().filter_map(|(_, odds)| self.level(*odds));
        let whole_costs =
            [(1, 1), (1, 2), (1, 3), (1, 5), (2, 1), (4, 1)].map(|(factor, offset)| above(factor, offset));
        // Rounding could put a cost that is certain just above its own mean.
        let least = if self.is_exact { self.mean.clone() } else { &self.mean * ratio(1001, 1000) };
        whole_costs.into_iter().chain(levels).filter(|threshold| *threshold > least).collect()
    }

    /// A cost that at most one run in `odds` exceeds, rounded up to a few digits.
    fn level(&self, odds: i64) -> Option<Rational> {
        let (mean, variance) = (self.mean.as_f64(), self.variance.as_ref().map_or(f64::INFINITY, Rational::as_f64));
        let level = (mean * odds as f64).min(mean + (variance * (odds - 1) as f64).sqrt());
        if !level.is_normal() {
            return self.mean.is_zero().then_some(Rational::ZERO);
        }
        let exponent = level.log10().floor() as i32 + 1 - SHOWN_DIGITS;
        let power = (0..exponent.abs()).fold(Rational::ONE, |power, _| power * whole(10));
        let unit = if exponent < 0 { Rational::ONE / power } else { power };
        let digits = (level / unit.as_f64()).round() as i64;
        let is_certain = self.variance.as_ref().is_some_and(Rational::is_zero);
        let holds =
            |cost: &Rational| self.chance(cost) * whole(odds) <= Rational::ONE || (is_certain && *cost == self.mean);
        (digits..digits + 2).map(|digits| whole(digits) * &unit).find(holds)
    }
}

/// The mean and the variance as they are written, in one of their cases.
struct Written {
    when: Condition,
    mean: Formula,
    variance: Option<Formula>,
}

fn int(value: i64) -> Formula {
    Formula::Number(whole(value))
}

fn over(numerator: Formula, denominator: Formula) -> Formula {
    Formula::Div(Box::new(numerator), Box::new(denominator))
}

fn squared(base: Formula) -> Formula {
    Formula::Pow(Box::new(base), Box::new(int(2)))
}

fn times(factor: i64, formula: &Formula) -> Formula {
    match formula {
        Formula::Number(number) => Formula::Number(number * whole(factor)),
        Formula::Mul(parts) if matches!(parts[..], [Formula::Number(_), ..]) => {
            Formula::Mul([&[times(factor, &parts[0])], &parts[1..]].concat())
        }
        _ => Formula::Mul(vec![int(factor), formula.clone()]),
    }
}

/// People see any longer mean or variance as a letter.
fn is_short(formula: &Formula) -> bool {
    let is_plain = |part: &Formula| matches!(part, Formula::Number(_) | Formula::Name(_));
    is_plain(formula) || matches!(formula, Formula::Mul(parts) if parts.iter().all(is_plain))
}

fn both(first: &Condition, second: &Condition) -> Condition {
    match (first, second) {
        (Condition::True, only) | (only, Condition::True) => only.clone(),
        _ if first == second => first.clone(),
        _ => Condition::And(vec![first.clone(), second.clone()]),
    }
}

impl Written {
    fn is_certain(&self) -> bool {
        self.mean == int(0) || self.variance == Some(int(0))
    }

    /// The bound beyond the mean.
    fn bound(&self, threshold: &Formula) -> Case {
        let when = Condition::Compare(threshold.clone(), Comparison::Greater, self.mean.clone());
        let markov = over(self.mean.clone(), threshold.clone());
        let value = match &self.variance {
            _ if self.is_certain() => int(0),
            None => markov,
            Some(variance) => {
                let excess = Formula::Add(vec![threshold.clone(), Formula::Neg(Box::new(self.mean.clone()))]);
                let cantelli = over(variance.clone(), Formula::Add(vec![variance.clone(), squared(excess)]));
                Formula::Apply(Function::Min, vec![markov, cantelli])
            }
        };
        Case { when, value }
    }

    fn cases(&self, threshold: &Formula) -> Vec<Case> {
        let beyond = (self.mean != Formula::Infinity).then(|| self.bound(threshold));
        let beyond = beyond.map(|case| Case { when: both(&self.when, &case.when), ..case });
        beyond.into_iter().chain([Case { when: self.when.clone(), value: int(1) }]).collect()
    }

    /// Where the bound falls to one in `odds`.
    fn level(&self, odds: i64) -> Formula {
        let root = |formula| Formula::Apply(Function::Sqrt, vec![formula]);
        match &self.variance {
            _ if self.is_certain() || self.mean == Formula::Infinity => self.mean.clone(),
            None => times(odds, &self.mean),
            Some(variance) => {
                let (square, whole_root) = (odds - 1, (odds - 1).isqrt());
                let factor = if whole_root.pow(2) == square { int(whole_root) } else { root(int(square)) };
                let margin = match variance {
                    Formula::Pow(letter, power) if matches!(**letter, Formula::Name(_)) && **power == int(2) => {
                        let deviation = (**letter).clone();
                        Formula::Mul(if factor == int(whole_root) {
                            vec![factor, deviation]
                        } else {
                            vec![deviation, factor]
                        })
                    }
                    _ => root(times(square, variance)),
                };
                Formula::Apply(
                    Function::Min,
                    vec![times(odds, &self.mean), Formula::Add(vec![self.mean.clone(), margin])],
                )
            }
        }
    }
}

fn upper_cases(quantity: &Quantity) -> &[Case] {
    if quantity.exact.is_empty() { &quantity.upper } else { &quantity.exact }
}

/// Each case of the mean with each of the variance, in an order in which the first that holds still applies.
fn combined(means: &[Case], variances: &[Case]) -> Vec<Written> {
    let mut all = Vec::new();
    for (at, mean) in means.iter().enumerate() {
        if variances.is_empty() || mean.value == Formula::Infinity {
            all.push(Written { when: mean.when.clone(), mean: mean.value.clone(), variance: None });
            continue;
        }
        for variance in variances.iter().filter(|case| means[..at].iter().all(|earlier| earlier.when != case.when)) {
            let finite = Some(variance.value.clone()).filter(|value| *value != Formula::Infinity);
            all.push(Written { when: both(&mean.when, &variance.when), mean: mean.value.clone(), variance: finite });
            if variance.when == mean.when {
                break;
            }
        }
    }
    all
}

impl Problem<'_> {
    /// `taken` holds the names that the report uses beside those of the sizes and the symbols.
    pub fn tail(&self, spread: Option<Spread>, cost: &Quantity, variance: Option<&Quantity>, taken: &[&str]) -> Tail {
        let names =
            || self.sizes.iter().chain(&self.symbols).map(|(_, name)| name.as_str()).chain(taken.iter().copied());
        let free = |stem: &str| free_name(stem, |name| names().any(|other| other == name));
        let written = combined(upper_cases(cost), variance.map_or(&[], upper_cases));
        let Some(spread) = spread.filter(|_| written.iter().any(|case| case.mean != Formula::Infinity)) else {
            let reason = if written.is_empty() { "no formula bounds the mean" } else { "the mean is infinite" };
            return Tail { absence: Some(reason.to_owned()), ..Tail::default() };
        };
        let always_has_variance = written.iter().all(|case| case.variance.is_some());
        let has_variance =
            always_has_variance || written.iter().any(|case| case.variance.is_some() && !case.is_certain());
        let (threshold, mut legend) = (free("t"), Vec::new());
        let mut shortened = |formula: Option<&Formula>, letter: Formula, meaning: &'static str| {
            let short = formula.filter(|formula| written.len() == 1 && is_short(formula));
            legend.extend(short.is_none().then(|| (letter.clone(), meaning)));
            short.cloned().unwrap_or(letter)
        };
        let meaning = if cost.exact.is_empty() { "the upper bound on the mean" } else { "the mean" };
        let mean = shortened(Some(&written[0].mean), Formula::Name(free("μ")), meaning);
        let meaning = match variance.is_some_and(|variance| variance.exact.is_empty()) {
            _ if !always_has_variance => "the variance, where that is finite",
            true => "the upper bound on the variance",
            false => "the variance",
        };
        let variance =
            has_variance.then(|| shortened(written[0].variance.as_ref(), squared(Formula::Name(free("σ"))), meaning));
        let brief = Written { when: Condition::True, mean, variance };
        let spreads = self.shown_spreads(&spread);
        let level = |(percent, odds): (&'static str, i64)| Level {
            percent,
            probability: Rational::ONE - Rational::ONE / whole(odds),
            cost: written.iter().map(|case| Case { when: case.when.clone(), value: case.level(odds) }).collect(),
            brief: brief.level(odds),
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
            levels: LEVELS.map(level).into(),
            threshold,
            legend,
            absence: None,
        }
    }

    /// With all sizes equal. There are none while the spread depends on a symbol.
    fn shown_spreads(&self, spread: &Spread) -> Vec<(Vec<(String, i64)>, SpreadAt)> {
        let formulas = || [spread.mean].into_iter().chain(spread.variance);
        let is_used = |(var, _): &&(Var, String)| formulas().any(|formula| formula.mentions(var));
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
