//! A machine at one moment, and the room that its heads have to move in.

use super::Tape;
use crate::machine::StateId;

/// The most room that is made at once on each side of a head, and on all tapes together.
const MOST_ROOM: u64 = 1 << 16;
const MOST_ROOM_IN_ALL: u64 = 1 << 21;
const LEAST_ROOM: u64 = 64;

/// The system refused the memory for a tape.
#[derive(Debug, Clone, Copy)]
pub struct OutOfMemory;

/// Everything that a step can change.
///
/// A head moves one cell a step at most. So tapes grow only in [`Self::make_room`], ahead of a
/// number of steps, and the engines need neither allocate nor look out for the end of a buffer.
#[derive(Debug)]
pub struct Configuration {
    pub state: StateId,
    pub steps: u64,
    pub(super) tapes: Vec<Tape>,
    /// Up to this step, no head can come within [`Tape::PADDING`] cells of the end of its buffer.
    room_until: u64,
}

impl Configuration {
    pub fn new(state: StateId, tapes: Vec<Tape>) -> Configuration {
        Configuration { state, steps: 0, tapes, room_until: 0 }
    }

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

    /// How many steps may be taken before more room has to be made.
    pub fn room(&self) -> u64 {
        self.room_until.saturating_sub(self.steps)
    }

    /// Makes room for some more steps: few at first, so that a short run touches little memory.
    pub fn make_room(&mut self) -> Result<(), OutOfMemory> {
        let share: u64 = MOST_ROOM_IN_ALL / self.tapes.len().max(1) as u64;
        let room: u64 = (self.steps / 16).min(MOST_ROOM).min(share).max(LEAST_ROOM);
        for tape in &mut self.tapes {
            tape.reserve(room as usize, room as usize)?;
        }
        self.room_until = self.steps.saturating_add(room);
        Ok(())
    }

    /// See [`Tape::write_word`].
    pub fn write_word(&mut self, tape: usize, length: usize) -> Result<&mut [u8], OutOfMemory> {
        self.tapes[tape].write_word(length)
    }

    /// See [`Tape::is_blank`].
    pub fn is_blank(&mut self, tape: usize) -> bool {
        self.tapes[tape].is_blank()
    }
}
