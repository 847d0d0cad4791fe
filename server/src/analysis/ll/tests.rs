//! The examples for conflicts and the lookahead that settles them, against plain searches.

use std::collections::BTreeSet;

use crate::analysis::testing::{budget, leaves};
use crate::analysis::*;
use crate::base::budget::Budget;
use crate::base::index::Id;
use crate::testing::{Reference, grammars};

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
