//! The bundled programs on both engines, their compile time, and their memory.

use serde_json::Value;

use crate::process;
use crate::speed::Speed;

/// The plain engine would take minutes, so it is timed on the start of a run.
const BASELINE_STEPS: &str = "200000000";
const ROUNDS: usize = 3;
/// For the geometric mean of the transpositions.
const MEAN_TARGET: f64 = 12.0;

pub struct Workload {
    /// What a filter is matched against.
    pub name: &'static str,
    label: &'static str,
    arguments: &'static str,
    target: f64,
}

const fn workload(name: &'static str, label: &'static str, arguments: &'static str, target: f64) -> Workload {
    Workload { name, label, arguments, target }
}

const WIDE: &str = "transpose_via_mul n1=64 n2=64 b=12 a=random --oracle M,M_small";
const SCHOOLBOOK: &str = "transpose_via_mul n1=16 n2=16 b=8 a=random --with M=schoolbook";

#[rustfmt::skip]
pub const TRANSPOSITIONS: [Workload; 8] = [
    workload("folklore-bits", "`transpose_folklore`, 2000 × 2000, b = 1", "transpose_folklore n1=2000 n2=2000 b=1 a=random", 5.0),
    workload("folklore-wide", "`transpose_folklore`, 1024 × 1024, b = 16", "transpose_folklore n1=1024 n2=1024 b=16 a=random", 5.0),
    workload("lgstar-oracles", "`transpose_lgstar`, 64 × 64, b = 1, oracles", "transpose_lgstar n1=64 n2=64 b=1 a=random --oracle M,M_small", 5.0),
    workload("lgstar-schoolbook", "`transpose_lgstar`, 32 × 32, b = 1, schoolbook", "transpose_lgstar n1=32 n2=32 b=1 a=random", 5.0),
    workload("levels", "`transpose_levels`, 128 × 128, b = 1, oracles", "transpose_levels n1=128 n2=128 b=1 a=random --oracle M,M_small", 5.0),
    workload("lglg", "`transpose_lglg`, 128 × 128, b = 1, oracles", "transpose_lglg n1=128 n2=128 b=1 a=random --oracle M,M_small", 5.0),
    workload("ntt", "`transpose_via_ntt`, 128 × 128, b = 14, oracles", "transpose_via_ntt n1=128 n2=128 b=14 a=random --oracle M,M_small", 5.0),
    workload("mul-oracles", "`transpose_via_mul`, 64 × 64, b = 12, oracles", WIDE, 7.8),
];

#[rustfmt::skip]
pub const OTHERS: [Workload; 4] = [
    workload("mul-schoolbook", "`transpose_via_mul`, 16 × 16, b = 8, schoolbook", SCHOOLBOOK, 78.0),
    workload("karatsuba", "`multiply`, Karatsuba, 2^18 bits", "multiply x=random:262144 y=random:262144 --with M=karatsuba", 27.0),
    workload("sort", "`sort`, 2^18 keys of 16 bits", "sort n=262144 b=16 a=random", 5.0),
    workload("mstar", "`multiply`, one forced step of M\\*, 414 bits", "multiply x=random:414 y=random:414 --with M=harvey_van_der_hoeven[2,1]", 5.0),
];

/// Prints the table of the workloads that are wanted, and gives the names of those below their targets.
pub fn table(is_wanted: impl Fn(&str) -> bool) -> Vec<&'static str> {
    let mut missed: Vec<&str> = Vec::new();
    if TRANSPOSITIONS.iter().chain(&OTHERS).any(|workload| is_wanted(workload.name)) {
        println!("| Workload | Steps | `plain` | `fast` | Ratio | Target |\n|---|--:|--:|--:|--:|--:|");
    }
    for (group, has_mean) in [(&TRANSPOSITIONS[..], true), (&OTHERS[..], false)] {
        let mut ratios: Vec<f64> = Vec::new();
        for workload in group.iter().filter(|workload| is_wanted(workload.name)) {
            let ratio = workload.row();
            missed.extend((ratio < workload.target).then_some(workload.name));
            ratios.push(ratio);
        }
        if has_mean && ratios.len() == group.len() {
            let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
            println!("| Geometric mean of these eight | | | | {mean:.1} | {MEAN_TARGET} |");
            missed.extend((mean < MEAN_TARGET).then_some("the geometric mean"));
        }
    }
    missed
}

