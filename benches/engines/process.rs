//! Runs the `tmc` binary, and times the whole process.

use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::{Speed, best};

fn command(arguments: &[&str]) -> Command {
    let mut command: Command = Command::new(env!("CARGO_BIN_EXE_tmc"));
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// Any command that succeeds, or stops at a limit.
pub fn timed(arguments: &[&str]) -> (f64, Vec<u8>) {
    let started: Instant = Instant::now();
    let output: Output = command(arguments).output().expect("tmc starts");
    let seconds: f64 = started.elapsed().as_secs_f64();
    assert!(matches!(output.status.code(), Some(0 | 3)), "{}", String::from_utf8_lossy(&output.stderr));
    (seconds, output.stdout)
}

/// `tmc run --json`, once.
pub fn run_once(arguments: &[&str], more: &[&str]) -> (Speed, Value) {
    let (seconds, output): (f64, Vec<u8>) = timed(&[&["run", "--json"], arguments, more].concat());
    let report: Value = serde_json::from_slice(&output).expect("tmc prints JSON");
    (Speed { steps: report["steps"].as_u64().expect("a step count"), seconds }, report)
}

pub fn run(arguments: &[&str], more: &[&str]) -> (Speed, Value) {
    best(|| run_once(arguments, more))
}

/// The cells that a run uses, and its peak resident bytes. `None` on a system without `/proc`.
pub fn footprint(arguments: &[&str]) -> Option<(u64, u64)> {
    let report: tempfile::NamedTempFile = tempfile::NamedTempFile::new().expect("a temporary file");
    let mut command: Command = command(&[&["run", "--json"], arguments].concat());
    command.stdout(report.reopen().expect("the file opens")).stderr(Stdio::null());
    let mut child: Child = command.spawn().expect("tmc starts");
    let mut peak: Option<u64> = None;
    while child.try_wait().expect("tmc can be waited for").is_none() {
        let status: String =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let line: Option<&str> = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak = peak.max(line.and_then(|line| line.trim_end_matches("kB").trim().parse().ok()));
        std::thread::sleep(Duration::from_micros(200));
    }
    let report: Value = serde_json::from_reader(std::io::BufReader::new(report)).expect("tmc prints JSON");
    Some((report["cells"].as_u64()?, peak? * 1024))
}
