//! Typical mistakes, each followed as a user would: `tmc test`, and then the command that it suggests.

use crate::common::{Folder, Ran};

/// Pins the source beside both outputs. The line at fault must be pointed at.
fn follow(name: &str, flags: &str, status: i32, fault: usize) {
    let file = format!("{name}.tm");
    let source =
        std::fs::read_to_string(format!("{}/tests/mistakes/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let folder = Folder::with(&[(&file, &source)]);
    let transcript = |command: &str, ran: &Ran| format!("\n$ tmc {command}\n{}{}", ran.stdout, ran.stderr);

    let command = format!("test {file} {flags}");
    let tested = folder.tmc(&command).exits(status);
    let mut output = transcript(command.trim(), &tested);
    if let Some(closer) = tested.stdout.lines().find_map(|line| line.strip_prefix("    tmc ")) {
        output += &transcript(closer, &folder.tmc(closer));
    }
    let quoted = output.lines().zip(output.lines().skip(1));
    let mut marked = quoted.filter(|(_, below)| below.contains("^^") || below.contains("--"));
    let is_marked = marked.any(|(line, _)| line.trim_start().starts_with(&format!("{fault} │")));
    assert!(is_marked || output.contains(&format!("{file}:{fault} ")), "line {fault} is not in:\n{output}");
    let numbered = source
        .lines()
        .zip(1..)
        .map(|(line, number)| format!("{number:3}  {line}").trim_end().to_owned() + "\n");
    insta::with_settings!({ omit_expression => true }, {
        insta::assert_snapshot!(name, numbered.collect::<String>() + &output);
    });
}

#[test]
fn a_typo() {
    follow("typo", "", 2, 7);
}

#[test]
fn a_missing_rewind() {
    follow("missing_rewind", "", 1, 13);
    follow("missing_last_rewind", "", 1, 8);
}

#[test]
fn a_ruler_that_is_off_by_one() {
    follow("long_ruler", "", 1, 9);
    follow("short_ruler", "", 1, 9);
}

#[test]
fn a_dirty_scratch_tape() {
    follow("dirty_scratch", "", 1, 9);
}

#[test]
fn an_endless_loop() {
    follow("endless_loop", "--max-steps 1e6", 3, 12);
    follow("runaway", "--max-memory 1M", 3, 4);
}
