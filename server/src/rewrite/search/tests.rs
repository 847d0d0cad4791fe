use expect_test::{Expect, expect};

use super::*;
use crate::ide::diagnostics::ll1_faults;
use crate::testing::{grammars, language, scaled};

/// The grammar, and then what was left.
fn fix(text: &str, expected: Expect) {
    let snapshot = Snapshot::from(text);
    let result = fix_all(Rewritten::new(&snapshot));
    let skipped: String = result.skipped.iter().map(|refusal| refusal.reason().plain() + "\n").collect();
    expected.assert_eq(&format!("{}{skipped}", result.snapshot().text));
}

#[test]
fn a_trailing_separator_is_merged_into_its_list() {
    fix(
        "list ::= \"[\" items \",\"? \"]\"\nitems ::= X (\",\" X)*\n",
        expect![[r#"
        list ::= "[" items "]"
        items ::= X ("," items?)?
    "#]],
    );
    fix(
        "List -> [ Items Comma ]\nItems -> x More\nMore -> , x More | ε\nComma -> , | ε\n",
        expect![[r#"
        List -> [ Items ]
        Items -> x Items'
        Items' -> , Items'' | ε
        Items'' -> Items | ε
    "#]],
    );
}

#[test]
fn a_loop_is_merged_with_its_own_item() {
    fix(
        "path ::= (NAME \"/\")* NAME\n",
        expect![[r#"
        path ::= NAME ("/" path)?
    "#]],
    );
}

#[test]
fn a_tail_that_an_asker_got_stuck_on_is_settled() {
    fix(
        "E -> id R\nR -> + E R | * E R | ε\n",
        expect![[r#"
        E -> id R
        R -> + E | * E | ε
    "#]],
    );
}

#[test]
fn operators_in_rules_of_their_own_get_a_ladder() {
    fix(
        "Expr -> Binary | num\nBinary -> Expr + Expr | Expr * Expr\n",
        expect![[r#"
        Expr -> Term Expr'
        Expr' -> + Term Expr' | ε
        Term -> num Term'
        Term' -> * num Term' | ε
    "#]],
    );
}

#[test]
fn a_step_that_only_moves_a_conflict_is_not_taken() {
    fix(
        "S -> if c S | if c S else S | x\n",
        expect![[r#"
        S -> if c S | if c S else S | x
        `S` is left as it is. Rewriting it would only move the conflict.
    "#]],
    );
}

#[test]
fn a_ladder_of_levels_is_not_written_out_to_settle_one_conflict() {
    let levels: String = (0..8).map(|n| format!("level{n} ::= level{} (\"op{n}\" level{})*\n", n + 1, n + 1)).collect();
    let text = format!(
        "stmt ::= ID \"=\" level0 | level0 | \"if\" stmt (\"else\" stmt)?\n{levels}level8 ::= ID | NUM | \"(\" level0 \")\"\n"
    );
    let snapshot = Snapshot::from(text.as_str());
    let result = fix_all(Rewritten::new(&snapshot));
    assert_eq!(result.snapshot().text, text);
    assert!(result.skipped[0].reason().plain().starts_with("`stmt` is left as it is."));
}

#[test]
fn a_long_rule_is_wrapped() {
    let words = ["addition", "subtraction", "multiplication", "division", "remainder", "comparison"];
    let ways = words.map(|word| format!("Sum {word} x")).join("\n").replace("Sum ", "Sum -> Sum ");
    fix(
        &format!("Top -> Sum | y\n{}\nSum -> x | z\n", ways.replacen("\nSum -> ", " | ", 1)),
        expect![[r#"
        Top -> Sum | y
        Sum -> x Sum' | z Sum'
        Sum' -> addition x Sum'
              | subtraction x Sum'
              | multiplication x Sum'
              | division x Sum'
              | remainder x Sum'
              | comparison x Sum'
              | ε
    "#]],
    );
}

#[test]
fn a_part_that_a_rewrite_repeats_gets_a_rule() {
    let text = "s ::= a b\na ::= b 'x' | ('p' 'q' | 'r' 's' | 't' 'u')+\nb ::= a 'y' | 'z'\n";
    let snapshot = Snapshot::from(text);
    let mut result = Rewritten::new(&snapshot);
    result.remove_left_recursion(|_| true).unwrap();
    expect![[r#"
        s ::= a b
        a ::= b 'x' | a'+
        a' ::= 'p' 'q' | 'r' 's' | 't' 'u'
        b ::= (a'+ 'y' | 'z') ('x' 'y')*
    "#]]
    .assert_eq(&result.snapshot().text);
}

#[test]
fn no_conflict_is_added_to_a_grammar_without_left_recursion() {
    let mut improved = 0;
    for (_, snapshot) in
        grammars(scaled(1200)).filter(|(_, snapshot)| !snapshot.analysis.left_recursive.contains(&true))
    {
        let result = fix_all(Rewritten::new(&snapshot));
        let (fixed, text) = (result.snapshot(), &snapshot.text);
        let [before, after] = [&snapshot, fixed].map(|snapshot| ll1_faults(snapshot).len());
        assert!(after < before || fixed.text == *text, "{text}gave\n{}", fixed.text);
        assert!(language(fixed, 5).keys().eq(language(&snapshot, 5).keys()), "{text}gave\n{}", fixed.text);
        improved += usize::from(after < before);
    }
    assert!(improved > scaled(100), "only {improved} grammars were improved");
}
