//! Lezer files in an editor and under rewrites. `tests/lezer` holds the verdicts against the generator's.

use expect_test::expect;
use serde_json::json;

use crate::lsp::lr::{fixes, hover};
use crate::support::client::Client;
use crate::support::{fields, items, run};

const OPERATORS: &str =
    "@precedence { times @left, plus @left }\n@top T { E }\nE { E !times '*' E | E !plus '+' E | 'n' }\n";

fn action_titles(marked: &str) -> Vec<String> {
    fields(&Client::with(marked).at_cursor("codeAction"), "title")
}

fn renamed(marked: &str, name: &str) -> String {
    let mut client = Client::with(marked);
    let mut params = client.params();
    params["newName"] = json!(name);
    let response = client.try_request("textDocument/rename", params);
    response["error"]["message"].as_str().map_or_else(|| client.edited(&response["result"]), String::from)
}

#[test]
fn a_conflict_is_an_error_and_an_idle_marker_is_faded() {
    let text = "@precedence { p }\n@top T { !p 'x' E }\nE { E '+' E | 'n' }\n";
    let mut client = Client::with(text);
    let published = client.published()["diagnostics"].take();
    assert_eq!(fields(&published, "code"), ["unused-precedence", "shift-reduce-conflict"]);
    assert_eq!((&published[0]["tags"], &published[1]["severity"]), (&json!([1]), &json!(1)));
    let marked = client.marked(items(&published).map(|diagnostic| &diagnostic["range"]));
    assert_eq!(marked, "@precedence { p }\n@top T { «!p» 'x' E }\nE { «E '+' E» | 'n' }\n");
    assert_eq!([text, OPERATORS].map(|text| run(&["check", "-"], text).status), [1, 0]);
}

