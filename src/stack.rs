//! Recursion over input of any depth.

/// More than any one step of a recursive walk uses.
const RED_ZONE_BYTES: usize = 128 << 10;
const SEGMENT_BYTES: usize = 4 << 20;
/// Terms and formulas are walked recursively. Pages that are never touched cost nothing.
const LARGE_BYTES: usize = 256 << 20;

/// Runs one step of a recursive walk, on a new segment of stack if this one is nearly full.
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE_BYTES, SEGMENT_BYTES, step)
}

/// Runs a whole analysis. It stays on this thread, as starting another takes a tenth of a small analysis's time.
pub fn on_large_stack<T>(task: impl FnOnce() -> T) -> T {
    stacker::grow(LARGE_BYTES, task)
}
