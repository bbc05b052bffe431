//! Cuts a stream into messages, and finds the next one after any that is bad.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};
use unravel_lang::text::MAX_FILE_BYTES;

/// A longer line of a header is read in parts, and so is ignored.
const LONGEST_HEADER: u64 = 1 << 16;

/// What is no request, response or notification.
pub struct BadMessage {
    /// Null if it has none.
    id: Value,
    code: ErrorCode,
    why: String,
}

/// `None` at the end of the stream.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, BadMessage>> {
    let bad = |id, code, why: String| Some(Err(BadMessage { id, code, why }));
    let length = content_length(input)?;
    if length > 2 * MAX_FILE_BYTES as u64 {
        return bad(Value::Null, ErrorCode::InvalidRequest, "the message is too long".into());
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    let value: Value = match serde_json::from_slice(&body) {
        Ok(value) => value,
        Err(error) => return bad(Value::Null, ErrorCode::ParseError, error.to_string()),
    };
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    match (serde_json::from_value(value), id) {
        // With an id that it cannot hold, `lsp_server` takes a request for a notification.
        (Ok(Message::Notification(_)), id @ Some(_)) | (Err(_), id) => {
            bad(id.unwrap_or_default(), ErrorCode::InvalidRequest, "this is not a request".into())
        }
        (Ok(message), _) => Some(Ok(message)),
    }
}

/// Reads up to the end of the next header that gives a length.
fn content_length(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a wrong length, the rest of a body stands before the next header on its line.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}

impl BadMessage {
    /// Writes the answer, which `lsp_server` has no type for when its id is null.
    pub fn answer(&self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({"code": self.code as i32, "message": self.why});
        let body = json!({"jsonrpc": "2.0", "id": self.id, "error": error}).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}
