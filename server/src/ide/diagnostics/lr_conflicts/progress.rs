//! Whether a rewritten grammar is rid of one conflict, and has gained no other. Numbers change with a rewrite, so this
//! goes by names.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::analysis::lr::{Clash, LrMethod, Outcome, Table};
use crate::grammar::TerminalId;
use crate::grammar::lr_form::LrProduction;
use crate::snapshot::Snapshot;
use crate::snapshot::lr_conflicts::{LrConflict, LrConflictKind, Tally};
use crate::snapshot::operators::Operators;

/// A reduction on a token, with the kind of its conflict or how precedence has settled that.
#[derive(PartialEq, Eq, Hash)]
struct Choice {
    /// The production, or only its rule.
    subject: String,
    token: String,
    state: ChoiceState,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ChoiceState {
    Open { is_between_reductions: bool },
    Settled { shifts: bool, reduces: bool },
}

/// What the old grammar had besides the conflict.
pub struct Baseline {
    pub method: LrMethod,
    conflicts: usize,
    productions: FxHashSet<String>,
    choices: FxHashSet<Choice>,
    /// The rewrite is meant to let precedence settle conflicts between operators.
    ranks_operators: bool,
}

fn open(kind: LrConflictKind) -> ChoiceState {
    ChoiceState::Open { is_between_reductions: kind == LrConflictKind::ReduceReduce }
}

fn settled(outcome: Outcome) -> ChoiceState {
    ChoiceState::Settled { shifts: outcome == Outcome::Shift, reduces: outcome == Outcome::Reduce }
}

/// By its production, and by its rule.
fn choices(snapshot: &Snapshot, production: LrProduction, token: TerminalId, state: ChoiceState) -> [Choice; 2] {
    [spelling(snapshot, production), rule_of(snapshot, production)].map(|subject| Choice {
        subject,
        token: snapshot.terminal_name(token).into(),
        state,
    })
}

fn rule_of(snapshot: &Snapshot, production: LrProduction) -> String {
    without_number(&snapshot.lr_name(snapshot.lr_form().productions[production].head)).into()
}

fn spelling(snapshot: &Snapshot, production: LrProduction) -> String {
    let symbols =
        snapshot.lr_form().body(production).map(|symbol| format!(" {}", without_number(&snapshot.lr_name(symbol))));
    format!("{} →{}", rule_of(snapshot, production), symbols.collect::<String>())
}

/// Mid-rule actions are numbered through the file, so a rewrite elsewhere can change their names.
fn without_number(name: &str) -> &str {
    if name.starts_with("$@") { "$@" } else { name }
}

impl Baseline {
    pub fn of(snapshot: &Snapshot, conflict: &LrConflict, ranks_operators: bool) -> Self {
        let table = &conflict.table;
        let is_own = |clash: &Clash| {
            snapshot.lr_span(clash.production) == conflict.span && LrConflictKind::of(clash) == conflict.kind
        };
        let others = table.clashes().iter().filter(|clash| !is_own(clash));
        let others = others.map(|clash| (clash.production, clash.token, open(LrConflictKind::of(clash))));
        let resolved = table.resolutions().iter().map(|it| (it.production, it.token, settled(it.outcome)));
        let distinct: FxHashSet<_> = others.chain(resolved).collect();
        Self {
            method: table.method,
            conflicts: Tally::of_table(snapshot, table).total(),
            productions: table.lr_form.all_productions().map(|way| spelling(snapshot, way)).collect(),
            choices: distinct
                .into_iter()
                .flat_map(|(way, token, state)| choices(snapshot, way, token, state))
                .collect(),
            ranks_operators,
        }
    }

    /// A production that has been rewritten may keep a choice that its rule had.
    fn had(&self, new: &Snapshot, production: LrProduction, token: TerminalId, state: ChoiceState) -> bool {
        let [exact, of_rule] = choices(new, production, token, state);
        self.choices.contains(if self.productions.contains(&exact.subject) { &exact } else { &of_rule })
    }

    /// The conflict itself if it is still there, and all that are new.
    pub fn conflicts_left(&self, new: &Snapshot, table: &Arc<Table>) -> Vec<LrConflict> {
        let mut conflicts = LrConflict::all(new, table);
        conflicts.retain(|conflict| {
            let distinct: FxHashSet<_> = conflict.clashes.iter().map(|clash| (clash.production, clash.token)).collect();
            distinct.into_iter().any(|(production, token)| !self.had(new, production, token, open(conflict.kind)))
        });
        conflicts
    }

    /// There are fewer conflicts, and not because precedence now hides one, which could lose sentences.
    pub fn is_improved_by(&self, new: &Snapshot, table: &Table) -> bool {
        let (operators, mut seen) = (Operators::of(new, table), FxHashSet::default());
        let mut distinct =
            table.resolutions().iter().filter(|it| seen.insert((it.production, it.token, settled(it.outcome))));
        Tally::of_table(new, table).total() < self.conflicts
            && distinct.all(|it| {
                let clash = Clash { state: it.state, token: it.token, production: it.production, rival: None };
                self.had(new, it.production, it.token, settled(it.outcome))
                    || (self.ranks_operators && operators.rival(clash).is_some())
            })
    }
}
