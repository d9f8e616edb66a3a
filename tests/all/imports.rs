//! Other simulators' files, through `tmc run`.

use std::path::Path;

use serde_json::{Value, json};

use crate::common::{Folder, tmc};

pub const FIXTURES: [(&str, &str); 6] = [
    ("beaver.txt", include_str!("../fixtures/formats/beaver.txt")),
    ("morphett.txt", include_str!("../fixtures/formats/increment.morphett.txt")),
    ("increment.yaml", include_str!("../fixtures/formats/increment.yaml")),
    ("simulator.txt", include_str!("../fixtures/formats/copy.simulator.txt")),
    ("copy.jff", include_str!("../fixtures/formats/copy.jff")),
    ("blocks.jff", include_str!("../fixtures/formats/blocks.jff")),
];

fn column(result: &Value, key: &str) -> Value {
    result["tapes"].as_array().unwrap().iter().map(|tape| tape[key].clone()).collect()
}

fn end(result: &Value) -> Value {
    json!([
        result["status"],
        result["state"],
        result["steps"],
        column(result, "content"),
        column(result, "head")
    ])
}

#[test]
fn inputs_get_in_as_each_tool_takes_them_and_a_machine_file_keeps_that() {
    let folder = Folder::with(&FIXTURES);
    for (file, inputs, status, expected) in [
        ("beaver.txt", "", 0, json!(["halted", "Z", 6, ["1111"], [0]])),
        ("morphett.txt", "", 0, json!(["halted", "halt", 8, ["1100"], [0]])),
        ("morphett.txt", "'input=11 *1'", 0, json!(["halted", "halt", 4, ["1110"], [1]])),
        ("morphett.txt", "'input=1 *1 *1'", 0, json!(["halted", "halt", 4, ["110_1"], [0]])),
        ("morphett.txt", "input=é1", 1, json!(["stuck", "halt", 5, ["é0"], [0]])),
        ("increment.yaml", "", 0, json!(["halted", "done", 8, ["1100"], [0]])),
        ("increment.yaml", "input=", 0, json!(["halted", "done", 2, ["1"], [-2]])),
        ("increment.yaml", "'input=0 1'", 0, json!(["halted", "done", 3, ["1 1"], [-1]])),
        ("simulator.txt", "input=ac", 1, json!(["rejected", "copy", 1, ["ac", "a"], [1, 1]])),
        ("copy.jff", "input=a input2=b", 0, json!(["halted", "done", 2, ["a", "a"], [1, 0]])),
        ("blocks.jff", "input=1+1", 0, json!(["halted", "joined", 4, ["111"], [3]])),
    ] {
        folder.tmc(&format!("build {file} -o built.json")).ok();
        for file in [file, "built.json"] {
            assert_eq!(
                end(&folder.tmc(&format!("run {file} {inputs} --json")).exits(status).json()),
                expected
            );
        }
    }
}

#[test]
fn a_halt_a_missing_rule_and_a_step_limit_are_told_apart() {
    tmc("run 1RB1LB_1LA1RZ").ok().prints("Halted in state Z after 6 steps");
    let undefined =
        tmc("run 1RB1LB_1LA---").exits(1).prints("Halted in state B after 6 steps").prints("4 marks");
    assert!(!undefined.says("B1 is `---`").stderr.contains("error"));
    let line = tmc("run 1RB1LB_1LA... --json").exits(1).json();
    assert_eq!(json!([line["status"], line["verdict"], line["marks"]]), json!(["stuck", null, 4]));
    tmc("run 1RB1LB_1LA1RZ --max-steps 5").exits(3).says("the step limit was reached in state `B`");
    let folder = Folder::with(&FIXTURES);
    folder.tmc("run morphett.txt input=x").exits(1).says("reading `x`").says("state `carry` has no rule");
    folder.tmc("run copy.jff input=x").exits(1).says("no rule applies in state `copy`").says("rejects");
}

#[test]
fn a_tool_without_verdicts_gets_them_from_the_names_of_its_states() {
    let yaml = "blank: _\nstart state: s\ntable:\n  s: {1: {R: qAccept}, 0: {R: qReject}, 2: {R: end}}\n  qAccept:\n  qReject:\n  end:";
    let folder = Folder::with(&[
        ("m.txt", "0 1 1 r halt_accept\n0 0 0 r halt_reject\n0 2 2 r halt"),
        ("m.yaml", yaml),
    ]);
    folder.tmc("build m.txt -o m.json").ok();
    for file in ["m.txt", "m.yaml", "m.json"] {
        for (input, verdict) in [(1, json!("accept")), (0, json!("reject")), (2, json!(null))] {
            let line = folder.tmc(&format!("run {file} input={input} --json")).ok().json();
            assert_eq!(
                json!([line["status"], line["verdict"], line["marks"]]),
                json!(["halted", verdict, 1])
            );
        }
        for command in ["run", "trace"] {
            let ran = folder.tmc(&format!("{command} {file} input=0")).ok().prints("alted in state ");
            assert!(!ran.stdout.contains("accepted"), "{}", ran.stdout);
        }
    }
    folder.tmc("run m.txt input=0").prints("Halted in state halt_reject").prints("the verdict is reject");
    assert_eq!(tmc("run palindrome w=ab --json").exits(1).json()["verdict"], "reject");
}

