//! Measures the time from an edit of `transpose_via_mul.tm` to its diagnostics, through `tmc lsp`.

#[path = "../../tests/all/lsp/client.rs"]
mod client;

use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use client::Client;

const NAME: &str = "transpose_via_mul.tm";
const TARGET: Duration = Duration::from_millis(100);
const TYPED: &str = "    scratch twin: nat; word.copy(m, twin);\n";

fn main() -> ExitCode {
    let programs = Path::new(env!("CARGO_MANIFEST_DIR")).join("programs");
    let source = std::fs::read_to_string(programs.join(NAME)).unwrap();
    let empty = tempfile::tempdir().unwrap();
    let mut everything = String::new();
    for module in modules(&programs, "std") {
        // Importing a whole module twice is an error, and some share their last name.
        let last = format!(".{};", module.rsplit('.').next().unwrap());
        if !everything.contains(&last) && !source.contains(&last) {
            everything += &format!("use {module};\n");
        }
    }
    let usual =
        if source.contains("use std.word;") { source.clone() } else { format!("use std.word;\n{source}") };
    let everything = everything + &source;

    println!(
        "{:<40}{:>12}{:>12}{:>12}{:>18}",
        "milliseconds", "opening", "median", "slowest", "processor, mean"
    );
    let mut slowest = Duration::ZERO;
    for (label, folder, text) in [
        ("with the bundled library", empty.path(), &usual),
        ("with programs/std on disk", &programs, &usual),
        ("importing all of programs/std", &programs, &everything),
    ] {
        slowest = slowest.max(measure(label, Client::start(folder, empty.path()), text));
    }
    println!("the slowest edit took {:.1} ms, at most {} wanted", millis(slowest), TARGET.as_millis());
    if slowest <= TARGET { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Types a line into the machine, a character at a time, and gives the longest wait.
fn measure(label: &str, mut client: Client, text: &str) -> Duration {
    let (before, after) = text.split_at(text.find("    medium.transpose").unwrap());
    let mut edit = |typed: &str| {
        let (start, work) = (Instant::now(), processor_time(&client));
        let diagnostics = client.edit(NAME, &format!("{before}{typed}\n{after}"));
        let has_error = diagnostics.iter().any(|diagnostic| diagnostic["severity"] == 1);
        (start.elapsed(), processor_time(&client).saturating_sub(work), has_error)
    };
    let (opening, _, has_error) = edit("");
    assert!(!has_error);
    let mut edits: Vec<_> = (1..=TYPED.len()).map(|length| edit(&TYPED[..length])).collect();
    assert!(edits.iter().any(|edit| edit.2) && !edits[edits.len() - 1].2);
    let work = edits.iter().map(|edit| edit.1).sum::<Duration>() / edits.len() as u32;
    edits.sort();
    let (median, slowest) = (edits[edits.len() / 2].0, edits[edits.len() - 1].0);
    println!(
        "{label:<40}{:>12.1}{:>12.1}{:>12.1}{:>18.1}",
        millis(opening),
        millis(median),
        millis(slowest),
        millis(work)
    );
    slowest
}

fn millis(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

/// Of the server's threads, where Linux says. Unlike the wait, it does not grow on a busy machine.
fn processor_time(client: &Client) -> Duration {
    let threads =
        std::fs::read_dir(format!("/proc/{}/task", client.server.id())).into_iter().flatten().flatten();
    let nanoseconds = threads.filter_map(|thread| {
        std::fs::read_to_string(thread.path().join("schedstat")).ok()?.split(' ').next()?.parse::<u64>().ok()
    });
    Duration::from_nanos(nanoseconds.sum())
}

/// Such as `std.dft.ring`, in order.
fn modules(programs: &Path, folder: &str) -> Vec<String> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(programs.join(folder)).unwrap() {
        let name = format!("{folder}/{}", entry.unwrap().file_name().display());
        match name.strip_suffix(".tm") {
            Some(module) => found.push(module.replace('/', ".")),
            None => found.extend(modules(programs, &name)),
        }
    }
    found.sort();
    found
}
