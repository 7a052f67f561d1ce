//! What a caller may choose about an analysis.

use std::time::{Duration, Instant};

use super::MomentExtractors;
use crate::base::text::plain_line;
use crate::calculus::Inputs;
use crate::frontend::setting::Choices;

/// As good as no limit, yet small enough to add to the clock.
const LONGEST_TIMEOUT: Duration = Duration::from_secs(365 * 24 * 60 * 60);

/// The choices for [`extract`](crate::extract()). Start from `Options::default()` and assign to the fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The definition to analyse. By default it is `main`, or else the last one.
    pub entry: Option<String>,
    /// Names for the sizes. A name that an argument has picks that argument; the others go to the rest in order.
    pub sizes: Vec<String>,
    /// Values for `param`s and arguments, by name, such as `("p", "1/3")`.
    pub set: Vec<(String, String)>,
    /// The inputs to speak of. By default the analysis picks those with the strongest result.
    pub inputs: Option<Inputs>,
    /// Asks for a table of values up to this size.
    pub upto: Option<usize>,
    /// A bound to prove, such as `O(n log n)` or `<= 3n`. See [`Report::meets_expectation`](crate::Report::meets_expectation).
    pub expect: Option<String>,
    /// Asks for the variance of the cost.
    pub variance: bool,
    /// Asks for a bound on the probability that the cost reaches a threshold, and for the variance that it rests on.
    pub tail: bool,
    /// Asks for the mean value, length or size of the result.
    pub result: bool,
    /// Asks for the derivation: which lines gave which term, each step of the solution, and the proof.
    pub explain: bool,
    /// Asks for the plot that [`Format::Html`](crate::Format::Html) shows. It takes further evaluation and seeded runs.
    pub plot: bool,
    /// Whether to hold the results against the concrete semantics. On by default.
    pub validate: bool,
    /// After this long the analysis reports what it has proved so far, within one more second. Ten seconds by default.
    pub timeout: Duration,
    pub(crate) extractors: MomentExtractors,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            entry: None,
            sizes: Vec::new(),
            set: Vec::new(),
            inputs: None,
            upto: None,
            expect: None,
            variance: false,
            tail: false,
            result: false,
            explain: false,
            plot: false,
            extractors: MomentExtractors::default(),
            validate: true,
            timeout: Duration::from_secs(10),
        }
    }
}

impl Options {
    /// The timeout runs from this call.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        Instant::now().checked_add(self.timeout.min(LONGEST_TIMEOUT))
    }

    pub(crate) fn choices(&self) -> Choices {
        Choices {
            sizes: self.sizes.iter().map(|name| plain_line(name)).collect(),
            set: self.set.iter().map(|(name, value)| (plain_line(name), plain_line(value))).collect(),
        }
    }

    pub(crate) fn expected_bound(&self) -> Option<String> {
        self.expect.as_deref().map(plain_line)
    }
}