impl Workload {
    fn row(&self) -> f64 {
        let arguments = words(self.arguments);
        let (plain, fast) = beside_baseline(&arguments, || process::run_once(&arguments, &[]).0.processor);
        let (ratio, power) = (fast.rate() / plain.rate(), fast.steps.ilog10());
        println!(
            "| {} | {:.1} × 10^{power} | {:.0} | {:.0} | {ratio:.1} | {} |",
            self.label,
            fast.steps as f64 / 10_f64.powi(power as i32),
            plain.rate() / 1e6,
            fast.rate() / 1e6,
            self.target
        );
        ratio
    }
}

fn words(arguments: &str) -> Vec<&str> {
    arguments.split(' ').collect()
}

/// The best speeds of the plain engine and of something else, once the fast engine has been seen to
/// stop just where the plain one does.
fn beside_baseline(arguments: &[&str], mut other: impl FnMut() -> Speed) -> (Speed, Speed) {
    let on = |engine: &str, steps: &str| {
        process::run_once(arguments, &["--engine", engine, "--max-steps", steps, "--show-tapes"])
    };
    let expected: Value = on("fast", BASELINE_STEPS).1;
    let [plain, start, other] = in_turns(|| {
        let (plain, report) = on("plain", BASELINE_STEPS);
        assert!(report == expected, "the engines differ");
        [plain.processor, on("plain", "0").0.processor, other()]
    });
    // Starting up would weigh more in this short run than in a whole one, so it is taken out.
    (Speed { seconds: plain.seconds - start.seconds, ..plain }, other)
}

/// The best of each measurement. They take turns, so that a busy spell slows all.
fn in_turns<const N: usize>(mut round: impl FnMut() -> [Speed; N]) -> [Speed; N] {
    let rounds: [[Speed; N]; ROUNDS] = std::array::from_fn(|_| round());
    std::array::from_fn(|index| {
        let speeds = rounds.iter().map(|round| round[index]);
        speeds.min_by(|one, other| one.seconds.total_cmp(&other.seconds)).expect("there is a round")
    })
}

/// `profile` and `run --checked` beside `run`.
pub fn watching() -> bool {
    let time = |command: &[&str]| {
        let arguments = [command, &words(WIDE), &["--max-steps", "1e10"]].concat();
        Speed { steps: 0, seconds: process::timed(&arguments).0.processor }
    };
    let [run, profile, checked] =
        in_turns(|| [time(&["run"]), time(&["profile"]), time(&["run", "--checked"])]);
    for (label, speed) in [("run", run), ("profile", profile), ("run --checked", checked)] {
        println!("  {label:<16}{:>6.2} s, {:.1} times `run`", speed.seconds, speed.seconds / run.seconds);
    }
    println!("  at most 3 times wanted");
    profile.seconds.max(checked.seconds) <= 3.0 * run.seconds
}

pub fn compile() -> bool {
    let check = || Speed {
        steps: 0,
        seconds: process::timed(&["check", "programs/transpose_via_mul.tm"]).0.processor,
    };
    let (plain, Speed { seconds, .. }) = beside_baseline(&words(SCHOOLBOOK), check);
    let millions = seconds * plain.rate() / 1e6;
    println!("  {seconds:.2} s, or {millions:.1} million plain steps, at most 50 wanted");
    millions <= 50.0
}

/// The table, with the compiler and the binary, is what a run of no steps takes.
pub fn memory() -> bool {
    let footprint = |more: &str| {
        process::footprint(&words(&format!("transpose_via_mul b=12 a=random --oracle M,M_small {more}")))
    };
    let Some((_, table)) = footprint("n1=64 n2=64 --max-steps 0") else {
        println!("  not measured, for want of /proc");
        return true;
    };
    println!("  {:<54} {:>8.1} MB", "the table", table as f64 / 1e6);
    let [_, tenfold] = ["n1=64 n2=64", "n1=160 n2=256"].map(|size| {
        let (cells, bytes) = footprint(size).expect("/proc is still there");
        let (megabytes, each) = (bytes as f64 / 1e6, (bytes as f64 - table as f64) / cells as f64);
        println!("  {size:<34}{cells:>14} cells {megabytes:>8.1} MB {each:>8.2} bytes a cell");
        each
    });
    println!("  at most 2 wanted at the larger size, caches included");
    tenfold <= 2.0
}
