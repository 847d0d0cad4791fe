//! Rename, completion and formatting.

use serde_json::json;

use crate::support::client::Client;
use crate::support::{fields, items};

/// The text after a rename at the cursor, or the refusal.
pub fn renamed(marked: &str, name: &str) -> String {
    let mut client = Client::with(marked);
    let mut params = client.params();
    params["newName"] = name.into();
    let response = client.try_request("textDocument/rename", params);
    response["error"]["message"].as_str().map_or_else(|| client.edited(&response["result"]), String::from)
}

#[test]
fn rename() {
    assert_eq!(
        renamed("%start <a>\n<a> ::= x <$0a> | y", "an item"),
        "%start <an item>\n<an item> ::= x <an item> | y"
    );
    assert_eq!(
        renamed("s -> $0\"if\" s | 'if' '+'\n%accept if if +", "when"),
        "s -> \"when\" s | 'when' '+'\n%accept when when +"
    );
    assert_eq!(renamed("S->a$0Ab\nA->c/ε", "B'"), "S->aB'b\nB'->c/ε");
    assert_eq!(
        renamed("%token P \"+\"\n%type <i> e\n%%\ne: $0P \"+\" e { P; } | ;", "Q"),
        "%token Q \"+\"\n%type <i> e\n%%\ne: Q \"+\" e { Q; } | ;"
    );
    assert_eq!(renamed("@top P { $0f<x> }\nf<i> { i }\nx { \"x\" }", "g"), "@top P { g<x> }\ng<i> { i }\nx { \"x\" }");
    assert_eq!(renamed("S -> $0A b\nA -> a", "b"), "The name `b` is already taken.");
    for (marked, name) in [
        ("S->a$0Ab\nA->c/ε", "Item"),
        ("S -> A | $0b\nA -> a", "eps"),
        ("S -> $0A b\nA -> a", "x y"),
        ("S -> $0a b", "|"),
    ] {
        assert!(renamed(marked, name).contains("would not be read"), "{marked} {name}");
    }
    let mut client = Client::with("<s> ::= <it$0em>");
    let range = client.at_cursor("prepareRename");
    assert_eq!(client.marked([&range].into_iter()), "<s> ::= <«item»>");
}

#[test]
fn completion() {
    let complete = |marked: &str, label: &str| {
        let mut client = Client::with(marked);
        let list = client.at_cursor("completion");
        let item =
            items(&list["items"]).find(|item| item["label"] == label).unwrap_or_else(|| panic!("no {label} in {list}"));
        format!(
            "{} ({}; {})",
            client.edited(&json!([item["textEdit"]])),
            item["filterText"].as_str().unwrap(),
            item["detail"].as_str().unwrap_or("")
        )
    };
    assert_eq!(complete("S -> It$0\nItem -> a | ε", "Item"), "S -> Item\nItem -> a | ε (Item; FIRST { a ε })");
    assert_eq!(complete("s -> \"while\" | \"wh$0\"", "\"while\""), "s -> \"while\" | \"while\" (\"while\"; terminal)");
    assert_eq!(complete("S -> a | ep$0", "ε"), "S -> a | ε (epsilon; the empty string (type eps))");
    assert_eq!(complete("S->aSb/\\e$0", "ε"), "S->aSb/ε (\\epsilon; the empty string (type eps))");
    assert_eq!(complete("# %st$0\nS -> a", "%start"), "# %start\nS -> a (%start; names the start rules)");
    assert_eq!(
        complete("%allow left-r$0\nS -> a", "left-recursion"),
        "%allow left-recursion\nS -> a (left-recursion; )"
    );
    assert_eq!(Client::with("S -> a # some wo$0").at_cursor("completion")["items"], json!([]));
}

#[test]
fn a_prime_or_a_closing_quote_opens_no_list_of_everything() {
    let offered = |marked: &str| fields(&Client::with(marked).at_cursor("completion")["items"], "label");
    assert_eq!(offered("E -> T E'$0\nE' -> + T E''\nE'' -> x\nT -> id"), ["E''"]);
    assert_eq!(offered("E->TE'$0\nT->i"), [""; 0]);
    assert_eq!(offered("E -> T E'\nT -> id\nE'$0"), [""; 0]);
    assert_eq!(offered("e -> t '+'$0\nt -> 'id'"), [""; 0]);
    assert!(offered("e -> t '+' '$0\nt -> 'id'").contains(&"'id'".to_string()));
}

#[test]
fn formatting_a_document_or_a_range() {
    let mut client = Client::with("S->a|Long\n$0Long  ->  b c\n");
    let [all, one] = ["formatting", "rangeFormatting"].map(|method| client.at_cursor(method));
    assert_eq!(
        [client.edited(&all), client.edited(&one)],
        ["S    -> a | Long\nLong -> b c\n", "S->a|Long\nLong -> b c\n"]
    );
}
