//! Runs the command so that a runaway fails its test and spares the machine.

use std::time::Duration;

use assert_cmd::Command;

pub const CERTREC: &str = env!("CARGO_BIN_EXE_certrec");
/// Far more than any test needs, even in a slow build on a busy machine.
const HANG: Duration = Duration::from_secs(120);

/// On Linux it has 1 GB of address space. `CPU_SECONDS` in the environment limits its time as well.
pub fn command(binary: &str) -> Command {
    within(binary, 1000, 120)
}

/// With so much address space and processor time, where the system can limit them.
pub fn within(binary: &str, megabytes: u32, seconds: u32) -> Command {
    let is_capped = cfg!(target_os = "linux");
    let mut command = Command::new(if is_capped { "sh" } else { binary });
    if is_capped {
        let script = format!(r#"ulimit -v {megabytes}000; ulimit -t "${{CPU_SECONDS:-{seconds}}}"; exec "$0" "$@""#);
        command.args(["-c", &script, binary]);
    }
    command.timeout(HANG);
    command
}
