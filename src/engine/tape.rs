//! A two-way infinite tape, one byte a cell.

use std::ffi::CStr;
use std::ops::RangeInclusive;

use super::OutOfMemory;
use crate::machine::Symbol;

/// A tape and its head. Cells are numbered from the first symbol of the input, which is cell 0.
#[derive(Debug)]
#[repr(align(128))] // A power of two, so that the plain engine finds a tape without multiplying.
pub struct Tape {
    /// Blank outside `low..=high`.
    pub(super) buffer: Vec<u8>,
    /// Where the buffer is, for generated code.
    pub(super) address: usize,
    /// An index into the buffer, like `low` and `high`.
    pub(super) head: usize,
    /// The part used since the tape was last found to be blank. It includes the head.
    pub(super) low: usize,
    pub(super) high: usize,
    /// The index of cell 0.
    origin: i64,
    /// The first and last cell used before then.
    earlier: (i64, i64),
}

impl Tape {
    /// Cells kept beyond any place that a head can reach, so that a vector may be read there.
    pub(super) const PADDING: usize = 32;

    /// A tape with `word` from cell 0 on, and the head on cell `head`.
    pub(crate) fn new(word: &[Symbol], head: usize) -> Result<Tape, OutOfMemory> {
        let last: usize = word.len().saturating_sub(1).max(head);
        let length: usize = last.checked_add(1 + 2 * Tape::PADDING).ok_or(OutOfMemory)?;
        let mut buffer: Vec<u8> = Vec::new();
        buffer.try_reserve_exact(length).map_err(|_| OutOfMemory)?;
        buffer.resize(Tape::PADDING, 0);
        buffer.extend(word.iter().map(|symbol| symbol.0));
        buffer.resize(length, 0);
        Ok(Tape {
            address: buffer.as_mut_ptr().expose_provenance(),
            buffer,
            head: Tape::PADDING + head,
            low: Tape::PADDING,
            high: Tape::PADDING + last,
            origin: Tape::PADDING as i64,
            earlier: (0, 0),
        })
    }

    /// The cell that the head is on.
    pub fn head(&self) -> i64 {
        self.cell_at(self.head)
    }

    /// The cells from the leftmost to the rightmost that has held an input, an oracle's answer or the head.
    pub fn used(&self) -> RangeInclusive<i64> {
        self.earlier.0.min(self.cell_at(self.low))..=self.earlier.1.max(self.cell_at(self.high))
    }

    /// The number of cells in [`Tape::used`].
    pub fn cells(&self) -> u64 {
        self.used().end().abs_diff(*self.used().start()) + 1
    }

    /// The number of the first cell that is not blank, and the cells from there to the last such,
    /// as indices into the alphabet. A blank tape gives cell 0 and nothing.
    pub fn content(&self) -> (i64, &[u8]) {
        let used: &[u8] = &self.buffer[self.low..=self.high];
        match (used.iter().position(|&cell| cell != 0), used.iter().rposition(|&cell| cell != 0)) {
            (Some(first), Some(last)) => (self.cell_at(self.low + first), &used[first..=last]),
            _ => (0, &[]),
        }
    }

    /// The cells from the head to the first blank, as indices into the alphabet.
    pub fn word(&self) -> &[u8] {
        // The blank is 0, and this is the standard library's fast search for it.
        CStr::from_bytes_until_nul(self.ahead()).map_or(&[], CStr::to_bytes)
    }

    /// The cells from the head rightwards, ending in [`Tape::PADDING`] blanks. All that follow are blank.
    pub(crate) fn ahead(&self) -> &[u8] {
        &self.buffer[self.head..=self.high + Tape::PADDING]
    }

    /// The symbol in any cell.
    pub(crate) fn symbol(&self, cell: i64) -> Symbol {
        let index: Option<usize> = usize::try_from(cell.saturating_add(self.origin)).ok();
        index.and_then(|index| self.buffer.get(index)).map_or(Symbol::BLANK, |&symbol| Symbol(symbol))
    }

    /// Whether the cell before the head is blank, as it is at the start of a word.
    pub(crate) fn is_rewound(&self) -> bool {
        self.symbol(self.head() - 1) == Symbol::BLANK
    }

    /// The symbol under the head.
    #[inline]
    pub(crate) fn read(&self) -> Symbol {
        Symbol(self.buffer[self.head])
    }

    #[inline]
    pub(super) fn write(&mut self, symbol: u8) {
        self.buffer[self.head] = symbol;
    }

    /// Moves the head, within the room that has been reserved.
    #[inline]
    pub(super) fn shift(&mut self, distance: isize) {
        self.head = self.head.wrapping_add_signed(distance);
        self.low = self.low.min(self.head);
        self.high = self.high.max(self.head);
    }

    /// So many cells from the head on, to be filled in. They count as used.
    pub(super) fn write_word(&mut self, length: usize) -> Result<&mut [u8], OutOfMemory> {
        self.reserve(0, length)?;
        self.high = self.high.max(self.head + length.saturating_sub(1));
        Ok(&mut self.buffer[self.head..self.head + length])
    }

    /// Whether every cell is blank. It looks only at cells used since it last said yes, so asking
    /// often costs no more than the steps in between.
    pub(super) fn is_blank(&mut self) -> bool {
        let blank: bool = self.buffer[self.low..=self.high].iter().fold(0, |all, cell| all | cell) == 0;
        if blank {
            self.earlier = self.used().into_inner();
            (self.low, self.high) = (self.head, self.head);
        }
        blank
    }

    /// Sees that the buffer reaches so far to each side of the head, and the padding further.
    #[inline]
    pub(super) fn reserve(&mut self, left: usize, right: usize) -> Result<(), OutOfMemory> {
        let left: usize = (left + Tape::PADDING).saturating_sub(self.head);
        let right: usize = (self.head + right + Tape::PADDING + 1).saturating_sub(self.buffer.len());
        if left == 0 && right == 0 { Ok(()) } else { self.grow(left, right) }
    }

    /// Grows in place by a quarter, which keeps a long tape well under two bytes a cell. What is
    /// spare on the right is left untouched, so that the system need not supply it yet.
    #[cold]
    fn grow(&mut self, left: usize, right: usize) -> Result<(), OutOfMemory> {
        let old: usize = self.buffer.len();
        let left: usize = if left == 0 { 0 } else { left.max(old / 4) };
        if old + left + right > self.buffer.capacity() {
            self.buffer.try_reserve_exact(left + right.max(old / 4)).map_err(|_| OutOfMemory)?;
        }
        self.buffer.resize(old + left + right, 0);
        if left > 0 {
            self.buffer.copy_within(..old, left);
            self.buffer[..left].fill(0);
        }
        self.address = self.buffer.as_mut_ptr().expose_provenance();
        self.head += left;
        self.low += left;
        self.high += left;
        self.origin += left as i64;
        Ok(())
    }

    fn cell_at(&self, index: usize) -> i64 {
        index as i64 - self.origin
    }
}

impl Clone for Tape {
    fn clone(&self) -> Tape {
        let mut buffer: Vec<u8> = self.buffer.clone();
        Tape { address: buffer.as_mut_ptr().expose_provenance(), buffer, ..*self }
    }
}

/// Tapes are equal when their symbols, heads and used cells are, however they are stored.
impl PartialEq for Tape {
    fn eq(&self, other: &Tape) -> bool {
        self.head() == other.head() && self.used() == other.used() && self.content() == other.content()
    }
}
