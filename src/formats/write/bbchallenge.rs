//! Writes the one-line format of the busy beaver community.

use super::adapt::NoRule;
use super::cases::Wildcards;
use super::export::Export;
use crate::error::{Diagnostic, Error, Result};
use crate::machine::{Machine, Move, StateId, Symbol, Verdict};

const LETTERS: usize = 26;
const DIGITS: usize = 10;

pub fn write(export: &mut Export) -> Result<String> {
    export.require_tapes(1)?;
    export.make_accepting_states_halt();
    export.adapt_missing_rules(NoRule::CountsAStep);
    export.remove_stays();
    export.note_closed_alphabet();
    let digits: Vec<usize> = number_symbols(export)?;
    let (rows, letters): (Vec<StateId>, Vec<char>) = letter_states(&export.machine)?;
    if export.machine.states.iter().any(|state| state.halt == Some(Verdict::Reject)) {
        export.note("bbchallenge has no verdicts, so a state that rejects only halts there");
    }

    let columns: usize = digits.len().max(2);
    let mut table: Vec<Vec<String>> = vec![vec!["---".to_owned(); columns]; letters.len()];
    for case in export.cases(Wildcards::None)? {
        let digit = |symbol: Option<Symbol>| digits[symbol.expect("every symbol is spelled out").index()];
        let direction: char = if case.shift(0) == Some(Move::Left) { 'L' } else { 'R' };
        table[case.state.index()][digit(case.read[0])] =
            format!("{}{direction}{}", digit(case.write(0)), letters[case.rule.next.index()]);
    }
    // A lone row has no `_` after it, so a reader tells its width by the symbols that it writes.
    let spare: Option<String> = (rows.len() == 1 && columns > 2).then(|| "---".repeat(columns));
    let rows: Vec<String> = rows.iter().map(|state| table[state.index()].concat()).chain(spare).collect();
    Ok(rows.join("_") + "\n")
}

/// The digit of each symbol. Symbols that are digits stay as they are, if all are.
fn number_symbols(export: &mut Export) -> Result<Vec<usize>> {
    let alphabet: &[String] = &export.machine.alphabet;
    if alphabet.len() > DIGITS {
        let count: usize = alphabet.len();
        return Err(Error::invalid(format!(
            "the machine has {count} symbols, and bbchallenge has at most {DIGITS}"
        )));
    }
    let own = |name: &String| {
        name.parse().ok().filter(|digit| name.len() == 1 && (1..alphabet.len()).contains(digit))
    };
    let kept: Option<Vec<usize>> = std::iter::once(Some(0)).chain(alphabet[1..].iter().map(own)).collect();
    let digits: Vec<usize> = kept.unwrap_or_else(|| (0..alphabet.len()).collect());
    export.set_symbols(digits.iter().map(usize::to_string).collect());
    Ok(digits)
}

/// The states that get a row, the start first, and the letter of every state.
fn letter_states(machine: &Machine) -> Result<(Vec<StateId>, Vec<char>)> {
    if machine.state(machine.start).halt.is_some() {
        return Err(Error::invalid("the machine halts before its first step, which bbchallenge cannot say"));
    }
    let mut rows: Vec<StateId> = (0..machine.states.len()).map(StateId::new).collect();
    rows.retain(|&id| machine.state(id).halt.is_none());
    rows.sort_by_key(|&id| id != machine.start);
    let most: usize = LETTERS - usize::from(rows.len() < machine.states.len());
    if rows.len() > most {
        let title: String = format!(
            "the machine needs {} states that do not halt, and bbchallenge has at most {most}",
            rows.len()
        );
        return Err(Diagnostic::error(title).hint("`--format morphett` has no such limit").into());
    }
    let is_free = |letter: &char| ('A'..='Z').skip(rows.len().max(2)).any(|free| free == *letter);
    let halting = machine.states.iter().map(|state| state.name.parse().ok().filter(is_free).unwrap_or('Z'));
    let mut letters: Vec<char> = halting.collect();
    rows.iter().zip('A'..='Z').for_each(|(id, letter)| letters[id.index()] = letter);
    Ok((rows, letters))
}
