//! The standard streams. Unlike `println!`, nothing here panics when a stream is closed.

use std::env;
use std::io::{self, IsTerminal, Write};

use crate::base::diagnostic::printable;

pub fn print(contents: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(contents)?;
    stdout.flush()
}

pub fn error(message: &str) {
    let label = if wants_colour() { "\x1b[31merror:\x1b[0m" } else { "error:" };
    complain(&format!("{label} {}", printable(message)));
}

pub fn faults(faults: &crate::Error, file_name: &str) {
    complain(faults.render(file_name, wants_colour()).trim_end());
}

fn complain(message: &str) {
    // If standard error is closed too, the exit code is all that is left to say it with.
    let _ = writeln!(io::stderr().lock(), "{message}");
}

fn wants_colour() -> bool {
    io::stderr().is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}
