//! The ledger, oracles, costs and the profile.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::{all_engines, inputs};
use crate::engine::random::table;
use crate::formula::Formula;
use crate::machine::{BoxCall, Contract, Event, Machine, SiteId, StateId, TapeId};
use crate::run::{Outcome, Place, RunOptions, Session, Status, run};

fn call(from: u32, row: Option<usize>, resume: u32) -> Option<Event> {
    let tapes = (0..3).map(TapeId).collect();
    let black_box = row.map(|row| BoxCall { row, tapes, resume: Some(StateId(resume)) });
    Some(Event::Call { from: SiteId(from), black_box })
}

/// One step, a call of `M` that takes two steps and has a call of `S` of three inside, one step.
fn nested(formula: &str) -> Machine {
    let mut machine = table(&(1..=7).map(|next| format!("*** *** *** {next}\n")).collect::<String>());
    let back = || Some(Event::Return { black_box: true });
    let events = [None, call(0, Some(0), 6), call(1, Some(1), 5), None, back(), back(), None];
    for ((state, event), site) in machine.states.iter_mut().zip(events).zip([0, 1, 2, 2, 2, 1, 0]) {
        (state.rules[0].event, state.rules[0].site) = (event, Some(SiteId(site)));
    }
    for black_box in &mut machine.signature.black_boxes {
        black_box.parameters = ["x", "y", "z"].map(str::to_owned).to_vec();
    }
    let formula = Formula::parse(formula, &["x", "y"]).unwrap();
    let black_box = &mut machine.signature.black_boxes[0];
    black_box.contract = Contract::arithmetic(&black_box.parameters, 2, formula);
    machine
}

fn oracle(name: &str) -> RunOptions {
    RunOptions { oracles: vec![name.to_owned()], ..RunOptions::default() }
}

fn rows(outcome: &Outcome) -> Vec<(u64, u64, u64, bool)> {
    outcome.ledger.iter().map(|row| (row.calls, row.steps, row.max_bits, row.oracle)).collect()
}

#[test]
fn steps_go_to_the_innermost_row() {
    for options in all_engines() {
        let outcome = run(&nested("x * y"), &inputs(&["101", "11"]), &options).unwrap();
        assert_eq!((outcome.steps, outcome.steps_outside), (7, 2));
        assert_eq!(rows(&outcome), [(1, 2, 3, false), (1, 3, 3, false)]);

        let cut = run(&nested("x * y"), &inputs(&["1", "1"]), &RunOptions { max_steps: Some(4), ..options })
            .unwrap();
        assert_eq!((cut.steps_outside, rows(&cut)), (1, vec![(1, 1, 1, false), (1, 2, 1, false)]));
    }
}

#[test]
fn an_oracle_multiplies_in_no_steps_and_leaves_the_steps_outside_alone() {
    let mut rng = fastrand::Rng::with_seed(1);
    let spell = |number: &BigUint| format!("{number:b}").chars().rev().collect::<String>();
    for bits in (0..140).chain([1000, 4097]) {
        let mut number = |bits| (0..bits).fold(BigUint::ZERO, |n, _| n * 2u8 + u8::from(rng.u8(..4) > 0));
        let (x, y) = (number(bits), number(bits - bits % 3));
        for (formula, expected) in [("x * y", &x * &y), ("x ^ 2", &x * &x), ("x + 3 * y", &x + 3u8 * &y)] {
            let outcome = run(&nested(formula), &inputs(&[&spell(&x), &spell(&y)]), &oracle("M")).unwrap();
            let written: String =
                outcome.tapes[2].content().1.iter().map(|&cell| char::from(b'0' + cell - 1)).collect();
            assert_eq!((written, outcome.tapes[2].head()), (spell(&expected), 0));
            assert_eq!((outcome.steps, outcome.steps_outside), (2, 2));
            assert_eq!(rows(&outcome), [(1, 0, x.bits().max(y.bits()).max(1), true), (0, 0, 0, false)]);
        }
    }
}

#[test]
fn an_oracle_may_answer_after_the_last_step_allowed() {
    let mut machine = nested("x * y");
    machine.states[1].rules[0].event = call(0, Some(0), 7);
    let outcome =
        run(&machine, &inputs(&["1", "1"]), &RunOptions { max_steps: Some(1), ..oracle("M") }).unwrap();
    assert_eq!((outcome.status, outcome.steps), (Status::Halted, 1));
}

#[test]
fn a_cost_is_charged_apart_from_the_steps() {
    let options = RunOptions { costs: vec![("M".to_owned(), "m * lg(m)".to_owned())], ..oracle("M") };
    let outcome = run(&nested("x * y"), &inputs(&["1", "00001"]), &options).unwrap();
    assert_eq!(outcome.ledger[0].sizes, BTreeMap::from([(5, 1)]));
    assert_eq!((outcome.ledger[0].charge.as_ref().unwrap().total, outcome.steps), (15.0, 2));
}

#[test]
fn bad_oracles_and_costs_are_refused_with_the_choices() {
    let refusal = |formula, words: &[&str], options| {
        run(&nested(formula), &inputs(words), &options).unwrap_err().to_string()
    };
    let cost = |name: &str, text: &str| RunOptions {
        costs: vec![(name.into(), text.into())],
        ..RunOptions::default()
    };
    for (message, part) in [
        (refusal("x", &[], oracle("Mul")), "the choices are `M`, `S`"),
        (refusal("x", &[], oracle("S")), "the choices are `M`"),
        (refusal("x", &[], cost("Mul", "m")), "the choices are `M`, `S`"),
        (refusal("x", &[], cost("M", "n * n")), "a cost is a formula in `m`"),
        (
            refusal("x * y", &["1", "1", "_1"], oracle("M")),
            "at test.tm:1: the tape for its result `z` is not blank",
        ),
        (refusal("x - y", &["0", "1"], oracle("M")), "it is negative"),
    ] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn the_profile_folds_recursion() {
    // Calls itself for each 1 on the way right, and returns as often on the way back.
    let mut machine = table("* * * 1 \n 1 * R 1; _ * L 2 \n 1 * L 2; _ * * 3");
    let back = || Some(Event::Return { black_box: false });
    let rules = machine.states.iter_mut().flat_map(|state| &mut state.rules);
    for (rule, event) in rules.zip([call(0, None, 0), call(1, None, 0), None, back(), back()]) {
        (rule.site, rule.event) = (event.is_some().then_some(SiteId(1)), event);
    }
    for options in all_engines() {
        let mut session = Session::new(&machine, &inputs(&["111"]), &options).unwrap().with_profile();
        session.advance(5).unwrap();
        assert_eq!(session.call_stack().iter().map(|call| call.started).collect::<Vec<_>>(), [0, 1, 2, 3]);
        session.advance(u64::MAX).unwrap();
        let [body, callee] = &session.profile().unwrap().contexts[..] else { panic!("not two contexts") };
        assert_eq!((body.steps.len(), callee.parent, callee.calls), (0, Some((0, SiteId(0))), 4));
        assert_eq!(
            callee.steps,
            BTreeMap::from([(Place::Site(SiteId(1)), 8), (Place::State(StateId(1)), 1)])
        );
    }
}
