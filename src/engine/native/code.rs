//! Holds generated code, and runs it. This is the only place that does anything unsafe.
//!
//! # Why it is safe
//!
//! Nothing can be put in a [`Code`] but what this folder generates, and that keeps to these rules
//! whatever table and sweeps it is given:
//!
//! - It jumps only to its own labels, uses no stack, and reads its own tables by indices that it
//!   has looked up or masked.
//! - It reaches the tapes, the notes, the tally and the board only through [`Emitter`], which checks each
//!   index against the sizes that [`Code::run`] checks again.
//! - It pays one unit of fuel for each cell that any head moves, and never more than it has. It
//!   touches no cell further than the fuel and a tape's padding from where a head started.
//!   Only a guard reads further: along a word, or over the cells written, and then into the padding.
//!
//! [`Configuration`] gives no more fuel than every head has room, and lends out its tapes
//! exclusively. No buffer moves meanwhile, as the code calls nothing.
#![allow(unsafe_code)]

use memmap2::{Mmap, MmapMut};

use super::emit::{Duties, Emitter, STOPPED};
use super::layout::Layout;
use super::plan::Planner;
use super::x86::IMAGE;
use crate::engine::configuration::Configuration;
use crate::engine::notes::{self, Notes};
use crate::engine::table::Table;
use crate::engine::tape::Tape;
use crate::engine::watchers::Watchers;
use crate::machine::StateId;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// The fuel is spent, no rule matches, or the rule is for the engine's caller.
    Stopped,
    /// There is no code for the next step.
    Uncovered,
}

pub struct Code {
    /// Never writable and executable at once.
    image: Mmap,
    /// Gone once the image is full.
    layout: Option<Layout>,
    /// For each state, where it starts in the image. No code is at 0.
    entries: Vec<u32>,
    duties: Duties,
    vectors: bool,
    tapes: usize,
    rules: usize,
    board: usize,
}

/// What generated code takes and gives.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
struct Registers {
    image: *const u8,
    tapes: *mut Tape,
    notes: *mut u64,
    fuel: u64,
    /// The tapes touched, or the address of the tally or of the board.
    duty: u64,
}

impl Code {
    /// `None` on another kind of processor, or if the system refuses executable memory.
    pub fn new(table: &Table, duties: Duties, vectors: bool) -> Option<Code> {
        if !cfg!(all(target_arch = "x86_64", target_pointer_width = "64")) {
            return None;
        }
        let (tapes, rules, vectors) =
            (table.machine.tapes.len(), table.rule_count(), vectors && has_vectors());
        Some(Code {
            image: MmapMut::map_anon(IMAGE).ok()?.make_exec().ok()?,
            layout: Some(Layout::new(Emitter::new(tapes, rules, duties, vectors))),
            entries: vec![0; table.machine.states.len()],
            duties,
            vectors,
            tapes,
            rules,
            board: 0,
        })
    }

    /// Adds states, and the warm ones that they lead to. `None` if the system has taken the image away.
    pub fn with(mut self, planner: &mut Planner, states: &[StateId]) -> Option<Code> {
        let Some(mut layout) = self.layout.take() else { return Some(self) };
        planner.vectors &= self.vectors;
        let entries = layout.extend(planner, states);
        self.board = layout.out.board;
        let mut image = self.image.make_mut().ok()?;
        if layout.out.x86.flush(&mut image) {
            for (state, label) in entries {
                self.entries[state.index()] = layout.out.x86.place_of(label)?;
            }
            self.layout = Some(layout);
        }
        self.image = image.make_exec().ok()?;
        Some(self)
    }

    /// Takes at most `fuel` steps, for as long as there is code for them.
    #[inline(always)]
    pub fn run(
        &self,
        now: &mut Configuration,
        fuel: u64,
        notes: &mut Notes,
        watchers: &mut Watchers,
    ) -> Exit {
        let entry = self.entries[now.state.index()] as usize;
        if entry == 0 {
            return Exit::Uncovered;
        }
        assert!(now.tapes().len() == self.tapes && notes.words.len() == notes::NAPS + self.rules);
        let duty = match self.duties {
            Duties::Count(counters) => {
                let tally = watchers
                    .tally
                    .as_mut()
                    .filter(|tally| tally.counters() == counters)
                    .expect("the tally that was planned");
                tally.words().as_mut_ptr().expose_provenance() as u64
            }
            Duties::Guard => {
                let board = watchers.guardian.as_mut().map(|guardian| guardian.board().words());
                let board =
                    board.filter(|board| board.len() >= self.board).expect("the board that was planned");
                board.as_mut_ptr().expose_provenance() as u64
            }
            Duties::None | Duties::Recall => notes.touched.0,
        };
        let (steps, mut result) = (now.steps, 0);
        let run = |tapes: &mut [Tape], fuel: u64| {
            notes.words[notes::END] = steps + fuel;
            let (image, words) = (self.image.as_ptr(), notes.words.as_mut_ptr());
            let mut registers = Registers { image, tapes: tapes.as_mut_ptr(), notes: words, fuel, duty };
            // SAFETY: see the top of this file.
            result = unsafe { enter(&mut registers, entry) };
            if self.duties == Duties::Recall {
                notes.touched.0 = registers.duty;
            }
            fuel - registers.fuel
        };
        // SAFETY: the code pays for every move.
        unsafe { now.drive(fuel, run) };
        now.state = StateId(result as u32);
        if result & STOPPED == 0 { Exit::Uncovered } else { Exit::Stopped }
    }
}

/// Calls the code at a place in the image, with the registers as `emit` names them.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn enter(registers: &mut Registers, place: usize) -> u64 {
    let result: u64;
    unsafe {
        std::arch::asm!(
            "call rax",
            inout("rax") registers.image.add(place) => result,
            inout("rsi") registers.fuel,
            in("rdi") registers.tapes,
            in("r8") registers.notes,
            inout("r9") registers.duty,
            in("r15") registers.image,
            out("r12") _,
            out("r13") _,
            out("r14") _,
            clobber_abi("sysv64"),
        );
    }
    result
}

#[cfg(not(target_arch = "x86_64"))]
unsafe fn enter(_: &mut Registers, _: usize) -> u64 {
    unreachable!("no code is made for this processor")
}

#[cfg(target_arch = "x86_64")]
pub fn has_vectors() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[cfg(not(target_arch = "x86_64"))]
pub fn has_vectors() -> bool {
    false
}
