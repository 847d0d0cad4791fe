//! The document store, diagnostics, and what the server does with bad messages.

use std::io::Write;

use serde_json::{Value, json};

use crate::support::client::{Client, URI, position, rich};
use crate::support::{fields, items, scaled};

fn replace(from: [usize; 2], to: [usize; 2], text: &str) -> Value {
    json!({"range": {"start": {"line": from[0], "character": from[1]}, "end": {"line": to[0], "character": to[1]}}, "text": text})
}

/// The diagnostics of `version`, having checked that versions only go up.
fn settled(client: &mut Client, version: usize) -> Value {
    let mut seen = 0;
    loop {
        let mut published = client.published();
        assert!(
            published["version"].as_u64().unwrap()
                >= std::mem::replace(&mut seen, published["version"].as_u64().unwrap())
        );
        if published["version"] == version {
            return published["diagnostics"].take();
        }
    }
}

#[test]
fn diagnostics_come_and_go_with_their_version_and_are_cleared_on_close() {
    let mut client = Client::with("S -> a | a b\nLost -> c");
    let diagnostics = settled(&mut client, 1);
    assert_eq!(fields(&diagnostics, "code"), ["first-first-conflict", "unreachable-rule"]);
    assert_eq!(
        (&diagnostics[0]["relatedInformation"][0]["location"]["uri"], &diagnostics[1]["tags"]),
        (&json!(URI), &json!([1]))
    );
    client.change(2, json!([replace([0, 9], [0, 10], "Lost")]));
    assert_eq!(settled(&mut client, 2), json!([]));
    client.change(3, json!([{"text": "S -> S"}]));
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    let cleared = std::iter::repeat_with(|| client.published()).find(|published| published["version"].is_null());
    assert_eq!(cleared.unwrap()["diagnostics"], json!([]));
    assert_eq!(client.at_cursor("hover"), json!(null));
}

#[test]
fn a_client_gets_nothing_that_it_did_not_declare() {
    let mut client = Client::start(json!({"capabilities": {"textDocument": {"hover": 7}}}));
    client.open("S -> a | a b\nLost -> c");
    assert!(
        items(&settled(&mut client, 1))
            .all(|diagnostic| diagnostic["tags"].is_null() && diagnostic["relatedInformation"].is_null())
    );
    assert_eq!(client.at_cursor("hover")["contents"]["kind"], "plaintext");
    assert!(client.at_cursor("documentSymbol")[0]["location"].is_object());
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"grammar": {"severity": {"unreachable-rule": "off", "first-first-conflict": "error"}}}}),
    );
    assert_eq!(items(&settled(&mut client, 1)).map(|diagnostic| &diagnostic["severity"]).collect::<Vec<_>>(), [1]);
    assert_eq!(client.passed, [] as [Value; 0]);
}

#[test]
fn a_client_that_pulls_is_not_pushed_to() {
    let workspace = json!({"configuration": true, "diagnostics": {"refreshSupport": true}});
    let mut client =
        Client::start(json!({"capabilities": {"textDocument": {"diagnostic": {}}, "workspace": workspace}}));
    client.open("S -> a | a b");
    assert_eq!(fields(&client.at_cursor("diagnostic")["items"], "code"), ["first-first-conflict"]);
    client.answer("workspace/configuration", json!([{"severity": {"first-first-conflict": "off"}}]));
    client.answer("workspace/diagnostic/refresh", json!(null));
    assert_eq!(client.at_cursor("diagnostic")["items"], json!([]));
    assert_eq!(client.passed, [] as [Value; 0]);
    assert!(Client::start(rich()).offered["diagnosticProvider"].is_null());
}

#[test]
fn a_long_list_is_capped_with_a_count() {
    let diagnostics = settled(
        &mut Client::with(&(0..150).map(|n| format!("R{n} -> a | a R{}\n", (n + 1) % 150)).collect::<String>()),
        1,
    );
    assert_eq!(items(&diagnostics).count(), 101);
    assert!(diagnostics[100]["message"].as_str().unwrap().starts_with("50 more"));
}

#[test]
fn the_checks_of_tokens_do_not_hold_up_the_first_diagnostics() {
    let mut client = Client::with("@top T { \"if\" | Name }\nspare { Name }\n@tokens { Name { $[a-z]+ } }");
    assert_eq!(fields(&client.published()["diagnostics"], "code"), ["unreachable-rule"]);
    assert_eq!(fields(&client.published()["diagnostics"], "code"), ["overlapping-tokens", "unreachable-rule"]);
}

