//! Starting out: `tmc new`, `tmc examples`, and a user's own modules and multipliers.

use crate::common::{Folder, tmc};

#[test]
fn a_new_program_is_neat_and_works() {
    let folder = Folder::new();
    let advice = folder.tmc("new cube").ok().stdout;
    assert_eq!(folder.tmc("check cube.tm").ok().stderr, "");
    folder.tmc("fmt --check cube.tm").ok();
    let result = folder.tmc("run cube.tm x=1001 --json").ok().json();
    assert_eq!(result["outputs"]["z"], 1001u64.pow(3));
    assert_eq!(result["ledger"]["M"]["calls"], 2);

    let commands: Vec<&str> = advice.lines().filter_map(|line| line.strip_prefix("  tmc ")).collect();
    assert_eq!(commands.len(), 4);
    for command in commands {
        folder.tmc(command).ok();
    }
}

#[test]
fn new_takes_a_path_and_never_overwrites() {
    let folder = Folder::with(&[("my drafts/old.tm", "precious")]);
    folder.tmc("new 'my drafts/old'").exits(2).says("already exists");
    assert_eq!(folder.read("my drafts/old.tm"), "precious");
    folder.tmc("new 'my drafts/word.tm'").ok().prints("tmc run 'my drafts/word.tm'");
    assert!(folder.read("my drafts/word.tm").contains("machine word["));
    folder.tmc("new nowhere/a").exits(2).says("folder does not exist");
}

#[test]
fn new_refuses_a_bad_name() {
    let folder = Folder::new();
    for name in ["''", "my-idea", "2fast", "'a b'", "while", "é", "a.b", "..", "a/", &"x".repeat(65)] {
        folder.tmc(&format!("new {name}")).exits(2).says("cannot be the name of a machine");
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 0);
}

#[test]
fn examples_lists_and_prints_the_bundled_files() {
    let listing = tmc("examples").ok().prints("Adds one to a natural number.").stdout;
    for line in listing.lines().filter(|line| line.starts_with("  ") && !line.starts_with("   ")) {
        assert!(line.split_whitespace().count() > 2 && line.chars().count() <= 110, "{line}");
    }
    for name in ["std.word", "std/word.tm", "word"] {
        assert_eq!(tmc(&format!("examples {name}")).ok().stdout, include_str!("../../programs/std/word.tm"));
    }
    tmc("examples ring").exits(2).says("`std.dft.ring` or `std.f");
    tmc("examples multipy").exits(2).says("did you mean `multiply`?");

    let folder = Folder::with(&[("mine.tm", &tmc("examples multiply").ok().stdout)]);
    assert_eq!(folder.tmc("run mine.tm x=6 y=7 --json").ok().json()["outputs"]["z"], 42);
}

#[test]
fn a_file_anywhere_imports_the_library_and_its_siblings() {
    let folder = Folder::with(&[
        (
            "far/away/main.tm",
            "use std.nat; use twice; use parts.more.{plus_three};
             machine main { input x: nat; output x: nat; nat.increment(x); twice.double(x); plus_three(x); }",
        ),
        ("far/away/twice.tm", "use std.nat; pub proc double(x) { nat.shift_in(0, x); }"),
        (
            "far/away/parts/more.tm",
            "use std.nat; use twice;
             pub proc plus_three(x) { nat.increment(x); twice.double(x); nat.halve(x); add_two(x); }
             proc add_two(x) { nat.increment(x); nat.increment(x); }",
        ),
        // Imports start from the program's folder, not from the one that tmc is run in.
        ("twice.tm", "not a module"),
    ]);
    assert_eq!(folder.tmc("run far/away/main.tm x=10 --json").ok().json()["outputs"]["x"], (10 + 1) * 2 + 3);
}

#[test]
fn a_users_multiplier_plugs_into_a_bundled_reduction_in_every_way() {
    // Each idles for a known time, so the ledger shows which one ran.
    let idle = "pub inline proc idle(n: 0..=9, x) {
        var k: 0..=9 = n;
        while k > 0 { step x <- x; k = k - 1; }
    }";
    let mine = "use std.mul.{Multiplier, schoolbook}; use idle.{idle};
        pub proc lazy[N: 0..=9 = 1](x, y, z) is Multiplier { idle(N, x); schoolbook(x, y, z); }
        pub proc slow(x, y, z) { idle(5, x); schoolbook(x, y, z); }";
    let only = "use std.mul; use idle.{idle}; pub proc any(x, y, z) { idle(7, x); mul.schoolbook(x, y, z); }";
    let folder = Folder::with(&[
        ("idle.tm", idle),
        ("mine.tm", mine),
        ("else where/idle.tm", idle),
        ("else where/only.tm", only),
    ]);
    let row = |choice: &str| {
        let ran = folder.tmc(&format!("run transpose_via_mul a=[[1,2],[3,0]] --json --with 'M={choice}'"));
        let result = ran.ok().json();
        assert_eq!(result["outputs"]["t"], serde_json::json!([[1, 3], [2, 0]]), "{choice}");
        (result["ledger"]["M"]["calls"].as_u64().unwrap(), result["ledger"]["M"]["steps"].as_u64().unwrap())
    };
    let (calls, steps) = row("schoolbook");
    assert!(calls > 0);
    for (choice, idled) in [
        ("mine.tm", 1),
        ("mine", 1),
        ("mine.tm:slow", 5),
        ("mine.slow", 5),
        ("mine.tm:lazy[3]", 3),
        ("else where/only.tm", 7),
    ] {
        assert_eq!(row(choice), (calls, steps + calls * (idled + 3)), "{choice}");
    }
    folder.tmc("run multiply --with M=mine.tm:slwo").exits(2).says("did you mean `slow`?");
    folder.tmc("run multiply --with M=idle.tm").exits(2);
}
