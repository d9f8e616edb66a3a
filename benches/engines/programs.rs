//! The bundled programs on both engines, their compile time, and their memory.

use serde_json::Value;

use crate::{Speed, process};

/// The plain engine would take minutes, so it is timed on the start of a run.
const BASELINE_STEPS: &str = "400000000";
const ROUNDS: usize = 5;

const TRANSPOSE: &str = "programs/transpose_via_mul.tm";
const ORACLES: [&str; 4] = ["--oracle", "M", "--oracle", "M_small"];

pub fn schoolbook() -> bool {
    race(&[TRANSPOSE, "n1=16", "n2=16", "b=8", "a=random", "--with", "M=schoolbook"], 60.0)
}

pub fn karatsuba() -> bool {
    let folder: tempfile::TempDir = tempfile::TempDir::new().expect("a temporary folder");
    let [x, y]: [String; 2] = [("x", 1), ("y", 2)].map(|(name, seed)| {
        std::fs::write(folder.path().join(name), random_number(1 << 18, seed)).expect("the file is written");
        format!("{name}=@{}", folder.path().join(name).display())
    });
    race(&["programs/multiply.tm", &x, &y, "--with", "M=karatsuba"], 20.0)
}

/// In hexadecimal, with just so many bits.
pub fn random_number(bits: usize, seed: u64) -> String {
    let mut rng: fastrand::Rng = fastrand::Rng::with_seed(seed);
    format!("0xf{}", (1..bits / 4).map(|_| rng.digit(16)).collect::<String>())
}

pub fn oracles() -> bool {
    race(&[&[TRANSPOSE, "n1=64", "n2=64", "b=12", "a=random"][..], &ORACLES].concat(), 6.0)
}

fn race(arguments: &[&str], target: f64) -> bool {
    let (plain, fast): (Speed, Speed) = beside_baseline(arguments, || process::run_once(arguments, &[]).0);
    fast.print("fast");
    fast.beats(plain, target)
}

/// The best speeds of the plain engine and of something else, once the fast engine has been seen to
/// stop just where the plain one does. They take turns, so that a busy spell slows both.
fn beside_baseline(arguments: &[&str], mut other: impl FnMut() -> Speed) -> (Speed, Speed) {
    let on = |engine: &str, steps: &str| {
        process::run_once(arguments, &["--engine", engine, "--max-steps", steps, "--show-tapes"])
    };
    let expected: Value = on("fast", BASELINE_STEPS).1;
    let rounds: [[Speed; 3]; ROUNDS] = std::array::from_fn(|_| {
        let (plain, report): (Speed, Value) = on("plain", BASELINE_STEPS);
        assert!(report == expected, "the engines differ");
        [plain, on("plain", "0").0, other()]
    });
    let [plain, start, other]: [Speed; 3] = std::array::from_fn(|index| {
        let speeds = rounds.iter().map(|round| round[index]);
        speeds.min_by(|one, other| one.seconds.total_cmp(&other.seconds)).expect("there is a round")
    });
    // Compiling would weigh more in this short run than in a whole one, so it is taken out.
    let plain: Speed = Speed { seconds: plain.seconds - start.seconds, ..plain };
    plain.print("plain");
    (plain, other)
}

pub fn compile() -> bool {
    let check = || Speed { steps: 0, seconds: process::timed(&["check", TRANSPOSE]).0 };
    let (plain, Speed { seconds, .. }): (Speed, Speed) =
        beside_baseline(&[TRANSPOSE, "n1=16", "n2=16", "b=8", "a=random"], check);
    let millions: f64 = seconds * plain.rate() / 1e6;
    println!("  {seconds:.3} s, or {millions:.1} million plain steps, at most 50 wanted");
    millions <= 50.0
}

/// The table, with the compiler and the binary, is what a run of no steps takes.
pub fn memory() -> bool {
    let footprint =
        |more: &[&str]| process::footprint(&[&[TRANSPOSE, "b=12", "a=random"], more, &ORACLES].concat());
    let Some((_, table)) = footprint(&["n1=64", "n2=64", "--max-steps", "0"]) else {
        println!("  not measured, for want of /proc");
        return true;
    };
    println!("  {:<54} {:>8.1} MB", "the table", table as f64 / 1e6);
    let [_, tenfold]: [f64; 2] = [["n1=64", "n2=64"], ["n1=160", "n2=256"]].map(|size| {
        let (cells, bytes): (u64, u64) = footprint(&size).expect("/proc is still there");
        let (megabytes, each): (f64, f64) =
            (bytes as f64 / 1e6, (bytes as f64 - table as f64) / cells as f64);
        println!("  {:<34}{cells:>14} cells {megabytes:>8.1} MB {each:>8.2} bytes a cell", size.join(" "));
        each
    });
    println!("  at most 2 wanted at the larger size");
    tenfold <= 2.0
}
