//! Emits the writes of a branch, whose cases may each write something else.

use super::decide::look_up;
use super::emit::{Emitter, RAX, SPARE};
use super::plan::{Branch, Case, Column, Plan};
use super::x86::{Alu, EQUAL};

/// In a table of symbols to write: leave the cell as it is.
const KEEP: u16 = 0x100;

/// A case, and the symbol that it writes or [`KEEP`].
type Row = (usize, u16);

/// What a branch writes on one tape.
pub struct Write<'p> {
    tape: u16,
    /// As few of the columns as will do. The rows have the others at 0.
    columns: Vec<&'p Column>,
    rows: Vec<Row>,
}

/// `None` if more symbols depend on the case than there are registers to hold them.
pub fn writes<'p>(plan: &'p Plan, branch: &Branch) -> Option<Vec<Write<'p>>> {
    let mut tapes: Vec<u16> =
        branch.cases.iter().flat_map(|case| &case.writes).map(|write| write.0).collect();
    tapes.sort_unstable();
    tapes.dedup();
    let writes: Vec<Write> = tapes.into_iter().map(|tape| write_on(plan, branch, tape)).collect();
    (writes.iter().filter(|write| !write.columns.is_empty()).count() <= SPARE.len()).then_some(writes)
}

fn write_on<'p>(plan: &'p Plan, branch: &Branch, tape: u16) -> Write<'p> {
    let row = |case: &Case| {
        let written = case.writes.iter().find(|write| write.0 == tape).map(|write| write.1);
        (case.number, written.or(plan.symbol(case.number, tape)).map_or(KEEP, u16::from))
    };
    let mut write = Write { tape, columns: Vec::new(), rows: branch.cases.iter().map(row).collect() };
    for column in &plan.columns {
        match without(column, &write.rows) {
            Some(fewer) => write.rows = fewer,
            None => write.columns.push(column),
        }
    }
    write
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
    let varying = || writes.iter().filter(|write| !write.columns.is_empty()).zip(SPARE);
    for (write, symbol) in varying() {
        let mut by_case = vec![0; plan.cases];
        write.rows.iter().for_each(|&(case, symbol)| by_case[case] = symbol);
        look_up(out, symbol, &write.columns, &by_case);
        if by_case.contains(&KEEP) {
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
    for write in writes.iter().filter(|write| write.columns.is_empty()) {
        let cell = out.cell(write.tape);
        out.x86.store8_constant(cell, write.rows[0].1 as u8);
    }
}
