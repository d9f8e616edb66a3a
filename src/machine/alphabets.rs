//! Which symbols can ever be on which tape.

use std::collections::BTreeSet;

use super::ids::Symbol;
use super::signature::Type;
use super::table::Machine;

impl Machine {
    /// The symbols that a value of a type may be written with, apart from the blank.
    pub(crate) fn symbols_of(&self, kind: &Type) -> BTreeSet<Symbol> {
        let spelled = |names: &[&str]| names.iter().filter_map(|name| self.symbol(name)).collect();
        let mut symbols: BTreeSet<Symbol> = match kind {
            Type::Nat | Type::Bits(_) => spelled(&["0", "1"]),
            Type::Int | Type::Complex(_) => spelled(&["0", "1", "+", "-"]),
            Type::Array { entry, .. } | Type::List(entry) => match **entry {
                Type::Bits(_) => self.symbols_of(entry),
                _ => &self.symbols_of(entry) | &spelled(&[","]),
            },
            Type::Word(Some(symbols)) => symbols.iter().copied().collect(),
            Type::Word(None) => (0..self.alphabet.len()).map(Symbol::new).collect(),
        };
        symbols.remove(&Symbol::BLANK);
        symbols
    }

    /// For each tape, the blank and whatever an input or a rule may put there. A machine that
    /// declares no inputs may be given any word on any tape.
    pub(crate) fn tape_alphabets(&self) -> Vec<BTreeSet<Symbol>> {
        if self.signature.conventions.encoded_alphabet.is_some() {
            return vec![(0..self.alphabet.len()).map(Symbol::new).collect(); self.tapes.len()];
        }
        let mut alphabets: Vec<BTreeSet<Symbol>> = vec![BTreeSet::from([Symbol::BLANK]); self.tapes.len()];
        if self.signature.inputs.is_empty() {
            alphabets.iter_mut().for_each(|alphabet| alphabet.extend(self.symbols_of(&Type::Word(None))));
        }
        for port in &self.signature.inputs {
            alphabets[port.tape.index()].extend(self.symbols_of(&port.kind));
            alphabets[port.tape.index()].extend(self.signature.conventions.separator);
        }
        for &(tape, symbol) in self.states.iter().flat_map(|state| &state.rules).flat_map(|rule| &rule.write)
        {
            alphabets[tape.index()].insert(symbol);
        }
        alphabets
    }

    /// Adds a symbol under the first of the wished names that is free, or else under any free
    /// letter. `None` if the alphabet is full.
    pub(crate) fn add_symbol(&mut self, wishes: &str) -> Option<Symbol> {
        let id: Symbol = Symbol(u8::try_from(self.alphabet.len()).ok()?);
        let mut names = wishes.chars().chain(spare_characters()).map(String::from);
        self.alphabet.push(names.find(|name| self.symbol(name).is_none())?);
        Some(id)
    }
}

/// More letters and digits than an alphabet has symbols, the plainest first.
pub fn spare_characters() -> impl Iterator<Item = char> {
    ('A'..='Z').chain('a'..='z').chain('0'..='9').chain('\u{c0}'..).filter(|c| c.is_alphanumeric())
}
