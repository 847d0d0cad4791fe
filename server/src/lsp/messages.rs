//! JSON-RPC messages, whichever transport carries them. What tower-lsp would choke on is mended or answered here.

use std::sync::Arc;

use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::uris;

pub enum Incoming {
    Request(Request),
    Response(Response),
    /// The error to answer with.
    Malformed(Response),
}

impl Incoming {
    pub fn parse(body: &[u8]) -> Self {
        let parsed = serde_json::from_slice(body)
            .or_else(|_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body))));
        parsed.map_or_else(|_| Self::Malformed(Response::from_error(Id::Null, Error::parse_error())), classify)
    }
}

fn classify(mut message: Value) -> Incoming {
    let id = message.get("id").and_then(|id| serde_json::from_value::<Id>(id.clone()).ok());
    let invalid =
        |id: Option<Id>| Incoming::Malformed(Response::from_error(id.unwrap_or(Id::Null), Error::invalid_request()));
    let Some(method) = message.get("method").and_then(Value::as_str).map(str::to_string) else {
        let is_response = message.get("result").or(message.get("error")).is_some();
        return match serde_json::from_value(message) {
            Ok(response) if is_response => Incoming::Response(response),
            _ => invalid(id),
        };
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
    if method != "initialize" {
        params.iter_mut().for_each(uris::protect);
    }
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

/// A message as JSON. Encoding takes time, so it can be done before a lock is taken for sending.
pub struct Outgoing(Vec<u8>);

impl Outgoing {
    pub fn of(message: &impl Serialize) -> Self {
        Self(uris::restore(serde_json::to_vec(message).unwrap_or_default()))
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

/// Hands messages to the transport, from any thread.
#[derive(Clone)]
pub struct Outbox(Arc<Sink>);

type Sink = dyn Fn(&[u8]) + Send + Sync;

impl Outbox {
    pub fn new(sink: impl Fn(&[u8]) + Send + Sync + 'static) -> Self {
        Self(Arc::new(sink))
    }

    pub fn send(&self, message: &Outgoing) {
        (self.0)(&message.0);
    }
}
