//! Completion, signature help and formatting, in text that is not finished.

use serde_json::{Value, json};

use super::navigation::RECORDS;
use super::{Editor, MAIN, edited};

impl Editor {
    /// The result of a request at the `$` of a whole text.
    fn typed(&mut self, method: &str, text: &str) -> Value {
        self.edit("main.tm", &text.replace('$', ""));
        self.result(method, "main.tm", text)
    }

    fn offered(&mut self, text: &str) -> Vec<String> {
        let items = &self.typed("completion", text)["items"];
        items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect()
    }
}

/// `MAIN` with this line before its first statement.
fn in_main(line: &str) -> String {
    MAIN.replace("    word.copy", &format!("    {line}\n    word.copy"))
}

#[test]
fn completion_after_a_dot() {
    let mut editor = Editor::usual();
    let source = include_str!("../../../programs/std/word.tm");
    let public = source
        .lines()
        .filter_map(|line| line.strip_prefix("pub ")?.split(['(', '[']).next()?.rsplit(' ').next());
    assert_eq!(editor.offered(&in_main("word.$")), public.collect::<Vec<&str>>());
    assert_eq!(editor.offered(&in_main("if helper.ma$")), ["mark"]);
    assert_eq!(editor.offered(&RECORDS.replace("pair.mark(x);", "pair.$")), ["low", "high", "mark"]);
    assert_eq!(editor.offered(&RECORDS.replace("by.mark(pair.high);", "by.$")), ["mark"]);
    assert_eq!(editor.offered(&RECORDS.replace("step x <- low;", "self.$")), ["low", "high", "mark"]);
    for line in ["x.$", "nothing.$", "// word.$", "assert x is 1, \"word.$"] {
        assert_eq!(editor.offered(&in_main(line)), [""; 0]);
    }
    let mark = &editor.typed("completion", &in_main("helper.$"))["items"][0];
    assert_eq!(mark["detail"], "pub proc mark(x: nat)");
    assert!(mark["documentation"]["value"].as_str().unwrap().ends_with("Sets the lowest bit."));
}

#[test]
fn completion_imports_a_module_of_the_library() {
    let text = in_main("nat.$");
    let items = &Editor::usual().typed("completion", &text)["items"];
    let add = items.as_array().unwrap().iter().find(|item| item["label"] == "add").unwrap();
    assert_eq!(edited(&text, &add["additionalTextEdits"]), format!("use std.nat;\n{text}"));
}

#[test]
fn completion_by_place() {
    let mut editor = Editor::usual();
    for (text, there, not_there) in [
        (
            in_main("{ scratch gone; } scratch here;\n    $\n    scratch later;"),
            "x z here word step",
            "gone later use",
        ),
        (in_main("scratch t: $"), "nat ruler", "step"),
        (RECORDS.replace("step x <- low;", "step x <- $"), "x low high self Pair", "pair"),
        (MAIN.replace("expect z = 7;", "expect $"), "x z steps", "step"),
        (format!("{MAIN}\npub $"), "proc record", "x step"),
        (format!("{MAIN}\nte$"), "test", "x step"),
        (format!("use $\n{MAIN}"), "std helper multiply", "main word"),
        (format!("use std.$\n{MAIN}"), "word dft", "helper"),
        (format!("use std.{{nat, $}};\n{MAIN}"), "word ruler", "copy"),
        (format!("use std.nat.{{$\n{MAIN}"), "add", "word"),
    ] {
        let offered = editor.offered(&text);
        let is_offered = |name: &str| offered.iter().any(|label| label == name);
        assert!(
            there.split(' ').all(is_offered) && !not_there.split(' ').any(is_offered),
            "{text}\n{offered:?}"
        );
    }
}

#[test]
fn a_very_long_list_is_cut_and_narrows_with_typing() {
    let many: String = (0..1200).map(|number| format!("pub const C{number} = 1;\n")).collect();
    let mut editor = Editor::with(&[("many.tm", &many)]);
    let list = editor.typed("completion", "use many;\npub const A = many.$");
    assert_eq!((list["items"].as_array().unwrap().len(), &list["isIncomplete"]), (1000, &json!(true)));
    assert_eq!(editor.offered("use many;\npub const A = many.C1199$"), ["C1199"]);
}

#[test]
fn signature_help() {
    let text = "\
use increment;

interface Step(x: nat, by: -1..=1);
record Pair(low: nat, high: [2, 3] of bits(4));

proc go[N: 1.. = 2, S: Step](
    moving x, // The tape.
    out y: nat,
) {}

inline proc each[S: Step](body: block(entry: nat)) {
    HERE
}
";
    let mut editor = Editor::with(&[]);
    for (call, expected) in [
        ("go($", "go[N: 1.. = 2, S: Step](<moving x>, out y: nat)"),
        ("go[1, $", "go[N: 1.. = 2, <S: Step>](moving x, out y: nat)"),
        ("go[1, S](bit(a), $);", "go[N: 1.. = 2, S: Step](moving x, <out y: nat>)"),
        ("go(Pair(a, $", "Pair(low: nat, <high: [2, 3] of bits(4)>)"),
        ("S(a, (1 + $", "S(x: nat, <by: -1..=1>)"),
        ("body($", "body(<entry: nat>)"),
        ("increment($", "increment(<x: nat>)"),
    ] {
        let help = editor.typed("signatureHelp", &text.replace("HERE", call));
        let signature = &help["signatures"][0];
        let mut label =
            signature["label"].as_str().unwrap_or_else(|| panic!("no help for {call}")).to_owned();
        let active = &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize]["label"];
        label.insert(active[1].as_u64().unwrap() as usize, '>');
        label.insert(active[0].as_u64().unwrap() as usize, '<');
        assert_eq!(label, expected);
    }
    assert_eq!(editor.typed("signatureHelp", &text.replace("HERE", "go(a, b); $")), Value::Null);
}

#[test]
fn formatting() {
    let mut editor = Editor::usual();
    assert_eq!(editor.result("formatting", "main.tm", "$"), json!([]));
    for tidy in [format!("// é𝔽\n{MAIN}"), MAIN.replace('\n', "\r\n")] {
        let untidy = tidy.replace("    word.copy(x, z);", "word . copy(x,z) ;");
        let edits = editor.typed("formatting", &format!("${untidy}"));
        assert_eq!(edited(&untidy, &edits), tidy);
        assert_eq!(edits[0]["newText"].as_str().unwrap().trim_end(), "    word.copy(x, z);");
    }
    assert_eq!(editor.typed("formatting", &in_main("word.copy($")), Value::Null);
}
