//! Checked runs with guards, against checked runs on the plain engine, which has none.
//!
//! Each machine makes one call for each entry of a list. Good entries come first, so that a bad
//! one meets generated code.

use fastrand::Rng;

use super::{Checked, Run};
use crate::engine::guard::Board;
use crate::engine::has_vectors;
use crate::run::{Engine, Inputs, RunOptions};
use crate::{Arguments, CompileOptions, Machine, Program, compile};

const WARM_UP: usize = 400;

fn checked(program: &Program) -> Machine {
    compile(program, &CompileOptions { checked: true, ..CompileOptions::default() }).unwrap()
}

/// Its `body` has each entry on `x`, and a blank `y`.
fn each_entry(parameters: &str, body: &str, procedures: &str) -> Machine {
    let source = format!(
        "use std.{{list, nat, word}};
         use std.mul.{{Multiplier, schoolbook}};
         machine entries{parameters} {{
             input xs: word of bit | '+' | '-' | ',';
             while xs is not blank {{ scratch x, y; list.next(xs, x); {body} }}
         }}
         {procedures}"
    );
    checked(&Program::from_source(&source).unwrap())
}

struct Ending {
    /// The title of the failure, if any.
    failure: Option<String>,
    /// All that a user could be shown.
    told: String,
    stops: u64,
}

fn ending(machine: &Machine, inputs: &Inputs, options: &RunOptions) -> Ending {
    match (Run { machine, inputs, options }).checked().unwrap() {
        Checked::Halted(outcome, _, findings) => {
            let warnings: Vec<_> =
                findings.warnings.iter().map(|each| (each.step, &each.message.title)).collect();
            let shares: Vec<_> = findings
                .shares
                .iter()
                .map(|each| (&each.procedure, each.calls, &each.most, &each.at_largest))
                .collect();
            let told = format!("{:?}", (outcome.steps, outcome.cells, outcome.ledger, warnings, shares));
            Ending { failure: None, told, stops: findings.stops }
        }
        Checked::Failed(failure) => {
            let labels: Vec<_> =
                failure.message.labels.iter().map(|label| (&label.range, &label.message)).collect();
            let told =
                format!("{:?}", (failure.step, &failure.message.title, labels, &failure.message.hints));
            Ending { failure: Some(failure.message.title), told, stops: 0 }
        }
    }
}

/// Gives the failure that both engines find, and how often each stopped to check: plain, then fast.
fn on_both(machine: &Machine, inputs: &Inputs, oracles: &[&str]) -> (Option<String>, [u64; 2]) {
    let [plain, fast] = [Engine::Plain, Engine::Fast].map(|engine| {
        let oracles = oracles.iter().map(|name| name.to_string()).collect();
        let mut options = RunOptions { engine, oracles, ..RunOptions::default() };
        options.tuning.hot = 2;
        ending(machine, inputs, &options)
    });
    assert_eq!(fast.told, plain.told);
    (fast.failure, [plain.stops, fast.stops])
}

fn entries(machine: &Machine, words: &[String], oracles: &[&str]) -> (Option<String>, [u64; 2]) {
    let text: String = words.iter().map(|word| format!("{word},")).collect();
    let mut inputs = Inputs::default();
    let symbols: Vec<_> = text.chars().map(|symbol| machine.symbol(&symbol.to_string()).unwrap()).collect();
    inputs.set(machine.signature.ports().next().unwrap().tape, symbols);
    on_both(machine, &inputs, oracles)
}

#[track_caller]
fn assert_guarded([plain, fast]: [u64; 2], share: u64) {
    assert!(!has_vectors() || fast * share < plain, "{fast} stops of {plain}");
}

fn bits(rng: &mut Rng, length: usize) -> String {
    (0..length).map(|_| rng.choice(['0', '1']).unwrap()).collect()
}

fn is_nat(word: &str) -> bool {
    word == "0" || (word.ends_with('1') && !word.contains(['+', '-']))
}

fn is_int(word: &str) -> bool {
    word != "-0" && word.strip_prefix(['+', '-']).is_some_and(is_nat)
}

/// Lengths lie around those of one vector, two, and the longest word that a guard takes.
fn of_type(rng: &mut Rng, kind: &str) -> String {
    let length = rng.choice([0, 0, 0, 1, 2, 29, 30, 31, 32, 62, 63, 64, 254, 255]).unwrap();
    match kind {
        "bits" => bits(rng, length),
        "ruler" => "1".repeat(length),
        "nat" if length == 0 => bits(rng, 1),
        "nat" => bits(rng, length) + "1",
        "int" => format!("{}{}", rng.choice(['+', '-']).unwrap(), of_type(rng, "nat")).replace("-0", "+0"),
        _ => of_type(rng, "int") + &of_type(rng, "int"),
    }
}

