//! Tests that a caller makes before a hooked rule, written so that generated code can make them in its place.
//!
//! A [`Guard`] is a straight list of operations on the tapes, which it only reads, and on a [`Board`] of
//! numbers that it shares with the caller. It never decides that something is wrong. It passes, or else it
//! *gives up*, and the engine stops before the rule as it would have without guards.

use std::num::NonZeroU8;
use std::ops::{Add, Index, IndexMut, Mul, Sub};
use std::rc::Rc;

use crate::machine::Rule;

/// Whoever has hooked the rules.
pub trait Guardian {
    fn board(&mut self) -> &mut Board;
    /// Asked only of hooked rules that get code. `index` is the rule's place among all of the machine's.
    fn guards(&mut self, index: usize, rule: &Rule) -> Rc<Guards>;
}

/// What comes before one rule.
#[derive(Debug, PartialEq, Eq)]
pub struct Guards {
    pub list: Vec<Guard>,
    /// Whether the rule may be applied once all have passed.
    pub suffice: bool,
}

/// What it has written stays written if it gives up, so any change that matters should come last.
pub type Guard = Vec<Op>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Op {
    /// Chooses the record for [`Word::Field`], or gives up if there is none of that number.
    Open(Number),
    /// Puts the *cursor* on the head of a tape.
    Seek(u16),
    /// Moves the cursor over one of these symbols, or gives up.
    Skip(Pair),
    /// Moves the cursor over all of these symbols. Given a distance, it may give up that far from the head.
    Pass(Pair, Option<u16>),
    /// Moves the cursor to the next blank.
    PassWord,
    /// Gives up unless a tape is blank all over. It may also do so if much of the tape has been used.
    Blank(u16),
    /// These two give up unless the numbers compare so.
    AtMost(Number, Number),
    Equal(Number, Number),
    Set(Word, Number),
    /// This sum wraps round, so that it can come after other changes.
    Increase(Word, Number),
}

/// Two symbols, which may be the same. Neither is the blank, so a cursor never leaves its word.
pub type Pair = [NonZeroU8; 2];

/// A guard gives up if one overflows, or is nested too deeply.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Number {
    Constant(i64),
    Word(Word),
    /// The steps taken so far.
    Steps,
    /// The cell that a tape's head is on.
    Head(u16),
    /// How far the cursor has come.
    Passed,
    /// The symbol under the cursor, and the one before it.
    Under,
    Behind,
    /// A bit for each of the 32 cells from the cursor on, which is 1 if the cell holds this symbol.
    Matches(u8),
    Binary(Operation, Box<[Number; 2]>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Min,
    Max,
    /// 1 or 0.
    Equal,
    /// As many low bits of the first as the second says, which is at most 64.
    LowBits,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Word {
    Cell(Cell),
    /// Of the record that is open.
    Field(usize),
}

/// A number on the board that is in no record.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cell(pub usize);

/// A fixed number of records, and as many cells as are asked for. All start as 0.
pub struct Board {
    words: Vec<i64>,
}

impl Board {
    pub const RECORDS: usize = 512;
    pub const FIELDS: usize = 32;
    /// The records are followed by the count of [`Board::take_passed`], and then by the cells.
    pub(super) const PASSED: usize = Board::RECORDS * Board::FIELDS;
    pub(super) const CELLS: usize = Board::PASSED + 1;

    pub fn new(cells: usize) -> Board {
        Board { words: vec![0; Board::CELLS + cells] }
    }

    pub fn add_cell(&mut self) -> Cell {
        self.words.push(0);
        Cell(self.words.len() - 1 - Board::CELLS)
    }

    #[inline]
    pub fn record(&mut self, number: usize) -> Option<&mut [i64; Board::FIELDS]> {
        self.words[..Board::PASSED].as_chunks_mut().0.get_mut(number)
    }

    /// After a stop at a hook, how many of the rule's guards have passed. It must be asked at every such stop.
    #[inline]
    pub fn take_passed(&mut self) -> usize {
        std::mem::take(&mut self.words[Board::PASSED]) as usize
    }

    pub(super) fn words(&mut self) -> &mut [i64] {
        &mut self.words
    }
}

impl Index<Cell> for Board {
    type Output = i64;

    #[inline]
    fn index(&self, cell: Cell) -> &i64 {
        &self.words[Board::CELLS + cell.0]
    }
}

impl IndexMut<Cell> for Board {
    #[inline]
    fn index_mut(&mut self, cell: Cell) -> &mut i64 {
        &mut self.words[Board::CELLS + cell.0]
    }
}

impl Number {
    pub fn with(self, operation: Operation, other: Number) -> Number {
        match (self, operation, other) {
            (number, Operation::Add | Operation::Subtract, Number::Constant(0))
            | (number, Operation::Multiply, Number::Constant(1)) => number,
            // A constant on the right needs no register.
            (constant @ Number::Constant(_), Operation::Add | Operation::Multiply, number)
                if !matches!(number, Number::Constant(_)) =>
            {
                number.with(operation, constant)
            }
            (left, _, right) => Number::Binary(operation, Box::new([left, right])),
        }
    }
}

impl From<i64> for Number {
    fn from(constant: i64) -> Number {
        Number::Constant(constant)
    }
}

impl From<Word> for Number {
    fn from(word: Word) -> Number {
        Number::Word(word)
    }
}

impl From<Cell> for Number {
    fn from(cell: Cell) -> Number {
        Number::Word(cell.into())
    }
}

impl From<Cell> for Word {
    fn from(cell: Cell) -> Word {
        Word::Cell(cell)
    }
}

impl<T: Into<Number>> Add<T> for Number {
    type Output = Number;

    fn add(self, other: T) -> Number {
        self.with(Operation::Add, other.into())
    }
}

impl<T: Into<Number>> Sub<T> for Number {
    type Output = Number;

    fn sub(self, other: T) -> Number {
        self.with(Operation::Subtract, other.into())
    }
}

impl<T: Into<Number>> Mul<T> for Number {
    type Output = Number;

    fn mul(self, other: T) -> Number {
        self.with(Operation::Multiply, other.into())
    }
}

impl Op {
    pub fn at_most(left: impl Into<Number>, right: impl Into<Number>) -> Op {
        Op::AtMost(left.into(), right.into())
    }

    pub fn equal(left: impl Into<Number>, right: impl Into<Number>) -> Op {
        Op::Equal(left.into(), right.into())
    }

    pub fn set(word: impl Into<Word>, number: impl Into<Number>) -> Op {
        Op::Set(word.into(), number.into())
    }

    pub fn increase(word: impl Into<Word>, number: impl Into<Number>) -> Op {
        Op::Increase(word.into(), number.into())
    }
}
