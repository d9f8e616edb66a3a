//! An editor, as far as `tmc lsp` can tell. The benchmark uses it too.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// Only so that a server that hangs fails its test.
const PATIENCE: Duration = Duration::from_secs(600);

pub struct Client {
    pub server: Child,
    root: PathBuf,
    inbox: Receiver<Value>,
    /// Messages that came while another was awaited.
    pub passed_over: Vec<Value>,
    /// The text of each open file.
    pub texts: BTreeMap<String, String>,
    /// For versions and for requests.
    counter: u64,
}

impl Client {
    /// A server that has not been greeted.
    pub fn spawn(root: &Path, cache: &Path) -> Client {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tmc"));
        command.arg("lsp").env("XDG_CACHE_HOME", cache).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, inbox) = mpsc::channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let length =
                    header.strip_prefix("Content-Length: ").unwrap().trim().parse::<usize>().unwrap();
                let mut rest = vec![0; "\r\n".len() + length];
                if output.read_exact(&mut rest).is_err()
                    || sender.send(serde_json::from_slice(&rest).unwrap()).is_err()
                {
                    return;
                }
                header.clear();
            }
        });
        Client {
            server,
            root: root.to_owned(),
            inbox,
            passed_over: Vec::new(),
            texts: BTreeMap::new(),
            counter: 0,
        }
    }

    pub fn start(root: &Path, cache: &Path) -> Client {
        let mut client = Client::spawn(root, cache);
        client.request("initialize", json!({ "capabilities": {}, "rootUri": client.uri("") }));
        client.notify("initialized", json!({}));
        client
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        match name.contains(':') {
            true => name.to_owned(),
            false => format!("file://{}", self.root.join(name).display()).replace(' ', "%20"),
        }
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// Sends a request, and gives its number.
    pub fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.counter += 1;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": self.counter, "method": method, "params": params }).to_string(),
        );
        self.counter
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.wait_for(|message| message["id"] == id)
    }

    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.passed_over.iter().position(&is_wanted) {
            return self.passed_over.remove(index);
        }
        loop {
            let message = self.inbox.recv_timeout(PATIENCE).expect("the server has ended or hangs");
            if is_wanted(&message) {
                return message;
            }
            self.passed_over.push(message);
        }
    }

    /// Opens or changes a file, and gives its first diagnostics.
    pub fn edit(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.counter += 1;
        let (uri, version) = (self.uri(name), self.counter);
        self.passed_over.clear();
        if self.texts.insert(name.to_owned(), text.to_owned()).is_some() {
            let document = json!({ "uri": uri, "version": version });
            self.notify(
                "textDocument/didChange",
                json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
            );
        } else {
            let document = json!({ "uri": uri, "version": version, "languageId": "tm", "text": text });
            self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        }
        let message = self.wait_for(|message| message["params"]["version"] == version);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
