//! Takes the editor's messages one at a time.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{MessageType, PublishDiagnosticsParams, Range};
use serde_json::{Value, json};

use super::analysed::Analysed;
use super::features::{self, Question};
use super::host::Host;
use super::jobs::{Finished, Job, Outcome, Task, TestRun, Ticket};
use super::protocol::{self, Answer, RUN_TESTS, failure, field, guarded};
use super::reports::{self, Report};
use super::workspace::{Document, Workspace};
use super::{positions, uris};
use crate::inspect::TestResult;

pub struct Server {
    phase: Phase,
    can_watch: bool,
    workspace: Workspace,
    reports: BTreeMap<PathBuf, Report>,
    /// The open files whose reports may be out of date, the most urgent first.
    stale: VecDeque<PathBuf>,
    published: BTreeMap<PathBuf, PublishDiagnosticsParams>,
    /// The latest request to run tests.
    testing: Option<(RequestId, Ticket)>,
    output: Vec<Output>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

/// What the server wants done. The result of a job goes to [`Server::finish`].
pub enum Output {
    Send(Message),
    Compile(Job),
    Test(Job),
    Exit { was_shut_down: bool },
}

impl Server {
    pub fn new(host: Arc<dyn Host>) -> Server {
        Server {
            phase: Phase::Starting,
            can_watch: false,
            workspace: Workspace { host, folders: Vec::new(), documents: BTreeMap::new() },
            reports: BTreeMap::new(),
            stale: VecDeque::new(),
            published: BTreeMap::new(),
            testing: None,
            output: Vec::new(),
        }
    }

    pub fn take_output(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.output)
    }

    pub fn handle(&mut self, message: Message) {
        match message {
            Message::Request(request) => {
                if let Some(result) = guarded(|| self.request(&request)).transpose() {
                    self.respond(request.id, result);
                }
            }
            Message::Notification(Notification { method, params }) => {
                if let Err(error) = guarded(|| self.notification(&method, &params)) {
                    self.log(&format!("{method}: {}", error.message));
                }
            }
            Message::Response(_) => {}
        }
    }

    /// Whether [`Server::catch_up`] has work. That waits until no message does, so a burst of edits is
    /// analysed once.
    pub fn is_behind(&self) -> bool {
        !self.stale.is_empty()
    }

    /// Brings one file up to date.
    pub fn catch_up(&mut self) {
        if let Some(path) = self.stale.front().cloned()
            && let Err(error) = guarded(|| self.refresh(&path))
        {
            self.log(&error.message);
        }
    }

    pub fn finish(&mut self, Finished { path, revision, outcome }: Finished) {
        let report = self.reports.get_mut(&path).filter(|_| !revision.is_withdrawn());
        match outcome {
            Outcome::Compiled(errors) => {
                let Some(report) = report.filter(|_| !errors.is_empty()) else { return };
                report.compiled = errors;
                self.publish_all();
            }
            Outcome::Tested(run, _) if run.ticket.is_withdrawn() => {
                self.respond(run.request, Err(failure(ErrorCode::RequestCanceled, "the tests were stopped")));
            }
            Outcome::Tested(run, Err(error)) => self.respond(run.request, Err(error)),
            Outcome::Tested(run, Ok(results)) => {
                if let Some(report) = report {
                    report.failures.extend(results.iter().map(|it| (it.name().to_owned(), it.failures())));
                    self.publish_all();
                }
                self.announce(run.request, &results);
            }
        }
    }

