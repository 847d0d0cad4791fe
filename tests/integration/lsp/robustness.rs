//! Every request at the offsets of every case, whole and cut short. A panic would show as an internal error.
//! Any one request may be refused or have no result, but each kind must have results somewhere.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::support::client::{Client, URI, position, rich};
use crate::support::{case_files, items_if_any, scaled};

const AT_A_PLACE: [&str; 12] = [
    "hover",
    "definition",
    "implementation",
    "references",
    "documentHighlight",
    "prepareCallHierarchy",
    "selectionRange",
    "completion",
    "prepareRename",
    "rename",
    "rangeFormatting",
    "codeAction",
];
const OF_A_FILE: [&str; 8] = [
    "diagnostic",
    "documentSymbol",
    "foldingRange",
    "semanticTokens/full",
    "semanticTokens/range",
    "inlayHint",
    "codeLens",
    "formatting",
];

/// A client that counts, for each method, how often it was asked and how often it got a result.
struct Asker {
    client: Client,
    counts: BTreeMap<String, (usize, usize)>,
}

impl Asker {
    fn answers(&mut self, requests: Vec<(String, Value)>) -> Vec<Value> {
        const REFUSED: i32 = -32803;
        let client = &mut self.client;
        let asked: Vec<_> =
            requests.into_iter().map(|(method, params)| (client.ask(&method, params), method)).collect();
        let result_of = |(id, method)| {
            let mut response = client.response(id);
            assert!(
                response["error"].is_null() || response["error"]["code"] == REFUSED,
                "{response} at {} of\n{}",
                client.cursor,
                client.text
            );
            let (times_asked, times_answered) = self.counts.entry(method).or_default();
            *times_asked += 1;
            *times_answered += usize::from(has_content(&response["result"]));
            response["result"].take()
        };
        asked.into_iter().map(result_of).collect()
    }

    fn ask_all(&mut self, offset: usize, methods: &[&str]) -> Vec<Value> {
        self.client.cursor = position(&self.client.text, offset);
        self.answers(methods.iter().map(|method| (format!("textDocument/{method}"), self.client.params())).collect())
    }
}

/// Whether a result says more than `null`, `[]` or `{"items": []}`.
fn has_content(result: &Value) -> bool {
    match result {
        Value::Null => false,
        Value::Array(items) => !items.is_empty(),
        Value::Object(fields) => ["items", "data"].iter().all(|&list| fields.get(list) != Some(&json!([]))),
        _ => true,
    }
}

fn each_case(check: impl Fn(&mut Asker, &str, &[usize])) {
    let mut params = rich();
    params["capabilities"]["textDocument"]["diagnostic"] = json!({});
    let mut asker = Asker { client: Client::start(params), counts: BTreeMap::new() };
    let mut random = fastrand::Rng::with_seed(1);
    for file in case_files() {
        let text = String::from_utf8_lossy(&std::fs::read(&file).unwrap()).into_owned();
        // A wild case is read many times at each edit, so a sample of its offsets has to do.
        let step = if file.parent().unwrap().ends_with("wild") { 5 } else { 1 };
        let mut offsets: Vec<usize> =
            (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)).step_by(step).collect();
        random.shuffle(&mut offsets);
        offsets.truncate(scaled(offsets.len()));
        offsets.sort();
        check(&mut asker, &text, &offsets);
    }
    // This command's result is a request to the client, and no value.
    asker.counts.remove("workspace/executeCommand");

    for (method, (asked, answered)) in &asker.counts {
        assert!(answered * 100 > *asked, "{method} had a result {answered} times of {asked}");
    }
}

#[test]
fn every_request_at_every_offset() {
    each_case(|asker, text, offsets| {
        asker.client.open(text);
        let mut titles = std::collections::BTreeSet::new();
        for &offset in offsets {
            let results = asker.ask_all(offset, &AT_A_PLACE);
            let of =
                |method: &str| items_if_any(&results[AT_A_PLACE.iter().position(|known| *known == method).unwrap()]);
            let new_actions = of("codeAction").filter(|action| titles.insert(action["title"].to_string()));
            let mut next: Vec<(String, Value)> = new_actions
                .map(|action| {
                    if action["command"].is_object() {
                        ("workspace/executeCommand".into(), action["command"].clone())
                    } else {
                        ("codeAction/resolve".into(), action.clone())
                    }
                })
                .collect();
            next.extend(of("prepareCallHierarchy").flat_map(|item| {
                ["incoming", "outgoing"].map(|way| (format!("callHierarchy/{way}Calls"), json!({"item": item})))
            }));
            asker.answers(next);
        }
    });
}

#[test]
fn every_request_while_each_case_is_typed_in() {
    each_case(|asker, text, offsets| {
        for &offset in offsets {
            asker.client.open(&text[..offset]);
            asker.ask_all(offset, &[&AT_A_PLACE[..], &OF_A_FILE].concat());
            let details = [json!({"round": 1}), json!({"problem": ["S", 0]}), json!({"why": [{"row": ["S", 0]}, "$"]})];
            let view = json!({"sentence": "a b", "cursorLine": 1, "details": details.map(|key| key.to_string())});
            let page = json!({"uri": URI, "view": view});
            asker.answers(vec![
                ("grammar/pageParts".into(), page),
                ("grammar/status".into(), json!({"uri": URI})),
                ("workspace/symbol".into(), json!({"query": ""})),
            ]);
        }
    });
}
