//! Measures the fast engine against the plain one and against other simulators, side by side.
//!
//! `cargo bench` runs everything, and `cargo bench -- WORD` the sections whose names contain WORD.

mod others;
mod process;
mod programs;
mod techniques;

/// Prints its rows, and says whether all met their targets.
type Section = fn() -> bool;

const SECTIONS: [(&str, Section); 8] = [
    ("schoolbook", programs::schoolbook),
    ("karatsuba", programs::karatsuba),
    ("oracles", programs::oracles),
    ("compile", programs::compile),
    ("memory", programs::memory),
    ("techniques", techniques::techniques),
    ("tur", others::tur),
    ("beavers", others::beavers),
];

fn main() -> std::process::ExitCode {
    let filters: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let mut missed: Vec<&str> = Vec::new();
    for (name, section) in SECTIONS {
        if filters.is_empty() || filters.iter().any(|filter| name.contains(filter.as_str())) {
            println!("{name}");
            missed.extend((!section()).then_some(name));
        }
    }
    if missed.is_empty() {
        return std::process::ExitCode::SUCCESS;
    }
    println!("missed a target: {}", missed.join(", "));
    std::process::ExitCode::FAILURE
}

/// So many steps in so many seconds.
#[derive(Debug, Clone, Copy)]
struct Speed {
    steps: u64,
    seconds: f64,
}

impl Speed {
    fn rate(self) -> f64 {
        self.steps as f64 / self.seconds
    }

    fn print(self, label: &str) {
        let millions: f64 = self.rate() / 1e6;
        println!("  {label:<34}{:>14} steps {:>8.3} s {millions:>9.1} M/s", self.steps, self.seconds);
    }

    /// Prints how many times faster this is, and says whether that is enough.
    fn beats(self, other: Speed, target: f64) -> bool {
        let ratio: f64 = self.rate() / other.rate();
        println!("  ratio {ratio:.1}, at least {target} wanted");
        ratio >= target
    }
}

/// The best of up to five tries, or of as many as start within three seconds.
fn best<T>(mut measure: impl FnMut() -> (Speed, T)) -> (Speed, T) {
    let mut best: (Speed, T) = measure();
    let mut spent: f64 = best.0.seconds;
    for _ in 1..5 {
        if spent > 3.0 {
            break;
        }
        let next: (Speed, T) = measure();
        spent += next.0.seconds;
        if next.0.seconds < best.0.seconds {
            best = next;
        }
    }
    best
}
