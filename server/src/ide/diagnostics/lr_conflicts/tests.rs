use expect_test::expect;

use super::*;
use crate::base::budget::Budget;
use crate::base::limits;
use crate::ide::diagnostics::tests::{check_fixes, first_fix};
use crate::ide::diagnostics::{Change, DiagnosticWriter};
use crate::snapshot::lr_conflicts::Tally;
use crate::testing::{BNF, Dialect, EBNF, language, random_grammar, scaled};

#[test]
fn each_way_of_writing_precedence_has_its_own_fixes() {
    check_fixes(
        "%check lalr\nE -> E + E | n",
        expect![[r#"
            shift-reduce-conflict
              Add `%left +`, to read `(a + b) + c`
              Add `%right +`, to read `a + (b + c)`
              Allow this conflict in `E`
        "#]],
    );
    check_fixes(
        "%%\ne: e '+' e | 'n';",
        expect![[r#"
            shift-reduce-conflict
              Add `%left '+'`, to read `(a + b) + c`
              Add `%right '+'`, to read `a + (b + c)`
              Expect 1 shift/reduce conflict (`%expect 1`)
        "#]],
    );
    check_fixes(
        "@top T { e }\ne { e \"+\" e | \"n\" }",
        expect![[r#"
            shift-reduce-conflict
              Add `!sum`, to read `(a + b) + c`
              Add `!sum`, to read `a + (b + c)`
              Let the parser try both: add `~e` on each side
        "#]],
    );
}

#[test]
fn a_wrong_expectation_is_put_right() {
    check_fixes(
        "%expect 1\n%%\ns: 'n';",
        expect![[r#"
            broken-expect
              Expect no conflict (`%expect 0`)
        "#]],
    );
}

#[test]
fn all_operators_get_their_usual_levels_at_once() {
    expect![[r#"
        Give `PLUS`, `T_STAR`, `OROR`, `POW`, `-` and 4 more a precedence, to read `- (a ** b)`, `a ** (b !)` and `a ** (b ** c)`
        %token N PLUS T_STAR OROR POW "**"
        %right '?' ':'
        %left OROR
        %left PLUS '-'
        %left T_STAR
        %precedence UNARY
        %right "**"
        %precedence '!'
        %%
        e: e PLUS e | e T_STAR e | e OROR e | e "**" e
         | e '-' e | '-' e %prec UNARY | e '!' | e '?' e ':' e | N;
    "#]].assert_eq(&first_fix(
        "%token N PLUS T_STAR OROR POW \"**\"\n%%\ne: e PLUS e | e T_STAR e | e OROR e | e \"**\" e\n | e '-' e | '-' e | e '!' | e '?' e ':' e | N;",
    ));
    expect![[r#"
        Add `%precedence NEG`, to read `(- a) + b` and `- (a ^ b)`
        %left '+' '-'
        %precedence NEG
        %right '^'
        %%
        e: '-' e %prec NEG | e '+' e | e '-' e | e '^' e | 'n';
    "#]]
    .assert_eq(&first_fix("%left '+' '-'\n%right '^'\n%%\ne: '-' e %prec NEG | e '+' e | e '-' e | e '^' e | 'n';"));
}

#[test]
fn an_operator_gets_its_usual_level_from_a_conflict_that_only_waits_for_it() {
    let text = "%right 'p'\n%left '*'\n%%\ns: 'p' e | 'p' e s | '+' ';';\ne: e '+' e | e '*' e | '-' e %prec '*' | 'n' | 'p' 'n' o;\no: %empty %prec 'p' | '+' 'x';";
    let snapshot = Snapshot::from(text);
    let mut findings = find_lr(&snapshot, Patience::Wait).unwrap();
    let early = findings.iter().find(|finding| finding.span.of(text).contains("%empty")).unwrap();
    let titles = Vec::from_iter(early.fixes(&snapshot).iter().map(|fix| fix.title.plain()));
    assert!(titles.iter().any(|title| title.starts_with("Add `%left '+'`, to read `a + (b * c)`")), "{titles:?}");
    assert!(!titles.iter().any(|title| title.starts_with("Shift")), "{titles:?}");
    gather(&snapshot, &mut findings);
    assert!(!findings.iter().any(|finding| finding.span.of(text).contains("%empty")));
}

#[test]
fn an_unknown_operator_has_each_choice_with_its_grouping() {
    check_fixes(
        "%token FOO\n%left '+'\n%left '*'\n%%\ne: e FOO e | e '+' e | e '*' e | 'n';",
        expect![[r#"
        shift-reduce-conflict
          Add `%left FOO`, to read `a * (b FOO c)` and `(a FOO b) FOO c`
          Add `%right FOO`, to read `a * (b FOO c)` and `a FOO (b FOO c)`
          Add `%left FOO`, to read `a + (b FOO c)`, `a FOO (b * c)` and `(a FOO b) FOO c`
          Add `%left FOO`, to read `a FOO (b + c)` and `(a FOO b) FOO c`
          Add `FOO` to `%left '*'`, to read `a + (b FOO c)` and `(a FOO b) * c`
          Expect 5 shift/reduce conflicts (`%expect 5`)
        shift-reduce-conflict
          Add `%left FOO`, to read `a * (b FOO c)` and `(a FOO b) FOO c`
          Add `%right FOO`, to read `a * (b FOO c)` and `a FOO (b FOO c)`
          Add `%left FOO`, to read `a + (b FOO c)`, `a FOO (b * c)` and `(a FOO b) FOO c`
          Add `%left FOO`, to read `a FOO (b + c)` and `(a FOO b) FOO c`
          Add `FOO` to `%left '*'`, to read `a + (b FOO c)` and `(a FOO b) * c`
          Expect 5 shift/reduce conflicts (`%expect 5`)
        shift-reduce-conflict
          Add `%left FOO`, to read `a * (b FOO c)` and `(a FOO b) FOO c`
          Add `%right FOO`, to read `a * (b FOO c)` and `a FOO (b FOO c)`
          Add `%left FOO`, to read `a + (b FOO c)`, `a FOO (b * c)` and `(a FOO b) FOO c`
          Add `%left FOO`, to read `a FOO (b + c)` and `(a FOO b) FOO c`
          Add `FOO` to `%left '*'`, to read `a + (b FOO c)` and `(a FOO b) * c`
          Expect 5 shift/reduce conflicts (`%expect 5`)
    "#]],
    );
}

#[test]
fn a_marker_is_declared_among_the_others() {
    expect![[r#"
        Add `!postfix` and `!sum`, to read `a + (b * c)`
        @precedence { postfix, times @left, sum @left, or @left }
        @top T { e }
        e { "n" | e !times "*" e | e !sum "+" e | e !or "||" e | e !postfix "?" }
    "#]].assert_eq(&first_fix(
        "@precedence { times @left, or @left }\n@top T { e }\ne { \"n\" | e !times \"*\" e | e \"+\" e | e !or \"||\" e | e \"?\" }",
    ));
}

#[test]
fn operators_that_come_out_of_their_rule_get_levels() {
    expect![[r#"
        Inline `Op`, and add `%left +` and `%left *`, to read `a + (b * c)`, so that each operator has its own precedence (settles 2 conflicts)
        %left +
        %left *
        %check lalr
        E -> E + E | E * E | n
    "#]].assert_eq(&first_fix("%check lalr\nE -> E Op E | n\nOp -> + | *"));
}

#[test]
fn an_early_reduction_is_put_off() {
    let rules = "log: rosters | voyage;\nrosters: %empty | rosters CREW '.';\nvoyage: CREW '<';";
    expect![[r#"
        Spell out the empty alternative of `rosters`, so that the parser decides later (settles 1 conflict, and keeps the language)
        %token CREW
        %%
        log: %empty | rosters | voyage;
        rosters: CREW '.' | rosters CREW '.';
        voyage: CREW '<';
    "#]].assert_eq(&first_fix(&format!("%token CREW\n%%\n{rules}")));
    let rules = "book: page | book page;\npage: KEY '!' entries;\nentries: KEY '~' | entries KEY '~';";
    expect![[r#"
        Make `book` right-recursive, and inline `page`, so that the parser decides later (settles 1 conflict, and keeps the language)
        %token KEY
        %%
        book: KEY '!' entries | KEY '!' entries book;
        entries: KEY '~' | entries KEY '~';
    "#]].assert_eq(&first_fix(&format!("%token KEY\n%%\n{rules}")));
    expect![[r#"
        Make `L` left-recursive, so that the parser decides later (settles 1 conflict, and keeps the language)
        %check lalr
        S -> L , end
        L -> x | L , x
    "#]]
    .assert_eq(&first_fix("%check lalr\nS -> L , end\nL -> x | x , L"));
    expect![[r#"
        Spell out the empty alternative of `mods`, so that the parser decides later (settles 1 conflict, and keeps the language)
        @top T { Decl | "n" "(" }
        Decl { "n" ";" | mods "n" ";" }
        mods { "a" | "b" }
    "#]].assert_eq(&first_fix(
        "@top T { Decl | \"n\" \"(\" }\nDecl { mods \"n\" \";\" }\nmods { \"\" | \"a\" | \"b\" }",
    ));
}

#[test]
fn a_rewrite_that_cannot_keep_the_actions_is_advice() {
    let rules = "book: page | book page { add($2); };\npage: KEY '!' entries;\nentries: KEY '~' | entries KEY '~';";
    expect![[r#"
        Make `book` right-recursive, and inline `page`, so that the parser decides later (settles 1 conflict, and keeps the language)
        Advice: The actions of `book` would run in the opposite order, and have to be written anew. Write `book → KEY '!' entries` and `book → KEY '!' entries book` in place of `book → page`, `book → book page` and `page → KEY '!' entries`.
    "#]].assert_eq(&first_fix(&format!("%token KEY\n%%\n{rules}")));
}

#[test]
fn a_conflict_that_merging_makes_needs_no_rewrite() {
    let fixed = first_fix("%%\ns: 'a' x 'c' | 'a' y 'd' | 'b' y 'c' | 'b' x 'd';\nx: 'e';\ny: 'e';");
    assert!(fixed.starts_with("Keep the states apart: add `%define lr.type ielr`\n%define lr.type ielr\n"), "{fixed}");
}

#[test]
fn a_rewrite_is_not_offered_where_precedence_would_hide_the_conflict() {
    // With `a` written out, `s → 'x'` would have a level, and would win over the second `'x'` in silence.
    let snapshot = Snapshot::from("%left 'x'\n%%\ntop: s 'x' 'y' | 'x' 'x' 'z';\ns: a;\na: 'x' %prec NONE;");
    let conflict = LrConflict::all(&snapshot, snapshot.checked_table(Patience::Wait).unwrap().unwrap()).remove(0);
    let hiding = snapshot.with_text("%left 'x'\n%%\ntop: s 'x' 'y' | 'x' 'x' 'z';\ns: 'x';".into());
    let (baseline, table) =
        (progress::Baseline::of(&snapshot, &conflict, false), hiding.checked_table(Patience::Wait).unwrap().unwrap());
    assert!(baseline.conflicts_left(&hiding, table).is_empty() && !baseline.is_improved_by(&hiding, table));
}

#[test]
fn two_tokens_are_said_to_do_only_where_they_do() {
    let two_do = |rules: &str| {
        let snapshot = Snapshot::from(format!("%check lalr\n{rules}").as_str());
        let conflict = LrConflict::all(&snapshot, snapshot.checked_table(Patience::Wait).unwrap().unwrap()).remove(0);
        crate::explain::conflicts::ConflictExplainer::new(&snapshot).inspect_lr(&conflict).unwrap().two_tokens_decide
    };
    assert!(two_do("S -> A x y | B x z\nA -> a\nB -> a"));
    assert!(two_do("S -> A x | a x z\nA -> a"));
    assert!(!two_do("S -> A x x y | B x x z\nA -> a\nB -> a"));
    assert!(!two_do("S -> A X E y | a x y z\nA -> a\nX -> x\nE -> ε"));
}

#[test]
fn precedence_names_the_input_that_it_loses_in_an_ambiguous_grammar_too() {
    let effects = |text: &str| {
        let snapshot = Snapshot::from(text);
        let finding = find_lr(&snapshot, Patience::Wait).unwrap().remove(0);
        let Cause::Lr(conflict) = &finding.cause else { panic!("{text}") };
        let title = |fix: Fix| match &fix.change {
            Change::Precedence(edits) => {
                Some(format!("{}{}\n", fix.title.plain(), effect(&snapshot, conflict, edits)?.plain()))
            }
            _ => None,
        };
        finding.fixes(&snapshot).into_iter().filter_map(title).take(2).collect::<String>()
    };
    let texts = [
        "%%\ns: r r;\nr: 'b' | %empty;",
        "%%\ns: 'a' o p;\no: %empty | 'b' 'c';\np: %empty | 'b' 'c' | 'b' 'd';",
        "%%\nl: %empty | l s;\ns: e | '(' 'i' ',' 'i' ')' '=' e;\ne: 'i' | 'i' '(' e ')' | '(' e ')';",
        "@top P { R R '.' }\nR { 'b' | '' }",
        "%%\ns: 'i' s | 'i' s 'e' s | 'x';",
    ];
    expect![[r#"
        Shift `b`: add `%prec R_LOW` (settles 1 conflict)
        Reduce before `b`: add `%prec R_HIGH` (settles 1 conflict, but the parser then rejects `b b`)

        Shift `b`: add `%prec O_LOW` (settles 1 conflict, but the parser then rejects `a b d`)

        Shift `(`: add `%precedence 'i'` and `%precedence '('` (settles 1 conflict, but the parser then rejects `i ( i , i ) = i`)
        Reduce before `(`: add `%precedence '('` and `%precedence 'i'` (settles 1 conflict, but the parser then rejects `i ( ( i ( i ) ) )`)

        Shift `b`: add `!r` (settles 1 conflict)
        Reduce before `b`: add `!r` (settles 1 conflict, but the parser then rejects `b b .`)

        Shift `e`: add `%precedence 'i'` and `%precedence 'e'` (settles 1 conflict)
        Shift `e`: add `%prec S_LOW` (settles 1 conflict)
    "#]].assert_eq(&texts.map(effects).join("\n"));
}

#[test]
fn conflicts_of_one_cause_are_one_message() {
    let snapshot = Snapshot::from(
        "%left '*'\n%%\ns: 'i' s | 'i' s 'e' s | e ';' | t 'x' 'y' | u 'x' 'z';\ne: e '*' e | e '+' e | 'n';\nt: 'a' | 'b';\nu: 'a' | 'b';",
    );
    let mut findings = find_lr(&snapshot, Patience::Wait).unwrap();
    gather(&snapshot, &mut findings);
    let line = |finding: Finding| {
        let said = DiagnosticWriter::new(&snapshot).describe(finding);
        let places = Vec::from_iter(said.related.iter().map(|remark| remark.span.of(&snapshot.text)));
        format!("{} {places:?}\n", said.message.plain())
    };
    expect![[r#"
        With `"e"` next, the LALR(1) parser can reduce `s → 'i' s` or shift. ["'e'"]
        With `*` or `+` next, the LALR(1) parser can reduce `e → e '+' e` or shift. 1 more production has a conflict of the same cause. ["'+'", "e '*' e"]
        With `x` next, the LALR(1) parser can reduce `u → 'a'` or reduce `t → 'a'`. 1 more production has a conflict of the same cause. ["'a'", "'b'"]
    "#]].assert_eq(&findings.into_iter().map(line).collect::<String>());
}

#[test]
fn each_rewrite_keeps_the_language_and_only_takes_conflicts_away() {
    let dialects = [
        Dialect { preamble: "%check lalr\n", ..BNF },
        Dialect { preamble: "%notation ebnf\n%check lalr\n", ..EBNF },
        Dialect { preamble: "%%\n", token: "'{}'", arrow: ": ", empty: "%empty", end: ";\n", ..BNF },
    ];
    let mut cured = [0; 3];
    for seed in 0..scaled(3000) {
        let text = dialects[seed % 3].print(&random_grammar(seed as u64, seed % 3 == 1));
        let (snapshot, table_of) = (Snapshot::from(text.as_str()), |file: &Snapshot| {
            file.checked_table(Patience::Wait).unwrap().unwrap().clone()
        });
        let table = table_of(&snapshot);
        let Some(conflict) = LrConflict::all(&snapshot, &table).pop() else { continue };
        let Some(found) = rewrites::cure(&snapshot, &conflict, &mut Budget::new(limits::CURE_STEPS / 8)) else {
            continue;
        };
        let (new, both) = (&found.result.snapshot, format!("{text}\n{}", found.result.snapshot.text));
        assert!(Tally::of_table(new, &table_of(new)).total() < Tally::of_table(&snapshot, &table).total(), "{both}");
        let tokens = |file: &Snapshot| {
            Vec::from_iter(table_of(file).clashes().iter().map(|it| file.terminal_name(it.token).to_string()))
        };
        assert!(tokens(new).iter().all(|token| tokens(&snapshot).contains(token)), "{both}");
        assert!(language(&snapshot, 5).keys().eq(language(new, 5).keys()), "{both}");
        cured[seed % 3] += 1;
    }
    assert!(cured.iter().all(|&number| number > scaled(5)), "{cured:?}");
}
