//! Words on the tapes of a machine that has been lowered to two symbols.

use super::limits::{MAX_CELLS, too_many_cells};
use super::word;
use crate::error::{Error, Result};
use crate::machine::{Code, Machine, TapeId};
use crate::run::{Inputs, Tape};

/// The inputs of `original`, with each symbol as its block.
pub(super) fn spread(original: &Machine, inputs: &Inputs) -> Result<Inputs> {
    let code = Code::new(original.alphabet.len());
    let tapes = || (0..original.tapes.len()).map(TapeId::new);
    if tapes().map(|tape| inputs.word(tape).len()).sum::<usize>() * code.width > MAX_CELLS {
        return Err(too_many_cells("on two symbols, the input"));
    }
    let mut spread = Inputs::default();
    for tape in tapes() {
        spread.set(tape, inputs.word(tape).iter().flat_map(|&symbol| code.block(symbol)).collect());
        spread.set_head(tape, inputs.head(tape) * code.width);
    }
    Ok(spread)
}

/// The symbols of `original` from a tape's head to the first blank block.
pub(super) fn word_at_head(original: &Machine, tape: &Tape) -> Result<Vec<u8>> {
    let word: Vec<u8> = symbols(original, tape, tape.head()).take_while(|&symbol| symbol != 0).collect();
    match word.iter().position(|&symbol| usize::from(symbol) >= original.alphabet.len()) {
        Some(at) => Err(Error::invalid(format!("block {} of an output spells no symbol", at + 1))),
        None => Ok(word),
    }
}

/// All that a tape holds, in the symbols that its blocks stand for. `None` for an ordinary machine,
/// or if a block spells no symbol, as one may that is half written.
pub fn decoded(machine: &Machine, tape: &Tape) -> Option<String> {
    let width = Code::new(machine.signature.conventions.encoded_alphabet.as_ref()?.len()).width;
    let (original, (first, cells)) = (machine.for_values(), tape.content());
    let before = if cells.is_empty() { 0 } else { first.rem_euclid(width as i64) };
    let blocks = (before as usize + cells.len()).div_ceil(width);
    let all: Vec<u8> = symbols(&original, tape, first - before).take(blocks).collect();
    all.iter()
        .all(|&symbol| usize::from(symbol) < original.alphabet.len())
        .then(|| word::spell(&original, &all))
}

fn symbols(original: &Machine, tape: &Tape, first: i64) -> impl Iterator<Item = u8> {
    let code = Code::new(original.alphabet.len());
    (first..).step_by(code.width).map(move |start| code.symbol(start, |cell| tape.symbol(cell)).0)
}
