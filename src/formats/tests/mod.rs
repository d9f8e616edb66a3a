//! Tests of the readers and writers, and what they share.

mod bad_files;
mod machine_file;
mod reading;
mod writing;

use fastrand::Rng;

use crate::error::Result;
use crate::formats::{self, Format, Imported};
use crate::machine::*;
use crate::run::{Engine, Inputs, Outcome, RunOptions, run};

pub const BEAVER: &str = include_str!("../../../tests/fixtures/formats/beaver.txt");
pub const MORPHETT: &str = include_str!("../../../tests/fixtures/formats/increment.morphett.txt");
pub const YAML: &str = include_str!("../../../tests/fixtures/formats/increment.yaml");
pub const SIMULATOR: &str = include_str!("../../../tests/fixtures/formats/copy.simulator.txt");
pub const JFLAP: &str = include_str!("../../../tests/fixtures/formats/copy.jff");
pub const BLOCKS: &str = include_str!("../../../tests/fixtures/formats/blocks.jff");
pub const JSON: &str = include_str!("../../../tests/fixtures/formats/every_key.json");

pub const FOREIGN: [Format; 5] = [
    Format::Bbchallenge,
    Format::Morphett,
    Format::TuringMachineIo,
    Format::TuringMachineSimulator,
    Format::Jflap,
];

pub fn try_read(text: &str, format: Option<Format>) -> Result<Imported> {
    let format = format.or_else(|| formats::detect(text)).unwrap_or_else(|| panic!("in no format: {text}"));
    formats::read("m.txt", text.to_owned(), format)
}

pub fn import(text: &str) -> Imported {
    try_read(text, None).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn outcome(machine: &Machine, words: &[Vec<Symbol>], max_steps: u64) -> Outcome {
    let mut inputs = Inputs::default();
    words.iter().enumerate().for_each(|(tape, word)| inputs.set(TapeId::new(tape), word.clone()));
    let options = RunOptions { max_steps: Some(max_steps), engine: Engine::Plain, ..RunOptions::default() };
    run(machine, &inputs, &options).unwrap()
}

/// Status, state and steps, then each tape as `content@first/head`.
pub fn summary(machine: &Machine, input: &str) -> String {
    let mut machine = machine.clone();
    let mut symbol = |c: char| machine.symbol(&c.to_string()).or_else(|| machine.add_symbol(&c.to_string()));
    let word = input.chars().map(|c| symbol(c).unwrap()).collect();
    let end = outcome(&machine, &[word], 1000);
    let tapes = end.tapes.iter().map(|tape| {
        let (first, cells) = tape.content();
        let content: String = cells.iter().map(|&cell| &*machine.alphabet[usize::from(cell)]).collect();
        format!(" {content}@{first}/{}", tape.head())
    });
    format!("{} {} {}{}", end.status.name(), end.state, end.steps, tapes.collect::<String>())
}

/// Names that mean something to one format or another.
const AWKWARD: [&str; 24] = [
    "halt",
    "0",
    "*",
    "a b",
    "<<",
    "a,b",
    "init:",
    "x//y",
    ";",
    "<b>&amp;\"",
    "'",
    "~",
    "null",
    "état",
    "状態",
    "\n",
    "\\",
    "",
    "#",
    "$INITIAL_TAPE",
    "]]>",
    "\u{0}",
    "table:",
    "q",
];
const SYMBOLS: [&str; 22] = [
    "0", "1", "_", "*", ";", ",", " ", "~", "!", "}", "<", "&", "'", "#", "/", ":", "□", "é", "😀", "long",
    "\t", "-",
];

/// A small table with wildcards, hidden and missing rules, stays and awkward names.
pub fn random_machine(rng: &mut Rng, tapes: usize, stays: bool) -> Machine {
    let mut alphabet = SYMBOLS.map(String::from).to_vec();
    rng.shuffle(&mut alphabet);
    alphabet.truncate(rng.usize(2..5));
    let (symbols, working) = (alphabet.len(), rng.usize(1..6));
    let some_tapes = |rng: &mut Rng| {
        let mut all: Vec<TapeId> = (0..tapes).map(TapeId::new).filter(|_| rng.u8(..4) > 0).collect();
        rng.shuffle(&mut all);
        all
    };
    let rule = |rng: &mut Rng, reads: usize| {
        let moved = if stays { some_tapes(rng) } else { vec![TapeId(0)] };
        let next = if rng.u8(..7) == 0 { working + rng.usize(..2) } else { rng.usize(..working) };
        Rule::new(
            (0..reads).map(|_| (rng.u8(..3) > 0).then(|| Symbol::new(rng.usize(..symbols)))).collect(),
            some_tapes(rng).into_iter().map(|tape| (tape, Symbol::new(rng.usize(..symbols)))).collect(),
            moved.into_iter().map(|tape| (tape, if rng.bool() { Move::Left } else { Move::Right })).collect(),
            StateId::new(next),
        )
    };
    let states = (0..working + 2).map(|index| {
        let name = AWKWARD[rng.usize(..AWKWARD.len())].to_owned();
        let halt = index.checked_sub(working).map(|which| [Verdict::Accept, Verdict::Reject][which]);
        let reads = if halt.is_some() { Vec::new() } else { some_tapes(rng) };
        let count = if halt.is_some() { 0 } else { rng.usize(1..4 + 3 * tapes) };
        let rules = (0..count).map(|_| rule(rng, reads.len())).collect();
        State { name, halt, reads, rules, gaps: Vec::new() }
    });
    Machine {
        states: states.collect(),
        name: AWKWARD[rng.usize(..AWKWARD.len())].to_owned(),
        alphabet,
        tapes: (0..tapes).map(|tape| format!("t{tape}")).collect(),
        start: StateId::new(rng.usize(..working)),
        signature: Signature::default(),
        places: Places::default(),
        references: Vec::new(),
    }
}

/// A word with no blank in it.
pub fn random_word(rng: &mut Rng, machine: &Machine) -> Vec<Symbol> {
    (0..rng.usize(..6)).map(|_| Symbol::new(rng.usize(1..machine.alphabet.len()))).collect()
}
