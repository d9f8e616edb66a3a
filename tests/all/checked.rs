//! `tmc test` and `tmc run --checked`.

use crate::common::{Folder, Ran, tmc};

fn test(source: &str, flags: &str) -> Ran {
    Folder::with(&[("p.tm", source)]).tmc(&format!("test p.tm {flags}"))
}

#[test]
fn every_bundled_program_has_tests_and_passes_them() {
    let programs = format!("{}/programs", env!("CARGO_MANIFEST_DIR"));
    let files =
        std::fs::read_dir(programs).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> = files.filter_map(|file| Some(file.strip_suffix(".tm")?.to_owned())).collect();
    assert!(names.len() >= 15);
    let ran = tmc(&format!("test {} --cases 1", names.join(" "))).ok().prints(" passed, 0 failed\n");
    for name in names {
        assert!(format!("\n{}", ran.stdout).contains(&format!("\n{name}\n  ok ")), "{name} has no tests");
    }
}

#[test]
fn a_part_of_a_record_may_be_moving() {
    let source = "record Pen(moving out, ink) { pub proc dot() { step out <- ink, right(out); } }
        proc twice(pen: Pen) { pen.dot(); pen.dot(); }
        machine m { input ink: nat; scratch out; twice(Pen(out, ink)); }
        test \"t\" { given ink = 1; }";
    test(source, "").ok();
    test(&source.replace("moving out", "out"), "").exits(1).prints("declare the parameter `moving out`");
    test(&source.replace("right(out)", "right(out, ink)"), "").exits(1).prints("the head of `ink`");
}

#[test]
fn formulas_hold_outputs_to_inputs() {
    let product = "use std.mul.{Multiplier, schoolbook};
        machine m[M: Multiplier = schoolbook] { input x: nat, y: nat; output z: nat; M(x, y, z); }
        test \"t\" { given x = random:200, y = 3; expect z == x * y, len(z) <= len(x) + 2; }";
    test(product, "").ok();
    // Unlike a bound on steps, this is checked whatever is plugged in.
    for flags in ["", "--with M=karatsuba", "--oracle M"] {
        test(&product.replace("x * y", "x + y"), flags).exits(1).prints("`z == x + y` does not hold");
    }
    test(&product.replace("M(x, y, z);", ""), "").exits(1).prints("the cell under its head is blank");

    let negate = "use std.int; machine m { input x: int; output x: int; int.negate(x); }
        test \"t\" { given x = -7; expect output(x) == -x, output(x) == 7; }";
    test(negate, "").ok();
    test(&negate.replace("== -x", "== x"), "").exits(1).prints("this is 7 == -7");
}

#[test]
fn a_wrong_call_of_the_library_is_blamed_on_the_caller() {
    let source = |mistake: &str| {
        format!(
            "use std.{{nat, sizes, word}};
            machine m {{ input top: nat, bottom: nat; output ratio: nat;
                {mistake}
                sizes.quotient(top, bottom, ratio);
                nat.increment(ratio); word.rewind(top);
            }}
            test \"t\" {{ given top = 100, bottom = 7; expect ratio = 15; }}"
        )
    };
    test(&source(""), "").ok();
    test(&source("word.to_end(top);"), "")
        .exits(1)
        .prints("`sizes.quotient` is given `top`, but the head is not on the first cell")
        .prints("the head last moved here")
        .prints("p.tm:4");
    test(&source("nat.set(1000, ratio);"), "")
        .exits(1)
        .prints("the tape for the result is not blank")
        .prints("inside this call")
        .prints("ratio  ")
        .prints("--calls --depth 1");
}

const FLIP: &str = "machine flip { input x: nat; output x: bits(1); step x <- 1 - bit(x); }\n";

#[test]
fn folders_filters_and_files_that_do_not_load() {
    let two = format!(
        "{FLIP}test \"up\" {{ given x = 0; expect x = 1; }}\ntest \"down\" {{ given x = 1; expect x = 0; }}"
    );
    let folder = Folder::with(&[
        ("b.tm", &two),
        ("a/c.tm", &two),
        ("a/module.tm", "pub proc p(x) { step x <- 1; }"),
        ("a/other.tm", "0 _ 1 r halt\n"),
        (".hidden/d.tm", "not a program"),
    ]);
    let listing = "  ok     up (2 steps)\n  ok     down (2 steps)\n";
    let inner = std::path::Path::new("a").join("c.tm");
    assert_eq!(
        folder.tmc("test").ok().stdout,
        format!("{}\n{listing}b.tm\n{listing}\n4 passed, 0 failed\n", inner.display())
    );
    folder.tmc("test b -k own").ok().prints("1 passed, 0 failed, 1 not run");
    folder.tmc("test -k upp").exits(2).says("did you mean `up`?");
    folder.tmc("test a/module.tm").exits(2).says("there are no tests");
    folder.tmc("test a/other.tm").exits(2).says("holds no tests");
    folder.tmc("test .hidden/d.tm b.tm").exits(2).says("d.tm:1").prints("2 passed");
}

