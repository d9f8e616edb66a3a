//! Tests, run from the editor.

use serde_json::{Value, json};

use super::{Editor, MAIN, assert_one, position};

impl Editor {
    /// The counts, and what the user is told.
    fn execute(&mut self, command: &Value) -> (Value, Value) {
        let response = self.client.request("workspace/executeCommand", command.clone());
        assert!(response["error"].is_null(), "{response}");
        let shown = self.client.wait_for(|message| message["method"] == "window/showMessage");
        (response["result"].clone(), shown["params"]["message"].clone())
    }
}

#[test]
fn a_lens_runs_the_text_in_the_editor() {
    let text = format!("{MAIN}\ntest \"wrong\" {{\n    given x = 4;\n    expect z = 4;\n}}\n");
    let mut editor = Editor::usual();
    editor.edit("main.tm", &text);
    let lenses = editor.result("codeLens", "main.tm", "$");
    // 8 steps copy three cells, `mark` takes 3 + 1, and one halts.
    let passed = (json!({ "passed": 1, "failed": 0 }), json!("ok: odd (13 steps)"));
    assert_eq!(editor.execute(&lenses[1]["command"]), passed);
    let failed = (json!({ "passed": 1, "failed": 1 }), json!("1 passed, 1 failed"));
    assert_eq!(editor.execute(&lenses[0]["command"]), failed);
    assert_one(&editor.later("main.tm"), "[z = 4] test \"wrong\": the output `z` is 5");
    assert_eq!(editor.edit("main.tm", &text.replace("z = 4", "z = 5")), [""; 0]);
}

#[test]
fn a_code_action_runs_the_test_at_the_cursor() {
    let mut editor = Editor::usual();
    let mut titles = |before: &str| {
        let at = position(&MAIN[..MAIN.find(before).unwrap()]);
        let actions =
            editor.ask("codeAction", "main.tm", "$", json!({ "range": { "start": at, "end": at } }));
        Vec::from_iter(actions["result"].as_array().unwrap().iter().map(|action| action["title"].clone()))
    };
    assert_eq!(titles("expect"), ["Run test \"odd\"", "Run all tests"]);
    assert_eq!(titles("machine"), ["Run all tests"]);
    assert_eq!(titles("word.copy"), [""; 0]);
}

#[test]
fn a_long_test_holds_nothing_up_and_can_be_stopped() {
    let endless = "use std.nat;\nmachine m {\n    input x: nat;\n    loop {\n        nat.increment(x);\n    }\n}\n\
                   test \"long\" {\n    given x = 1;\n}\n";
    let mut editor = Editor::with(&[]);
    editor.edit("m.tm", endless);
    let command = json!({ "command": "tmc.runTests", "arguments": [editor.client.uri("m.tm")] });
    let id = editor.client.ask("workspace/executeCommand", command.clone());
    editor.client.notify("$/cancelRequest", json!({ "id": id }));
    assert!(editor.result("hover", "m.tm", "input $x").is_object());
    assert_eq!(editor.client.wait_for(|message| message["id"] == id)["error"]["code"], -32800);

    editor.edit("m.tm", &endless.replace("(x)", "(y)"));
    let refused = editor.client.request("workspace/executeCommand", command);
    assert_eq!(refused["error"]["message"], "mend the errors before running a test");
}
