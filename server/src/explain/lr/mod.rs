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
use crate::grammar::lr_form::{LrProduction, Role};
use crate::snapshot::Snapshot;
use crate::syntax::PrecedenceStyle;

/// What a reduction finishes, as the user wrote it: a production, or a mid-rule action.
fn reduced(snapshot: &Snapshot, production: LrProduction) -> Prose {
    // With markers, one alternative can hold many inline rules, so the expansion says it better.
    let written = match snapshot.syntax.profile().precedence {
        PrecedenceStyle::Markers => None,
        PrecedenceStyle::Directives | PrecedenceStyle::Declarations => {
            snapshot.origins().written[production].map(|written| snapshot.brief_production(written))
        }
    };
    let quoted = Code(written.unwrap_or_else(|| snapshot.brief_lr_production(production)));
    if is_action(snapshot, production) { prose!("the mid-rule action in {quoted}") } else { prose!("{quoted}") }
}

/// "reduce `A → b`", or "run the mid-rule action in `A → b c`".
fn reducing(snapshot: &Snapshot, production: LrProduction) -> Prose {
    prose!("{} {}", if is_action(snapshot, production) { "run" } else { "reduce" }, reduced(snapshot, production))
}

fn is_action(snapshot: &Snapshot, production: LrProduction) -> bool {
    matches!(snapshot.role(snapshot.lr_form().productions[production].head), Role::Action { .. })
}

/// In order, and each once.
fn distinct(tokens: impl Iterator<Item = TerminalId>) -> Vec<TerminalId> {
    std::collections::BTreeSet::from_iter(tokens).into_iter().collect()
}
