//! What the user is told of how a file was read.

use std::fs;

use expect_test::expect;
use serde_json::json;

use crate::support::client::{Client, URI};
use crate::support::{run, shell};

const DOUBTFUL: &str = "N -> b N | @\n";

fn printed(line: &str, input: &str) -> String {
    let result = shell(line, input);
    format!("$ {line}: exit {}\n{}{}", result.status, result.out, result.err)
}

#[test]
fn a_doubt_names_its_directives_and_qualifies_each_verdict() {
    expect![[r#"
        $ check -: exit 0
        info[ambiguous-notation]: `@` only ever stands alone, and the file has no other way to write ε. The results assume that `@` is ε; it may be that `@` is a terminal.
         --> -:1:12
          |
        1 | N -> b N | @
          |            ^
          |
          = help: add `%epsilon @` if `@` is ε
          = help: add `%token @` if `@` is a terminal

        -: BNF · LL(1), if `@` is ε (1 note)
        $ sets -: exit 0
        -: BNF · LL(1), if `@` is ε · starts at N
        Assumed: `@` is ε (%epsilon @)

        Rule  Nullable  FIRST  FOLLOW
        N     yes       b ε    $
        information: -:1:12: `@` only ever stands alone, and the file has no other way to write ε. The results assume that `@` is ε; it may be that `@` is a terminal. [ambiguous-notation]
        help: add `%epsilon @` if `@` is ε
        help: add `%token @` if `@` is a terminal
        $ table -: exit 0
        -: BNF · LL(1), if `@` is ε · starts at N
        Assumed: `@` is ε (%epsilon @)

        Rule  b    $
        N     b N  ε
        information: -:1:12: `@` only ever stands alone, and the file has no other way to write ε. The results assume that `@` is ε; it may be that `@` is a terminal. [ambiguous-notation]
        help: add `%epsilon @` if `@` is ε
        help: add `%token @` if `@` is a terminal
        $ show -: exit 0
        # In the file, `@` is ε.
        N ::= "b" N | ε
        information: -:1:12: `@` only ever stands alone, and the file has no other way to write ε. The results assume that `@` is ε; it may be that `@` is a terminal. [ambiguous-notation]
        help: add `%epsilon @` if `@` is ε
        help: add `%token @` if `@` is a terminal
    "#]]
        .assert_eq(&["check -", "sets -", "table -", "show -"].map(|line| printed(line, DOUBTFUL)).concat());
    for command in ["sets", "table"] {
        let result = shell(&format!("{command} - --format json"), DOUBTFUL).json();
        assert_eq!((&result["verdict"], &result["doubts"]), (&json!("LL(1), if `@` is ε"), &json!(["`@` is ε"])));
    }
}

#[test]
fn a_directive_ends_the_doubt() {
    for (directive, first) in [("%epsilon @", json!(["b"])), ("%token @", json!(["b", "@"]))] {
        let result = shell("sets - --format json", format!("{directive}\n{DOUBTFUL}"));
        let sets = result.json();
        assert_eq!(
            (&sets["verdict"], &sets["nonterminals"][0]["first"], result.err.as_str()),
            (&json!("LL(1)"), &first, "")
        );
    }
}

#[test]
fn a_grammar_without_a_sentence_is_not_called_ll1() {
    let verdict = |text: &str| Client::with(text).request("grammar/status", json!({"uri": URI}))["summary"].take();
    assert_eq!(verdict("S -> a S"), "BNF · `S` derives no sentence");
    assert_eq!(verdict("# nothing yet"), "BNF · no rules");
    assert_eq!(verdict("start: WORD+\n%import common.WORD\n"), "not read");
}

#[test]
fn the_status_and_the_page_say_what_was_assumed() {
    let mut client = Client::with(DOUBTFUL);
    let status = client.request("grammar/status", json!({"uri": URI}));
    assert_eq!(status["summary"], "BNF · LL(1), if `@` is ε");
    assert_eq!(status["assumed"], json!([{"directive": "%epsilon @", "meaning": "`@` is ε", "pinned": false}]));
    let slots = client.request("grammar/pageParts", json!({"uri": URI, "view": {}}))["slots"].take();
    assert!(slots["verdict"].as_str().unwrap().contains("if <code>@</code> is ε"), "{}", slots["verdict"]);
    assert!(slots["reading"].as_str().unwrap().contains("%epsilon @"));
}

#[test]
fn a_code_page_is_recognised_and_kept() {
    let files = [
        ("gbk", "表 -> 表 项 | 项\n项 -> id\n"),
        ("gbk", "E→E+T|T\nT→i|ε\n"),
        ("shift_jis", "式 -> 式 + 項 | 項\n項 -> id\n"),
        ("shift_jis", "<プログラム> ::= <プログラム> 表示 | 表示\n"),
        ("euc-jp", "式 → 式 + 項 | 項\n項 → 数\n"),
        ("euc-kr", "<문장> → <문장> ; 이름 | 이름\n"),
        ("windows-1253", "S -> S α | ε\n"),
        ("windows-1253", "<πρόγραμμα> ::= <πρόγραμμα> εντολή | εντολή\n"),
        ("windows-1251", "Список -> Список , число | число\n"),
        ("koi8-r", "Выражение -> Выражение + Терм | Терм\nТерм -> число\n"),
    ];
    let file = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    for (name, text) in files {
        let encoding = encoding_rs::Encoding::for_label(name.as_bytes()).unwrap();
        fs::write(&file, encoding.encode(text).0).unwrap();
        let path = file.to_str().unwrap();
        assert_eq!(run(&["show", path], "").out, shell("show -", text).out, "{name}");

        run(&["fix", path, "--write"], "");
        let written = fs::read(&file).unwrap();
        let (written, is_lossy) = encoding.decode_without_bom_handling(&written);
        assert!(!is_lossy && written != text, "{name}: {written}");
        assert_eq!(shell("show -", &*written).out, shell("show -", shell("fix -", text).out).out, "{name}");
    }
}

#[test]
fn a_named_encoding_wins_over_the_guess() {
    let file = b"S -> \xE1 S \xE2 | \xE5 c | \xE5\n";
    assert_eq!(shell("show -", file).out, "S ::= \"α\" S \"β\" | \"c\" | ε\n");
    assert_eq!(shell("show - --encoding windows-1251", file).out, "S ::= \"б\" S \"в\" | \"е\" \"c\" | \"е\"\n");
    assert_eq!(shell("show - --encoding klingon", file).status, 2);
}