#[test]
fn every_unmet_expectation_is_shown_with_its_values() {
    let source = "machine m { input a: [2, 2] of bits(2); output a: [2, 2] of bits(2); step a <- 0; }
        test \"t\" {
            given a = [[1, 2], [3, 0]];
            expect a = [[1, 2], [3, 0]], steps > 0 and 1 <= steps * 5 < len(a), cells / 0 == 1, steps == 2;
        }";
    let ran = test(source, "").exits(1).prints("a[0][0] is 0, not 1").prints("this is 10 < 8");
    let ran = ran.prints("steps = 2, len(a) = 8").prints("divides by zero");
    assert_eq!(ran.stdout.matches("error:").count(), 3);
}

#[test]
fn a_verdict_must_be_the_one_expected() {
    let machine = "machine m { input x: nat;\nif x is 1 {\nreject;\n}\n}\n";
    test(&format!("{machine}test \"t\" {{ given x = 1; expect reject, steps == 1; }}"), "").ok();
    test(&format!("{machine}test \"t\" {{ given x = 1; }}"), "")
        .exits(1)
        .prints("the machine rejected\n  ┌─ p.tm:3");
    test(&format!("{machine}test \"t\" {{ given x = 0; expect reject; }}"), "")
        .exits(1)
        .prints("the machine accepted");
    test(&format!("{machine}test \"t\" {{ given x = -1; }}"), "").exits(1).prints("in this test");
}

#[test]
fn tests_have_their_own_choices_and_oracles() {
    let source = "use std.mul.{Multiplier, schoolbook};
        machine m[M: Multiplier = schoolbook, N: 0..=1 = 0] { input x: nat, y: nat; output z: nat;
            M(x, y, z);
            if N == 1 { step z <- z; }
        }
        test \"a\" { oracle M; given x = 6, y = 9; expect z = 54, steps == 1, calls(M) == 1, max_bits(M) == 4; }
        test \"b\" { with N = 1; oracle M; given x = 6, y = 9; expect steps == 2 + steps(M), steps_outside == 2 * N; }";
    test(source, "").ok().prints("a (1 step, oracle for M)");
    test(source, "--with N=0").ok().prints("b (1 step").says("formulas about counts are not checked");
}

#[test]
fn heads_are_checked_in_inline_procedures_and_at_each_return() {
    let source = |moving: &str| {
        format!(
            "machine m {{ input x: nat; p(x); }}\ninline proc p({moving} x) {{\nif x is 1 {{\nstep left(x);\nreturn;\n}}\n}}
            test \"even\" {{ given x = 2; }}\ntest \"odd\" {{ given x = 3; }}"
        )
    };
    test(&source(""), "")
        .exits(1)
        .prints("ok     even")
        .prints("1 cell to the left of where it found it\n  ┌─ p.tm:5");
    test(&source("moving"), "").ok();
}

#[test]
fn a_dirty_scratch_tape_points_at_the_step_that_cut_the_word_off() {
    for (fault, after) in [
        ("step left(t);", ""),
        ("step right(t); step t <- blank, right(t);", "step left(t); step right(t);"),
        ("word.to_end(t); step right(t);", "step t <- 1, left(t); step right(t);"),
    ] {
        let source = format!(
            "use std.word;\nmachine m {{ input x: nat; scratch t;\nword.copy(x, t);\n{fault}\n{after}\n}}
            test \"t\" {{ given x = 7; }}"
        );
        let underline = "-".repeat(fault.len());
        test(&source, "").exits(1).prints(&format!("4 │ {fault}\n  │ {underline} and here a blank came"));
    }
}

const MULTIPLIERS: &str = "use std.mul.{Multiplier, schoolbook};
use std.{nat, word};
pub proc right(x, y, z) is Multiplier { schoolbook(y, x, z); }
pub proc off(x, y, z) is Multiplier { schoolbook(x, y, z); nat.increment(z); }
pub proc padded(x, y, z) is Multiplier { schoolbook(x, y, z); word.to_end(z); step z <- 0; word.rewind(z); }
pub proc greedy(x, y, z) is Multiplier { schoolbook(x, y, z); word.clear(y); }
pub proc astray(x, y, z) is Multiplier { schoolbook(x, y, z); step right(z); }
pub proc untidy(x, y, z) is Multiplier {
    schoolbook(x, y, z); step left(z); step left(z); step z <- 1, right(z); step right(z);
}";

