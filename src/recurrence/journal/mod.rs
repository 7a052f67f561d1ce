//! A record of how a system was solved and why the result is right, kept only while someone asks for it.
//!
//! A method notes each of its moves with [`record`], and the checker each condition that it has verified. What an
//! [`attempt`] noted is struck out if it fails, so the record holds just the way that led to the result.

mod entry;

use std::cell::{Cell, RefCell};

pub use entry::{Characteristic, Entry, Halving, History, Move, Orbit, Reason, Stretch, Theorem, Verdict, Working};

use crate::algebra::Var;
use crate::base::stack::finally;
use crate::base::work;

thread_local! {
    static IS_KEPT: Cell<bool> = const { Cell::new(false) };
    static ENTRIES: RefCell<Vec<Entry>> = const { RefCell::new(Vec::new()) };
}

pub fn is_kept() -> bool {
    IS_KEPT.get()
}

/// Runs a task, and gives its record if one is wanted.
pub fn kept<T>(is_wanted: bool, task: impl FnOnce() -> T) -> (T, Vec<Entry>) {
    let outer = (IS_KEPT.replace(is_wanted), ENTRIES.take());
    let restore = || {
        IS_KEPT.set(outer.0);
        ENTRIES.set(outer.1);
    };
    finally(|| (task(), ENTRIES.take()), restore)
}

/// Making the entry takes no steps and no numbers of variables from the analysis, which so runs the same either way.
/// An entry that is not complete in time is left out.
pub fn record<E: Into<Entry>>(entry: impl FnOnce() -> E) {
    if is_kept() {
        extend(work::in_time(|| Var::numbered_aside(|| work::aside(entry))).map(Into::into));
    }
}

pub fn extend(entries: impl IntoIterator<Item = Entry>) {
    ENTRIES.with_borrow_mut(|all| all.extend(entries));
}

/// Runs a task, and takes what it noted out of the record.
pub fn captured<T>(task: impl FnOnce() -> T) -> (T, Vec<Entry>) {
    if is_kept() { kept(true, task) } else { (task(), Vec::new()) }
}

/// Runs a task whose working is of no interest.
pub fn muted<T>(task: impl FnOnce() -> T) -> T {
    kept(false, task).0
}

/// Runs a task, and keeps what it noted only if it succeeds.
pub fn attempt<T>(task: impl FnOnce() -> Option<T>) -> Option<T> {
    let (result, entries) = captured(task);
    result.inspect(|_| extend(entries))
}

/// As [`attempt`], for a test.
pub fn test(task: impl FnOnce() -> bool) -> bool {
    attempt(|| task().then_some(())).is_some()
}
