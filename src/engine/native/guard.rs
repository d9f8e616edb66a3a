//! Emits guards.
//!
//! The cursor starts on a head and moves only over symbols other than the blank. So it stops in a
//! tape's padding at the latest, where a vector may still be read.

use super::constants::Constants;
use super::emit::{Emitter, IMAGE, RAX, RCX, RDX, SPARE};
use super::vector::WIDTH;
use super::x86::{
    ABOVE, Alu, BELOW, BZHI, Count, EQUAL, GREATER, LESS, Label, Mem, NOT_BELOW, NOT_EQUAL, OVERFLOW,
    Operand, Reg, VMOVDQU, VPCMPEQB, VPOR, Ymm,
};
use crate::engine::guard::{Guard, Number, Op, Operation, Pair, Word};

/// For the parts of a number, outermost first. `RAX` is for a moment only.
const PARTS: [Reg; 4] = [RCX, RDX, SPARE[0], SPARE[1]];
const CURSOR: Reg = SPARE[2];
const RECORD: Reg = SPARE[3];
/// A wider stretch of a tape is left to the caller, who then narrows it for the next time.
const WIDEST_BLANK: i32 = 512;

struct Writer<'a> {
    out: &'a mut Emitter,
    give_up: Label,
    /// The tape that the cursor is on, and whether a record is open.
    tape: Option<u16>,
    is_open: bool,
}

/// Goes on if all pass, and otherwise to `stop`, with the number that passed on the board.
pub fn emit(out: &mut Emitter, guards: &[Guard], stop: Label) {
    for (passed, guard) in guards.iter().enumerate() {
        let give_up: Label = after(out, passed, stop);
        let mut writer = Writer { out, give_up, tape: None, is_open: false };
        guard.iter().for_each(|op| writer.op(op));
    }
}

/// A way to `exit`, once so many guards have passed.
pub fn after(out: &mut Emitter, passed: usize, exit: Label) -> Label {
    if passed == 0 {
        return exit;
    }
    let label: Label = out.x86.label();
    out.aside(|out| {
        out.x86.bind(label);
        out.note_passed(passed);
        out.x86.jump(exit);
    });
    label
}

