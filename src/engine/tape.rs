//! A two-way infinite tape, one byte a cell.

use std::ffi::CStr;
use std::mem::offset_of;
use std::ops::RangeInclusive;

use crate::machine::Symbol;

/// The system refused the memory for a tape.
#[derive(Debug, Clone, Copy)]
pub struct OutOfMemory;

/// A tape and its head. Cells are numbered from the first symbol of the input, which is cell 0.
#[derive(Debug)]
// The size and the order are chosen. AMD's processors guess that a load is of an earlier store if
// their offsets agree modulo 1024, and a wrong guess costs as much as many steps. Here no two of
// `head`, `low` and `high` agree so, unless their tapes are at least 34 apart.
#[repr(C)]
pub struct Tape {
    /// The address of a cell in the buffer, as are `low`, `high` and `seen`. Generated code moves them.
    head: usize,
    /// The furthest that the host has read, since the last fold.
    seen: usize,
    /// How far the head has been since this and `high` were last folded into the spans. So a step
    /// keeps one pair up to date, and each span is to be taken together with that pair.
    low: usize,
    /// Since the run began.
    used: Span,
    high: usize,
    buffer: Vec<u8>,
    /// The address of cell 0.
    origin: usize,
    /// Since the tape was last found to be blank. All else is blank.
    written: Span,
    /// Since the last mark.
    visit: Visit,
}

/// A first and a last cell.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub first: i64,
    pub last: i64,
}

/// The part of a tape that some steps depended on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Visit {
    pub used: Span,
    /// The last cell that the host has read, which need not count as used.
    pub seen: i64,
}

impl Span {
    fn at(cell: i64) -> Span {
        Span { first: cell, last: cell }
    }

    fn with(self, other: Span) -> Span {
        Span { first: self.first.min(other.first), last: self.last.max(other.last) }
    }
}

impl Tape {
    /// Cells kept beyond any place that a head can reach, so that a vector may be read there.
    pub(super) const PADDING: usize = 32;
    pub(super) const HEAD: usize = offset_of!(Tape, head);
    pub(super) const LOW: usize = offset_of!(Tape, low);
    pub(super) const HIGH: usize = offset_of!(Tape, high);
    pub(super) const SEEN: usize = offset_of!(Tape, seen);
    pub(super) const ORIGIN: usize = offset_of!(Tape, origin);
    pub(super) const WRITTEN: [usize; 2] = [offset_of!(Tape, written.first), offset_of!(Tape, written.last)];

    /// A tape with `word` from cell 0 on, and the head on cell `head`.
    pub(crate) fn new(word: &[Symbol], head: usize) -> Result<Tape, OutOfMemory> {
        let last = word.len().saturating_sub(1).max(head);
        let length = last.checked_add(1 + 2 * Tape::PADDING).ok_or(OutOfMemory)?;
        let mut buffer: Vec<u8> = Vec::new();
        buffer.try_reserve_exact(length).map_err(|_| OutOfMemory)?;
        buffer.resize(Tape::PADDING, 0);
        buffer.extend(word.iter().map(|symbol| symbol.0));
        buffer.resize(length, 0);
        let used = Span { first: 0, last: last as i64 };
        let visit = Visit { used, seen: 0 };
        let mut tape =
            Tape { buffer, head: 0, low: 0, high: 0, seen: 0, origin: 0, used, written: used, visit };
        tape.place(Tape::PADDING + head, head as i64);
        Ok(tape)
    }

    /// The cell that the head is on.
    #[inline]
    pub fn head(&self) -> i64 {
        self.cell_at(self.head)
    }

    /// The cells from the leftmost to the rightmost that has held an input, an oracle's answer or the head.
    #[inline]
    pub fn used(&self) -> RangeInclusive<i64> {
        let used = self.used.with(self.recent());
        used.first..=used.last
    }

    /// The number of cells in [`Tape::used`].
    pub fn cells(&self) -> u64 {
        self.used().end().abs_diff(*self.used().start()) + 1
    }

    /// The number of the first cell that is not blank, and the cells from there to the last such,
    /// as indices into the alphabet. A blank tape gives cell 0 and nothing.
    pub fn content(&self) -> (i64, &[u8]) {
        let written = self.written.with(self.recent());
        let cells = self.slice(written);
        match (cells.iter().position(|&cell| cell != 0), cells.iter().rposition(|&cell| cell != 0)) {
            (Some(first), Some(last)) => (written.first + first as i64, &cells[first..=last]),
            _ => (0, &[]),
        }
    }