#[test]
fn slow_examples_do_not_hold_up_the_first_diagnostics() {
    let text = format!("S -> S S | a\n%reject {}", "a ".repeat(80));
    let refreshes = json!({"diagnostics": {"refreshSupport": true}});
    let mut pulling =
        Client::start(json!({"capabilities": {"textDocument": {"diagnostic": {}}, "workspace": refreshes}}));
    pulling.open(&text);
    assert_eq!(fields(&pulling.at_cursor("diagnostic")["items"], "code"), ["left-recursion"]);
    pulling.answer("workspace/diagnostic/refresh", json!(null));
    assert_eq!(fields(&pulling.at_cursor("diagnostic")["items"], "code"), ["left-recursion", "failed-example"]);

    let mut client = Client::with(&text);
    assert_eq!(fields(&settled(&mut client, 1), "code"), ["left-recursion"]);
    assert_eq!(fields(&settled(&mut client, 1), "code"), ["left-recursion", "failed-example"]);
}

#[test]
fn any_run_of_edits_ends_where_a_fresh_open_does() {
    let pieces = [
        "S", "A", " -> ", " | ", "a ", "𝑥", "é", "ε", "\n", "\r\n", "\r", "\u{2028}", "\u{85}", "\u{c}", "\"", "(", "",
    ];
    for (seed, encoding) in (0..scaled(30) as u64).zip(["utf-8", "utf-16", "utf-32"].into_iter().cycle()) {
        let mut random = fastrand::Rng::with_seed(seed);
        let start = || Client::start(json!({"capabilities": {"general": {"positionEncodings": [encoding]}}}));
        let place = |text: &str, offset: usize| {
            let line = text[..offset].rsplit(['\n', '\r']).next().unwrap();
            let column =
                [("utf-8", line.len()), ("utf-16", line.encode_utf16().count()), ("utf-32", line.chars().count())];
            json!({"line": position(text, offset)["line"], "character": column.iter().find(|(name, _)| *name == encoding).unwrap().1})
        };
        let (mut edited, mut text) = (start(), "S -> a 𝑥 A | a\r\nA -> é A | ε\n".repeat(3));
        edited.open(&text);
        for version in 2..=200 {
            let mut change = || {
                let offsets: Vec<usize> = (0..=text.len())
                    .filter(|&at| {
                        text.is_char_boundary(at) && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
                    })
                    .collect();
                let first = random.usize(..offsets.len());
                let (from, to, piece) = (
                    offsets[first],
                    offsets[(first + random.usize(..3)).min(offsets.len() - 1)],
                    pieces[random.usize(..pieces.len())],
                );
                let change = json!({"range": {"start": place(&text, from), "end": place(&text, to)}, "text": piece});
                text.replace_range(from..to, piece);
                change
            };
            edited.change(version, json!([change(), change()]));
            // Some versions are read, so that later ones start from their tokens.
            if version % 7 == 0 {
                edited.at_cursor("foldingRange");
            }
        }
        let mut fresh = start();
        fresh.open(&text);
        // The request goes out before any diagnostics are awaited, and must see every edit.
        assert_eq!(edited.at_cursor("semanticTokens/full"), fresh.at_cursor("semanticTokens/full"), "{text:?}");
        assert_eq!(settled(&mut edited, 200), settled(&mut fresh, 1), "{text:?}");
    }
}

#[test]
fn only_lsps_line_breaks_end_a_line() {
    let mut client = Client::with("S -> A # \u{2028}\u{85}\u{b}\u{c}\rA -> a");
    client.change(2, json!([replace([1, 5], [1, 6], "z")]));
    assert!(client.at_cursor("hover")["contents"]["value"].as_str().unwrap().contains("[`z`]"));
}

#[test]
fn bad_messages_are_answered_and_the_server_goes_on() {
    let mut client = Client::with("S -> a");
    for (body, code) in [
        (&b"{not json"[..], -32700),
        (b"\xff\xfe", -32700),
        (b"{\"a\":1}", -32600),
        (b"[]", -32600),
        (&[b'['; 100_000], -32700),
    ] {
        client.send_bytes(body);
        assert_eq!(client.wait(|message| message["error"].is_object())["error"]["code"], code);
    }
    client.process.stdin.as_mut().unwrap().write_all(b"junk\r\n\r\nContent-Length: many\r\n\r\n{}").unwrap();
    client.notify("no/such/notification", json!({}));
    client.notify("textDocument/didChange", json!({"textDocument": 1}));
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": "file:///unopened", "version": 1}, "contentChanges": [{"text": "x"}]}),
    );
    client.notify("$/noSuchNotification", json!({}));
    for method in ["no/such/request", "$/noSuchRequest"] {
        assert_eq!(client.try_request(method, json!({}))["error"]["code"], -32601);
    }
    assert_eq!(client.try_request("textDocument/hover", json!({}))["error"]["code"], -32602);
    client.change(2, json!([replace([7, 0], [0, 99], " b"), replace([99, 99], [99, 99], " | a")]));
    let diagnostics = settled(&mut client, 2);
    assert_eq!(diagnostics[0]["message"], "In `S`, `a b` and `a` can both start with `a`.");
}

