//! `fix` on the kinds of grammar that people get stuck on, and the answers about lookahead.

use expect_test::expect;
use serde_json::json;

use crate::support::{project, run, shell};

#[test]
fn each_kind_of_dead_end_becomes_ll1_and_stays_short() {
    let mut fixed = 0;
    for entry in std::fs::read_dir(project("tests/repairs")).unwrap() {
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let result = shell("fix -", &text).out;
        assert!(
            shell("sets - --format json", &result).json()["ll1"] == true && result.len() <= 4 * text.len(),
            "{result}"
        );
        let [before, after] = [&text, &result].map(|grammar| {
            let listed = shell("generate - --count 100000 --max-length 8", grammar).out;
            listed.lines().map(String::from).collect::<std::collections::BTreeSet<_>>()
        });
        assert!(before.len() > 1 && before == after, "{result}");
        fixed += 1;
    }
    assert_eq!(fixed, 7);
}

#[test]
fn the_working_has_the_grammar_after_each_step() {
    expect![[r#"
        Given

        S -> A a | b
        A -> A c | S d | e
        %token e

        Step 1: wrote out the rules that `A` starts with

        S -> A a | b
        A -> A c | A a d | b d | e
        %token e

        Step 2: removed the direct left recursion from `A`

        S -> A a | b
        A -> b d A' | e A'
        A' -> c A' | a d A' | ε
        %token e

        Step 3: merged the ways through `S` that start alike, writing out `A` and `A'`; removed `A` and `A'`, now of no use

        S -> b S' | e S''
        S' -> d S'' | ε
        S'' -> c S'' | a S'
        %token e
    "#]].assert_eq(&shell("fix - --steps", "S -> A a | b\nA -> A c | S d | e\n%token e\n").out);
}

#[test]
fn sets_for_two_tokens_tell_ll_2_from_strong_ll_2() {
    let text = "M -> p P s | q P g s\nP -> g | ε\n";
    expect![[r#"
        -: BNF · 1 conflict · starts at M

        Rule  FIRST              FOLLOW
        M     [p s] [p g] [q g]  [$]
        P     [g] ε              [s $] [g s]

        The grammar is LL(2), but not strong LL(2).
    "#]]
    .assert_eq(&shell("sets - --lookahead 2", text).out);
    let sets = shell("sets - --lookahead 2 --format json", text).json();
    assert_eq!([&sets["llk"], &sets["strongLlk"]], [true, false]);
    assert_eq!(sets["nonterminals"][1]["follow"], json!([["s", "$"], ["g", "s"]]));
    let conflict = &shell("check - --format json", text).json()[0]["diagnostics"][0];
    assert_eq!([&conflict["lookaheadNeeded"], &conflict["strongLookahead"]], [&json!(2), &json!(null)]);
}

#[test]
fn a_trace_goes_on_through_an_allowed_conflict() {
    let trace = |allow: &str| {
        run(
            &["parse", "-", "--trace", "--input", "if x else x"],
            format!("S -> if S Else | x\n{allow}Else -> else S | ε\n"),
        )
        .out
    };
    let allowed = trace("%allow first-follow-conflict\n");
    assert!(allowed.contains("Else → else S (allowed conflict)") && allowed.contains("accept\n"), "{allowed}");
    assert!(allowed.contains("is allowed, so the trace goes on by the first way, `else S`."));
    assert!(trace("").contains("stop: conflict"));
}
