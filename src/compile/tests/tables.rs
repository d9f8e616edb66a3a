use super::{build, load};
use crate::Machine;

fn table(source: &str) -> Machine {
    build(&load(source).unwrap(), &[]).unwrap()
}

#[test]
fn a_variable_that_is_no_longer_needed_makes_no_states() {
    let machine =
        table("machine m { input x: nat; let first = x; step right(x); step x <- first; step right(x); }");
    // The start, one for each of three symbols, two after the write, and `accept`.
    assert_eq!(machine.state_count(), 1 + 3 + 2 + 1);
}

#[test]
fn values_that_act_alike_share_a_state() {
    let count = |modulus: u32| {
        let source = format!(
            "machine m {{ input x: nat; var k: 0..=599 = 0;
                 while x is bit {{ k = (k + 1) % 600; step right(x); }} step x <- if k % {modulus} == 0 {{ 1 }} else {{ 0 }}; }}"
        );
        table(&source).state_count()
    };
    assert_eq!([count(1), count(3), count(600)], [1 + 2, 3 + 2, 600 + 2]);
}

#[test]
fn code_that_cannot_be_reached_makes_no_states() {
    let machine =
        table("machine m { input x: nat; if x is 0 and x is 1 { step right(x); step right(x); reject; } }");
    assert_eq!((machine.state_count(), machine.rule_count()), (2, 1));
}

#[test]
fn a_state_reads_only_the_tapes_that_matter() {
    let machine = table(
        "machine m { input x: nat, y: nat, z: nat; if y is 1 {} while x is 1 { step right(x, y, z); } }",
    );
    assert!(
        machine.states.iter().all(|state| state.reads.iter().all(|tape| machine.tapes[tape.index()] == "x"))
    );
}

#[test]
fn scratch_tapes_are_reused_like_registers() {
    let machine = table(
        "proc two() { scratch _a, _b; }
         machine m { input x: nat; { scratch _c, _d, _e; } { scratch _f; two(); } two(); }",
    );
    assert_eq!(machine.tapes, ["x", "call.stack", "scratch.1", "scratch.2", "scratch.3"]);
}

#[test]
fn a_shared_procedure_is_compiled_once_for_each_set_of_tapes() {
    let machine =
        table("proc f(x) { step x <- 1; } machine m { input x: nat, y: nat; f(x); f(y); f(x); f(x); }");
    assert_eq!(machine.places.frames.iter().filter(|frame| frame.procedure == "main.f").count(), 2);
}

#[test]
fn a_choice_inherits_the_machines_parameters_by_name() {
    let program = crate::Program::bundled("transpose_binary").unwrap();
    let options =
        crate::CompileOptions { with: vec![("T".into(), "levels[2]".into())], ..Default::default() };
    let machine = crate::compile(&program, &options).unwrap();
    assert_eq!(machine.signature.black_boxes[2].choice, "levels[2, M, M_small, 0]");
}

const NESTED: &str = "
use lib.outer;
machine m { input x: nat; outer.twice(x); }
--- lib/outer.tm
use inner;
use lib.other;
pub inline proc twice(moving x) { inner.once(x); other.once(x); }
--- lib/inner.tm
pub inline proc once(moving x) { step right(x); }
--- lib/other.tm
pub inline proc once(moving x) { step left(x); }";

#[test]
fn a_module_imports_from_beside_itself_and_from_the_programs_folder() {
    let files: Vec<String> = table(NESTED).places.files.into_iter().map(|file| file.name).collect();
    assert_eq!(files, ["main.tm", "lib/outer.tm", "lib/inner.tm", "lib/other.tm"]);
}

#[test]
fn a_module_in_a_folder_can_be_checked_by_itself() {
    assert!(!super::load_file(NESTED, "lib/outer.tm").unwrap().has_machine());
}
