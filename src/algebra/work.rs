//! Counts the work of an analysis in steps, so that a report is the same on every machine.
//!
//! Once the steps are used up, products are undefined and no condition is decided. Every method then fails by its
//! ordinary route, and nothing false is proved.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// The clock is read once in this many steps.
const CLOCK_INTERVAL: u64 = 512;

thread_local! {
    static SPENT: Cell<u64> = const { Cell::new(0) };
    static LIMIT: Cell<u64> = const { Cell::new(u64::MAX) };
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
    static TIMED_OUT: Cell<bool> = const { Cell::new(false) };
}

/// Counts steps of about 100 ns each, and says whether work may go on.
pub fn spend(steps: usize) -> bool {
    let before = SPENT.get();
    let after = before.saturating_add(steps as u64);
    SPENT.set(after);
    if before / CLOCK_INTERVAL != after / CLOCK_INTERVAL {
        is_late();
    }
    !is_exhausted()
}

/// Reads the clock, for work that counts no steps here.
pub fn is_late() -> bool {
    if DEADLINE.get().is_some_and(|end| Instant::now() > end) {
        TIMED_OUT.set(true);
    }
    has_timed_out()
}

pub fn time_left() -> Option<Duration> {
    DEADLINE.get().map(|end| end.saturating_duration_since(Instant::now()))
}

/// The result of a task, unless the time ran out before its end. What is built after that may have holes.
pub fn in_time<T>(task: impl FnOnce() -> T) -> Option<T> {
    (!has_timed_out()).then(task).filter(|_| !has_timed_out())
}

/// Uses up the steps of the innermost task.
pub fn give_up() {
    SPENT.set(SPENT.get().max(LIMIT.get().saturating_add(1)));
}

pub fn is_exhausted() -> bool {
    SPENT.get() > LIMIT.get() || TIMED_OUT.get()
}

pub fn has_timed_out() -> bool {
    TIMED_OUT.get()
}

/// Runs a task with at most `steps` more steps, and no more than the enclosing task has left.
pub fn within<T>(steps: u64, task: impl FnOnce() -> T) -> T {
    let outer = LIMIT.get();
    LIMIT.set(outer.min(SPENT.get().saturating_add(steps)));
    let result = task();
    LIMIT.set(outer);
    result
}

/// Runs a small task whose steps do not count.
pub fn aside<T>(task: impl FnOnce() -> T) -> T {
    let outer = (SPENT.get(), LIMIT.replace(u64::MAX));
    let result = until(None, task);
    SPENT.set(outer.0);
    LIMIT.set(outer.1);
    result
}

/// Runs a task with the clock as a backstop. Work after it is free of the deadline again.
pub fn until<T>(deadline: Option<Instant>, task: impl FnOnce() -> T) -> T {
    let outer = (DEADLINE.replace(deadline), TIMED_OUT.replace(false));
    let result = task();
    DEADLINE.set(outer.0);
    TIMED_OUT.set(outer.1);
    result
}

/// Runs a whole analysis, free of whatever limits an earlier one on this thread left behind.
pub fn afresh<T>(task: impl FnOnce() -> T) -> T {
    SPENT.set(0);
    LIMIT.set(u64::MAX);
    until(None, task)
}
