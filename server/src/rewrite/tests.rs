//! What holds for every rewrite, and the helpers for the tests beside each.

use expect_test::{Expect, expect};

use super::*;
use crate::base::text::apply;
use crate::testing::{grammars, language, scaled};

pub fn result_of(snapshot: &Snapshot, which: Rewrite) -> String {
    match rewrite(snapshot, which) {
        Ok(result) => result.snapshot().text.clone(),
        Err(refusal) => format!("refused: {}", refusal.reason().plain()),
    }
}

pub fn fix(text: &str, expected: Expect) {
    expected.assert_eq(&result_of(&text.into(), Rewrite::FixAll));
}

pub fn on_rule(text: &str, name: &str, which: fn(RuleId) -> Rewrite, expected: Expect) {
    let snapshot = Snapshot::from(text);
    expected.assert_eq(&result_of(&snapshot, which(snapshot.find_rule(name).unwrap())));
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
fn every_rewrite_keeps_the_language() {
    let mut applied = 0;
    for (_, snapshot) in grammars(scaled(300)) {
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
                !new.syntax.has_syntax_errors() && new.syntax.format() == snapshot.syntax.format(),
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
    assert!(applied > scaled(1000), "only {applied} rewrites applied");
}

#[test]
fn fix_keeps_the_language_leaves_no_left_recursion_and_settles() {
    let mut fixed = 0;
    for (_, snapshot) in grammars(scaled(300)) {
        let result = rewrite(&snapshot, Rewrite::FixAll).unwrap();
        let (new, text) = (result.snapshot(), &snapshot.text);
        assert!(!new.syntax.has_syntax_errors(), "{text}");
        assert!(language(new, 3).keys().eq(language(&snapshot, 3).keys()), "{text}gave\n{}", new.text);
        assert_eq!(result_of(new, Rewrite::FixAll), new.text, "{text}");
        if snapshot.analysis.productive[0] {
            assert!(!new.analysis.left_recursive.contains(&true), "{text}gave\n{}", new.text);
            fixed += usize::from(snapshot.analysis.left_recursive.contains(&true));
        }
    }
    assert!(fixed > scaled(100), "only {fixed} grammars had left recursion to fix");
}
