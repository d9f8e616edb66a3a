//! `tmc lsp`, through its standard input and output.

mod client;
mod diagnostics;
mod navigation;
mod renaming;
mod robustness;
mod running;
mod typing;

use serde_json::{Value, json};

use crate::common::Folder;
use client::Client;

const MAIN: &str = "\
use std.word;
use helper;

machine main {
    input x: nat;
    output z: nat;

    word.copy(x, z);
    helper.mark(z);
}

test \"odd\" {
    given x = 6;
    expect z = 7;
}
";

const HELPER: &str = "\
//! Small things.

/// Sets the lowest bit.
pub proc mark(x: nat) {
    step x <- 1;
}
";

/// A server for a folder whose name has a space.
struct Editor {
    client: Client,
    folder: Folder,
}

impl Editor {
    /// With these files on disk, and none open.
    fn with(files: &[(&str, &str)]) -> Editor {
        let folder = Folder::new();
        files.iter().for_each(|(name, text)| folder.write(&format!("my work/{name}"), text));
        Editor { client: Client::start(&folder.path("my work"), &folder.path("cache")), folder }
    }

    /// With `MAIN` open as main.tm, and `HELPER` on disk.
    fn usual() -> Editor {
        let mut editor = Editor::with(&[("main.tm", MAIN), ("helper.tm", HELPER)]);
        assert_eq!(editor.edit("main.tm", MAIN), [""; 0]);
        editor
    }

    /// The first diagnostics, each as `[the text that it marks] its message`.
    fn edit(&mut self, name: &str, text: &str) -> Vec<String> {
        let diagnostics = self.client.edit(name, text);
        self.spell(name, &diagnostics)
    }

    /// The next diagnostics of a file that come without an edit to it.
    fn later(&mut self, name: &str) -> Vec<String> {
        let uri = self.client.uri(name);
        let message = self.client.wait_for(|message| message["params"]["uri"] == uri);
        self.spell(name, message["params"]["diagnostics"].as_array().unwrap())
    }

    fn spell(&self, name: &str, diagnostics: &[Value]) -> Vec<String> {
        let text = &self.client.texts[name];
        let spell = |it: &Value| {
            format!("[{}] {}", &text[bytes(text, &it["range"])], it["message"].as_str().unwrap())
        };
        diagnostics.iter().map(spell).collect()
    }

    /// The response to a request at the `$` of `around`, which quotes the open file. `more` has its other parameters.
    fn ask(&mut self, method: &str, name: &str, around: &str, mut more: Value) -> Value {
        let text = &self.client.texts[name];
        let start = text.find(&around.replace('$', "")).unwrap_or_else(|| panic!("there is no {around}"));
        more["position"] = position(&text[..start + around.find('$').unwrap()]);
        more["textDocument"] = json!({ "uri": self.client.uri(name) });
        self.client.request(&format!("textDocument/{method}"), more)
    }

    fn result(&mut self, method: &str, name: &str, around: &str) -> Value {
        let response = self.ask(method, name, around, json!({}));
        assert!(response["error"].is_null(), "{response}");
        response["result"].clone()
    }

    /// The name of the file at a URI, below the editor's folder or the library's, and its text.
    fn file(&self, uri: &str) -> (String, String) {
        let path = uri.strip_prefix("file://").unwrap().replace("%20", " ");
        let in_library = || Some(path.split_once("/cache/tmc/library-")?.1.split_once('/')?.1);
        let name = in_library().unwrap_or_else(|| path.split_once("my work/").unwrap().1);
        let text = self.client.texts.get(name).cloned();
        (name.to_owned(), text.unwrap_or_else(|| std::fs::read_to_string(&path).unwrap()))
    }

    /// Each as its file and its line, with the range in angle brackets.
    fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let (name, mut text) = self.file(location["uri"].as_str().unwrap());
            let range = bytes(&text, &location["range"]);
            text.insert(range.end, '>');
            text.insert(range.start, '<');
            let line =
                text.lines().nth(location["range"]["start"]["line"].as_u64().unwrap() as usize).unwrap();
            format!("{name}: {}", line.trim())
        };
        locations.as_array().unwrap().iter().map(place).collect()
    }
}

/// Of the end of a text.
fn position(before: &str) -> Value {
    let line = before.rsplit('\n').next().unwrap();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}

fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |position: &Value| {
        let [line, units] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let before: Vec<u16> = text[start..].encode_utf16().take(units).collect();
        start + String::from_utf16(&before).unwrap().len()
    };
    offset(&range["start"])..offset(&range["end"])
}

/// The edits must be in order.
fn edited(text: &str, edits: &Value) -> String {
    let mut new = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        new.replace_range(bytes(text, &edit["range"]), edit["newText"].as_str().unwrap());
    }
    new
}

/// Asserts that there is one message, and how it starts.
#[track_caller]
fn assert_one(messages: &[String], start: &str) {
    assert!(messages.len() == 1 && messages[0].starts_with(start), "{messages:#?}");
}
