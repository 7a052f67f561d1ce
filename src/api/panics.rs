//! Turns a panic into an [`Error`], so that one input cannot take the others down with it.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use super::Error;
use crate::base::diagnostic::Diagnostic;

/// How `stacker` starts its message when the system gives it no further stack.
const NO_STACK: [&str; 3] = ["mmap failed", "mprotect/mmap failed", "unable to allocate fiber"];

thread_local! {
    /// Where in our source this thread last panicked, if [`silence`] was called.
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// For the command alone: the hook belongs to the whole process, so the library leaves it to its caller.
pub fn silence() {
    panic::set_hook(Box::new(|panic| {
        let own = panic.location().filter(|place| Path::new(place.file()).starts_with("src"));
        PLACE.set(own.map(|place| format!("{}:{}", place.file(), place.line())));
    }));
}

/// Whatever the task shares with later work must be restored as it unwinds, as [`finally`](crate::base::stack::finally) does.
pub fn contained<T>(task: impl FnOnce() -> T) -> Result<T, Error> {
    panic::catch_unwind(AssertUnwindSafe(task)).map_err(|cause| {
        let place = PLACE.take().map(|place| format!(" (at {place})")).unwrap_or_default();
        let message = cause.downcast_ref::<String>().map_or("", String::as_str);
        if NO_STACK.iter().any(|words| message.contains(words)) {
            let fault = Diagnostic::new("there is not enough memory for this input");
            return Error::new(vec![fault.hint("allow the process more, or shorten the input")], String::new());
        }
        let version = env!("CARGO_PKG_VERSION");
        Error::internal(
            Diagnostic::new("internal error: certrec broke down on this input")
                .hint(format!("this is a fault in certrec {version}{place}, not in the input"))
                .hint("please report it, with the input and the options"),
        )
    })
}
