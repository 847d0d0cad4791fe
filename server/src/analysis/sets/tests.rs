//! The sets, their reasons and their rounds, against the plain fixed point of `testing`.

use std::collections::BTreeSet;

use crate::analysis::testing::budget;
use crate::analysis::*;
use crate::base::index::Id;
use crate::snapshot::Snapshot;
use crate::testing::{Reference, grammars, scaled};

fn names(snapshot: &Snapshot, tokens: impl IntoIterator<Item = TerminalId>) -> BTreeSet<String> {
    tokens.into_iter().map(|token| snapshot.terminal_name(token).into()).collect()
}

#[test]
fn sets_conflicts_and_recursion_equal_the_naive_fixed_point() {
    for (rules, snapshot) in grammars(scaled(3000)) {
        let (analysis, reference, text) = (&snapshot.analysis, Reference::of(&rules, 1), &snapshot.text);
        for rule in analysis.grammar.written_rules() {
            let mut first = names(&snapshot, analysis.first(rule).iter());
            first.extend(analysis.nullable[rule].then(String::new));
            assert_eq!(first, reference.first[rule.index()], "{text}");
            assert_eq!(names(&snapshot, analysis.follow(rule).iter()), reference.follow[rule.index()], "{text}");
            assert_eq!(analysis.left_recursive[rule], reference.is_left_recursive(rule.index()), "{text}");
            let own = analysis.conflicts.iter().filter(|conflict| analysis.grammar.rules[conflict.rule].owner == rule);
            assert_eq!(
                names(&snapshot, own.flat_map(|conflict| conflict.tokens.clone())),
                reference.clashes(rule.index()),
                "{text}"
            );
        }
    }
}

#[test]
fn sets_of_more_than_one_word_keep_their_order() {
    let tokens: Vec<String> = (0..200).map(|number| format!("t{number}")).collect();
    let every_other = |from: usize| tokens.iter().skip(from).step_by(2).cloned().collect::<Vec<_>>().join(" | ");
    let snapshot = Snapshot::from(
        format!("S -> {} X\nX -> Odd | Even\nOdd -> {}\nEven -> {}", tokens.join(" "), every_other(1), every_other(0))
            .as_str(),
    );
    assert_eq!(snapshot.first_members(snapshot.find_rule("X").unwrap(), 999), tokens);
    assert!(snapshot.analysis.is_ll1());
}

#[test]
fn every_member_has_contributors_and_a_chain_that_ends_at_the_token() {
    for (_, snapshot) in grammars(scaled(1500)) {
        let (analysis, grammar, text) = (&snapshot.analysis, snapshot.grammar(), &snapshot.text);
        for (rule, token) in
            grammar.written_rules().flat_map(|rule| grammar.all_terminals().map(move |token| (rule, token)))
        {
            for kind in [SetKind::First, SetKind::Follow] {
                let (is_member, chain) = (
                    analysis.set(kind, rule).contains(token),
                    analysis.chain(kind, rule, token, &mut budget()).unwrap(),
                );
                assert_eq!(!analysis.contributors(kind, rule, token).is_empty(), is_member, "{text}");
                assert_eq!(!chain.is_empty(), is_member, "{text}");
                let reached = chain.iter().fold((kind, Symbol::Rule(rule)), |at, &step| {
                    let (from, to) = match step {
                        Step::Ends(slot) => (
                            (SetKind::Follow, grammar.symbols[slot]),
                            (SetKind::Follow, Symbol::Rule(grammar.owner_at(slot))),
                        ),
                        Step::Precedes(slot, next) => {
                            ((SetKind::Follow, grammar.symbols[slot]), (SetKind::First, grammar.symbols[next]))
                        }
                        Step::PrecedesDistantly(_) => panic!("a chain names every symbol"),
                        Step::Starts(slot) => (
                            (SetKind::First, Symbol::Rule(grammar.owner_at(slot))),
                            (SetKind::First, grammar.symbols[slot]),
                        ),
                        Step::Start(start) => {
                            ((SetKind::Follow, Symbol::Rule(start)), (SetKind::First, Symbol::Terminal(grammar.end())))
                        }
                    };
                    assert_eq!(at, from, "{text}");
                    to
                });
                assert!(!is_member || reached == (SetKind::First, Symbol::Terminal(token)), "{text}");
            }
        }
    }
}

#[test]
fn the_last_round_of_the_working_equals_the_fast_sets() {
    for (_, snapshot) in grammars(scaled(2000)) {
        let (analysis, working) = (&snapshot.analysis, snapshot.analysis.working(&mut budget()).unwrap());
        for rule in analysis.grammar.written_rules() {
            let additions = |rounds: &[Round]| {
                rounds.iter().flatten().filter(|addition| addition.rule == rule).cloned().collect::<Vec<_>>()
            };
            assert_eq!(additions(&working.nullable).len(), usize::from(analysis.nullable[rule]), "{}", snapshot.text);
            for (rounds, set) in [(&working.first, analysis.first(rule)), (&working.follow, analysis.follow(rule))] {
                let mut added: Vec<TerminalId> =
                    additions(rounds).into_iter().flat_map(|addition| addition.tokens).collect();
                added.sort();
                assert_eq!(added, set.iter().collect::<Vec<_>>(), "{}", snapshot.text);
            }
        }
    }
}
