//! Shares the time of `--timeout` among the stages of an analysis, and remembers which of them it cut short.
//!
//! Solving ends at the deadline. The other stages share the [`OVERTIME`] after it, each taking a part of what is left.
//! If solving uses up a timeout of 10 s, validation may go on until 10.2 s and writing until 10.5 s. So what was proved
//! in time is still checked and reported.

use std::time::{Duration, Instant};

use super::diagnostic::{Diagnostic, Note};
use super::work;

/// The rest of a second is for cutting work off, and for rendering.
const OVERTIME: Duration = Duration::from_millis(600);
/// What a stage gets even after the overtime, so that a small report survives a stall of the machine.
const LEAST_GRACE: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Reading,
    Solving,
    Judging,
    Validating,
    Writing,
    Explaining,
    Plotting,
}

pub struct Clock {
    deadline: Option<Instant>,
    cut_short: Vec<Stage>,
}

impl Stage {
    /// When the stage ends at the latest, if it starts now.
    fn end(self, deadline: Instant, now: Instant) -> Instant {
        let share = match self {
            Stage::Solving => return deadline,
            Stage::Judging => 0.25,
            Stage::Validating => 0.35,
            Stage::Explaining | Stage::Plotting => 0.5,
            Stage::Reading | Stage::Writing => 0.75,
        };
        let left = OVERTIME.saturating_sub(now.saturating_duration_since(deadline));
        deadline.max(now + left.mul_f64(share).max(LEAST_GRACE))
    }
}

impl Clock {
    pub fn new(deadline: Option<Instant>) -> Self {
        Clock { deadline, cut_short: Vec::new() }
    }

    /// For a task whose long parts are each under [`work::unless_cut_off`].
    pub fn run<T>(&mut self, stage: Stage, task: impl FnOnce() -> T) -> T {
        work::until(self.deadline.map(|deadline| stage.end(deadline, work::now())), || {
            let result = task();
            self.cut_short.extend(work::has_timed_out().then_some(stage));
            result
        })
    }

    /// `None` if the task went on so long after the end of its stage that it was cut off.
    pub fn attempt<T>(&mut self, stage: Stage, task: impl FnOnce() -> T) -> Option<T> {
        self.run(stage, || work::unless_cut_off(task))
    }

    pub fn notes(&self) -> impl Iterator<Item = Note> {
        let text = |stage: &Stage| match stage {
            Stage::Reading | Stage::Solving => "the time ran out; a longer --timeout may prove more",
            Stage::Judging => "the time ran out on the bounds; a longer --timeout may prove more",
            Stage::Validating => "the time ran out in validation; a longer --timeout may compare more",
            Stage::Writing => "the time ran out while the report was written; a longer --timeout may show more",
            Stage::Explaining => "the time ran out on the derivation; a longer --timeout may show more",
            Stage::Plotting => "the time ran out on the plot; a longer --timeout may show it",
        };
        self.cut_short.iter().map(move |stage| Note { text: text(stage).to_owned(), place: None })
    }
}

/// Parses and types a program. Those stages stop by themselves when they are late, with an error that means nothing.
pub fn read_in_time<T>(
    deadline: Option<Instant>,
    compile: impl FnOnce() -> Result<T, Vec<Diagnostic>>,
) -> Result<T, Vec<Diagnostic>> {
    let too_late = || vec![Diagnostic::new("the program is too large to read in time").hint("give a longer --timeout")];
    let read = || compile().map_err(|faults| if work::has_timed_out() { too_late() } else { faults });
    Clock::new(deadline).run(Stage::Reading, read)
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

    #[test]
    fn a_program_is_not_read_past_its_time() {
        let source = format!("def main = {}()", "charge 1; ".repeat(1000));
        let compile = || crate::frontend::cert::typing::compile(&source, None);
        let stalled = || {
            work::book(u32::MAX as usize);
            compile()
        };
        let deadline = Some(Instant::now() + Duration::from_secs(300));
        assert!(read_in_time(deadline, compile).is_ok());
        assert!(work::afresh(|| read_in_time(deadline, stalled)).unwrap_err()[0].headline.ends_with("to read in time"));
    }

    #[test]
    fn all_the_graces_together_are_well_under_a_second() {
        use Stage::*;
        let deadline = Instant::now();
        let stages = [Reading, Solving, Judging, Validating, Writing, Explaining, Plotting];
        for first in 0..stages.len() {
            let last = stages[first..].iter().fold(deadline, |now, stage| now.max(stage.end(deadline, now)));
            assert!(last > deadline && last < deadline + Duration::from_millis(700));
        }
    }
}
