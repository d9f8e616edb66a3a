//! Damaged sources get errors and never a panic, and the formatter keeps whatever they meant.

use std::path::Path;

use fastrand::Rng;
use tmc::{CompileOptions, Program};

use super::{make, seeds, source};
use crate::common::Folder;

const SPLINTERS: [&str; 24] = [
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ";",
    ",",
    "'",
    "\"",
    "//",
    "-",
    "0",
    "9223372036854775807",
    "é",
    "\0",
    "\r",
    "\u{feff}",
    "self",
    "blank",
    " if ",
    "[0]",
    "()",
    ".",
];

/// The small bundled programs and modules.
fn samples() -> Vec<String> {
    let names =
        ["brackets", "increment", "multiply", "palindrome", "parity", "std/chunks", "std/mul", "std/list"];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("programs");
    names.map(|name| std::fs::read_to_string(folder.join(format!("{name}.tm"))).unwrap()).into()
}

fn damaged(seed: u64, samples: &[String]) -> String {
    let mut rng = Rng::with_seed(seed);
    let text = match rng.bool() {
        true => source::source(&make::program(&mut rng))
            .replace("[N: 0..=2, P: Pair]", "[N: 0..=2 = 1, P: Pair = p0]"),
        false => rng.choice(samples).unwrap().clone(),
    };
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    // Whole lines and words mostly leave the syntax sound, and so reach the later stages.
    let by_line = rng.u8(0..4) == 0;
    let joined = |a: &u8, b: &u8| if by_line { *a != b'\n' } else { is_word(a) && is_word(b) };
    let mut pieces: Vec<&[u8]> = text.as_bytes().chunk_by(joined).collect();
    for _ in 0..rng.usize(1..=2) {
        let words: Vec<usize> = (0..pieces.len()).filter(|&at| is_word(&pieces[at][0])).collect();
        let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        match rng.u8(0..10) {
            0 => drop(pieces.remove(at)),
            1 => pieces.insert(at, pieces[other]),
            2 => pieces.insert(at, rng.choice(SPLINTERS).unwrap().as_bytes()),
            3 => pieces.swap(at, other),
            4 if rng.u8(0..4) == 0 => pieces.truncate(at.max(2)),
            4 => pieces[*rng.choice(&words).unwrap_or(&at)] = rng.choice(SPLINTERS).unwrap().as_bytes(),
            _ => pieces[*rng.choice(&words).unwrap_or(&at)] = pieces[*rng.choice(&words).unwrap_or(&other)],
        }
    }
    String::from_utf8(pieces.concat()).unwrap()
}

/// The size of the table, or the error.
fn verdict(text: &str) -> Result<(usize, usize), String> {
    let mut options = CompileOptions::default();
    (options.max_states, options.max_rules) = (2_000, 20_000);
    let compiled = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        let machine = Program::from_source(text).and_then(|program| tmc::compile(&program, &options));
        machine.map(|it| (it.state_count(), it.rule_count())).map_err(|error| error.to_string())
    }));
    compiled.unwrap_or_else(|_| panic!("a panic on:\n{text}"))
}

#[test]
fn a_damaged_source_compiles_or_is_refused_in_words() {
    let samples = samples();
    for seed in seeds(1000) {
        let text = damaged(seed, &samples);
        if let Err(message) = verdict(&text) {
            assert!(message.starts_with("error: "), "seed {seed}: {message}");
        }
    }
}

#[test]
fn formatting_a_damaged_source_keeps_its_table_or_leaves_it_alone() {
    let samples = samples();
    let texts: Vec<_> = seeds(200).map(|seed| (format!("{seed}.tm"), damaged(seed, &samples))).collect();
    let folder = Folder::new();
    texts.iter().for_each(|(name, text)| folder.write(name, text));

    let ran = folder.tmc("fmt .");
    assert!(matches!(ran.status, 0 | 2) && !ran.stderr.contains("bug in tmc"), "{}", ran.stderr);
    assert_eq!(folder.tmc("fmt --check .").stdout, "");
    for (name, before) in &texts {
        let after = folder.read(name);
        if after != *before {
            assert!(ran.stderr.contains(&format!("{name}\n")), "{name} was changed without a word");
            assert_eq!(verdict(&after).ok(), verdict(before).ok(), "{name}:\n{before}");
        }
    }
}
