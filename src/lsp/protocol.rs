//! What the server can do, and the parts of messages.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, ResponseError};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::error::Error;

/// Its arguments are a file's URI and, to run only one, the name of a test.
pub const RUN_TESTS: &str = "tmc.runTests";

pub type Answer<T = Value> = Result<T, ResponseError>;

pub fn greeting() -> Value {
    json!({
        "serverInfo": { "name": "tmc", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            // Each change brings the whole text, so a message that is lost does no lasting harm.
            "textDocumentSync": { "openClose": true, "change": 1, "save": true },
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": { "prepareProvider": true },
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "completionProvider": { "triggerCharacters": ["."] },
            "signatureHelpProvider": { "triggerCharacters": ["(", "[", ","] },
            "hoverProvider": true,
            "codeLensProvider": {},
            "codeActionProvider": true,
            "executeCommandProvider": { "commands": [RUN_TESTS] },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        },
    })
}

/// Asks to be told when a source changes on disk.
pub fn watch_sources() -> Value {
    json!({ "registrations": [{
        "id": "sources",
        "method": "workspace/didChangeWatchedFiles",
        "registerOptions": { "watchers": [{ "globPattern": "**/*.tm" }] },
    }]})
}

/// The part of a message's parameters at a JSON pointer. Only what is needed has to be well formed.
pub fn field<T: DeserializeOwned>(params: &Value, pointer: &str) -> Answer<T> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| failure(ErrorCode::InvalidParams, format!("at `{pointer}`: {error}")))
}

pub fn answer(result: impl Serialize) -> Answer {
    serde_json::to_value(result).map_err(|error| failure(ErrorCode::InternalError, error.to_string()))
}

pub fn failure(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

pub fn refusal(error: Error) -> ResponseError {
    let titles: Vec<String> = error.diagnostics.into_iter().map(|message| message.title).collect();
    failure(ErrorCode::RequestFailed, titles.join("\n"))
}

/// A bug costs the user one answer, and not the server.
pub fn guarded<T>(work: impl FnOnce() -> Answer<T>) -> Answer<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(failure(ErrorCode::InternalError, "tmc has a bug; the server's log has the place"))
    })
}
