//! `tmc profile` and `tmc sweep`, on programs whose steps can be counted by hand.

use serde_json::{Value, json};

use crate::common::{Folder, tmc};

/// On n ones: each of n rounds walks to the end of what is left, erases a cell and walks back.
const QUADRATIC: &str = "machine slow {
    input w: word of bit;
    while w is bit {
        to_end(w);
        step left(w);
        step w <- blank, left(w);
        back(w);
    }
}
proc to_end(moving x) {
    while x is bit { step right(x); step x <- x; }
}
inline proc back(moving x) {
    while x is bit { step left(x); }
    step right(x);
}";

/// A round on k cells takes 2k + 3 steps in `to_end`, 2 more, and k in `back`. The halt is one.
fn steps(n: u64) -> u64 {
    3 * n * (n + 1) / 2 + 5 * n + 1
}

fn slow() -> Folder {
    Folder::with(&[("slow.tm", QUADRATIC)])
}

fn lines(text: &str) -> Vec<Value> {
    let mut lines: Vec<Value> = text.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
    lines.sort_by_key(|line| line["size"].as_u64());
    lines
}

/// All the text in an SVG, which must be well formed.
fn svg_text(svg: &str) -> String {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(svg, options).unwrap();
    document.descendants().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text()).collect()
}

#[test]
fn a_profile_is_exact_and_points_at_the_quadratic_line() {
    let folder = slow();
    let result = folder.tmc("profile slow.tm w=ones:100 --json").ok().json();
    assert_eq!(result["steps"], steps(100));
    let profile = &result["profile"];
    assert_eq!(profile["lines"][0], json!({"file": "slow.tm", "line": 11, "self": 10100, "total": 10100}));
    assert!(
        profile["lines"]
            .as_array()
            .unwrap()
            .contains(&json!({"file": "slow.tm", "line": 7, "self": 0, "total": 5050}))
    );
    let tree = json!([
        {"depth": 0, "name": "slow", "self": 201, "total": steps(100), "calls": 1},
        {"depth": 1, "name": "slow.to_end", "self": 10400, "total": 10400, "calls": 100},
        {"depth": 1, "name": "slow.back", "self": 5050, "total": 5050},
    ]);
    assert_eq!(profile["tree"], tree);
    assert_eq!(profile["tapes"][0], json!({"name": "w", "cells": 102, "source_names": []}));
    assert_eq!(folder.tmc("profile slow.tm w=ones:100 --json --engine plain").ok().json(), result);

    folder.tmc("profile slow.tm w=ones:100 -o a.folded -o a.svg").ok().prints("slow.tm:11  while x is bit");
    assert_eq!(folder.read("a.folded"), "slow;slow.to_end 10400\nslow;slow.back 5050\nslow 201\n");
    assert!(svg_text(&folder.read("a.svg")).contains("to_end 66%"));
}

#[test]
fn recursion_is_counted_once_and_a_limit_keeps_the_profile() {
    let source = "machine deep { input w: word of bit; down(w); }
        proc down(x) { if x is bit { step right(x); down(x); step left(x); } }";
    let folder = Folder::with(&[("deep.tm", source)]);
    let result = folder.tmc("profile deep.tm w=ones:10 --json").ok().json();
    assert_eq!(
        result["profile"]["procedures"][0],
        json!({"name": "deep.down", "self": 53, "total": 53, "calls": 11})
    );
    let cut = folder.tmc("profile deep.tm w=ones:10 --json --max-steps 20").exits(3).json();
    assert_eq!(cut["profile"]["tree"][0]["total"], 20);
}

#[test]
fn a_machine_without_source_is_profiled_by_state() {
    tmc("profile 1RB1LB_1LA1RZ --format folded").ok().prints(";A 3\n").prints(";B 3\n");
}

#[test]
fn every_format_says_that_an_oracle_was_used() {
    let sweep = "sweep multiply n=2..8 x=ones:n y=n --oracle M".to_owned();
    for (command, notice) in [
        ("profile multiply --oracle M".to_owned(), "An oracle answered the calls to M"),
        ("profile multiply --oracle M --format svg".to_owned(), "An oracle answered the calls to M"),
        ("profile multiply --oracle M --format folded".to_owned(), "[oracle:M]"),
        (sweep.clone(), "An oracle answered the calls to M"),
        (format!("{sweep} --format svg"), "An oracle answered the calls to M"),
        (format!("{sweep} --format csv"), "multiply,multiply,M,halted"),
        (format!("{sweep} --format jsonl"), "\"oracles\":[\"M\"]"),
    ] {
        tmc(&command).ok().prints(notice);
    }
}

#[test]
fn a_quadratic_program_gets_an_exponent_near_two() {
    let folder = slow();
    folder
        .tmc("sweep slow.tm n=256..1024 w=ones:n --per n^2 -o a.csv")
        .ok()
        .prints("fitted exponent 1.99")
        .prints("1.506");
    let text = folder.read("a.csv");
    let rows: Vec<csv::StringRecord> =
        csv::Reader::from_reader(text.as_bytes()).records().flatten().collect();
    assert_eq!(
        rows.iter().map(|row| row[8].parse().unwrap()).collect::<Vec<u64>>(),
        [256, 512, 1024].map(steps)
    );
}

