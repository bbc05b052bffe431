//! An editor in small: it starts `unravel lsp`, and talks to it as the protocol's text says.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

pub struct Editor {
    pub server: Child,
    output: BufReader<ChildStdout>,
    last_id: u64,
    /// That of the last change, to whichever document.
    pub version: u64,
    /// What the server has sent that no method here has returned.
    pub unread: Vec<Value>,
}

/// The protocol's range between two pairs of a line and a column.
pub fn range(start: (usize, usize), end: (usize, usize)) -> Value {
    let [start, end] =
        [start, end].map(|(line, column)| json!({"line": line, "character": column}));
    json!({"start": start, "end": end})
}

/// The line and the column, in UTF-16 units, of a byte offset.
pub fn place(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    (before.matches('\n').count(), before.rsplit('\n').next().unwrap().encode_utf16().count())
}

impl Editor {
    /// Starts the server, and says nothing to it.
    pub fn spawn(unravel: &str, flags: &[&str]) -> Editor {
        let mut command = Command::new(unravel);
        command.arg("lsp").args(flags).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        Editor { server, output, last_id: 0, version: 0, unread: Vec::new() }
    }

    /// Gives the server's capabilities.
    pub fn initialize(&mut self, capabilities: Value) -> Value {
        let params = json!({"processId": null, "rootUri": null, "capabilities": capabilities});
        let offered = self.ask("initialize", params)["result"]["capabilities"].take();
        self.notify("initialized", json!({}));
        offered
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_ref().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Gives the request's id.
    pub fn request(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        let request =
            json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params});
        self.send(&request.to_string());
        self.last_id
    }

    /// The first message that is `wanted`, among those unread and those to come.
    pub fn receive(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.unread.iter().position(&wanted) {
                return self.unread.remove(at);
            }
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                assert!(self.output.read_line(&mut header).unwrap() > 0, "the server has ended");
            }
            let length = header.strip_prefix("Content-Length: ").unwrap().trim_end();
            let mut body = vec![0; length.parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let message: Value = serde_json::from_slice(&body).unwrap();
            assert_eq!(message["jsonrpc"], "2.0");
            self.unread.push(message);
        }
    }

    pub fn response(&mut self, id: u64) -> Value {
        self.receive(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.request(method, params);
        self.response(id)
    }

    /// The result of a request about a document.
    pub fn query(&mut self, method: &str, uri: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": uri});
        let mut response = self.ask(&format!("textDocument/{method}"), params);
        response.get_mut("result").map(Value::take).unwrap_or_else(|| panic!("{response}"))
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.version += 1;
        let document =
            json!({"uri": uri, "languageId": "rec", "version": self.version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// With a null range, the whole text is replaced.
    pub fn change(&mut self, uri: &str, range: Value, text: &str) {
        self.version += 1;
        let change = if range.is_null() {
            json!({"text": text})
        } else {
            json!({"range": range, "text": text})
        };
        let document = json!({"uri": uri, "version": self.version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
    }

    /// The next diagnostics for the last change.
    pub fn next_diagnostics(&mut self) -> Vec<Value> {
        let version = self.version;
        let mut published = self.receive(|message| message["params"]["version"] == version);
        serde_json::from_value(published["params"]["diagnostics"].take()).unwrap()
    }

    /// The diagnostics for the last change to a program, once its check has ended.
    pub fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let first = self.next_diagnostics();
        self.last_diagnostics(uri, first)
    }

    /// The same, for a caller that has the `first` already.
    pub fn last_diagnostics(&mut self, uri: &str, first: Vec<Value>) -> Vec<Value> {
        // The server answers this only when it has every verdict.
        self.query("inlayHint", uri, json!({"range": range((0, 0), (0, 0))}));
        let mut last = first;
        while self.unread.iter().any(|message| message["params"]["version"] == self.version) {
            last = self.next_diagnostics();
        }
        self.unread.retain(|message| message["method"] != "textDocument/publishDiagnostics");
        last
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // Closing its input ends the server.
        let _ = self.server.wait();
    }
}
