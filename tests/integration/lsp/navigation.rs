//! Definitions, references, calls and the outline.

use serde_json::json;

use crate::support::client::Client;
use crate::support::{fields, items};

fn places(method: &str, marked: &str) -> String {
    let mut client = Client::with(marked);
    let found = client.at_cursor(method);
    client.marked(items(&found).map(|place| &place["range"]))
}

#[test]
fn navigation() {
    assert_eq!(places("implementation", "S -> A x | y A\nA$0 -> a A | b"), "S -> «A» x | y «A»\nA -> a A | b");
    assert_eq!(places("definition", "S -> $0<a>\n<a> -> x\na -> y"), "S -> <a>\n«<a>» -> x\n«a» -> y");
    assert_eq!(places("definition", "s ::= NUM$0 '+'\nNUM ::= [0-9]+"), "s ::= NUM '+'\n«NUM» ::= [0-9]+");
    assert_eq!(places("definition", "%token P \"+\"\n%%\ns: $0\"+\" ;"), "%token «P» \"+\"\n%%\ns: \"+\" ;");
    assert_eq!(
        places("definition", "@top P { f<$0x> }\nf<i> { i }\nx { \"x\" }"),
        "@top P { f<x> }\nf<i> { i }\n«x» { \"x\" }"
    );
    assert_eq!(places("references", "%start S\nS->a$0SbS'/ε\nS'->S"), "%start «S»\n«S»->a«S»bS'/ε\nS'->«S»");
    assert_eq!(places("documentHighlight", "s -> $0if \"if\" '+'"), "s -> «if» «\"if\"» '+'");
}

#[test]
fn call_hierarchy() {
    let mut client = Client::with("s -> a ( a | b )* \"+\"\n$0a -> b \"x\"\nb -> \"y\"");
    let item = json!({"item": client.at_cursor("prepareCallHierarchy")[0]});
    let (incoming, outgoing) = (
        client.request("callHierarchy/incomingCalls", item.clone()),
        client.request("callHierarchy/outgoingCalls", item),
    );
    assert_eq!([&incoming[0]["from"]["name"], &outgoing[0]["to"]["name"]], ["s", "b"]);
    assert!(client.marked(items(&incoming[0]["fromRanges"])).starts_with("s -> «a» ( «a» | b )*"));
}

#[test]
fn symbols_folds_and_selections() {
    let mut client = Client::with("// one\n// two\ns -> ( \"a\" $0N | t )*\n  | \"b\"\nt -> \"c\"\nN -> [0-9]");
    assert_eq!(fields(&client.at_cursor("documentSymbol"), "detail"), ["FIRST { a b c ε }", "FIRST { c }", "token"]);
    assert_eq!(
        client.at_cursor("foldingRange"),
        json!([{"startLine": 0, "endLine": 1, "kind": "comment"}, {"startLine": 2, "endLine": 3}])
    );
    let selection = client.at_cursor("selectionRange");
    let chain = std::iter::successors(Some(&selection[0]), |inner| inner.get("parent")).take(4);
    assert!(client.marked(chain.map(|level| &level["range"])).contains("s -> «( ««\"a\" «N»» | t» )*»"));
}

#[test]
fn workspace_symbols_cover_files_that_are_not_open() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("other.grammar"), "ArgList -> a\nOther -> b").unwrap();
    let mut client = Client::start(json!({"rootUri": lsp_types::Url::from_file_path(folder.path()).unwrap()}));
    client.open("S -> List\nList -> x");
    assert_eq!(fields(&client.request("workspace/symbol", json!({"query": "lst"})), "name"), ["List", "ArgList"]);
}
