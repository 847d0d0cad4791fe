//! A panic cannot be provoked from outside, so these tests run the server in this process.

use std::io::{BufReader, PipeReader, pipe};

use serde_json::{Value, json};

use super::frames;
use crate::lsp::messages::{Incoming, Outgoing};
use crate::snapshot::PANIC_TRIGGER;

fn next(replies: &mut BufReader<PipeReader>) -> Value {
    match frames::read(replies).expect("the server has ended") {
        Incoming::Request(request) => json!(request),
        Incoming::Response(response) | Incoming::Malformed(response) => json!(response),
    }
}

#[test]
fn a_panic_fails_that_work_and_the_rest_goes_on() {
    let ((input, requests), (replies, output)) = (pipe().unwrap(), pipe().unwrap());
    let server = std::thread::spawn(|| super::run(input, output, None));
    let (requests, mut replies) = (frames::outbox(requests), BufReader::new(replies));
    let mut exchange = |message: Value| {
        requests.send(&Outgoing::of(&message));
        next(&mut replies)
    };
    let open = |text: &str| json!({"method": "textDocument/didOpen", "params": {"textDocument": {"uri": "untitled:a", "languageId": "grammar", "version": 1, "text": text}}});
    let hover = json!({"id": 2, "method": "textDocument/hover", "params": {"textDocument": {"uri": "untitled:a"}, "position": {"line": 0, "character": 0}}});

    exchange(json!({"id": 1, "method": "initialize", "params": {"capabilities": {}}}));
    assert!(exchange(open(PANIC_TRIGGER))["params"]["diagnostics"][0]["message"].as_str().unwrap().contains("fault"));
    assert_eq!(exchange(hover.clone())["error"]["code"], -32603);
    assert_eq!(exchange(open("S -> a"))["params"]["diagnostics"], json!([]));
    assert!(exchange(hover)["result"]["contents"]["value"].as_str().unwrap().contains("FIRST: a"));
    exchange(json!({"id": 3, "method": "shutdown"}));
    drop(requests);
    assert_eq!(server.join().unwrap(), 0);
}
