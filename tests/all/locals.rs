//! Locals across recursion: their values against direct computation, and their cost against the manual.

use num_bigint::BigInt;

use crate::common::Folder;
use crate::harness::{from_source, run};

const HALT: u64 = 1;
const CALL: u64 = 3;

#[test]
fn a_local_that_is_kept_costs_twice_what_lies_from_its_head_on_and_seven() {
    // The outer level writes 110 and goes `back` cells left. The inner one does nothing.
    for back in 0..=3 {
        let machine = from_source(&format!(
            "proc f(outer: bool, moving x) {{
                 if not outer {{ return; }}
                 local kept;
                 step kept <- 1, right(kept); step kept <- 1, right(kept); step kept <- 0, right(kept);
                 {}
                 f(false, x);
                 step x <- kept;
             }}
             machine m {{ input x: word of bit; output x: word of bit; f(true, x); }}",
            "step left(kept);".repeat(back as usize)
        ));
        let ran = run(&machine, &[("x", &"1")]);
        assert_eq!(ran.output("x").to_string(), ["\"\"", "\"0\"", "\"1\"", "\"1\""][back as usize]);
        assert_eq!(ran.outcome.steps, 2 * CALL + 3 + back + (2 * back + 7) + 1 + (back + 3 + 2) + HALT);
    }
}

#[test]
fn without_recursion_a_local_costs_what_a_scratch_tape_does() {
    let steps = |word: &str| {
        let source = format!(
            "use std.word; proc idle() {{ {word} _own; }}
             machine m {{ input x: nat; {word} twin; word.copy(x, twin); idle(); }}"
        );
        run(&from_source(&source), &[("x", &1000)]).outcome.steps
    };
    assert_eq!(steps("local"), steps("scratch"));
}

#[test]
fn locals_are_passed_down_and_kept_through_two_procedures() {
    // Ackermann's function passes one local, keeps another, and goes round through a second procedure.
    let source = "use std.{nat, word};
        record Pair(m: nat, n: nat);
        machine ackermann { input m: nat, n: nat; output a: nat; value(m, n, a); }
        proc value(m: nat, n: nat, out a: nat) {
            if nat.is_digit(m, 0) { word.copy(n, a); nat.increment(a); return; }
            local next: Pair;
            word.copy(m, next.m);
            nat.decrement(next.m);
            inner(m, n, next.n);
            value(next.m, next.n, a);
        }
        proc inner(m: nat, n: nat, out a: nat) {
            if nat.is_digit(n, 0) { nat.set(1, a); return; }
            local less: nat;
            word.copy(n, less);
            nat.decrement(less);
            value(m, less, a);
        }
        test \"A(2, 3)\" { given m = 2, n = 3; expect a = 9; }";
    let machine = from_source(source);
    for n in 0..4u32 {
        for (m, wanted) in [(0, n + 1), (1, n + 2), (2, 2 * n + 3), (3, (8 << n) - 3)] {
            assert_eq!(
                run(&machine, &[("m", &m), ("n", &n)]).number("a"),
                BigInt::from(wanted),
                "A({m}, {n})"
            );
        }
    }
    assert_eq!(Folder::with(&[("a.tm", source)]).tmc("test a.tm").ok().stderr, "");
}

#[test]
fn a_black_box_works_on_locals_with_and_without_an_oracle() {
    let source = "use std.{nat, word}; use std.mul.{Multiplier, schoolbook};
        machine factorial[M: Multiplier = schoolbook] { input n: nat; output f: nat; of[M](n, f); }
        proc of[M: Multiplier](n: nat, out f: nat) {
            if nat.is_digit(n, 0) { nat.set(1, f); return; }
            local less: nat, rest: nat;
            word.copy(n, less);
            nat.decrement(less);
            of[M](less, rest);
            M(n, rest, f);
        }
        test \"real\" { given n = 12; expect f = 479001600, calls(M) == 12; }
        test \"oracle\" { oracle M; given n = 12; expect f = 479001600, calls(M) == 12; }";
    Folder::with(&[("f.tm", source)]).tmc("test f.tm").ok().prints("2 passed");
}

#[test]
fn a_checked_run_finds_a_local_that_is_left_dirty() {
    let source = "machine m { input x: nat; local s; step s <- 1, right(s); step right(s); step s <- 1, left(s); step left(s); }";
    Folder::with(&[("m.tm", source)]).tmc("run m.tm x=1 --checked").exits(1).says("`s`");
}
