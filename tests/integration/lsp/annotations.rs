//! Colours, hints and lenses.

use serde_json::{Value, json};

use crate::support::client::Client;
use crate::support::{fields, items};

#[test]
fn semantic_tokens_are_right_in_compact_files() {
    let mut client = Client::with("E->TE'\nE'->+idE'/ϵ\nT->𝑥");
    let data: Vec<u64> =
        items(&client.of_whole("semanticTokens/full")["data"]).map(|number| number.as_u64().unwrap()).collect();
    let legend = &client.offered["semanticTokensProvider"]["legend"]["tokenTypes"];
    let tokens: Vec<String> =
        data.chunks(5).map(|token| format!("{}:{}", legend[token[3] as usize].as_str().unwrap(), token[2])).collect();
    assert_eq!(
        tokens.join(" "),
        "function:1 function:1 type:2 type:2 string:1 string:2 type:2 keyword:1 function:1 string:2"
    );
}

#[test]
fn hints_and_lenses_follow_the_settings_at_once() {
    let mut client = Client::with("S -> A\nA -> a A | ε");
    assert_eq!(fields(&client.of_whole("inlayHint"), "label"), ["‹on a›", "‹on $›"]);
    assert_eq!(client.of_whole("codeLens")[1]["command"]["title"], "FIRST { a ε } · FOLLOW { $ } · 2 uses");
    let mut configure = |settings: Value, method: &str| {
        client.notify("workspace/didChangeConfiguration", json!({"settings": {"grammar": settings}}));
        client.of_whole(method)
    };
    assert_eq!(
        fields(&configure(json!({"inlayHints": "informative", "endMarker": "EOF"}), "inlayHint"), "label"),
        ["‹on EOF›"]
    );
    assert_eq!(
        configure(json!({"emptyMarker": "λ"}), "codeLens")[1]["command"]["title"],
        "FIRST { a λ } · FOLLOW { $ } · 2 uses"
    );
    assert_eq!(
        [configure(json!({"inlayHints": "off"}), "inlayHint"), configure(json!({"codeLens": false}), "codeLens")],
        [json!([]), json!([])]
    );
}