#[test]
fn guards_pass_just_the_words_of_a_type() {
    type IsValid = fn(&str) -> bool;
    let types: [(&str, IsValid); 5] = [
        ("bits", |word| !word.contains(['+', '-'])),
        ("ruler", |word| word.chars().all(|symbol| symbol == '1')),
        ("nat", is_nat),
        ("int", is_int),
        ("complex", |word| (0..word.len()).any(|at| is_int(&word[..at]) && is_int(&word[at..]))),
    ];
    let mut rng = Rng::with_seed(0);
    for ((kind, is_valid), before) in types.into_iter().flat_map(|each| [(each, ""), (each, "word -> ")]) {
        let machine = each_entry("", "look(x);", &format!("proc look(x: {before}{kind}) {{ step x <- x; }}"));
        let good: Vec<String> = (0..WARM_UP).map(|_| of_type(&mut rng, kind)).collect();
        let (failure, stops) = entries(&machine, &good, &[]);
        assert_eq!(failure, None);
        assert_guarded(stops, 3);

        let mut tried: Vec<String> =
            ["", "0", "00", "10", "-0", "+0", "+", "+0-0", "-0+1", "+10+1", "+1+"].map(String::from).into();
        for mut word in good[..40].iter().filter(|word| !word.is_empty()).cloned() {
            let at = rng.choice([0, word.len() / 2, word.len() - 1]).unwrap();
            word.replace_range(at..=at, rng.choice(["0", "1", "+", "-"]).unwrap());
            tried.push(word);
        }
        for word in tried {
            let (failure, _) = entries(&machine, &[&good[..100], std::slice::from_ref(&word)].concat(), &[]);
            assert_eq!(failure.is_none(), is_valid(&word), "{before}{kind}: {word}: {failure:?}");
        }
    }
}

#[test]
fn a_fault_is_found_after_many_good_calls() {
    // A procedure `f(x, y)`, entries that it is right on, one that it is not, and what is then said.
    let faults: [(&str, &[&str], &str, &str); 14] = [
        (
            "f(x: nat, y) require 2 <= x < 7 and x != 5 { step x <- x; }",
            &["01", "011", "11"],
            "101",
            "is called wrongly",
        ),
        (
            "f(x: bits, y) require x > 1 or len(x) == 0 { step x <- x; }",
            &["", "010"],
            "100",
            "is called wrongly",
        ),
        ("f(x: ruler, y) require x >= 2 { step x <- x; }", &["11", "1111"], "1", "is called wrongly"),
        (
            "f(x: nat, out y: nat) computes y = x + 1 { word.copy(x, y); step y <- 1; }",
            &["0", "001", "00000000000000000000000000000001", "000000000000000000000000000000001"],
            "11",
            "it gives y = 3",
        ),
        (
            "f(x: bits, y) computes output(x) * output(x) >= x * x { step x <- 0; }",
            &["0", "011", "01111111111111111111111111111111"],
            "11111111111111111111111111111111",
            "is wrong",
        ),
        (
            "f(x: word, y) cost min(2 * len(x), 8) + 5 { word.to_end(x); word.rewind(x); }",
            &["", "1", "1111"],
            "11111",
            "breaks its bound",
        ),
        ("f(x, y) { if x is 1 { step right(x); } }", &["0", "00"], "11", "leaves the head of `x`"),
        (
            "f(x, y) { if x is 1 { step y <- 1, right(y); step right(y); step y <- 1; step left(y); step left(y); } }",
            &["0"],
            "1",
            "left dirty",
        ),
        ("f(moving x -> end, y) { step right(x); }", &["0", "1"], "11", "not on the blank after"),
        (
            "f(moving x -> start, y) { if x is 1 { step right(x); } }",
            &["0", "01"],
            "11",
            "not on the first cell",
        ),
        (
            "f(moving x -> inside, y) { step right(x); step right(x); }",
            &["00", "011"],
            "1",
            "has left its word",
        ),
        ("f(moving x -> inside, y) { if x is 1 { step left(x); } }", &["0"], "1", "left of where it began"),
        ("f(x: word -> blank, y) { if x is 0 { step x <- blank; } }", &["0", ""], "1", "it is not blank"),
        (
            "f(x, y) { each(x) { step y <- 1; step y <- blank; } }
             inline proc each(x, body: block) cost calls(body) <= 3, steps(body) <= 2 * len(x)
             { while x is not blank { body(); step right(x); } word.rewind(x); }",
            &["", "1", "111"],
            "1111",
            "breaks its bound",
        ),
    ];
    for (procedure, good, bad, said) in faults {
        let machine = each_entry("", "f(x, y);", &format!("proc {procedure}"));
        let mut words: Vec<String> = good.iter().cycle().take(WARM_UP).map(|word| word.to_string()).collect();
        let (failure, stops) = entries(&machine, &words, &[]);
        assert_eq!(failure, None, "{procedure}");
        assert_guarded(stops, 2);
        words.push(bad.to_owned());
        let failure = entries(&machine, &words, &[]).0.unwrap_or_default();
        assert!(failure.contains(said), "{procedure}: {failure}");
    }
}

