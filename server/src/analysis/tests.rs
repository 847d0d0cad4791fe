//! Property tests against the plain algorithms of `testing`.

use std::collections::BTreeSet;

use super::*;
use crate::base::budget::Budget;
use crate::base::index::Id;
use crate::snapshot::Snapshot;
use crate::testing::{Reference, TOKEN_NAMES, grammars, language};

fn budget() -> Budget {
    Budget::new(1_000_000)
}

fn names(snapshot: &Snapshot, tokens: impl IntoIterator<Item = TerminalId>) -> BTreeSet<String> {
    tokens.into_iter().map(|token| snapshot.terminal_name(token).into()).collect()
}

fn spelt(snapshot: &Snapshot, tokens: &[TerminalId]) -> String {
    tokens.iter().map(|&token| snapshot.terminal_name(token)).collect()
}

/// Checks that the tree is a derivation from the start rule, and returns its tokens.
fn leaves(analysis: &Analysis, tree: &Tree) -> Vec<TerminalId> {
    let mut expected = vec![(Symbol::Rule(analysis.grammar.starts[0]), 0)];
    for branch in &tree.0 {
        assert_eq!(expected.pop(), Some((branch.symbol, branch.depth)));
        assert_eq!(branch.production.map(|way| analysis.grammar.productions[way].rule), branch.symbol.rule());
        expected.extend(
            branch
                .production
                .iter()
                .flat_map(|&way| analysis.grammar.body(way).iter().rev())
                .map(|&symbol| (symbol, branch.depth + 1)),
        );
    }
    assert!(expected.is_empty());
    tree.0.iter().filter_map(|branch| branch.symbol.rule_or(|_| None, Some)).collect()
}

