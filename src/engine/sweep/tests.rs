//! Which loops count as sweeps. That they run exactly is tested in `run`.

use std::collections::BTreeSet;

use super::find::Sweeps;
use super::shape::Sweep;
use crate::engine::random;
use crate::engine::table::Table;
use crate::machine::{Machine, StateId};

fn each_sweep(machine: &Machine, visit: impl FnMut(&Sweep)) {
    let (table, mut sweeps) = (Table::new(machine), Sweeps::new(false));
    for state in (0..machine.states.len()).map(StateId::new) {
        table.rules_of(state).for_each(|rule| _ = sweeps.find(&table, state, rule));
    }
    sweeps.all.iter().for_each(visit);
}

/// The states, tapes read, tapes written and cases of each sweep.
fn shapes(text: &str) -> Vec<[usize; 4]> {
    let mut shapes = Vec::new();
    each_sweep(&random::table(text), |s| {
        shapes.push([s.states.len(), s.reads.len(), s.writes.len(), s.cases.len()])
    });
    shapes
}

#[test]
fn a_scan_that_rewrites_what_it_reads_writes_nothing() {
    assert_eq!(shapes("0 0 R 0; 1 1 R 0; _ * L 1"), [[1, 1, 0, 1]]);
}

#[test]
fn copying_and_reversing_are_sweeps() {
    assert_eq!(shapes("0* *0 RR 0; 1* *1 RR 0; ** ** ** 1"), [[1, 1, 1, 2]]);
    assert_eq!(shapes("0* _0 LR 0; 1* _1 LR 0; ** ** ** 1"), [[1, 1, 2, 2]]);
}

#[test]
fn addition_is_one_sweep_of_two_states() {
    let add = "_* ** ** 2; 11 *0 RR 1; 1* *1 RR 0; *1 *1 RR 0; ** *0 RR 0
               11 *1 RR 1; 1* *0 RR 1; *1 *0 RR 1; ** *1 RR 0";
    assert_eq!(shapes(add), [[2, 2, 1, 6]]);
}

#[test]
fn comparison_is_one_sweep_of_three_states() {
    let state = |same: u8| format!("_* ** ** 3; 01 ** RR 1; 10 ** RR 2; ** ** RR {same}\n");
    assert_eq!(shapes(&[state(0), state(1), state(2)].concat()), [[3, 2, 0, 9]]);
}

#[test]
fn a_loop_that_writes_under_a_still_head_is_none() {
    assert!(shapes("10 *1 R* 0; 11 *0 R* 0; ** ** ** 1").is_empty());
}

#[test]
fn the_random_tables_hold_sweeps_of_every_kind() {
    let mut kinds = BTreeSet::new();
    for seed in 0..600 {
        each_sweep(&random::loops(seed).0, |sweep| {
            let lanes = || sweep.lanes();
            let shifts: BTreeSet<i8> = lanes().map(|lane| lane.shift).collect();
            kinds.insert(format!(
                "{} states, {shifts:?}, writes {}",
                sweep.states.len(),
                !sweep.writes.is_empty()
            ));
            kinds.extend(sweep.flips().then(|| "flips".to_owned()));
            kinds.extend(sweep.is_tangled().then(|| "tangled".to_owned()));
            kinds.extend((sweep.cases.len() > 16).then(|| "many cases".to_owned()));
            kinds.extend(lanes().any(|lane| lane.top >= 16).then(|| "many symbols".to_owned()));
            kinds.extend(shifts.contains(&0).then(|| "a still head".to_owned()));
        });
    }
    let mut wanted =
        ["flips", "tangled", "many cases", "many symbols", "a still head"].map(str::to_owned).to_vec();
    for states in 1..=4 {
        for shifts in ["{-1}", "{1}", "{-1, 1}"] {
            wanted.push(format!("{states} states, {shifts}, writes true"));
            wanted.extend((states <= 2).then(|| format!("{states} states, {shifts}, writes false")));
        }
    }
    wanted.retain(|kind| !kinds.contains(kind));
    assert_eq!(wanted, [""; 0]);
}
