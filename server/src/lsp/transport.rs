//! JSON-RPC frames. They are checked here because tower-lsp's own reader ends the server on a bad one.

use std::io::{self, BufRead, Read, Write};
use std::sync::{Arc, Mutex};

use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::{lock, uris};

/// Room for the largest file, with every character escaped.
const MOST_FRAME_BYTES: u64 = 128 << 20;

pub enum Incoming {
    Request(Request),
    Response(Response),
    /// The error to answer with.
    Malformed(Response),
}

/// The next message, or `None` once the input is closed.
pub fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let length = read_headers(input)?;
    let mut frame = input.take(length);
    if length > MOST_FRAME_BYTES {
        io::copy(&mut frame, &mut io::sink()).ok()?;
        return Some(Incoming::Malformed(Response::from_error(Id::Null, Error::invalid_request())));
    }
    let mut body = Vec::with_capacity(length as usize);
    frame.read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    let parsed = serde_json::from_slice(&body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(&body))));
    Some(parsed.map_or_else(|_| Incoming::Malformed(Response::from_error(Id::Null, Error::parse_error())), classify))
}

/// Skips anything up to a blank line that follows a `Content-Length`, and so finds its way back after junk.
fn read_headers(input: &mut impl BufRead) -> Option<u64> {
    const MOST_LINE_BYTES: u64 = 1 << 16;
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(MOST_LINE_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, number)) => length = number.trim().parse().ok(),
            None if line.trim().is_empty() && length.is_some() => return length,
            None => {}
        }
    }
}

fn classify(mut message: Value) -> Incoming {
    let id = message.get("id").and_then(|id| serde_json::from_value::<Id>(id.clone()).ok());
    let invalid =
        |id: Option<Id>| Incoming::Malformed(Response::from_error(id.unwrap_or(Id::Null), Error::invalid_request()));
    let Some(method) = message.get("method").and_then(Value::as_str).map(str::to_string) else {
        let is_response = message.get("result").or(message.get("error")).is_some();
        return serde_json::from_value(message)
            .ok()
            .filter(|_| is_response)
            .map_or_else(|| invalid(id), Incoming::Response);
    };
    if id.is_none() && message.get("id").is_some() {
        return invalid(None);
    }
    // tower-lsp rejects `null` and `{}` for the methods that take nothing.
    let params = message
        .get_mut("params")
        .map(Value::take)
        .filter(|params| !params.is_null() && method != "shutdown" && method != "exit");
    let mut params = params.or_else(|| (method == "initialized").then(|| json!({})));
    // The folders in `initialize` are read as paths, and never sent back.
    params.iter_mut().filter(|_| method != "initialize").for_each(uris::protect);
    let mut request = Request::build(method);
    if let Some(id) = id {
        request = request.id(id);
    }
    if let Some(params) = params {
        request = request.params(params);
    }
    Incoming::Request(request.finish())
}

/// Half of a surrogate pair becomes U+FFFD, which is one UTF-16 unit too, so positions stay right.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut out = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        out.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, is_lone) = match unit(rest) {
            Some(0xD800..=0xDBFF) if matches!(unit(&rest[6..]), Some(0xDC00..=0xDFFF)) => (12, false),
            Some(0xD800..=0xDFFF) => (6, true),
            _ => (1 + usize::from(rest[1..].starts_with('\\')), false),
        };
        out.push_str(if is_lone { "\\ufffd" } else { &rest[..length] });
        rest = &rest[length..];
    }
    out + rest
}

/// Writes whole frames, from any thread.
#[derive(Clone)]
pub struct Outbox(Arc<Mutex<dyn Write + Send>>);

pub struct Frame(Vec<u8>);

impl Frame {
    pub fn of(message: &impl Serialize) -> Self {
        let mut body = uris::restore(serde_json::to_vec(message).unwrap_or_default());
        // Standard output is buffered by line. Ending in a break, a frame goes out in one write and wakes the editor once.
        body.push(b'\n');
        Self([format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat())
    }

    pub fn notification<N: lsp_types::notification::Notification>(params: N::Params) -> Self {
        #[derive(Serialize)]
        struct Message<P> {
            jsonrpc: &'static str,
            method: &'static str,
            params: P,
        }
        Self::of(&Message { jsonrpc: "2.0", method: N::METHOD, params })
    }
}

impl Outbox {
    pub fn new(output: impl Write + Send + 'static) -> Self {
        Self(Arc::new(Mutex::new(output)))
    }

    /// A failure means that the editor is gone, and then the input closes too and ends the server.
    pub fn send(&self, frame: &Frame) {
        let mut output = lock(&self.0);
        let _ = output.write_all(&frame.0).and_then(|()| output.flush());
    }
}
