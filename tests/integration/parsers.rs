//! `parse` with the parser that a file's tool makes. `tests/lezer` and `tests/tools` run the real ones beside it.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{fields, items, run};

const LEVELS: &str = "%nonassoc '<'\n%left '+'\n%left '*'\n%%\ne: e '<' e | e '+' e | e '*' e | '1';";
const WORDS: &str =
    "@top T { Halt | Name }\n@tokens {\n  Halt { 'stop' }\n  Name { $[a-z]+ }\n  @precedence { Halt, Name }\n}";

fn shown(grammar: &str, input: &str, flags: &[&str]) -> String {
    let result = run(&[&["parse", "-", "--input", input], flags].concat(), grammar);
    format!("exit {}\n{}{}", result.status, result.out, result.err)
}

fn parsed(grammar: &str, input: &str, flags: &[&str]) -> Value {
    run(&[&["parse", "-", "--input", input, "--format", "json"], flags].concat(), grammar).json()
}

/// For each input, the parser's tree or its rejection, and what it says of its choices.
fn outcomes(grammar: &str, inputs: &[&str]) -> String {
    let outcome = |input: &&str| {
        let parser = &parsed(grammar, input, &["--text"])["parser"];
        let notes = items(&parser["notes"]).map(|note| note.as_str().unwrap().to_string());
        let said = fields(&parser["choices"], "message").into_iter().chain(notes).map(|line| format!("  {line}\n"));
        format!("{input}: {}\n{}", parser["printed"].as_str().unwrap_or("rejected"), said.collect::<String>())
    };
    inputs.iter().map(outcome).collect()
}

