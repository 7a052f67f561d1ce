//! Recursion over input of any depth, on a stack that grows on demand.
//!
//! A walk over a program has no bound on its depth, so each of its steps goes through [`with_stack`]. A formula has
//! such a bound. Work on formulas runs in [`with_room_for_formulas`], and its walks recurse freely.

use std::cell::Cell;
use std::hint::black_box;
use std::ops::Deref;

/// More than any one step of a walk over a program uses.
const STEP_BYTES: usize = 128 << 10;
/// A walk over the deepest formula uses up to 12 MiB, or 33 MiB without optimisation. Pages that are never touched cost
/// only addresses.
const FORMULA_BYTES: usize = if cfg!(debug_assertions) { 48 << 20 } else { 24 << 20 };
const LEAST_SEGMENT_BYTES: usize = 4 << 20;
/// The addresses for one thread: its stack, the arena that the allocator reserves for it, and room to work.
const THREAD_BYTES: usize = 200 << 20;

thread_local! {
    /// What [`with_stack`] keeps free.
    static RESERVE: Cell<usize> = const { Cell::new(STEP_BYTES) };
}

/// Runs one step of a recursive walk, on a new segment of stack if this one is nearly full.
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    let reserve = RESERVE.get();
    stacker::maybe_grow(reserve, LEAST_SEGMENT_BYTES.max(2 * reserve), step)
}

/// Runs a task on a segment of its own, so that the size of the caller's stack does not matter. It stays on this
/// thread, as starting another takes a tenth of a small analysis's time.
pub fn on_own_stack<T>(task: impl FnOnce() -> T) -> T {
    stacker::grow(2 * FORMULA_BYTES, task)
}

/// Runs a task in which any step may walk a formula.
pub fn with_room_for_formulas<T>(task: impl FnOnce() -> T) -> T {
    let outer = RESERVE.replace(FORMULA_BYTES);
    finally(|| with_stack(task), || RESERVE.set(outer))
}

/// Runs a task and then `restore`, also if the task unwinds.
pub fn finally<T>(task: impl FnOnce() -> T, restore: impl FnOnce()) -> T {
    struct Guard<F: FnOnce()>(Option<F>);
    impl<F: FnOnce()> Drop for Guard<F> {
        fn drop(&mut self) {
            self.0.take().into_iter().for_each(|restore| restore());
        }
    }
    let _guard = Guard(Some(restore));
    task()
}

/// How many of the wanted threads the address space has room for, and at least one.
pub fn threads_that_fit(wanted: usize) -> usize {
    let reserve = |_| {
        let mut room = Vec::<u8>::new();
        room.try_reserve_exact(THREAD_BYTES).ok().map(|()| black_box(room))
    };
    // All are held at once, and none is touched.
    let rooms: Vec<_> = (0..wanted).map_while(reserve).collect();
    rooms.len().max(1)
}

/// Holds formulas for a caller, who may copy and drop them on a stack of any size.
pub struct Deep<T>(Option<Box<T>>);

impl<T> Deep<T> {
    pub fn new(value: T) -> Self {
        Deep(Some(Box::new(value)))
    }
}

impl<T> Deref for Deep<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().expect("a value is there until it is dropped")
    }
}

impl<T: Clone> Clone for Deep<T> {
    fn clone(&self) -> Self {
        with_room_for_formulas(|| Deep(self.0.clone()))
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        with_room_for_formulas(|| self.0 = None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Expr, Sort, Unknown};

    /// The least stack that was left at any step of a walk whose frames take 4 kB.
    fn least_left(depth: usize) -> usize {
        with_stack(|| {
            let (frame, left) = (black_box([0_u8; 4096]), stacker::remaining_stack().unwrap());
            let below = if depth == 0 { left } else { least_left(depth - 1) };
            black_box(&frame);
            left.min(below)
        })
    }

    #[test]
    fn a_deep_walk_leaves_room_for_a_formula_at_each_step() {
        assert!(with_room_for_formulas(|| least_left(15_000)) > FORMULA_BYTES - STEP_BYTES);
        assert!(least_left(2000) < FORMULA_BYTES / 2, "the room outlives its task");
    }

    #[test]
    fn the_deepest_formula_is_walked_compared_and_dropped_on_a_small_stack() {
        let unknown = Unknown { index: 0, sort: Sort::Nat };
        let nested = move |depth| (0..depth).fold(Expr::one(), |inner, _| Expr::call(unknown, vec![inner + 1]));
        let walk = move || {
            let (one, other) = (nested(4096), nested(4096));
            assert!(one == other && one.cmp(&other).is_eq());
            assert_eq!(one.replace_calls(&mut |_, at| Some(at[0].clone())).as_i64(), Some(4097));
            assert!(nested(4097).is_undefined());
        };
        let small = std::thread::Builder::new().stack_size(64 << 10);
        small.spawn(move || with_room_for_formulas(walk)).unwrap().join().unwrap();
    }
}
