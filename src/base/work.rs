//! Counts the work of an analysis in steps, so that a report is the same on every machine.
//!
//! Once the steps or the time are used up, products are undefined and no condition is decided. Every method then fails
//! by its ordinary route, and nothing false is proved. [`attempt`] tells that from a value that is truly undefined.
//!
//! That route can be long: a loop over 3,000 conditions still visits each pair. So work that goes on for [`SLACK`] after
//! its deadline is *cut off*: the next [`spend`] unwinds to the nearest [`unless_cut_off`].

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, Instant};

use super::stack::finally;

/// The one budget, and the shares of it that tasks get. No task gets more than the one around it has left.
pub mod share {
    /// Reading, extracting, solving for one quantity, or explaining: about three seconds.
    pub const WHOLE: u64 = 30_000_000;
    /// A part of those, such as all the bounds of a quantity, or one section of a report.
    pub const STAGE: u64 = WHOLE / 3;
    /// What splits into many cases, or solves other problems on its way.
    pub const SEARCH: u64 = WHOLE / 5;
    /// One method or template, with the checking of what it proposes.
    pub const METHOD: u64 = WHOLE / 15;
    /// Closing, tidying or arranging one formula.
    pub const FORMULA: u64 = WHOLE / 30;
    /// One value, or one premise or theorem.
    pub const VALUE: u64 = WHOLE / 100;
    /// One sign, or an attempt that has next to no hope.
    pub const QUESTION: u64 = WHOLE / 1000;
    /// What only changes the look of a formula.
    pub const GLANCE: u64 = WHOLE / 30_000;
}

/// The steps or the time ran out. What was built after that may have holes, so it is dropped.
#[derive(Debug, PartialEq, Eq)]
pub struct Exhausted;

/// The clock is read once in this many steps.
const CLOCK_INTERVAL: usize = 512;
/// How long late work has to end by itself.
const SLACK: Duration = Duration::from_millis(30);

/// How the present stage stands to its deadline.
#[derive(Clone, Copy)]
enum Time {
    Unlimited,
    Until(Instant),
    Late { since: Instant, was_cut_off: bool },
}

/// What unwinds when work is cut off. It is no panic, and calls no hook.
struct CutOff;

thread_local! {
    static SPENT: Cell<u64> = const { Cell::new(0) };
    static LIMIT: Cell<u64> = const { Cell::new(u64::MAX) };
    static TIME: Cell<Time> = const { Cell::new(Time::Unlimited) };
    static STEPS_TO_READING: Cell<usize> = const { Cell::new(0) };
    static BOOKED: Cell<Duration> = const { Cell::new(Duration::ZERO) };
    static MAY_CUT_OFF: Cell<bool> = const { Cell::new(false) };
}

/// Counts steps of about 100 ns each, and says whether work may go on.
pub fn spend(steps: usize) -> bool {
    SPENT.set(SPENT.get().saturating_add(steps as u64));
    watch(steps);
    !is_exhausted()
}

/// Keeps an eye on the clock during work of about so many steps, which do not count against a limit.
pub fn watch(steps: usize) {
    match STEPS_TO_READING.get().checked_sub(steps.max(1)) {
        Some(left) => STEPS_TO_READING.set(left),
        None => _ = is_late(),
    }
}

/// Whether there is time for one more step of work that has limits of its own.
pub fn goes_on() -> bool {
    watch(1);
    !has_timed_out()
}

/// Reads the clock now.
pub fn is_late() -> bool {
    STEPS_TO_READING.set(CLOCK_INTERVAL);
    match TIME.get() {
        Time::Until(end) if now() > end => TIME.set(Time::Late { since: Instant::now(), was_cut_off: false }),
        Time::Late { since, .. } if MAY_CUT_OFF.get() && since.elapsed() > SLACK => {
            panic::resume_unwind(Box::new(CutOff))
        }
        _ => {}
    }
    has_timed_out()
}

/// Comes before so many steps that cannot be interrupted. If they would end too late, work is cut off now.
pub fn before_leap(steps: usize) {
    if steps > CLOCK_INTERVAL && MAY_CUT_OFF.get() && time_left().is_some_and(|left| duration(steps) > left + SLACK) {
        panic::resume_unwind(Box::new(CutOff));
    }
    watch(steps);
}

fn duration(steps: usize) -> Duration {
    Duration::from_nanos(100) * u32::try_from(steps).unwrap_or(u32::MAX)
}

/// Books the time for steps that will be taken after the analysis, as in rendering. From here on it counts as gone.
pub fn book(steps: usize) {
    BOOKED.set(BOOKED.get() + duration(steps));
    watch(steps);
}

/// The time, with all that is booked.
pub fn now() -> Instant {
    Instant::now() + BOOKED.get()
}

pub fn time_left() -> Option<Duration> {
    match TIME.get() {
        Time::Unlimited => None,
        Time::Until(end) => Some(end.saturating_duration_since(now())),
        Time::Late { .. } => Some(Duration::ZERO),
    }
}

/// The result of a task, unless the time ran out before its end. What is built after that may have holes.
pub fn in_time<T>(task: impl FnOnce() -> T) -> Option<T> {
    (!has_timed_out()).then(|| unless_cut_off(task))?.filter(|_| !has_timed_out())
}

