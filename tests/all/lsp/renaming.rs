//! Renaming changes every mention and nothing else, or is refused.

use std::collections::BTreeMap;

use serde_json::json;

use super::navigation::RECORDS;
use super::{Editor, HELPER, MAIN, edited};

impl Editor {
    /// The new text of each file that changes, or why there is none.
    fn rename(&mut self, name: &str, around: &str, new: &str) -> Result<BTreeMap<String, String>, String> {
        let response = self.ask("rename", name, around, json!({ "newName": new }));
        let Some(changes) = response["result"]["changes"].as_object() else {
            return Err(response["error"]["message"].as_str().unwrap().to_owned());
        };
        let files = changes.iter().map(|(uri, edits)| (self.file(uri), edits));
        Ok(files.map(|((name, text), edits)| (name, edited(&text, edits))).collect())
    }
}

fn files<const N: usize>(files: [(&str, String); N]) -> Result<BTreeMap<String, String>, String> {
    Ok(files.into_iter().map(|(name, text)| (name.to_owned(), text)).collect())
}

#[test]
fn across_files_from_either_side() {
    let expected =
        files([("main.tm", MAIN.replace("mark", "set")), ("helper.tm", HELPER.replace("mark", "set"))]);
    assert_eq!(Editor::usual().rename("main.tm", "helper.$mark", "set"), expected);
    let mut editor = Editor::with(&[("main.tm", MAIN)]);
    editor.edit("helper.tm", HELPER);
    assert_eq!(editor.rename("helper.tm", "$mark", "set"), expected);
}

#[test]
fn in_signatures_contracts_and_tests() {
    let text = "\
use std.mul.{Multiplier, schoolbook};

machine m[BOX: Multiplier = mine] {
    input size: nat, a: [size] of bits(size), y: nat;
    output z: nat;
    require size >= 1;
    example size = 1, a = [1], y = 2;

    BOX(size, y, z);
}

proc mine(first: nat, y: nat, out z: nat)
    require first >= 0
    computes z = first * y
    cost 100 * len(first)^2
{
    schoolbook(first, y, z);
}

test \"t\" {
    with BOX = mine;
    oracle BOX;
    given size = 1, a = [1], y = 2;
    expect z == size * y, calls(BOX) == 1;
}

test \"ranges\" {
    given size = 1..4, a = random, y = random:size;
    expect z = size * y;
}
";
    let mut editor = Editor::with(&[]);
    assert_eq!(editor.edit("m.tm", text), [""; 0]);
    for name in ["size", "BOX", "mine", "first"] {
        let renamed = editor.rename("m.tm", &format!("${name}"), "other");
        assert_eq!(renamed, files([("m.tm", text.replace(name, "other"))]));
    }
}

#[test]
fn an_interface_and_its_records_together() {
    let mut editor = Editor::with(&[]);
    assert_eq!(editor.edit("r.tm", RECORDS), [""; 0]);
    for around in ["pair.$mark", "by.$mark"] {
        assert_eq!(editor.rename("r.tm", around, "set"), files([("r.tm", RECORDS.replace("mark", "set"))]));
    }
}

#[test]
fn in_a_statement_that_does_not_parse() {
    let broken = MAIN.replace("mark(z);", "mark(z,,");
    let mut editor = Editor::usual();
    editor.edit("main.tm", &broken);
    assert_eq!(
        editor.rename("main.tm", "output $z", "result"),
        files([("main.tm", broken.replace('z', "result"))])
    );
}

#[test]
fn what_would_change_the_program_is_refused() {
    let hiding = "const ONE = 1;\n\npub proc p(x) {\n    let zero = 0;\n    step x <- ONE - zero;\n}\n";
    let mut editor = Editor::usual();
    editor.edit("h.tm", hiding);
    for (name, around, new, reason) in [
        ("main.tm", "word.$copy", "duplicate", "`copy` belongs to the bundled library"),
        ("main.tm", "$helper.mark", "aid", "`helper` is a module"),
        ("main.tm", "$machine", "m", "there is no declared name here"),
        ("main.tm", "output $z", "while", "`while` cannot be a name"),
        ("main.tm", "output $z", "a.b", "`a.b` cannot be a name"),
        ("main.tm", "output $z", "", "`` cannot be a name"),
        ("main.tm", "output $z", "x", "`z` cannot be called `x`: "),
        ("main.tm", "output $z", "word", "`z` cannot be called `word`: "),
        ("h.tm", "let $zero", "x", "`zero` cannot be called `x`: `x` is declared twice"),
        (
            "h.tm",
            "let $zero",
            "ONE",
            "`zero` cannot be called `ONE`: one of the two names would hide the other",
        ),
        (
            "h.tm",
            "const $ONE",
            "zero",
            "`ONE` cannot be called `zero`: one of the two names would hide the other",
        ),
    ] {
        let refusal = editor.rename(name, around, new).unwrap_err();
        assert!(refusal.starts_with(reason), "{refusal}");
    }
}

#[test]
fn an_output_does_not_become_an_input() {
    let mut editor = Editor::with(&[]);
    editor.edit("m.tm", "machine m {\n    input x: nat;\n    output z: nat;\n    step z <- 1;\n}\n");
    assert!(editor.rename("m.tm", "output $z", "x").unwrap_err().ends_with("would hide the other"));
}
