//! `parse` and `generate` with real text.

use expect_test::expect;
use serde_json::json;

use crate::support::{fields, items, run, shell};

const STATEMENTS: &str = "examples/Statements.g4";

#[test]
fn a_tree_shows_the_text_of_each_token_and_can_leave_out_chains() {
    expect![[r#"
        Accepted, with one tree.

        program
        ├─ statement
        │  ├─ let
        │  ├─ NAME ‹x›
        │  ├─ =
        │  ├─ atom
        │  │  └─ NUMBER ‹2›
        │  └─ ;
        └─ $
    "#]]
    .assert_eq(&run(&["parse", STATEMENTS, "--input", "let x = /* two */ 2;", "--compact"], "").out);
    let parsed = run(&["parse", "-", "--input", "x1", "--format", "json"], "S -> id").json();
    let token =
        json!({"symbol": "id", "text": "x1", "line": 1, "column": 1, "endLine": 1, "endColumn": 3, "children": []});
    assert_eq!(parsed["tree"]["children"], json!([token]));
    assert_eq!(
        (&parsed["readAs"], &parsed["certain"], items(&parsed["notes"]).count()),
        (&json!("text"), &json!(true), 1)
    );
}

#[test]
fn a_rejection_has_its_line_column_and_excerpt() {
    let (command, text) =
        (format!("parse {STATEMENTS} --file -"), "\u{feff}let a = 1;\r\nif (a) {\r\n\tlet b = + 2;\r\n}");
    let result = shell(&command, text);
    assert_eq!(result.status, 1);
    expect![[r#"
        Rejected at token 14. Expected `NAME`, `(` or `NUMBER`, not `+`.

           let b = + 2;
                   ^
          at line 3, column 10
    "#]]
    .assert_eq(&result.out);
    let error = &shell(&format!("{command} --format json"), text).json()["error"];
    assert_eq!(
        [&error["line"], &error["column"], &error["excerpt"]],
        [&json!(3), &json!(10), &json!("\tlet b = + 2;")]
    );
}

#[test]
fn a_bad_call_names_its_cause() {
    for (command, cause) in [
        ("parse - --file -", "only one of the grammar and the input"),
        ("parse examples/json.abnf --file nowhere.json", "cannot read nowhere.json"),
        ("parse examples/json.abnf", "--input"),
        ("parse examples/json.abnf --input 1 --file x", "cannot be used with"),
    ] {
        let result = shell(command, "");
        assert!(result.status == 2 && result.err.contains(cause), "{command}: {}", result.err);
    }
}

#[test]
fn real_text_can_be_traced() {
    let parsed =
        run(&["parse", "examples/expression.grammar", "--input", "a + b", "--trace", "--format", "json"], "").json();
    assert_eq!(parsed["trace"][0]["input"], "id + id $");
    assert_eq!(fields(&parsed["trace"], "move").last().unwrap(), "accept");
}

#[test]
fn examples_in_the_file_may_be_real_text() {
    let grammar =
        "%accept let x = 1;\n%accept let 1 = x;\n%reject let y = 2;\ns ::= 'let' NAME '=' NUM ';'\nNAME ::= [a-z]+";
    let found = &shell("check - --format json", grammar).json()[0]["diagnostics"];
    assert_eq!(
        items(found).map(|it| (it["line"].as_u64().unwrap(), it["column"].as_u64().unwrap())).collect::<Vec<_>>(),
        [(2, 13), (3, 1)]
    );
    assert_eq!(shell(&format!("check {STATEMENTS} examples/json.abnf"), "").status, 0);
}

#[test]
fn an_example_that_needs_outside_code_does_not_fail_the_check() {
    let result =
        shell("check -", "// %accept a x\n@top T { 'a' indent 'b' }\n@external tokens layout from './x' { indent }");
    assert!(result.status == 0 && result.out.contains("Only outside code can match `indent`"), "{}", result.out);
}

#[test]
fn an_exploding_pattern_is_a_limit() {
    let grammar = "%accept abc\ns ::= WORD '!'\nWORD ::= /([a-z]{1000}){1000}/";
    assert!(shell("parse - --input abc", grammar).err.ends_with("[limit]\n"));
    assert_eq!(fields(&shell("check - --format json", grammar).json()[0]["diagnostics"], "code"), ["limit"]);
}

#[test]
fn random_texts_depend_on_the_seed_and_are_what_the_grammar_is_about() {
    let texts = |seed: u32| shell(&format!("generate examples/json.abnf --seed {seed} --format json"), "").json();
    assert_eq!(texts(1), texts(1));
    assert_ne!(texts(1)["texts"], texts(2)["texts"]);
    assert_eq!(texts(1)["coverage"]["unused"], json!([]));
    for text in items(&texts(1)["texts"]) {
        // Without building values, since a number may be too large for one.
        assert!(serde_json::from_str::<serde::de::IgnoredAny>(text.as_str().unwrap()).is_ok(), "{text}");
    }
}

#[test]
fn what_the_sentences_do_not_use_is_listed() {
    let result = shell("generate - --random --count 1", "S -> a | b");
    assert_eq!(result.out.lines().count(), 1);
    assert!(result.err.contains("1 of 2 alternatives") && result.err.contains("unused: -:1:"), "{}", result.err);
}

#[test]
fn texts_go_to_new_files_and_overwrite_none() {
    let folder = tempfile::tempdir().unwrap();
    let generate = || run(&["generate", STATEMENTS, "--random", "--output", folder.path().to_str().unwrap()], "");
    assert_eq!(generate().status, 0);
    let first = folder.path().join("01.txt");
    assert_eq!(run(&["parse", STATEMENTS, "--file", first.to_str().unwrap()], "").status, 0);
    std::fs::write(&first, "mine").unwrap();
    assert!(generate().err.contains("is there already"));
    assert_eq!(std::fs::read_to_string(first).unwrap(), "mine");
}

#[test]
fn why_takes_any_character_of_a_range() {
    let why = |token: &str| run(&["why", "examples/json.abnf", "first", "number", token, "--format", "json"], "");
    assert_eq!(["7", "%x32-33", "x"].map(|token| why(token).json()["member"].clone()), [true, true, false]);
    assert!(why("%x30-39").err.contains("ask about `0` or `%x31-39`"));
}