    /// The cells used that are no further than this from the head, and the number of the first.
    pub(crate) fn used_around_head(&self, reach: i64) -> (i64, &[u8]) {
        let used = self.used.with(self.recent());
        let near =
            Span { first: used.first.max(self.head() - reach), last: used.last.min(self.head() + reach) };
        (near.first, self.slice(near))
    }

    /// The cells from the head to the first blank, as indices into the alphabet.
    pub fn word(&self) -> &[u8] {
        // The blank is 0, and this is the standard library's fast search for it.
        CStr::from_bytes_until_nul(self.ahead()).map_or(&[], CStr::to_bytes)
    }

    /// The cells from the head rightwards, ending in [`Tape::PADDING`] blanks. All that follow are blank.
    #[inline]
    pub(crate) fn ahead(&self) -> &[u8] {
        let last = self.written.last.max(self.cell_at(self.high));
        &self.buffer[self.index()..self.index_of(last) + Tape::PADDING + 1]
    }

    /// The symbol in any cell.
    #[inline]
    pub(crate) fn symbol(&self, cell: i64) -> Symbol {
        self.buffer.get(self.index_of(cell)).map_or(Symbol::BLANK, |&symbol| Symbol(symbol))
    }

    /// Whether the cell before the head is blank, as it is at the start of a word.
    #[inline]
    pub(crate) fn is_rewound(&self) -> bool {
        self.buffer[self.index() - 1] == 0
    }

    /// The symbol under the head.
    #[inline]
    pub(crate) fn read(&self) -> Symbol {
        Symbol(self.buffer[self.index()])
    }

    /// Where the head is in [`Tape::buffer`].
    #[inline]
    pub(super) fn index(&self) -> usize {
        self.head.wrapping_sub(self.buffer.as_ptr().addr())
    }

    #[inline]
    pub(super) fn buffer(&self) -> &[u8] {
        &self.buffer
    }

    /// Whoever writes here must then move the head over the cells written.
    #[inline]
    pub(super) fn buffer_mut(&mut self) -> &mut [u8] {
        &mut self.buffer
    }

    #[inline]
    pub(super) fn write(&mut self, symbol: u8) {
        let index = self.index();
        self.buffer[index] = symbol;
    }

    /// Moves the head, within the room that has been reserved.
    #[inline]
    pub(super) fn shift(&mut self, distance: isize) {
        self.head = self.head.wrapping_add_signed(distance);
        self.low = self.low.min(self.head);
        self.high = self.high.max(self.head);
    }

    /// Moves the head by way of a leftmost and a rightmost cell. All three are counted from the head.
    #[inline]
    pub(super) fn travel(&mut self, leftmost: isize, rightmost: isize, distance: isize) {
        self.low = self.low.min(self.head.wrapping_add_signed(leftmost));
        self.high = self.high.max(self.head.wrapping_add_signed(rightmost));
        self.head = self.head.wrapping_add_signed(distance);
    }

    /// So many cells from the head on, to be filled in. They count as used, and the next as seen.
    #[inline]
    pub(super) fn write_word(&mut self, length: usize) -> Result<&mut [u8], OutOfMemory> {
        self.reserve(0, length)?;
        self.high = self.high.max(self.head + length.saturating_sub(1));
        self.see(length);
        let index = self.index();
        Ok(&mut self.buffer[index..index + length])
    }

    /// Notes that the host has read as far as this many cells to the right of the head.
    #[inline]
    pub(super) fn see(&mut self, distance: usize) {
        self.seen = self.seen.max(self.head + distance);
    }

    /// Whether every cell is blank. It looks only at cells used since it last said yes, so asking
    /// often costs no more than the steps in between.
    pub(super) fn is_blank(&mut self) -> bool {
        self.fold();
        // The padding is blank, so a short span may as well be a whole vector.
        let Span { first, last } = self.written;
        let last = last + (first - last - 1).rem_euclid(16);
        let chunks = self.slice(Span { first, last }).as_chunks::<16>().0;
        let blank = chunks.iter().fold(0, |all, &cells| all | u128::from_ne_bytes(cells)) == 0;
        if blank {
            self.written = Span::at(self.head());
        }
        blank
    }

