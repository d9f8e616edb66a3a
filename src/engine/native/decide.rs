//! Emits the tests that lead from a state to one of its branches.
//!
//! A test on a single tape is preferred. It need not wait for the other heads, so a wrong guess
//! by the processor comes to light sooner.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::emit::Emitter;
use super::plan::{Column, Plan};

/// With more branches than this, a jump table beats tests.
const MOST_TESTED: usize = 8;
/// A set of cases or symbols is tested as the bits of one register.
const LARGEST_SET: usize = 64;

/// A case, and the index of its branch.
type Arm = (usize, usize);

impl Emitter<'_> {
    /// Ends the current block, with `blocks` as those of the plan's branches.
    pub(super) fn decide(&mut self, plan: &Plan, blocks: &[Block]) {
        let branches = plan.branches.iter().enumerate();
        let arms: Vec<Arm> = branches
            .flat_map(|(index, branch)| branch.cases.iter().map(move |case| (case.0, index)))
            .collect();
        if blocks.len() > MOST_TESTED {
            self.jump_table(plan, blocks, &arms);
        } else {
            self.tests(plan, blocks, &arms);
        }
    }

    /// Tells apart the cases that are still possible, of which the likeliest comes first.
    fn tests(&mut self, plan: &Plan, blocks: &[Block], arms: &[Arm]) {
        let likeliest: usize = arms[0].1;
        if arms.iter().all(|arm| arm.1 == likeliest) {
            self.builder.ins().jump(blocks[likeliest], &[]);
            return;
        }
        // A branch that is never taken may as well be reached two ways.
        let used: Vec<Arm> = arms.iter().copied().filter(|arm| plan.branches[arm.1].visits > 0).collect();
        let split_of =
            |arms: &[Arm]| plan.columns.iter().find_map(|column| Some((column, clean_split(column, arms)?)));
        let split: Option<(&Column, u64)> = split_of(arms).or_else(|| split_of(&used));
        let (condition, (inside, outside)): (Value, (Vec<Arm>, Vec<Arm>)) = match split {
            Some((column, values)) => {
                let is_inside = |arm: &&Arm| values >> column.value(arm.0) & 1 == 1;
                (self.symbol_is_in(column, values), arms.iter().partition(is_inside))
            }
            None if plan.cases <= LARGEST_SET => {
                let parts: (Vec<Arm>, Vec<Arm>) = arms.iter().partition(|arm| arm.1 == likeliest);
                let case: Value = self.case(&plan.columns);
                (self.is_in(case, parts.0.iter().map(|arm| 1 << arm.0).sum()), parts)
            }
            None => return self.jump_table(plan, blocks, arms),
        };
        let [yes, no]: [Block; 2] = [(); 2].map(|()| self.builder.create_block());
        self.builder.ins().brif(condition, yes, &[], no, &[]);
        for (block, arms) in [(yes, inside), (no, outside)] {
            if plan.branches[arms[0].1].visits == 0 {
                self.builder.set_cold_block(block);
            }
            self.builder.switch_to_block(block);
            self.tests(plan, blocks, &arms);
        }
    }

    fn jump_table(&mut self, plan: &Plan, blocks: &[Block], arms: &[Arm]) {
        let mut targets: Vec<Block> = vec![blocks[arms[0].1]; plan.cases];
        arms.iter().for_each(|&(case, branch)| targets[case] = blocks[branch]);
        let case: Value = self.case(&plan.columns);
        self.switch(case, &targets, &[]);
    }

    /// The number of the case under the heads, with any other columns at 0.
    pub(super) fn case<'p>(&mut self, columns: impl IntoIterator<Item = &'p Column>) -> Value {
        let mut case: Option<Value> = None;
        for column in columns {
            let value: Value = self.value(column);
            let term: Value = match column.weight {
                1 => value,
                weight if weight.is_power_of_two() => {
                    self.builder.ins().ishl_imm_u(value, i64::from(weight.ilog2()))
                }
                weight => self.builder.ins().imul_imm_u(value, weight as i64),
            };
            case = Some(case.map_or(term, |case| self.builder.ins().iadd(case, term)));
        }
        case.unwrap_or_else(|| self.number(0))
    }

    fn symbol(&mut self, column: &Column) -> Value {
        column.tape.map_or(self.sweep_state, |tape| self.read(tape))
    }

    fn value(&mut self, column: &Column) -> Value {
        let (symbol, top): (Value, Value) = (self.symbol(column), self.number(u64::from(column.top)));
        self.builder.ins().umin(symbol, top)
    }

    fn symbol_is_in(&mut self, column: &Column, values: u64) -> Value {
        let (first, count): (u32, u32) = (values.trailing_zeros(), values.count_ones());
        if (values >> first).trailing_ones() != count {
            let value: Value = self.value(column);
            return self.is_in(value, values);
        }
        let symbol: Value = self.symbol(column);
        if first + count > u32::from(column.top) {
            self.builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, symbol, i64::from(first))
        } else if count == 1 {
            self.builder.ins().icmp_imm_u(IntCC::Equal, symbol, i64::from(first))
        } else {
            let offset: Value = self.builder.ins().iadd_imm_s(symbol, -i64::from(first));
            self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, offset, i64::from(count))
        }
    }

    fn is_in(&mut self, value: Value, set: u64) -> Value {
        let set: Value = self.number(set);
        let shifted: Value = self.builder.ins().ushr(set, value);
        self.builder.ins().band_imm_u(shifted, 1)
    }
}

/// Some but not all of a column's values, such that no branch has cases both with and without
/// them. The first arm has one of them.
fn clean_split(column: &Column, arms: &[Arm]) -> Option<u64> {
    if usize::from(column.top) >= LARGEST_SET {
        return None;
    }
    let mut of_branch: [u64; MOST_TESTED] = [0; MOST_TESTED];
    arms.iter().for_each(|&(case, branch)| of_branch[branch] |= 1 << column.value(case));
    let mut values: u64 = of_branch[arms.first()?.1];
    for _ in 0..MOST_TESTED {
        values = of_branch.iter().fold(values, |all, &more| if all & more != 0 { all | more } else { all });
    }
    of_branch.iter().any(|&others| others & !values != 0).then_some(values)
}
