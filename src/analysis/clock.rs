//! Shares the time of `--timeout` among the stages of an analysis, and remembers which of them it cut short.
//!
//! If solving uses up a timeout of 10 s, validation may still go on until 10.5 s and writing until 11 s. So what was
//! proved in time is still checked and reported.

use std::time::{Duration, Instant};

use crate::algebra::work;
use crate::report::model::Note;

/// What each stage but solving gets even after the deadline.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Reading,
    Solving,
    Judging,
    Validating,
    Writing,
    Plotting,
}

pub struct Clock {
    deadline: Option<Instant>,
    cut_short: Vec<Stage>,
}

impl Clock {
    pub fn new(deadline: Option<Instant>) -> Self {
        Clock { deadline, cut_short: Vec::new() }
    }

    pub fn run<T>(&mut self, stage: Stage, task: impl FnOnce() -> T) -> T {
        let grace = if stage == Stage::Solving { Duration::ZERO } else { GRACE };
        work::until(self.deadline.map(|deadline| deadline.max(Instant::now() + grace)), || {
            let result = task();
            self.cut_short.extend(work::has_timed_out().then_some(stage));
            result
        })
    }

    pub fn notes(&self) -> impl Iterator<Item = Note> {
        let text = |stage: &Stage| match stage {
            Stage::Reading | Stage::Solving => "the time ran out; a longer --timeout may prove more",
            Stage::Judging => "the time ran out on the bounds; a longer --timeout may prove more",
            Stage::Validating => "the time ran out in validation; a longer --timeout may compare more",
            Stage::Writing => "the time ran out while the report was written; a longer --timeout may show more",
            Stage::Plotting => "the time ran out on the plot; a longer --timeout may show it",
        };
        self.cut_short.iter().map(move |stage| Note { text: text(stage).to_owned(), place: None })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stage_is_stopped_and_named() {
        let mut clock = Clock::new(Some(Instant::now()));
        for stage in [Stage::Solving, Stage::Writing] {
            clock.run(stage, || while work::spend(1) {});
            assert!(work::spend(1), "the deadline outlives its stage");
        }
        let notes: Vec<_> = clock.notes().map(|note| note.text).collect();
        assert!(matches!(&notes[..], [solving, writing] if solving.contains("prove") && writing.contains("written")));
    }
}
