//! tmc beside other simulators. They are timed as libraries, and tmc as a whole process.

use std::collections::HashMap;
use std::time::Instant;

use serde_json::{Value, json};
use tempfile::TempDir;
use tur::types::{Direction, ExecutionResult, Transition};
use turing_machine_rs::TuringMachine;
use turing_machine_rs::instruction::{Move, State};
use turing_machine_rs::machines::Classic;
use turing_machine_rs::program::{Extend, Program};
use turing_machine_rs::state::{Configuration, Tape};

use crate::process;
use crate::speed::{Speed, best};

const SYMBOLS: [char; 3] = ['_', '0', '1'];
const STATES: [&str; 7] = ["copy", "rewind", "next", "add", "carry", "back", "done"];

/// A three-tape machine that squares `x` into `z` the schoolbook way, with a copy of `x` on `y`.
/// Gives what a state writes, how the heads move, and the next state.
fn square(state: &str, [x, y, z]: [char; 3]) -> ([char; 3], &'static str, &'static str) {
    let total: usize = usize::from(x == '1') + usize::from(z == '1') + usize::from(state == "carry");
    let sum: [char; 3] = [x, y, SYMBOLS[1 + total % 2]];
    match (state, x, y) {
        ("copy", '_', _) => ([x, y, z], "LL-", "rewind"),
        ("copy", ..) => ([x, x, z], "RR-", "copy"),
        ("rewind", '_', _) => ([x, y, z], "RR-", "next"),
        ("rewind", ..) => ([x, y, z], "LL-", "rewind"),
        ("next", _, '_') => ([x, y, z], "---", "done"),
        ("next", _, '0') => ([x, y, if z == '_' { '0' } else { z }], "-RR", "next"),
        ("next", ..) => ([x, y, z], "-R-", "add"),
        ("add", '_', _) => ([x, y, z], "L--", "back"),
        ("carry", '_', _) => (sum, "L--", "back"),
        ("add" | "carry", ..) => (sum, "R-R", if total > 1 { "carry" } else { "add" }),
        (_, '_', _) => ([x, y, z], "R-R", "next"),
        _ => ([x, y, z], "L-L", "back"),
    }
}

/// The cases of a state, as the symbols under the three heads.
fn cases() -> impl Iterator<Item = [char; 3]> {
    (0..27).map(|case| [SYMBOLS[case % 3], SYMBOLS[case / 3 % 3], SYMBOLS[case / 9]])
}

fn square_for_tmc() -> Value {
    let rule = |state: &str, read: [char; 3]| {
        let (write, moves, next): ([char; 3], &str, &str) = square(state, read);
        let write: Vec<(usize, char)> = write.into_iter().enumerate().collect();
        let moves: Vec<(usize, char)> = moves.chars().enumerate().filter(|&(_, way)| way != '-').collect();
        json!({"read": read, "write": write, "move": moves, "next": STATES.iter().position(|&name| name == next)})
    };
    let states: [Value; 7] = STATES.map(|name| match name {
        "done" => json!({"name": name, "halt": "accept"}),
        _ => json!({"name": name, "reads": [0, 1, 2], "rules": Value::from_iter(cases().map(|read| rule(name, read)))}),
    });
    json!({"format": "tmc-machine", "version": 1, "alphabet": SYMBOLS, "tapes": ["x", "y", "z"],
           "inputs": [], "outputs": [], "start": 0, "states": states})
}

fn square_for_tur(input: &str) -> tur::types::Program {
    let rule = |state: &str, read: [char; 3]| {
        let (write, moves, next): ([char; 3], &str, &str) = square(state, read);
        let direction = |way: char| match way {
            'L' => Direction::Left,
            'R' => Direction::Right,
            _ => Direction::Stay,
        };
        let directions: Vec<Direction> = moves.chars().map(direction).collect();
        Transition { read: read.to_vec(), write: write.to_vec(), directions, next_state: next.to_owned() }
    };
    let rules: HashMap<String, Vec<Transition>> = STATES[..6]
        .iter()
        .map(|&state| (state.to_owned(), cases().map(|read| rule(state, read)).collect()))
        .collect();
    tur::types::Program {
        name: "square".to_owned(),
        initial_state: STATES[0].to_owned(),
        tapes: [input, "_", "_"].map(str::to_owned).to_vec(),
        heads: vec![0; 3],
        blank: '_',
        rules,
    }
}

