//! Runs and sweeps whose counts must not be taken at face value, and the counts of nested black boxes.

use crate::common::{Folder, tmc};

/// Its "squarer" halts the machine, so the caller's step is never taken.
const HALTS: &str = "
interface Squarer(x, z) computes z = x * x;
machine sly[S: Squarer = stops] { input x: nat; output z: nat; S(x, z); step z <- 0; }
proc stops(x, z) { step z <- 1; if x is bit { accept; } }";

/// `Outer` takes 3 + 2 steps of its own and calls `Inner`, which takes 3 + 1. The machine calls each once.
const NESTED: &str = "
interface Any(x);
machine nest[Inner: Any = one, Outer: Any = around[Inner]] { input x: nat; Outer(x); Inner(x); }
proc one(x) { step x <- x; }
proc around[I: Any](x) { step x <- x; I(x); step x <- x; }";

/// Writes no output if `x` is even.
const ODD_ONLY: &str = "machine odd { input x: nat; output z: nat; if x is 1 { step z <- 1; } }";

fn column(csv: &str, name: &str) -> Vec<String> {
    let mut table = csv::Reader::from_reader(csv.as_bytes());
    let index = table.headers().unwrap().iter().position(|heading| heading == name).unwrap();
    table.records().map(|row| row.unwrap()[index].to_owned()).collect()
}

#[test]
fn a_run_that_ends_inside_a_black_box_gets_a_warning() {
    let folder = Folder::with(&[("sly.tm", HALTS)]);
    let warning = "the run ended inside the black box `S`";
    for command in ["run sly.tm x=3", "run sly.tm x=3 --json", "profile sly.tm x=3"] {
        folder.tmc(command).ok().says(warning);
    }
    assert_eq!(folder.tmc("sweep sly.tm x=1..8").ok().stderr.matches(warning).count(), 1);
    assert!(!folder.tmc("run sly.tm x=3 --oracle S").ok().stderr.contains(warning));
    assert!(!folder.tmc("run sly.tm x=3 --max-steps 2").exits(3).stderr.contains(warning));
}

#[test]
fn a_sweep_marks_a_malformed_point_and_fits_only_the_others() {
    let folder = Folder::with(&[("odd.tm", ODD_ONLY)]);
    let ran = folder.tmc("sweep odd.tm x=1..4:+1 -j 1 --format csv -o r.jsonl").exits(2);
    let ran = ran.says("at odd x=2: the output `z` is malformed").says("malformed at 2 points");
    assert_eq!(column(&ran.stdout, "status"), ["halted", "malformed", "halted", "malformed"]);
    assert_eq!(column(&ran.stdout, "plot_y"), ["2", "", "2", ""]);
    folder.tmc("sweep r.jsonl").exits(2).prints("malformed").prints("fitted exponent 0.00");
    folder.tmc("sweep odd.tm x=2..8").exits(2).prints("too few points");
}

#[test]
fn a_checked_sweep_judges_black_boxes() {
    let folder = Folder::with(&[("one.tm", "pub proc one(_x, _y, z) { step z <- 1; }")]);
    let sweep = "sweep multiply n=1..4 x=ones:n y=ones:n --checked";
    let ran = folder.tmc(&format!("{sweep} --with M=one.tm --format csv")).exits(1).says("n=2: ");
    assert_eq!(column(&ran.stdout, "status"), ["halted", "wrong", "wrong"]);

    // Schoolbook takes 2n^2 + 3n + 6 steps on n > 1 ones, checked or not.
    let ran = folder.tmc(&format!("{sweep} --format csv")).ok();
    assert_eq!(column(&ran.stdout, "steps")[1..], ["20", "50"]);
    folder.tmc(&format!("{sweep} --commands")).ok().prints("--checked");
    folder.tmc(&format!("{sweep} --max-steps 30")).exits(3).prints("≥ 30");
}

