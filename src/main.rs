//! The `certrec` command.

fn main() -> std::process::ExitCode {
    certrec::cli::run()
}
