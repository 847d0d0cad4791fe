//! The code actions at a place. Listing them is cheap; `Action::edits` does the work.

mod quick_fixes;
mod refactorings;

use super::cursor;
use super::diagnostics::{self, DiagnosticCode, Finding};
use super::status::{self, Verdict};
use crate::analysis::SetKind;
use crate::base::prose::{Prose, count, prose};
use crate::base::text::{Edit, Span};
use crate::grammar::RuleId;
use crate::rewrite::{self, Refusal, Rewrite};
use crate::snapshot::Snapshot;

/// In a file up to this size each rewrite is tried at once, so that its title can say what it achieves.
const MOST_TRIED_BYTES: usize = 30_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    QuickFix,
    Inline,
    Extract,
    Rewrite,
    FixAll,
    Explain(SetKind, RuleId),
}

pub struct Action {
    pub title: Prose,
    pub kind: ActionKind,
    /// The diagnostic that it answers.
    pub finding: Option<Finding>,
    pub is_preferred: bool,
    /// Why it cannot be done, where that is known.
    pub obstacle: Option<Prose>,
    change: Change,
}

#[derive(Clone)]
enum Change {
    Edits(Vec<Edit>),
    Rewrite(Rewrite),
}

impl Action {
    fn new(kind: ActionKind, title: Prose, change: Change) -> Self {
        Self { title, kind, finding: None, is_preferred: false, obstacle: None, change }
    }

    pub fn edits(&self, snapshot: &Snapshot) -> Result<Vec<Edit>, Prose> {
        match &self.change {
            Change::Edits(edits) => Ok(edits.clone()),
            Change::Rewrite(which) => {
                let result = rewrite::rewrite(snapshot, *which).map_err(|refusal| refusal.reason())?;
                match result.skipped.first().filter(|_| result.done.is_empty()) {
                    Some(refusal) => Err(refusal.reason()),
                    None => Ok(rewrite::edits_between(&snapshot.text, &result.snapshot().text)),
                }
            }
        }
    }
}

/// The same list for the same snapshot and range, so an action can be found again by its position.
pub fn at(snapshot: &Snapshot, range: Span) -> Vec<Action> {
    const MOST_FINDINGS: usize = 20;
    let findings = diagnostics::find(snapshot);
    let here = findings.iter().filter(|finding| finding.span.meets(range)).take(MOST_FINDINGS);
    let mut actions: Vec<Action> = here.flat_map(|finding| quick_fixes::of(snapshot, finding)).collect();
    actions.extend(refactorings::at(snapshot, range));
    if findings.iter().any(|finding| quick_fixes::ll1_repair(snapshot, finding).is_some()) {
        actions.push(Action::new(
            ActionKind::FixAll,
            prose!("Remove all left recursion and common prefixes"),
            Change::Rewrite(Rewrite::FixAll),
        ));
    }
    if let Some(rule) = cursor::rule_at(snapshot, range.start()) {
        actions.extend([SetKind::Follow, SetKind::First].map(|kind| {
            Action::new(
                ActionKind::Explain(kind, rule),
                prose!("Explain {}({})", kind.title(), snapshot.rule_name(rule).replace(char::is_control, " ")),
                Change::Edits(Vec::new()),
            )
        }));
    }
    let mut titles = rustc_hash::FxHashSet::default();
    actions.retain(|action| titles.insert(action.title.clone()));
    actions
}

/// Tries the action's rewrite where that is quick. `None` if it should not be offered at all.
pub fn tried(snapshot: &Snapshot, mut action: Action) -> Option<Action> {
    let Change::Rewrite(which) = action.change else { return Some(action) };
    if snapshot.text.len() > MOST_TRIED_BYTES || which == Rewrite::FixAll {
        return Some(action);
    }
    match rewrite::rewrite(snapshot, which) {
        Err(Refusal::Unsafe(_)) => return None,
        Err(Refusal::Impossible(_)) if action.kind != ActionKind::QuickFix => return None,
        Err(refusal) => (action.obstacle, action.is_preferred) = (Some(refusal.reason()), false),
        Ok(result) if matches!(which, Rewrite::LeftFactor(_) | Rewrite::RemoveLeftRecursion(_)) => {
            let conflicts = |snapshot| {
                diagnostics::ll1_faults(snapshot)
                    .iter()
                    .filter(|fault| fault.code != DiagnosticCode::LeftRecursion)
                    .count()
            };
            let settled = conflicts(snapshot).saturating_sub(conflicts(result.snapshot()));
            if settled > 0 {
                action.title = prose!("{} (settles {})", action.title, count(settled, "conflict"));
            } else if matches!(Verdict::of(result.snapshot()), Verdict::Ll1) {
                action.title =
                    prose!("{} (makes the grammar LL(1){})", action.title, status::qualification(result.snapshot()));
            }
        }
        Ok(_) => {}
    }
    Some(action)
}