    /// Starts a visit inside the present one, which it gives for [`Tape::unmark`].
    #[inline]
    pub(super) fn mark(&mut self) -> Visit {
        self.fold();
        let head = self.head();
        std::mem::replace(&mut self.visit, Visit { used: Span::at(head), seen: head })
    }

    /// Ends a visit, which it gives, and goes on with the one around it.
    #[inline]
    pub(super) fn unmark(&mut self, outer: Visit) -> Visit {
        let inner = self.visit_so_far();
        self.visit = Visit { used: outer.used.with(inner.used), seen: outer.seen.max(inner.seen) };
        inner
    }

    /// These cells, for which there must be room.
    #[inline]
    pub(super) fn slice(&self, span: Span) -> &[u8] {
        &self.buffer[self.index_of(span.first)..self.index_of(span.last) + 1]
    }

    /// How far the head can go either way, and still have the padding beyond it.
    #[inline]
    pub(super) fn room(&self) -> usize {
        let index = self.index();
        index.min(self.buffer.len().saturating_sub(index)).saturating_sub(Tape::PADDING + 1)
    }

    /// Sees that the buffer reaches so far to each side of the head, and the padding further.
    #[inline]
    pub(super) fn reserve(&mut self, left: usize, right: usize) -> Result<(), OutOfMemory> {
        let left = (left + Tape::PADDING + 1).saturating_sub(self.index());
        let right = (self.index() + right + Tape::PADDING + 1).saturating_sub(self.buffer.len());
        if left == 0 && right == 0 { Ok(()) } else { self.grow(left, right) }
    }

    /// Grows in place by a quarter, which keeps a long tape well under two bytes a cell. What is
    /// spare on the right is left untouched, so that the system need not supply it yet.
    #[cold]
    fn grow(&mut self, left: usize, right: usize) -> Result<(), OutOfMemory> {
        self.fold();
        let (old, index, head) = (self.buffer.len(), self.index(), self.head());
        let left = if left == 0 { 0 } else { left.max(old / 4) };
        if old + left + right > self.buffer.capacity() {
            self.buffer.try_reserve_exact(left + right.max(old / 4)).map_err(|_| OutOfMemory)?;
        }
        self.buffer.resize(old + left + right, 0);
        if left > 0 {
            self.buffer.copy_within(..old, left);
            self.buffer[..left].fill(0);
        }
        self.place(index + left, head);
        Ok(())
    }

    /// Puts the head, which is on this cell, in a buffer that has moved.
    fn place(&mut self, index: usize, cell: i64) {
        self.head = self.buffer.as_mut_ptr().expose_provenance() + index;
        self.origin = self.head.wrapping_sub(cell as usize);
        (self.low, self.high, self.seen) = (self.head, self.head, self.head);
    }

    #[inline]
    fn fold(&mut self) {
        (self.used, self.written, self.visit) = self.spans();
        (self.low, self.high, self.seen) = (self.head, self.head, self.head);
    }

    #[inline]
    fn spans(&self) -> (Span, Span, Visit) {
        (self.used.with(self.recent()), self.written.with(self.recent()), self.visit_so_far())
    }

    #[inline]
    fn visit_so_far(&self) -> Visit {
        Visit {
            used: self.visit.used.with(self.recent()),
            seen: self.visit.seen.max(self.cell_at(self.seen)),
        }
    }

    #[inline]
    fn recent(&self) -> Span {
        Span { first: self.cell_at(self.low), last: self.cell_at(self.high) }
    }

    #[inline]
    fn cell_at(&self, address: usize) -> i64 {
        address.wrapping_sub(self.origin) as isize as i64
    }

    /// Past the end of the buffer for any cell that is not in it.
    #[inline]
    fn index_of(&self, cell: i64) -> usize {
        let origin: usize = self.origin.wrapping_sub(self.buffer.as_ptr().addr());
        usize::try_from(cell.wrapping_add(origin as i64)).unwrap_or(usize::MAX)
    }
}

impl Clone for Tape {
    fn clone(&self) -> Tape {
        let (used, written, visit) = self.spans();
        let mut tape = Tape { buffer: self.buffer.clone(), used, written, visit, ..*self };
        tape.place(self.index(), self.head());
        tape
    }
}

/// Tapes are equal when their symbols, heads and used cells are, however they are stored.
impl PartialEq for Tape {
    fn eq(&self, other: &Tape) -> bool {
        self.head() == other.head() && self.used() == other.used() && self.content() == other.content()
    }
}
