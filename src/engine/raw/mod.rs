//! All of the crate's `unsafe` code: the loops that run sweeps, and calls of generated code.
//!
//! # Why it is safe
//!
//! Both touch only cells that a head is on after at most `fuel` steps, or that lie within
//! [`Tape::PADDING`] of such a cell. A head moves one cell a step at most, and
//! [`Configuration::room`] is a number of steps for which all those cells are inside their buffers.
//! The two entry points, [`Kernel::run`] and [`Code::run`], cut the fuel down to that room, check
//! the number of tapes, and hold the configuration's only reference. No buffer moves meanwhile,
//! since nothing that they call allocates.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod code;
mod portable;

pub use code::{Code, Exit, Region};

use super::sweep::{Lane, MOST_LANES, Sweep, Swept};
use super::{Configuration, Tape};

/// Takes a sweep, the first tape, a limit and a state's number. Gives [`Swept::pack`].
type Routine = unsafe extern "C" fn(&Sweep, *mut Tape, u64, usize) -> u64;

/// A sweep, with the best routine that this processor has for it.
pub struct Kernel {
    /// Boxed, since generated code keeps its address.
    sweep: Box<Sweep>,
    routine: Routine,
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    vectors: bool,
}

impl Kernel {
    pub fn new(sweep: Sweep, vectors: bool) -> Kernel {
        #[cfg(target_arch = "x86_64")]
        if vectors && avx2::is_available() {
            return Kernel { routine: avx2::routine(&sweep), sweep: Box::new(sweep), vectors };
        }
        let _ = vectors;
        Kernel { routine: portable::routine(&sweep), sweep: Box::new(sweep), vectors: false }
    }

    pub fn sweep(&self) -> &Sweep {
        &self.sweep
    }

    /// The addresses of the routine and of its first argument, for generated code.
    pub fn addresses(&self) -> [usize; 2] {
        [self.routine as usize, std::ptr::from_ref(self.sweep()).expose_provenance()]
    }

    /// Takes at most `fuel` steps from the sweep's state number `state`, and says how many.
    /// Adds them to `counts`, which is empty or has an entry for each of the sweep's counters.
    #[inline(always)]
    pub fn run(&self, now: &mut Configuration, fuel: u64, state: usize, counts: &mut [u64]) -> u64 {
        assert!(self.sweep.tape_count == now.tapes.len());
        let limit: u64 = fuel.min(now.room());
        let tapes: *mut Tape = now.tapes.as_mut_ptr();
        // SAFETY: as above. `new` chose a routine for this processor, and set `vectors` only with AVX2.
        let swept: Swept = unsafe {
            match counts {
                [] => Swept::unpack((self.routine)(&self.sweep, tapes, limit, state)),
                #[cfg(target_arch = "x86_64")]
                _ if self.vectors => avx2::any(&self.sweep, tapes, limit, state, counts),
                _ => portable::any(&self.sweep, tapes, limit, state, counts),
            }
        };
        for &(tape, shift) in &self.sweep.moves {
            now.tapes[usize::from(tape)].shift(isize::from(shift) * swept.steps as isize);
        }
        now.state = self.sweep.states[swept.state];
        now.steps += swept.steps;
        swept.steps
    }
}

/// The cell under the head of each of these tapes.
#[inline(always)]
unsafe fn under_heads(tapes: *mut Tape, lanes: &[Lane]) -> [*mut u8; MOST_LANES] {
    let mut cells: [*mut u8; MOST_LANES] = [std::ptr::null_mut(); MOST_LANES];
    for (cell, lane) in cells.iter_mut().zip(lanes) {
        // SAFETY: the entry points have checked the number of tapes, and a head is inside its buffer.
        *cell = unsafe {
            let tape: &mut Tape = &mut *tapes.add(usize::from(lane.tape));
            tape.buffer.as_mut_ptr().add(tape.head)
        };
    }
    cells
}

impl Swept {
    /// The number of low bits that hold the state when this is returned in one register.
    pub const STATE_BITS: u32 = 2;

    #[inline(always)]
    fn pack(self) -> u64 {
        self.steps << Swept::STATE_BITS | self.state as u64
    }

    #[inline(always)]
    fn unpack(packed: u64) -> Swept {
        Swept { steps: packed >> Swept::STATE_BITS, state: packed as usize % (1 << Swept::STATE_BITS) }
    }
}
