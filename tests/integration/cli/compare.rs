//! `compare`, with the first grammar in a file and the second on standard input.

use expect_test::expect;
use serde_json::json;

use crate::support::{Run, run, shell};

fn compare(first: &str, second: &str, flags: &[&str]) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&file, first).unwrap();
    let path = file.to_str().unwrap();
    let result = run(&[&["compare", path, "-"], flags].concat(), second);
    Run { out: result.out.replace(path, "first"), err: result.err.replace(path, "first"), ..result }
}

const SUMS: &str = "E -> E + T | T\nT -> id | ( E )\n";

#[test]
fn a_difference_has_its_tree_and_the_production_to_suspect() {
    let result = compare(SUMS, "E -> T R\nR -> + T | ε\nT -> id | ( E ) | num\n", &[]);
    assert_eq!(result.status, 1);
    expect![[r#"
        The languages differ.
        Only `-` has `num`.

        Only first accepts `id + id + id`.

        E
        ├─ E
        │  ├─ E
        │  │  └─ T
        │  │     └─ id
        │  ├─ +
        │  └─ T
        │     └─ id
        ├─ +
        └─ T
           └─ id

          first:1:6  The production to suspect is `E → E + T`.
        - gives up at token 4, `+`, where it expects the end of input.

        Only - accepts `num`.

        E
        ├─ T
        │  └─ num
        └─ R ─ ε

          -:3:19  The production to suspect is `T → num`.
        first gives up at token 1, `num`, where it expects `id` or `(`.
    "#]]
    .assert_eq(&result.out);
}

#[test]
fn json_has_a_sentence_for_each_direction_that_has_one() {
    let result = compare("S -> flip S | coin", "S -> flip coin | coin", &["--format", "json"]).json();
    assert_eq!(
        [&result["verdict"], &result["onlyInFirst"], &result["onlyInSecond"]],
        [&json!("different"), &json!(["flip", "flip", "coin"]), &json!(null)]
    );
}

#[test]
fn the_same_language_comes_with_its_proof() {
    let result = compare(SUMS, &shell("fix -", SUMS).out, &[]);
    assert_eq!(result.status, 0);
    expect![[r#"
        The languages are the same.
        The repairs of `fix`, which keep a language, were applied first. The two have the same rules, apart from their names and order.
    "#]].assert_eq(&result.out);
}

#[test]
fn without_a_proof_it_says_how_far_it_looked() {
    // Both derive the words with as many `a` as `b`.
    let result = compare(
        "S -> a S b S | b S a S | ε",
        "S -> a B | b A | ε\nA -> a S | b A A\nB -> b S | a B B",
        &["--format", "json"],
    );
    let verdict = result.json();
    assert_eq!((result.status, &verdict["verdict"]), (0, &json!("unknown")));
    assert!(verdict["searched"]["allUpToLength"].as_u64().unwrap() >= 8, "{verdict}");
}

#[test]
fn each_side_can_have_its_own_start() {
    let verdict = |flags: &[&str]| compare("A -> x B\nB -> y", "C -> z B\nB -> y\nD -> x y", flags).status;
    assert_eq!([verdict(&[]), verdict(&["--start", "B"]), verdict(&["--second-start", "D"])], [1, 0, 0]);
}

#[test]
fn a_syntax_error_is_refused_and_a_doubt_is_shown() {
    let refused = compare(SUMS, "e ::= ( \"id\"\n", &[]);
    assert!(refused.status == 2 && refused.out.is_empty() && refused.err.starts_with("error: -:1:"), "{}", refused.err);
    let doubted = compare("L -> item L | ε\n", "List -> item Rest | @\nRest -> item Rest | @\n", &[]);
    assert!(doubted.out.starts_with("The languages are the same, if `@` is ε in `-`."), "{}", doubted.out);
}
