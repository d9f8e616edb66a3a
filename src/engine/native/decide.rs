//! Emits the tests that lead from a state to one of its branches.
//!
//! A test on a single tape is preferred. It need not wait for the other heads, so a wrong guess
//! by the processor comes to light sooner.

use super::emit::{Emitter, IMAGE, PHASE, RAX, RCX};
use super::plan::{Column, Plan};
use super::x86::{Alu, BELOW, Condition, EQUAL, Label, Mem, NOT_BELOW, NOT_EQUAL, Reg};

/// With more branches than this, a jump table beats tests.
const MOST_TESTED: usize = 8;
/// A set of symbols is held as the bits of one number.
const LARGEST_SET: usize = 64;

#[derive(Clone, Copy)]
struct Arm {
    case: usize,
    branch: usize,
}

/// Goes to the label of the branch for the symbols under the heads. Says whether the first branch
/// is reached by falling through, and so must come next.
pub fn decide(out: &mut Emitter, plan: &Plan, labels: &[Label]) -> bool {
    let branches = plan.branches.iter().enumerate();
    let arms: Vec<Arm> = branches
        .flat_map(|(branch, each)| each.cases.iter().map(move |case| Arm { case: case.number, branch }))
        .collect();
    if labels.len() <= MOST_TESTED {
        tests(out, plan, labels, &arms);
        return true;
    }
    let mut targets = vec![labels[0]; plan.cases];
    arms.iter().for_each(|arm| targets[arm.case] = labels[arm.branch]);
    let table = out.x86.table_of_labels(&targets);
    case(out, &plan.columns.iter().collect::<Vec<&Column>>());
    out.x86.load32(RAX, Mem(IMAGE, Some((RCX, 2)), table));
    out.x86.alu(Alu::Add, RAX, IMAGE);
    out.x86.jump_to(RAX);
    false
}

/// Tells apart the cases that are still possible. The first is the likeliest, and falls through.
fn tests(out: &mut Emitter, plan: &Plan, labels: &[Label], arms: &[Arm]) {
    let likeliest = arms[0].branch;
    if arms.iter().all(|arm| arm.branch == likeliest) {
        return;
    }
    // A branch that is never taken may as well be reached two ways.
    let used: Vec<Arm> = arms.iter().copied().filter(|arm| plan.branches[arm.branch].visits > 0).collect();
    let split_of =
        |arms: &[Arm]| plan.columns.iter().find_map(|column| Some((column, clean_split(column, arms)?)));
    let (is_inside, (inside, outside)): (Condition, (Vec<Arm>, Vec<Arm>)) =
        match split_of(arms).or_else(|| split_of(&used)) {
            Some((column, values)) => (
                symbol_is_in(out, column, values),
                arms.iter().partition(|arm| values >> column.value(arm.case) & 1 == 1),
            ),
            None => {
                let mut wanted = vec![0; plan.cases];
                arms.iter().for_each(|arm| wanted[arm.case] = u16::from(arm.branch == likeliest));
                look_up(out, RAX, &plan.columns.iter().collect::<Vec<&Column>>(), &wanted);
                out.x86.alu_constant(Alu::Cmp, RAX, 0);
                (NOT_EQUAL, arms.iter().partition(|arm| arm.branch == likeliest))
            }
        };
    if outside.iter().all(|arm| arm.branch == outside[0].branch) {
        out.x86.jump_if(is_inside.opposite(), labels[outside[0].branch]);
    } else {
        let skip = out.x86.label();
        out.x86.jump_if(is_inside, skip);
        tests(out, plan, labels, &outside);
        out.x86.jump(labels[outside[0].branch]);
        out.x86.bind(skip);
    }
    tests(out, plan, labels, &inside);
}

/// Loads the entry for the case under the heads, with any other columns at 0. Uses `RAX` and `RCX`.
pub fn look_up(out: &mut Emitter, to: Reg, columns: &[&Column], by_case: &[u16]) {
    if let [column] = columns {
        return by_symbol(out, to, column, |value| by_case[value * column.weight]);
    }
    case(out, columns);
    let table = out.x86.table(&by_case.iter().flat_map(|entry| entry.to_le_bytes()).collect::<Vec<u8>>());
    out.x86.load16(to, Mem(IMAGE, Some((RCX, 1)), table));
}

/// Puts the number of the case in `RCX`.
fn case(out: &mut Emitter, columns: &[&Column]) {
    out.x86.set(RCX, 0);
    for column in columns {
        by_symbol(out, RAX, column, |value| (value * column.weight) as u16);
        out.x86.alu(Alu::Add, RCX, RAX);
    }
}

/// Loads a function of a column's value. The table has an entry for any byte.
fn by_symbol(out: &mut Emitter, to: Reg, column: &Column, entry: impl Fn(usize) -> u16) {
    let top = usize::from(column.top);
    let mut entries = [entry(top).to_le_bytes(); 256];
    (0..top).for_each(|value| entries[value] = entry(value).to_le_bytes());
    let table = out.x86.table(entries.as_flattened());
    let symbol = symbol(out, column);
    out.x86.load16(to, Mem(IMAGE, Some((symbol, 1)), table));
}

fn symbol(out: &mut Emitter, column: &Column) -> Reg {
    let Some(tape) = column.tape else { return PHASE };
    let cell = out.cell(tape);
    out.x86.load8(RAX, cell);
    RAX
}

/// Compares, and gives the condition that then holds for these values.
fn symbol_is_in(out: &mut Emitter, column: &Column, values: u64) -> Condition {
    let all = u64::MAX >> (63 - column.top);
    for (values, inside) in [(values, true), (all & !values, false)] {
        let (first, count) = (values.trailing_zeros() as u8, values.count_ones() as u8);
        let (bound, condition) = match column.tape {
            _ if (values >> first).trailing_ones() != u32::from(count) => continue,
            Some(_) if first + count > column.top => (first, NOT_BELOW),
            Some(_) if first == 0 => (count, BELOW),
            Some(_) if count == 1 => (first, EQUAL),
            _ => continue,
        };
        let cell = out.cell(column.tape.expect("matched above"));
        out.x86.compare8(cell, bound);
        return if inside { condition } else { condition.opposite() };
    }
    by_symbol(out, RAX, column, |value| (values >> value & 1) as u16);
    out.x86.alu_constant(Alu::Cmp, RAX, 0);
    NOT_EQUAL
}

/// Some but not all of a column's values, such that no branch has cases both with and without
/// them. The first arm has one of them.
fn clean_split(column: &Column, arms: &[Arm]) -> Option<u64> {
    if usize::from(column.top) >= LARGEST_SET {
        return None;
    }
    let mut of_branch = [0_u64; MOST_TESTED];
    arms.iter().for_each(|arm| of_branch[arm.branch] |= 1 << column.value(arm.case));
    let mut values = of_branch[arms.first()?.branch];
    for _ in 0..MOST_TESTED {
        values = of_branch.iter().fold(values, |all, &more| if all & more != 0 { all | more } else { all });
    }
    of_branch.iter().any(|&others| others & !values != 0).then_some(values)
}
