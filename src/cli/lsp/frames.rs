//! Cuts standard input into messages. `lsp_server`'s own reader ends at the first fault, and allocates whatever
//! a header asks for.

use std::io::{self, BufRead, Read};

use lsp_server::{ErrorCode, Message};
use serde::Deserialize;
use serde_json::{Value, json};

const MAX_MESSAGE_BYTES: u64 = 64 << 20;
const MAX_HEADER_BYTES: u64 = 1 << 20;

pub enum Frame {
    Message(Message),
    /// With the response that says so.
    Malformed(Value),
}

/// `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Frame>> {
    let Some(length) = length(input)? else { return Ok(None) };
    if length > MAX_MESSAGE_BYTES {
        // A length that no editor could send is a fault of the header, and no such body follows.
        if length <= u32::MAX.into() {
            io::copy(&mut input.take(length), &mut io::sink())?;
        }
        let reason = format!("a message is past the limit of {} MiB", MAX_MESSAGE_BYTES >> 20);
        return Ok(Some(malformed(&Value::Null, ErrorCode::InvalidRequest, &reason)));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(match serde_json::from_str::<Value>(&String::from_utf8_lossy(&body)) {
        Ok(value) => Message::deserialize(&value).map_or_else(
            |_| {
                malformed(
                    &value["id"],
                    ErrorCode::InvalidRequest,
                    "this is no request, response or notification",
                )
            },
            Frame::Message,
        ),
        Err(error) => malformed(&Value::Null, ErrorCode::ParseError, &error.to_string()),
    }))
}

/// Reads past the next header that has a length. That may start in the middle of a line, after the rest of a
/// body that was longer than it said.
fn length(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if line.trim().is_empty() && length.is_some() {
            return Ok(length);
        }
    }
}

fn malformed(id: &Value, code: ErrorCode, reason: &str) -> Frame {
    Frame::Malformed(
        json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": reason } }),
    )
}
