use expect_test::{Expect, expect};

use super::*;
use crate::explain::conflicts::ConflictExplainer;

fn check(text: &str, expected: Expect) {
    let snapshot = Snapshot::from(text);
    let (mut writer, mut explainer) = (DiagnosticWriter::new(&snapshot), ConflictExplainer::new(&snapshot));
    let mut out = String::new();
    for diagnostic in find_all(&snapshot).into_iter().map(|finding| writer.describe(finding)) {
        let Finding { code, severity, span, .. } = diagnostic.finding;
        out += &format!("{} {} at `{}`: {}\n", severity.name(), code.name(), span.of(text), diagnostic.message.plain());
        out.extend(
            diagnostic
                .related
                .iter()
                .map(|remark| format!("  see `{}`: {}\n", remark.span.of(text), remark.message.plain())),
        );
        let explanation = explainer.explanation(diagnostic.finding.fault());
        out.extend(explanation.example.iter().chain(&explanation.verdict).map(|line| format!("  {}\n", line.plain())));
    }
    expected.assert_eq(&out);
}

#[test]
fn the_dangling_else_is_proved_ambiguous() {
    check(
        "S -> if c S Else | x\nElse -> else S | ε",
        expect![[r#"
        warning first-follow-conflict at `else S`: `else` can start `else S` and can also follow `Else`, which may be empty.
          see `S`: In `S → if c S Else`, `S` can be followed by `Else`, which can start with `else`.
          After `if c if c x`, with `else` next, the parser can
          take `Else → else S`, as in `if c if c x • else x`, or
          take `Else → ε`, as in `if c if c x • else x`.
          The grammar is ambiguous: `if c if c x else x` has two trees.
    "#]],
    );
}

#[test]
fn alternatives_that_clash_alike_are_one_conflict_that_two_tokens_settle() {
    check(
        "C -> id == num | id != num | id < num",
        expect![[r#"
        warning first-first-conflict at `id != num`: In `C`, `id == num`, `id != num` and `id < num` can all start with `id`.
          see `id == num`: This also starts with `id`.
          see `id < num`: This also starts with `id`.
          At the start, with `id` next, the parser can
          take `C → id == num`, as in `• id == num`, or
          take `C → id != num`, as in `• id != num`.
          2 tokens of lookahead would settle this.
    "#]],
    );
}

#[test]
fn a_conflict_is_not_called_an_ambiguity_without_proof() {
    check(
        "S -> A x | B y\nA -> a A | a b\nB -> a B | b",
        expect![[r#"
            warning first-first-conflict at `B y`: In `S`, `A x` and `B y` can both start with `a`.
              see `A x`: This also starts with `a`.
              At the start, with `a` next, the parser can
              take `S → A x`, as in `• a b x`, or
              take `S → B y`, as in `• a b y`.
              No lookahead settles this: both ways can start with any number of `a`.
            warning first-first-conflict at `a b`: In `A`, `a A` and `a b` can both start with `a`.
              see `a A`: This also starts with `a`.
              At the start, with `a` next, the parser can
              take `A → a A`, as in `• a a b x`, or
              take `A → a b`, as in `• a b x`.
              2 tokens of lookahead would settle this.
        "#]],
    );
}

#[test]
fn left_recursion_folds_its_own_conflicts_and_no_others() {
    check(
        "E -> E + E | a b | a c",
        expect![[r#"
            error left-recursion at `E`: `E` is left-recursive: it can start with itself. A top-down parser would never return.
              see `E`: `E` can start with `E` here.
              The grammar is ambiguous: `a b + a b + a b` has two trees.
            warning first-first-conflict at `a c`: In `E`, `a b` and `a c` can both start with `a`.
              see `a b`: This also starts with `a`.
              At the start, with `a` next, the parser can
              take `E → a b`, as in `• a b`, or
              take `E → a c`, as in `• a c`.
              2 tokens of lookahead would settle this.
        "#]],
    );
    check(
        "A -> N B x | y\nB -> ( A | \"z\" )\nN -> \"n\"?",
        expect![[r#"
            error left-recursion at `B`: `A` is left-recursive: `A → B → A` (`N` can be empty). A top-down parser would never return.
              see `B`: `A` can start with `B` here.
              see `A`: `B` can start with `A` here.
            warning first-follow-conflict at `"n"?`: `n` can both start and follow `"n"?`, so the parser cannot tell whether to enter or skip it.
              see `N`: In `A → N B x`, `N` can be followed by `B`, which can start with `n`.
              At the start, with `n` next, the parser can
              enter `"n"?`, as in `• n y x`, or
              skip `"n"?`, as in `• n y x x`.
              The grammar is ambiguous: `n y x x` has two trees.
        "#]],
    );
}

#[test]
fn ebnf_conflicts_point_at_the_subexpression() {
    check(
        "a -> ( \"w\"? )* \"end\"",
        expect![[r#"
            warning empty-repetition at `( "w"? )*`: `"w"?` can be empty, so this loop can go round for ever without reading a token.
              The grammar is ambiguous: `end` has two trees.
        "#]],
    );
    check(
        "a -> b \",\"\nb -> \"x\" ( \",\" \"x\" )+ [ c ]\nc -> \"y\"?",
        expect![[r#"
        warning first-follow-conflict at `( "," "x" )+`: `,` can both start and follow `( "," "x" )+`, so the parser cannot tell whether to repeat or stop.
          see `b`: In `a → b ","`, `b` can be followed by `,`.
          After `x , x`, with `,` next, the parser can
          repeat `( "," "x" )+`, as in `x , x • , x ,`, or
          stop `( "," "x" )+`, as in `x , x • ,`.
          2 tokens of lookahead would settle this.
        warning nullable-conflict at `[ c ]`: `[ c ]` is optional, and what it holds can be empty too.
          After `x , x`, with `,` next, the parser can
          enter `[ c ]`, as in `x , x • ,`, or
          skip `[ c ]`, as in `x , x • ,`.
          The grammar is ambiguous: `x , x ,` has two trees.
    "#]],
    );
}

#[test]
fn the_copies_that_a_count_makes_are_one_conflict() {
    assert_eq!(ll1_faults(&Snapshot::from("s ::= ('a'?){3} 'b'")).len(), 1);
}

#[test]
fn only_the_cause_of_unproductive_rules_is_reported() {
    check(
        "S -> a | T\nT -> b U\nU -> c U",
        expect![[r#"
        error unproductive-rule at `U`: `U` derives no sentence: every alternative needs `U` again.
    "#]],
    );
}

#[test]
fn a_wrong_first_rule_is_one_warning() {
    check(
        "atom -> x\nsum -> term + sum | y\nterm -> atom * atom\nprogram -> z sum",
        expect![[r#"
        warning unreachable-rule at `program`: Most rules cannot be reached from the first rule, `atom`. Is `program` the start? It reaches 4 of 4 rules.
    "#]],
    );
}

#[test]
fn undefined_names() {
    check(
        "Stmt -> Exprr ; | Block | print id | Id NUMBER\nExpr -> x\nPrint -> print\n%start Stmt Print Expr Missing",
        expect![[r#"
        warning undefined-symbol at `Exprr`: `Exprr` has no rule, so it is read as a terminal. Did you mean `Expr`?
          see `Expr`: `Expr` is defined here.
        hint undefined-symbol at `Block`: `Block` is spelt like a rule but has none, so it is read as a terminal.
        warning undefined-symbol at `Missing`: There is no rule `Missing` to start from.
    "#]],
    );
    // Beside names in brackets of any kind, a bare word is plainly a terminal.
    check("⟨Stmt⟩ → ⟨Expr⟩ Stop | x y z\n⟨Expr⟩ → w", expect![""]);
    check(
        "%token <b>\n<s> ::= <a> <b> c",
        expect![[r#"
        warning undefined-symbol at `<a>`: `a` has no rule, so it is read as a terminal.
    "#]],
    );
}

#[test]
fn allow_holds_for_one_code_in_one_rule() {
    check(
        "S -> A | B\n# %allow first-first-conflict\nA -> a | a\nB -> b | b\n%allow frist-first-conflict",
        expect![[r#"
        warning first-first-conflict at `b`: In `B`, `b` and `b` can both start with `b`.
          see `b`: This also starts with `b`.
          At the start, with `b` next, the parser can
          take `B → b`, as in `• b`, or
          take `B → b`, as in `• b`.
          The grammar is ambiguous: `b` has two trees.
        error syntax at `frist-first-conflict`: `frist-first-conflict` is no diagnostic that can be allowed. Did you mean `first-first-conflict`?
    "#]],
    );
}

#[test]
fn a_broken_rule_leaves_the_others_their_diagnostics() {
    check(
        "a -> b \"+\" | a \"-\"\nb -> b ( \"x\"",
        expect![[r#"
        error left-recursion at `a`: `a` is left-recursive: it can start with itself. A top-down parser would never return.
          see `a`: `a` can start with `a` here.
        error syntax at `(`: This `(` is never closed.
    "#]],
    );
}

#[test]
fn examples_are_checked() {
    check(
        "S -> id + S | ε\n%accept id+id+\n%accept id id\n// %reject id +\n%accept\n%reject ?\n%accept id ? +",
        expect![[r#"
        error failed-example at `id`: The grammar rejects this sentence. Expected `+`, not `id`.
        error failed-example at `%reject id +`: The grammar accepts this sentence.
        error failed-example at `?`: The grammar rejects this sentence. `?` is no token of the grammar. Expected `+`.
    "#]],
    );
}

#[test]
fn an_lr_tools_file_is_checked_for_ll1_only_on_request() {
    check("%%\nlist: list 'x' | 'x' ;", expect![""]);
    check(
        "/* %check ll1 */\n%%\nlist: list 'x' | 'x' ;",
        expect![[r#"
        error left-recursion at `list`: `list` is left-recursive: it can start with itself. A top-down parser would never return.
          see `list`: `list` can start with `list` here.
    "#]],
    );
}

#[test]
fn a_grammar_that_is_not_ll1_always_has_a_finding_that_says_why() {
    for (_, snapshot) in crate::testing::grammars(crate::testing::scaled(3000)) {
        assert!(snapshot.analysis.is_ll1() || !ll1_faults(&snapshot).is_empty(), "{}", snapshot.text);
    }
}
