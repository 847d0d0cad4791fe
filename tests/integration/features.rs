//! Each editor feature, at a `$0` cursor.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::support::client::{Client, URI, position, rich};
use crate::support::{fields, items};

fn hover_in(mut client: Client, marked: &str) -> String {
    client.open(marked);
    client.at_cursor("hover")["contents"]["value"].as_str().unwrap_or("no hover").to_string()
}

fn plain_hover(marked: &str, expected: Expect) {
    expected.assert_eq(&hover_in(Client::start(json!({})), marked));
}

fn places(method: &str, marked: &str) -> String {
    let mut client = Client::with(marked);
    let found = client.at_cursor(method);
    client.marked(items(&found).map(|place| &place["range"]))
}

fn whole(client: &mut Client, method: &str) -> Value {
    let range = json!({"start": position("", 0), "end": position(&client.text, client.text.len())});
    client.request(&format!("textDocument/{method}"), json!({"textDocument": {"uri": URI}, "range": range}))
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
fn rename() {
    let renamed = |marked: &str, name: &str| {
        let mut client = Client::with(marked);
        let mut params = client.params();
        params["newName"] = name.into();
        let response = client.try_request("textDocument/rename", params);
        response["error"]["message"].as_str().map_or_else(|| client.edited(&response["result"]), String::from)
    };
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
        "%token Q \"+\"\n%type <i> e\n%%\ne: Q \"+\" e { P; } | ;"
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
fn semantic_tokens_are_right_in_compact_files() {
    let mut client = Client::with("E->TE'\nE'->+idE'/ϵ\nT->𝑥");
    let data: Vec<u64> =
        items(&whole(&mut client, "semanticTokens/full")["data"]).map(|number| number.as_u64().unwrap()).collect();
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
    assert_eq!(fields(&whole(&mut client, "inlayHint"), "label"), ["‹on a›", "‹on $›"]);
    assert_eq!(whole(&mut client, "codeLens")[1]["command"]["title"], "FIRST { a ε } · FOLLOW { $ } · 2 uses");
    let mut configure = |settings: Value, method: &str| {
        client.notify("workspace/didChangeConfiguration", json!({"settings": {"grammar": settings}}));
        whole(&mut client, method)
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

#[test]
fn formatting_a_document_or_a_range() {
    let mut client = Client::with("S->a|Long\n$0Long  ->  b c\n");
    let [all, one] = ["formatting", "rangeFormatting"].map(|method| client.at_cursor(method));
    assert_eq!(
        [client.edited(&all), client.edited(&one)],
        ["S    -> a | Long\nLong -> b c\n", "S->a|Long\nLong -> b c\n"]
    );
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
