//! The life of the server: it takes events one at a time, and writes what each leads to.

use std::io::{self, BufRead, Write};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Instant;

use indexmap::IndexMap;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};
use unravel_lang::text::{Diagnostic, Span};
use unravel_lang::{interrupt, stack};

use super::document::Document;
use super::requests::{Client, Method, RequestFailure, field};
use super::text::Text;
use super::transport::{self, BadMessage};
use super::verdicts::SHOW_CORE;
use super::worker::{self, Done, Job};
use crate::api::Options;
use crate::explain::Core;
use crate::incremental::Snapshot;

/// The types of a message to the user.
const ERROR: u8 = 1;
const WARNING: u8 = 2;
const INFORMATION: u8 = 3;

const FAULT: &str = "unravel failed on this, which is a fault in unravel; its log says where";

enum Event {
    /// `None` at the end of the input.
    Read(Option<Result<Message, BadMessage>>),
    Done(Box<Done>),
}

/// Saves a text under a file name, and gives its URI.
type Save<'a> = &'a mut dyn FnMut(&str, &str) -> io::Result<String>;

/// Serves one editor, and tells whether it asked for a shutdown before it left.
///
/// `save` keeps a text under a file name for the editor to open, and gives its URI.
pub fn serve(
    mut input: impl BufRead + Send + 'static,
    output: &mut dyn Write,
    options: &Options,
    save: Save,
) -> io::Result<bool> {
    let (to_server, events) = mpsc::channel();
    let (jobs, for_worker) = mpsc::channel();
    let from_worker = to_server.clone();
    let options = options.clone();
    stack::spawn(move || {
        worker::work(&for_worker, &options, |done| {
            _ = from_worker.send(Event::Done(Box::new(done)))
        });
    })?;
    thread::spawn(move || {
        while let Some(message) = transport::read(&mut input) {
            _ = to_server.send(Event::Read(Some(message)));
        }
        _ = to_server.send(Event::Read(None));
    });
    let mut server = Server {
        output,
        save,
        jobs,
        client: None,
        is_shut_down: false,
        documents: IndexMap::new(),
        waiting: Vec::new(),
        requests_sent: 0,
    };
    loop {
        let event = match server.documents.values().filter_map(Document::due).min() {
            Some(due) => events.recv_timeout(due.saturating_duration_since(Instant::now())),
            None => events.recv().map_err(RecvTimeoutError::from),
        };
        match event {
            Ok(Event::Read(None)) | Err(RecvTimeoutError::Disconnected) => break,
            Ok(Event::Read(Some(Ok(Message::Notification(it))))) if it.method == "exit" => break,
            Ok(Event::Read(Some(Ok(Message::Notification(it))))) => server.notified(&it)?,
            Ok(Event::Read(Some(Ok(Message::Request(it))))) => server.requested(it)?,
            Ok(Event::Read(Some(Err(bad)))) => bad.answer(&mut server.output)?,
            Ok(Event::Done(done)) => server.done(*done)?,
            Ok(Event::Read(Some(Ok(Message::Response(_))))) | Err(RecvTimeoutError::Timeout) => {}
        }
        server.show_what_is_due()?;
    }
    Ok(server.is_shut_down)
}

struct Server<'a, 's> {
    output: &'a mut dyn Write,
    save: Save<'s>,
    jobs: Sender<Job>,
    /// `None` until `initialize`.
    client: Option<Client>,
    is_shut_down: bool,
    documents: IndexMap<String, Document>,
    /// The requests whose verdicts are still to come.
    waiting: Vec<Request>,
    requests_sent: i32,
}

