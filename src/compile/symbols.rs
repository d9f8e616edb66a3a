//! The alphabet as it grows, and sets of its symbols.

use crate::machine::{MAX_SYMBOLS, Symbol};

pub const ZERO: Symbol = Symbol(1);
pub const ONE: Symbol = Symbol(2);

/// The blank, the bits, and then each other symbol in the order of its first use.
#[derive(Debug, Clone)]
pub struct Alphabet(Vec<char>);

impl Default for Alphabet {
    fn default() -> Alphabet {
        Alphabet(vec!['_', '0', '1'])
    }
}

impl Alphabet {
    /// `None` when the alphabet is full.
    pub fn intern(&mut self, spelling: char) -> Option<Symbol> {
        if let Some(index) = self.0.iter().position(|&known| known == spelling) {
            return Some(Symbol::new(index));
        }
        (self.0.len() < MAX_SYMBOLS).then(|| {
            self.0.push(spelling);
            Symbol::new(self.0.len() - 1)
        })
    }

    pub fn all(&self) -> SymbolSet {
        (0..self.0.len()).map(Symbol::new).collect()
    }

    pub fn spelling(&self, symbol: Symbol) -> char {
        self.0[symbol.index()]
    }

    /// The spellings of at least `count` symbols. Those added serve only as return labels.
    pub fn spellings(mut self, count: usize) -> Vec<String> {
        let mut spare = ('A'..='Z').chain('a'..='z').chain('\u{100}'..);
        while let Some(spelling) = spare.next().filter(|_| self.0.len() < count) {
            self.intern(spelling);
        }
        self.0.iter().map(char::to_string).collect()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct SymbolSet([u128; 2]);

impl SymbolSet {
    pub fn only(symbol: Symbol) -> SymbolSet {
        let mut set: SymbolSet = SymbolSet::default();
        set.0[symbol.index() / 128] = 1 << (symbol.index() % 128);
        set
    }

    pub fn union(self, other: SymbolSet) -> SymbolSet {
        SymbolSet([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    pub fn intersection(self, other: SymbolSet) -> SymbolSet {
        SymbolSet([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }

    pub fn without(self, other: SymbolSet) -> SymbolSet {
        SymbolSet([self.0[0] & !other.0[0], self.0[1] & !other.0[1]])
    }

    pub fn contains(self, symbol: Symbol) -> bool {
        !self.intersection(SymbolSet::only(symbol)).is_empty()
    }

    pub fn is_empty(self) -> bool {
        self.0 == [0, 0]
    }

    pub fn len(self) -> u32 {
        self.0[0].count_ones() + self.0[1].count_ones()
    }

    pub fn first(self) -> Option<Symbol> {
        let half: usize = self.0.iter().position(|&bits| bits != 0)?;
        Some(Symbol::new(half * 128 + self.0[half].trailing_zeros() as usize))
    }

    pub fn iter(mut self) -> impl Iterator<Item = Symbol> {
        std::iter::from_fn(move || {
            self.first().inspect(|&symbol| self = self.without(SymbolSet::only(symbol)))
        })
    }
}

impl FromIterator<Symbol> for SymbolSet {
    fn from_iter<I: IntoIterator<Item = Symbol>>(symbols: I) -> SymbolSet {
        symbols.into_iter().map(SymbolSet::only).fold(SymbolSet::default(), SymbolSet::union)
    }
}
