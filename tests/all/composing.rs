//! Whole programs as procedures, and as the choices for black boxes.

use serde_json::json;

use crate::common::{Folder, tmc};

/// It ruins its input, writes on both sides of it, and accepts from inside a loop.
const RUDE: &str = "
machine rude {
    input w: word of bit;
    output r: word of bit;
    step left(w); step left(w); step w <- 1, right(w); step right(w);
    loop {
        if w is blank { step right(w, r); step w <- 0, r <- 1, left(r); step right(r); step left(r); step left(r);
            while r is bit { step left(r); }
            step right(r); step left(w); step left(w); accept; }
        step r <- 1 - bit(w), w <- blank, right(w, r);
    }
}";

#[test]
fn a_machine_that_is_called_leaves_nothing_behind() {
    let caller = "use rude; machine m { input w: word of bit; output a: word of bit, b: word of bit; rude(w, a); rude(a, b); }";
    let folder = Folder::with(&[("rude.tm", RUDE), ("m.tm", caller)]);
    let result = folder.tmc("run m.tm w=11010 --checked --json --show-tapes").ok().json();
    assert_eq!(result["outputs"], json!({"a": "00101", "b": "11010"}));
    for tape in result["tapes"].as_array().unwrap() {
        let wanted = [("w", "11010"), ("a", "00101"), ("b", "11010")]
            .into_iter()
            .find(|(name, _)| tape["name"] == *name);
        assert_eq!(tape["content"], wanted.map_or("", |(_, content)| content), "{tape}");
    }
}

#[test]
fn a_call_costs_the_copying_and_the_wiping() {
    let guest = "machine first { input w: word of bit; output r: word of bit; step r <- w; }";
    let caller = "use first; machine m { input w: word of bit; output r: word of bit; first(w, r); }";
    let result =
        Folder::with(&[("first.tm", guest), ("m.tm", caller)]).tmc("run m.tm w=1011 --json").ok().json();
    // A copy of n cells visits n + 2. Wiping goes right to the first that is unmarked, and back over all.
    let (copy, wipe) = (|n: u64| 2 * n + 2, |n: u64| (n + 1) + 1 + (n + 2));
    assert_eq!(result["steps"], 3 + copy(4) + 1 + copy(1) + wipe(4) + wipe(1) + 1);
}

#[test]
fn an_output_that_shares_its_input_replaces_the_argument() {
    let caller =
        "use increment; machine m { input x: nat; output x: nat; increment(x); increment.increment(x); }";
    assert_eq!(
        Folder::with(&[("m.tm", caller)]).tmc("run m.tm x=254 --checked --json").ok().json()["outputs"]["x"],
        256
    );
}

#[test]
fn a_guest_that_rejects_rejects_the_run() {
    let caller = "use palindrome; machine m { input w: word of 'a' | 'b'; palindrome(w); palindrome(w); }";
    let folder = Folder::with(&[("m.tm", caller)]);
    folder.tmc("run m.tm w=ababa --checked").ok();
    folder.tmc("run m.tm w=ababb").exits(1);
}

#[test]
fn bundled_programs_fit_a_transposer_by_name() {
    // The first has two inputs more than a `Transposer`, and the second one less.
    for (choice, multiplies) in [("transpose_via_mul", true), ("transpose_folklore", false)] {
        let command = format!(
            "run transpose_binary a=[[1,1],[0,1]] --with T={choice} --oracle M,M_small --checked --json"
        );
        let result = tmc(&command).ok().json();
        assert_eq!(result["outputs"]["t"], json!([[1, 0], [1, 1]]));
        assert_eq!(result["ledger"]["T"]["calls"], 1);
        assert_eq!(result["ledger"]["M"]["calls"] != 0, multiplies);
    }
}

#[test]
fn a_machine_with_other_names_fits_in_order_and_its_parameters_can_be_named() {
    let mine = "use std.mul.{Multiplier, schoolbook};
        machine mine[P: Multiplier = schoolbook] { input a: nat, b: nat; output c: nat; P(b, a, c); }";
    let folder = Folder::with(&[("mine.tm", mine)]);
    let plain = folder.tmc("run multiply x=12 y=13 --with M=mine.tm --checked --json").ok().json();
    assert_eq!((&plain["outputs"]["z"], plain["ledger"].as_object().unwrap().len()), (&json!(156), 1));
    let named = folder.tmc("run multiply x=12 y=13 --with M=mine.tm --with M.P=karatsuba --json").ok().json();
    assert_eq!((&named["outputs"]["z"], &named["ledger"]["M.P"]["calls"]), (&json!(156), &json!(1)));
}

#[test]
fn a_machine_file_cannot_be_plugged_in() {
    let folder = Folder::new();
    folder.tmc("build multiply -o table.json").ok();
    folder
        .tmc("run multiply --with M=table.json")
        .exits(2)
        .says("table.json cannot be plugged in")
        .says("finished table");
}

#[test]
fn the_new_words_are_still_names() {
    let source = "use std.{nat, word};
        record ruler(out, like);
        proc cost(const, local: ruler, moving by, as) { word.copy(const, local.out); step right(by), left(as); step right(as); }
        proc computes(end, start: 0..=1, inside: bool) -> 0..=1 { step end <- start; return if inside { 1 } else { 0 }; }
        machine local {
            input const: nat; output out: nat;
            computes(out, 0, true);
            scratch by: ruler, like, as;
            cost(const, by, like, as);
            var local: 0..=1 = 0;
            local = 1;
            nat.add(by.out, out);
        }";
    let folder = Folder::with(&[("m.tm", source)]);
    assert_eq!(folder.tmc("run m.tm const=41 --json").ok().json()["outputs"]["out"], 41);
    folder.tmc("fmt m.tm").ok();
}

#[test]
fn constants_serve_in_code_ranges_formulas_and_choices() {
    let source = "use sizes_of_mine; const TWICE = 2 * sizes_of_mine.WIDTH;
        machine m[N: 0..=TWICE = sizes_of_mine.WIDTH] {
            input x: bits(TWICE);
            var k: 0..=TWICE = 0;
            while k < N { step right(x); k = k + 1; }
        }
        test \"default\" { given x = 63; expect steps == sizes_of_mine.WIDTH + 1, len(x) == TWICE; }";
    let folder = Folder::with(&[("m.tm", source), ("sizes_of_mine.tm", "pub const WIDTH = 3;")]);
    folder.tmc("test m.tm").ok();
    assert_eq!(folder.tmc("run m.tm x=1 --with N=TWICE-1 --json").ok().json()["steps"], 6);
    folder.tmc("run m.tm x=64").exits(2);
}
