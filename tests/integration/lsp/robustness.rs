//! Every request at the offsets of every case, whole and cut short. A panic would show as an internal error.

use serde_json::{Value, json};

use crate::support::client::{Client, URI, position, rich};
use crate::support::{case_files, items, scaled};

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

fn answers(client: &mut Client, requests: Vec<(String, Value)>) -> Vec<Value> {
    const REFUSED: i32 = -32803;
    let ids: Vec<u32> = requests.into_iter().map(|(method, params)| client.ask(&method, params)).collect();
    let mut result_of = |id| {
        let mut response = client.response(id);
        assert!(
            response["error"].is_null() || response["error"]["code"] == REFUSED,
            "{response} at {} of\n{}",
            client.cursor,
            client.text
        );
        response["result"].take()
    };
    ids.into_iter().map(&mut result_of).collect()
}

fn ask_all(client: &mut Client, offset: usize, methods: &[&str]) -> Vec<Value> {
    client.cursor = position(&client.text, offset);
    answers(client, methods.iter().map(|method| (format!("textDocument/{method}"), client.params())).collect())
}

fn each_case(check: impl Fn(&mut Client, &str, &[usize])) {
    let mut params = rich();
    params["capabilities"]["textDocument"]["diagnostic"] = json!({});
    let mut client = Client::start(params);
    let mut random = fastrand::Rng::with_seed(1);
    let mut files = case_files();
    random.shuffle(&mut files);
    for file in &files[..scaled(files.len())] {
        let text = String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned();
        // A wild case is read many times at each edit, so a sample of its offsets has to do.
        let step = if file.parent().unwrap().ends_with("wild") { 5 } else { 1 };
        let mut offsets: Vec<usize> =
            (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)).step_by(step).collect();
        random.shuffle(&mut offsets);
        offsets.truncate(scaled(offsets.len()));
        offsets.sort();
        check(&mut client, &text, &offsets);
    }
}

#[test]
fn every_request_at_every_offset() {
    each_case(|client, text, offsets| {
        client.open(text);
        let mut titles = std::collections::BTreeSet::new();
        for &offset in offsets {
            let results = ask_all(client, offset, &AT_A_PLACE);
            let of = |method: &str| items(&results[AT_A_PLACE.iter().position(|known| *known == method).unwrap()]);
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
            answers(client, next);
        }
    });
}

#[test]
fn every_request_while_each_case_is_typed_in() {
    each_case(|client, text, offsets| {
        for &offset in offsets {
            client.open(&text[..offset]);
            ask_all(client, offset, &[&AT_A_PLACE[..], &OF_A_FILE].concat());
            let details = [json!({"round": 1}), json!({"problem": ["S", 0]}), json!({"why": [{"row": ["S", 0]}, "$"]})];
            let view = json!({"sentence": "a b", "cursorLine": 1, "details": details.map(|key| key.to_string())});
            let page = json!({"uri": URI, "view": view});
            answers(
                client,
                vec![
                    ("grammar/pageParts".into(), page),
                    ("grammar/status".into(), json!({"uri": URI})),
                    ("workspace/symbol".into(), json!({"query": ""})),
                ],
            );
        }
    });
}
