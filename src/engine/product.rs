//! A hooked rule whose whole meaning is a product, which generated code can work out for itself.

use crate::machine::StateId;

/// Factors of this many bits or more are left to the engine's caller.
pub(super) const SIZES: usize = 32;
/// The products of so many accounts are counted apart.
pub const ACCOUNTS: usize = 16;

/// In place of a step: writes the product of the numbers under two heads on a blank stretch of a
/// third tape, and goes to `next`. A number is a run of bits, lowest first. The engine does this
/// only where that is quick, and otherwise stops as before any hooked rule.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Product {
    pub factors: [u16; 2],
    pub result: u16,
    pub zero: u8,
    pub one: u8,
    pub next: StateId,
    /// Which of the [`ACCOUNTS`] in the notes it is counted in.
    pub account: usize,
}
