//! One pair of grammars for each of the generator's habits. `tests/lezer` compares our verdicts with its own.

use std::collections::BTreeSet;

use crate::analysis::lr::LrMethod;
use crate::snapshot::{Patience, Snapshot};
use crate::testing::grammars;

fn has_conflict(text: &str) -> bool {
    let snapshot = Snapshot::from(text);
    assert!(!snapshot.syntax.has_syntax_errors(), "{text}");
    !snapshot.checked_table(Patience::Wait).unwrap().unwrap().clashes().is_empty()
}

/// The first grammar passes, and the second has a conflict.
fn tells_apart(passing: &str, failing: &str) {
    assert_eq!([passing, failing].map(has_conflict), [false, true]);
}

#[test]
fn the_automaton_is_canonical() {
    let merged = "@top T { 'a' A 'd' | 'b' B 'd' | 'a' B 'e' | 'b' A 'e' } A { 'c' } B { 'c' }";
    tells_apart(merged, &merged.replace("'b' A 'e'", "'b' A 'd'"));
}

#[test]
fn an_operator_needs_a_level_and_a_side() {
    tells_apart(
        "@precedence { p @left } @top T { E } E { E !p '+' E | 'n' }",
        "@precedence { p } @top T { E } E { E !p '+' E | 'n' }",
    );
}

#[test]
fn the_side_goes_to_the_end_of_the_innermost_sequence() {
    tells_apart(
        "@precedence { p @right } @top T { S } S { 'i' S (!p 'e' S)? | 'x' }",
        "@precedence { p @right } @top T { S } S { 'i' S !p ('e' S)? | 'x' }",
    );
}

#[test]
fn a_group_is_inherited_by_the_rule_before_it() {
    tells_apart(
        "@top T { A ~g 'x' 'y' | B ~g 'x' 'z' } A { 'a' } B { 'a' }",
        "@top T { A ~g 'x' 'y' | B ~h 'x' 'z' } A { 'a' } B { 'a' }",
    );
}

#[test]
fn a_cut_acts_only_before_a_token() {
    tells_apart(
        "@precedence { c @cut } @top T { A | B } A { !c 'a' } B { 'a' }",
        "@precedence { c @cut } @top T { !c A | B } A { 'a' } B { 'a' }",
    );
}

#[test]
fn plain_rules_are_inlined_and_merged_but_nodes_are_not() {
    let inlined = "@top T { x 'b' 'c' | 'a' 'b' 'd' } x { 'a' }";
    tells_apart(inlined, &inlined.replace('x', "X"));
    let merged = "@top T { x 'b' 'c' | y 'b' 'd' } x { 'a' | 'e' } y { 'a' | 'e' }";
    tells_apart(merged, &merged.replace("y { 'a' | 'e' }", "y { 'e' | 'a' }"));
}

#[test]
fn a_rule_is_not_inlined_across_skip_scopes() {
    let rules = "@top T { x 'b' 'c' | 'a' 'a' 'b' 'd' } @skip { ' ' } ";
    tells_apart(&format!("{rules} x {{ 'a' 'a' }}"), &format!("{rules} @skip {{}} {{ x {{ 'a' 'a' }} }}"));
}

#[test]
fn loops_that_are_written_alike_share_a_rule() {
    tells_apart("@top T { ('a' | 'b')+ 'x' | ('a' | 'b')* 'y' }", "@top T { ('a' | 'b')+ 'x' | ('b' | 'a')* 'y' }");
}

#[test]
fn an_inline_rule_is_new_at_each_place() {
    tells_apart("@top T { A 'b' 'c' | A 'b' 'd' } A { 'a' }", "@top T { A { 'a' } 'b' 'c' | A { 'a' } 'b' 'd' }");
    tells_apart(
        "@top T { W<A { 'a' }> 'b' 'c' | W<A { 'a' }> 'b' 'd' } W<x> { x }",
        "@top T { W<A { 'a' }> 'b' 'c' | W<B { 'a' }> 'b' 'd' } W<x> { x }",
    );
}

#[test]
fn a_finished_top_clashes_with_nothing_but_every_top_is_checked() {
    tells_apart("@top T { 'a' | A } A { 'a' }", "@top T { 'a' } @top U { A | B } A { 'a' } B { 'a' }");
}

#[test]
fn the_literals_of_a_specialized_sequence_are_one_token() {
    let rules = "@top T { A | B } A { at<'a'> } B { at<'b'> } at<name> { @specialize<word, '@' name> }";
    tells_apart(rules, &rules.replace("at<'b'>", "@specialize<word, '@a'>"));
}

#[test]
fn what_is_skipped_is_checked_too() {
    tells_apart(
        "@top T { 'x' } @skip { ' ' | '<' A '>' } A { 'a' }",
        "@top T { 'x' } @skip { ' ' | '<' (A | B) '>' } A { 'a' } B { 'a' }",
    );
}

#[test]
fn a_marked_first_reduction_hides_the_clash_of_two_others() {
    let rules = |marked: &str| {
        ["A", "B", "C"].map(|name| format!("{name} {{ 'a' {} }}", if name == marked { "!p" } else { "" })).join(" ")
    };
    let [first, last] =
        ["A", "C"].map(|marked| format!("@precedence {{ p }} @top T {{ A | B | C }} {}", rules(marked)));
    tells_apart(&first, &last);
}

#[test]
fn the_shortcut_finds_the_conflicts_of_the_whole_automaton() {
    let mut smaller = 0;
    for (rules, _) in grammars(400) {
        let dialect = crate::testing::Dialect {
            token: "\"{}\"",
            arrow: " { ",
            end: " }\n",
            empty: "()",
            preamble: "@top T { S }\n",
            ..crate::testing::BNF
        };
        let snapshot = Snapshot::from(dialect.print(&rules).as_str());
        let tables = [
            snapshot.table_for_verdict(LrMethod::Lr1, Patience::Wait),
            snapshot.lr_table(LrMethod::Lr1, Patience::Wait),
        ]
        .map(Result::unwrap);
        let [quick, whole] = tables.map(|table| {
            BTreeSet::from_iter(table.clashes().iter().map(|clash| (clash.production, clash.rival, clash.token)))
        });
        assert_eq!(quick, whole, "{}", snapshot.text);
        smaller += usize::from(tables[0].automaton.size() < tables[1].automaton.size());
    }
    assert!(smaller > 50, "{smaller}");
}
