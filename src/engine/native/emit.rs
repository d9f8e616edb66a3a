//! What each register is for, and every way in which generated code reaches memory outside its image.
//!
//! The heads stay in memory, since there are more tapes than registers.

use super::x86::{
    ABOVE, Alu, Assembler, BELOW, Condition, EQUAL, Label, Mem, NEGATIVE, NOT_BELOW, Reg, SHLX, Section,
    Shift,
};
use crate::engine::guard::{Board, Cell};
use crate::engine::notes;
use crate::engine::product::{ACCOUNTS, SIZES};
use crate::engine::rule::{RuleId, TapeSet};
use crate::engine::tally::Tally;
use crate::engine::tape::Tape;

/// Free for any use. The code returns its state in `RAX`, with [`STOPPED`] if that applies.
pub const RAX: Reg = Reg(0);
pub const RCX: Reg = Reg(1);
pub const RDX: Reg = Reg(2);
pub const FUEL: Reg = Reg(6);
const TAPES: Reg = Reg(7);
const NOTES: Reg = Reg(8);
/// One register, as no run has two duties.
const TOUCHED: Reg = Reg(9);
const TALLY: Reg = Reg(9);
const BOARD: Reg = Reg(9);
/// The number of a state within a sweep.
pub const PHASE: Reg = Reg(10);
/// Free for one step or one sweep.
pub const SPARE: [Reg; 4] = [Reg(11), Reg(12), Reg(13), Reg(14)];
pub const IMAGE: Reg = Reg(15);

/// Above any state's number: the next rule is for the engine's caller, or there is none.
pub const STOPPED: u64 = 1 << u32::BITS;

/// What the code does besides taking steps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Duties {
    None,
    /// It notes the tapes touched, and stops at calls that are not napping.
    Recall,
    /// It keeps a tally of so many counters.
    Count(usize),
    /// It runs the guards of hooked rules.
    Guard,
}

pub struct Emitter {
    pub x86: Assembler,
    pub duties: Duties,
    /// The words of a board that the code reaches.
    pub board: usize,
    tapes: usize,
    rules: usize,
    exit: Label,
}

impl Emitter {
    pub fn new(tapes: usize, rules: usize, duties: Duties, vectors: bool) -> Emitter {
        let mut x86 = Assembler::new();
        let exit = x86.label();
        x86.bind(exit);
        if vectors {
            x86.vzeroupper();
        }
        x86.ret();
        Emitter { x86, duties, board: Board::CELLS, tapes, rules, exit }
    }

    /// Emits code that seldom runs, out of the way.
    pub fn aside(&mut self, emit: impl FnOnce(&mut Emitter)) {
        let section = std::mem::replace(&mut self.x86.section, Section::Cold);
        emit(self);
        self.x86.section = section;
    }

    /// Returns the result for the [`PHASE`], or the only one.
    pub fn exit(&mut self, results: &[u64]) {
        if let &[only] = results {
            self.x86.set(RAX, only);
        } else {
            let all = results.iter().cycle().take(4);
            let table = self.x86.table(&all.flat_map(|result| result.to_le_bytes()).collect::<Vec<u8>>());
            self.x86.load(RAX, Mem(IMAGE, Some((PHASE, 3)), table));
        }
        self.x86.jump(self.exit);
    }

    /// Where the address of the cell under a head is.
    pub fn head(&self, tape: u16) -> Mem {
        self.field(tape, Tape::HEAD)
    }

    /// The cell under a head. Its address is put in `RAX`.
    pub fn cell(&mut self, tape: u16) -> Mem {
        self.x86.load(RAX, self.head(tape));
        Mem(RAX, None, 0)
    }

    /// As [`Tape::head`].
    pub fn head_cell(&mut self, tape: u16, to: Reg) {
        self.x86.load(to, self.head(tape));
        self.x86.alu(Alu::Sub, to, self.field(tape, Tape::ORIGIN));
    }

