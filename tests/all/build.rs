//! `tmc build`, and what other programs make of the files that it writes.

use serde_json::{Value, json};

use crate::common::{Folder, tmc};
use crate::imports::FIXTURES;
use crate::interpreter::interpret;

/// A number as it lies on a tape, in at least `width` cells.
fn bits(number: u64, width: usize) -> String {
    format!("{number:0width$b}").chars().rev().collect()
}

fn nat(number: u64) -> String {
    bits(number, 1)
}

fn array(entries: &[u64], width: usize) -> String {
    entries.iter().map(|&entry| bits(entry, width)).collect()
}

/// Runs a program three ways: from source, from its machine file, and in the second interpreter.
/// Gives what `tmc run` prints as outputs, and the words that the interpreter finds.
fn three_ways(program: &str, values: &str, words: &[(&str, &str)]) -> (Value, Vec<String>) {
    let folder = Folder::new();
    folder.tmc(&format!("build {program} -o machine.json")).ok();
    let direct = folder.tmc(&format!("run {program} {values} --json")).json();
    assert_eq!(folder.tmc(&format!("run machine.json {values} --json")).json(), direct);
    let end = interpret(&folder.read("machine.json"), words);
    assert_eq!(json!(end.steps), direct["steps"], "{program}");
    assert_eq!(end.verdict, if direct["status"] == "halted" { "accept" } else { "reject" });
    (direct["outputs"].clone(), end.outputs.into_values().collect())
}

#[test]
fn a_second_interpreter_agrees_on_the_small_programs() {
    assert_eq!(three_ways("increment", "x=23", &[("x", &nat(23))]), (json!({"x": 24}), vec![nat(24)]));
    assert_eq!(three_ways("parity", "w=1101", &[("w", "1101")]), (json!({"odd": 1}), vec![nat(1)]));
    for (program, word) in
        [("palindrome", "abba"), ("palindrome", "abab"), ("brackets", "(()"), ("brackets", "()")]
    {
        three_ways(program, &format!("'w={word}'"), &[("w", word)]);
    }
}

#[test]
fn a_second_interpreter_agrees_on_products() {
    let (x, y) = (3_000_000_019, 1_234_567);
    let found = three_ways("multiply", &format!("x={x} y={y}"), &[("x", &nat(x)), ("y", &nat(y))]);
    assert_eq!(found, (json!({"z": x * y}), vec![nat(x * y)]));
}

#[test]
fn a_second_interpreter_agrees_on_transposition() {
    let [one, two, three, m] = [1, 2, 3, 18].map(nat);
    let a = array(&[1, 2, 3, 4, 5, 6], 3);
    let words =
        [("l1", &*one), ("n1", &two), ("n2", &three), ("l2", &one), ("b", &three), ("m", &m), ("a", &a)];
    for program in ["transpose_via_mul", "transpose_folklore"] {
        let found = three_ways(program, "a=[[1,2,3],[4,5,6]]", &words);
        assert_eq!(found, (json!({"t": [[1, 4], [2, 5], [3, 6]]}), vec![array(&[1, 4, 2, 5, 3, 6], 3)]));
    }
}

#[test]
fn a_second_interpreter_agrees_on_a_root_of_unity() {
    let (outputs, words) = three_ways("root_of_unity", "p=8 n=12", &[("p", &nat(8)), ("n", &nat(12))]);
    let [re, im] = [0, 1].map(|part| outputs["z"][part].as_u64().unwrap());
    assert_eq!(words, [format!("+{}+{}", nat(re), nat(im))]);
    // 256 cos 30° is 221.7, and 256 sin 30° is 128.
    assert!((re as f64 - 221.7).hypot(im as f64 - 128.0) < 2.0, "{re} {im}");
}

