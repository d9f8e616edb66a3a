//! How a machine on two symbols spells a larger alphabet.

use super::ids::Symbol;

/// Each symbol is a block of cells that holds its index in binary, least significant bit first. So the
/// blank is all blanks.
#[derive(Debug, Clone, Copy)]
pub struct Code {
    /// The cells in a block.
    pub width: usize,
}

impl Code {
    /// The shortest code for an alphabet of this size.
    pub fn new(symbols: usize) -> Code {
        Code { width: symbols.next_power_of_two().ilog2().max(1) as usize }
    }

    pub fn block(self, symbol: Symbol) -> impl Iterator<Item = Symbol> {
        (0..self.width).map(move |bit| Symbol(symbol.0 >> bit & 1))
    }

    /// The symbol whose block starts at the cell `first`.
    pub fn symbol(self, first: i64, cell: impl Fn(i64) -> Symbol) -> Symbol {
        Symbol((0..self.width as i64).map(|bit| (cell(first + bit).0 & 1) << bit).sum())
    }
}