#[test]
fn a_wrong_multiplier_is_named() {
    let folder = Folder::with(&[("mine.tm", MULTIPLIERS)]);
    let run = |choice: &str| folder.tmc(&format!("run multiply x=3 y=5 --checked --with M=mine.tm:{choice}"));
    run("right").ok().prints("15");
    run("off").exits(1).says("`off`, plugged in as `M`, is wrong: it gives z = 16, but x * y = 15");
    run("padded").exits(1).says("high zero").says("called with x = 3, y = 5");
    run("greedy").exits(1).says("it changes its operand `y`");
    run("untidy").exits(1).says("more than its result on `z`");
    run("astray")
        .exits(1)
        .says("leaves the head of `z`")
        .says("inside `astray`, plugged in as `M`, with x = 3, y = 5");
    folder.tmc("run multiply x=ones:200 y=ones:200 --checked --with M=mine.tm:off").exits(1).says("at bit 0");
    folder
        .tmc("test transpose_via_mul -k 'two rows' --with M_small=mine.tm:off")
        .exits(1)
        .prints("plugged in as `M_small`");
    let line = folder.tmc("run multiply x=3 y=5 --checked --with M=mine.tm:off --json").exits(1).json();
    assert!(line["error"].as_str().unwrap().contains("z = 16"));
}

#[test]
fn a_wrong_call_of_a_black_box_is_the_callers_fault() {
    for (before, fault) in [
        ("step c <- 1;", "its `z` is given `c`, but the tape for its result must be blank"),
        ("step right(a);", "its `x` is given `a`, but the head is not on the first cell"),
        ("step b <- blank;", "its `y` is given `b`, but there is no number"),
        ("step right(b); step b <- 0, left(b);", "high zero"),
    ] {
        let source = format!(
            "use std.mul.{{Multiplier, schoolbook}};
            machine m[M: Multiplier = schoolbook] {{ input a: nat, b: nat; output c: nat; {before}\nM(a, b, c); }}
            test \"t\" {{ given a = 2, b = 1; }}"
        );
        for flags in ["", "--oracle M"] {
            test(&source, flags).exits(1).prints("`M` is called wrongly").prints(fault).prints("p.tm:3");
        }
    }
}

#[test]
fn a_checked_run_has_the_counts_of_an_ordinary_one() {
    let ordinary = tmc("run transpose_via_mul --json").ok().json();
    for engine in ["fast", "plain"] {
        let checked = tmc(&format!("run transpose_via_mul --json --checked --engine {engine}")).ok().json();
        for key in ["steps", "cells", "outputs", "ledger"] {
            assert_eq!(checked[key], ordinary[key]);
        }
    }
}

#[test]
fn the_loop_is_found_however_little_of_the_time_it_takes_itself() {
    let source = "use std.{counter, word};
        machine m { input x: nat;
            step x <- 1;
            loop {
                slow(x);
            }
        }
        proc slow(x) { scratch t; counter.times(x) { step t <- 1, right(t); } }
        test \"t\" { given x = 30000; }";
    test(source, "--max-steps 5e6").exits(3).prints("p.tm:4:").prints("never left this loop");
}

#[test]
fn an_endless_loop_of_calls_is_found_without_checking_every_call() {
    let source = "use std.nat;
        machine m { output x: nat;
            nat.set(0, x);
            loop {
                bump(x);
            }
        }
        proc bump(x) { nat.increment(x); }
        test \"t\" { expect x = 0; }";
    let ran = test(source, "--max-steps 1e8");
    ran.exits(3).prints("p.tm:4:").prints("never left this loop").prints("passed their checks");
}

#[test]
fn the_default_limit_and_an_endless_recursion() {
    let sweep = "machine m { input w: word of bit;\nloop {\nwhile w is bit { step right(w); }\nstep left(w);\n\
                 while w is bit { step left(w); }\nstep right(w);\n}\n}";
    let folder = Folder::with(&[("p.tm", sweep)]);
    folder
        .tmc(&format!("run p.tm --checked w={}", "1".repeat(5000)))
        .exits(3)
        .says("1,000,000,000 steps\n  ┌─ p.tm:2:");
    let source = "machine m { input x: nat; p(x); }\nproc p(x) { if x is bit {\np(x);\n} }\ntest \"t\" { given x = 1; }";
    test(source, "--max-steps 1e4").exits(3).prints("10,000 calls have not returned").prints("p.tm:3:");
}

#[test]
fn the_suggested_command_survives_a_shell() {
    let folder =
        Folder::with(&[("a b.tm", &format!("{FLIP}test \"-it's $HOME\" {{ given x = 0; expect x = 0; }}"))]);
    let ran = folder.tmc("test").exits(1);
    let command = ran.stdout.lines().find_map(|line| line.strip_prefix("    tmc ")).unwrap();
    folder.tmc(command).ok().prints("accepted after 2 steps");
}