#[test]
fn an_oracle_is_owed_numbers_and_a_blank_tape_at_every_call() {
    let body = "scratch z; nat.set(3, y); if x is '+' { step x <- 1, z <- 1; } M(x, y, z);";
    let machine = each_entry("[M: Multiplier = schoolbook]", body, "");
    let good: Vec<String> =
        ["0", "1", "101"].iter().cycle().take(3 * WARM_UP).map(|word| word.to_string()).collect();
    let stops = entries(&machine, &good, &["M"]).1;
    assert!(!has_vectors() || stops[1] < good.len() as u64, "not every call may stop the engine: {stops:?}");
    for (bad, said) in [("10", "has a high zero"), ("", "no number"), ("+", "must be blank")] {
        let failure =
            entries(&machine, &[&good[..], &[bad.to_owned()]].concat(), &["M"]).0.unwrap_or_default();
        assert!(failure.contains(said), "{failure}");
    }
}

/// The share that a call uses varies, so guards must tell which calls set a record.
#[test]
fn the_same_calls_come_nearest_to_a_bound() {
    let procedure = "proc f(x: word) cost 2 * len(x) + 9 { while x is 1 { step right(x); } word.rewind(x); }";
    let machine = each_entry("", "f(x);", procedure);
    for seed in 0..20 {
        let mut rng = Rng::with_seed(seed);
        let word = |nth: usize| "1".repeat(rng.usize(..2 + nth / 30)) + &"0".repeat(rng.usize(1..9));
        let (failure, stops) = entries(&machine, &(0..2 * WARM_UP).map(word).collect::<Vec<_>>(), &[]);
        assert_eq!(failure, None);
        assert_guarded(stops, 5);
    }
}

/// The first would have a guard of 2^30 parts, and the second needs more registers than there are.
#[test]
fn a_claim_that_is_too_deep_for_a_guard_is_checked_without_one() {
    for (open, levels) in [("abs(", 30), ("x * x - (", 6)] {
        let procedure = format!(
            "proc f(x: nat) require {}x{} >= 1 {{ step x <- x; }}",
            open.repeat(levels),
            ")".repeat(levels)
        );
        let machine = each_entry("", "f(x);", &procedure);
        let mut words = vec!["11".to_owned(); WARM_UP];
        assert_eq!(entries(&machine, &words, &[]).0, None);
        words.push("0".to_owned());
        assert!(entries(&machine, &words, &[]).0.unwrap().contains("is called wrongly"));
    }
}

#[test]
fn calls_deeper_than_the_records_are_checked_too() {
    let procedure =
        "proc f(x) { if x is 1 { step right(x); f(x); step left(x); } else if x is 0 { step left(x); } }";
    let machine = each_entry("", "f(x);", procedure);
    let deep = "1".repeat(2 * Board::RECORDS);
    assert_eq!(entries(&machine, &[deep.clone(), deep.clone()], &[]).0, None);
    assert!(entries(&machine, &[deep.clone(), deep + "0"], &[]).0.unwrap().contains("leaves the head"));
}

#[test]
fn the_library_is_judged_alike() {
    let machine = checked(&Program::bundled("transpose_via_mul").unwrap());
    let matrix = Arguments::new().set("n1", 4).set("n2", 6).set("b", 5).set("a", "random");
    let binding = matrix.bind(&machine).unwrap();
    for oracles in [&["M", "M_small"][..], &["M"]] {
        let (failure, stops) = on_both(&machine, binding.inputs(), oracles);
        assert_eq!(failure, None);
        assert_guarded(stops, 2);
    }
}
