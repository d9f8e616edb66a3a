//! Compiled machines, for review: whole tables beside their source for the small programs, and a
//! summary for the large ones.

use std::path::Path;

use tmc::{CompileOptions, Machine, Program, RunOptions};

use crate::common::{Folder, tmc};

const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/programs");
const SMALL: [&str; 5] = ["increment", "parity", "palindrome", "brackets", "multiply"];

const MAIN: &str = "\
use helper;

/// Marks a number.
machine main {
    input x: nat;
    output x: nat;
    var seen = blank;
    seen = x;
    helper.mark(x);
    match seen {
        0 => {
            step x <- 1;
        }
    }
}
";
const HELPER: &str = "pub proc mark(x) {\n    step x <- 0, right(x);\n    step left(x);\n}\n";

fn compiled(path: impl AsRef<Path>) -> Machine {
    tmc::compile(&Program::open(path).unwrap(), &CompileOptions::default()).unwrap()
}

/// What `tmc build` prints in both formats, also when lowered. The library must give the same.
fn stable_texts(main: &str, helper: &str) -> Vec<String> {
    let folder = Folder::with(&[("main.tm", main), ("helper.tm", helper)]);
    let flags = ["table", "summary", "table --tapes 1", "table --symbols 2"];
    let texts = flags.map(|flags| folder.tmc(&format!("build main.tm --format {flags}")).ok().stdout);
    let machine = compiled(folder.path("main.tm"));
    assert_eq!(texts[..2], [machine.to_table(), machine.to_summary()]);
    assert_eq!(Machine::from_json(&machine.to_json()).unwrap().to_table(), texts[0]);
    texts.to_vec()
}

#[test]
fn a_table_changes_with_a_step_and_not_with_comments() {
    let before = stable_texts(MAIN, HELPER);
    let commented = |source: &str| source.replace('\n', " // After.\n\n// Before.\n");
    assert_eq!(stable_texts(&commented(MAIN), &commented(HELPER)), before);
    let changed = stable_texts(MAIN, &HELPER.replace("x <- 0", "x <- 1"));
    assert!(before.iter().zip(changed).all(|(before, after)| *before != after));
}

#[test]
fn the_summary_of_the_reduction_is_short_and_ignores_comments() {
    let folder = Folder::with_programs();
    let before = compiled(folder.path("programs/transpose_via_mul.tm")).to_summary();
    assert!(before.lines().count() < 60 && before.contains("with     M_small = schoolbook"), "{before}");
    for name in ["programs/transpose_via_mul.tm", "programs/std/word.tm", "programs/std/nat.tm"] {
        folder.write(name, folder.read(name).replace('\n', "\n// A comment.\n"));
    }
    assert_eq!(compiled(folder.path("programs/transpose_via_mul.tm")).to_summary(), before);
}

#[test]
fn a_program_gives_its_warnings_and_the_results_of_its_tests() {
    let tests = "test \"even\" { given x = 2; expect x = 3; }\ntest \"wrong\" { given x = 2; expect x = 2; }\n\
                 test \"no input\" { given x = -1; }\n";
    let folder = Folder::with(&[("main.tm", &format!("use std.nat;\n{MAIN}{tests}")), ("helper.tm", HELPER)]);
    let program = Program::open(folder.path("main.tm")).unwrap();
    let [warning] = program.warnings() else { panic!("{:?}", program.warnings()) };
    assert_eq!(warning.title(), "the import `nat` is never used");
    assert!(warning.to_string().contains("main.tm:1:9"), "{warning}");

    let results = program.run_tests(&RunOptions::default());
    let verdicts: Vec<(&str, bool)> = results.iter().map(|result| (result.name(), result.passed())).collect();
    assert_eq!(verdicts, [("even", true), ("wrong", false), ("no input", false)]);
    // The call takes 3 + 2 steps, then one writes and one halts.
    assert_eq!(results[0].to_string(), "ok: even (7 steps)");
    assert_eq!(results[1].failures()[0].title(), "the output `x` is 3");

    let missing = Program::open(folder.path("none.tm")).unwrap_err().to_string();
    assert!(missing.ends_with("none.tm: there is no such file"), "{missing}");
}

#[test]
fn a_test_with_ranges_gives_its_inputs_or_the_one_that_refutes_it() {
    let source = "machine same { input x: nat; output x: nat; }
        test \"true\" { given x = 0..9:+1; expect output(x) == x; }
        test \"false\" { given x = 0..9:+1; expect output(x) < 7; }";
    let results = Program::from_source(source).unwrap().run_tests(&RunOptions::default());
    assert_eq!(results[0].to_string(), "ok: true (10 inputs)");
    assert!(
        results[1].to_string().starts_with("FAILED: false (refuted by x = 7)\nerror: "),
        "{}",
        results[1]
    );
    assert!(results[1].failures()[0].to_string().ends_with("hint: refuted by x = 7"));
}

#[test]
fn tables_of_the_small_programs() {
    for name in SMALL {
        let path = format!("{PROGRAMS}/{name}.tm");
        let source = std::fs::read_to_string(&path).unwrap();
        let source =
            source.split_inclusive('\n').take_while(|line| !line.starts_with("test ")).collect::<String>();
        let table = compiled(&path).to_table();
        insta::with_settings!({ omit_expression => true }, {
            insta::assert_snapshot!(name, format!("{source}{table}"));
        });
    }
}

#[test]
fn sizes_of_the_large_programs() {
    let files =
        std::fs::read_dir(PROGRAMS).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut programs: Vec<String> =
        files.filter_map(|file| Some(file.strip_suffix(".tm")?.to_owned())).collect();
    programs.retain(|name| !SMALL.contains(&name.as_str()));
    for choice in ["karatsuba", "schonhage_strassen"] {
        programs.extend(["multiply", "transpose_via_mul"].map(|name| format!("{name} --with M={choice}")));
    }
    programs.sort();

    let mut summary = format!(
        "{:<46}{:>7}{:>7}{:>8}{:>22}\n",
        "program", "states", "tapes", "rules", "steps on the example"
    );
    for program in programs {
        let run = tmc(&format!("run {program} --json")).ok().json();
        let machine = &run["machine"];
        let [states, tapes, rules, steps] =
            [&machine["states"], &machine["tapes"], &machine["rules"], &run["steps"]]
                .map(|number| number.as_u64().unwrap());
        summary += &format!("{program:<46}{states:>7}{tapes:>7}{rules:>8}{steps:>22}\n");
    }
    insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!("sizes", summary); });
}

#[test]
fn a_machine_file_is_the_same_on_every_run_and_from_every_folder() {
    let bundled = tmc("build transpose_via_mul").ok().stdout;
    let path = shlex::try_quote(&format!("{PROGRAMS}/transpose_via_mul.tm")).unwrap().into_owned();
    assert!(bundled == tmc(&format!("build {path}")).ok().stdout);
}
