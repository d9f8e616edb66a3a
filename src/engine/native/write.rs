//! Emits what differs between the cases of a branch: the symbols written, and the state that a sweep starts in.

use super::decide::look_up;
use super::emit::{Emitter, PHASE, RAX, SPARE};
use super::plan::{Branch, Case, Column, Plan};
use super::x86::{Alu, EQUAL, Reg};

/// In a table of symbols to write: leave the cell as it is.
const KEEP: u16 = 0x100;

/// A case, and a value for it.
type Row = (usize, u16);

/// A value for each case of a branch, by as few of the columns as will do. The rows have the others at 0.
pub struct Choice<'p> {
    columns: Vec<&'p Column>,
    rows: Vec<Row>,
}

/// What a branch writes on one tape.
pub struct Write<'p> {
    tape: u16,
    symbol: Choice<'p>,
}

impl<'p> Choice<'p> {
    fn new(plan: &'p Plan, branch: &Branch, value: impl Fn(&Case) -> u16) -> Choice<'p> {
        let rows = branch.cases.iter().map(|case| (case.number, value(case))).collect();
        let mut choice = Choice { columns: Vec::new(), rows };
        for column in &plan.columns {
            match without(column, &choice.rows) {
                Some(fewer) => choice.rows = fewer,
                None => choice.columns.push(column),
            }
        }
        choice
    }

    fn varies(&self) -> bool {
        !self.columns.is_empty()
    }

    fn load(&self, out: &mut Emitter, plan: &Plan, to: Reg) {
        if !self.varies() {
            return out.x86.set(to, u64::from(self.rows[0].1));
        }
        let mut by_case = vec![0; plan.cases];
        self.rows.iter().for_each(|&(case, value)| by_case[case] = value);
        look_up(out, to, &self.columns, &by_case);
    }
}

pub fn set_phase(out: &mut Emitter, plan: &Plan, branch: &Branch) {
    Choice::new(plan, branch, |case| u16::from(case.phase)).load(out, plan, PHASE);
}

/// `None` if more symbols depend on the case than there are registers to hold them.
pub fn writes<'p>(plan: &'p Plan, branch: &Branch) -> Option<Vec<Write<'p>>> {
    let mut tapes: Vec<u16> =
        branch.cases.iter().flat_map(|case| &case.writes).map(|write| write.0).collect();
    tapes.sort_unstable();
    tapes.dedup();
    let writes: Vec<Write> = tapes.into_iter().map(|tape| write_on(plan, branch, tape)).collect();
    (writes.iter().filter(|write| write.symbol.varies()).count() <= SPARE.len()).then_some(writes)
}

fn write_on<'p>(plan: &'p Plan, branch: &Branch, tape: u16) -> Write<'p> {
    let symbol = |case: &Case| {
        let written = case.writes.iter().find(|write| write.0 == tape).map(|write| write.1);
        written.or(plan.symbol(case.number, tape)).map_or(KEEP, u16::from)
    };
    Write { tape, symbol: Choice::new(plan, branch, symbol) }
}

/// The rows with this column at 0, if that leaves each case one symbol.
fn without(column: &Column, rows: &[Row]) -> Option<Vec<Row>> {
    let flatten = |&(case, symbol): &Row| (case - usize::from(column.value(case)) * column.weight, symbol);
    let mut rows: Vec<Row> = rows.iter().map(flatten).collect();
    rows.sort_unstable();
    rows.dedup();
    rows.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(rows)
}

pub fn emit(out: &mut Emitter, plan: &Plan, writes: &[Write]) {
    let varying = || writes.iter().filter(|write| write.symbol.varies()).zip(SPARE);
    for (write, symbol) in varying() {
        write.symbol.load(out, plan, symbol);
        if write.symbol.rows.iter().any(|row| row.1 == KEEP) {
            let cell = out.cell(write.tape);
            out.x86.load8(RAX, cell);
            out.x86.alu_constant(Alu::Cmp, symbol, i32::from(KEEP));
            out.x86.load_if(EQUAL, symbol, RAX);
        }
    }
    // Only now, since the case is read off the same cells.
    for (write, symbol) in varying() {
        let cell = out.cell(write.tape);
        out.x86.store8(cell, symbol);
    }
    for write in writes.iter().filter(|write| !write.symbol.varies()) {
        let cell = out.cell(write.tape);
        out.x86.store8_constant(cell, write.symbol.rows[0].1 as u8);
    }
}
