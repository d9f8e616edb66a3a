//! Definitions, references, hovers and the outline.

use serde_json::{Value, json};

use super::{Editor, HELPER, MAIN, bytes};

pub const RECORDS: &str = "\
pub interface Marker {
    proc mark(x: nat);
}

pub record Pair(low: nat, high: nat) is Marker {
    /// Copies the first cell of `low`.
    pub proc mark(x: nat) {
        step x <- low;
    }
}

pub proc both(by: Marker, pair: Pair) {
    by.mark(pair.high);
}

pub proc own(pair: Pair, x: nat) {
    pair.mark(x);
}
";

#[test]
fn definitions() {
    let mut editor = Editor::usual();
    editor.edit("r.tm", RECORDS);
    for (name, around, place) in [
        ("main.tm", "helper.$mark", "helper.tm: pub proc <mark>(x: nat) {"),
        ("main.tm", "helper.mark$", "helper.tm: pub proc <mark>(x: nat) {"),
        ("main.tm", "use $helper", "helper.tm: <>//! Small things."),
        ("main.tm", "mark($z", "main.tm: output <z>: nat;"),
        ("main.tm", "given $x", "main.tm: input <x>: nat;"),
        ("r.tm", "pair.$high", "r.tm: pub record Pair(low: nat, <high>: nat) is Marker {"),
        ("r.tm", "<- $low", "r.tm: pub record Pair(<low>: nat, high: nat) is Marker {"),
        ("r.tm", "by.$mark", "r.tm: proc <mark>(x: nat);"),
        ("r.tm", "pair.$mark", "r.tm: pub proc <mark>(x: nat) {"),
    ] {
        let found = editor.result("definition", name, around);
        assert_eq!(editor.places(&found), [place]);
    }
    assert_eq!(editor.result("definition", "r.tm", "`$low`"), json!([]));
}

#[test]
fn a_statement_that_does_not_parse_still_has_meanings() {
    let mut editor = Editor::usual();
    assert_eq!(editor.edit("main.tm", &MAIN.replace("mark(z);", "mark(z,,")).len(), 1);
    for (around, place) in
        [("helper.$mark", "helper.tm: pub proc <mark>(x: nat) {"), ("mark($z", "main.tm: output <z>: nat;")]
    {
        let found = editor.result("definition", "main.tm", around);
        assert_eq!(editor.places(&found), [place]);
    }
}

#[test]
fn the_library_opens_as_files_that_cannot_be_changed() {
    let mut editor = Editor::usual();
    let found = editor.result("definition", "main.tm", "word.$copy");
    assert!(editor.places(&found)[0].starts_with("std/word.tm: pub inline proc <copy>("));
    let uri = found[0]["uri"].as_str().unwrap();
    assert!(std::fs::metadata(uri.strip_prefix("file://").unwrap()).unwrap().permissions().readonly());
    let (_, text) = editor.file(uri);
    assert_eq!(text, include_str!("../../../programs/std/word.tm"));

    // From there, the library and the user's files are one program.
    assert_eq!(editor.edit(uri, &text), [""; 0]);
    let found = editor.result("references", uri, "proc $copy");
    let places = editor.places(&found);
    assert!(places.contains(&"main.tm: word.<copy>(x, z);".to_owned()));
    assert!(places.iter().any(|place| place.starts_with("std/dft/")));
}

#[test]
fn references_are_found_in_files_that_are_not_open() {
    let other = "use helper.{mark};\n\npub proc twice(x: nat) {\n    mark(x); // mark\n}\n";
    let namesake = "pub proc mark() {}\n";
    let mut editor = Editor::with(&[("main.tm", MAIN), ("other.tm", other), ("namesake.tm", namesake)]);
    editor.edit("helper.tm", HELPER);
    let mut expected = vec![
        "helper.tm: pub proc <mark>(x: nat) {",
        "main.tm: helper.<mark>(z);",
        "other.tm: use helper.{<mark>};",
        "other.tm: <mark>(x); // mark",
    ];
    let found = editor.result("references", "helper.tm", "proc $mark");
    assert_eq!(editor.places(&found), expected);

    let context = json!({ "context": { "includeDeclaration": false } });
    let found = editor.ask("references", "helper.tm", "proc $mark", context);
    assert_eq!(editor.places(&found["result"]), expected.split_off(1));
    assert_eq!(editor.result("documentHighlight", "helper.tm", "step $x").as_array().unwrap().len(), 2);
}

#[test]
fn a_hover_has_types_contract_and_cost() {
    let text = "\
/// Adds nothing.
pub interface Same(x: nat, out y: nat) computes y = x;

/// The slow way.
pub proc slow[K: 1..=4 = 2](x: nat, out y: nat) is Same
    cost 2 * len(x) + 2
{
    var count: 0..=K = 0;
}

machine m[S: Same = slow] {
    input a: nat;
    output b: nat;

    S(a, b);
}
";
    let same = "```tm\npub interface Same(x: nat, out y: nat) computes y = x\n```\n\nAdds nothing.";
    let slow = "```tm\npub proc slow[K: 1..=4 = 2](x: nat, out y: nat) is Same\n    cost 2 * len(x) + 2\n```";
    let mut editor = Editor::usual();
    editor.edit("m.tm", text);
    editor.edit("r.tm", RECORDS);
    for (name, around, expected) in [
        ("m.tm", "= $slow", format!("{slow}\n\nThe slow way.\n\n{same}")),
        ("m.tm", "$S(a", format!("```tm\nS: Same = slow\n```\n\n{same}")),
        ("m.tm", "len($x)", "```tm\nx: nat\n```".to_owned()),
        ("m.tm", "computes $y", "```tm\nout y: nat\n```".to_owned()),
        ("m.tm", "$count", "```tm\nvar count: 0..=K = 0\n```".to_owned()),
        (
            "m.tm",
            "machine $m",
            "```tm\nmachine m[S: Same = slow] {\n    input a: nat;\n    output b: nat;\n}\n```".to_owned(),
        ),
        (
            "r.tm",
            "pair.$mark",
            "```tm\npub proc mark(x: nat)\n```\n\nCopies the first cell of `low`.".to_owned(),
        ),
        ("main.tm", "$helper.mark", "```tm\nhelper.tm\n```\n\nSmall things.".to_owned()),
    ] {
        assert_eq!(editor.result("hover", name, around)["contents"]["value"], expected);
    }
    assert_eq!(editor.result("hover", "main.tm", "$machine"), Value::Null);
}

#[test]
fn the_outline_of_a_broken_file() {
    let text = format!("{RECORDS}\nproc lost(\n\n{}", &MAIN[MAIN.find("machine").unwrap()..]);
    let mut editor = Editor::with(&[]);
    editor.edit("m.tm", &text);
    let symbols = editor.result("documentSymbol", "m.tm", "$");
    let name = |symbol: &Value| symbol["name"].as_str().unwrap().to_owned();
    let line = |symbol: &Value| {
        let children = symbol["children"].as_array().into_iter().flatten().map(name);
        std::iter::once(name(symbol)).chain(children).collect::<Vec<_>>().join(" ")
    };
    let lines: Vec<String> = symbols.as_array().unwrap().iter().map(line).collect();
    assert_eq!(lines, ["Marker mark", "Pair low high mark", "both", "own", "main x z", "test \"odd\""]);
    assert_eq!(&text[bytes(&text, &symbols[5]["range"])], MAIN[MAIN.find("test").unwrap()..].trim_end());
}
