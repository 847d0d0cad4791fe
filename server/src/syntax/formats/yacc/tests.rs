use expect_test::expect;

use super::{LrType, YaccTree};
use crate::snapshot::Snapshot;
use crate::syntax::FormatTree;

fn terminals(text: &str) -> String {
    let snapshot = Snapshot::from(text);
    assert!(!snapshot.syntax.has_syntax_errors(), "{:?}", snapshot.syntax.notes);
    snapshot.grammar().all_terminals().map(|token| snapshot.terminal_name(token)).collect::<Vec<_>>().join(" ")
}

fn start(text: &str) -> String {
    let snapshot = Snapshot::from(text);
    snapshot.grammar().starts.iter().map(|&start| snapshot.rule_name(start)).collect()
}

#[test]
fn a_literal_keeps_its_quotes_only_where_another_terminal_has_its_name() {
    expect![[r#"'x' x "x" y + "+" s $"#]].assert_eq(&terminals("%token x\n%%\ns: 'x' x \"x\" 'y' '+' \"+\" 's';"));
}

#[test]
fn an_alias_is_its_token_and_leaves_its_text_free() {
    expect!["PLUS + $"].assert_eq(&terminals("%token PLUS \"+\"\n%%\ns: \"+\" PLUS '+' '\\x2b';"));
}

#[test]
fn jison_and_long_single_quotes_see_no_difference_to_a_name() {
    expect!["N $"].assert_eq(&terminals("%lex\n%%\n\\d return 'N'\n/lex\n%%\ns: 'N' N \"N\";"));
    expect!["if $"].assert_eq(&terminals("%%\ns: 'if' if;"));
}

#[test]
fn the_error_token_and_the_end_have_second_names() {
    expect!["error $"].assert_eq(&terminals("%%\ns: error YYerror YYEOF;"));
    expect!["$"].assert_eq(&terminals("%token END 0x0 \"end\"\n%%\ns: END | \"end\";"));
}

#[test]
fn a_start_in_a_comment_counts_only_without_a_real_one() {
    assert_eq!(start("// %start a\n%start b\n%%\ns: a; a: b; b: 'x';"), "b");
    assert_eq!(start("// %start a\n%%\ns: a; a: b; b: 'x';"), "a");
}

#[test]
fn a_directive_in_code_is_none() {
    let text = "%{\n// %start a\n%}\n%code {\n/* %check no */ }\n%%\ns: a { // %start a\n};\na: 'x';\n%%\n%start a";
    assert_eq!(start(text), "s");
    assert!(Snapshot::from(text).syntax.directives.is_empty());
}

#[test]
fn precedence_is_read_over_several_lines_and_among_the_rules_but_not_from_comments() {
    let text = "%left <t> '+' 43\n  '-'\n/* %right '^' */\n%%\ns: 'n';\n%binary LESS;\n%precedence NEG;";
    let snapshot = Snapshot::from(text);
    let level = |level: &crate::syntax::Level| {
        let names: Vec<_> = level.tokens.iter().map(|token| snapshot.syntax.names.get(token.name)).collect();
        format!("{} {}", level.associativity.keyword(), names.join(" "))
    };
    let levels: Vec<String> = snapshot.syntax.hints.levels.iter().map(level).collect();
    assert_eq!(levels, ["%left + -", "%nonassoc LESS", "%precedence NEG"]);
}

#[test]
fn a_second_level_for_a_token_is_an_error() {
    let snapshot = Snapshot::from("%token P \"+\"\n%left P\n%right \"+\"\n%%\ns: P;");
    assert_eq!(snapshot.syntax.notes[0].message.plain(), "`\"+\"` has a precedence already.");
}

#[test]
fn only_an_action_with_a_symbol_or_an_action_behind_it_is_mid_rule() {
    let text = "%%\ns: {a} 'x' <t>{b}[b] {c} | 'y' {d} %prec 'x' | %?{e} 'z' | %empty {f};";
    let hints = Snapshot::from(text).syntax.hints;
    let places = |hints: &crate::syntax::AlternativeHints| {
        hints.mid_rule_actions.iter().map(|action| (action.symbols_before, action.span.of(text))).collect::<Vec<_>>()
    };
    let found: Vec<_> = hints.alternatives.iter().map(places).collect();
    assert_eq!(found, [vec![(0, "{a}"), (1, "{b}")], vec![], vec![(0, "{e}")], vec![]]);
}

fn tree_of(text: &str) -> Box<YaccTree> {
    let FormatTree::Yacc(tree) = Snapshot::from(text).syntax.tree else { panic!("{text}") };
    tree
}

#[test]
fn a_variable_may_be_bare_quoted_or_left_out() {
    let file = |line: &str| format!("{line}\n%%\ns: 'x';");
    let hints = |line: &str| Snapshot::from(file(line).as_str()).syntax.hints;
    assert_eq!(tree_of(&file("%define lr.type \"ielr\"")).lr_type, LrType::Ielr);
    assert_eq!(tree_of(&file("%define lr.type canonical-lr")).lr_type, LrType::Canonical);
    assert!(hints("%define lr.keep-unreachable-state").keeps_unreachable_states);
    assert!(!hints("%define lr.keep-unreachable-state false").keeps_unreachable_states);
}

#[test]
fn whole_and_broken_files_are_read_as_rules() {
    crate::syntax::tests::check(
        &[
            "%token PLUS \"+\" END 0\n%union { int x; }\n%%\ne[out]: e \"+\" t[in] { f('}'); } | %empty ; | t END\nt: 'x' %prec PLUS <int>{ } | error",
            "%%\na: b { unclosed\nb: 'x' ;",
        ],
        expect![[r#"
            yacc: e → e "+" t | ε | t $ ;; t → 'x' | error
            yacc: a → b ;; b → 'x' ! Syntax at `{`
        "#]],
    );
}