    /// `None` if the answer comes from a job.
    fn request(&mut self, Request { id, method, params }: &Request) -> Answer<Option<Value>> {
        match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => Ok(Some(self.initialize(params))),
            (Phase::Starting, _) => Err(failure(ErrorCode::ServerNotInitialized, "`initialize` comes first")),
            (Phase::ShutDown, _) => Err(failure(ErrorCode::InvalidRequest, "the server has been shut down")),
            (_, "initialize") => Err(failure(ErrorCode::InvalidRequest, "the server has been initialized")),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.stale.clear();
                Ok(Some(Value::Null))
            }
            (_, "workspace/executeCommand") => self.start_tests(id, params).map(|()| None),
            _ => {
                let unknown = || failure(ErrorCode::MethodNotFound, format!("there is no method `{method}`"));
                let feature = features::find(method).ok_or_else(unknown)?;
                let path = self.current(params, "/textDocument/uri")?;
                let (workspace, analysed) = (&self.workspace, &self.reports[&path].analysed);
                feature(&Question { workspace, document: &workspace.documents[&path], analysed, params })
                    .map(Some)
            }
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.phase = Phase::Serving;
        let watching = "/capabilities/workspace/didChangeWatchedFiles/dynamicRegistration";
        self.can_watch = field(params, watching).unwrap_or(false);
        self.workspace.folders = folders(params, "/workspaceFolders");
        self.workspace.folders.extend(params["rootUri"].as_str().map(uris::path));
        protocol::greeting()
    }

    fn notification(&mut self, method: &str, params: &Value) -> Answer<()> {
        match method {
            "exit" => self.output.push(Output::Exit { was_shut_down: self.phase == Phase::ShutDown }),
            _ if self.phase != Phase::Serving => {}
            "initialized" if self.can_watch => {
                let (id, method) = ("watch".to_owned().into(), "client/registerCapability".to_owned());
                self.output.push(Output::Send(Request::new(id, method, protocol::watch_sources()).into()));
            }
            "textDocument/didOpen" => {
                self.set_text(params, &field::<String>(params, "/textDocument/text")?)?
            }
            "textDocument/didChange" => self.change(params)?,
            "textDocument/didClose" => {
                self.close(&uris::path(&field::<String>(params, "/textDocument/uri")?))
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.doubt_all(None),
            "workspace/didChangeWorkspaceFolders" => {
                let removed = folders(params, "/event/removed");
                self.workspace.folders.retain(|folder| !removed.contains(folder));
                self.workspace.folders.extend(folders(params, "/event/added"));
            }
            "$/cancelRequest" => {
                let id: RequestId = field(params, "/id")?;
                self.testing.iter().filter(|(running, _)| *running == id).for_each(|(_, it)| it.withdraw());
            }
            _ => {}
        }
        Ok(())
    }

    fn set_text(&mut self, params: &Value, text: &str) -> Answer<()> {
        let uri: String = field(params, "/textDocument/uri")?;
        let path = uris::path(&uri);
        let uri =
            uris::parse(&uri).ok_or_else(|| failure(ErrorCode::InvalidParams, "the URI is malformed"))?;
        let document = Document::new(&path, uri, field(params, "/textDocument/version").unwrap_or(0), text);
        self.workspace.documents.insert(path.clone(), document);
        self.doubt_all(Some(&path));
        Ok(())
    }

    fn change(&mut self, params: &Value) -> Answer<()> {
        let path = self.open_path(params, "/textDocument/uri")?;
        for change in params["contentChanges"].as_array().into_iter().flatten() {
            let mut text: String = field(change, "/text")?;
            if let Some(range) = field::<Option<Range>>(change, "/range")? {
                let old = &self.workspace.documents[&path].file;
                let [start, end] = [range.start, range.end].map(|position| positions::offset(old, position));
                text = [&old.text[..start], &text, &old.text[end.max(start)..]].concat();
            }
            self.set_text(params, &text)?;
        }
        Ok(())
    }

    fn close(&mut self, path: &Path) {
        self.reports.remove(path);
        self.published.remove(path);
        if let Some(Document { uri, .. }) = self.workspace.documents.remove(path) {
            self.notify("textDocument/publishDiagnostics", json!({ "uri": uri, "diagnostics": [] }));
        }
        self.doubt_all(None);
    }

    /// Any open file may import one that has changed.
    fn doubt_all(&mut self, first: Option<&Path>) {
        let others =
            self.workspace.documents.keys().map(PathBuf::as_path).filter(|&path| Some(path) != first);
        self.stale = first.into_iter().chain(others).map(Path::to_owned).collect();
    }

    fn open_path(&self, params: &Value, pointer: &str) -> Answer<PathBuf> {
        let uri: String = field(params, pointer)?;
        let path = Some(uris::path(&uri)).filter(|path| self.workspace.documents.contains_key(path));
        path.ok_or_else(|| failure(ErrorCode::InvalidParams, format!("{uri} is not open")))
    }

    /// The open file that a request names, with its report up to date. Not every editor says when an import
    /// changes on disk, so that is always looked into.
    fn current(&mut self, params: &Value, pointer: &str) -> Answer<PathBuf> {
        let path = self.open_path(params, pointer)?;
        self.refresh(&path)?;
        Ok(path)
    }

    fn refresh(&mut self, path: &Path) -> Answer<()> {
        self.stale.retain(|other| other != path);
        let file = &self.workspace.documents[path].file;
        let analysed = match self.reports.get(path) {
            Some(report) => report.analysed.again(&self.workspace, file),
            None => Some(Analysed::new(&self.workspace, file)),
        };
        let mut had_errors = false;
        if let Some(report) = analysed.map(Report::new) {
            if let Some((options, program)) = report.analysed.options().zip(report.analysed.program()) {
                let (revision, task) = (report.revision.clone(), Task::Compile(options));
                self.output.push(Output::Compile(Job { path: path.to_owned(), program, revision, task }));
            }
            had_errors =
                self.reports.insert(path.to_owned(), report).is_some_and(|old| !old.compiled.is_empty());
        }
        if had_errors {
            self.publish_all()
        } else {
            self.publish(path)
        }
        Ok(())
    }

    /// What a job found may concern any open file. One that is stale gets its turn.
    fn publish_all(&mut self) {
        let paths: Vec<PathBuf> =
            self.reports.keys().filter(|path| !self.stale.contains(path)).cloned().collect();
        paths.iter().for_each(|path| self.publish(path));
    }

    fn publish(&mut self, path: &Path) {
        let document = &self.workspace.documents[path];
        let diagnostics = reports::diagnostics(&self.workspace, &self.reports, path);
        let params = PublishDiagnosticsParams::new(document.uri.clone(), diagnostics, Some(document.version));
        if self.published.get(path) != Some(&params) {
            self.notify("textDocument/publishDiagnostics", json!(params));
            self.published.insert(path.to_owned(), params);
        }
    }

    /// Stops any that are running.
    fn start_tests(&mut self, request: &RequestId, params: &Value) -> Answer<()> {
        if params["command"] != RUN_TESTS {
            return Err(failure(ErrorCode::InvalidParams, format!("the only command is `{RUN_TESTS}`")));
        }
        let path = self.current(params, "/arguments/0")?;
        let name: Option<String> = field(params, "/arguments/1")?;
        let report = &self.reports[&path];
        let refusal = |message: &str| failure(ErrorCode::RequestFailed, message);
        let program =
            report.analysed.program().ok_or_else(|| refusal("mend the errors before running a test"))?;
        if !program.tests().iter().any(|test| name.as_ref().is_none_or(|name| *name == test.name)) {
            return Err(refusal("there is no such test"));
        }
        let ticket = Ticket::default();
        if let Some((_, earlier)) = self.testing.replace((request.clone(), ticket.clone())) {
            earlier.withdraw();
        }
        let task = Task::Test(TestRun { request: request.clone(), ticket, name });
        self.output.push(Output::Test(Job { path, program, revision: report.revision.clone(), task }));
        Ok(())
    }

    fn announce(&mut self, request: RequestId, results: &[TestResult]) {
        let failed = results.iter().filter(|result| !result.passed()).count();
        let passed = results.len() - failed;
        let message = match results {
            [only] => only.headline(),
            _ => format!("{passed} passed, {failed} failed"),
        };
        let kind = if failed == 0 { MessageType::INFO } else { MessageType::WARNING };
        // The whole account has the call stack and the tapes, for which a diagnostic has no room.
        results.iter().for_each(|result| self.log(&result.to_string()));
        self.notify("window/showMessage", json!({ "type": kind, "message": message }));
        self.respond(request, Ok(json!({ "passed": passed, "failed": failed })));
    }

    fn respond(&mut self, id: RequestId, response_result: Answer) {
        self.output.push(Output::Send(Response { id, response_result }.into()));
    }

    fn log(&mut self, message: &str) {
        self.notify("window/logMessage", json!({ "type": MessageType::LOG, "message": message }));
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.output.push(Output::Send(Notification { method: method.to_owned(), params }.into()));
    }
}

fn folders(params: &Value, pointer: &str) -> Vec<PathBuf> {
    let listed = params.pointer(pointer).and_then(Value::as_array).into_iter().flatten();
    listed.filter_map(|folder| folder["uri"].as_str()).map(uris::path).collect()
}
