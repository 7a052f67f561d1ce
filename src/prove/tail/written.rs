//! The inequalities of Markov and Cantelli with the mean and the variance left as they are printed.
//!
//! Multiplied out, `σ²/(σ² + (t − μ)²)` would be of no use to a reader.

use super::Spread;
use crate::base::number::whole;
use crate::notation::formula::{Case, Comparison, Condition, Formula, Function};

/// The mean and the variance as they are written, in one of their cases.
pub struct Written {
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

fn both(first: &Condition, second: &Condition) -> Condition {
    match (first, second) {
        (Condition::True, only) | (only, Condition::True) => only.clone(),
        _ if first == second => first.clone(),
        _ => Condition::And(vec![first.clone(), second.clone()]),
    }
}

impl Written {
    /// The inequality itself, for letters or short formulas that stand for the two bounds.
    pub fn in_letters(mean: Formula, variance: Option<Formula>) -> Written {
        Written { when: Condition::True, mean, variance }
    }

    pub fn mean(&self) -> &Formula {
        &self.mean
    }

    pub fn variance(&self) -> Option<&Formula> {
        self.variance.as_ref()
    }

    pub fn is_certain(&self) -> bool {
        self.mean == int(0) || self.variance == Some(int(0))
    }

    /// The bound beyond the mean.
    pub fn bound(&self, threshold: &Formula) -> Case {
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

    pub fn cases(&self, threshold: &Formula) -> Vec<Case> {
        let beyond = (self.mean != Formula::Infinity).then(|| self.bound(threshold));
        let beyond = beyond.map(|case| Case { when: both(&self.when, &case.when), ..case });
        beyond.into_iter().chain([Case { when: self.when.clone(), value: int(1) }]).collect()
    }

    /// Where the bound falls to one in `odds`.
    pub fn level(&self, odds: i64) -> Case {
        let root = |formula| Formula::Apply(Function::Sqrt, vec![formula]);
        let value = match &self.variance {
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
        };
        Case { when: self.when.clone(), value }
    }
}

impl Spread<'_> {
    /// Given the cases in which its two formulas are printed.
    pub fn written(&self, means: &[Case], variances: &[Case]) -> Vec<Written> {
        combined(means, if self.variance.is_some() { variances } else { &[] })
    }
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
