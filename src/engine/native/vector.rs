//! Emits a sweep that takes 32 steps at a time, with AVX2.
//!
//! A *batch* is the next 32 steps, were the sweep to go on that long. Its cells are loaded in the
//! order of the steps. Only a sweep of one state that moves everything left can do without turning
//! them round, and has them backwards.

use super::constants::Constants;
use super::emit::{Emitter, FUEL, IMAGE, PHASE, RAX, RCX, RDX, SPARE};
use super::x86::{
    ANDN, Alu, BELOW, BZHI, Count, Label, Mem, Operand, PEXT, Reg, SHRX, Shift, VMOVDQU, VMOVDQU_STORE,
    VPADDUSB, VPBROADCASTB, VPCMPEQB, VPMINUB, VPOR, VPSHUFB, VPSUBB, Ymm,
};
use crate::engine::sweep::shape::{KEEP, Lane, MOST_STATES, Step, Steps, Sweep, next_bit};
use crate::engine::tape::Tape;

pub const WIDTH: i32 = 32;
const _: () = assert!(WIDTH as usize <= Tape::PADDING);

/// The steps of the batches before this one, and minus that. The heads have not yet moved by it.
const DONE: Reg = SPARE[0];
const BACK: Reg = SPARE[1];
/// Each bit of the state before each step, and after the last.
const BITS: [Reg; 2] = [SPARE[2], SPARE[3]];

const CASES: Ymm = Ymm(0);
const VALUES: [Ymm; MOST_STATES] = [Ymm(1), Ymm(2), Ymm(3), Ymm(4)];
/// [`BITS`], with a byte for each step.
const MASKS: [Ymm; 2] = [Ymm(5), Ymm(6)];
const NOT_TAKEN: Ymm = Ymm(7);
const CELLS: Ymm = Ymm(8);
const WORK: [Ymm; 2] = [Ymm(9), Ymm(10)];
/// For constants: those that no whole batch uses, and those that it needs only for over two states.
const UNUSED: [Ymm; 6] = [NOT_TAKEN, Ymm(11), Ymm(12), Ymm(13), Ymm(14), Ymm(15)];
const SELDOM_USED: [Ymm; 3] = [VALUES[2], VALUES[3], MASKS[1]];

/// The places in a sweep's code that [`begin`] and [`repeat`] share.
#[derive(Clone, Copy)]
pub struct Loop {
    /// Each finishes a batch.
    whole: Label,
    last: Label,
}

/// Runs the sweep from the state in [`PHASE`], with at least [`WIDTH`] of fuel. It falls through
/// when the sweep has ended, with the last state there. [`repeat`] must be emitted as well.
pub fn begin(out: &mut Emitter, sweep: &Sweep) -> Loop {
    let places = Loop { whole: out.x86.label(), last: out.x86.label() };
    out.x86.set(DONE, 0);
    out.x86.set(BACK, 0);
    let mut batch = Batch::new(out, sweep);
    batch.measure(places.whole);
    batch.out.x86.bind(places.last);
    batch.finish(false);
    out.x86.alu(Alu::Add, DONE, RDX);
    settle(out, sweep);
    places
}

/// Finishes a batch in which the sweep does not end. Leaves the code if fuel is short for another.
pub fn repeat(out: &mut Emitter, sweep: &Sweep, places: Loop) {
    let (again, short): (Label, Label) = (out.x86.label(), out.x86.label());
    out.x86.align();
    out.x86.bind(again);
    let mut batch = Batch::new(out, sweep);
    batch.constants =
        Constants::held_in([&UNUSED[..], if batch.bits < 2 { &SELDOM_USED } else { &[] }].concat());
    batch.finish(true);
    batch.out.x86.alu_constant(Alu::Add, DONE, WIDTH);
    batch.out.x86.alu_constant(Alu::Sub, BACK, WIDTH);
    batch.out.x86.alu(Alu::Add, RDX, DONE);
    batch.out.x86.alu(Alu::Cmp, FUEL, RDX);
    batch.out.x86.jump_if(BELOW, short);
    batch.measure(again);
    batch.out.x86.jump(places.last);

    // Only now is it known which constants the loop holds.
    batch.out.x86.bind(places.whole);
    batch.constants.load_held(&mut batch.out.x86);
    out.x86.jump(again);
    out.aside(|out| {
        out.x86.bind(short);
        settle(out, sweep);
        out.exit(&sweep.states.iter().map(|state| u64::from(state.0)).collect::<Vec<u64>>());
    });
}

