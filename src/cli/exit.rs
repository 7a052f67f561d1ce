//! How a command ends: its one output, and its exit code.

use std::path::Path;

use super::{console, files};

/// Ordered so that the worst is the greatest. A wrong command line exits with 2, through clap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Done = 0,
    BadInput = 1,
    Contradicted = 3,
    Unproved = 4,
    Internal = 5,
}

impl Exit {
    pub fn of(error: &crate::Error) -> Exit {
        if error.is_internal() { Exit::Internal } else { Exit::BadInput }
    }
}

pub fn deliver(destination: Option<&Path>, contents: &[u8]) -> Exit {
    let (written, name) = match destination {
        Some(path) => (files::write(path, contents), files::display_name(path)),
        None => (console::print(contents), "standard output".to_owned()),
    };
    match written {
        // A reader such as `head` has had enough, which is no fault.
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            console::error(&format!("cannot write {name}: {cause}"));
            Exit::BadInput
        }
        _ => Exit::Done,
    }
}