pub fn tur() -> bool {
    const TUR_STEPS: u64 = 3_000_000;
    let mut rng: fastrand::Rng = fastrand::Rng::with_seed(1);
    let word: String = (0..30_000).map(|_| SYMBOLS[rng.usize(1..3)]).collect();
    let (_folder, path): (TempDir, String) = saved("square.json", &square_for_tmc().to_string());
    let arguments: [&str; 2] = [&path, &format!("input={word}")];

    let (theirs, machine): (Speed, tur::TuringMachine) = best(|| {
        let mut machine: tur::TuringMachine = tur::TuringMachine::new(&square_for_tur(&word));
        let started: Instant = Instant::now();
        assert!((0..TUR_STEPS).all(|_| machine.step() == ExecutionResult::Continue));
        (Speed { steps: TUR_STEPS, seconds: started.elapsed().as_secs_f64() }, machine)
    });
    let cut: Value = process::run_once(&arguments, &["--max-steps", &TUR_STEPS.to_string()]).1;
    assert_eq!(cut["state"], machine.get_state());
    assert_eq!(cut["tapes"][2]["content"], machine.get_tapes_as_strings()[2].trim_matches('_'));

    let ours: Speed = process::run(&arguments, &[]).0;
    theirs.print("tur, squaring 30,000 bits");
    ours.print("tmc");
    ours.beats(theirs, 1.0)
}

pub fn beavers() -> bool {
    let champion: bool = beaver("BB(5)", "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA", 47_176_870, 5.0);
    beaver("irregular 6x2", "1RB1RA_1RC0RF_0RD---_1LE1LF_1LF1LE_1RA0LD", 17_825_053, 1.0) && champion
}

/// Races a machine in the bbchallenge format, whose step count is known.
fn beaver(name: &str, text: &str, steps: u64, target: f64) -> bool {
    // Both are to halt where the table is undefined.
    let text: &str = &text.replace("---", "1RZ");
    let states: usize = text.split('_').count();
    let mut program: Program<u8> = Program::new(vec![0, 1], State(states));
    for (state, row) in text.split('_').enumerate() {
        for (read, &[write, way, next]) in (0..).zip(row.as_bytes().as_chunks::<3>().0) {
            // There, state 0 halts.
            let next: usize = if next == b'Z' { 0 } else { usize::from(next - b'A') + 1 };
            let way: Move = if way == b'L' { Move::Left } else { Move::Right };
            program.extend([(state + 1, read, next, write - b'0', way)]).expect("a valid rule");
        }
    }
    let machine: Classic<u8> = Classic::new(program, 0).expect("a valid machine");
    let (theirs, ones): (Speed, usize) = best(|| {
        let started: Instant = Instant::now();
        let blank: Configuration<u8> = Configuration::new_nrm(Tape::new([0])).expect("a valid tape");
        let end: Configuration<u8> = machine.execute(blank).expect("the machine halts");
        let seconds: f64 = started.elapsed().as_secs_f64();
        (Speed { steps, seconds }, end.tape().as_vec().iter().filter(|&&cell| cell == 1).count())
    });

    let (_folder, path): (TempDir, String) = saved("beaver.txt", text);
    let (ours, report): (Speed, Value) = process::run(&[&path], &[]);
    assert_eq!(ours.steps, steps);
    assert_eq!(report["tapes"][0]["content"].as_str().map(|tape| tape.matches('1').count()), Some(ones));
    theirs.print(&format!("turing-machine-rs, {name}"));
    ours.print("tmc");
    ours.beats(theirs, target)
}

/// A file that lasts as long as its folder.
fn saved(name: &str, text: &str) -> (TempDir, String) {
    let folder: TempDir = TempDir::new().expect("a temporary folder");
    let path: String = folder.path().join(name).to_string_lossy().into_owned();
    std::fs::write(&path, text).expect("the file is written");
    (folder, path)
}
