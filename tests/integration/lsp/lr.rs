//! LR conflicts in an editor: squiggles, hovers and quick fixes.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::client::{Client, URI, rich};
use crate::support::{fields, items};

/// The title of each quick fix at the cursor, and the text that it leads to.
pub fn fixes(marked: &str) -> String {
    let mut client = Client::with(marked);
    let listed = client.at_cursor("codeAction");
    let describe = |action: &Value| {
        let resolved = client.request("codeAction/resolve", action.clone());
        format!(
            "{}\n    {}\n",
            action["title"].as_str().unwrap(),
            client.edited(&resolved["edit"]).replace('\n', " ⏎ ")
        )
    };
    items(&listed).filter(|action| action["kind"] == "quickfix").map(describe).collect()
}

pub fn hover(marked: &str) -> String {
    Client::with(marked).at_cursor("hover")["contents"]["value"].as_str().unwrap().replace("  \n", "\n")
}

#[test]
fn the_squiggle_is_on_the_reduction_and_the_rival_is_related() {
    let mut client = Client::with("%left UNUSED\n%%\ns: 'i' s | 'i' s 'e' s | 'x';");
    let published = client.published()["diagnostics"].take();
    assert_eq!(fields(&published, "code"), ["unused-precedence", "shift-reduce-conflict"]);
    assert_eq!(published[0]["tags"], json!([1]));
    let ranges =
        [&published[0]["range"], &published[1]["range"], &published[1]["relatedInformation"][0]["location"]["range"]];
    assert_eq!(client.marked(ranges.into_iter()), "«%left UNUSED»\n%%\ns: «'i' s» | 'i' s «'e'» s | 'x';");
}

#[test]
fn operators_get_their_usual_levels_among_the_old_ones() {
    expect![[r#"
        Give `*` and `-` the usual precedence, to read `(! a) * b` (settles 10 conflicts)
            %left '+' '-' ⏎ %left '*' ⏎ %precedence NEG ⏎  ⏎ %% ⏎ e: e '+' e | e '*' e | e '-' e | '!' e %prec NEG | 'n';
        Give `*` and `-` the usual precedence, to read `a * (b * c)` (settles 10 conflicts)
            %left '+' '-' ⏎ %right '*' ⏎ %precedence NEG ⏎  ⏎ %% ⏎ e: e '+' e | e '*' e | e '-' e | '!' e %prec NEG | 'n';
        Expect 10 shift/reduce conflicts (`%expect 10`)
            %left '+' ⏎ %precedence NEG ⏎ %expect 10 ⏎  ⏎ %% ⏎ e: e '+' e | e '*' e | e '-' e | '!' e %prec NEG | 'n';
    "#]].assert_eq(&fixes(
        "%left '+'\n%precedence NEG\n\n%%\ne: e '+' e | e $0'*' e | e '-' e | '!' e %prec NEG | 'n';",
    ));
}

