//! Turns the rules of a few states into the lookup tables of a sweep.

use super::shape::{DEAD, KEEP, Lane, MOST_CASES, MOST_LANES, MOST_STATES, Source, Step, Steps, Sweep};
use crate::engine::rule::{RuleId, TapeSet};
use crate::engine::table::Table;
use crate::machine::{StateId, Symbol};

/// States that tell apart more combinations of symbols than this are left to single steps.
const MOST_COMBINATIONS: usize = 1 << 12;

/// Whether a rule can be a step of a sweep with these moves. It must write no cell that the next
/// step could see.
pub fn may_repeat(table: &Table, rule: RuleId, moves: &[(u16, i8)]) -> bool {
    let fresh = |(tape, symbol): (u16, u8)| symbol != KEEP && moves.iter().any(|&(moved, _)| moved == tape);
    table.is_ordinary(rule) && table.moves(rule) == moves && table.changes(rule).all(fresh)
}

/// `None` if the states do not fit a sweep's limits.
pub fn build(table: &Table, states: &[StateId], moves: &[(u16, i8)], counting: bool) -> Option<Sweep> {
    // Three or four states can be split by two bits in three ways, and one may be untangled.
    let mut states: Vec<StateId> = states.to_vec();
    for _ in 0..2 {
        let sweep: Sweep = build_in_order(table, &states, moves, counting)?;
        if !sweep.is_tangled() {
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
        Some(Step { next: next as u8, symbols, counter: if counting { table.counter(rule) } else { 0 } })
    };
    let mut steps: Vec<Steps> = (0..combinations)
        .map(|combination| std::array::from_fn(|number| step(*states.get(number)?, combination)))
        .collect();

    for (index, written) in writes.iter().enumerate() {
        let Some(lane) = reads.iter().position(|read| read.tape == written.tape) else { continue };
        let old =
            |combination: usize| Some(symbol(combination, lane) as u8).filter(|&old| old < reads[lane].top);
        spell_out(&mut steps, index, old);
    }

    let mut cases: usize = 1;
    let mut kept: Vec<Source> = Vec::new();
    let mut case_of: Vec<usize> = vec![0; combinations];
    for (lane, &size) in sizes.iter().enumerate() {
        let mut slices: Vec<Vec<&Steps>> = vec![Vec::new(); size];
        for (combination, steps) in steps.iter().enumerate() {
            slices[symbol(combination, lane)].push(steps);
        }
        let classes: Vec<Option<usize>> = classify(&slices);
        // Only the rules that end the sweep look at this tape.
        if classes.iter().all(|&class| class == Some(0)) && (!kept.is_empty() || lane + 1 < sizes.len()) {
            continue;
        }
        let count = classes.iter().flatten().max()? + 1;
        if cases * count > MOST_CASES || kept.len() == MOST_LANES {
            return None;
        }
        let value = |symbol: usize| classes[symbol.min(size - 1)].map_or(DEAD, |class| (class * cases) as u8);
        (0..combinations).for_each(|index| case_of[index] += usize::from(value(symbol(index, lane))));
        let top = classes.iter().rposition(|&class| class != classes[size - 1]).map_or(0, |last| last + 1);
        kept.push(Source {
            lane: Lane { top: top as u8, ..reads[lane] },
            classes: std::array::from_fn(value),
        });
        cases *= count;
    }

    let mut by_case: Vec<Steps> = vec![[None; MOST_STATES]; cases];
    for (&steps, &case) in steps.iter().zip(&case_of).filter(|&(_, &case)| case < cases) {
        by_case[case] = steps;
    }
    let mut counters: Vec<u32> = by_case.iter().flatten().flatten().map(|step| step.counter).collect();
    counters.sort_unstable();
    counters.dedup();
    Some(Sweep {
        reads: kept,
        writes,
        moves: moves.to_vec(),
        states: states.to_vec(),
        cases: by_case,
        counters,
        touched: repeating.iter().fold(TapeSet::default(), |all, &rule| all.with(table.touched(rule))),
        runs: 0,
        steps: 0,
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

/// Has the steps that leave a cell alone write its `old` symbol instead, if that makes them more
/// alike. A sum then need not tell a blank from a zero, and erasing always writes a blank.
fn spell_out(all: &mut [Steps], lane: usize, old: impl Fn(usize) -> Option<u8>) {
    let written: Vec<u8> = all.iter().flatten().flatten().map(|step| step.symbols[lane]).collect();
    let mut kept: Vec<(&mut u8, Option<u8>)> = Vec::new();
    for (combination, steps) in all.iter_mut().enumerate() {
        let symbols = steps.iter_mut().flatten().map(|step| &mut step.symbols[lane]);
        kept.extend(symbols.filter(|symbol| **symbol == KEEP).map(|symbol| (symbol, old(combination))));
    }
    if kept.iter().all(|(_, old)| old.is_some_and(|old| written.contains(&old))) {
        kept.into_iter().for_each(|(symbol, old)| *symbol = old.unwrap_or(KEEP));
    }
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
