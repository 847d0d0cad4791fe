//! What ANTLR would refuse in a rewritten grammar, though our reader takes it.

use rustc_hash::FxHashSet;

use crate::base::prose::{Code, Prose, prose};
use crate::grammar::{RuleId, Symbol};
use crate::snapshot::Snapshot;
use crate::syntax::FormatTree;
use crate::syntax::formats::antlr::AntlrToken;

pub fn objection(old: &Snapshot, new: &Snapshot) -> Option<Prose> {
    let known: FxHashSet<Prose> = faults(old).collect();
    // A literal in a parser rule is a token of the lexer, so dropping its last use would change how texts are cut.
    let tokens = |snapshot: &Snapshot| match &snapshot.syntax.tree {
        FormatTree::Antlr(tree) => tree.tokens.iter().filter_map(AntlrToken::emits).count(),
        _ => 0,
    };
    match faults(new).find(|fault| !known.contains(fault)) {
        Some(fault) => Some(prose!("ANTLR would refuse the result: {fault}.")),
        None => (tokens(new) < tokens(old)).then(|| prose!("This would take a literal out of ANTLR's lexer.")),
    }
}

fn faults(snapshot: &Snapshot) -> impl Iterator<Item = Prose> {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    grammar.all_rules().filter_map(move |rule| {
        let name = Code(snapshot.rule_name(rule));
        if analysis.repeats_empty(rule) {
            Some(prose!("a loop in {name} can be empty"))
        } else {
            (analysis.left_recursive[rule] && !is_directly_recursive(snapshot, rule))
                .then(|| prose!("{name} is left-recursive in a way that it cannot rewrite"))
        }
    })
}

/// ANTLR takes a left recursion only where an alternative starts with the rule itself, and goes on with some token.
fn is_directly_recursive(snapshot: &Snapshot, rule: RuleId) -> bool {
    let (analysis, grammar) = (&snapshot.analysis, snapshot.grammar());
    grammar.productions_of(rule).all(|way| match grammar.body(way).first() {
        Some(&first) if first == Symbol::Rule(rule) => !analysis.can_be_empty(grammar.slots(way).skip(1)),
        _ => !analysis.is_left_recursive(way),
    })
}