#[test]
fn a_dangling_else_is_shifted_or_expected() {
    expect![[r#"
        Shift `ELSE`: add `%precedence IF` and `%precedence ELSE` (settles 1 conflict)
            %token IF ELSE ⏎ %precedence IF ⏎ %precedence ELSE ⏎  ⏎ %% ⏎ s: IF s[body] { run(); } | IF s ELSE s | 'x';
        Shift `ELSE`: add `%prec S_LOW` (settles 1 conflict)
            %token IF ELSE ⏎ %precedence S_LOW ⏎ %precedence ELSE ⏎  ⏎ %% ⏎ s: IF s[body] %prec S_LOW { run(); } | IF s ELSE s | 'x';
        Expect 1 shift/reduce conflict (`%expect 1`)
            %token IF ELSE ⏎ %expect 1 ⏎  ⏎ %% ⏎ s: IF s[body] { run(); } | IF s ELSE s | 'x';
    "#]].assert_eq(&fixes("%token IF ELSE\n\n%%\ns: $0IF s[body] { run(); } | IF s ELSE s | 'x';"));
}

#[test]
fn a_hand_written_file_gets_directives() {
    expect![[r#"
        Add `%left @@`, to read `(a @@ b) @@ c` (settles 1 conflict)
            %left @@ ⏎ %check slr ⏎ E -> E @@ E | id ⏎ 
        Add `%right @@`, to read `a @@ (b @@ c)` (settles 1 conflict)
            %right @@ ⏎ %check slr ⏎ E -> E @@ E | id ⏎ 
        Allow this conflict in `E`
            %check slr ⏎ %allow shift-reduce-conflict ⏎ E -> E @@ E | id ⏎ 
    "#]]
    .assert_eq(&fixes("%check slr\nE -> $0E @@ E | id\n"));
}

#[test]
fn a_wrong_expect_is_corrected() {
    expect![[r#"
        Expect 1 shift/reduce conflict (`%expect 1`)
            %expect 1 ⏎ %% ⏎ e: e '+' e | 'n';
    "#]]
    .assert_eq(&fixes("%expect $03\n%%\ne: e '+' e | 'n';"));
}

#[test]
fn a_precedence_line_tells_what_it_settles() {
    expect![[r#"
        `%left`, level 2 of 2, settles 3 conflicts in LALR(1).
        After `e → e '+' e`, on `+` or `<`, the parser reduces.
        After `e → e '<' e`, on `+`, the parser shifts."#]]
    .assert_eq(&hover("%nonassoc '<'\n%le$0ft '+'\n%%\ne: e '+' e | e '<' e | 'n';"));
}

#[test]
fn a_rule_tells_on_what_it_is_reduced() {
    let text = hover("%%\n$0e: e '+' e | '(' e ')' | 'n';");
    assert!(text.contains("- `e '+' e` is reduced on `+` `)` `$` ⚠ conflict\n- `'(' e ')'` is reduced on"), "{text}");
}

#[test]
fn a_conflict_is_explained_in_its_hover() {
    expect![[r#"
        After `n + n`, with `+` next, the parser can
        reduce `e → e '+' e`, as in `⟦ n + n ⟧ • + n`, or
        shift for `e → e • '+' e`, as in `n + ⟦ n • + n ⟧`.
        The grammar is ambiguous: `n + n + n` has two trees.
        How `+` comes to follow `e → e '+' e`: `+` can come after `e` in `e → e • '+' e`."#]]
    .assert_eq(&hover("%%\ne: e $0 '+' e | 'n';"));
}

#[test]
fn a_setting_chooses_the_method_and_a_directive_overrides_it() {
    let mut params = rich();
    params["initializationOptions"] = json!({"method": "slr"});
    let mut client = Client::start(params);
    client.open("E -> E + id | id\n");
    assert_eq!(client.published()["diagnostics"], json!([]));
    assert_eq!(client.request("grammar/status", json!({"uri": URI}))["summary"], "BNF · SLR(1)");
    client.open("%check lr0\nE -> E + id | id\n");
    assert_eq!(client.request("grammar/status", json!({"uri": URI}))["method"], "lr0");
    let edit = client.request("grammar/pinMethod", json!({"uri": URI, "method": "ll1"}));
    assert_eq!(client.edited(&edit), "%check ll1\nE -> E + id | id\n");
}

#[test]
fn a_large_grammar_keeps_its_squiggle_while_the_next_table_is_built() {
    let ladder: String =
        (0..300).map(|level| format!("l{level}: l{level} T{level} l{0} | l{0};\n", level + 1)).collect();
    let mut client = Client::with(&format!("%%\ns: s s | l0;\n{ladder}l300: 'n';\n"));
    let places = |published: Value| -> Vec<u64> {
        items(&published["diagnostics"])
            .map(|diagnostic| diagnostic["range"]["start"]["line"].as_u64().unwrap())
            .collect()
    };
    assert_eq!([places(client.published()), places(client.published())], [vec![], vec![1]]);
    let start = json!({"line": 0, "character": 0});
    client.change(2, json!([{"range": {"start": start, "end": start}, "text": "%left 'n'\n"}]));
    // The old conflict comes at once, a line further down. The idle precedence line takes the new table.
    assert_eq!([places(client.published()), places(client.published())], [vec![2], vec![0, 2]]);
}
