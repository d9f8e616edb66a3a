//! Compiled machines, for review: whole tables beside their source for the small programs, and a
//! summary for the large ones.

use crate::common::tmc;

const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/programs");
const SMALL: [&str; 5] = ["increment", "parity", "palindrome", "brackets", "multiply"];

#[test]
fn tables_of_the_small_programs() {
    for name in SMALL {
        let source = std::fs::read_to_string(format!("{PROGRAMS}/{name}.tm")).unwrap();
        let numbered = source.lines().zip(1..).take_while(|(line, _)| !line.starts_with("test "));
        let source: String = numbered
            .map(|(line, number)| format!("{number:3}  {line}").trim_end().to_owned() + "\n")
            .collect();
        let table = tmc(&format!("build {name} --format text")).ok().stdout;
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