#[test]
fn a_machine_file_is_the_same_every_time_and_keeps_its_oracles() {
    let folder = Folder::new();
    folder.tmc("build transpose_via_mul -o a.json").ok().says("wrote a.json");
    assert!(folder.read("a.json") == tmc("build transpose_via_mul").ok().stdout);
    assert!(folder.read("a.json") == folder.tmc("build a.json").ok().stdout);
    let results = ["a.json", "transpose_via_mul"]
        .map(|name| folder.tmc(&format!("run {name} --oracle M --json")).json());
    assert_eq!(results[0], results[1]);
}

#[test]
fn a_lowered_multiplier_gives_the_same_products() {
    let folder = Folder::new();
    folder.tmc("build multiply --tapes 1 -o one.json").ok().says("starts with `x#y` and ends with `z`");
    let file = folder.read("one.json");
    for (x, y) in [(0, 0), (0, 9), (1, 1), (5, 7), (255, 255), (1234, 5678), (99_991, 3)] {
        let result = folder.tmc(&format!("run one.json x={x} y={y} --json")).ok().json();
        assert_eq!((&result["outputs"]["z"], &result["machine"]["tapes"]), (&json!(x * y), &json!(1)));
        let word = format!("{}#{}", nat(x), nat(y));
        assert_eq!(
            folder.tmc(&format!("run one.json 'input={word}' --json")).json()["steps"],
            result["steps"]
        );
        let end = interpret(&file, &[("input", &word)]);
        assert_eq!((json!(end.steps), &end.outputs["z"]), (result["steps"].clone(), &nat(x * y)));
    }
}

#[test]
fn a_lowered_multiplier_takes_the_same_steps_in_every_tool() {
    let folder = Folder::new();
    folder.tmc("build multiply --tapes 1 -o one.json").ok();
    let steps = folder.tmc("run one.json --json").ok().json()["steps"].clone();
    let word = format!("'input={}#{}'", nat(1234), nat(5678));
    // The first two formats carry the program's example with them.
    for (format, input) in
        [("morphett", ""), ("turingmachine-io", ""), ("turingmachinesimulator", &*word), ("jflap", &word)]
    {
        folder.tmc(&format!("build multiply --tapes 1 --format {format} -o exported")).ok();
        let result = folder.tmc(&format!("run exported {input} --json")).ok().json();
        assert_eq!((&result["steps"], &result["tapes"][0]["content"]), (&steps, &json!(nat(1234 * 5678))));
    }
}

#[test]
fn a_lowered_transposition_takes_a_matrix() {
    let folder = Folder::new();
    folder.tmc("build transpose_folklore --tapes 1 -o one.json").ok();
    let result = folder.tmc("run one.json a=[[1,2,3],[0,1,2]] --json").ok().json();
    assert_eq!(result["outputs"]["t"], json!([[1, 0], [2, 1], [3, 2]]));
}

#[test]
fn the_multiplier_runs_in_the_tools_with_several_tapes() {
    let folder = Folder::new();
    let steps = tmc("run multiply x=5 y=7 --json").json()["steps"].as_u64().unwrap();
    folder.tmc("build multiply -o m.jff").ok();
    folder.tmc("build multiply --format turingmachinesimulator -o m.txt").ok().says("`x#y`");
    for (arguments, extra) in [("m.jff input=101 input2=111", 0), ("m.txt input=101#111", 2 * 7 + 2)] {
        let result = folder.tmc(&format!("run {arguments} --json")).ok().json();
        assert_eq!(
            (&result["steps"], &result["tapes"][2]["content"]),
            (&json!(steps + extra), &json!(nat(35)))
        );
    }
}

#[test]
fn one_procedure_is_drawn_alone() {
    let nodes = |arguments: &str| tmc(arguments).ok().prints("digraph").stdout.matches("[label=").count();
    assert!(
        nodes("build transpose_via_mul --procedure schoolbook") * 20
            < nodes("build transpose_via_mul --format dot")
    );
    tmc("build multiply --procedure scholbook").exits(2).says("schoolbook");
    tmc("build multiply --procedure schoolbook --format text").exits(2).says("only for pictures");
}

