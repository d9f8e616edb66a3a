//! `tmc run --each` and `--all`.

use serde_json::{Value, json};

use crate::common::{Folder, Ran};

const EVEN: &str = "0 1 1 r odd\nodd 1 1 r 0\n0 _ _ * halt-accept\nodd _ _ * halt-reject";

/// These keys of each line.
fn keys(ran: &Ran, keys: &[&str]) -> Value {
    let lines = ran.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    lines
        .map(|line| keys.iter().map(|&key| line.pointer(&format!("/{key}")).cloned()).collect::<Value>())
        .collect()
}

#[test]
fn each_word_gets_its_verdict_and_an_empty_line_is_the_empty_word() {
    let folder = Folder::with(&[("even.txt", EVEN), ("words.txt", "\u{feff}11\r\n\r\n\"111\"\r\nones\r\n")]);
    let ran = folder.tmc("run even.txt --each input=@words.txt --json").exits(1);
    assert_eq!(
        keys(&ran, &["line", "verdict", "steps", "marks"]),
        json!([[1, "accept", 3, 2], [2, "accept", 1, 0], [3, "reject", 4, 3], [4, null, 1, 4]])
    );
    let table =
        folder.tmc("run even.txt --each input=@words.txt").says("4 runs: 2 accept, 1 halted, 1 reject");
    let rows: Vec<Vec<&str>> = table.stdout.lines().map(|row| row.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["line", "input", "result", "steps", "state", "marks", "tapes"]);
    assert_eq!(rows[1], ["1", "11", "accept", "3", "halt-accept", "2", "11"]);
}

#[test]
fn results_keep_their_order_and_a_bad_line_loses_no_other() {
    // The first run is by far the longest, and there are more than are ever held at once.
    let numbers: String = (0..4200).map(|number| format!("{number}\n")).collect();
    let folder = Folder::with(&[("xs.txt", &format!("ones:1e5\nseven\n\n{numbers}"))]);
    let ran = folder.tmc("run increment --each x=@xs.txt --json -j 3 --engine plain").exits(2);
    let found =
        keys(&ran.says("line 2 of xs.txt: `x`: `seven` is not a number"), &["line", "status", "outputs/x"]);
    let found = found.as_array().unwrap();
    assert_eq!((&found[0][0], &found[1]), (&json!(1), &json!([2, "error", null])));
    let expected: Vec<Value> = (0..4200).map(|number| json!([number + 4, "halted", number + 1])).collect();
    assert_eq!(found[2..], expected);
}

#[test]
fn the_other_flags_hold_for_every_run() {
    let folder = Folder::new();
    let run =
        |flags: &str| folder.tmc_with_input(&format!("run multiply y=7 --each x=@- {flags}"), "3\n0x10\n");
    run("--oracle M").ok().prints("An oracle answered the calls to M").prints("z = 21").prints("z = 112");
    assert_eq!(keys(&run("--checked --json").ok(), &["outputs/z"]), json!([[21], [112]]));
    assert_eq!(
        keys(&run("--max-steps 5 --json").exits(3), &["status", "steps"]),
        json!([["limit", 5], ["limit", 5]])
    );
    for (flags, message) in [
        ("--each w=@f", "no input `w`"),
        ("--each x=f", "expected `@`"),
        ("x=1 --each x=@f", "given twice"),
        ("--each x=@f -o z.csv", "cannot be used with"),
    ] {
        assert_eq!(folder.tmc(&format!("run multiply {flags}")).exits(2).says(message).stdout, "");
    }
}

#[test]
fn all_runs_each_machine_of_a_list() {
    // The champions for 4 states and for 3 symbols, with their published steps and marks.
    let list = "name,machine\nbb4,1RB1LB_1LA0LC_1RZ1LD_1RD0RA\n# a remark\nbad,1RB1LB_1LA\nfar,1RA1RA\nbb23,1RB2LB1RZ_2LA2RB1LB\n";
    let folder = Folder::with(&[("list.csv", list), ("one.txt", EVEN)]);
    let ran = folder
        .tmc("run list.csv --all --max-steps 500 --json")
        .exits(3)
        .says("the machine on line 4: the rows differ");
    assert_eq!(
        keys(&ran, &["machine_line", "status", "steps", "marks"]),
        json!([
            [2, "halted", 107, 13],
            [4, "error", null, null],
            [5, "limit", 500, 500],
            [6, "halted", 38, 9]
        ])
    );
    let cycling = folder.tmc_with_input("run - --all", "1RB1RB_1LA1LA\n1RZ---\n");
    cycling.exits(3).says("2 runs: 1 cycles, 1 halted");
    folder.tmc("run list.csv").ok().says("--all").prints("107 steps");
    assert_eq!(keys(&folder.tmc("run one.txt --all --json").ok(), &["verdict"]), json!([["accept"]]));

    let both = folder.tmc_with_input("run list.csv --all --each input=@- --max-steps 9 --json", "1\n11\n");
    assert_eq!(
        keys(&both, &["machine_line", "line"]).as_array().unwrap()[..3],
        [json!([2, 1]), json!([2, 2]), json!([4, 1])]
    );
}

#[cfg(unix)]
#[test]
fn a_slurm_array_fits_the_default_size_and_covers_every_point() {
    let folder = Folder::with(&[("empty.jsonl", "")]);
    let script = folder
        .tmc("sweep increment n=1..2007:+1 x=n --commands=slurm")
        .ok()
        .prints("--array=1-1000\n")
        .stdout;
    for (task, points) in [("7", json!([[7], [1007], [2007]])), ("1000", json!([[1000], [2000]]))] {
        let output =
            std::process::Command::new("sh").args(["-c", &script]).env("SLURM_ARRAY_TASK_ID", task).output();
        let ran = Ran::from(output.unwrap()).ok();
        assert_eq!(keys(&ran, &["size"]), points);
        folder.write("done.jsonl", ran.stdout);
    }
    folder.tmc("sweep done.jsonl empty.jsonl").says("empty.jsonl is empty, so a point is missing");
}
