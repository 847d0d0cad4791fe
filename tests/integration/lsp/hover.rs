//! Hovers and their links.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::support::client::{Client, URI, rich};
use crate::support::items;

fn hover_in(mut client: Client, marked: &str) -> String {
    client.open(marked);
    client.at_cursor("hover")["contents"]["value"].as_str().unwrap_or("no hover").to_string()
}

fn plain_hover(marked: &str, expected: Expect) {
    expected.assert_eq(&hover_in(Client::start(json!({})), marked));
}

#[test]
fn hover_on_each_kind_of_thing() {
    plain_hover(
        "S -> A$0 b\nLost -> A c\n\n// Some letters.\n// %allow syntax\nA -> a A | ε",
        expect![[r#"
        A · nullable
        FIRST: a ε
        FOLLOW: b c†
        † only unreachable rules put it there

        Some letters.

        - a A on a
        - ε on b c"#]],
    );
    plain_hover(
        "S -> A b\nA -> a A $0| ε",
        expect![[r#"
        ε
        FIRST: ε
        Predict: b"#]],
    );
    plain_hover(
        "s -> ( \"a\" | \"b\" )$0+ \"c\"",
        expect![[r#"
        ( "a" | "b" )+
        FIRST: a b
        Predict: repeat on a b
        Predict: stop on c"#]],
    );
    plain_hover(
        "S -> A $0b\nA -> b A | a",
        expect![[r#"
        b · terminal
        Begins: S A
        Follows: A"#]],
    );
    plain_hover(
        "S -> a b | $0a c",
        expect![[r#"
        At the start, with `a` next, the parser can
        take `S → a b`, as in `• a b`, or
        take `S → a c`, as in `• a c`.
        2 tokens of lookahead would settle this.

        a · terminal
        Begins: S
        Follows: (none)"#]],
    );
    plain_hover(
        "@top P { $0list<X> }\nlist<i> { i (\",\" i)* }",
        expect![[r#"
            list<X> · not nullable
            FIRST: X
            FOLLOW: $

            - X ( "," X )* is reduced on $"#]],
    );
    plain_hover("S -> a\n$0\n", expect!["no hover"]);
}

#[test]
fn links_suit_the_client() {
    let with = |key: &str, value: Value| {
        let mut params = rich();
        params[key] = value;
        hover_in(Client::start(params), "S -> $0A \"`\" | A \"](\"\nA -> \"<b>\"").lines().nth(2).unwrap().to_string()
    };
    expect![[r#"**FOLLOW** [\`](file:///test.grammar#L1,6 "In `S → A \"`\"`, `A` can be followed by ```.") [`](`](file:///test.grammar#L1,14 "In `S → A \"]\(\"`, `A` can be followed by `]\(`.")"#]].assert_eq(&with("trace", json!("off")));
    expect!["**FOLLOW** `` ` `` `](`"].assert_eq(&with("clientInfo", json!({"name": "Neovim"})));
    assert!(
        with("initializationOptions", json!({"commandLinks": true})).contains("](command:grammar.showContributors?")
    );

    let mut client = Client::with("S -> A x | y A x | A\nA -> a");
    let found = client.request("grammar/contributors", json!({"uri": URI, "set": "follow", "rule": "A", "token": "x"}));
    assert_eq!(client.marked(items(&found).map(|place| &place["range"])), "S -> «A» x | y «A» x | A\nA -> a");
}

#[test]
fn a_large_set_shows_its_size_and_its_first_members() {
    let marked = format!("$0S -> A | ε\nA -> {}", (1..=20).map(|n| format!("t{n}")).collect::<Vec<_>>().join(" | "));
    plain_hover(
        &marked,
        expect![[r#"
        S · nullable · start rule
        FIRST (21): t1 t2 t3 t4 t5 t6 t7 t8 ε and 12 more below
        FOLLOW: $

        - A on t1 t2 t3 t4 t5 t6 t7 t8 and 12 more
        - ε on $

        Also in FIRST: t9 t10 t11 t12 t13 t14 t15 t16 t17 t18 t19 t20"#]],
    );

    let mut params = rich();
    params["initializationOptions"] = json!({"commandLinks": true, "commands": ["grammar.showSet"]});
    let hover = hover_in(Client::start(params), &marked);
    assert!(hover.contains("[12 more](command:grammar.showSet?") && !hover.contains("t9"), "{hover}");
}

#[test]
fn explaining_a_set_opens_a_file_or_shows_a_message() {
    let explain = json!({"command": "grammar.explain", "arguments": [{"uri": URI, "set": "follow", "rule": "B"}]});
    let mut client = Client::start(json!({"capabilities": {"window": {"showDocument": {"support": true}}}}));
    client.open("S -> A x\nA -> B\nB -> b");
    assert_eq!(items(&client.request("workspace/executeCommand", explain.clone())["members"][0]["steps"]).count(), 2);
    let shown = client.answer("window/showDocument", json!({"success": false}));
    let text =
        std::fs::read_to_string(lsp_types::Url::parse(shown["uri"].as_str().unwrap()).unwrap().to_file_path().unwrap())
            .unwrap();
    assert!(text.contains("test.grammar:1:6: In `S → A x`, `A` can be followed by `x`."));
    assert_eq!(client.wait(|message| message["method"] == "window/showMessage")["params"]["message"], text);
    drop(client.process.stdin.take());
    client.exit_status();
}
