use expect_test::expect;

use super::*;
use crate::base::limits;
use crate::base::text::apply;
use crate::explain::generation::{self, Request};
use crate::ide::rename::rename;
use crate::testing::{assert_generated_texts_are_read_back, assert_verdicts, tried};

const LET: &str = "statement ::= 'let' NAME '=' (NAME | NUMBER) ';'\nNAME ::= [a-z]+\n";

#[test]
fn the_longest_match_wins_and_a_literal_before_a_class() {
    assert_verdicts(LET, &["let x = 1;", "let letter=lets;"], &["let let = 1;", "letx = 1;"]);
}

#[test]
fn a_sentence_of_names_keeps_its_meaning() {
    expect!["Accepted: let NAME = NUMBER ;"].assert_eq(&tried(LET, "let NAME = NUMBER ;"));
    expect!["Rejected: Expected the end of input, not `!`."]
        .assert_eq(&tried("S ::= 'a' | WORD '!'\nWORD ::= [a-z!]+", "a!a"));
    expect![[r#"
        Rejected: Expected `!`, not `a`.
        This was read as the names of terminals. As real text it is accepted, which `parse --text` shows."#]]
    .assert_eq(&tried("S ::= 'a' '!' | WORD\nWORD ::= [a-z]+", "aa"));
}

#[test]
fn a_stand_in_is_named_where_the_text_uses_it() {
    expect![[r#"
        Accepted: id ‹total› + num ‹12›
        The usual spellings stand in for tokens that the file does not define: `id` as in `x1`, `num` as in `3.14`."#]]
    .assert_eq(&tried("E -> id + num | STRING", "total + 12"));
    expect![[r#"
        Accepted: IF ‹if› T_LPAREN ‹(› SEMI ‹;›
        The usual spellings stand in for tokens that the file does not define: `IF` as in `if`, `T_LPAREN` as in `(`, `SEMI` as in `;`."#]].assert_eq(&tried("%token IF T_LPAREN SEMI\n%%\ns: IF T_LPAREN SEMI;", "if (;"));
}

#[test]
fn a_type_is_a_keyword_where_another_terminal_is_the_number() {
    assert_verdicts("D -> int id = num", &["int x = 1"], &["1 x = 1"]);
    assert_verdicts("T -> int | int * T", &["2 * 3"], &["2 * x"]);
}

#[test]
fn a_class_keeps_its_own_name_free_for_variables() {
    assert_verdicts("S -> id = num", &["num = 1", "id = 1"], &["1 = x"]);
}

#[test]
fn lexical_rules_are_read_in_each_usual_style() {
    for (body, good, bad) in [
        (r#"[+-]? [0-9]+ ("." [0-9]+)? ([eE] [0-9]+)?"#, "-1.5E3", "1.E"),
        (r#"/0x[0-9a-f]+/i"#, "0XfF", "0x"),
        (r#"\d+(\.\d+)?"#, "1.5", "1x5"),
        (r#"'a'..'f' { '0'..'9' } [ "!" ]"#, "c12!", "g1"),
        (r#"[0-9] | [0-9] TOKEN"#, "123456789012345678901234567890", "1a"),
        (r#"[a-z] | TOKEN [0-9]"#, "a123456789012345678901234567890", "1"),
        (r#"[#x41-#x5A]{2,3} #x21"#, "AB!", "ABCD!"),
        (r#"([a-z] - "x")+"#, "abc", "axc"),
        (r#"'"' [^"\]* '"'"#, "\"a b\"", "\"a\\\""),
        (r#"'"' <any char except '"' or "!">* '"'"#, "\"a b\"", "\"a!\""),
        (r#"[A-Z] (letter | digit)*"#, "Ab1", "1"),
    ] {
        assert_verdicts(
            &format!("%notation ebnf\nstart ::= '@' TOKEN '@'\nTOKEN ::= {body}"),
            &[&format!("@{good}@")],
            &[&format!("@{bad}@")],
        );
    }
}

#[test]
fn a_token_that_is_spelt_out_in_rules_may_hold_keywords_and_spaces() {
    assert_verdicts("value ::= 'true' | '\"' char* '\"'\nchar ::= [^\"]", &["\"a true b\""], &["\"a"]);
}

#[test]
fn skip_names_rules_or_gives_a_pattern() {
    let skipping = format!("%skip COMMENT\n%skip /\\/\\*.*?\\*\\//\n{LET}COMMENT ::= '#' [^\\n]*");
    assert_verdicts(&skipping, &["let /* a */ x # b\n= /* c */ 1;"], &["let x /* = 1;"]);
    assert_verdicts(&format!("%skip none\n{LET}"), &[], &["let x = 1;"]);
    let errors = ["%skip REMARK", "%skip /[a/"]
        .map(|line| Snapshot::from(format!("{line}\n{LET}").as_str()).syntax.notes[0].message.plain());
    expect![[r#"
        [
            "There is no rule `REMARK`.",
            "This pattern cannot be used: unclosed character class.",
        ]
    "#]]
    .assert_debug_eq(&errors);
}

#[test]
fn a_line_break_that_is_a_token_is_not_skipped() {
    assert_verdicts("file ::= (id '=' id NEWLINE)* EOF", &["a = b\nc = d\n"], &["a =\nb\n"]);
}

#[test]
fn a_pattern_that_cannot_be_used_is_named() {
    expect![[r#"
        Rejected?: `ax` is no token of the grammar. Expected `AB`.
        No text is read as `AB`, since its pattern cannot be used: look-around, including look-ahead and look-behind, is not supported."#]].assert_eq(&tried("s ::= AB 'x'\nAB ::= /[a](?=b)/", "ax"));
}

#[test]
fn a_pattern_that_cannot_be_used_puts_an_acceptance_in_doubt() {
    let verdict = tried("s ::= WORD | '!' AB\nWORD ::= [a-z]+\nAB ::= /[a](?=b)/", "ab");
    assert!(verdict.starts_with("Accepted?") && verdict.contains("`AB`"), "{verdict}");
}

#[test]
fn a_pattern_that_would_explode_is_a_limit() {
    let doubling: String = (1..40).map(|n| format!("T{n} ::= [a-z] T{0} T{0}\n", n + 1)).collect();
    for grammar in
        ["s ::= AB '!'\nAB ::= /([a-z]{1000}){1000}/".to_string(), format!("s ::= T1 '!'\n{doubling}T40 ::= [a-z]")]
    {
        assert_eq!(tried(grammar.as_str(), "abc"), "Patterns");
    }
    assert_verdicts("s ::= AB '!'\nAB ::= /([a]+)+b/", &["aab!"], &[&"a".repeat(5_000)]);
}

#[test]
fn the_excerpt_of_a_long_line_is_around_the_place() {
    let (snapshot, input) =
        (Snapshot::from("S -> id S | ε"), format!("x\r\n{}é ? {}", "ab ".repeat(100), "cd ".repeat(100)));
    let Err(failure) = Reader::new(&snapshot).read(&input, &mut Budget::new(limits::PARSE_STEPS)).unwrap().result
    else {
        panic!()
    };
    let Excerpt { line, column, before, marked, after } = failure.excerpt(&input);
    assert_eq!((line, column, marked.as_str()), (2, 303, "?"));
    assert!(before.starts_with('…') && before.ends_with("é ") && after.ends_with('…'));
}

#[test]
fn random_texts_are_read_back_as_their_sentences_and_use_every_alternative() {
    let random = crate::testing::grammars(30).map(|(_, snapshot)| snapshot.text);
    random.chain([LET.into()]).for_each(|text| assert_generated_texts_are_read_back(&text));
}

#[test]
fn random_texts_steer_round_a_token_that_has_no_text() {
    let snapshot = Snapshot::from(
        "grammar G; s : name (',' name)* EOF ; name : KEY | ID ID ; ID : [a-z]+ ; KEY : 'key' ; S : ' ' -> skip ;",
    );
    let generated =
        generation::generate(&snapshot, &Request { count: None, most_tokens: 60, as_text: true, seed: Some(0) })
            .unwrap();
    assert_eq!(Vec::from_iter(generated.coverage.unwrap().missed.into_iter().map(|way| snapshot.body(way))), ["KEY"]);
}

#[test]
fn a_token_that_is_defined_in_words_gets_its_stand_in() {
    let text = "%token letter white_space\nentry = letter white_space letter .\nletter = /* any of them */ .\nwhite_space = ? one or more blanks ? .";
    assert_verdicts(text, &["x  y"], &["xy"]);
}

#[test]
fn a_rename_follows_a_keyword_into_real_text_and_leaves_other_words() {
    let text = "%accept NAME x = let\ns ::= NAME NAME '=' 'let'\nNAME ::= [A-Za-z]+";
    let renamed = |at: &str, name| apply(text, &rename(&text.into(), text.rfind(at).unwrap(), name).unwrap().edits);
    assert_eq!(renamed("let", "var"), text.replace("let", "var"));
    assert_eq!(renamed("NAME", "WORD").lines().next(), Some("%accept NAME x = let"));
}
