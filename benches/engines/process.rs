//! Runs the `tmc` binary, and times the whole process.

use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::speed::{Speed, best};

/// A process by two clocks. Processor time is steadier, but is counted only in hundredths of a second.
pub struct Timed<T> {
    pub elapsed: T,
    pub processor: T,
}

fn command(arguments: &[&str]) -> Command {
    let mut command: Command = Command::new(env!("CARGO_BIN_EXE_tmc"));
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// The seconds of user and system time of all the children so far. `None` on a system without `/proc`.
fn processor_time() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/stat").ok()?;
    let fields = status.rsplit_once(") ")?.1.split(' ').skip(13).take(2);
    fields.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}

/// Any command that succeeds, or stops at a limit.
pub fn timed(arguments: &[&str]) -> (Timed<f64>, Vec<u8>) {
    let (started, used) = (Instant::now(), processor_time());
    let output: Output = command(arguments).output().expect("tmc starts");
    let elapsed = started.elapsed().as_secs_f64();
    assert!(matches!(output.status.code(), Some(0 | 3)), "{}", String::from_utf8_lossy(&output.stderr));
    let processor = processor_time().zip(used).map_or(elapsed, |(after, before)| after - before);
    (Timed { elapsed, processor }, output.stdout)
}

/// `tmc run --json`, once.
pub fn run_once(arguments: &[&str], more: &[&str]) -> (Timed<Speed>, Value) {
    let (time, output) = timed(&[&["run", "--json"], arguments, more].concat());
    let report: Value = serde_json::from_slice(&output).expect("tmc prints JSON");
    let speed = |seconds: f64| Speed { steps: report["steps"].as_u64().expect("a step count"), seconds };
    (Timed { elapsed: speed(time.elapsed), processor: speed(time.processor) }, report)
}

/// The best of several runs, by elapsed time.
pub fn run(arguments: &[&str], more: &[&str]) -> (Speed, Value) {
    best(|| {
        let (speed, report) = run_once(arguments, more);
        (speed.elapsed, report)
    })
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
