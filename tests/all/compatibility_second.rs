//! What the second release added: types, locals, claims, ranges, machines as procedures, and their keys.
//!
//! The files in `tests/fixtures/second_release` never change. Both of its file formats are still version 1.

use serde_json::{Value, json};

use crate::common::{Folder, Ran};
use crate::compatibility::holds;
use crate::interpreter::interpret;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/second_release");
const MACHINE: &str = include_str!("../fixtures/second_release/weights.json");

fn tmc(arguments: &str) -> Ran {
    Folder::new().command(arguments).current_dir(FOLDER).output().unwrap().into()
}

#[test]
fn its_programs_pass_their_tests() {
    tmc("test .").ok().prints("4 passed, 0 failed");
}

#[test]
fn its_machine_file_keeps_its_specifications_and_its_reference() {
    // 255 has eight ones and 6 has two, so the total is 10 and its half is 5.
    let end = interpret(MACHINE, &[("xs", "11111111,011,")]);
    assert_eq!((end.outputs["total"].as_str(), end.outputs["half"].as_str()), ("0101", "101"));
    let wanted = json!({"ws": [8, 2], "total": 10, "half": 5});
    let real = tmc("run weights.json xs=[255,6] --checked --json").ok().json();
    assert_eq!((&real["outputs"], &real["steps"]), (&wanted, &json!(end.steps)));
    let answered = tmc("run weights.json xs=[255,6] --oracle C,S --json").ok().json();
    assert_eq!((&answered["outputs"], &answered["steps"]), (&wanted, &real["steps_outside"]));
    assert!(holds(&tmc("build weights.json").ok().json(), &serde_json::from_str(MACHINE).unwrap()));
}

#[test]
fn a_run_still_has_its_keys() {
    fn has_keys(new: &Value, old: &Value) -> bool {
        match (new, old) {
            (Value::Object(new), Value::Object(old)) => {
                old.iter().all(|(key, old)| new.get(key).is_some_and(|new| key == "at" || has_keys(new, old)))
            }
            (Value::Array(new), Value::Array(old)) => old.first().is_none_or(|old| has_keys(&new[0], old)),
            _ => std::mem::discriminant(new) == std::mem::discriminant(old),
        }
    }
    let old = serde_json::from_str(include_str!("../fixtures/second_release/run.json")).unwrap();
    assert!(has_keys(&tmc("run weights.tm --bounds --json --show-tapes").ok().json(), &old));
}

#[test]
fn its_sweep_results_open_whole() {
    // On n ones, `halves` takes one step, n - 1 to copy, n + 1 to rewind and one to halt.
    let ran = tmc("sweep sweep.jsonl --format csv").ok();
    let mut table = csv::Reader::from_reader(ran.stdout.as_bytes());
    let column = table.headers().unwrap().iter().position(|name| name == "steps").unwrap();
    let steps: Vec<String> = table.records().map(|row| row.unwrap()[column].to_owned()).collect();
    assert_eq!(steps, ["10", "18"]);
}