/// Moves the heads by the steps taken, and counts those.
fn settle(out: &mut Emitter, sweep: &Sweep) {
    out.advance(&sweep.moves, Some(DONE), &[]);
    out.x86.alu(Alu::Sub, FUEL, DONE);
    out.count_vector_steps(DONE);
    if let [only] = sweep.counters[..] {
        out.count(only, Some(DONE));
    }
}

struct Batch<'a> {
    out: &'a mut Emitter,
    sweep: &'a Sweep,
    backwards: bool,
    /// The bits in a state's number.
    bits: usize,
    /// The steps for each byte that [`CASES`] may hold, but for those with the top bit set.
    cases: Vec<Steps>,
    /// Whether those bytes are the symbols of the only tape read.
    direct: bool,
    constants: Constants,
}

impl<'a> Batch<'a> {
    fn new(out: &'a mut Emitter, sweep: &'a Sweep) -> Batch<'a> {
        let bits = sweep.states.len().next_power_of_two().ilog2() as usize;
        let backwards = bits == 0 && sweep.counters.len() == 1 && sweep.lanes().all(|lane| lane.shift < 0);
        let (cases, direct) = match &sweep.reads[..] {
            [only] if only.lane.top < 16 => {
                let steps = |&class: &u8| sweep.cases.get(usize::from(class)).copied().unwrap_or_default();
                (only.classes[..=usize::from(only.lane.top)].iter().map(steps).collect(), true)
            }
            _ => (sweep.cases.clone(), false),
        };
        Batch { out, sweep, backwards, bits, cases, direct, constants: Constants::default() }
    }

    /// Puts the number of steps taken in `RDX`, and goes to `whole` if that is all of them.
    fn measure(&mut self, whole: Label) {
        self.find_ends();
        // With no end to find this gives 32, and sets the carry flag.
        self.out.x86.count32(if self.backwards { Count::LeadingZeros } else { Count::TrailingZeros }, RDX);
        self.out.x86.jump_if(BELOW, whole);
    }

    /// Sets a bit of `RDX` for each step before which the sweep would end.
    fn find_ends(&mut self) {
        let plain = self.direct && self.bits == 0;
        // Most sweeps end at a blank and nowhere else, and one comparison finds that.
        if plain
            && self.cases.len() > 1
            && (0..).zip(&self.cases).all(|(symbol, steps)| steps[0].is_some() == (symbol > 0))
        {
            let lane = self.sweep.reads[0].lane;
            let (blank, top) = (self.constant(|_| 0), self.constant(|_| lane.top));
            self.load(CELLS, lane);
            self.out.x86.vector(VPCMPEQB, VALUES[0], CELLS, blank);
            self.out.x86.signs(RDX, VALUES[0]);
            if !self.sweep.writes.is_empty() || self.sweep.counters.len() > 1 {
                self.out.x86.vector(VPMINUB, CASES, CELLS, top);
            }
            return;
        }
        self.classify();
        if plain {
            return self.cases_where(RDX, |steps| steps[0].is_none());
        }
        self.find_states();
        self.steps_where(RDX, |step| step.is_some());
        self.out.x86.not32(RDX);
    }

    fn classify(&mut self) {
        for (index, source) in self.sweep.reads.iter().enumerate() {
            let cells = if self.direct { CASES } else { CELLS };
            self.load(cells, source.lane);
            let top = self.constant(|_| source.lane.top);
            self.out.x86.vector(VPMINUB, cells, cells, top);
            if !self.direct {
                let class = if index == 0 { CASES } else { VALUES[0] };
                self.look_up(class, cells, &source.classes[..=usize::from(source.lane.top)]);
                if index > 0 {
                    self.out.x86.vector(VPADDUSB, CASES, CASES, class);
                }
            }
        }
    }

    fn find_states(&mut self) {
        if self.sweep.is_tangled() {
            self.follow();
        } else {
            (0..self.bits).for_each(|bit| self.carry(bit));
        }
    }

    /// A step sets, clears or keeps a bit of the state just as a column of a sum does the carry, so
    /// one addition finds it before every step. Inversions are first taken out as a running parity.
    fn carry(&mut self, bit: usize) {
        let (from_zero, from_one, result) = (RCX, RDX, BITS[bit]);
        self.cases_where(from_zero, |steps| next_bit(steps, bit)[0]);
        self.cases_where(from_one, |steps| next_bit(steps, bit)[1]);
        let x86 = &mut self.out.x86;
        x86.load(result, PHASE);
        if self.bits > 1 {
            x86.shift(Shift::Right, result, bit as u8);
            x86.alu_constant(Alu::And, result, 1);
        }
        if self.sweep.flips() {
            // The first bit counts as one more inversion, which leaves the addition none to carry in.
            let passes = from_one;
            x86.alu(Alu::Xor, passes, from_zero);
            x86.load(RAX, from_zero);
            x86.alu(Alu::And, RAX, passes);
            x86.alu(Alu::Add, RAX, RAX);
            x86.alu(Alu::Or, result, RAX);
            for places in [1, 2, 4, 8, 16, 32] {
                x86.load(RAX, result);
                x86.shift(Shift::Left, RAX, places);
                x86.alu(Alu::Xor, result, RAX);
            }
            x86.alu(Alu::Xor, from_zero, result);
            x86.bits(ANDN, from_zero, passes, from_zero);
            x86.alu(Alu::Add, from_zero, from_zero);
            x86.alu(Alu::Add, from_zero, passes);
            x86.alu(Alu::Xor, from_zero, passes);
            x86.alu(Alu::Xor, result, from_zero);
        } else {
            x86.alu(Alu::Add, result, from_zero);
            x86.alu(Alu::Add, result, from_one);
            x86.alu(Alu::Xor, from_zero, from_one);
            x86.alu(Alu::Xor, result, from_zero);
        }
    }

    /// Follows the state of a tangled sweep from step to step.
    fn follow(&mut self) {
        let next = |steps: &Steps| {
            (0..).zip(steps).map(|(from, step)| step.map_or(0, |s| s.next << (2 * from))).sum()
        };
        let table: Vec<u8> = self.cases.iter().map(next).collect();
        self.look_up(VALUES[0], CASES, &table);
        let (doubled, after) = (RCX, RDX);
        let scratch = self.out.scratch(0);
        self.out.x86.vector_move(VMOVDQU_STORE, VALUES[0], scratch);
        self.out.x86.load(doubled, PHASE);
        self.out.x86.alu(Alu::Add, doubled, doubled);
        self.out.x86.set(after, 0);
        for step in 0..WIDTH as usize {
            let entry = self.out.scratch(step);
            let x86 = &mut self.out.x86;
            x86.load8(RAX, entry);
            x86.alu(Alu::Add, RAX, RAX);
            x86.bits(SHRX, doubled, doubled, RAX);
            x86.alu_constant(Alu::And, doubled, 6);
            x86.alu(Alu::Or, after, doubled);
            x86.shift(Shift::RotateRight, after, 2);
        }
        let x86 = &mut self.out.x86;
        for (bit, result) in (0..).zip(BITS) {
            x86.shift(Shift::RotateRight, after, 1);
            x86.set(RAX, 0x5555_5555_5555_5555);
            x86.bits(PEXT, result, after, RAX);
            x86.alu(Alu::Add, result, result);
            x86.load(RAX, PHASE);
            x86.shift(Shift::Right, RAX, bit);
            x86.alu_constant(Alu::And, RAX, 1);
            x86.alu(Alu::Or, result, RAX);
        }
    }

    /// Writes and counts the steps taken, whose number is in `RDX`, and finds the state after them.
    fn finish(&mut self, whole: bool) {
        if !self.sweep.writes.is_empty() {
            if (0..self.sweep.writes.len()).any(|index| self.tables(index).len() > 1) {
                (0..self.bits)
                    .for_each(|bit| self.constants.spread(&mut self.out.x86, MASKS[bit], BITS[bit]));
            }
            if !whole {
                self.mark_not_taken();
            }
            (0..self.sweep.writes.len()).for_each(|index| self.write(index, whole));
        }
        if self.sweep.counters.len() > 1 {
            for &counter in &self.sweep.counters {
                self.steps_where(RCX, |step| step.is_some_and(|step| step.counter == counter));
                self.out.x86.bits(BZHI, RCX, RDX, RCX);
                self.out.x86.count32(Count::Ones, RCX);
                self.out.count(counter, Some(RCX));
            }
        }
        let x86 = &mut self.out.x86;
        for (&bits, to) in BITS[..self.bits].iter().zip([PHASE, RAX]) {
            x86.bits(SHRX, to, RDX, bits);
            x86.alu_constant(Alu::And, to, 1);
        }
        if self.bits > 1 {
            x86.alu(Alu::Add, RAX, RAX);
            x86.alu(Alu::Or, PHASE, RAX);
        }
    }

    fn write(&mut self, index: usize, whole: bool) {
        let lane = self.sweep.writes[index];
        let keeps = self.cases.iter().flatten().flatten().any(|step| step.symbols[index] == KEEP);
        let tables = self.tables(index);
        for (table, value) in tables.iter().zip(VALUES) {
            let mut symbols = table.iter().flatten();
            match symbols.next().filter(|&first| symbols.all(|symbol| symbol == first)) {
                Some(&always) => {
                    let always = self.constant(|_| always);
                    self.out.x86.vector_move(VMOVDQU, value, always);
                }
                None => self.look_up(
                    value,
                    CASES,
                    &table.iter().map(|symbol| symbol.unwrap_or(0)).collect::<Vec<u8>>(),
                ),
            }
        }
        for (bit, mask) in MASKS.into_iter().enumerate().take(tables.len().ilog2() as usize) {
            for state in (0..tables.len()).step_by(2 << bit) {
                self.out.x86.blend(VALUES[state], VALUES[state + (1 << bit)], mask);
            }
        }
        let (symbols, mut unchanged) = (VALUES[0], (!whole).then_some(NOT_TAKEN));
        if keeps {
            let keep = self.constant(|_| KEEP);
            self.out.x86.vector(VPCMPEQB, VALUES[1], symbols, keep);
            if let Some(others) = unchanged.replace(VALUES[1]) {
                self.out.x86.vector(VPOR, VALUES[1], VALUES[1], others);
            }
        }
        if let Some(unchanged) = unchanged {
            self.load(CELLS, lane);
            self.out.x86.blend(symbols, CELLS, unchanged);
        }
        self.turn(symbols, lane);
        let cells = self.cells(lane);
        self.out.x86.vector_move(VMOVDQU_STORE, symbols, cells);
    }

    /// What is written on a tape in each case: one table for each state, or one for all if they agree.
    fn tables(&self, index: usize) -> Vec<Vec<Option<u8>>> {
        let symbol = |step: &Step| step.symbols[index];
        let any = |steps: &Steps| steps.iter().flatten().next().map(symbol);
        if self.cases.iter().all(|steps| steps.iter().flatten().all(|step| Some(symbol(step)) == any(steps)))
        {
            return vec![self.cases.iter().map(any).collect()];
        }
        let table = |state: usize| self.cases.iter().map(|steps| steps[state].as_ref().map(symbol)).collect();
        (0..1 << self.bits).map(table).collect()
    }

    fn mark_not_taken(&mut self) {
        let x86 = &mut self.out.x86;
        let bands = x86.table([[0xff; 32], [0; 32], [0xff; 32]].as_flattened());
        let mut start = RDX;
        if !self.backwards {
            start = RAX;
            x86.set(start, 2 * WIDTH as u64);
            x86.alu(Alu::Sub, start, RDX);
        }
        x86.vector_move(VMOVDQU, NOT_TAKEN, Mem(IMAGE, Some((start, 0)), bands));
    }

    /// Sets a bit for each step that passes a test, which `None` must fail. Uses `RAX`.
    fn steps_where(&mut self, to: Reg, test: impl Fn(Option<Step>) -> bool) {
        let states = self.sweep.states.len();
        if self.cases.iter().all(|steps| steps[..states].iter().all(|&step| test(step) == test(steps[0]))) {
            return self.cases_where(to, |steps| test(steps[0]));
        }
        self.out.x86.set(to, 0);
        for state in 0..states {
            self.cases_where(RAX, |steps| test(steps[state]));
            for (bit, &bits) in BITS[..self.bits].iter().enumerate() {
                match state >> bit & 1 {
                    1 => self.out.x86.alu(Alu::And, RAX, bits),
                    _ => self.out.x86.bits(ANDN, RAX, bits, RAX),
                }
            }
            self.out.x86.alu(Alu::Or, to, RAX);
        }
    }

    fn cases_where(&mut self, to: Reg, test: impl Fn(&Steps) -> bool) {
        let table: Vec<u8> = self.cases.iter().map(|steps| u8::from(test(steps)) << 7).collect();
        self.look_up(VALUES[0], CASES, &table);
        self.out.x86.signs(to, VALUES[0]);
    }

    /// An index past the table gives 0, if its top bit is set.
    fn look_up(&mut self, to: Ymm, indices: Ymm, table: &[u8]) {
        for (bank, entries) in table.chunks(16).enumerate() {
            let mut within = indices;
            if table.len() > 16 {
                // This sets the top bit of all but the bank's own indices.
                let (first, rest) = (self.constant(|_| 16 * bank as u8), self.constant(|_| 0x70));
                within = WORK[0];
                self.out.x86.vector(VPSUBB, within, indices, first);
                self.out.x86.vector(VPADDUSB, within, within, rest);
            }
            let entry = |byte: u8| entries.get(usize::from(byte % 16)).copied().unwrap_or(0);
            let found = if bank == 0 { to } else { WORK[1] };
            let entries: Ymm = self.constants.register(&mut self.out.x86, found, entry);
            self.out.x86.vector(VPSHUFB, found, entries, within);
            if bank > 0 {
                self.out.x86.vector(VPOR, to, to, found);
            }
        }
    }

    fn load(&mut self, to: Ymm, lane: Lane) {
        let cells = self.cells(lane);
        self.out.x86.vector_move(if lane.shift == 0 { VPBROADCASTB } else { VMOVDQU }, to, cells);
        self.turn(to, lane);
    }

    /// Where the batch's cells of a tape are. Uses `RAX`.
    fn cells(&mut self, lane: Lane) -> Mem {
        let cell = self.out.cell(lane.tape);
        match lane.shift {
            0 => cell,
            1 => Mem(cell.0, Some((DONE, 0)), 0),
            _ => Mem(cell.0, Some((BACK, 0)), 1 - WIDTH),
        }
    }

    /// Changes between the order on a tape and the order in the batch.
    fn turn(&mut self, cells: Ymm, lane: Lane) {
        if lane.shift < 0 && !self.backwards {
            let reversed = self.constant(|byte| 15 - byte % 16);
            self.out.x86.vector(VPSHUFB, cells, cells, reversed);
            self.out.x86.swap_halves(cells);
        }
    }

    fn constant(&mut self, byte: impl Fn(u8) -> u8) -> Operand {
        self.constants.get(&mut self.out.x86, byte)
    }
}