#[test]
fn the_start_and_the_left_end_can_be_chosen() {
    let folder = Folder::with(&[("m.txt", "two a b l two\ntwo b c r halt\ntwo _ d * halt\none * * r two")]);
    let run = |flags: &str| end(&folder.tmc(&format!("run m.txt input=aa --json {flags}")).ok().json());
    assert_eq!(run(""), json!(["halted", "halt", 2, ["dba"], [-1]]));
    assert_eq!(run("--one-way"), json!(["halted", "halt", 2, ["ca"], [1]]));
    assert_eq!(run("--start-state one"), json!(["halted", "halt", 4, ["dbb"], [-1]]));
    assert_eq!(run("--start-state one --one-way"), json!(["halted", "halt", 4, ["cb"], [1]]));
    folder.tmc("run m.txt").says("there is no state `0`");
    assert_eq!(folder.tmc("run m.txt --start-state one").ok().stderr, "");
    folder.tmc("run m.txt --start-state tow").exits(2).says("did you mean `two`?");
    tmc("run increment --start-state accept").exits(2).says("is for machine files");
}

#[test]
fn a_choice_between_jflap_rules_stops_the_run_and_names_both() {
    let rule = |to: u8| {
        format!("<transition><from>0</from><to>{to}</to><read>b</read><write>b</write></transition>\n")
    };
    let text = format!(
        "<structure><type>turing</type><state id='0'><initial/></state><state id='1'><final/></state>\n\
         <transition><from>0</from><to>0</to><read>a</read><write>a</write></transition>\n{}{}</structure>",
        rule(0),
        rule(1)
    );
    let folder = Folder::with(&[("m.jff", &text)]);
    folder.tmc("build m.jff -o m.json").ok();
    for file in ["m.jff", "m.json"] {
        let ran = folder.tmc(&format!("run {file} input=aab --json")).exits(2);
        let line = ran.says("the rules on lines 3 and 4 both apply").says("outside tmc's model").json();
        assert_eq!(json!([line["status"], line["verdict"], line["steps"]]), json!(["stuck", null, 2]));
        assert_eq!(folder.tmc(&format!("run {file} input=aa --json")).exits(1).json()["verdict"], "reject");
    }
    for flags in ["--format morphett", "--format dot", "--symbols 2"] {
        folder.tmc(&format!("build m.jff {flags}")).exits(2).says("lines 3 and 4");
    }
}

#[test]
fn the_format_can_be_named() {
    let folder = Folder::with(&FIXTURES);
    folder.tmc("run beaver.txt --from bbchallenge").ok();
    folder.tmc("run beaver.txt --from morphett").exits(2).says("the file has no rules");
}

#[test]
fn the_encoding_of_a_file_changes_nothing() {
    let folder = Folder::with(&FIXTURES);
    let json = folder.tmc("build copy.jff").ok().stdout;
    for (name, text) in FIXTURES.into_iter().chain([("built.json", &*json)]) {
        let text = text.replace("done", "готово");
        let windows = format!("\u{feff}{}", text.replace("\r\n", "\n").replace('\n', "\r\n"));
        let little: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = windows.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let results = [text.into_bytes(), windows.into_bytes(), little, big].map(|bytes| {
            folder.write(name, bytes);
            folder.tmc(&format!("run {name} --json")).json()
        });
        assert!(results.iter().all(|result| *result == results[0]), "{name}: {results:?}");
    }
}

#[test]
#[ignore = "needs public machine files in ../shared/formats, which are not ours to copy"]
fn public_files_give_what_their_own_simulators_gave() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/formats");
    let rows = std::fs::read_to_string(folder.join("expected.jsonl")).unwrap();
    let scratch = Folder::new();
    let run = |file: &Path, input: &str| -> crate::common::Ran {
        scratch.command("run --json").arg(file).arg(format!("input={input}")).output().unwrap().into()
    };
    for line in rows.lines() {
        let row: Value = serde_json::from_str(line).unwrap();
        let (file, input) = (folder.join(row["file"].as_str().unwrap()), row["input"].as_str().unwrap());
        let status = match row["outcome"].as_str().unwrap() {
            "halt" | "accept" => "halted",
            "reject" => "rejected",
            _ => "stuck",
        };
        let expected = json!([status, row["state"], row["steps"], row["tapes"], row["heads"]]);
        assert!(scratch.command("build -o built.json").arg(&file).output().unwrap().status.success());
        for file in [&file, &scratch.path("built.json")] {
            let result = run(file, input).json();
            assert!(end(&result) == expected && column(&result, "first") == row["first"], "{line}\n{result}");
        }
    }
    assert!(rows.lines().count() >= 35);
    run(&folder.join("jflap/sudkamp18_nondet_v64.jff"), "").says("nondeterministic");
}
