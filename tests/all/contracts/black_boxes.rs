//! A black box cannot pass by halting, by a wrong result, or by leaving something behind.

use super::checked;
use crate::common::Folder;

/// A machine that calls `F`, whose body is given, to copy an array.
fn copier(body: &str) -> String {
    format!(
        "use std.word;
        interface Copier(n: nat, a: [n] of bits(2), out t: [n] of bits(2)) computes t[i] = a[i];
        proc mine(n, a, t) is Copier {{ step n <- n; {body} }}
        machine m[F: Copier = mine] {{ input n: nat, a: [n] of bits(2); output t: [n] of bits(2); F(n, a, t); }}"
    )
}

#[test]
fn each_way_to_cheat_fails_in_a_program_and_in_its_machine_file() {
    let copy = "word.copy(a, t);";
    let cases = [
        (format!("{copy} if t is bit {{ accept; }}"), "halts the machine and never returns"),
        (format!("{copy} if t is bit {{ reject; }}"), "halts the machine and never returns"),
        (format!("{copy} step t <- 0;"), "it gives t[0] = 0, but a[i] = 1, at i = 0"),
        (format!("{copy} step a <- 0;"), "it changes its operand `a`"),
        (
            format!("{copy} step left(n); step left(n); step n <- 1, right(n); step right(n);"),
            "it changes its operand `n`",
        ),
        (
            format!("{copy} step left(t); step left(t); step t <- 1, right(t); step right(t);"),
            "it leaves more than its result on `t`",
        ),
        (format!("{copy} step right(n);"), "leaves the head of `n` 1 cell to the right"),
        ("step t <- 1;".to_owned(), "its 1 cells are not 2 entries of 2 bits"),
    ];
    checked(&copier(copy), "a=[1,2]").ok();
    for (body, fault) in cases {
        let folder = Folder::with(&[("p.tm", &copier(&body))]);
        folder.tmc("build p.tm -o p.json").ok();
        folder.tmc("run p.tm --checked a=[1,2]").exits(1).says(fault).says("`F`");
        folder.tmc("run p.json --checked a=[1,2]").exits(1).says(fault).says("plugged in as `F`");
    }
}

#[test]
fn a_halt_is_shown_at_its_statement() {
    let ran = checked(&copier("word.copy(a, t);\n if t is bit { accept; }\n"), "a=[1,2]").exits(1);
    let marked = ran
        .stderr
        .lines()
        .zip(ran.stderr.lines().skip(1))
        .find(|(_, below)| below.contains("it accepts here"));
    assert!(marked.unwrap().0.contains("accept;"), "{}", ran.stderr);
}

#[test]
fn a_copy_is_no_transposer() {
    let copy = "use std.word; use std.transpose.machine.{Transposer};
        pub proc same(_n1, _n2, _b, _m, a, t) is Transposer { word.copy(a, t); }";
    Folder::with(&[("same.tm", copy)])
        .tmc("run transpose_binary --with T=same.tm --checked 'a=[[0,1],[0,0]]'")
        .exits(1)
        .says("plugged in as `T`, is wrong: it gives t[0, 1] = 1, but a[i, j] = 0");
}

#[test]
fn the_caller_owes_operands_of_the_right_shape() {
    let source = copier("word.copy(a, t);").replace("F(n, a, t);", "step n <- 1; F(n, a, t);");
    checked(&source, "a=[1,2]")
        .exits(1)
        .says("`F` is called wrongly: its `a` is given `a`, but its 4 cells are not 3 entries");
}
