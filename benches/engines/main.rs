//! Measures the fast engine against the plain one and against other simulators, side by side.
//!
//! `cargo bench` runs everything, and `cargo bench -- WORD` the workloads and sections whose names
//! contain WORD. The tables are printed as docs/engine.md holds them.

mod others;
mod process;
mod programs;
mod speed;
mod techniques;

use std::process::ExitCode;

/// Prints its rows, and says whether all met their targets.
type Section = fn() -> bool;

const SECTIONS: [(&str, Section); 6] = [
    ("watching", programs::watching),
    ("compile", programs::compile),
    ("memory", programs::memory),
    ("techniques", techniques::techniques),
    ("tur", others::tur),
    ("beavers", others::beavers),
];

fn main() -> ExitCode {
    let filters: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let is_wanted =
        |name: &str| filters.is_empty() || filters.iter().any(|filter| name.contains(filter.as_str()));
    let workloads = programs::TRANSPOSITIONS.iter().chain(&programs::OTHERS).map(|workload| workload.name);
    let names: Vec<&str> = workloads.chain(SECTIONS.map(|section| section.0)).collect();
    if !names.iter().any(|name| is_wanted(name)) {
        println!("no name contains that; they are {}", names.join(", "));
        return ExitCode::FAILURE;
    }

    let mut missed = programs::table(is_wanted);
    for (name, section) in SECTIONS.into_iter().filter(|(name, _)| is_wanted(name)) {
        println!("\n{name}");
        missed.extend((!section()).then_some(name));
    }
    if missed.is_empty() {
        return ExitCode::SUCCESS;
    }
    println!("missed a target: {}", missed.join(", "));
    ExitCode::FAILURE
}