    /// The addresses of the first and the last cell that need not be blank.
    pub fn written(&mut self, tape: u16, first: Reg, last: Reg) {
        let ends = [(first, Tape::WRITTEN[0], Tape::LOW, ABOVE), (last, Tape::WRITTEN[1], Tape::HIGH, BELOW)];
        for (end, written, edge, short) in ends {
            self.x86.load(end, self.field(tape, written));
            self.x86.alu(Alu::Add, end, self.field(tape, Tape::ORIGIN));
            self.x86.alu(Alu::Cmp, end, self.field(tape, edge));
            self.x86.load_if(short, end, self.field(tape, edge));
        }
    }

    /// The steps of the run so far.
    pub fn steps(&mut self, to: Reg) {
        self.x86.load(to, note(notes::END));
        self.x86.alu(Alu::Sub, to, FUEL);
    }

    /// Moves heads as [`Tape::shift`] does, by one cell or by the number in a register. The caller
    /// takes as much off the fuel. A head that turns back on its move `before` meets no new cell.
    pub fn advance(&mut self, moves: &[(u16, i8)], distance: Option<Reg>, before: &[(u16, i8)]) {
        assert!(moves.is_sorted_by(|one, next| one.0 < next.0), "no head moves twice");
        for &(tape, shift) in moves {
            let (operation, edge, further) =
                if shift < 0 { (Alu::Sub, Tape::LOW, ABOVE) } else { (Alu::Add, Tape::HIGH, BELOW) };
            let (head, edge) = (self.field(tape, Tape::HEAD), self.field(tape, edge));
            self.x86.load(RAX, head);
            match distance {
                Some(distance) => self.x86.alu(operation, RAX, distance),
                None => self.x86.alu_constant(operation, RAX, 1),
            }
            self.x86.store(head, RAX);
            if !before.contains(&(tape, -shift)) {
                self.push_edge(edge, further);
            }
        }
    }

    /// As [`Tape::write_word`] counts cells, for a length that is not 0.
    pub fn use_word(&mut self, tape: u16, length: Reg) {
        self.see(tape, length);
        self.cell(tape);
        self.x86.alu(Alu::Add, RAX, length);
        self.x86.alu_constant(Alu::Sub, RAX, 1);
        self.push_edge(self.field(tape, Tape::HIGH), BELOW);
    }

    /// As [`Tape::see`].
    pub fn see(&mut self, tape: u16, distance: Reg) {
        if self.duties == Duties::Recall {
            self.cell(tape);
            self.x86.alu(Alu::Add, RAX, distance);
            self.push_edge(self.field(tape, Tape::SEEN), BELOW);
        }
    }

    /// Moves an edge out to the address in `RAX`, if it compares so with that.
    fn push_edge(&mut self, edge: Mem, short: Condition) {
        self.x86.load(RCX, edge);
        self.x86.alu(Alu::Cmp, RCX, RAX);
        self.x86.load_if(short, RCX, RAX);
        self.x86.store(edge, RCX);
    }

    pub fn count_product(&mut self, account: usize, size: Reg) {
        assert!(account < ACCOUNTS);
        self.x86.alu_constant(Alu::And, size, SIZES as i32 - 1);
        let counts = 8 * (notes::PRODUCTS + account * SIZES) as i32;
        self.x86.alu_constant(Alu::Add, Mem(NOTES, Some((size, 3)), counts), 1);
        self.x86.set(RAX, 1);
        self.x86.bits(SHLX, RAX, size, RAX);
        self.x86.alu_to(Alu::Or, note(notes::HAS_SIZES + account), RAX);
        self.x86.alu_constant(Alu::Or, note(notes::HAS_PRODUCTS), 1 << account);
    }

    pub fn touch(&mut self, tapes: TapeSet) {
        match i32::try_from(tapes.0) {
            _ if self.duties != Duties::Recall => {}
            Ok(0) => {}
            Ok(low) => self.x86.alu_constant(Alu::Or, TOUCHED, low),
            Err(_) => {
                self.x86.set(RAX, tapes.0);
                self.x86.alu(Alu::Or, TOUCHED, RAX);
            }
        }
    }

