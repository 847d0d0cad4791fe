//! A small LSP client. It counts columns in UTF-16.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::{Value, json};

use super::{BINARY, items, spawn};

pub const URI: &str = "file:///test.grammar";

/// Only keeps a broken server from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub process: Child,
    inbox: mpsc::Receiver<Value>,
    /// What arrived while something else was awaited.
    pub passed: Vec<Value>,
    pub offered: Value,
    /// The document that `open` opened last, and where its `$0` stood.
    pub text: String,
    pub cursor: Value,
    last_id: u32,
}

/// The capabilities of a modern editor, but for pulling diagnostics.
pub fn rich() -> Value {
    json!({"capabilities": {
        "workspace": {"workspaceEdit": {"documentChanges": true}, "applyEdit": true},
        "textDocument": {
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "rename": {"prepareSupport": true},
            "codeAction": {
                "codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}},
                "dataSupport": true, "disabledSupport": true, "isPreferredSupport": true, "resolveSupport": {"properties": ["edit"]},
            },
        },
    }})
}

pub fn position(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count()})
}

fn offset(text: &str, wanted: &Value) -> usize {
    (0..=text.len())
        .find(|&offset| text.is_char_boundary(offset) && position(text, offset) == *wanted)
        .unwrap_or_else(|| panic!("no {wanted} in {text}"))
}

fn read_frame(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).and_then(|_| output.read_line(&mut header)).ok()?;
    let length = header.trim().strip_prefix("Content-Length: ")?.parse().ok()?;
    let mut body = Vec::new();
    output.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

impl Client {
    pub fn start(params: Value) -> Self {
        Self::start_with(&["--stdio"], params)
    }

    pub fn start_with(arguments: &[&str], params: Value) -> Self {
        let mut process = spawn(Command::new(BINARY).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()));
        let (mut output, (sender, inbox)) = (BufReader::new(process.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(
            move || while read_frame(&mut output).is_some_and(|message| sender.send(message).is_ok()) {},
        );
        let mut client = Self {
            process,
            inbox,
            passed: Vec::new(),
            offered: Value::Null,
            text: String::new(),
            cursor: Value::Null,
            last_id: 0,
        };
        client.offered = client.request("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    /// A modern editor with one document open.
    pub fn with(marked: &str) -> Self {
        let mut client = Self::start(rich());
        client.open(marked);
        client
    }

    pub fn open(&mut self, marked: &str) {
        self.text = marked.replace("$0", "");
        self.cursor = position(&self.text, marked.find("$0").unwrap_or(0));
        self.open_as(URI, &self.text.clone());
    }

    pub fn open_as(&mut self, uri: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "languageId": "grammar", "version": 1, "text": text}}),
        );
    }

    pub fn change(&mut self, version: usize, changes: Value) {
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": URI, "version": version}, "contentChanges": changes}),
        );
    }

    pub fn send_bytes(&mut self, body: &[u8]) {
        let frame = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        self.process.stdin.as_mut().unwrap().write_all(&frame).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_bytes(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string().as_bytes());
    }

    /// Sends a request without waiting, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> u32 {
        self.last_id += 1;
        self.send_bytes(
            json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}).to_string().as_bytes(),
        );
        self.last_id
    }

    /// Waits for the server's request, and answers it.
    pub fn answer(&mut self, method: &str, result: Value) -> Value {
        let mut request = self.wait(|message| message["method"] == method);
        self.send_bytes(json!({"jsonrpc": "2.0", "id": request["id"], "result": result}).to_string().as_bytes());
        request["params"].take()
    }

    pub fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.passed.iter().position(&is_wanted) {
            return self.passed.remove(at);
        }
        loop {
            let message = self.inbox.recv_timeout(PATIENCE).expect("the server fell silent");
            if is_wanted(&message) {
                return message;
            }
            self.passed.push(message);
        }
    }

    /// Waits for the server to end, which closes its output.
    pub fn exit_status(&mut self) -> Option<i32> {
        let silence = std::iter::repeat_with(|| self.inbox.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(silence, Some(mpsc::RecvTimeoutError::Disconnected), "the server did not end");
        self.process.wait().unwrap().code()
    }

    pub fn response(&mut self, id: u32) -> Value {
        self.wait(|message| message["id"] == id && message["method"].is_null())
    }

    pub fn try_request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.response(id)
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.try_request(method, params);
        assert!(response["error"].is_null(), "{method}: {response}");
        response["result"].take()
    }

    /// Parameters that suit every `textDocument/…` request, at the cursor.
    pub fn params(&self) -> Value {
        json!({
            "textDocument": {"uri": URI}, "position": self.cursor, "positions": [self.cursor], "range": {"start": self.cursor, "end": self.cursor},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1}, "options": {"tabSize": 4, "insertSpaces": true}, "newName": "Z9",
        })
    }

    pub fn at_cursor(&mut self, method: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.params())
    }

    /// A request that takes the range of the whole document, or only the document.
    pub fn of_whole(&mut self, method: &str) -> Value {
        let range = json!({"start": position("", 0), "end": position(&self.text, self.text.len())});
        self.request(&format!("textDocument/{method}"), json!({"textDocument": {"uri": URI}, "range": range}))
    }

    pub fn published(&mut self) -> Value {
        self.wait(|message| message["method"] == "textDocument/publishDiagnostics")["params"].take()
    }

    /// The document with each range in brackets.
    pub fn marked<'v>(&self, ranges: impl Iterator<Item = &'v Value>) -> String {
        let edits = ranges.flat_map(|range| {
            [("start", "«"), ("end", "»")]
                .map(|(side, mark)| json!({"range": {"start": range[side], "end": range[side]}, "newText": mark}))
        });
        self.edited(&edits.collect())
    }

    /// The document after a list of edits, or a workspace edit in either form.
    pub fn edited(&self, edits: &Value) -> String {
        let list = [&edits["documentChanges"][0]["edits"], &edits["changes"][URI], edits]
            .into_iter()
            .find(|list| list.is_array())
            .unwrap();
        let mut edits: Vec<_> = items(list)
            .map(|edit| {
                (
                    ["start", "end"].map(|side| offset(&self.text, &edit["range"][side])),
                    edit["newText"].as_str().unwrap(),
                )
            })
            .collect();
        edits.sort_by_key(|&(range, _)| range);
        edits
            .iter()
            .rev()
            .fold(self.text.clone(), |text, &([start, end], new)| format!("{}{new}{}", &text[..start], &text[end..]))
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
