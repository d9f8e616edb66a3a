//! Counts the calls and the steps of what procedures are given to call, which their bounds leave out.
//!
//! While something given runs, every open call that was given it is paused. So what a block calls
//! counts for the procedure that wrote the block, and not for the one that runs it.
//!
//! A loop calls one thing again and again, for the same callers. So such calls are summed on the board,
//! where guards can do it too, and the callers hear of them only once anything else happens.

use super::board::{CALLS, GIVEN, NONE, SINCE, STEPS};
use crate::engine::guard::Board;
use crate::machine::Given;
use crate::run::spec::{Examiner, Mark};

/// Something given to a procedure, with the slots that count its calls and its steps.
#[derive(Clone, Copy)]
pub struct Counted {
    pub given: Given,
    pub calls: Option<usize>,
    pub steps: Option<usize>,
}

#[derive(Default)]
pub struct Detours {
    /// The open calls that were given anything, innermost last.
    callers: Vec<Caller>,
    /// For each thing given, those of them that have it.
    holders: Vec<Vec<(usize, Counted)>>,
    /// The callers that are paused, in the order that they were, each with its slot for the steps.
    paused: Vec<(usize, Option<usize>)>,
    /// For each call of something given, its first step and how many were `paused` before it.
    open: Vec<(u64, usize)>,
}

struct Caller {
    mark: Mark,
    left_out: u64,
    paused_by: Option<Given>,
}

impl Detours {
    /// A call begins. It has each thing once.
    #[inline]
    pub fn enter(&mut self, mark: Mark, given: &[Counted], examiner: &mut Examiner, board: &mut Board) {
        self.settle(examiner, board);
        for &counted in given {
            let index = counted.given.0 as usize;
            if self.holders.len() <= index {
                self.holders.resize_with(index + 1, Vec::new);
            }
            self.holders[index].push((self.callers.len(), counted));
        }
        self.callers.push(Caller { mark, left_out: 0, paused_by: None });
    }

    /// That call ends. Gives the steps that are not its own.
    #[inline]
    pub fn leave(&mut self, given: &[Counted], examiner: &mut Examiner, board: &mut Board) -> u64 {
        self.settle(examiner, board);
        for counted in given {
            self.holders[counted.given.0 as usize].pop();
        }
        self.callers.pop().map_or(0, |caller| caller.left_out)
    }

    #[inline]
    pub fn through(&mut self, given: Given, steps: u64, examiner: &mut Examiner, board: &mut Board) {
        self.settle(examiner, board);
        (board[GIVEN], board[SINCE]) = (given.0.into(), steps as i64);
    }

    #[inline]
    pub fn back(&mut self, steps: u64, examiner: &mut Examiner, board: &mut Board) {
        if board[SINCE] != NONE {
            board[STEPS] += steps as i64 - std::mem::replace(&mut board[SINCE], NONE);
            board[CALLS] += 1;
            return;
        }
        self.settle(examiner, board);
        let (started, earlier) = self.open.pop().expect("a call ends only after it starts");
        self.resume(earlier, steps - started, examiner);
    }

    /// Tells the callers of what is on the board.
    #[inline]
    fn settle(&mut self, examiner: &mut Examiner, board: &mut Board) {
        let (given, earlier): (Given, usize) = (Given(board[GIVEN] as u32), self.paused.len());
        if let calls @ 1.. = std::mem::take(&mut board[CALLS]) {
            self.pause(given, calls as u64, examiner);
            self.resume(earlier, std::mem::take(&mut board[STEPS]) as u64, examiner);
        }
        if let Ok(started) = u64::try_from(std::mem::replace(&mut board[SINCE], NONE)) {
            self.open.push((started, earlier));
            self.pause(given, 1, examiner);
        }
    }

    fn pause(&mut self, given: Given, calls: u64, examiner: &mut Examiner) {
        for &(index, counted) in self.holders.get(given.0 as usize).into_iter().flatten().rev() {
            let caller = &mut self.callers[index];
            match caller.paused_by {
                // Then so are all that are further out.
                Some(by) if by == given => break,
                Some(_) => continue,
                None => caller.paused_by = Some(given),
            }
            if let Some(slot) = counted.calls {
                examiner.count(caller.mark, slot, calls);
            }
            self.paused.push((index, counted.steps));
        }
    }

    /// Those that were paused after the first `earlier` have been so for this many steps.
    fn resume(&mut self, earlier: usize, steps: u64, examiner: &mut Examiner) {
        for &(index, slot) in &self.paused[earlier..] {
            let caller = &mut self.callers[index];
            caller.left_out += steps;
            caller.paused_by = None;
            if let Some(slot) = slot {
                examiner.count(caller.mark, slot, steps);
            }
        }
        self.paused.truncate(earlier);
    }
}