#[test]
fn outside_leaves_out_all_that_is_inside_the_rows_named() {
    let folder = Folder::with(&[("nest.tm", NESTED)]);
    let measured = |source: &str, y: &str| {
        column(&folder.tmc(&format!("sweep {source} --y '{y}' --format csv")).ok().stdout, "plot_y").remove(0)
    };
    assert_eq!(measured("nest.tm x=1..2 -o r.jsonl", "steps"), "14");
    for source in ["nest.tm x=1..2", "r.jsonl"] {
        assert_eq!(measured(source, "outside(Inner)"), "6");
        assert_eq!(measured(source, "outside(Outer)"), "5");
        assert_eq!(measured(source, "steps_outside"), "1");
        assert_eq!(measured(source, "outside(Outer, Inner)"), "1");
    }

    // The first release did not store how rows nest, and the answer is not guessed.
    let old = folder.read("r.jsonl").replace(r#","within":{"Outer":4}"#, "").replace(r#","within":{}"#, "");
    folder.write("old.jsonl", old);
    assert_eq!(measured("old.jsonl", "outside(Outer)"), "");
    assert_eq!(measured("old.jsonl", "steps_outside"), "1");
}

#[test]
fn steps_outside_gets_a_note_where_a_row_holds_the_reduction() {
    let sweep = "m=4,9 a=random --oracle M,M_small --y steps_outside";
    tmc(&format!("sweep transpose_binary {sweep}")).ok().says("inside T").says("`outside(M, M_small)`");
    let plain = tmc("sweep mul_via_square n=4..8 x=random:n y=random:n --oracle S --y steps_outside");
    assert_eq!(plain.ok().stderr, "");
}

#[test]
fn a_sweep_holds_each_point_to_what_its_machine_computes() {
    let source = "machine same { input x: nat; output z: nat; computes z = x; step z <- x; }";
    let ran = Folder::with(&[("same.tm", source)]).tmc("sweep same.tm x=0..3:+1 --format csv").exits(1);
    assert_eq!(column(&ran.says("`same` is wrong").stdout, "status"), ["halted", "halted", "wrong", "wrong"]);
}

#[test]
fn a_nested_name_gets_a_row_only_where_it_is_named() {
    let run = |flags: &str| tmc(&format!("run mul_via_square x=12 y=5 --json {flags}")).ok().json();
    let (plain, answered) = (run(""), run("--oracle S.M"));
    assert_eq!(plain["ledger"].as_object().unwrap().len(), 1);
    // The squares of 17 and 7.
    assert_eq!(answered["outputs"]["z"], 60);
    assert_eq!([&answered["ledger"]["S.M"]["calls"], &answered["ledger"]["S.M"]["max_bits"]], [2, 5]);
    assert_eq!(run("--cost S.M=m")["steps"], plain["steps"]);

    let sweep = "sweep mul_via_square multiply x=12..12 y=5 --format csv";
    let steps = answered["steps"].to_string();
    assert_eq!(column(&tmc(&format!("{sweep} --oracle S.M")).ok().stdout, "steps")[0], steps);
    assert_eq!(column(&tmc(&format!("{sweep} --y 'outside(S.M)'")).ok().stdout, "plot_y")[0], steps);

    let source = include_str!("../../programs/mul_via_square.tm").to_owned()
        + &format!(
            "test \"nested\" {{ with S.M = karatsuba; given x = 12, y = 5; expect outside(S.M) == {steps}; }}"
        )
        + "test \"nested oracle\" { oracle S.M; given x = 12, y = 5; expect calls(S.M) == 2, steps(S.M) == 0; }"
        + "test \"nested slip\" { oracle S.N; given x = 1, y = 1; }";
    let ran = Folder::with(&[("p.tm", &source)]).tmc("test p.tm -k nested").exits(1);
    ran.prints("2 passed, 1 failed").prints("has no compile-time parameter `N`");
}