#[test]
fn a_refusal_leaves_every_file_as_it_was() {
    let folder = Folder::with(&FIXTURES);
    folder.tmc("build multiply --format morphett -o beaver.txt").exits(2).says("--tapes 1");
    folder.tmc("build beaver.txt -o ./beaver.txt").exits(2).says("would replace the program");
    folder.tmc("build multiply --tapes 2 -o beaver.txt").exits(2).says("only to 1 tape");
    assert_eq!(folder.read("beaver.txt"), FIXTURES[0].1);
}

#[test]
fn a_source_is_never_replaced_and_a_misleading_name_gets_a_note() {
    let folder = Folder::with(&[("mine.tm", "machine mine { }"), ("table.tm", "0 _ 1 r halt")]);
    for flags in ["-o mine.tm", "-o new.tm", "-o mine.tm --format morphett"] {
        folder.tmc(&format!("build increment {flags}")).exits(2).says("source");
    }
    assert_eq!(folder.read("mine.tm"), "machine mine { }");
    folder.tmc("build increment -o table.tm --format morphett").ok();
    folder.tmc("build increment -o figure.svg").ok().says("the content of figure.svg is JSON");
    folder.tmc("build increment -o m.yaml").ok().says("text to paste").says("turingmachine-io-document");
    folder.tmc("build increment -o m.yaml --format turingmachine-io-document").ok();
    assert!(folder.read("m.yaml").contains("\nsource code: |\n"));
    folder.tmc("build multiply --tapes 1 -o m.dot").ok().says("too large to draw");
    folder.tmc("build multiply --tapes 1 -o m.jff").ok().says("too large to");
    folder
        .tmc("build transpose_folklore --tapes 1 --format morphett -o m.txt")
        .ok()
        .says("too large to open");
}

#[test]
fn a_machine_on_two_symbols_takes_and_shows_its_values() {
    let folder = Folder::with(&FIXTURES);
    for (program, values, expected) in [
        ("multiply", "x=21 y=13", json!({"z": 21 * 13})),
        ("multiply --tapes 1", "x=21 y=13", json!({"z": 21 * 13})),
        ("transpose_folklore", "a=[[1,2,3],[0,1,2]]", json!({"t": [[1, 0], [2, 1], [3, 2]]})),
        ("parity", "w=1011", json!({"odd": 1})),
    ] {
        folder.tmc(&format!("build {program} --symbols 2 -o two.json")).ok().says("block of cells");
        assert_eq!(
            serde_json::from_str::<Value>(&folder.read("two.json")).unwrap()["alphabet"],
            json!(["0", "1"])
        );
        assert_eq!(folder.tmc(&format!("run two.json {values} --json")).ok().json()["outputs"], expected);
    }
    // 0 is 10 and 1 is 01, and an interpreter that knows nothing of that counts the same steps.
    folder.tmc("build increment --symbols 2 -o two.json").ok();
    let line = folder.tmc("run two.json x=5 --show-tapes --json").ok().json();
    assert_eq!(
        (&line["tapes"][0]["content"], &line["tapes"][0]["decoded"]),
        (&json!("100101"), &json!("011"))
    );
    assert_eq!(json!(interpret(&folder.read("two.json"), &[("x", "011001")]).steps), line["steps"]);

    folder.tmc("build morphett.txt --symbols 2 -o two.json").ok();
    folder.tmc("run two.json input=111").ok().prints("1000 (decoded)").prints("Halted in state halt");
    // The champion for 2 states and 3 symbols leaves nine marks.
    let beaver = tmc("build 1RB2LB1RZ_2LA2RB1LB --symbols 2 --format bbchallenge").ok().stdout;
    assert_eq!(tmc(&format!("run {} --json", beaver.trim())).ok().json()["marks"], 9);
}
