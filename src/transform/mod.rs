//! Machines made from other machines: with one tape, with two symbols, or with one-way tapes.

mod one_tape;
mod one_way;
mod search;
#[cfg(test)]
mod tests;
mod two_symbols;

pub use one_tape::to_one_tape;
pub use one_way::run_one_way;
pub use two_symbols::to_two_symbols;
