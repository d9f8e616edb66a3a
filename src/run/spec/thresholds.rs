//! A [`Gauge`] as guards see it: which calls would leave it as it is, apart from their number.

use super::costs::{Gauge, Use};
use crate::engine::guard::{Board, Cell, Number, Op, Operation, Word};

/// Guards give up on a call whose bound is this or more.
const SCALE: i64 = 1 << 20;

/// Cells of a board. Until they are first set, no call passes.
#[derive(Debug, Clone, Copy)]
pub struct Thresholds {
    /// The calls that guards have passed.
    pub calls: Cell,
    /// The bounds that have as many bits as the largest.
    least_large: Cell,
    past_large: Cell,
    most: Line,
    at_largest: Line,
}

/// A call is no higher than a [`Use`] just when `used * a + allowed * b <= c`. The shares are compared
/// by cross-multiplying, and scaled so that the size of the bound only breaks a tie.
#[derive(Debug, Clone, Copy)]
struct Line([Cell; 3]);

impl Thresholds {
    pub fn new(board: &mut Board) -> Thresholds {
        let [calls, least_large, past_large] = [(); 3].map(|()| board.add_cell());
        let [most, at_largest] = [(); 2].map(|()| Line([(); 3].map(|()| board.add_cell())));
        Thresholds { calls, least_large, past_large, most, at_largest }
    }

    pub fn set(&self, gauge: &Gauge, board: &mut Board) {
        let least: u64 = gauge.at_largest.allowed.checked_ilog2().map_or(0, |bits| 1 << bits);
        let least: i64 = least.min(SCALE as u64) as i64;
        let fits: Option<()> =
            self.most.set(&gauge.most, board).and(self.at_largest.set(&gauge.at_largest, board));
        board[self.least_large] = least;
        board[self.past_large] =
            if fits.is_some() && gauge.calls > 0 { (2 * least).clamp(1, SCALE) } else { 0 };
    }

    /// For a call that has kept to its bound.
    pub(super) fn tests(&self, used: Word, allowed: Word) -> [Op; 3] {
        let above_least: Number = Number::Word(allowed) - self.least_large + 1;
        [
            Op::at_most(Number::Word(allowed) + 1, self.past_large),
            Op::at_most(self.most.excess(used, allowed), 0),
            Op::at_most(self.at_largest.excess(used, allowed).with(Operation::Min, above_least), 0),
        ]
    }
}

impl Line {
    fn set(self, highest: &Use, board: &mut Board) -> Option<()> {
        let (Line([a, b, c]), used, allowed): (Line, i64, i64) =
            (self, highest.used.try_into().ok()?, highest.allowed.try_into().ok()?);
        board[a] = allowed.max(1).checked_mul(SCALE)?;
        board[b] = 1 - used.checked_mul(SCALE)?;
        board[c] = allowed.min(SCALE - 1);
        Some(())
    }

    fn excess(self, used: Word, allowed: Word) -> Number {
        let Line([a, b, c]) = self;
        Number::Word(used) * a + Number::Word(allowed) * b - c
    }
}
