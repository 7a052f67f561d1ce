//! Ranges in which a true or a claimed value lies. Their ends are exact, so that comparing them rounds nothing.
//!
//! An estimate has two: a walk whose iteration has settled at 3 *likely* costs 3, and *surely* costs at least 3. A claim
//! of 2 is refuted, while a claim of 4 is only doubtful.

use std::fmt;

use super::{Amount, PointClaim};
use crate::base::number::{Rational, RationalExt};
use crate::recurrence::Stance;

/// How far a float is trusted, relatively and absolutely.
const RELATIVE_TOLERANCE: f64 = 1e-6;
const ABSOLUTE_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    Finite(Rational),
    Infinite,
}

/// Both ends belong to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: End,
    pub high: End,
}

impl Range {
    pub fn only(end: End) -> Self {
        Range { low: end.clone(), high: end }
    }

    /// Widened by the tolerance. An end that is not a finite float says nothing.
    pub fn between(low: f64, high: f64) -> Self {
        let slack = |end: f64| end.abs() * RELATIVE_TOLERANCE + ABSOLUTE_TOLERANCE;
        Range {
            low: End::Finite(Rational::try_from(low - slack(low)).unwrap_or(Rational::ZERO)),
            high: Rational::try_from(high + slack(high)).map_or(End::Infinite, End::Finite),
        }
    }

    pub fn likely(amount: &Amount) -> Self {
        match amount {
            Amount::Exact(exact) => Range::only(End::Finite(exact.clone())),
            Amount::Between([low, high]) => Range { low: End::Finite(low.clone()), high: End::Finite(high.clone()) },
            Amount::Approximate(float) | Amount::Settled(float) => Range::between(*float, *float),
            Amount::AtLeast(float) => Range::between(*float, f64::INFINITY),
            Amount::Infinite => Range::only(End::Infinite),
        }
    }

    fn sure(amount: &Amount) -> Option<Self> {
        match amount {
            Amount::Approximate(_) => None,
            Amount::Settled(_) => Some(Range::likely(amount).or_more()),
            _ => Some(Range::likely(amount)),
        }
    }

    pub fn or_more(self) -> Self {
        Range { high: End::Infinite, ..self }
    }

    /// Whether no true value in this range stands to any claimed one as `stance` says.
    pub fn refutes(&self, stance: Stance, claimed: &Range) -> bool {
        (stance != Stance::AtLeast && self.low > claimed.high) || (stance != Stance::AtMost && self.high < claimed.low)
    }

    /// What two ranges of the same value say together; this one if they disagree.
    pub fn narrowed(self, other: Range) -> Range {
        let both = Range { low: other.low.max(self.low.clone()), high: other.high.min(self.high.clone()) };
        if both.low <= both.high { both } else { self }
    }

    /// The range of the mean of one value from each of some ranges.
    pub fn mean<'a>(ranges: impl ExactSizeIterator<Item = &'a Range> + Clone) -> Range {
        let count = Rational::from(ranges.len());
        let mean_of = |end: fn(&Range) -> &End| {
            let sum = ranges.clone().try_fold(Rational::ZERO, |sum, range| match end(range) {
                End::Finite(value) => Some(sum + value),
                End::Infinite => None,
            });
            sum.map_or(End::Infinite, |sum| End::Finite(sum / &count))
        };
        Range { low: mean_of(|range| &range.low), high: mean_of(|range| &range.high) }
    }
}

/// How a claim fares, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Holds,
    /// It differs from an estimate, on a side on which one of the two may err.
    Doubtful,
    Refuted,
}

impl PointClaim {
    /// The sure range holds the likely one.
    pub(super) fn fit_within(&self, likely: &Range, sure: impl FnOnce() -> Option<Range>) -> Fit {
        if !likely.refutes(self.stance, &Range::likely(&self.amount)) {
            return Fit::Holds;
        }
        match sure().zip(Range::sure(&self.amount)) {
            Some((truth, claimed)) if truth.refutes(self.stance, &claimed) => Fit::Refuted,
            _ => Fit::Doubtful,
        }
    }

    pub fn fit(&self, truth: &Amount) -> Fit {
        self.fit_within(&Range::likely(truth), || Range::sure(truth))
    }

    /// Such as `at most 3 by the upper bound`.
    pub fn text(&self) -> String {
        let stance = match self.stance {
            Stance::AtMost => "at most ",
            Stance::AtLeast if !matches!(self.amount, Amount::AtLeast(_)) => "at least ",
            _ => "",
        };
        format!("{stance}{} by {}", self.amount, self.source)
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Range::likely(self).fmt(out)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (&self.low, &self.high) {
            (End::Infinite, _) => write!(out, "infinity"),
            (End::Finite(low), End::Infinite) => write!(out, "at least {}", decimal(low)),
            (End::Finite(low), End::Finite(high)) if low == high => write!(out, "{}", number_text(low)),
            (End::Finite(low), End::Finite(high)) if decimal(low) == decimal(high) => {
                write!(out, "about {}", decimal(low))
            }
            (End::Finite(low), End::Finite(high)) => write!(out, "between {} and {}", decimal(low), decimal(high)),
        }
    }
}

/// A number in full, unless it would fill a line.
pub fn number_text(number: &Rational) -> String {
    match number.bits() {
        0..=200 => number.to_string(),
        _ if number.as_f64().is_normal() => format!("about {}", decimal(number)),
        bits => format!("a number of {bits} bits"),
    }
}

/// About five digits, which is fewer than the tolerance blurs.
fn decimal(number: &Rational) -> String {
    let float = number.as_f64();
    if float.abs() <= 2.0 * ABSOLUTE_TOLERANCE {
        return "0".to_owned();
    }
    let short = format!("{float:.4e}");
    match short.parse::<f64>() {
        Ok(rounded) if (1e-4..1e9).contains(&rounded.abs()) => rounded.to_string(),
        _ => short,
    }
}