#[test]
fn the_parsers_tree_comes_first_with_the_line_that_chose_it() {
    expect![[r#"
        exit 0
        Accepted. Of the trees that the rules allow, Bison's parser builds this one.

        e
        ├─ e
        │  └─ 1
        ├─ +
        └─ e
           ├─ e
           │  └─ 1
           ├─ *
           └─ e
              └─ 1

        At line 1, column 4: `%left '*'` binds tighter than `%left '+'`, so `*` is shifted after `e → e '+' e`. (-:3:1)

        Two of the trees by the rules, which part at line 1, column 1:

        e ●              e ●
        ├─ e ⋯ 1         ├─ e ●
        ├─ +             │  ├─ e ⋯ 1
        └─ e ●           │  ├─ +
           ├─ e ⋯ 1      │  └─ e ⋯ 1
           ├─ *          ├─ *
           └─ e ⋯ 1      └─ e ⋯ 1
        ● marks where the trees differ, and ⋯ folds what they share.
    "#]]
    .assert_eq(&shown(LEVELS, "1+1*1", &[]));
    let result = parsed(LEVELS, "1+1*1", &[]);
    assert_eq!(
        [&result["accepted"], &result["ambiguous"], &result["parser"]["tool"]],
        [&json!(true), &json!(true), &json!("bison")]
    );
    assert_eq!(fields(&result["tree"]["children"], "symbol"), ["e", "+", "e"]);
    assert_eq!(result["parser"]["choices"][0]["column"], 4);
}

#[test]
fn the_exit_status_follows_the_rules_unless_the_parser_is_asked_for() {
    expect![[r#"
        exit 0
        Rejected by Bison's parser at token 4, though the rules accept it. Expected `+` or `*`, or the end of input, not `<`.

          1<1<1
             ^
          at line 1, column 4

        At line 1, column 4: `%nonassoc '<'` makes `<` an error after `e → e '<' e`. (-:1:1)

        By the rules alone:

        e ●              e ●
        ├─ e ●           ├─ e ⋯ 1
        │  ├─ e ⋯ 1      ├─ <
        │  ├─ <          └─ e ●
        │  └─ e ⋯ 1         ├─ e ⋯ 1
        ├─ <                ├─ <
        └─ e ⋯ 1            └─ e ⋯ 1
        ● marks where the trees differ, and ⋯ folds what they share.
    "#]].assert_eq(&shown(LEVELS, "1<1<1", &[]));
    assert!(shown(LEVELS, "1<1<1", &["--as-parser"]).starts_with("exit 1\n"));
    assert!(shown(LEVELS, "1<1+1", &["--as-parser"]).starts_with("exit 0\n"));
    expect![[r#"
        exit 2
        error: - has no parser for --as-parser to follow. That takes a yacc, Lezer or ANTLR file, or an LR method from `%check` or `--method`.
    "#]].assert_eq(&shown("S -> a", "a", &["--as-parser"]));
}

#[test]
fn bison_shifts_or_takes_the_earlier_rule_where_nothing_is_declared() {
    expect![[r#"
        iixex: (s i (s i (s x) e (s x)))
          No declaration decides, so by default the parser shifts `e`, and does not reduce `s → 'i' s`.
    "#]]
    .assert_eq(&outcomes("%%\ns: 'i' s | 'i' s 'e' s | 'x';", &["iixex"]));
    expect![[r#"
        xy: rejected
          No declaration decides, so by default the parser shifts `x`, and does not reduce `a → ε`.
        xz: (s x z)
    "#]]
    .assert_eq(&outcomes("%%\ns: a 'x' 'y' | 'x' 'z';\na: %empty;", &["xy", "xz"]));
    expect![[r#"
        x: (s (a x))
          No declaration decides, so by default the parser takes the earlier production: it will reduce `a → 'x'` and not reduce `b → 'x'`.
    "#]].assert_eq(&outcomes("%%\ns: a | b;\na: 'x';\nb: 'x';", &["x"]));
}

#[test]
fn a_generalised_parser_goes_by_dprec_and_fails_without_it() {
    let rules = "\na: 'x';\nb: 'x';";
    expect![[r#"
        x: (s (b x))
          The parser goes both ways, and `%dprec 2` prefers the one with `s → b`.
    "#]]
    .assert_eq(&outcomes(&format!("%glr-parser\n%%\ns: a %dprec 1 | b %dprec 2;{rules}"), &["x"]));
    assert_eq!(parsed(&format!("%glr-parser\n%%\ns: a | b;{rules}"), "x", &[])["parser"]["accepted"], false);
}

#[test]
fn a_hand_written_file_follows_its_precedence_under_an_lr_method() {
    let rules = "%right ^\nE -> E ^ E | n";
    expect![[r#"
        n ^ n ^ n: (E (E n) ^ (E (E n) ^ (E n)))
          `%right ^` groups to the right, so `^` is shifted after `E → E ^ E`.
    "#]]
    .assert_eq(&outcomes(&format!("%check lalr\n{rules}"), &["n ^ n ^ n"]));
    assert_eq!(parsed(rules, "n ^ n ^ n", &[])["parser"], Value::Null);
}

#[test]
fn lezer_has_its_own_nodes_markers_and_cuts() {
    let sums = "@precedence { times @left, plus @left }\n@top T { e }\ne { N | B }\nB { e !times '*' e | e !plus '+' e }\n@tokens { N { @digit } }";
    expect![[r#"
        1+2*3: T(B(N,B(N,N)))
          `!times` decides, by `times @left` in `@precedence`, so `*` is shifted after `B → e '+' e`.
        1+2+3: T(B(B(N,N),N))
          `!plus` decides, by `plus @left` in `@precedence`, so `B → e '+' e` is reduced before `+`.
    "#]]
    .assert_eq(&outcomes(sums, &["1+2*3", "1+2+3"]));
    let cut = "@precedence { c @cut }\n@top T { Block | Object ';' }\nBlock { !c '{' '}' }\nObject { '{' '}' }";
    expect![[r#"
        {}: T(Block)
        {};: rejected
          `!c` is a `@cut`, so at `{` the parser has dropped `Object → '{' '}'`.
    "#]]
    .assert_eq(&outcomes(cut, &["{}", "{};"]));
    let fork = "@top T { A | B }\nA { 'x' ~s }\nB[@dynamicPrecedence=1] { 'x' ~s }";
    expect![[r#"
        x: T(B)
          `~s` lets the parser go both ways, and `@dynamicPrecedence=1` on `B` picks this one.
    "#]]
    .assert_eq(&outcomes(fork, &["x"]));
}

#[test]
fn lezer_reads_a_token_even_where_it_does_not_fit() {
    let order = "@top T { Sku | '[' Count }\n@tokens {\n  Sku { $[a-z0-9]+ }\n  Count { $[0-9]+ }\n  @precedence { Sku, Count }\n}";
    expect![[r#"
        4: T(Sku)
        [4: rejected
          The tokens' `@precedence` puts `Sku` before `Count`, so `4` is read as `Sku`, even where only `Count` fits.
    "#]]
    .assert_eq(&outcomes(order, &["4", "[4"]));
    expect![[r#"
        stop: T(Halt)
        stopwatch: rejected
        watch: T(Name)
    "#]]
    .assert_eq(&outcomes(WORDS, &["stop", "stopwatch", "watch"]));
}

#[test]
fn lezer_starts_from_the_first_top_unless_another_is_named() {
    let tops = "@top A { 'a' }\n@top B { 'b' }";
    expect![[r#"
        a: A
        b: rejected
          The parser starts from the first `@top`, `A`. `--start` names another.
    "#]]
    .assert_eq(&outcomes(tops, &["a", "b"]));
    assert_eq!(parsed(tops, "b", &["--start", "B"])["parser"]["printed"], "B");
}

#[test]
fn antlr_goes_by_the_order_of_alternatives_and_by_greed() {
    let sums = "grammar G;\ns: e EOF;\ne: <assoc=right> e '^' e | e '*' e | e '+' e | N;\nN: [0-9];";
    expect![[r#"
        1+2*3: (s (e (e 1) + (e (e 2) * (e 3))) <EOF>)
          `e '*' e` comes before `e '+' e` in its rule, so it binds tighter.
        1+2+3: (s (e (e (e 1) + (e 2)) + (e 3)) <EOF>)
          `e '+' e` has no `<assoc=right>`, so it groups to the left.
        1^2^3: (s (e (e 1) ^ (e (e 2) ^ (e 3))) <EOF>)
          `<assoc=right>` groups `e '^' e` to the right.
    "#]]
    .assert_eq(&outcomes(sums, &["1+2*3", "1+2+3", "1^2^3"]));
    let loops = "grammar G;\ns: ('g' a* b* | 'l' a*? b*) EOF;\na: 'x';\nb: 'x';";
    expect![[r#"
        gx: (s g (a x) <EOF>)
          `a*` is greedy, so it takes what could also come after it.
        lx: (s l (b x) <EOF>)
          `a*?` is not greedy, so it stops as soon as the rest fits.
    "#]]
    .assert_eq(&outcomes(loops, &["gx", "lx"]));
}

#[test]
fn antlr_may_leave_the_end_unread() {
    expect![[r#"
        exit 0
        Rejected at token 3. Expected the end of input, not `b`.
        ANTLR's parser stops at line 1, column 3 with no error, since its start rule can end there. The rest is left unread.

          abb
            ^
          at line 1, column 3

        s
        ├─ a
        └─ b
    "#]].assert_eq(&shown("grammar G;\ns: 'a' 'b';", "abb", &["--as-parser"]));
}

#[test]
fn a_file_that_its_tool_refuses_has_no_parser() {
    let result = parsed("@top T { e }\ne { e '+' e | 'n' }", "n+n", &[]);
    assert_eq!((&result["accepted"], &result["parser"]), (&json!(true), &Value::Null));
    expect![[r#"["Lezer refuses this file, as `check` shows. So this is by the rules alone."]"#]]
        .assert_eq(&result["notes"].to_string());
}

#[test]
fn each_token_is_listed_with_those_that_lost_to_it() {
    let rules = "S ::= ('if' | NAME | '<' | '<=')*\nNAME ::= [a-z]+";
    expect![[r#"
        exit 0
        1:1  if    ‹if›
               `NAME` matches too, but a literal goes before a class.
        1:4  NAME  ‹iffy›
               `if` matches too, but the longer match wins.
        2:1  <=    ‹<=›
               `<` matches too, but the longer match wins.

        Accepted, with one tree.

        S
        ├─ if
        ├─ NAME ‹iffy›
        └─ <=
    "#]]
    .assert_eq(&shown(rules, "if iffy\n<=", &["--tokens", "--compact"]));
    expect![[r#"[{"name":"Halt","text":"stop","skipped":false,"others":[{"name":"Name","text":"stop","reason":"precedence","message":"`Name` matches too, but `@precedence` puts it lower."}],"line":1,"column":1,"endLine":1,"endColumn":5}]"#]].assert_eq(&parsed(WORDS, "stop", &["--tokens"])["tokens"].to_string());
}

#[test]
fn a_verdict_that_depends_on_the_reading_says_so() {
    let rules = "S ::= 'not' 'in' NAME?\nNAME ::= [a-z]+";
    expect![[r#"
        exit 0
        Accepted, with one tree.
        This was read as the names of terminals: `not in`. As real text it is rejected, which `parse --text` shows. Expected `not`, not `notin`, which is read as `NAME`.

        S
        ├─ not
        └─ in
    "#]].assert_eq(&shown(rules, "notin", &[]));
    expect![[r#"
        exit 1
        Rejected at token 1. Expected `not`, not `notin`, which is read as `NAME`.
        The scanner took `notin` as `NAME`. `not` matches too, but the longer match wins. With `not` there, the text would be accepted.

          notin
          ^^^^^
          at line 1, column 1
    "#]].assert_eq(&shown(rules, "notin", &["--text"]));
}

#[test]
fn an_ambiguity_has_its_place_in_the_text() {
    let result = parsed("S -> id = E\nE -> E + E | num", "x =\n  1 + 2 + 3", &[]);
    let place = ["line", "column", "endLine", "endColumn"].map(|key| result["ambiguity"][key].clone());
    assert_eq!(place, [2, 3, 2, 12]);
}

#[test]
fn a_long_text_gets_the_tree_that_a_chart_gives() {
    let (rules, item) = ("L -> L ; I | I\nI -> id ( num ) | id", "f(1)");
    let item_tree = |tree: &Value| fields(&tree["children"][2]["children"], "symbol");
    let (short, long) = (parsed(rules, "x; f(1)", &[]), format!("{}x; {item}", " ".repeat(20_000)));
    let long = parsed(rules, &long, &[]);
    assert_eq!((item_tree(&long["tree"]), &long["ambiguous"]), (item_tree(&short["tree"]), &json!(false)));
    assert_eq!(parsed("E -> E + E | id", &format!("{}a+b+c", " ".repeat(20_000)), &[])["ambiguous"], true);
}

#[test]
fn antlr_has_its_own_properties_of_emoji() {
    let rules = "grammar G;\ns: (face | sign)+ EOF;\nface: F;\nsign: S;\nF: [\\p{EmojiPresentation=EmojiDefault}];\nS: [\\P{EmojiNRK}];";
    assert_eq!(outcomes(rules, &["😀#"]), "😀#: (s (face 😀) (sign #) <EOF>)\n");
}

#[test]
fn names_that_go_on_with_an_unknown_word_are_rejected() {
    let yacc = "%token NUM\n%%\ne: e '+' NUM | NUM;";
    for (grammar, input) in
        [(yacc, "NUM '+' NUM junk"), ("grammar G;\ns: ID '+' ID EOF;\nID: [a-z]+;", "ID '+' ID '*' ID")]
    {
        let result = parsed(grammar, input, &[]);
        assert_eq!([&result["accepted"], &result["parser"]["accepted"]], [false, false], "{result}");
        assert_eq!(result["error"]["token"], 4);
    }
}

#[test]
fn a_rejection_has_its_cause_where_empty_rules_can_pile_up() {
    let rules = "%nonassoc '+'\n%%\ne: 'a' | %empty | e '+' e | e e 'c' 'c';";
    expect![[r#"
        +++: rejected
          `%nonassoc '+'` makes `+` an error after `e → e '+' e`.
    "#]]
    .assert_eq(&outcomes(rules, &["+++"]));
}

#[test]
fn a_useless_rule_makes_bisons_canonical_tables_unsure() {
    let is_certain = |rules: &str| {
        parsed(&format!("%define lr.type canonical-lr\n%%\n{rules}"), "a", &[])["parser"]["certain"].clone()
    };
    assert_eq!([is_certain("s: 'a';"), is_certain("s: 'a';\nu: 'b';")], [true, false]);
}

#[test]
fn a_tie_between_tokens_is_no_reason_to_reject() {
    let result = parsed("%token NUM NUMBER\n%%\ns: NUM '!' | NUMBER '?';", "1?", &["--tokens"]);
    assert_eq!(result["parser"]["printed"], "(s 1 ?)");
    assert_eq!(fields(&result["tree"]["children"], "symbol"), ["NUMBER", "?"]);
    expect![[r#"
        ["The usual spellings stand in for tokens that the file does not define: `NUMBER` as in `3.14`.","Some of this text fits several tokens, and your lexer decides between those. The ones were taken that make it a sentence."]
        {"name":"NUM","text":"1","skipped":false,"others":[{"name":"NUMBER","text":"1","reason":"tied","message":"`NUMBER` matches too, and the parser may take either."}],"line":1,"column":1,"endLine":1,"endColumn":2}"#]].assert_eq(&format!("{}\n{}", result["notes"], result["tokens"][0]));
}

#[test]
fn a_parser_that_meets_its_limit_is_said_to_have_no_part_in_the_verdict() {
    // Each fork reduces one more empty `V`.
    let result = parsed("@top T { U }\nU { V U 'b' | ~x 'a' }\nV { '' ~x }", "ab", &["--text"]);
    assert_eq!((&result["accepted"], &result["parser"]), (&json!(true), &Value::Null));
    assert!(result["notes"][0].as_str().unwrap().ends_with("So this is by the rules alone."), "{result}");
}
