//! Reads and writes natural numbers on tapes, eight cells at a time.

use num_bigint::BigUint;

use crate::machine::Machine;

const ONES: u64 = u64::from_ne_bytes([1; 8]);

/// The symbols `0` and `1` of a machine.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bits {
    pub zero: u8,
    pub one: u8,
}

/// The number that has a 1 wherever `cells` has the symbol `one`, least significant first.
pub fn read_bits(cells: &[u8], one: u8) -> BigUint {
    let digit = |cells: &[u8; 32]| {
        u32::from_le_bytes(std::array::from_fn(|byte| matches(cells.as_chunks().0[byte], one)))
    };
    let (whole, rest) = cells.as_chunks::<32>();
    let mut last = [!one; 32];
    last[..rest.len()].copy_from_slice(rest);
    if whole.is_empty() {
        return digit(&last).into();
    }
    BigUint::new(whole.iter().chain([&last]).map(digit).collect())
}

impl Bits {
    /// `None` if the machine has no such symbols apart from its blank.
    pub fn of(machine: &Machine) -> Option<Bits> {
        let (zero, one): (u8, u8) = (machine.symbol("0")?.0, machine.symbol("1")?.0);
        (zero != 0 && one != 0).then_some(Bits { zero, one })
    }

    /// The number of bits that `cells` starts with, and the lowest 64 of them. `cells` ends in
    /// eight blanks or more.
    #[inline]
    pub fn scan(self, cells: &[u8]) -> (usize, u64) {
        let length = self.run(cells);
        let bytes = cells.as_chunks::<8>().0[..length.div_ceil(8).min(8)].iter();
        let low = bytes.rfold(0, |low: u64, &eight| low << 8 | u64::from(matches(eight, self.one)));
        (length, if length < 64 { low & ((1 << length) - 1) } else { low })
    }

    /// The number of bits that `cells` starts with. It ends in eight blanks or more.
    #[inline]
    pub fn run(self, cells: &[u8]) -> usize {
        // Without a branch for each cell, so that a long number is passed with vectors.
        let is_bits = |block: &&[u8; 64]| {
            block.iter().fold(true, |all, &cell| all & ((cell == self.zero) | (cell == self.one)))
        };
        let long = 64
            * cells.as_chunks::<64>().0.iter().take_while(|block| block[63] != 0 && is_bits(block)).count();
        long + run_of(&cells[long..], |eight| differs(eight, self.zero) & differs(eight, self.one))
    }

    /// As [`Self::run`], for ones alone.
    #[inline]
    pub fn ones(self, cells: &[u8]) -> usize {
        run_of(cells, |eight| differs(eight, self.one))
    }

    /// The number in the first `length` cells, if it is short enough. Eight more cells must follow.
    #[inline]
    pub fn small(self, cells: &[u8], length: usize) -> Option<i128> {
        let bytes = cells.as_chunks::<8>().0[..(length < 127).then_some(length.div_ceil(8))?].iter();
        let all = bytes.rfold(0, |all: u128, &eight| all << 8 | u128::from(matches(eight, self.one)));
        Some((all & ((1 << length) - 1)) as i128)
    }

    /// The number that these bits spell.
    pub fn read(self, bits: &[u8]) -> BigUint {
        read_bits(bits, self.one)
    }

    /// Fills `cells` with the bits of `bytes`.
    #[inline]
    pub fn write(self, bytes: &[u8], cells: &mut [u8]) {
        let spread = |byte: u8| {
            let chosen: u64 = (u64::from(byte) * ONES) & 0x8040_2010_0804_0201;
            let ones: u64 = ((chosen + 0x7f * ONES) >> 7) & ONES;
            ((u64::from(self.zero) * ONES) ^ (ones * u64::from(self.zero ^ self.one))).to_le_bytes()
        };
        let (whole, rest): (&mut [[u8; 8]], &mut [u8]) = cells.as_chunks_mut::<8>();
        for (eight, &byte) in whole.iter_mut().zip(bytes) {
            *eight = spread(byte);
        }
        // Cell by cell, since a call to copy so few costs more.
        let last: u64 = u64::from_le_bytes(spread(bytes.get(whole.len()).copied().unwrap_or(0)));
        (0..8).zip(rest).for_each(|(index, cell)| *cell = (last >> (8 * index)) as u8);
    }
}

/// The cells before the first whose top bit `stops` sets.
#[inline]
fn run_of(cells: &[u8], stops: impl Fn([u8; 8]) -> u64) -> usize {
    let mut length = 0;
    for &eight in cells.as_chunks::<8>().0 {
        match stops(eight) {
            0 => length += 8,
            found => return length + found.trailing_zeros() as usize / 8,
        }
    }
    // Fewer than eight cells are left, so they are among the closing blanks.
    length
}

/// The top bit of each cell that does not hold `symbol`.
#[inline]
fn differs(cells: [u8; 8], symbol: u8) -> u64 {
    let differences: u64 = u64::from_le_bytes(cells) ^ (u64::from(symbol) * ONES);
    (((differences & (0x7f * ONES)) + 0x7f * ONES) | differences) & (ONES << 7)
}

/// A bit for each cell that holds `symbol`.
#[inline]
fn matches(cells: [u8; 8], symbol: u8) -> u8 {
    ((!differs(cells, symbol) >> 7 & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
}