#[test]
fn sets_conflicts_and_recursion_equal_the_naive_fixed_point() {
    for (rules, snapshot) in grammars(3000) {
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
    for (_, snapshot) in grammars(1500) {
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
    for (_, snapshot) in grammars(2000) {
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

#[test]
fn parsing_and_generating_agree_with_enumeration() {
    const MOST: usize = 4;
    for (_, snapshot) in grammars(400) {
        let (analysis, language, text) = (&snapshot.analysis, language(&snapshot, MOST), &snapshot.text);
        let tokens: Vec<TerminalId> = TOKEN_NAMES.iter().filter_map(|name| snapshot.find_terminal(name)).collect();
        let mut inputs = vec![Vec::new()];
        while let Some(input) = inputs.pop() {
            inputs.extend(
                tokens.iter().filter(|_| input.len() < MOST).map(|&token| [input.as_slice(), &[token]].concat()),
            );
            let trees = match analysis.parse(&input, &mut budget()).unwrap() {
                Parse::Rejected { .. } => Vec::new(),
                Parse::Accepted { tree, second, .. } => tree.into_iter().chain(second).collect(),
            };
            assert_eq!(
                trees.len(),
                language.get(&spelt(&snapshot, &input)).map_or(0, |&trees| usize::from(trees)),
                "{text}{input:?}"
            );
            assert!(
                trees.iter().all(|tree| leaves(analysis, tree) == input)
                    && trees.windows(2).all(|pair| pair[0] != pair[1]),
                "{text}"
            );
            if analysis.is_ll1() {
                let mut parser = PredictiveParser::new(analysis, analysis.grammar.starts[0], &input);
                let last = std::iter::repeat_with(|| parser.step())
                    .find(|next| !matches!(next, Move::Expand(_) | Move::Match(_)));
                assert_eq!(last == Some(Move::Accept), !trees.is_empty(), "{text}{input:?}");
            }
        }
        let generated: Vec<String> = analysis
            .generate(usize::MAX, MOST, &mut Budget::new(100_000_000))
            .0
            .iter()
            .map(|sentence| spelt(&snapshot, sentence))
            .collect();
        assert!(generated.is_sorted_by_key(String::len) && generated.len() == language.len(), "{text}");
        assert_eq!(generated.iter().collect::<BTreeSet<_>>(), language.keys().collect(), "{text}");
    }
}

/// The length of the shortest prefix, up to `most`, after which two of the ways can go on with one of the tokens.
/// It walks leftmost derivations, so it looks at the stack as a parser would.
fn shortest_prefix_by_search(analysis: &Analysis, conflict: &Conflict, most: usize) -> Option<usize> {
    let grammar = &analysis.grammar;
    let mut seen = BTreeSet::new();
    let mut pending = BTreeSet::from([(0, vec![Symbol::Rule(grammar.starts[0])])]);
    while let Some((read, mut stack)) = pending.pop_first().filter(|(read, _)| *read <= most) {
        if stack.len() > 6 || !seen.insert(stack.clone()) {
            continue;
        }
        let Some(top) = stack.pop() else { continue };
        let Symbol::Rule(rule) = top else {
            pending.insert((read + 1, stack));
            continue;
        };
        let after = |way| stack.iter().chain(grammar.body(way).iter().rev()).copied().collect::<Vec<_>>();
        let can_come = |stack: &[Symbol], token| {
            let skippable = stack.iter().rev().take_while(|&&symbol| analysis.is_nullable(symbol)).count();
            stack.iter().rev().take(skippable + 1).any(|&symbol| analysis.first_of_symbol(symbol).contains(token))
                || (skippable == stack.len() && token == grammar.end())
        };
        let selects = |way, token| {
            can_come(&if conflict.kind == ConflictKind::Nullable { stack.clone() } else { after(way) }, token)
        };
        if rule == conflict.rule
            && conflict.tokens.iter().any(|&token| conflict.ways.iter().filter(|&&way| selects(way, token)).count() > 1)
        {
            return Some(read);
        }
        pending.extend(grammar.productions_of(rule).map(|way| (read, after(way))));
    }
    None
}

#[test]
fn every_example_is_a_sentence_that_starts_as_it_says_and_every_ambiguity_has_two_trees() {
    let (mut examples, mut proofs) = (0, 0);
    for (_, snapshot) in grammars(500) {
        let (analysis, text) = (&snapshot.analysis, &snapshot.text);
        let mut finder = Examples::new(analysis);
        for conflict in analysis.conflicts.iter().take(4) {
            let found = finder.find(conflict, &mut budget()).unwrap();
            if let Some(length) =
                analysis.is_wholly_productive.then(|| shortest_prefix_by_search(analysis, conflict, 3)).flatten()
            {
                assert!(found.as_ref().is_some_and(|example| example.prefix.len() <= length), "{text}{conflict:?}");
            }
            let Some(example) = found else { continue };
            examples += 1;
            assert!(conflict.tokens.contains(&example.lookahead));
            for (_, sentence) in &example.ways {
                assert_eq!(analysis.accepts(sentence, &mut budget()), Ok(Ok(())), "{text}{example:?}");
                let whole = [sentence.as_slice(), &[analysis.grammar.end()]].concat();
                assert!(
                    whole.starts_with(&[example.prefix.as_slice(), &[example.lookahead]].concat()),
                    "{text}{example:?}"
                );
            }
            if let Some(proof) = finder.prove_ambiguity(&example, &mut Budget::new(20_000)) {
                proofs += 1;
                assert_ne!(proof.trees[0], proof.trees[1]);
                assert!(proof.trees.iter().all(|tree| leaves(analysis, tree) == proof.sentence), "{text}");
            }
        }
    }
    assert!(examples > 500 && proofs > 300, "the random grammars gave only {examples} examples and {proofs} proofs");
}

#[test]
fn the_lookahead_needed_is_that_of_the_strong_ll_k_sets() {
    let mut settled = 0;
    for (rules, snapshot) in grammars(1200).step_by(2) {
        let analysis = &snapshot.analysis;
        if !analysis.is_wholly_productive || analysis.reachable.contains(&false) {
            continue;
        }
        let references = [2, 3].map(|k| (k, Reference::of(&rules, k)));
        for conflict in &analysis.conflicts {
            let needed = analysis.lookahead_needed(conflict, &mut budget()).unwrap();
            for (k, reference) in &references {
                let strings = |way: &ProductionId| {
                    reference.first_of(&reference.productions[way.index()].1, &reference.follow[conflict.rule.index()])
                };
                let all: Vec<String> = conflict.ways.iter().flat_map(strings).collect();
                let is_settled = all.iter().collect::<BTreeSet<_>>().len() == all.len();
                assert_eq!(needed.is_some_and(|needed| needed <= *k), is_settled, "{}{conflict:?}", snapshot.text);
                settled += usize::from(is_settled);
            }
        }
    }
    assert!(settled > 20, "only {settled} conflicts were settled");
}
