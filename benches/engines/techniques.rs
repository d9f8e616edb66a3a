//! What generated code and vector instructions each add to the fast engine.

use std::time::Instant;

use tmc::{Arguments, Binding, CompileOptions, Engine, Machine, Outcome, Program, RunOptions};

use crate::programs::random_number;
use crate::{Speed, best};

/// Runs Karatsuba on 2^16 bits, as a library. It has no target.
pub fn techniques() -> bool {
    let mut options: CompileOptions = CompileOptions::default();
    options.with.push(("M".to_owned(), "karatsuba".to_owned()));
    let program: Program = Program::bundled("multiply").expect("a bundled program");
    let machine: Machine = tmc::compile(&program, &options).expect("it compiles");
    let arguments: Arguments =
        Arguments::new().set("x", random_number(1 << 16, 1)).set("y", random_number(1 << 16, 2));
    let binding: Binding = arguments.bind(&machine).expect("valid inputs");

    let mut expected: Option<Outcome> = None;
    for (label, engine, vectors, native) in [
        ("plain", Engine::Plain, false, false),
        ("portable sweeps", Engine::Fast, false, false),
        ("portable sweeps, generated code", Engine::Fast, false, true),
        ("vector sweeps", Engine::Fast, true, false),
        ("vector sweeps, generated code", Engine::Fast, true, true),
    ] {
        let mut options: RunOptions = RunOptions::default();
        (options.engine, options.tuning.vectors, options.tuning.native) = (engine, vectors, native);
        let (speed, outcome): (Speed, Outcome) = best(|| {
            let started: Instant = Instant::now();
            let outcome: Outcome = binding.run(&options).expect("valid options");
            (Speed { steps: outcome.steps, seconds: started.elapsed().as_secs_f64() }, outcome)
        });
        assert!(*expected.get_or_insert_with(|| outcome.clone()) == outcome, "the engines differ");
        speed.print(label);
    }
    true
}