#[test]
fn an_operator_gets_a_marker_and_its_declaration() {
    expect![[r#"
        Add `!sum`, to read `(a + b) + c` (settles 1 conflict)
            @precedence { sum @left } ⏎  ⏎ @top T { E } ⏎ E { E !sum '+' E | 'n' } ⏎ 
        Add `!sum`, to read `a + (b + c)` (settles 1 conflict)
            @precedence { sum @right } ⏎  ⏎ @top T { E } ⏎ E { E !sum '+' E | 'n' } ⏎ 
        Let the parser try both: add `~e` on each side (settles 1 conflict)
            @top T { E } ⏎ E { E ~e '+' E ~e | 'n' } ⏎ 
    "#]]
    .assert_eq(&fixes("@top T { E }\nE { $0E '+' E | 'n' }\n"));
}

#[test]
fn a_level_with_no_side_gets_one() {
    expect![[r#"
        Group to the left: declare `p @left` (settles 1 conflict)
            @precedence { p @left } ⏎ @top T { E } ⏎ E { E !p '+' E | 'n' } ⏎ 
        Group to the right: declare `p @right` (settles 1 conflict)
            @precedence { p @right } ⏎ @top T { E } ⏎ E { E !p '+' E | 'n' } ⏎ 
        Reduce before `+`: add `!e` (settles 1 conflict)
            @precedence { e, p } ⏎ @top T { E } ⏎ E { E !p '+' E !e | 'n' } ⏎ 
        Let the parser try both: add `~e` on each side (settles 1 conflict)
            @precedence { p } ⏎ @top T { E } ⏎ E { E !p ~e '+' E ~e | 'n' } ⏎ 
    "#]]
    .assert_eq(&fixes("@precedence { p }\n@top T { E }\nE { $0E !p '+' E | 'n' }\n"));
}

#[test]
fn two_reductions_are_ranked_or_both_kept() {
    expect![[r#"
        Inline `Cast`, and inline `A`, so that the parser decides later (settles 1 conflict, and keeps the language, but changes the tree's `A` and `Cast` nodes)
            @precedence { ⏎   stale, ⏎   cast ⏎ } ⏎ @top T { 'a' 'x' 'y' | 'a' 'x' 'z' } ⏎ 
        Prefer the other production: add `!cast2` (settles 1 conflict, but the parser then rejects `a x z`)
            @precedence { ⏎   stale, ⏎   cast, ⏎   cast2 ⏎ } ⏎ @top T { A 'x' 'y' | Cast 'x' 'z' } ⏎ A { 'a' !cast2 } ⏎ Cast { 'a' } ⏎ 
        Prefer this production: add `!cast` (settles 1 conflict, but the parser then rejects `a x y`)
            @precedence { ⏎   stale, ⏎   cast ⏎ } ⏎ @top T { A 'x' 'y' | Cast 'x' 'z' } ⏎ A { 'a' } ⏎ Cast { 'a' !cast } ⏎ 
        Let the parser try both: add `~cast2` on each side (settles 1 conflict)
            @precedence { ⏎   stale, ⏎   cast ⏎ } ⏎ @top T { A 'x' 'y' | Cast 'x' 'z' } ⏎ A { 'a' ~cast2 } ⏎ Cast { 'a' ~cast2 } ⏎ 
    "#]]
    .assert_eq(&fixes(
        "@precedence {\n  stale,\n  cast\n}\n@top T { A 'x' 'y' | Cast 'x' 'z' }\nA { 'a' }\nCast { $0'a' }\n",
    ));
}

#[test]
fn an_undeclared_marker_is_an_error_with_a_fix() {
    let text = "@precedence { p }\n@top T { !$0q 'x' }\n";
    assert_eq!(fields(&Client::with(text).published()["diagnostics"], "code"), ["undefined-symbol"]);
    expect![[r#"
        Declare the precedence `q`
            @precedence { p, q } ⏎ @top T { !q 'x' } ⏎ 
    "#]]
    .assert_eq(&fixes(text));
}

#[test]
fn a_marker_tells_what_it_settles() {
    expect![[r#"
        `plus @left`, number 2 of 2 from the highest.
        After `E → E '+' E`, on `+`, the parser reduces."#]]
    .assert_eq(&hover(&OPERATORS.replace("!plus", "!pl$0us")));
    expect![[r#"
        `~g` lets the parser try both ways where each has this marker.
        After `B → 'a'`, on `x`, the parser tries both this and `A → 'a'`."#]]
    .assert_eq(&hover("@top T { A 'x' 'y' | B 'x' 'z' }\nA { 'a' ~$0g }\nB { 'a' ~g }\n"));
    expect![[r#"
        `c @cut`, number 1 of 1 from the highest.
        In `B → 'a'`, on `a`, the cut drops this production."#]]
    .assert_eq(&hover("@precedence { c @cut }\n@top T { A | B }\nA { !$0c 'a' }\nB { 'a' }\n"));
}

#[test]
fn markers_and_parameters_are_found_completed_and_renamed() {
    let at_marker = OPERATORS.replace("!plus", "!pl$0us");
    let mut client = Client::with(&at_marker);
    let references = client.at_cursor("references");
    expect![[r#"
        @precedence { times @left, «plus» @left }
        @top T { E }
        E { E !times '*' E | E !«plus» '+' E | 'n' }
    "#]]
    .assert_eq(&client.marked(items(&references).map(|place| &place["range"])));
    assert_eq!(renamed(&at_marker, "sum"), OPERATORS.replace("plus", "sum"));
    expect!["The name `times` is already taken."].assert_eq(&renamed(&at_marker, "times"));
    let completions = Client::with(&OPERATORS.replace("!plus", "!$0")).at_cursor("completion");
    assert_eq!(fields(completions.get("items").unwrap_or(&completions), "label"), ["times", "plus"]);
    expect![[r#"
        @top T { kw<'a'> x }
        kw<term> { @specialize[@name={term}]<word, term> }
        x { 'x' }
    "#]]
    .assert_eq(&renamed("@top T { kw<'a'> x }\nkw<$0x> { @specialize[@name={x}]<word, x> }\nx { 'x' }\n", "term"));
}

#[test]
fn a_renamed_literal_is_renamed_among_the_tokens() {
    let text =
        "@top T { $0\"(\" word }\n@tokens { \"(\"[@name=Open] word { \"(\" \"a\" } @precedence { word, \"(\" } }\n";
    expect![[r#"
        @top T { "[" word }
        @tokens { "["[@name=Open] word { "(" "a" } @precedence { word, "[" } }
    "#]]
    .assert_eq(&renamed(text, "["));
}

#[test]
fn a_rule_is_not_inlined_out_of_its_skip_scope() {
    let offers_inline = |text: &str| action_titles(text).iter().any(|title| title.starts_with("Inline"));
    let rules = "@top T { $0pair 'c' }\n@skip { ' ' }\n";
    assert!(offers_inline(&format!("{rules}pair {{ 'a' 'b' }}\n")));
    assert!(!offers_inline(&format!("{rules}@skip {{}} {{\n  pair {{ 'a' 'b' }}\n}}\n")));
}

#[test]
fn fix_keeps_properties_and_scopes() {
    let text = "@top T { sum | list }\n@skip { ' ' }\nsum[@name=Sum] { sum '+' 'n' | 'n' }\n@skip {} {\n  list { '[' items ']' }\n  items { items ',' 'm' | 'm' }\n}\n";
    let done = run(&["fix", "-"], text);
    expect![[r#"
        @top T { sum | list }
        @skip { ' ' }
        sum[@name=Sum] { sum '+' 'n' | 'n' }
        @skip {} {
          list { '[' items ']' }
          items { 'm' ( ',' 'm' )* }
        }
        fixed: removed left recursion from `items`
        skipped: `sum` has actions or annotations that a rewrite would drop.
        remains: 3:18: `sum` is left-recursive: it can start with itself. A top-down parser would never return.
        result: Lezer · LR(1)
    "#]]
    .assert_eq(&format!("{}{}", done.out, done.err));
}

#[test]
fn a_value_in_pieces_is_one_token() {
    let text = "@top T { at<'media'> | at<'page'> }\nat<name> { @specialize<word, '@' name> }\n@tokens { word { '@' $[a-z]+ } }\n";
    expect![[r#"
        -: Lezer · LR(1) · starts at T

        Rule         Nullable  FIRST         FOLLOW
        T            no        @media @page  $
        at<'media'>  no        @media        $
        at<'page'>   no        @page         $
    "#]]
    .assert_eq(&run(&["sets", "-"], text).out);
    expect!["There is no rule or terminal here to rename."]
        .assert_eq(&renamed(&text.replace("<'media'>", "<'me$0dia'>"), "scope"));
}

#[test]
fn a_keyword_is_marked_where_it_is_used_and_not_in_its_template() {
    let text = "@top T { S }\nS { $0kw<'if'> S (kw<'else'> S)? | 'x' }\nkw<w> { @specialize<word, w> }\n";
    let offered = fixes(text);
    assert!(offered.starts_with("Shift `else`") && !offered.contains("Group"), "{offered}");
    assert!(offered.contains("S { kw<'if'> S (!s kw<'else'> S)? | 'x' } ⏎ kw<w> { @specialize"), "{offered}");
}
