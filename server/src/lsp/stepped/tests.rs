use std::sync::mpsc;

use serde_json::{Value, json};

use super::Stepped;
use crate::lsp::messages::Outbox;

struct Host {
    server: Stepped,
    sent: mpsc::Receiver<Value>,
}

impl Host {
    fn opening(text: &str) -> Self {
        let (sender, sent) = mpsc::channel();
        let outbox = Outbox::new(move |json| sender.send(serde_json::from_slice(json).unwrap()).unwrap());
        let mut host = Self { server: Stepped::new(outbox), sent };
        host.send(json!({"id": 0, "method": "initialize", "params": {"capabilities": {}}}));
        assert_eq!(host.work().len(), 1);
        let document = json!({"uri": "untitled:a", "languageId": "grammar", "version": 1, "text": text});
        host.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}));
        host
    }

    fn send(&mut self, message: Value) {
        self.server.receive(message.to_string().as_bytes());
    }

    fn change(&mut self, version: i32, text: &str) {
        let params =
            json!({"textDocument": {"uri": "untitled:a", "version": version}, "contentChanges": [{"text": text}]});
        self.send(json!({"method": "textDocument/didChange", "params": params}));
    }

    fn hover(&mut self, id: i32) {
        let params = json!({"textDocument": {"uri": "untitled:a"}, "position": {"line": 0, "character": 0}});
        self.send(json!({"id": id, "method": "textDocument/hover", "params": params}));
    }

    fn work(&mut self) -> Vec<Value> {
        while self.server.step() {}
        self.sent.try_iter().collect()
    }
}

#[test]
fn a_burst_of_edits_is_analysed_once() {
    let mut host = Host::opening("S -> a");
    host.change(2, "S -> S");
    host.change(3, "S -> S a | b");
    let [published] = &host.work()[..] else { panic!("not one message") };
    assert_eq!(published["params"]["version"], 3);
    assert_eq!(published["params"]["diagnostics"][0]["code"], "left-recursion");
}

#[test]
fn a_request_sees_the_edits_before_it_and_none_after() {
    let mut host = Host::opening("S -> a");
    host.change(2, "S -> b");
    host.hover(1);
    host.change(3, "S -> c");
    let answer = host.work().pop().unwrap();
    assert!(answer["result"]["contents"]["value"].as_str().unwrap().contains("FIRST: b"));
}

#[test]
fn a_request_can_be_cancelled_while_it_waits() {
    let mut host = Host::opening("S -> a");
    host.work();
    host.hover(1);
    host.send(json!({"method": "$/cancelRequest", "params": {"id": 1}}));
    let [answer] = &host.work()[..] else { panic!("not one message") };
    assert_eq!(answer["error"]["code"], -32800);
}

#[test]
fn slow_checks_wait_for_requests() {
    let long_example = format!("S -> a S | b\n%reject {} b", "a ".repeat(20_000));
    let mut host = Host::opening(&long_example);
    host.server.step();
    host.hover(1);
    let [first, hover, second] = &host.work()[..] else { panic!("not three messages") };
    assert_eq!(first["params"]["diagnostics"], json!([]));
    assert_eq!(hover["id"], 1);
    assert_eq!(second["params"]["diagnostics"][0]["code"], "failed-example");
}

#[test]
fn bad_json_is_answered_and_the_server_goes_on_until_exit() {
    let mut host = Host::opening("S -> a");
    host.server.receive(b"{");
    assert_eq!(host.work()[0]["error"]["code"], -32700);
    host.send(json!({"id": 1, "method": "shutdown"}));
    assert_eq!(host.server.exit_status(), None);
    host.send(json!({"method": "exit"}));
    assert_eq!(host.server.exit_status(), Some(0));
}
