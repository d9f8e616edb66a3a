//! Random programs, whose tables must do what a direct reading of the language's manual says.
//!
//! `TMC_SEEDS=0..100000 cargo test --release generated` tries more of them, and `7..8` only one.

mod damage;
mod interpret;
mod make;
mod source;
mod tree;
mod warnings;

use std::collections::BTreeMap;
use std::ops::Range;

use fastrand::Rng;
use interpret::{Exit, Run};
use tmc::{Arguments, CompileOptions, ErrorKind, Limit, Machine, Program, RunOptions, Status};
use tree::{PORTS, SYMBOLS};

const MAX_STEPS: u64 = 400;

fn seeds(usual: u64) -> Range<u64> {
    let Ok(text) = std::env::var("TMC_SEEDS") else { return 0..usual };
    let (first, end) = text.split_once("..").expect("TMC_SEEDS is a range");
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn tables_agree_with_a_direct_reading_of_their_sources() {
    let mut tally: BTreeMap<String, usize> = BTreeMap::new();
    for seed in seeds(300) {
        let mut rng = Rng::with_seed(seed);
        let program = make::program(&mut rng);
        let text = source::source(&program);
        let (n, plug) = (rng.i64(0..=2), rng.choice(["p0", "p1"]).unwrap());
        let loaded = Program::from_source(&text);
        for checked in [false, true] {
            let mut options = CompileOptions::default();
            options.with = vec![("N".to_owned(), n.to_string()), ("P".to_owned(), plug.to_owned())];
            (options.checked, options.max_states, options.max_rules) = (checked, 5_000, 50_000);
            let machine = match loaded.clone().and_then(|loaded| tmc::compile(&loaded, &options)) {
                Ok(machine) => machine,
                Err(error) if error.kind() == ErrorKind::Limit => {
                    *tally.entry("too large".to_owned()).or_default() += 1;
                    continue;
                }
                Err(error) => panic!("seed {seed}\n{text}\n{error}"),
            };
            for _ in 0..6 {
                let inputs = PORTS.map(|_| (0..rng.usize(0..6)).map(|_| SYMBOLS[rng.usize(1..5)]).collect());
                let mut run = Run::new(&program, &inputs, checked, MAX_STEPS);
                let exit = run.machine(n, plug);
                if exit != Exit::Dirty {
                    let case =
                        format!("seed {seed}, N={n}, P={plug}, checked: {checked}, {inputs:?}\n{text}");
                    compare(&machine, &inputs, &run, exit, &case);
                }
                *tally.entry(format!("{exit:?}")).or_default() += 1;
            }
        }
    }
    // The test would be hollow if most programs were passed over, or all ended alike.
    println!("{tally:?}");
    let all: usize = tally.values().sum();
    let share = |ending: &str| tally.get(ending).map_or(0.0, |&count| count as f64 / all as f64);
    let varied = ["Rejected", "Stuck", "OutOfSteps"].iter().all(|ending| share(ending) > 0.005);
    assert!(all < 1000 || varied && share("Accepted") > 0.5 && share("too large") < 0.02, "{tally:?}");
}

fn compare(machine: &Machine, inputs: &[String; 3], run: &Run, exit: Exit, case: &str) {
    let words = PORTS.iter().zip(inputs);
    let arguments = words.fold(Arguments::new(), |all, (port, word)| all.set(port, format!("\"{word}\"")));
    let binding = arguments.bind(machine).unwrap();
    let mut options = RunOptions::default();
    // With one more, a machine that is stuck after its last step says so.
    options.max_steps = Some(MAX_STEPS + u64::from(exit == Exit::Stuck));
    let outcome = binding.run(&options).unwrap();

    let status = match exit {
        Exit::Accepted => Status::Halted,
        Exit::Rejected => Status::Rejected,
        Exit::Stuck => Status::Stuck,
        Exit::OutOfSteps => Status::Limit(Limit::Steps),
        _ => panic!("{exit:?} left the machine: {case}"),
    };
    assert_eq!((outcome.status, outcome.steps), (status, run.steps), "{case}");
    for ((port, expected), tape) in PORTS.iter().zip(&run.ports).zip(&outcome.tapes) {
        let expected = expected.borrow();
        let (first, content) = tape.content();
        let written = (first..).zip(content).filter(|&(_, &symbol)| symbol != 0).map(|(cell, _)| cell);
        assert!(tape.head() == expected.head && written.eq(expected.cells.keys().copied()), "{port}: {case}");
        let word = (expected.head..).map_while(|cell| expected.cells.get(&cell)).collect();
        assert_eq!(binding.output(port, &outcome).unwrap(), tmc::Value::Word(word), "{port}: {case}");
    }
    let row = &outcome.ledger[0];
    assert_eq!((row.calls, row.steps), (run.box_calls, run.box_steps), "{case}");
}
