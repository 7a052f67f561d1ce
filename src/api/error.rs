//! The one error of the public API.

use std::fmt;

use crate::base::diagnostic::{self, Diagnostic, MAX_ERRORS, MORE_ERRORS};

/// One or more faults in a program, or in the options given for it; or else an [internal](Error::is_internal) one.
///
/// `Display` gives one line for each fault, and [`Error::render`] quotes the source and adds hints.
#[derive(Clone)]
pub struct Error {
    faults: Vec<Diagnostic>,
    text: String,
    /// The flag that gave the text, if it is not the source.
    flag: Option<&'static str>,
    is_internal: bool,
}

impl Error {
    pub(super) fn new(faults: Vec<Diagnostic>, text: String) -> Self {
        Error { faults, text, flag: None, is_internal: false }
    }

    pub(super) fn in_flag(flag: &'static str, faults: Vec<Diagnostic>, text: &str) -> Self {
        Error { flag: Some(flag), ..Error::new(faults, text.to_owned()) }
    }

    pub(super) fn internal(fault: Diagnostic) -> Self {
        Error { is_internal: true, ..Error::new(vec![fault], String::new()) }
    }

    /// Whether the fault is certrec's own, and not the input's: a stage panicked. Later calls are not affected.
    pub fn is_internal(&self) -> bool {
        self.is_internal
    }

    /// Each fault with its place in the file, its cause and any hints. `colour` adds ANSI escapes.
    pub fn render(&self, file_name: &str, colour: bool) -> String {
        diagnostic::render(&self.faults, self.flag.unwrap_or(file_name), &self.text, colour)
    }

    fn summary(&self, fault: &Diagnostic) -> String {
        if let Some(flag) = self.flag {
            return format!("{flag}: {}", fault.headline);
        }
        match fault.labels.first().and_then(|(span, _)| self.text.get(..span.start)) {
            Some(before) => format!("line {}: {}", before.matches('\n').count() + 1, fault.headline),
            None => fault.headline.clone(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut lines: Vec<_> = self.faults.iter().take(MAX_ERRORS).map(|fault| self.summary(fault)).collect();
        lines.extend((self.faults.len() > MAX_ERRORS).then(|| MORE_ERRORS.to_owned()));
        formatter.write_str(&lines.join("\n"))
    }
}

// By hand, so that an `unwrap` does not print megabytes of source.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Error").field(&self.to_string()).finish()
    }
}

impl std::error::Error for Error {}
