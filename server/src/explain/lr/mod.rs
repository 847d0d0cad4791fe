//! The results of the LR constructions in the user's words.

pub mod conflicts;
pub mod evidence;
pub mod markers;
pub mod precedence;
pub mod states;
pub mod tables;
pub mod trace;

use crate::base::prose::{Code, Prose, prose};
use crate::grammar::TerminalId;
use crate::grammar::bnf::{BnfProduction, Role};
use crate::snapshot::Snapshot;

/// What a reduction finishes, as the user wrote it: a production, or a mid-rule action.
fn reduced(snapshot: &Snapshot, production: BnfProduction) -> Prose {
    // In a Lezer file one alternative can hold many inline rules, so the expansion says it better.
    let written = snapshot.origins().written[production]
        .filter(|_| snapshot.bnf().marks.is_none())
        .map(|written| snapshot.brief_production(written));
    let quoted = Code(written.unwrap_or_else(|| snapshot.brief_bnf_production(production)));
    if is_action(snapshot, production) { prose!("the mid-rule action in {quoted}") } else { prose!("{quoted}") }
}

/// "reduce `A → b`", or "run the mid-rule action in `A → b c`".
fn reducing(snapshot: &Snapshot, production: BnfProduction) -> Prose {
    prose!("{} {}", if is_action(snapshot, production) { "run" } else { "reduce" }, reduced(snapshot, production))
}

fn is_action(snapshot: &Snapshot, production: BnfProduction) -> bool {
    matches!(snapshot.role(snapshot.bnf().productions[production].head), Role::Action { .. })
}

/// In order, and each once.
fn distinct(tokens: impl Iterator<Item = TerminalId>) -> Vec<TerminalId> {
    std::collections::BTreeSet::from_iter(tokens).into_iter().collect()
}
