//! Code actions at a `$0` cursor: what is offered, and how each kind of client gets the edit.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::support::client::{Client, URI};
use crate::support::items;

/// Each action's title, and the text that it leads to.
fn actions(marked: &str, expected: Expect) {
    let mut client = Client::with(marked);
    let listed = client.at_cursor("codeAction");
    let mut describe = |action: &Value| {
        assert!(action["edit"].is_null());
        let outcome = match (action["disabled"]["reason"].as_str(), action["data"].is_null()) {
            (Some(reason), _) => format!("disabled: {reason}"),
            (None, true) => "a command".into(),
            (None, false) => {
                let resolved = client.request("codeAction/resolve", action.clone());
                client.edited(&resolved["edit"]).replace('\n', " ⏎ ")
            }
        };
        format!("{}\n    {outcome}\n", action["title"].as_str().unwrap())
    };
    expected.assert_eq(&items(&listed).map(&mut describe).collect::<String>());
}

#[test]
fn code_actions() {
    actions(
        "E -> $0E + x | x",
        expect![[r#"
        Remove left recursion from `E` (makes the grammar LL(1))
            E -> x E' ⏎ E' -> + x E' | ε
        Allow left recursion in `E`
            %allow left-recursion ⏎ E -> E + x | x
        Remove all left recursion and common prefixes
            E -> x E' ⏎ E' -> + x E' | ε
        Explain FOLLOW(E)
            a command
        Explain FIRST(E)
            a command
    "#]],
    );
    actions(
        "C -> id == n | id $0!= n",
        expect![[r#"
        Left-factor `C` (settles 1 conflict)
            C -> id C' ⏎ C' -> == n | != n
        Allow this conflict in `C`
            %allow first-first-conflict ⏎ C -> id == n | id != n
        Remove all left recursion and common prefixes
            C -> id C' ⏎ C' -> == n | != n
    "#]],
    );
    // Fixing everything is not offered where it would skip every rule.
    actions(
        "// %check ll1\n%%\nc: 'a' 'b' { act(); } | 'a' $0'c' ;",
        expect![[r#"
        Allow this conflict in `c`
            // %check ll1 ⏎ %% ⏎ // %allow first-first-conflict ⏎ c: 'a' 'b' { act(); } | 'a' 'c' ;
    "#]],
    );
    actions(
        "S -> $0Exprr x\nExpr -> y",
        expect![[r#"
        Change `Exprr` to `Expr`
            S -> Expr x ⏎ Expr -> y
        Create rule `Exprr`
            S -> Exprr x ⏎ Exprr -> ε ⏎ Expr -> y
        Declare `Exprr` a token
            %token Exprr ⏎ S -> Exprr x ⏎ Expr -> y
    "#]],
    );
    actions(
        "S -> a\n$0Lost -> b",
        expect![[r#"
        Remove unreachable and unproductive rules
            S -> a ⏎ 
        Make `Lost` the start rule
            %start Lost ⏎ S -> a ⏎ Lost -> b
        Make `Lost` another start rule
            %start S Lost ⏎ S -> a ⏎ Lost -> b
        Explain FOLLOW(Lost)
            a command
        Explain FIRST(Lost)
            a command
    "#]],
    );
    actions(
        "s -> \"x\" $0a*\na -> \"+\" | \"-\"",
        expect![[r#"
        Inline `a`
            s -> "x" ("+" | "-")* ⏎ 
        Expand the EBNF operators of `s` to plain rules
            s -> "x" s' ⏎ s' -> a s' | ε ⏎ a -> "+" | "-"
        Explain FOLLOW(a)
            a command
        Explain FIRST(a)
            a command
    "#]],
    );
    actions(
        "S -> a S | $0e",
        expect![[r#"
            Say that `e` is ε (`%epsilon e`)
                %epsilon e ⏎ S -> a S | e
            Say that `e` is a terminal (`%token e`)
                %token e ⏎ S -> a S | e
        "#]],
    );
    actions(
        "%%\n$0s: s 'x' { f(); } | 'y' ;",
        expect![[r#"
        Check this grammar for LL(1)
            /* %check ll1 */ ⏎ %% ⏎ s: s 'x' { f(); } | 'y' ;
        Explain FOLLOW(s)
            a command
        Explain FIRST(s)
            a command
    "#]],
    );
}

#[test]
fn an_action_is_tied_to_its_version() {
    let mut client = Client::with("E -> $0E + x | x");
    let action = client.at_cursor("codeAction")[0].take();
    assert_eq!(
        client.request("codeAction/resolve", action.clone())["edit"]["documentChanges"][0]["textDocument"]["version"],
        1
    );
    client.change(2, json!([{"text": "E -> E + y | y"}]));
    assert_eq!(client.try_request("codeAction/resolve", action)["error"]["code"], -32801);
}

#[test]
fn simpler_clients_get_actions_that_they_can_use() {
    let (marked, fixed) = ("S -> a b | $0a c", "S -> a S'\nS' -> b | c");
    let mut client =
        Client::start(json!({"capabilities": {"textDocument": {"codeAction": {"codeActionLiteralSupport": {}}}}}));
    client.open(marked);
    let actions = client.at_cursor("codeAction");
    assert_eq!(client.edited(&actions[0]["edit"]["changes"][URI]), fixed);

    let mut client = Client::start(json!({"capabilities": {"workspace": {"applyEdit": true}}}));
    client.open(marked);
    let command = client.at_cursor("codeAction")[0].take();
    client.ask("workspace/executeCommand", command);
    let asked = client.answer("workspace/applyEdit", json!({"applied": true}));
    assert_eq!(client.edited(&asked["edit"]), fixed);
}
