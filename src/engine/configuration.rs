//! A machine at one moment, and the room that its heads have to move in.

use super::tape::{OutOfMemory, Tape};
use crate::machine::StateId;

/// The most room that is made at once on each side of a head, and on all tapes together.
const MOST_ROOM: u64 = 1 << 17;
const MOST_ROOM_IN_ALL: u64 = 1 << 22;
const LEAST_ROOM: u64 = 128;

/// Everything that a step can change.
///
/// A head moves one cell a step at most. So tapes grow in [`Self::make_room`], ahead of a number
/// of steps, and the engines need neither allocate nor look out for the end of a buffer.
#[derive(Debug, Clone)]
pub struct Configuration {
    pub state: StateId,
    pub steps: u64,
    tapes: Vec<Tape>,
    /// At most the [`Tape::room`] of every tape. The safety of generated code rests on that, so
    /// each method that lends out a tape brings this up to date.
    room: usize,
    /// Whether a word has been written on cells that had not been used, since that was last asked.
    grew: bool,
}

impl Configuration {
    pub fn new(state: StateId, tapes: Vec<Tape>) -> Configuration {
        Configuration { state, steps: 0, tapes, room: 0, grew: false }
    }

    #[inline]
    pub fn tapes(&self) -> &[Tape] {
        &self.tapes
    }

    pub fn into_tapes(self) -> Vec<Tape> {
        self.tapes
    }

    /// The cells used on all tapes.
    pub fn cells(&self) -> u64 {
        self.tapes.iter().map(Tape::cells).sum()
    }

    /// Makes room for some more steps, and says how many: few at first, so that a short run
    /// touches little memory.
    pub fn make_room(&mut self) -> Result<u64, OutOfMemory> {
        let share = MOST_ROOM_IN_ALL / self.tapes.len().max(1) as u64;
        let room = (self.steps / 64).min(MOST_ROOM).min(share).max(LEAST_ROOM);
        for tape in &mut self.tapes {
            tape.reserve(room as usize, room as usize)?;
        }
        self.room = room as usize;
        Ok(room)
    }

    /// See [`Tape::write_word`].
    #[inline]
    pub fn write_word(&mut self, tape: usize, length: usize) -> Result<&mut [u8], OutOfMemory> {
        let tape = &mut self.tapes[tape];
        self.grew |= tape.head() + length as i64 > tape.used().end() + 1;
        tape.write_word(length)
    }

    #[inline]
    pub fn has_grown(&mut self) -> bool {
        std::mem::take(&mut self.grew)
    }

    /// See [`Tape::see`].
    #[inline]
    pub fn see(&mut self, tape: usize, distance: usize) {
        self.tapes[tape].see(distance);
    }

    /// See [`Tape::is_blank`].
    #[inline]
    pub fn is_blank(&mut self, tape: usize) -> bool {
        self.tapes[tape].is_blank()
    }

    #[inline]
    pub(super) fn write(&mut self, tape: usize, symbol: u8) {
        self.tapes[tape].write(symbol);
    }

    /// Lends out one tape.
    #[inline(always)]
    pub(super) fn change<T>(&mut self, tape: usize, change: impl FnOnce(&mut Tape) -> T) -> T {
        let tape = &mut self.tapes[tape];
        let result = change(tape);
        self.room = self.room.min(tape.room());
        result
    }

    /// Lends out all the tapes. The room must then be measured again.
    #[inline]
    pub(super) fn tapes_mut(&mut self) -> &mut [Tape] {
        self.room = 0;
        &mut self.tapes
    }

    /// Lends out all the tapes with some fuel, of which there is no more than there is room.
    /// `run` moves no head further than the steps that it takes, and gives their number.
    ///
    /// # Safety
    ///
    /// The room is wrong afterwards unless `run` keeps to that.
    #[allow(unsafe_code)]
    #[inline(always)]
    pub(super) unsafe fn drive(&mut self, fuel: u64, run: impl FnOnce(&mut [Tape], u64) -> u64) {
        if (self.room as u64) < fuel {
            self.room = self.tapes.iter().map(Tape::room).min().unwrap_or(usize::MAX);
        }
        let steps = run(&mut self.tapes, fuel.min(self.room as u64));
        self.room -= steps as usize;
        self.steps += steps;
    }
}
