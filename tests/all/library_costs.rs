//! The library's cost bounds: none breaks, and none is more than three times the worst case found.
//!
//! The machines in `tests/fixtures/library_costs` call the library, and any breach of a contract prints
//! a warning. Their tests try small inputs, edge values among them, and `large.txt` lists the large ones.

use std::collections::BTreeMap;

use crate::common::{Folder, Ran};
use crate::declarations::{items, library};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/library_costs");

/// A call is large if it is allowed this many steps.
const LARGE: f64 = 1000.0;

fn tmc(arguments: &str) -> Ran {
    let ran: Ran = Folder::new().command(arguments).current_dir(FOLDER).output().unwrap().into();
    assert!(!ran.stdout.contains("warning") && !ran.stderr.contains("warning"), "{arguments}: {ran:#?}");
    ran.ok()
}

#[test]
fn no_contract_breaks_on_small_inputs() {
    tmc("test .").prints("0 failed");
}

/// The names in a formula, apart from those in capitals: a run shows a constant as its value.
fn outline(bound: &str) -> String {
    let words = bound.split(|c: char| !(c.is_alphanumeric() || "_.".contains(c)));
    let is_name = |word: &&str| word.rsplit('.').next().unwrap().contains(char::is_lowercase);
    words.filter(is_name).collect::<Vec<_>>().join(" ")
}

/// What one run's largest calls of a procedure used of a bound, at most.
struct Use {
    used: f64,
    allowed: f64,
}

/// The largest share among the large calls. Where there are none, as for a constant, the largest count.
fn best_share(uses: &[Use], bound: &str) -> f64 {
    let largest = uses.iter().map(|call| call.allowed).fold(0.0, f64::max);
    let least = if bound.starts_with("calls(") { 0.0 } else { LARGE.min(largest / 2.0) };
    let share =
        |call: &Use| if call.allowed == 0.0 { f64::from(largest == 0.0) } else { call.used / call.allowed };
    uses.iter().filter(|call| call.allowed >= least).map(share).fold(0.0, f64::max)
}

#[test]
#[ignore = "takes minutes, and wants a release build"]
fn every_bound_holds_on_large_inputs_and_a_third_of_it_is_reached() {
    let mut uses: BTreeMap<(String, String), Vec<Use>> = BTreeMap::new();
    let runs = include_str!("../fixtures/library_costs/large.txt").lines();
    for arguments in runs.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let result = tmc(&format!("run {arguments} --bounds --json")).json();
        for row in result["bounds"].as_array().unwrap() {
            let [procedure, bound] = ["procedure", "bound"].map(|key| row[key].as_str().unwrap());
            let [used, allowed] = ["used", "allowed"].map(|key| row["at_largest"][key].as_f64().unwrap());
            uses.entry((procedure.to_owned(), outline(bound))).or_default().push(Use { used, allowed });
        }
    }
    let mut faults = Vec::new();
    for module in library() {
        for (procedure, declaration) in module.procedures() {
            for bound in items(declaration.clause("cost").unwrap_or_default()) {
                let found = uses.get(&(procedure.clone(), outline(bound)));
                let share = found.map_or(0.0, |found| best_share(found, bound));
                println!("{:3.0}% of {procedure}: {bound}", 100.0 * share);
                faults.extend((share < 1.0 / 3.0).then(|| format!("{procedure}: {share:.2} of {bound}")));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
