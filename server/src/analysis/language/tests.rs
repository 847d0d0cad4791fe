//! Parsing and generating, against a list of all short sentences.

use std::collections::BTreeSet;

use crate::analysis::testing::{budget, leaves};
use crate::analysis::*;
use crate::base::budget::Budget;
use crate::snapshot::Snapshot;
use crate::testing::{TOKEN_NAMES, grammars, language, scaled};

fn spelt(snapshot: &Snapshot, tokens: &[TerminalId]) -> String {
    tokens.iter().map(|&token| snapshot.terminal_name(token)).collect()
}

#[test]
fn parsing_and_generating_agree_with_enumeration() {
    const MOST: usize = 4;
    for (_, snapshot) in grammars(scaled(400)) {
        let (analysis, language, text) = (&snapshot.analysis, language(&snapshot, MOST), &snapshot.text);
        let tokens: Vec<TerminalId> = TOKEN_NAMES.iter().filter_map(|name| snapshot.find_terminal(name)).collect();
        let mut inputs = vec![Vec::new()];
        while let Some(input) = inputs.pop() {
            if input.len() < MOST {
                inputs.extend(tokens.iter().map(|&token| [input.as_slice(), &[token]].concat()));
            }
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
                let mut parser = PredictiveParser::new(analysis, analysis.grammar.starts[0]);
                let last = std::iter::repeat_with(|| parser.step(input.get(parser.position).copied()))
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
