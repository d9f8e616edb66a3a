//! Shows a tape as the value that its type makes of it.

use super::show;
use crate::machine::{Contract, Frame, Machine, Symbol, TapeId, TapeType, When};
use crate::run::spec::value_on;
use crate::run::{Session, Tape};

/// Such as `x = 13`, for each of a frame's tapes.
pub fn parameters(session: &Session, frame: &Frame, when: When) -> Vec<String> {
    (0..frame.parameters.len()).map(|index| parameter(session, frame, index, when)).collect()
}

pub fn parameter(session: &Session, frame: &Frame, index: usize, when: When) -> String {
    let (machine, parameter) = (session.machine(), &frame.parameters[index]);
    let ids: Vec<TapeId> = frame.parameters.iter().map(|parameter| parameter.tape).collect();
    let shown = match frame.contract.as_deref() {
        Some(contract) => tape(machine, contract, index, when, session.tapes(), &ids),
        None => show::operand(machine, session.tape(parameter.tape)),
    };
    format!("{} = {shown}", parameter.name)
}

/// As [`parameters`], for the words that a call was given. Its results are left out.
pub fn operands<'a>(
    machine: &Machine,
    contract: &Contract,
    words: impl Iterator<Item = &'a [u8]>,
) -> Vec<String> {
    let on_tape = |word: &[u8]| Tape::new(&word.iter().copied().map(Symbol).collect::<Vec<Symbol>>(), 0).ok();
    let tapes: Vec<Tape> = words.map(on_tape).collect::<Option<_>>().unwrap_or_default();
    let ids: Vec<TapeId> = (0..tapes.len()).map(TapeId::new).collect();
    let given =
        contract.tapes.iter().take(tapes.len()).enumerate().filter(|(_, declared)| !declared.is_out());
    given
        .map(|(index, declared)| {
            format!("{} = {}", declared.name, tape(machine, contract, index, When::Before, &tapes, &ids))
        })
        .collect()
}

fn tape(
    machine: &Machine,
    contract: &Contract,
    index: usize,
    when: When,
    tapes: &[Tape],
    ids: &[TapeId],
) -> String {
    let tape = &tapes[ids[index].index()];
    let Some(kind) = contract.kind(index, when) else { return show::operand(machine, tape) };
    match value(machine, contract, index, when, tapes, ids) {
        Some(value) => value,
        None if is_raw(kind) || !tape.is_rewound() => show::cells(machine, tape),
        None => format!("{} (no {kind})", show::cells(machine, tape)),
    }
}

/// `None` if a tape does not hold a value of its type, or its cells are all that there is to say.
pub fn value(
    machine: &Machine,
    contract: &Contract,
    index: usize,
    when: When,
    tapes: &[Tape],
    ids: &[TapeId],
) -> Option<String> {
    let tape = &tapes[ids[index].index()];
    let kind = contract.kind(index, when).filter(|kind| !is_raw(kind) && tape.is_rewound())?;
    let value = value_on(machine, contract, index, when, tapes, ids)?;
    Some(if *kind == TapeType::Ruler {
        show::counted(tape.word().len() as u64, "one")
    } else {
        value.to_string()
    })
}

fn is_raw(kind: &TapeType) -> bool {
    match kind {
        TapeType::List(entry) if **entry == TapeType::Bits(None) => true,
        _ => matches!(kind.entry(), TapeType::Word(_)),
    }
}
