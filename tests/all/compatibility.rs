//! What people wrote and stored with the first release, which every later one must still take.
//!
//! The files in `tests/fixtures/first_release` never change. A new format version gets a folder beside it.

use serde_json::json;

use crate::common::{Folder, Ran};
use crate::declarations::{Declaration, items, library};
use crate::interpreter::interpret;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/first_release");

fn tmc(arguments: &str) -> Ran {
    Folder::new().command(arguments).current_dir(FOLDER).output().unwrap().into()
}

/// Whether all that was in `old` is still in `new`.
pub fn holds(new: &serde_json::Value, old: &serde_json::Value) -> bool {
    use serde_json::Value::{Array, Object};
    match (new, old) {
        (Object(_), Object(old)) => old.iter().all(|(key, old)| key == "version" || holds(&new[key], old)),
        (Array(new), Array(old)) => new.len() == old.len() && new.iter().zip(old).all(|(a, b)| holds(a, b)),
        _ => new == old,
    }
}

#[test]
fn its_programs_pass_their_tests() {
    tmc("test .").ok().prints("6 passed, 0 failed");
}

#[test]
fn its_machine_file_runs_with_its_types_and_ledger() {
    // 9^3 + 10^3 = 1729, which is 11011000001 in binary.
    let end = interpret(include_str!("../fixtures/first_release/powers.json"), &[("xs", "1001,0101,")]);
    assert_eq!(end.outputs["sum"], "10000011011");

    let result = tmc("run powers.json xs=[9,10] --json").ok().json();
    assert_eq!(result["outputs"], json!({"sum": 1729}));
    assert_eq!(result["steps"], end.steps);
    assert_eq!(result["ledger"]["M"]["calls"], 4);

    let answered = tmc("run powers.json xs=[9,10] --oracle M --json").ok().json();
    assert_eq!(answered["outputs"], result["outputs"]);
    assert_eq!(answered["steps"], result["steps_outside"]);
    assert_eq!(tmc("run powers.json --json").ok().json()["outputs"]["sum"], 36);
    tmc("profile powers.json").ok().prints("powers.tm:14");
}

#[test]
fn its_machine_file_loses_nothing_when_written_again() {
    let old = serde_json::from_str(include_str!("../fixtures/first_release/powers.json")).unwrap();
    assert!(holds(&tmc("build powers.json").ok().json(), &old));
}

#[test]
fn its_sweep_results_open_whole() {
    // Schoolbook took 2n^2 + 3n + 6 steps on n ones, and the last point had a limit of 1,000.
    let ran = tmc("sweep sweep.jsonl --format csv");
    let mut table = csv::Reader::from_reader(ran.stdout.as_bytes());
    let names = table.headers().unwrap().clone();
    let rows: Vec<[String; 3]> = table
        .records()
        .map(|row| {
            let cells: Vec<(&str, String)> =
                names.iter().zip(row.unwrap().iter().map(String::from)).collect();
            ["n", "status", "steps"].map(|name| cells.iter().find(|cell| cell.0 == name).unwrap().1.clone())
        })
        .collect();
    assert_eq!(rows, [["8", "halted", "158"], ["16", "halted", "566"], ["32", "limit", "1000"]]);
}

/// A parameter without the types of its tapes. Records, interfaces and finite types stay.
fn untyped(parameter: &str) -> String {
    let parameter = parameter.trim_start_matches("out ");
    if let Some((name, tapes)) = parameter.split_once(": block(") {
        // Blocks were always free to move their heads.
        let tapes = items(&tapes[..tapes.len() - 1]);
        let tapes: Vec<String> =
            tapes.iter().map(|tape| untyped(tape.trim_start_matches("moving "))).collect();
        return format!("{name}: block({})", tapes.join(", "));
    }
    let before = parameter.split(" -> ").next().unwrap();
    let Some((name, kind)) = before.split_once(": ") else { return before.to_owned() };
    let is_tape = kind.starts_with(|c: char| c.is_lowercase() || c == '[');
    if is_tape && !["bool", "symbol", "block"].contains(&kind) { name } else { before }.to_owned()
}

/// Each way in which the first release could have written a declaration that can be used as this one is.
fn released_forms(declaration: &Declaration) -> Vec<String> {
    let signature = declaration.signature.trim_start_matches("inline ");
    let Some((head, rest)) = signature.split_once('(') else { return vec![signature.to_owned()] };
    let (parameters, tail) = rest.rsplit_once(')').unwrap();
    let parameters = items(parameters).into_iter().map(untyped).collect::<Vec<_>>().join(", ");
    let mut forms = vec![format!("{head}({parameters}){tail}")];
    forms.extend(declaration.clause("computes").map(|claim| format!("{} computes {claim}", forms[0])));
    // Compile-time parameters that all have defaults need not be given.
    if let Some((name, statics)) = head.split_once('[')
        && items(&statics[..statics.len() - 1]).iter().all(|parameter| parameter.contains(" = "))
    {
        forms.push(format!("{name}({parameters}){tail}"));
    }
    forms
}

#[test]
fn its_library_is_all_still_there() {
    let mut present = Vec::new();
    for module in library() {
        present.extend(module.all().flat_map(released_forms).map(|form| format!("{} {form}", module.name)));
    }
    for line in include_str!("../fixtures/first_release/library.txt").lines() {
        assert!(present.iter().any(|form| form == line), "{line}");
    }
}