    /// As [`Tally::add`], of one step or of the number in a register.
    pub fn count(&mut self, counter: u32, steps: Option<Reg>) {
        let Duties::Count(counters) = self.duties else { return };
        assert!((counter as usize) < counters);
        let count = at(TALLY, 8 * counter as usize);
        match steps {
            Some(steps) => self.x86.alu_to(Alu::Add, count, steps),
            None => self.x86.alu_constant(Alu::Add, count, 1),
        }
        for flag in Tally::flags(counters, counter as usize) {
            self.x86.store8_constant(at(TALLY, flag), 1);
        }
    }

    pub fn count_vector_steps(&mut self, steps: Reg) {
        if cfg!(test) {
            self.x86.alu_to(Alu::Add, note(notes::VECTOR_STEPS), steps);
        }
    }

    /// A byte of the room for one vector.
    pub fn scratch(&self, byte: usize) -> Mem {
        assert!(byte < 32);
        at(NOTES, 8 * notes::SCRATCH + byte)
    }

    /// Goes to `refuse` unless there may be one more call. The number listed is put in `RAX`.
    pub fn allow_call(&mut self, refuse: Label) {
        self.x86.load8(RAX, note(notes::DEPTH));
        self.x86.alu(Alu::Cmp, RAX, note(notes::CAPACITY));
        self.x86.jump_if(NOT_BELOW, refuse);
    }

    /// Lists a call whose step has been taken off the fuel, unless it must go to `refuse`.
    pub fn call(&mut self, rule: RuleId, refuse: Label) {
        assert!(rule.index() < self.rules);
        self.allow_call(refuse);
        if self.duties == Duties::Recall {
            self.x86.alu_constant(Alu::Sub, note(notes::NAPS + rule.index()), 1);
            self.x86.jump_if(NEGATIVE, refuse);
        }
        self.x86.alu_constant(Alu::Add, note(notes::DEPTH), 1);
        self.x86.shift(Shift::Left, RAX, 4);
        let entry = |word: usize| Mem(NOTES, Some((RAX, 0)), 8 * (notes::CALLS + word) as i32);
        self.x86.set(RCX, rule.index() as u64);
        self.x86.store(entry(0), RCX);
        self.steps(RCX);
        self.x86.store(entry(1), RCX);
    }

    /// Strikes the last call off the list, or goes to `refuse` if there is none.
    pub fn end_call(&mut self, refuse: Label) {
        self.x86.alu_constant(Alu::Cmp, note(notes::DEPTH), 0);
        self.x86.jump_if(EQUAL, refuse);
        self.x86.alu_constant(Alu::Sub, note(notes::DEPTH), 1);
    }

    pub fn board_cell(&mut self, cell: Cell) -> Mem {
        self.board_word(Board::CELLS + cell.0)
    }

    /// Leaves the count for [`Board::take_passed`].
    pub fn note_passed(&mut self, guards: usize) {
        let passed: Mem = self.board_word(Board::PASSED);
        self.x86.store_constant(passed, guards as i32);
    }

    /// Puts in `record` the address of the record with this number, or goes to `refuse` if there is none.
    pub fn open_record(&mut self, record: Reg, number: Reg, refuse: Label) {
        let Mem(board, ..) = self.board_word(0);
        self.x86.alu_constant(Alu::Cmp, number, Board::RECORDS as i32);
        self.x86.jump_if(NOT_BELOW, refuse);
        self.x86.shift(Shift::Left, number, (8 * Board::FIELDS).ilog2() as u8);
        self.x86.load(record, board);
        self.x86.alu(Alu::Add, record, number);
    }

    pub fn record_field(&self, record: Reg, field: usize) -> Mem {
        assert!(field < Board::FIELDS);
        at(record, 8 * field)
    }

    fn board_word(&mut self, word: usize) -> Mem {
        assert!(self.duties == Duties::Guard);
        self.board = self.board.max(word + 1);
        at(BOARD, 8 * word)
    }

    fn field(&self, tape: u16, offset: usize) -> Mem {
        assert!(usize::from(tape) < self.tapes);
        at(TAPES, usize::from(tape) * size_of::<Tape>() + offset)
    }
}

fn note(word: usize) -> Mem {
    at(NOTES, 8 * word)
}

fn at(base: Reg, bytes: usize) -> Mem {
    Mem(base, None, i32::try_from(bytes).expect("a table's size is within its limit"))
}