impl Server<'_, '_> {
    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }

    fn notify(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.send(Notification { method: method.to_owned(), params })
    }

    fn tell(&mut self, kind: u8, message: &str) -> io::Result<()> {
        self.notify("window/showMessage", json!({"type": kind, "message": message}))
    }

    fn respond(&mut self, id: RequestId, answer: Result<Value, RequestFailure>) -> io::Result<()> {
        self.send(match answer {
            Ok(value) => Response { id, response_result: Ok(value) },
            Err(RequestFailure(code, why)) => Response::new_err(id, code as i32, why),
        })
    }

    fn start(&self, job: Job) {
        self.jobs.send(job).expect("the worker outlives the server");
        interrupt::request();
    }

    /// Gives up on the waiting requests that are `chosen`.
    fn give_up(
        &mut self,
        chosen: impl Fn(&Request) -> bool,
        code: ErrorCode,
        why: &str,
    ) -> io::Result<()> {
        for request in Vec::from_iter(self.waiting.extract_if(.., |request| chosen(request))) {
            self.respond(request.id, Err(RequestFailure(code, why.to_owned())))?;
        }
        Ok(())
    }

    fn requested(&mut self, request: Request) -> io::Result<()> {
        let answer = interrupt::catch(|| self.answer(&request));
        let answer =
            answer.unwrap_or_else(|_| Err(RequestFailure(ErrorCode::InternalError, FAULT.into())));
        if self.is_shut_down {
            self.give_up(|_| true, ErrorCode::RequestCanceled, "the server is shutting down")?;
        }
        match answer.transpose() {
            Some(answer) => self.respond(request.id, answer)?,
            // The worker has the command, and the server need not ask again.
            None if request.method == "workspace/executeCommand" => {}
            None => self.waiting.push(request),
        }
        Ok(())
    }

    /// `None` if the answer will come later.
    fn answer(&mut self, request: &Request) -> Result<Option<Value>, RequestFailure> {
        let refuse = |code, why: &str| Err(RequestFailure(code, why.to_owned()));
        let params = &request.params;
        match (request.method.as_str(), self.client) {
            _ if self.is_shut_down => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            ("initialize", None) => Ok(Some(self.client.insert(Client::new(params)).offer())),
            ("initialize", Some(_)) => refuse(ErrorCode::InvalidRequest, "`initialize` came twice"),
            (_, None) => refuse(ErrorCode::ServerNotInitialized, "`initialize` must come first"),
            ("shutdown", _) => {
                self.is_shut_down = true;
                Ok(Some(Value::Null))
            }
            ("workspace/executeCommand", _) if params["command"] == SHOW_CORE => {
                let text = self.document(params, "/arguments/0")?.text.clone();
                self.start(Job::Core(text, field(params, "/arguments/1")?, request.id.clone()));
                Ok(None)
            }
            ("workspace/executeCommand", _) => refuse(ErrorCode::InvalidParams, "no such command"),
            (name, Some(client)) => match Method::named(name) {
                Some(method) => {
                    method.answer(request, self.document(params, "/textDocument/uri")?, client)
                }
                None => refuse(ErrorCode::MethodNotFound, &format!("there is no method `{name}`")),
            },
        }
    }

    fn document(&self, params: &Value, pointer: &str) -> Result<&Document, RequestFailure> {
        let uri: String = field(params, pointer)?;
        let closed = || RequestFailure(ErrorCode::InvalidParams, format!("{uri} is not open"));
        self.documents.get(&uri).ok_or_else(closed)
    }

    fn notified(&mut self, Notification { method, params }: &Notification) -> io::Result<()> {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let text = match method.as_str() {
            _ if self.client.is_none() || self.is_shut_down => return Ok(()),
            "$/cancelRequest" => {
                let id = field::<RequestId>(params, "/id").ok();
                return self.give_up(
                    |it| Some(&it.id) == id.as_ref(),
                    ErrorCode::RequestCanceled,
                    "cancelled",
                );
            }
            "textDocument/didOpen" => field::<String>(params, "/textDocument/uri")
                .and_then(|uri| Ok(Some(Text::new(&uri, field(params, "/textDocument/text")?)))),
            "textDocument/didChange" => {
                self.document(params, "/textDocument/uri").and_then(|document| {
                    Ok(Some(document.text.changed(field(params, "/contentChanges")?)))
                })
            }
            "textDocument/didClose" => self.document(params, "/textDocument/uri").map(|_| None),
            _ => return Ok(()),
        };
        // The protocol does not let an edit cancel a request. One about a place is answered from what
        // is known of the old text, and one for all the verdicts waits for those of the new text.
        if let Some(old) = self.documents.get_mut(uri).filter(|_| text.is_ok()) {
            old.is_overdue = true;
            self.retry_waiting()?;
        }
        match text {
            Ok(Some(text)) => {
                let document = Document::new(text, params["textDocument"]["version"].as_i64());
                self.start(Job::Check(document.text.clone()));
                self.documents.insert(uri.to_owned(), document);
            }
            Ok(None) => {
                self.start(Job::Close(uri.to_owned()));
                self.documents.shift_remove(uri);
                self.notify(
                    "textDocument/publishDiagnostics",
                    json!({"uri": uri, "diagnostics": []}),
                )?;
                let is_orphan = |request: &Request| request.params["textDocument"]["uri"] == uri;
                self.give_up(is_orphan, ErrorCode::RequestFailed, "the document was closed")?;
            }
            Err(RequestFailure(_, why)) => {
                let message = format!("`{method}` was ignored: {why}");
                self.notify("window/logMessage", json!({"type": WARNING, "message": message}))?;
            }
        }
        Ok(())
    }

    fn done(&mut self, done: Done) -> io::Result<()> {
        let (text, snapshot, is_checked) = match done {
            Done::Progress(text, snapshot) => (text, snapshot, false),
            Done::Checked(text, snapshot) => (text, snapshot, true),
            Done::Core(function, core, id) => return self.show_core(&function, core, id),
            Done::Failed(Job::Check(text)) => {
                self.tell(ERROR, &format!("{}: {FAULT}", text.uri()))?;
                (text, Snapshot::default(), true)
            }
            Done::Failed(Job::Core(.., id)) => {
                return self
                    .respond(id, Err(RequestFailure(ErrorCode::InternalError, FAULT.into())));
            }
            Done::Failed(Job::Close(_)) => return Ok(()),
        };
        let current = self.documents.get_mut(text.uri()).filter(|it| Arc::ptr_eq(&it.text, &text));
        if let Some(document) = current {
            document.learn(snapshot, is_checked);
        }
        Ok(())
    }

    fn show_what_is_due(&mut self) -> io::Result<()> {
        let now = Instant::now();
        let due = self.documents.values_mut().filter(|it| it.due().is_some_and(|due| due <= now));
        let shown: Vec<Option<Value>> = due.map(Document::show).collect();
        if shown.is_empty() {
            return Ok(());
        }
        for published in shown.into_iter().flatten() {
            self.notify("textDocument/publishDiagnostics", published)?;
        }
        self.retry_waiting()
    }

    fn retry_waiting(&mut self) -> io::Result<()> {
        for request in std::mem::take(&mut self.waiting) {
            self.requested(request)?;
        }
        Ok(())
    }

    /// Opens the core file at the function, or if the editor cannot, shows that much as a message.
    fn show_core(
        &mut self,
        function: &str,
        core: Result<Core, Vec<Diagnostic>>,
        id: RequestId,
    ) -> io::Result<()> {
        let core = match core {
            Ok(core) => core,
            Err(why) => {
                let why = why.first().map_or("the file has errors", Diagnostic::title);
                self.tell(WARNING, &format!("`{function}` has no elaborated code: {why}"))?;
                return self.respond(id, Ok(Value::Null));
            }
        };
        let whole = &core.printed.text;
        let can_open = self.client.is_some_and(|client| client.shows_documents);
        if let Some(Ok(uri)) = can_open.then(|| (self.save)(&format!("{function}.ind"), whole)) {
            let start = core.ranges(function).first().map_or(0, |range| range.start);
            let selection = Text::new(&uri, whole.clone()).range(Span::new(start, start));
            let params = json!({"uri": uri, "takeFocus": true, "selection": selection});
            self.requests_sent += 1;
            self.send(Request::new(
                self.requests_sent.into(),
                "window/showDocument".into(),
                params,
            ))?;
        } else {
            self.tell(INFORMATION, &core.text_of(function))?;
        }
        self.respond(id, Ok(core.text_of(function).into()))
    }
}
