//! Real text under a Lezer file.

use expect_test::expect;

use crate::testing::{assert_generated_texts_are_read_back, assert_verdicts, tried};

const GRAMMAR: &str = r#"
@top T { (Divide | Pattern | Text | Key)* }
Divide { name "/" name ";" }
Pattern { "=" Regex }
Key { @specialize<name, "if"> ";" | @extend<name, "of"> "!" | "<" Op<"+" | "-"> }
@skip { space | Comment }
@skip {} { Text { "'" (letters | "{" Divide "}")* "'" } Comment { "(*" (words | Comment2)* end } Comment2 { open words* end } }
@local tokens { end { "*)" } open { "(*" } @else words }
@tokens { name { @asciiLetter+ } Regex { "/" ![/]+ "/" } letters { !['{]+ } space { @whitespace+ } Op<sign> { sign "=" } }
"#;

#[test]
fn it_tries_only_the_tokens_that_the_parser_expects() {
    assert_verdicts(GRAMMAR, &["a /b; = /b;/ <+=", "if; of! of/x;"], &["if/a;", "< *="]);
}

#[test]
fn it_skips_by_scope_and_may_skip_a_rule() {
    expect!["Accepted: ' letters ‹ x › { name ‹a› / name ‹b› ; } letters ‹ › '"]
        .assert_eq(&tried(GRAMMAR, " (* a (* b *) *) ' x {a / b;} '"));
    assert_verdicts(GRAMMAR, &[], &["(* a"]);
}

#[test]
fn precedence_comes_before_length() {
    let grammar = |order: &str| {
        format!(
            "@top T {{ A B | C '!' }}\n@tokens {{ A {{ 'a' }} B {{ 'b' }} C {{ $[ab]+ }} @precedence {{ {order} }} }}"
        )
    };
    assert_verdicts(&grammar("A, C"), &["ab"], &["ab!"]);
    assert_verdicts(&grammar("C, A"), &["ab!"], &["ab"]);
}

#[test]
fn a_token_that_only_outside_code_can_match_is_the_reason() {
    let grammar =
        "@top T { Word indent Word }\n@external tokens layout from './x' { indent }\n@tokens { Word { $[a-z]+ } }";
    expect!["Rejected?: The grammar does not skip ` ` here. Expected `indent`. Only outside code can match `indent`, which may stand here."].assert_eq(&tried(grammar, "a b"));
}

#[test]
fn a_sequence_under_skip_makes_only_the_rules_verdict_unsure() {
    let grammar = "@top T { N } @skip { '#' '!' } @tokens { N { @digit } }";
    assert!(tried(grammar, "#!1").starts_with("Accepted:"));
    assert!(tried(grammar, "#1").starts_with("Accepted?"));
}

#[test]
fn random_texts_are_read_back() {
    assert_generated_texts_are_read_back(GRAMMAR);
}
