//! What every layer needs: exact numbers and intervals, text and diagnostics, the budget of work, the clock and the stack.

pub mod clock;
pub mod diagnostic;
pub mod interval;
pub mod number;
pub mod stack;
pub mod text;
pub mod work;
