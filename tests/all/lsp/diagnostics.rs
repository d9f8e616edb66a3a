//! Errors and warnings as the user types.

use serde_json::json;

use super::{Editor, HELPER, MAIN, assert_one};

#[test]
fn an_error_comes_and_goes() {
    let mut editor = Editor::usual();
    let found = editor.edit("main.tm", &MAIN.replace("word.copy", "word.cpy"));
    assert_one(&found, "[cpy] std/word.tm has no `cpy`\nhint: did you mean `copy`?");
    assert_eq!(editor.edit("main.tm", MAIN), [""; 0]);
    assert_one(&editor.edit("main.tm", &MAIN.replace("    helper.mark(z);\n", "")), "[helper] the import");
}

#[test]
fn a_syntax_error_hides_no_other() {
    let broken = MAIN.replace("word.copy(x, z);", "word.copy(x, ;").replace("mark(z)", "mark(y)");
    let found = Editor::usual().edit("main.tm", &broken);
    assert!(found.len() == 2 && found[1].starts_with("[y] `y` is not declared"), "{found:#?}");
}

#[test]
fn positions_are_right_in_any_text() {
    let text = "// 𝔽₂\nmachine m {\n    input x: nat;\n    assert x is 1, \"𝔽₂ é\"; step right(x, y);\n}\n";
    let mut editor = Editor::with(&[]);
    for text in [text.to_owned(), text.replace('\n', "\r\n"), format!("\u{feff}{text}")] {
        assert_one(&editor.edit("m.tm", &text), "[y] `y` is not declared");
        let found = editor.result("definition", "m.tm", "right($x");
        assert_eq!(editor.places(&found), ["m.tm: input <x>: nat;"]);
    }
}

#[test]
fn a_buffer_needs_no_file() {
    let text = "use std.word;\nmachine m {\n    input x: nat;\n    word.clear(y);\n}\n";
    assert_one(&Editor::with(&[]).edit("untitled:Untitled-1", text), "[y] `y` is not declared");
}

#[test]
fn an_import_is_read_from_the_editor_until_it_is_closed() {
    let mut editor = Editor::usual();
    assert_eq!(editor.edit("helper.tm", &HELPER.replace("mark", "set")), [""; 0]);
    assert_one(&editor.later("main.tm"), "[mark] helper.tm has no `mark`");
    assert_one(
        &editor.edit("helper.tm", &HELPER.replace("x <- 1", "x <- one")),
        "[one] `one` is not declared",
    );
    assert_one(&editor.later("main.tm"), "[helper] in helper.tm:5: `one` is not declared");
    // The error of an import must outlast an edit that keeps the others.
    assert_one(&editor.edit("main.tm", &format!("{MAIN}\n")), "[helper] in helper.tm:5");

    let uri = editor.client.uri("helper.tm");
    editor.client.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    assert_eq!([editor.later("helper.tm"), editor.later("main.tm")], [[""; 0]; 2]);
}

#[test]
fn a_change_on_disk_is_noticed() {
    let mut editor = Editor::with(&[]);
    assert_one(&editor.edit("main.tm", MAIN), "[helper] there is no module `helper`");
    editor.folder.write("my work/helper.tm", HELPER);
    editor.client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(editor.later("main.tm"), [""; 0]);

    editor.folder.write("my work/helper.tm", HELPER.replace("pub ", ""));
    assert_one(&editor.edit("main.tm", MAIN), "[mark] `mark` is private");
    // A file beside the program comes before the library's.
    editor.folder.write("my work/helper.tm", HELPER);
    editor.folder.write("my work/std/word.tm", "pub const ONE = 1;\n");
    assert_one(&editor.edit("main.tm", MAIN), "[copy] std/word.tm has no `copy`");
}

#[test]
fn a_cycle_of_imports_ends_when_either_side_is_mended() {
    let mut editor = Editor::with(&[("b.tm", "use a;\npub const B = 1;\n")]);
    let found = editor.edit("a.tm", "use b;\npub const A = b.B;\n");
    assert_one(&found, "[b] in b.tm:1: an import cycle");
    assert_eq!(editor.edit("a.tm", "pub const A = 1;\n"), [""; 0]);
}

#[test]
fn what_takes_a_table_to_find_comes_afterwards() {
    let recursion = "machine m {\n    input x: nat;\n    down(x);\n}\n\nproc down(x) {\n    scratch kept;\n    \
                     step kept <- x;\n    if x is 1 {\n        step x <- 0;\n        down(x);\n    }\n    step x <- kept;\n}\n";
    let mut editor = Editor::with(&[]);
    for (text, error) in [
        ("machine m {\n    input x: nat;\n    while x is 1 {}\n}\n", "can go round for ever without a step"),
        (
            "machine m[N: 1..] {\n    output x: nat;\n    step x <- 1 / (N - 1);\n}\ntest \"t\" {\n    with N = 1;\n}\n",
            "[1 / (N - 1)] ",
        ),
        (recursion, "the scratch tape `kept` is in use across a recursive call"),
        ("machine m {\n    input x: nat;\n    example x = -1;\n}\n", "[m] in the example: "),
    ] {
        assert_eq!(editor.edit("m.tm", text), [""; 0]);
        let found = editor.later("m.tm");
        assert!(found.len() == 1 && found[0].contains(error), "{found:#?}");
    }
    assert_eq!(editor.edit("m.tm", "machine m {}\n"), [""; 0]);
}

#[test]
fn a_module_is_told_what_its_program_found_in_it() {
    let mut editor = Editor::usual();
    assert_eq!(editor.edit("helper.tm", &HELPER.replace("step x <- 1;", "while x is 1 {}")), [""; 0]);
    assert!(editor.later("helper.tm")[0].contains("this loop can go round for ever"));
    assert_one(&editor.later("main.tm"), "[main] in helper.tm:5: this loop can go round for ever");
}

#[test]
fn another_simulators_file_is_left_alone() {
    assert_eq!(
        Editor::with(&[]).edit("beaver.tm", "0 _ 1 r 1\n0 1 1 l 1\n1 _ 1 l 0\n1 1 1 r halt\n"),
        [""; 0]
    );
}
