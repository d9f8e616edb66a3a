//! What is certain of one tape, and how steps, calls and the meeting of paths change that.

use super::types::{fits, is_never_empty};
use crate::machine::{Move, TapeState, TapeType};
use crate::syntax::ast::Span;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Fact<'a> {
    pub holds: Holds<'a>,
    pub head: Head,
    pub cell: Cell,
    /// Whether `head` is measured from the cell that the head was on when the procedure began.
    pub from_entry: bool,
    /// Whether a call has moved the head along a word that may be empty, and so perhaps not at all.
    pub may_be_empty: bool,
    /// What last made it so.
    pub since: Option<Span>,
    pub proviso: Option<Proviso>,
}

/// The word that the head is on, or just after.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Holds<'a> {
    #[default]
    Unknown,
    Nothing,
    Typed(&'a TapeType),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Head {
    #[default]
    Unknown,
    /// On the first cell of a word.
    Start,
    /// Further right, in that word or just after it.
    Inside,
    /// Further right, perhaps on another word.
    Beyond,
}

/// The cell under the head.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Cell {
    #[default]
    Unknown,
    Blank,
    Filled,
}

/// The fact holds if this loop ran. A later branch may test for just that, so it counts only as long
/// as control stays on the same `path`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Proviso {
    pub repetition: Span,
    pub path: usize,
}

/// How a tape is not as it is declared to be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Mismatch<'a> {
    NotRewound,
    NotAtEnd,
    NotBlank,
    /// With the type that is wanted.
    Empty(&'a TapeType),
    WrongType {
        found: &'a TapeType,
        wanted: &'a TapeType,
    },
}

/// `a` if the two agree, and otherwise unknown.
pub fn common<T: PartialEq + Default>(a: T, b: T) -> T {
    if a == b { a } else { T::default() }
}

