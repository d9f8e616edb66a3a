//! Turns the rules of a few states into the lookup tables of a sweep.

use super::{Bank, DEAD, GOES_ON, KEEP, Lane, Lanes, MOST_CASES, MOST_LANES, NEXT, Sweep};
use crate::engine::{RuleId, Table};
use crate::machine::{StateId, Symbol};

/// States that tell apart more combinations of symbols than this are left to single steps.
const MOST_COMBINATIONS: usize = 1 << 12;

/// One step of a sweep.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Step {
    next: usize,
    symbols: [u8; MOST_LANES],
    counter: u32,
}

/// The step that each state takes on one combination of symbols, or `None` where the sweep ends.
type Steps = Vec<Option<Step>>;

/// Whether a rule can be a step of a sweep with these moves. It must write no cell that the next
/// step could see.
pub fn may_repeat(table: &Table, rule: RuleId, moves: &[(u16, i8)]) -> bool {
    let fresh = |(tape, symbol): (u16, u8)| symbol != KEEP && moves.iter().any(|&(moved, _)| moved == tape);
    !table.is_hooked(rule) && table.moves(rule) == moves && table.changes(rule).all(fresh)
}

/// `None` if the states do not fit a sweep's limits.
pub fn build(table: &Table, states: &[StateId], moves: &[(u16, i8)], counting: bool) -> Option<Sweep> {
    // Three or four states can be split by two bits in three ways, and one may be untangled.
    let mut states: Vec<StateId> = states.to_vec();
    for _ in 0..2 {
        let sweep: Sweep = build_in_order(table, &states, moves, counting)?;
        if !sweep.tangled {
            return Some(sweep);
        }
        states[..3].rotate_left(1);
    }
    build_in_order(table, &states, moves, counting)
}

fn build_in_order(table: &Table, states: &[StateId], moves: &[(u16, i8)], counting: bool) -> Option<Sweep> {
    let members = states.iter().flat_map(|&state| table.rules_of(state));
    let repeating: Vec<RuleId> = members
        .filter(|&rule| may_repeat(table, rule, moves) && states.contains(&table.rule(rule).next))
        .collect();
    let (reads, writes): (Vec<Lane>, Vec<Lane>) = lanes(table, states, &repeating, moves)?;
    let sizes: Vec<usize> = reads.iter().map(|lane| usize::from(lane.top) + 1).collect();
    let combinations: usize =
        sizes.iter().try_fold(1, |all, size| Some(all * size).filter(|&n| n <= MOST_COMBINATIONS))?;
    // The symbols are the digits of a combination's number.
    let symbol =
        |combination: usize, lane: usize| combination / sizes[..lane].iter().product::<usize>() % sizes[lane];

    let step = |state: StateId, combination: usize| {
        let lane_of = |tape: usize| reads.iter().position(|lane| usize::from(lane.tape) == tape);
        let read =
            |tape: usize| lane_of(tape).map_or(Symbol::BLANK, |lane| Symbol::new(symbol(combination, lane)));
        let rule: RuleId = table.first_match(state, read).filter(|rule| repeating.contains(rule))?;
        let mut symbols: [u8; MOST_LANES] = [KEEP; MOST_LANES];
        for (tape, symbol) in table.changes(rule) {
            symbols[writes.iter().position(|lane| lane.tape == tape)?] = symbol;
        }
        let next: usize = states.iter().position(|&member| member == table.rule(rule).next)?;
        Some(Step { next, symbols, counter: if counting { table.counter(rule) } else { 0 } })
    };
    let steps: Vec<Steps> = (0..combinations)
        .map(|combination| states.iter().map(|&state| step(state, combination)).collect())
        .collect();

    let mut banks: Vec<Bank> = vec![Bank::default(); sizes.iter().max()?.div_ceil(16)];
    let mut cases: usize = 1;
    let mut kept: Vec<Lane> = Vec::new();
    let mut case_of: Vec<usize> = vec![0; combinations];
    for (lane, &size) in sizes.iter().enumerate() {
        let mut slices: Vec<Vec<&Steps>> = vec![Vec::new(); size];
        steps
            .iter()
            .enumerate()
            .for_each(|(combination, steps)| slices[symbol(combination, lane)].push(steps));
        let classes: Vec<Option<usize>> = classify(&slices);
        // Only the rules that end the sweep look at this tape.
        if classes.iter().all(|&class| class == Some(0)) && (!kept.is_empty() || lane + 1 < sizes.len()) {
            continue;
        }
        let count: usize = classes.iter().flatten().max()? + 1;
        if cases * count > MOST_CASES || kept.len() == MOST_LANES {
            return None;
        }
        let value = |symbol: usize| classes[symbol].map_or(DEAD, |class| (class * cases) as u8);
        (0..size).for_each(|symbol| banks[symbol / 16].classes[kept.len()][symbol % 16] = value(symbol));
        (0..combinations).for_each(|index| case_of[index] += usize::from(value(symbol(index, lane))));
        let top: usize =
            classes.iter().rposition(|&class| class != classes[size - 1]).map_or(0, |last| last + 1);
        kept.push(Lane { top: top as u8, ..reads[lane] });
        cases *= count;
    }

    banks.resize(banks.len().max(cases.div_ceil(16)), Bank::default());
    let mut counters: Vec<u32> = Vec::new();
    let (mut flips, mut tangled): (bool, bool) = (false, false);
    for (steps, &case) in steps.iter().zip(&case_of).filter(|&(_, &case)| case < cases) {
        let (bits, independent): ([[u8; 2]; 2], bool) = next_bits(steps);
        flips |= bits.iter().any(|[from_zero, from_one]| from_zero > from_one);
        tangled |= !independent;
        fill(&mut banks[case / 16], case % 16, steps, bits, &mut counters);
    }
    Some(Sweep {
        first: banks.remove(0),
        rest: banks,
        reads: Lanes::new(&kept)?,
        writes: Lanes::new(&writes)?,
        moves: moves.to_vec(),
        states: states.to_vec(),
        cases,
        flips,
        tangled,
        counters,
        tape_count: table.machine.tapes.len(),
    })
}