impl Writer<'_> {
    fn op(&mut self, op: &Op) {
        match op {
            Op::Open(number) => {
                self.load(number, 0);
                self.out.open_record(RECORD, PARTS[0], self.give_up);
                self.is_open = true;
            }
            &Op::Seek(tape) => {
                let head: Mem = self.out.head(tape);
                self.out.x86.load(CURSOR, head);
                self.tape = Some(tape);
            }
            &Op::Skip([first, second]) => {
                let mut is_in: [u8; 256] = [0; 256];
                (is_in[usize::from(first.get())], is_in[usize::from(second.get())]) = (1, 1);
                let (table, cell): (i32, Mem) = (self.out.x86.table(&is_in), self.cell(0));
                self.out.x86.load8(RAX, cell);
                self.out.x86.compare8(Mem(IMAGE, Some((RAX, 0)), table), 0);
                self.out.x86.jump_if(EQUAL, self.give_up);
                self.out.x86.alu_constant(Alu::Add, CURSOR, 1);
            }
            &Op::Pass(symbols, most) => self.pass(Some(symbols), most),
            Op::PassWord => self.pass(None, None),
            &Op::Blank(tape) => self.blank(tape),
            Op::AtMost(left @ Number::Constant(_), right) => {
                self.compare(right, left);
                self.out.x86.jump_if(LESS, self.give_up);
            }
            Op::AtMost(left, right) => {
                self.compare(left, right);
                self.out.x86.jump_if(GREATER, self.give_up);
            }
            Op::Equal(left, right) => {
                self.compare(left, right);
                self.out.x86.jump_if(NOT_EQUAL, self.give_up);
            }
            &Op::Set(word, ref number) => {
                let word: Mem = self.word(word);
                if let Some(constant) = short(number) {
                    return self.out.x86.store_constant(word, constant);
                }
                self.load(number, 0);
                self.out.x86.store(word, PARTS[0]);
            }
            &Op::Increase(word, ref number) => {
                let word: Mem = self.word(word);
                if let Some(constant) = short(number) {
                    return self.out.x86.alu_constant(Alu::Add, word, constant);
                }
                self.load(number, 0);
                self.out.x86.alu_to(Alu::Add, word, PARTS[0]);
            }
        }
    }

    /// Without `symbols`, it passes all but the blank.
    fn pass(&mut self, symbols: Option<Pair>, most: Option<u16>) {
        let (again, whole): (Label, Label) = (self.out.x86.label(), self.out.x86.label());
        self.out.x86.bind(again);
        match symbols {
            Some(symbols) => {
                self.matches(RAX, symbols.map(u8::from));
                self.out.x86.not32(RAX);
            }
            None => self.matches(RAX, [0, 0]),
        }
        // With no bit set, this counts 32 and carries.
        self.out.x86.count32(Count::TrailingZeros, RAX);
        self.out.x86.jump_if(BELOW, whole);
        self.out.x86.alu(Alu::Add, CURSOR, RAX);

        let (head, give_up): (Mem, Label) = (self.head(), self.give_up);
        self.out.aside(|out| {
            out.x86.bind(whole);
            out.x86.alu_constant(Alu::Add, CURSOR, WIDTH);
            if let Some(most) = most {
                out.x86.load(RAX, CURSOR);
                out.x86.alu(Alu::Sub, RAX, head);
                out.x86.alu_constant(Alu::Cmp, RAX, most.into());
                out.x86.jump_if(NOT_BELOW, give_up);
            }
            out.x86.jump(again);
        });
    }

    fn blank(&mut self, tape: u16) {
        let [first, last, ..] = PARTS;
        self.out.written(tape, first, last);
        let x86 = &mut self.out.x86;
        let (again, blanks): (Label, Operand) = (x86.label(), Constants::default().get(x86, |_| 0));
        x86.alu(Alu::Sub, last, first);
        x86.alu_constant(Alu::Cmp, last, WIDEST_BLANK);
        x86.jump_if(ABOVE, self.give_up);
        x86.vector_move(VMOVDQU, Ymm(0), Mem(first, None, 0));
        x86.bind(again);
        x86.vector(VPOR, Ymm(0), Ymm(0), Mem(first, Some((last, 0)), 0));
        x86.alu_constant(Alu::Sub, last, WIDTH);
        x86.jump_if(NOT_BELOW, again);
        x86.vector(VPCMPEQB, Ymm(0), Ymm(0), blanks);
        x86.signs(RAX, Ymm(0));
        x86.not32(RAX);
        x86.alu_constant(Alu::Cmp, RAX, 0);
        x86.jump_if(NOT_EQUAL, self.give_up);
    }

    /// A bit for each cell from the cursor on that holds either symbol.
    fn matches(&mut self, to: Reg, [first, second]: [u8; 2]) {
        let cells: Mem = self.cell(0);
        let x86 = &mut self.out.x86;
        let [firsts, seconds] = [first, second].map(|symbol| Constants::default().get(x86, |_| symbol));
        x86.vector_move(VMOVDQU, Ymm(0), cells);
        x86.vector(VPCMPEQB, Ymm(1), Ymm(0), firsts);
        if second != first {
            x86.vector(VPCMPEQB, Ymm(0), Ymm(0), seconds);
            x86.vector(VPOR, Ymm(1), Ymm(1), Ymm(0));
        }
        x86.signs(to, Ymm(1));
    }

    fn compare(&mut self, left: &Number, right: &Number) {
        if let (&Number::Word(word), Some(constant)) = (left, short(right)) {
            let word: Mem = self.word(word);
            return self.out.x86.alu_constant(Alu::Cmp, word, constant);
        }
        self.load(left, 0);
        self.combine(Alu::Cmp, right, 0);
    }

    /// Puts a number in one of the [`PARTS`], and may use those after it.
    fn load(&mut self, number: &Number, depth: usize) {
        let Some(&to) = PARTS.get(depth) else { return self.out.x86.jump(self.give_up) };
        match *number {
            Number::Constant(constant) => self.out.x86.set(to, constant.cast_unsigned()),
            Number::Word(word) => {
                let word: Mem = self.word(word);
                self.out.x86.load(to, word);
            }
            Number::Steps => self.out.steps(to),
            Number::Head(tape) => self.out.head_cell(tape, to),
            Number::Passed => {
                let head: Mem = self.head();
                self.out.x86.load(to, CURSOR);
                self.out.x86.alu(Alu::Sub, to, head);
            }
            Number::Under | Number::Behind => {
                let cell: Mem = self.cell(-i32::from(*number == Number::Behind));
                self.out.x86.load8(to, cell);
            }
            Number::Matches(symbol) => self.matches(to, [symbol; 2]),
            Number::Binary(operation, ref sides) => {
                self.load(&sides[0], depth);
                self.apply(operation, &sides[1], depth);
            }
        }
    }

    fn apply(&mut self, operation: Operation, right: &Number, depth: usize) {
        let to: Reg = PARTS[depth];
        match operation {
            Operation::Add => self.combine(Alu::Add, right, depth),
            Operation::Subtract => self.combine(Alu::Sub, right, depth),
            Operation::Multiply => {
                let right: Operand = self.operand(right, depth);
                self.out.x86.multiply(to, right);
            }
            Operation::Min | Operation::Max => {
                let right: Operand = self.operand(right, depth);
                self.out.x86.alu(Alu::Cmp, to, right);
                self.out.x86.load_if(if operation == Operation::Min { GREATER } else { LESS }, to, right);
            }
            Operation::Equal => {
                self.combine(Alu::Cmp, right, depth);
                self.out.x86.set(to, 0);
                self.out.x86.set(RAX, 1);
                self.out.x86.load_if(EQUAL, to, RAX);
            }
            Operation::LowBits => {
                let right: Operand = self.operand(right, depth);
                self.out.x86.load(RAX, right);
                self.out.x86.bits(BZHI, to, RAX, to);
            }
        }
        if matches!(operation, Operation::Add | Operation::Subtract | Operation::Multiply) {
            self.out.x86.jump_if(OVERFLOW, self.give_up);
        }
    }

    fn combine(&mut self, operation: Alu, right: &Number, depth: usize) {
        match short(right) {
            Some(constant) => self.out.x86.alu_constant(operation, PARTS[depth], constant),
            None => {
                let right: Operand = self.operand(right, depth);
                self.out.x86.alu(operation, PARTS[depth], right);
            }
        }
    }

    /// The right side of an operation whose left side is at this depth.
    fn operand(&mut self, number: &Number, depth: usize) -> Operand {
        if let &Number::Word(word) = number {
            return self.word(word).into();
        }
        self.load(number, depth + 1);
        PARTS.get(depth + 1).map_or(RAX, |&part| part).into()
    }

    fn word(&mut self, word: Word) -> Mem {
        match word {
            Word::Cell(cell) => self.out.board_cell(cell),
            Word::Field(field) => {
                assert!(self.is_open, "a guard opens a record before it uses one");
                self.out.record_field(RECORD, field)
            }
        }
    }

    fn head(&self) -> Mem {
        self.out.head(self.tape.expect("a guard places the cursor before it uses it"))
    }

    fn cell(&self, distance: i32) -> Mem {
        self.head();
        Mem(CURSOR, None, distance)
    }
}

/// A constant that fits in an instruction.
fn short(number: &Number) -> Option<i32> {
    if let &Number::Constant(constant) = number { constant.try_into().ok() } else { None }
}