/// The result of a task, unless it or an earlier one in this stage was cut off. It may stop at any step, so what it
/// changes must be true after each.
pub fn unless_cut_off<T>(task: impl FnOnce() -> T) -> Option<T> {
    if let Time::Late { was_cut_off: true, .. } = TIME.get() {
        return None;
    }
    let outer = MAY_CUT_OFF.replace(cfg!(panic = "unwind"));
    let outcome = panic::catch_unwind(AssertUnwindSafe(task));
    MAY_CUT_OFF.set(outer);
    match outcome {
        Ok(result) => Some(result),
        Err(cause) if cause.is::<CutOff>() => {
            // The callers get their own slack, to gather what is complete.
            TIME.set(Time::Late { since: Instant::now(), was_cut_off: true });
            None
        }
        Err(cause) => panic::resume_unwind(cause),
    }
}

/// Uses up the steps of the innermost task.
pub fn give_up() {
    SPENT.set(SPENT.get().max(LIMIT.get().saturating_add(1)));
}

pub fn is_exhausted() -> bool {
    SPENT.get() > LIMIT.get() || has_timed_out()
}

pub fn has_timed_out() -> bool {
    matches!(TIME.get(), Time::Late { .. })
}

/// Runs a task with at most `steps` more steps, and no more than the enclosing task has left.
pub fn within<T>(steps: u64, task: impl FnOnce() -> T) -> T {
    let outer = LIMIT.get();
    LIMIT.set(outer.min(SPENT.get().saturating_add(steps)));
    finally(task, || LIMIT.set(outer))
}

/// As [`within`], for a result that counts only if the steps sufficed.
pub fn attempt<T>(steps: u64, task: impl FnOnce() -> T) -> Result<T, Exhausted> {
    within(steps, || complete(task()))
}

/// A result that has just been worked out, if the steps of the present task sufficed for it.
pub fn complete<T>(result: T) -> Result<T, Exhausted> {
    if is_exhausted() { Err(Exhausted) } else { Ok(result) }
}

/// Runs a task whose steps do not count. Its time does.
pub fn aside<T>(task: impl FnOnce() -> T) -> T {
    let outer = (SPENT.get(), LIMIT.replace(u64::MAX));
    finally(task, || {
        SPENT.set(outer.0);
        LIMIT.set(outer.1);
    })
}

/// Runs a task with the clock as a backstop. Work after it is free of the deadline again.
pub fn until<T>(deadline: Option<Instant>, task: impl FnOnce() -> T) -> T {
    let outer = (TIME.replace(deadline.map_or(Time::Unlimited, Time::Until)), MAY_CUT_OFF.replace(false));
    finally(task, || {
        TIME.set(outer.0);
        MAY_CUT_OFF.set(outer.1);
    })
}

/// Runs a whole analysis, free of the steps that earlier ones on this thread have spent.
pub fn afresh<T>(task: impl FnOnce() -> T) -> T {
    SPENT.set(0);
    LIMIT.set(u64::MAX);
    finally(|| until(None, task), || BOOKED.set(Duration::ZERO))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heedless() {
        loop {
            spend(0);
        }
    }

    #[test]
    fn work_that_ignores_the_deadline_is_cut_off_and_leaves_no_limit_behind() {
        until(Some(Instant::now()), || {
            assert_eq!(unless_cut_off(|| within(5, || aside(heedless))), None);
            assert!(has_timed_out());
            assert_eq!(unless_cut_off(|| 1), None);
        });
        assert!(spend(1000));
    }

    #[test]
    fn the_caller_of_work_that_is_cut_off_keeps_what_it_has() {
        let both = until(Some(Instant::now()), || unless_cut_off(|| (7, unless_cut_off(heedless))));
        assert_eq!(both, Some((7, None)));
    }

    #[test]
    fn a_leap_that_would_end_too_late_is_not_taken() {
        let deadline = Some(Instant::now() + Duration::from_secs(300));
        let leap = |steps| until(deadline, || unless_cut_off(|| before_leap(steps)));
        assert_eq!((leap(1_000_000), leap(4_000_000_000)), (Some(()), None));
    }

    #[test]
    fn booked_time_counts_as_gone() {
        let is_late_after =
            |steps| afresh(|| until(Some(Instant::now() + Duration::from_secs(300)), || (book(steps), is_late()).1));
        assert!(is_late_after(4_000_000_000) && !is_late_after(1000));
    }

    #[test]
    fn a_share_that_runs_out_is_no_result_and_leaves_the_rest() {
        let task = || spend(10).then_some(7);
        let outcomes = within(100, || {
            [attempt(9, task), attempt(10, task), attempt(10, || None), attempt(1000, || spend(90).then_some(7))]
        });
        assert_eq!(outcomes, [Err(Exhausted), Ok(Some(7)), Ok(None), Err(Exhausted)]);
    }

    #[test]
    fn a_panic_is_not_taken_for_lateness() {
        assert!(panic::catch_unwind(|| within(5, || unless_cut_off(|| panic!("a fault")))).is_err());
        assert!(spend(1000));
    }
}
