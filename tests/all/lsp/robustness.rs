//! Nothing that an editor sends ends or hangs the server.

use serde_json::{Value, json};

use super::client::Client;
use super::navigation::RECORDS;
use super::{Editor, MAIN, assert_one, position};
use crate::common::Folder;

const AT_A_POSITION: [&str; 8] = [
    "definition",
    "references",
    "documentHighlight",
    "rename",
    "completion",
    "signatureHelp",
    "hover",
    "codeAction",
];

impl Editor {
    #[track_caller]
    fn assert_alive(&mut self) {
        assert!(self.result("hover", "main.tm", "helper.$mark").is_object());
    }
}

#[test]
fn a_session_has_a_start_and_an_end() {
    let folder = Folder::new();
    let mut client = Client::spawn(&folder.path(""), &folder.path("cache"));
    assert_eq!(client.request("shutdown", Value::Null)["error"]["code"], -32002);
    let watches = json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let greeting = client.request("initialize", json!({ "capabilities": watches }));
    assert_eq!(greeting["result"]["serverInfo"]["name"], "tmc");
    client.notify("initialized", json!({}));
    client.wait_for(|message| message["method"] == "client/registerCapability");
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));

    // An editor that has crashed leaves no server behind.
    folder.tmc_with_input("lsp", "Content-Length: 100\r\n\r\n{").exits(1);
}

#[test]
fn malformed_messages() {
    let mut editor = Editor::usual();
    let deep = "[".repeat(100_000);
    for (body, code) in
        [("{not json", -32700), ("", -32700), (&deep, -32700), ("[]", -32600), ("{\"method\":3}", -32600)]
    {
        editor.client.send(body);
        let response = editor.client.wait_for(|message| message.get("id") == Some(&Value::Null));
        assert_eq!(response["error"]["code"], code);
        editor.assert_alive();
    }
    for bytes in [
        &b"hello\r\n\r\n"[..],
        b"Content-Length: many\r\n\r\n{}",
        b"Content-Length: 9000000000000000000\r\n\r\n{}",
        b"Content-Length: 2\r\n\r\n{\"longer\": \"than it said\"}",
        b"Content-Length: 3\n\n\xff\xfe\0",
    ] {
        editor.client.write(bytes);
        editor.assert_alive();
    }

    let document = json!({ "uri": editor.client.uri("main.tm") });
    for (method, params, code) in [
        ("no/such", json!({}), -32601),
        ("textDocument/hover", json!(7), -32602),
        ("textDocument/hover", json!({ "textDocument": { "uri": "file:///closed.tm" } }), -32602),
        ("textDocument/hover", json!({ "textDocument": document, "position": { "line": -1 } }), -32602),
        ("workspace/executeCommand", json!({ "command": "tmc.runTests" }), -32602),
    ] {
        assert_eq!(editor.client.request(method, params.clone())["error"]["code"], code);
        for notification in ["textDocument/didOpen", "textDocument/didChange", "$/cancelRequest"] {
            editor.client.notify(notification, params.clone());
        }
    }
    editor.assert_alive();
}

#[test]
fn a_change_may_have_a_range() {
    let mut editor = Editor::usual();
    let at = position(&MAIN[..MAIN.find("(z)").unwrap()]);
    let change = json!({ "range": { "start": at, "end": at }, "text": "s" });
    let document = json!({ "uri": editor.client.uri("main.tm"), "version": 99 });
    editor
        .client
        .notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    assert!(editor.later("main.tm")[0].contains("helper.tm has no `marks`"));
}

#[test]
fn huge_files() {
    let mut editor = Editor::usual();
    let found = editor.edit("huge.tm", &"const A = 1;\n".repeat(400_000));
    assert!(found.len() == 1 && found[0].contains("larger than the limit of 4 MiB"), "{found:?}");
    assert_eq!(editor.result("documentSymbol", "huge.tm", "$"), json!([]));
    assert_one(
        &editor.edit("deep.tm", &format!("const A = {};", "(".repeat(100_000))),
        "[(] brackets nest deeper",
    );

    editor.client.send(&" ".repeat(65 << 20));
    let response = editor.client.wait_for(|message| message.get("id") == Some(&Value::Null));
    assert_eq!(response["error"]["message"], "a message is past the limit of 64 MiB");
    editor.assert_alive();
}

#[test]
fn a_blow_up_of_states() {
    let text = "machine m {\n    input x: nat;\n    var count: 0..=999999 = 0;\n    while count < 999999 {\n        \
                count = count + 1;\n        step right(x);\n    }\n}\n";
    let mut editor = Editor::usual();
    assert_eq!(editor.edit("m.tm", text), [""; 0]);
    editor.assert_alive();
    assert_one(&editor.later("m.tm"), "[count] the table has more than the limit of 250000 states");
    editor.assert_alive();
}

/// The server catches its own panics, and would answer with an internal error.
#[test]
fn every_request_at_every_stage_of_typing() {
    let whole = format!("use helper; // é𝔽\n{RECORDS}{}", &MAIN[MAIN.find("machine").unwrap()..]);
    let mut editor = Editor::usual();
    for (end, _) in whole.char_indices().step_by(5) {
        let (before, at) = (&whole[..end], position(&whole[..end]));
        let later_lines = whole[end..].find('\n').map_or("", |at| &whole[end + at..]);
        for text in [before.to_owned(), format!("{before}{later_lines}")] {
            editor.edit("main.tm", &text);
            for method in AT_A_POSITION.iter().chain(&["documentSymbol", "codeLens", "formatting"]) {
                let more = json!({ "newName": "other", "range": { "start": at } });
                let response = editor.ask(method, "main.tm", &format!("{before}$"), more);
                assert!(
                    [Value::Null, json!(-32803)].contains(&response["error"]["code"]),
                    "{method} in\n{text}"
                );
            }
        }
    }
}
