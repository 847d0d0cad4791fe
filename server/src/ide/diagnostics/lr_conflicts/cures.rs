//! What to do about a conflict: a rewrite that loses nothing, then precedence, then to accept it.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::progress::Baseline;
use super::{effect, precedence, rewrites};
use crate::analysis::lr::Blame;
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Code, Prose, cut, prose};
use crate::base::text::{Edit, apply};
use crate::explain::lr::evidence::LrEvidenceFinder;
use crate::ide::build::objection_to_edit;
use crate::ide::diagnostics::{Change, Finding, Fix, allowances};
use crate::rewrite;
use crate::snapshot::lr_conflicts::{LrConflict, LrConflictKind};
use crate::snapshot::operators::Operators;
use crate::snapshot::{Patience, Snapshot};
use crate::syntax::PrecedenceStyle;
use crate::tools::Cure;

/// The edits to the precedence that may settle the conflict. Each costs a table to try, so a large grammar gets fewer.
fn by_precedence(snapshot: &Snapshot, conflict: &LrConflict) -> Vec<Cure> {
    const LEAST_TRIED: usize = 4;
    let mut cures = match snapshot.syntax.profile().precedence {
        PrecedenceStyle::Markers => snapshot.tool().mark_conflict(snapshot, conflict),
        PrecedenceStyle::Directives | PrecedenceStyle::Declarations => precedence::cures(snapshot, conflict),
    };
    cures.truncate((limits::CURE_STEPS / rewrites::cost_of_try(snapshot, conflict)).max(LEAST_TRIED));
    cures
}

/// No rewrite of ours takes an ambiguity away, but one can bring out operators for precedence to rank.
fn is_worth_rewriting(snapshot: &Snapshot, conflict: &LrConflict, is_ambiguous: impl FnOnce() -> bool) -> bool {
    let operators = Operators::of(snapshot, &conflict.table);
    operators.rule_of_operators(conflict).is_some()
        || (operators.clashes(&conflict.clashes).is_empty() && !is_ambiguous())
}

/// The first fix in words, for those who have no quick fix. Precedence is advised only where the grammar is ambiguous.
pub fn advice(snapshot: &Snapshot, conflict: &LrConflict, is_ambiguous: bool, budget: &mut Budget) -> Vec<Prose> {
    let cost = rewrites::cost_of_try(snapshot, conflict);
    if budget.left() < cost {
        return Vec::new();
    } else if is_worth_rewriting(snapshot, conflict, || is_ambiguous)
        && let Some(found) = budget.lend(limits::CURE_STEPS, |budget| rewrites::cure(snapshot, conflict, budget))
    {
        let change = prose!("{}. {}", found.title, found.spelt_out(snapshot));
        return std::iter::once(change).chain(found.result.obstacle).collect();
    }
    let first = || {
        budget.spend(cost).ok()?;
        let (title, edits) = by_precedence(snapshot, conflict).into_iter().next()?;
        Some(prose!("{title}{}.{}", effect(snapshot, conflict, &edits)?, new_lines(snapshot, &title, &edits)))
    };
    Vec::from_iter(is_ambiguous.then(first).flatten())
}

/// The lines that the edits add or change, unless the title has them all.
fn new_lines(snapshot: &Snapshot, title: &Prose, edits: &[Edit]) -> Prose {
    const MOST_LINES: usize = 16;
    let (new, old) = (apply(&snapshot.text, edits), FxHashSet::from_iter(snapshot.text.lines()));
    let lines =
        Vec::from_iter(new.lines().filter(|line| !old.contains(line)).map(str::trim).filter(|line| !line.is_empty()));
    if lines.iter().all(|line| title.plain().contains(line)) {
        return Prose::default();
    }
    let quoted = lines.iter().take(MOST_LINES).map(|line| prose!("{}", Code(cut(line, 100))));
    let quoted = quoted.reduce(|before, line| prose!("{before}, {line}")).unwrap_or_default();
    prose!(" The new lines are {quoted}{}.", if lines.len() > MOST_LINES { " and more" } else { "" })
}

/// Where only LALR's merging is to blame, the tool may have a line for that, and no rule need change.
fn by_keeping_states_apart(snapshot: &Snapshot, conflict: &LrConflict) -> Option<Fix> {
    let line = snapshot.tool().cure_for_merging()?;
    let edits = vec![snapshot.tool().declare(snapshot, line)?];
    let new = snapshot.with_text(apply(&snapshot.text, &edits));
    let left = Baseline::of(snapshot, conflict, false).conflicts_left(&new, new.checked_table(Patience::Wait)?.ok()?);
    let title = prose!("Keep the states apart: add {}", Code(line));
    (left.is_empty() && objection_to_edit(snapshot, &new).is_none())
        .then(|| Fix { is_sure: true, ..Fix::from((title, edits)) })
}

pub fn fixes(snapshot: &Snapshot, finding: &Finding, conflict: &LrConflict) -> Vec<Fix> {
    let evidence = LazyCell::new(|| LrEvidenceFinder::new(snapshot, conflict.table.clone()).inspect(conflict).ok());
    let is_ambiguous = || evidence.as_ref().is_some_and(|evidence| evidence.proof.is_some());
    let blames_merging = conflict.kind == LrConflictKind::ReduceReduce
        && evidence.as_ref().is_some_and(|found| found.evidence.blame == Blame::Merging);
    let splitting = blames_merging.then(|| by_keeping_states_apart(snapshot, conflict)).flatten();
    let search = || rewrites::cure(snapshot, conflict, &mut Budget::new(limits::CURE_STEPS));
    let rewriting =
        is_worth_rewriting(snapshot, conflict, is_ambiguous).then(search).flatten().map(|found| {
            match &found.result.obstacle {
                Some(obstacle) => {
                    Fix::new(found.title.clone(), Change::Advice(prose!("{obstacle} {}", found.spelt_out(snapshot))))
                }
                None => {
                    let edits = rewrite::edits_between(&snapshot.text, &found.result.snapshot.text);
                    Fix { is_sure: splitting.is_none(), ..Fix::from((found.title, edits)) }
                }
            }
        });
    let settling =
        by_precedence(snapshot, conflict).into_iter().map(|(title, edits)| Fix::new(title, Change::Precedence(edits)));
    let mut fixes: Vec<Fix> = splitting.into_iter().chain(rewriting).chain(settling).collect();
    fixes.extend(snapshot.tool().accept_conflicts(snapshot, &conflict.table).map(Fix::from));
    // An LR tool would not see the line.
    if snapshot.tools_method().is_none() {
        fixes.extend(allowances::fix(snapshot, finding, "this conflict"));
    }
    fixes
}