impl<'a> Fact<'a> {
    /// Of a tape that is declared to be so.
    pub fn declared(state: &'a TapeState, since: Span) -> Fact<'a> {
        let (holds, head, cell) = match state {
            TapeState::Any | TapeState::Inside => return Fact::default(),
            TapeState::Blank => (Holds::Nothing, Head::Start, Cell::Blank),
            TapeState::End => (Holds::Unknown, Head::Inside, Cell::Blank),
            TapeState::Start | TapeState::Like(_) => (Holds::Unknown, Head::Start, Cell::Unknown),
            TapeState::Holds(kind) => return Fact::typed(kind, since),
        };
        Fact { holds, head, cell, may_be_empty: head == Head::Inside, since: Some(since), ..Fact::default() }
    }

    pub fn typed(kind: &'a TapeType, since: Span) -> Fact<'a> {
        let holds = if let TapeType::Word(_) = kind { Holds::Unknown } else { Holds::Typed(kind) };
        let cell = if is_never_empty(kind) { Cell::Filled } else { Cell::Unknown };
        Fact { holds, head: Head::Start, cell, since: Some(since), ..Fact::default() }
    }

    /// What holds on both of two paths.
    pub fn join(self, other: Fact<'a>) -> Fact<'a> {
        let holds: Holds<'a> = match (self.holds, other.holds) {
            (Holds::Typed(a), Holds::Typed(b)) if fits(a, b) && fits(b, a) => self.holds,
            (a, b) => common(a, b),
        };
        let head: Head = match (self.head, other.head) {
            (Head::Inside, Head::Beyond) | (Head::Beyond, Head::Inside) => Head::Beyond,
            (a, b) => common(a, b),
        };
        Fact {
            holds: if let Head::Start | Head::Inside = head { holds } else { Holds::Unknown },
            head,
            cell: common(self.cell, other.cell),
            from_entry: self.from_entry && other.from_entry,
            may_be_empty: self.may_be_empty || other.may_be_empty,
            since: self.since,
            proviso: self.proviso.or(other.proviso),
        }
    }

    /// After a loop: `self` if it never ran, and `ran` otherwise. A head that it moves on and a blank
    /// tape that it fills are taken to be so, with the proviso.
    pub fn after_loop(self, ran: Fact<'a>, proviso: Proviso) -> Fact<'a> {
        let either: Fact<'a> = self.join(ran);
        let holds: Holds<'a> = match (self.head, self.holds, ran.head, ran.holds) {
            (Head::Start, before, Head::Inside, after) => common(before, after),
            (Head::Start, _, Head::Beyond, _) => Holds::Unknown,
            (Head::Start, Holds::Nothing, Head::Start, after @ Holds::Typed(_)) => after,
            _ => return either,
        };
        Fact { holds, head: ran.head, since: ran.since, proviso: Some(proviso), ..either }
    }

    pub fn after_step(self, written: Option<Cell>, movement: Option<Move>, since: Span) -> Fact<'a> {
        let cell: Cell = written.unwrap_or(self.cell);
        let holds: Holds<'a> = if written.is_some() { Holds::Unknown } else { self.holds };
        let since: Option<Span> = Some(since);
        match (movement, self.head, cell) {
            (None, ..) => Fact { holds, cell, since, ..self },
            (Some(Move::Left), ..) | (_, Head::Unknown, _) => Fact::default(),
            (_, Head::Start | Head::Inside, Cell::Filled) => {
                Fact { holds, head: Head::Inside, cell: Cell::Unknown, may_be_empty: false, since, ..self }
            }
            _ => Fact { holds: Holds::Unknown, head: Head::Beyond, cell: Cell::Unknown, since, ..self },
        }
    }

    /// After a call that leaves the tape as `after` says. `Like` is for the caller to work out.
    pub fn after_call(self, after: &'a TapeState, moving: bool, is_written: bool, since: Span) -> Fact<'a> {
        let is_on_word: bool = matches!(self.head, Head::Start | Head::Inside);
        let holds: Holds<'a> = if is_written || !is_on_word { Holds::Unknown } else { self.holds };
        let has_symbol: bool = self.cell == Cell::Filled
            || (self.head == Head::Inside && !self.may_be_empty && self.proviso.is_none());
        let may_be_empty: bool = is_written || !has_symbol;
        let moved =
            Fact { holds, cell: Cell::Unknown, may_be_empty, since: Some(since), proviso: None, ..self };
        match after {
            _ if !moving && !is_written && self.mismatch(after).is_none() && self.holds != Holds::Unknown => {
                self
            }
            TapeState::Any if moving => Fact::default(),
            TapeState::Any if !is_written => self,
            TapeState::Any if self.head == Head::Inside => {
                Fact { head: Head::Beyond, proviso: self.proviso, ..moved }
            }
            TapeState::Any => Fact { proviso: self.proviso, ..moved },
            TapeState::Start | TapeState::Inside | TapeState::End if holds == Holds::Nothing => self,
            TapeState::Start => match holds {
                Holds::Typed(kind) if self.proviso.is_none() || self.head == Head::Inside => {
                    Fact { from_entry: self.from_entry, ..Fact::typed(kind, since) }
                }
                _ => Fact {
                    holds: Holds::Unknown,
                    head: Head::Start,
                    from_entry: self.from_entry && is_on_word,
                    ..moved
                },
            },
            TapeState::Inside if !is_on_word => Fact { proviso: self.proviso, ..moved },
            TapeState::Inside => Fact { head: Head::Inside, ..moved },
            TapeState::End => Fact {
                head: Head::Inside,
                cell: Cell::Blank,
                from_entry: self.from_entry && is_on_word,
                ..moved
            },
            TapeState::Blank | TapeState::Holds(_) | TapeState::Like(_) => Fact {
                from_entry: self.from_entry && !moving && self.head == Head::Start,
                ..Fact::declared(after, since)
            },
        }
    }

    /// `None` if the cell cannot be so.
    pub fn given(self, cell: Cell) -> Option<Fact<'a>> {
        match (self.cell, cell) {
            (_, Cell::Unknown) => Some(self),
            (Cell::Unknown, _) => Some(Fact { cell, ..self }),
            (known, _) => (known == cell).then_some(self),
        }
    }

    pub fn mismatch(&self, wanted: &'a TapeState) -> Option<Mismatch<'a>> {
        let has_word: bool = matches!(self.holds, Holds::Typed(_)) && self.cell != Cell::Blank;
        match (wanted, self.holds) {
            (TapeState::Any | TapeState::Inside, _) => None,
            (TapeState::End, _) => (self.cell == Cell::Filled).then_some(Mismatch::NotAtEnd),
            (TapeState::Blank, _) => (self.head == Head::Inside || self.cell == Cell::Filled || has_word)
                .then_some(Mismatch::NotBlank),
            _ if self.head == Head::Inside => Some(Mismatch::NotRewound),
            (TapeState::Holds(wanted), Holds::Typed(found)) if !fits(found, wanted) => {
                Some(Mismatch::WrongType { found, wanted })
            }
            (TapeState::Holds(wanted), _) if self.cell == Cell::Blank && is_never_empty(wanted) => {
                Some(Mismatch::Empty(wanted))
            }
            _ => None,
        }
    }

    /// Whether the head is certainly not where the procedure found it.
    pub fn has_moved(&self) -> bool {
        self.from_entry && matches!(self.head, Head::Inside | Head::Beyond)
    }
}
