//! The forms that the summary of a closure may take, in the order in which they are tried.
//!
//! `\r. charge 1; k r` needs one number. `\r. charge r; k (r + 1)` needs a cost that is linear in its argument.

use crate::extract::domains::values::{Measure, Measures};
use crate::extract::precision::Description;

/// The highest power of its argument in a closure's cost.
const MAX_DEGREE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SummaryForm {
    pub measures: Measures,
    guesses: Guesses,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Guesses {
    /// Another form may need none.
    Shunned,
    /// As long as they leave no trace in the equations.
    Harmless,
    Tolerated,
}

impl SummaryForm {
    pub fn shuns_guesses(self) -> bool {
        self.guesses == Guesses::Shunned
    }
}

/// Those that track less come first.
fn all_measures() -> impl Iterator<Item = Measures> {
    let sizes = [Measure::Nothing, Measure::Value, Measure::Length];
    let first_order = sizes.into_iter().flat_map(move |result| sizes.map(|argument| (argument, result)));
    first_order.chain([(Measure::Cost, Measure::Nothing)]).flat_map(|(argument, result)| {
        let degrees = match argument {
            Measure::Nothing => 0..=0,
            Measure::Cost => 1..=1,
            Measure::Value | Measure::Length => 1..=MAX_DEGREE,
        };
        degrees.map(move |degree| Measures { argument, degree, result })
    })
}

pub fn all() -> Vec<Description> {
    // A count of runs is an ordinary argument, which a bound cannot stand for.
    let guessing = || all_measures().filter(|own| own.argument != Measure::Cost);
    // The slope of a tracked result can grow doubly exponentially, past what a table of bounds can follow.
    let mut rough: Vec<_> = guessing().filter(|own| own.result == Measure::Nothing).collect();
    rough.rotate_left(1);
    let form = |guesses| move |measures| Description::Summary(SummaryForm { measures, guesses });
    let exact = all_measures().map(form(Guesses::Shunned)).chain(guessing().map(form(Guesses::Harmless)));
    exact.chain(rough.into_iter().map(form(Guesses::Tolerated))).collect()
}

/// A higher degree helps only where the equations could not be written, and not where execution stopped.
pub fn differs_in_degree(faulty: Description, other: Description) -> bool {
    let (Description::Summary(faulty), Description::Summary(other)) = (faulty, other) else { return false };
    faulty == SummaryForm { measures: Measures { degree: faulty.measures.degree, ..other.measures }, ..other }
}

pub fn must_be_definite(description: Description) -> bool {
    matches!(description, Description::Summary(form) if form.guesses == Guesses::Harmless)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stop_rules_out_the_other_degrees_of_a_form_and_nothing_else() {
        let forms = all();
        let alike = |at: usize| forms.iter().filter(|own| differs_in_degree(forms[at], **own)).count();
        assert_eq!((alike(0), alike(1)), (1, MAX_DEGREE));
    }

    #[test]
    fn guesses_are_tolerated_last_and_only_with_no_result_tracked() {
        let strictness = |own: &Description| (!own.shuns_guesses(), !own.shuns_guesses() && !must_be_definite(*own));
        let forms = all();
        assert!(forms.is_sorted_by_key(strictness));
        let mut rough = forms.iter().filter(|own| strictness(own).1);
        assert!(rough.all(|own| matches!(own, Description::Summary(form) if form.measures.result == Measure::Nothing)));
    }
}