#[test]
fn a_lone_surrogate_keeps_the_offsets() {
    let mut client = Client::start(rich());
    let open = json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument": {"uri": URI, "languageId": "", "version": 1, "text": "S -> LONE PAIR | a | a"}}});
    client.send_bytes(open.to_string().replace("LONE", "\\ud83d").replace("PAIR", "\\ud83d\\ude00").as_bytes());
    assert_eq!(settled(&mut client, 1)[0]["range"]["start"]["character"], 16);
}

#[test]
fn a_uri_comes_back_as_the_client_spelt_it() {
    let mut client =
        Client::start(json!({"capabilities": {"textDocument": {"hover": {"contentFormat": ["markdown"]}}}}));
    for (uri, in_a_link) in [
        ("untitled:Untitled-1", "untitled:Untitled-1"),
        ("file://", "file://"),
        ("file://my%20nas/a.grammar", "file://my%20nas/a.grammar"),
        ("file:///a b/../é \"(1).grammar", "file:///a%20b/../%C3%A9%20%22%281%29.grammar"),
    ] {
        client.open_as(uri, "S -> a");
        assert_eq!(client.published()["uri"], uri);
        let at = json!({"textDocument": {"uri": uri}, "position": position("", 0), "newName": "T"});
        assert_eq!(client.request("textDocument/definition", at.clone())[0]["uri"], uri);
        assert!(client.request("textDocument/rename", at.clone())["changes"][uri].is_array());
        let hover = client.request("textDocument/hover", at);
        assert!(hover["contents"]["value"].as_str().unwrap().contains(&format!("({in_a_link}#L1,6 ")), "{hover}");
    }
}

#[test]
fn another_spelling_of_a_uri_finds_the_same_document() {
    let mut client = Client::start(rich());
    client.open_as("file:///é.grammar", "S -> a");
    assert_eq!(client.request("grammar/status", json!({"uri": "file:///%C3%A9.grammar"}))["ll1"], true);
}

/// What Neovim 0.11 declares: it can pull diagnostics, but cannot be told to pull again.
fn like_neovim(options: Value) -> Client {
    let capabilities = json!({"textDocument": {"diagnostic": {}, "publishDiagnostics": {}}});
    Client::start(json!({"capabilities": capabilities, "initializationOptions": options}))
}

#[test]
fn a_client_that_takes_no_refresh_sees_a_change_of_settings_at_once() {
    let mut client = like_neovim(json!(null));
    assert!(client.offered["diagnosticProvider"].is_null());
    client.open("S -> a | a b");
    assert_eq!(fields(&client.published()["diagnostics"], "code"), ["first-first-conflict"]);
    let settings = json!({"grammar": {"severity": {"first-first-conflict": "off"}}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    assert_eq!(client.published()["diagnostics"], json!([]));
}

#[test]
fn later_settings_override_the_initial_ones_key_by_key() {
    let mut client = like_neovim(json!({"endMarker": "EOF", "emptyMarker": "λ"}));
    client.open("S -> a | ε");
    for (section, lens) in [
        (json!({}), "FIRST { a λ } · FOLLOW { EOF }"),
        (json!([]), "FIRST { a λ } · FOLLOW { EOF }"),
        (json!({"endMarker": "#"}), "FIRST { a λ } · FOLLOW { # }"),
    ] {
        client.notify("workspace/didChangeConfiguration", json!({"settings": {"grammar": section}}));
        assert_eq!(client.at_cursor("codeLens")[0]["command"]["title"], format!("{lens} · 0 uses"));
    }
}

#[test]
fn a_long_search_can_be_cancelled_and_blocks_nothing() {
    let mut client = Client::with("S -> S S | a");
    let slow = client.ask("grammar/pageParts", json!({"uri": URI, "view": {"sentence": "a ".repeat(3000)}}));
    client.notify("$/cancelRequest", json!({"id": slow}));
    assert_eq!(client.response(slow)["error"]["code"], -32800);
    assert!(client.at_cursor("hover").is_object());
}

#[test]
fn the_server_ends_with_its_editor() {
    for (shutdown, status) in [(Some(json!(null)), 0), (Some(json!({})), 0), (None, 1)] {
        let mut client = Client::start(rich());
        shutdown.map(|params| client.request("shutdown", params));
        client.notify("exit", json!(null));
        let _still_open = client.process.stdin.take();
        assert_eq!(client.exit_status(), Some(status));
    }
    let mut client = Client::with("S -> a");
    drop(client.process.stdin.take());
    assert_eq!(client.exit_status(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn the_server_ends_when_its_editor_dies_with_the_pipe_still_open() {
    let editor = Client::start(rich());
    let id = editor.process.id();
    let by_flag = Client::start_with(&["--stdio", &format!("--clientProcessId={id}")], json!({"processId": null}));
    let mut clients = [Client::start(json!({"processId": id})), by_flag];
    let _still_open = clients.each_mut().map(|client| client.process.stdin.take());
    drop(editor);
    assert_eq!(clients.map(|mut client| client.exit_status()), [Some(1); 2]);
}
