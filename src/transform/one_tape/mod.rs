//! Lowers any machine to one tape.
//!
//! The k tapes become interleaved tracks. Each of their cells is two cells here: a mark, which
//! says whether that track's head is on it, and then the symbol. So the alphabet grows by k + 2
//! symbols, where a product alphabet would grow by a power. `plan` turns the rules into errands
//! that concern one track each, and `tracks` turns the errands into states.

mod plan;
#[cfg(test)]
mod tests;
mod tracks;

use std::collections::BTreeSet;

use self::plan::{Plan, Word};
use self::tracks::Marks;
use crate::error::{Diagnostic, Result};
use crate::machine::{
    Conventions, MAX_SYMBOLS, Machine, Places, Port, Signature, StateId, Symbol, TapeId, Type,
};

/// Each track needs a mark, and two symbols are spoken for.
const MAX_TAPES: usize = MAX_SYMBOLS - 2;

/// A one-tape machine with the same outputs and verdict. It takes its inputs in a row with a
/// separator between them, and leaves its outputs in the same way. One tape is left as it is.
pub fn to_one_tape(source: &Machine) -> Result<Machine> {
    if source.tapes.len() == 1 {
        return Ok(source.clone());
    }
    if source.signature.conventions.encoded_alphabet.is_some() {
        let error =
            Diagnostic::error("a machine that was lowered to two symbols cannot be lowered to one tape");
        return Err(error.hint("give `--tapes 1 --symbols 2` to the original").into());
    }
    if source.tapes.len() > MAX_TAPES {
        let title: String = format!("a machine with more than {MAX_TAPES} tapes cannot be lowered to one");
        return Err(Diagnostic::error(title).into_limit());
    }
    let mut lowered: Machine = Machine {
        name: source.name.clone(),
        alphabet: source.alphabet.clone(),
        tapes: vec!["tape".to_owned()],
        start: StateId(0),
        states: Vec::new(),
        signature: Signature::default(),
        places: Places::default(),
        references: Vec::new(),
    };
    let (inputs, outputs): (Vec<Word>, Vec<Word>) = words(source);
    let separator: Option<Symbol> = match inputs.len().max(outputs.len()) {
        1 => None,
        _ => Some(separator(&mut lowered, inputs.iter().chain(&outputs))?),
    };
    let marks: Marks = Marks::choose(&mut lowered, source.tapes.len());
    let plan: Plan = plan::plan(source, &inputs, &outputs, separator)?;
    lowered.states = tracks::states(source, &plan, &marks)?;
    lowered.signature = signature(source, separator);
    Ok(lowered)
}

/// The inputs and the outputs. A machine that declares no inputs may take a word on each tape.
fn words(source: &Machine) -> (Vec<Word>, Vec<Word>) {
    let input = |tape: TapeId, kind: &Type| Word { tape, symbols: source.symbols_of(kind) };
    let inputs: Vec<Word> = match &source.signature.inputs[..] {
        [] => (0..source.tapes.len()).map(|tape| input(TapeId::new(tape), &Type::Word(None))).collect(),
        ports => ports.iter().map(|port| input(port.tape, &port.kind)).collect(),
    };
    let alphabets: Vec<BTreeSet<Symbol>> = source.tape_alphabets();
    let output = |port: &Port| Word {
        tape: port.tape,
        symbols: &alphabets[port.tape.index()] - &[Symbol::BLANK].into(),
    };
    (inputs, source.signature.outputs.iter().map(output).collect())
}

/// A new symbol, or in a full alphabet one that no input or output can hold.
fn separator<'a>(lowered: &mut Machine, words: impl Iterator<Item = &'a Word>) -> Result<Symbol> {
    let used: BTreeSet<Symbol> = words.flat_map(|word| word.symbols.iter().copied()).collect();
    let unused = || (1..=u8::MAX).map(Symbol).find(|symbol| !used.contains(symbol));
    lowered.add_symbol("#|&").or_else(unused).ok_or_else(|| {
        let title: String =
            format!("inputs and outputs may use all {MAX_SYMBOLS} symbols, so none can separate them");
        Diagnostic::error(title).into_limit()
    })
}

/// The same ports, all on the one tape. Calls and their ledger do not survive.
fn signature(source: &Machine, separator: Option<Symbol>) -> Signature {
    // A word ends at its first blank, and must not hold the new symbols.
    let port = |port: &Port| {
        let kind: Type = match &port.kind {
            Type::Word(_) => Type::Word(Some(Vec::from_iter(source.symbols_of(&port.kind)))),
            other => other.clone(),
        };
        Port { tape: TapeId(0), kind, ..port.clone() }
    };
    let mut signature: Signature = Signature {
        inputs: source.signature.inputs.iter().map(port).collect(),
        outputs: source.signature.outputs.iter().map(port).collect(),
        black_boxes: Vec::new(),
        contract: Default::default(),
        conventions: Conventions::default(),
        ..source.signature.clone()
    };
    if signature.inputs.len().max(signature.outputs.len()) > 1 {
        signature.conventions.separator = separator;
    }
    if signature.inputs.is_empty() {
        let symbols: Vec<Symbol> =
            source.symbols_of(&Type::Word(None)).into_iter().chain(separator).collect();
        let kind: Type = Type::Word(Some(symbols));
        signature.inputs.push(Port { name: "input".to_owned(), tape: TapeId(0), kind, default: None });
        if signature.example.is_empty() {
            signature.example.push(("input".to_owned(), String::new()));
        }
    }
    signature
}
