//! What each technique adds to the fast engine.

use std::time::Instant;

use tmc::{Arguments, CompileOptions, Engine, Outcome, Program, RunOptions};

use crate::speed::{Speed, best};

/// Runs two programs as a library, adding one technique at a time. It has no target.
pub fn techniques() -> bool {
    let numbers = Arguments::new().set("x", "random:32768").set("y", "random:32768");
    let matrix = Arguments::new().set("n1", 16).set("n2", 16).set("b", 1).set("a", "random");
    let columns =
        [column("multiply", "karatsuba", &numbers), column("transpose_lgstar", "schoolbook", &matrix)];
    println!("| | Karatsuba, 2^15 bits | `transpose_lgstar`, 16 × 16, schoolbook |\n|---|--:|--:|");
    for (index, label) in LABELS.iter().enumerate() {
        println!("| {label} | {:.0} | {:.0} |", columns[0][index], columns[1][index]);
    }
    true
}

const LABELS: [&str; 5] = [
    "`plain`",
    "Portable sweeps",
    "Generated code",
    "Generated code with vectors",
    "All that, and remembered calls",
];

/// Millions of steps a second, for each of the labels.
fn column(program: &str, multiplier: &str, arguments: &Arguments) -> Vec<f64> {
    let mut options = CompileOptions::default();
    options.with.push(("M".to_owned(), multiplier.to_owned()));
    let machine =
        tmc::compile(&Program::bundled(program).expect("a bundled program"), &options).expect("it compiles");
    let binding = arguments.bind(&machine).expect("valid inputs");

    let mut expected: Option<Outcome> = None;
    let rate = |level: usize| {
        let mut options = RunOptions::default();
        options.engine = if level == 0 { Engine::Plain } else { Engine::Fast };
        (options.tuning.native, options.tuning.vectors) = (level >= 2, level >= 3);
        if level < 4 {
            options.tuning.recall = 0;
        }
        let (speed, outcome) = best(|| {
            let started = Instant::now();
            let outcome = binding.run(&options).expect("valid options");
            (Speed { steps: outcome.steps, seconds: started.elapsed().as_secs_f64() }, outcome)
        });
        assert!(*expected.get_or_insert_with(|| outcome.clone()) == outcome, "the engines differ");
        speed.rate() / 1e6
    };
    (0..LABELS.len()).map(rate).collect()
}
