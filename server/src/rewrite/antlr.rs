//! What ANTLR would refuse in a rewritten grammar, though our reader takes it.

use rustc_hash::FxHashSet;

use super::Refusal;
use crate::base::prose::{Code, Prose, prose};
use crate::grammar::{RuleId, Symbol};
use crate::snapshot::Snapshot;
use crate::syntax::{AntlrToken, Format};

pub fn check(old: &Snapshot, new: &Snapshot) -> Result<(), Refusal> {
    if new.syntax.format() != Format::Antlr {
        return Ok(());
    }
    let known: FxHashSet<Prose> = faults(old).collect();
    // A literal in a parser rule is a token of the lexer, so dropping its last use would change how texts are cut.
    let tokens =
        |snapshot: &Snapshot| snapshot.syntax.lexicon.antlr.tokens.iter().filter_map(AntlrToken::emits).count();
    match faults(new).find(|fault| !known.contains(fault)) {
        Some(fault) => Err(Refusal::Impossible(prose!("ANTLR would refuse the result: {fault}."))),
        None if tokens(new) < tokens(old) => {
            Err(Refusal::Impossible(prose!("This would take a literal out of ANTLR's lexer.")))
        }
        None => Ok(()),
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
