//! What the tests of several parts of the analysis share.

use super::{Analysis, Tree};
use crate::base::budget::Budget;
use crate::grammar::{Symbol, TerminalId};

pub fn budget() -> Budget {
    Budget::new(1_000_000)
}

/// Checks that the tree is a derivation from the start rule, and returns its tokens.
pub fn leaves(analysis: &Analysis, tree: &Tree) -> Vec<TerminalId> {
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
