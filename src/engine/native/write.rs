//! Emits the writes of a branch, whose cases may each write something else.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::emit::{Emitter, MEMORY};
use super::plan::{Branch, Column, Plan};

/// In a table of symbols to write: leave the cell as it is.
const KEEP: u16 = 0x100;

/// A case, and the symbol that it writes or [`KEEP`].
type Row = (usize, u16);

impl Emitter<'_> {
    pub(super) fn write(&mut self, plan: &Plan, branch: &Branch) {
        let mut tapes: Vec<u16> =
            branch.cases.iter().flat_map(|(_, writes)| writes).map(|write| write.0).collect();
        tapes.sort_unstable();
        tapes.dedup();
        let symbols: Vec<Value> = tapes.iter().map(|&tape| self.symbol_for(plan, branch, tape)).collect();
        // Only now, since the case is read off the same cells.
        for (tape, symbol) in tapes.into_iter().zip(symbols) {
            let cell: Value = self.under_head(tape);
            self.builder.ins().istore8(MEMORY, symbol, cell, 0);
        }
    }

    /// Looks the symbol up by as few of the columns as will do.
    fn symbol_for(&mut self, plan: &Plan, branch: &Branch, tape: u16) -> Value {
        let row = |(case, writes): &(usize, Vec<(u16, u8)>)| {
            let written: Option<u8> = writes.iter().find(|write| write.0 == tape).map(|write| write.1);
            (*case, written.or(plan.symbol(*case, tape)).map_or(KEEP, u16::from))
        };
        let mut rows: Vec<Row> = branch.cases.iter().map(row).collect();
        let mut needed: Vec<&Column> = Vec::new();
        for column in &plan.columns {
            match without(column, &rows) {
                Some(fewer) => rows = fewer,
                None => needed.push(column),
            }
        }
        let symbol: Value = if needed.is_empty() {
            self.number(u64::from(rows[0].1))
        } else {
            let mut table: Vec<u16> = vec![0; plan.cases];
            rows.iter().for_each(|&(case, symbol)| table[case] = symbol);
            let address: usize = self.code.keep(table);
            let (start, case): (Value, Value) = (self.number(address as u64), self.case(needed));
            let offset: Value = self.builder.ins().ishl_imm_u(case, 1);
            let entry: Value = self.builder.ins().iadd(start, offset);
            self.builder.ins().uload16(I64, MEMORY, entry, 0)
        };
        if rows.iter().all(|&(_, symbol)| symbol != KEEP) {
            return symbol;
        }
        let old: Value = self.read(tape);
        let keep: Value = self.builder.ins().icmp_imm_u(IntCC::Equal, symbol, i64::from(KEEP));
        self.builder.ins().select(keep, old, symbol)
    }
}

/// The rows with this column at 0, if that leaves each case one symbol.
fn without(column: &Column, rows: &[Row]) -> Option<Vec<Row>> {
    let flatten = |&(case, symbol): &Row| (case - usize::from(column.value(case)) * column.weight, symbol);
    let mut rows: Vec<Row> = rows.iter().map(flatten).collect();
    rows.sort_unstable();
    rows.dedup();
    rows.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(rows)
}
