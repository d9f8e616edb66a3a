//! Step counts of small programs, each worked out by hand from the table in docs/language.md.

use tmc::{RunOptions, Status};

use crate::harness::{bundled, from_source, run, try_run};

fn steps(declarations: &str, body: &str, x: &str) -> u64 {
    let machine = from_source(&format!("{declarations} machine m {{ input x: word of bit; {body} }}"));
    run(&machine, &[("x", &x)]).outcome.steps
}

const HALT: u64 = 1;
const CALL: u64 = 3;

#[test]
fn halting_is_one_step() {
    assert_eq!(steps("", "", "1"), HALT);
    assert_eq!(steps("", "accept; step right(x);", "1"), HALT);
    let machine = from_source("machine m { input x: nat; scratch s; step s <- 1; reject; }");
    let outcome = try_run(&machine, &[("x", &1)], &RunOptions::default()).outcome;
    assert_eq!((outcome.status, outcome.steps), (Status::Rejected, 1 + HALT));
}

#[test]
fn a_step_is_one_step_however_much_it_does() {
    assert_eq!(steps("", "step x <- 0, right(x); step x <- x;", "1"), 2 + HALT);
}

#[test]
fn tests_variables_and_finite_loops_are_free() {
    let body = "var k: 0..=100 = 0; while k < 100 { k = k + 1; } assert k == 100;
                match x { 0 => {} 1 => { if k == 100 and x is bit { step right(x); } } }";
    assert_eq!(steps("", body, "1"), 1 + HALT);
    assert_eq!(steps("", body, "0"), HALT);
}

#[test]
fn a_shared_call_costs_three_and_an_inline_one_nothing() {
    let twice = "next(x); next(x);";
    assert_eq!(steps("proc next(moving x) { step right(x); }", twice, "1"), 2 * (1 + CALL) + HALT);
    assert_eq!(steps("inline proc next(moving x) { step right(x); }", twice, "1"), 2 + HALT);
    assert_eq!(steps("proc nothing() {}", "nothing();", "1"), CALL + HALT);
}

#[test]
fn a_call_through_a_parameter_of_the_machine_is_shared_and_in_the_ledger() {
    let machine = from_source(
        "interface Move(moving x); inline proc next(moving x) { step right(x); }
         machine m[F: Move = next] { input x: word of bit; F(x); step left(x); F(x); }",
    );
    let run = run(&machine, &[("x", &"101")]);
    assert_eq!((run.row("F").calls, run.row("F").steps, run.row("F").max_bits), (2, 2 * (1 + CALL), 3));
    assert_eq!(run.outcome.steps_outside, 1 + HALT);
}

#[test]
fn the_right_side_of_and_is_called_only_when_it_matters() {
    let test = "proc yes() -> bool { return true; }";
    assert_eq!(steps(test, "if x is 1 and yes() {}", "1"), CALL + HALT);
    assert_eq!(steps(test, "if x is 1 and yes() {}", "0"), HALT);
}

#[test]
fn a_tape_is_read_before_a_later_call_moves_it() {
    let next = "proc next(moving x) -> 0..=1 { step right(x); return bit(x); }";
    assert_eq!(steps(next, "if bit(x) + 2 * next(x) == 1 { step left(x); }", "10"), 1 + CALL + 1 + HALT);
}

#[test]
fn clearing_costs_the_way_to_the_end_the_length_and_two() {
    let copy = "scratch s; while x is bit { step s <- x, right(x, s); }";
    assert_eq!(steps("", "scratch _s;", "1"), 2 + HALT);
    assert_eq!(steps("", copy, "1101"), 4 + (4 + 2) + HALT);
    assert_eq!(steps("", &format!("{copy} step left(s);"), "1101"), 4 + 1 + (1 + 4 + 2) + HALT);
}

#[test]
fn every_way_out_of_a_block_clears_its_scratch_tapes() {
    let body = "loop { scratch s; step s <- 1, right(x); if x is 0 { continue; } if x is blank { break; } }";
    assert_eq!(steps("", body, "101"), 3 * (1 + (1 + 1 + 2)) + HALT);
    assert_eq!(steps("inline proc f() { scratch _a; { scratch _b; return; } }", "f();", "1"), 2 + 2 + HALT);
}

#[test]
fn variables_survive_recursion() {
    let mirror = "proc mirror(moving x) { if x is bit { let seen = x; step right(x); mirror(x); step x <- seen, right(x); } }";
    let machine = from_source(&format!(
        "use std.word; {mirror} machine m {{ input x: word of bit; output x: word of bit; mirror(x); word.rewind(x); }}"
    ));
    let run = run(&machine, &[("x", &"110")]);
    assert_eq!(run.output("x").to_string(), "\"110011\"");
    assert_eq!(run.outcome.steps, 4 * CALL + 3 * 2 + (6 + 2) + HALT);
}

#[test]
fn schoolbook_follows_its_stated_cost() {
    let machine = bundled("multiply", &[]);
    // 13 has n = 4 bits. 11 has three ones and a zero, and is rewound over 4 cells.
    assert_eq!(
        run(&machine, &[("x", &13), ("y", &11)]).outcome.steps,
        3 * (2 * 4 + 2) + 1 + (4 + 2) + CALL + HALT
    );
}