/// The tapes that the states look at, of which there is at least one, and those that the rules write.
fn lanes(
    table: &Table,
    states: &[StateId],
    rules: &[RuleId],
    moves: &[(u16, i8)],
) -> Option<(Vec<Lane>, Vec<Lane>)> {
    let add =
        |lanes: &mut Vec<Lane>, tape: u16, top: u8| match lanes.iter_mut().find(|lane| lane.tape == tape) {
            Some(lane) => lane.top = lane.top.max(top),
            None => {
                let shift: i8 =
                    moves.iter().find(|&&(moved, _)| moved == tape).map_or(0, |&(_, shift)| shift);
                lanes.push(Lane { tape, shift, top });
            }
        };
    let (mut reads, mut writes): (Vec<Lane>, Vec<Lane>) = (Vec::new(), Vec::new());
    for &state in states {
        table.digits(state)?.iter().for_each(|digit| add(&mut reads, digit.tape, digit.top));
    }
    if reads.is_empty() {
        add(&mut reads, moves[0].0, 0);
    }
    rules.iter().flat_map(|&rule| table.changes(rule)).for_each(|(tape, _)| add(&mut writes, tape, 0));
    (writes.len() <= MOST_LANES).then_some((reads, writes))
}

/// Gives symbols that always lead to the same steps one class, and those that lead to none no class.
fn classify(slices: &[Vec<&Steps>]) -> Vec<Option<usize>> {
    let mut distinct: Vec<&Vec<&Steps>> = Vec::new();
    let classes = slices.iter().map(|slice| {
        slice.iter().copied().flatten().flatten().next()?;
        distinct.iter().position(|&known| known == slice).or_else(|| {
            distinct.push(slice);
            Some(distinct.len() - 1)
        })
    });
    classes.collect()
}

/// What one case makes of each bit of the state when it is 0 and when it is 1, and whether that
/// holds whatever the other bit is.
fn next_bits(steps: &Steps) -> ([[u8; 2]; 2], bool) {
    let mut seen: [[Option<u8>; 2]; 2] = [[None; 2]; 2];
    let mut independent: bool = true;
    for (state, step) in steps.iter().enumerate() {
        let Some(step) = step else { continue };
        for (bit, seen) in seen.iter_mut().enumerate() {
            let value: u8 = (step.next >> bit & 1) as u8;
            independent &= *seen[state >> bit & 1].get_or_insert(value) == value;
        }
    }
    // Where the sweep ends any value will do, and these never make an inversion.
    (seen.map(|[from_zero, from_one]| [from_zero.unwrap_or(0), from_one.unwrap_or(1)]), independent)
}

/// Enters one case.
fn fill(bank: &mut Bank, index: usize, steps: &Steps, bits: [[u8; 2]; 2], counters: &mut Vec<u32>) {
    for (value, place) in bits.as_flattened().iter().zip(NEXT.as_flattened()) {
        bank.flow[index] |= value << place;
    }
    for (state, step) in steps.iter().enumerate() {
        let Some(step) = step else { continue };
        bank.flow[index] |= 1 << GOES_ON[state];
        bank.next[index] |= (step.next as u8) << (2 * state);
        for (lane, &symbol) in step.symbols.iter().enumerate() {
            bank.symbols[state][lane][index] = symbol;
        }
        let known: Option<usize> = counters.iter().position(|&known| known == step.counter);
        bank.counters[state][index] = known.unwrap_or(counters.len()) as u8;
        counters.extend(known.is_none().then_some(step.counter));
    }
}