#[test]
fn mistakes_are_refused_before_anything_runs() {
    let folder = slow();
    for (arguments, message) in [
        ("slow.tm n=2..8 w=ones:n --per 'n*log(n)'", "`lg`"),
        ("slow.tm n=2..8 w=ones:n --y stepz", "did you mean `steps`?"),
        ("slow.tm n=2..8 w=ones:k", "`k` is not a name"),
        ("slow.tm n=2..8 w=ones:n v=3", "`v` is not an input"),
        ("slow.tm n=2..8 w=ones:4", "`n` is not an input"),
        ("slow.tm n=8..2 w=ones:n", "is not a range"),
        ("slow.tm w=ones:4", "nothing to vary"),
        ("multiply n=2..8 x=n y=n --with N=schoolbook", "`M`"),
        ("multiply slow.tm n=2..8 x=n y=n w=1 --oracle N", "the choices are `M`"),
        ("multiply n=2..8 x=n y=4-n", "at multiply n=8: `y` is -4"),
    ] {
        assert_eq!(folder.tmc(&format!("sweep {arguments} -o r.jsonl")).exits(2).says(message).stdout, "");
        assert!(!folder.path("r.jsonl").exists());
    }
}

#[test]
fn a_point_at_a_limit_is_marked_and_a_sweep_resumes() {
    let folder = slow();
    let sweep = "sweep slow.tm n=4,8,100 w=ones:n -o r.jsonl";
    folder.tmc(&format!("{sweep} --max-steps 1000")).exits(3).prints("≥ 1,000").prints("limit").prints("149");
    folder.tmc(&format!("{sweep} --max-steps 1000")).exits(3).says("3 of 3 points had a result");

    // As if the process had been killed in the middle of a line.
    folder.write("r.jsonl", folder.read("r.jsonl") + "{\"format\":\"tmc-sweep\",\"ver");
    folder.tmc(sweep).ok().says("2 of 3 points had a result").prints("15,651");
    let collected = folder.tmc("sweep r.jsonl").ok().says("skipped line 4").prints("15,651");
    assert!(!collected.stdout.contains("limit"));

    // A changed program must not be answered with the old one's counts.
    folder.write("slow.tm", QUADRATIC.replace(" step x <- x;", ""));
    assert!(!folder.tmc(sweep).ok().prints("10,601").stderr.contains("had a result"));
    folder.tmc("sweep r.jsonl").ok().prints("slow (table ").prints("10,601").prints("15,651");
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_sweep_keeps_its_finished_points() {
    let folder = slow();
    let child =
        folder.command("sweep slow.tm n=4,1e7 w=ones:n -j 1 -o r.jsonl --max-steps 1e11").spawn().unwrap();
    let kept = || std::fs::read_to_string(folder.path("r.jsonl")).unwrap_or_default();
    while !kept().ends_with('\n') {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    crate::common::interrupt(child).exits(130).says("1 of 2 points done").prints("51");
    assert_eq!(lines(&kept()).iter().map(|line| &line["steps"]).collect::<Vec<_>>(), [steps(4)]);
}

#[test]
fn printed_commands_give_the_same_results() {
    let folder = slow();
    let sweep = "sweep slow.tm n=4..16 'w=random:2 * n' --seed 5 --label \"it's $(x) </text>\"";
    let commands = folder.tmc(&format!("{sweep} --commands")).ok().stdout;
    let run = |command: &str| folder.tmc(&command[command.find(" sweep ").unwrap()..]).ok().stdout;
    let collected: String = commands.lines().rev().map(run).collect();
    assert_eq!(lines(&collected), lines(&folder.tmc(&format!("{sweep} --format jsonl")).ok().stdout));
    let plot = folder.tmc_with_input("sweep - --format svg --x 'len(w)'", &collected).ok().stdout;
    assert!(svg_text(&plot).contains("it's $(x) </text>, slope 1.7"));
    folder.tmc(&format!("{sweep} --commands=slurm")).ok().prints("#SBATCH --array=1-3\n");
}

#[test]
fn programs_and_choices_are_compared_side_by_side() {
    let twice = "use std.mul; pub proc twice(x, y, z) { step x <- x; step x <- x; mul.schoolbook(x, y, z); }";
    let folder = Folder::with(&[("slow.tm", QUADRATIC), ("twice.tm", twice)]);
    let sweep = "sweep multiply slow.tm n=2..64 x=ones:n y=ones:n w=ones:n --with M=schoolbook,twice.tm";
    // Schoolbook takes 2n^2 + 3n + 6 steps, which is below 1.5n^2 + 6.5n + 1 only near n = 2 to 5.
    let ran = folder.tmc(sweep).ok().prints("multiply M=schoolbook\n").prints("multiply M=twice.tm\n");
    ran.prints("slow is below multiply M=schoolbook from n = 8 to 64, and not at 4.");
    folder.tmc(&format!("{sweep} --y 'steps(M) / calls(M)'")).ok().prints("8,389");
}

#[test]
fn a_version_1_result_stays_readable_and_a_newer_one_is_refused() {
    let line = |size: u64, steps: &str| {
        format!(
            r#"{{"format":"tmc-sweep","version":1,"program":"p","with":{{}},"oracles":[],"costs":{{}},"inputs":{{}},"seed":0,"fingerprint":"0","variable":"n","size":{size},"status":"halted","steps":{steps},"steps_outside":1,"cells":1,"ledger":{{}},"sizes":{{"n":{size}}}}}"#
        ) + "\n"
    };
    let text = line(1, "1125899906842624") + &line(2, "\"9007199254740993\"");
    let folder = Folder::with(&[
        ("old.jsonl", &text),
        ("new.jsonl", &text.replace(":1,\"p", ":2,\"p")),
        ("other.jsonl", "{}"),
    ]);
    folder.tmc("sweep old.jsonl").ok().prints("9,007,199,254,740,993").prints("fitted exponent 3.00");
    folder.tmc("sweep new.jsonl").exits(2).says("version 2");
    folder.tmc("sweep old.jsonl -o other.jsonl").exits(2).says("does not hold the results of a sweep");
}
