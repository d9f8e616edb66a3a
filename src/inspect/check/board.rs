//! The part of a checked run's state that its guards share.
//!
//! Each call that has not returned has a record, unless it is nested deeper than the board has records.
//! A guard that checks the start of a call notes there all that its end needs.

use crate::engine::guard::{Board, Cell};

/// The calls that have not returned.
pub const DEPTH: Cell = Cell(0);
/// Those of them that were given something wrong. Inside them the library promises nothing.
pub const VOID: Cell = Cell(1);
/// 1 if the next call has an `as` argument.
pub const VOUCHED: Cell = Cell(2);
/// The calls of something given that the callers have yet to hear of: what was called, how often, and
/// the steps inside. If one more has begun, `SINCE` is its first step, and otherwise `NONE`.
pub const GIVEN: Cell = Cell(3);
pub const CALLS: Cell = Cell(4);
pub const STEPS: Cell = Cell(5);
pub const SINCE: Cell = Cell(6);

/// The fields of a record: the call's first step, or `NONE` if the call is kept elsewhere; then the
/// heads that it must put back; then the slots of its contract.
pub const STARTED: usize = 0;
pub const HEADS: usize = 1;

pub const NONE: i64 = -1;

pub fn new() -> Board {
    let mut board = Board::new(SINCE.0 + 1);
    board[SINCE] = NONE;
    board
}
