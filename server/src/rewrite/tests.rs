use expect_test::{Expect, expect};

use super::*;
use crate::base::text::apply;
use crate::testing::{BNF, Dialect, EBNF, grammars, language, random_grammar, rules_of};

fn result_of(snapshot: &Snapshot, which: Rewrite) -> String {
    match rewrite(snapshot, which) {
        Ok(result) => result.snapshot().text.clone(),
        Err(refusal) => format!("refused: {}", refusal.reason().plain()),
    }
}

fn fix(text: &str, expected: Expect) {
    expected.assert_eq(&result_of(&text.into(), Rewrite::FixAll));
}

fn on_rule(text: &str, name: &str, which: fn(RuleId) -> Rewrite, expected: Expect) {
    let snapshot = Snapshot::from(text);
    expected.assert_eq(&result_of(&snapshot, which(snapshot.find_rule(name).unwrap())));
}

fn formatted(text: &str) -> String {
    apply(text, &format(&text.into(), Span::new(0, text.len())).unwrap_or_default())
}

#[test]
fn the_textbooks_answers() {
    fix(
        include_str!("../../../tests/cases/plain/calls.grammar"),
        expect![[r#"
        Expr → Term Expr'
        Expr' → + Term Expr' | ϵ
        Term → Primary Term'
        Term' → * Primary Term' | ϵ
        Primary → Id Primary' | (Expr)
        Primary' → ( OptArgs ) | ϵ
        OptArgs → ϵ | Args
        Args → Expr Args'
        Args' → , Expr Args' | ϵ
    "#]],
    );
    fix(
        include_str!("../../../tests/cases/plain/comparison.grammar"),
        expect![[r#"
            C -> id C'
            C' -> == num | != num | < num
        "#]],
    );
    on_rule(
        "S -> A a | b\nA -> A c | S d | ε\n",
        "S",
        Rewrite::RemoveLeftRecursion,
        expect![[r#"
        S -> A a | b
        A -> b d A' | A'
        A' -> c A' | a d A' | ε
    "#]],
    );
}

#[test]
fn cycles_and_nullable_prefixes() {
    fix(
        "A -> A | a\n",
        expect![[r#"
        A -> a
    "#]],
    );
    fix(
        "S -> S S | a | ε\n",
        expect![[r#"
            S -> S' | ε
            S' -> a S''
            S'' -> S' | ε
        "#]],
    );
    fix(
        "S -> a | U\nU -> U b\n",
        expect![[r#"
        S -> a
    "#]],
    );
}

#[test]
fn each_notation_gets_its_own_style() {
    fix(
        "e ::= e \"+\" t | e \"-\" t | t\nt ::= \"x\" | \"x\" \"!\"\n",
        expect![[r#"
        e ::= t ("+" t | "-" t)*
        t ::= "x" "!"?
    "#]],
    );
    fix(
        "sum = sum, '+', term | term ;\nterm = 'x', 'y' | 'x', 'z' ;\n",
        expect![[r#"
        sum = term, { '+', term } ;
        term = 'x', ( 'y' | 'z' ) ;
    "#]],
    );
    fix(
        "E->E+T/T\nT->a",
        expect![[r#"
        E->TE'
        E'->+TE'/ε
        T->a"#]],
    );
    fix(
        "<list>  ::= <list> , <item>\n          | <item>\n<item>  ::= x | <empty>\n",
        expect![[r#"
        <list>  ::= <item> <list-tail>
        <list-tail> ::= , <item> <list-tail>
                      | <empty>
        <item>  ::= x | <empty>
    "#]],
    );
    fix(
        "%%\narg_list\n\t: arg_list ',' X\n\t| X\n\t;\n",
        expect![[r#"
        %%
        arg_list
        	: X arg_list_tail
        	;
        arg_list_tail
        	: ',' X arg_list_tail
        	| /* empty */
        	;
    "#]],
    );
    fix(
        "@top P { list }\nlist { list \",\" X | X }\n",
        expect![[r#"
        @top P { list }
        list { X ("," X)* }
    "#]],
    );
    fix(
        "list:\n    list , x\n    x\n",
        expect![[r#"
        list:
            x list'
        list':
            , x list'
            ε
    "#]],
    );
    assert_eq!(result_of(&"A -> A x | y\r\nB -> z".into(), Rewrite::FixAll), "A -> y A'\r\nA' -> x A' | ε\r\nB -> z");
}

#[test]
fn comments_are_kept() {
    fix(
        "# above\nS -> a b # first\n   | a c # second\n   | d   # third\n   | e f # last\n",
        expect![[r#"
        # above
        # first
        # second
        S -> a S'
           | d   # third
           | e f # last
        S' -> b
            | c
    "#]],
    );
}

#[test]
fn refusals_name_their_cause() {
    on_rule(
        "%%\ns: s 'x' { f(); } | 'y' ;",
        "s",
        Rewrite::RemoveLeftRecursion,
        expect!["refused: `s` has actions or annotations that a rewrite would drop."],
    );
    on_rule("s -> s \"x\" | ( \"y\"", "s", Rewrite::RemoveLeftRecursion, expect!["refused: `s` has a syntax error."]);
    on_rule(
        "S -> A | B\nA -> a A x | b\nB -> a B y | c",
        "S",
        Rewrite::LeftFactor,
        expect![
            "refused: `S` cannot be left-factored: its alternatives have no common prefix, and expanding their first symbols finds none that settles them."
        ],
    );
    on_rule("S -> a S | b", "S", Rewrite::Inline, expect!["refused: `S` uses itself, so it cannot be inlined."]);
    on_rule(
        &format!("S -> {}\nA -> a | b", "A ".repeat(40)),
        "A",
        Rewrite::Inline,
        expect!["refused: The result would be huge: it is past the size limit for rewrites."],
    );
}

#[test]
fn restructuring() {
    on_rule(
        "S -> x A y\n\n# about A\nA -> a | ε\n",
        "A",
        Rewrite::Inline,
        expect![[r#"
        S -> x a y | x y

        # about A
    "#]],
    );
    on_rule(
        "s -> \"x\" op \"y\"\nop -> \"+\" | \"-\"\n",
        "op",
        Rewrite::Inline,
        expect![[r#"
        s -> "x" ("+" | "-") "y"
    "#]],
    );
    on_rule(
        "list -> \"[\" ( item ( \",\" item )* )? \"]\"\nitem -> \"x\"+\n",
        "list",
        |rule| Rewrite::ExpandOperators(Some(rule)),
        expect![[r#"
        list -> "[" list_opt "]"
        list_opt -> item list_tail | ε
        list_tail -> "," item list_tail | ε
        item -> "x"+
    "#]],
    );
    expect![[r#"
        S -> a S' | d
        S' -> b c
    "#]]
    .assert_eq(&result_of(&"S -> a b c | d\n".into(), Rewrite::Extract(Span::new(6, 10))));
    expect![[r#"
        S -> a
    "#]]
    .assert_eq(&result_of(&"S -> a | U b\nU -> u U\nX -> x\n".into(), Rewrite::RemoveUseless));
}

#[test]
fn every_rewrite_keeps_the_language() {
    let mut applied = 0;
    for (_, snapshot) in grammars(300) {
        let (grammar, text) = (snapshot.grammar(), &snapshot.text);
        let of_rule = |rule| {
            [
                Rewrite::RemoveLeftRecursion(rule),
                Rewrite::LeftFactor(rule),
                Rewrite::Merge(rule),
                Rewrite::Ll1Ladder(rule),
                Rewrite::Inline(rule),
                Rewrite::ExpandOperators(Some(rule)),
            ]
        };
        let selections = grammar.spans.windows(2).take(3).map(|pair| Rewrite::Extract(pair[0].cover(pair[1])));
        let sentences: Vec<String> = language(&snapshot, 4).into_keys().collect();
        for which in grammar
            .written_rules()
            .flat_map(of_rule)
            .chain(selections)
            .chain([Rewrite::ExpandOperators(None), Rewrite::RemoveUseless])
        {
            let result = match rewrite(&snapshot, which) {
                Ok(result) => result,
                Err(refusal) => {
                    assert!(!refusal.reason().plain().contains("notation"), "{which:?} on\n{text}");
                    continue;
                }
            };
            let new = result.snapshot();
            assert!(
                !new.syntax.has_errors() && new.syntax.notation.family == snapshot.syntax.notation.family,
                "{which:?} on\n{text}"
            );
            assert_eq!(
                language(new, 4).into_keys().collect::<Vec<_>>(),
                sentences,
                "{which:?} on\n{text}gave\n{}",
                new.text
            );
            assert_eq!(apply(text, &edits_between(text, &new.text)), new.text);
            applied += 1;
        }
    }
    assert!(applied > 1000, "only {applied} rewrites applied");
}

#[test]
fn fix_keeps_the_language_leaves_no_left_recursion_and_settles() {
    let mut fixed = 0;
    for (_, snapshot) in grammars(300) {
        let result = rewrite(&snapshot, Rewrite::FixAll).unwrap();
        let (new, text) = (result.snapshot(), &snapshot.text);
        assert!(!new.syntax.has_errors(), "{text}");
        assert!(language(new, 3).keys().eq(language(&snapshot, 3).keys()), "{text}gave\n{}", new.text);
        assert_eq!(result_of(new, Rewrite::FixAll), new.text, "{text}");
        if snapshot.analysis.productive[0] {
            assert!(!new.analysis.left_recursive.contains(&true), "{text}gave\n{}", new.text);
            fixed += usize::from(snapshot.analysis.left_recursive.contains(&true));
        }
    }
    assert!(fixed > 100, "only {fixed} grammars had left recursion to fix");
}

#[test]
fn the_formatter_aligns_arrows_and_bars() {
    expect![[r#"
        Expr -> Term Sum
        S    -> + Term Sum | ε   # why
              | x

        Longer-name → a b
            c
    "#]]
    .assert_eq(&formatted("Expr->Term   Sum  \nS  ->   + Term Sum|ε   # why\n  | x\n\nLonger-name → a  b\n    c\n"));
    expect![[r#"
        a   = 'x  y' '+' b ;
        broken   = ( '-'  ;
        NUM = [0-9]  [ 0-9]* ;
        b
          = 'p'
          | 'q'
          ;
    "#]]
    .assert_eq(&formatted(
        "a = 'x  y'   '+'  b ;\nbroken   = ( '-'  ;\nNUM   =  [0-9]  [ 0-9]* ;\nb\n  = 'p'\n      | 'q'\n ;\n",
    ));
    expect![[r#"
        1. E  -> T E'
        2. E' -> + T E'
        3.     | ε
    "#]]
    .assert_eq(&formatted("1. E -> T E'\n2. E' -> + T E'\n3. | ε\n"));
    expect![[r"
        Sum &\to T \mid a
        T   &\to b
               | c
    "]]
    .assert_eq(&formatted("Sum &\\to T  \\mid a\n  T   &\\to b\n   | c\n"));
    assert_eq!(formatted("%%\na:   'x'|'y';"), "%%\na:   'x'|'y';");
}

#[test]
fn the_formatter_keeps_an_alignment_that_holds_for_the_whole_file() {
    let aligned = "program     -> block\n\nblock       -> a\ndeclaration -> b\n\nx           -> c\n";
    assert_eq!(formatted(aligned), aligned);
    assert_eq!(formatted(&format!("{aligned}\nnew -> d\n")), format!("{aligned}\nnew         -> d\n"));
}

#[test]
fn formatting_settles_in_one_pass_and_keeps_the_grammar() {
    let compact = Dialect { preamble: "%notation compact\n", arrow: "->", joiner: "", bar: "/", ..BNF };
    let mut changed = 0;
    for seed in 0..1500 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (with_operators, dialect) =
            [(false, BNF), (true, EBNF), (true, Dialect { joiner: ", ", end: " ;\r\n", ..EBNF }), (false, compact)]
                [random.usize(..4)];
        let tidy = dialect.print(&random_grammar(seed, with_operators));
        let (preamble, rules) = tidy.split_at(dialect.preamble.len());
        let gaps = [" ", " ", " ", "   ", "\t", "\n      ", " /* c */ "];
        let text = preamble.to_string()
            + &rules
                .chars()
                .map(|c| if c == ' ' { gaps[random.usize(..gaps.len())].into() } else { c.to_string() })
                .collect::<String>();
        let once = formatted(&text);
        assert_eq!(formatted(&once), once, "{text}");
        assert_eq!(rules_of(&once.as_str().into()), rules_of(&text.as_str().into()), "{text}");
        assert!(once.chars().filter(|c| !c.is_whitespace()).eq(text.chars().filter(|c| !c.is_whitespace())), "{text}");
        changed += usize::from(once != text);
    }
    assert!(changed > 1200, "only {changed} texts were changed");
}
