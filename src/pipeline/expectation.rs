//! Reads the bound that the user expects, and asks whether it is proved.

use crate::base::diagnostic::Diagnostic;
use crate::base::work::{self, share};
use crate::prove::Solution;
use crate::reader::read_bound;
use crate::report::model::Expectation;
use crate::solve::Problem;

impl Problem<'_> {
    /// With no solution, the bound is only read.
    pub fn judge(&self, text: &str, solution: Option<&Solution>) -> Result<Expectation, Diagnostic> {
        let verdict = |is_proved| Ok(Expectation { bound: text.trim().to_owned(), is_proved });
        let bound = work::in_time(|| read_bound(text, &[&self.sizes[..], &self.symbols[..]].concat()));
        let Some(bound) = bound.transpose()? else { return verdict(false) };
        let implied = |solution: &Solution| work::in_time(|| work::within(share::SEARCH, || solution.implies(&bound)));
        verdict(solution.and_then(implied) == Some(true))
    }
}
