//! The findings of the LR method that a file is checked for. They need its table, and so come after the others.

use std::sync::Arc;

use super::expectations::{Expectations, Standing};
use super::{Cause, DiagnosticCode, Finding, Severity, allowances};
use crate::analysis::lr::Table;
use crate::base::prose::prose;
use crate::base::text::Span;
use crate::explain::lr::conflicts::{LrConflict, LrConflictKind};
use crate::explain::lr::{markers, precedence};
use crate::snapshot::{NoTable, Patience, Snapshot};

/// `None` while the table is not ready.
pub fn find_lr(snapshot: &Snapshot, patience: Patience) -> Option<Vec<Finding>> {
    let first_head = snapshot.grammar().rules.first().map(|rule| rule.span);
    let (Some(method), Some(first_head)) = (snapshot.method().lr(), first_head) else { return Some(Vec::new()) };
    let mut findings = match snapshot.checked_table(patience)? {
        Ok(table) => of_table(snapshot, table),
        Err(NoTable::NotReady) => return None,
        Err(limit) => {
            // The tool has no such limit, and nobody has asked for more than it does.
            let severity = if follows_own_tool(snapshot) { Severity::Information } else { Severity::Error };
            vec![Finding {
                severity,
                ..Finding::new(DiagnosticCode::Limit, first_head, Cause::Said(limit.reason(method)))
            }]
        }
    };
    allowances::remove_allowed(snapshot, &mut findings);
    findings.sort_by_key(|finding| finding.span);
    Some(findings)
}

fn follows_own_tool(snapshot: &Snapshot) -> bool {
    snapshot.tools_method().is_some() && snapshot.requested_method().is_none()
}

/// Whether the finding makes `check` fail. A conflict does not if the file's own tool would still build the file.
pub fn fails_check(snapshot: &Snapshot, finding: &Finding) -> bool {
    let is_tolerated = matches!(finding.cause, Cause::Lr(_)) && follows_own_tool(snapshot);
    finding.severity <= if is_tolerated { Severity::Error } else { Severity::Warning }
}

pub fn conflict_finding(conflict: LrConflict) -> Finding {
    let code = match conflict.kind {
        LrConflictKind::ShiftReduce => DiagnosticCode::ShiftReduceConflict,
        LrConflictKind::ReduceReduce => DiagnosticCode::ReduceReduceConflict,
    };
    Finding::new(code, conflict.span, Cause::Lr(Arc::new(conflict)))
}

fn of_table(snapshot: &Snapshot, table: &Arc<Table>) -> Vec<Finding> {
    let expectations = Expectations::of(snapshot, table);
    let has_syntax_errors = snapshot.syntax.has_syntax_errors();
    let conflicts = LrConflict::all(snapshot, table)
        .into_iter()
        .filter(|conflict| !(has_syntax_errors && involves_broken_rule(snapshot, conflict)));
    let conflicts = conflicts.filter_map(|conflict| match expectations.standing(conflict.kind) {
        Standing::Expected => None,
        Standing::Unforeseen => Some(conflict_finding(conflict)),
        Standing::Refused => Some(Finding { severity: Severity::Error, ..conflict_finding(conflict) }),
    });
    let mut findings: Vec<Finding> = conflicts.collect();
    // With a rule half typed, neither a count nor the use of a level says anything.
    if !has_syntax_errors {
        let said = |code, span, message| Finding::new(code, span, Cause::Said(message));
        findings.extend(
            expectations
                .broken
                .into_iter()
                .map(|broken| said(DiagnosticCode::BrokenExpect, broken.span, broken.message)),
        );
        findings.extend(precedence::idle_levels(table).into_iter().map(|level| {
            let message = prose!("This precedence settles no conflict in {}.", table.method.title());
            said(DiagnosticCode::UnusedPrecedence, snapshot.syntax.hints.levels[level].span, message)
        }));
        findings.extend(markers::idle_markers(table).into_iter().map(|marker| {
            said(
                DiagnosticCode::UnusedPrecedence,
                snapshot.syntax.hints.lezer.markers[marker].span,
                prose!("This marker settles no conflict."),
            )
        }));
    }
    findings
}

fn involves_broken_rule(snapshot: &Snapshot, conflict: &LrConflict) -> bool {
    let is_broken = |span: Span| snapshot.syntax.definition_at(span.start()).is_some_and(|rule| rule.is_broken);
    is_broken(conflict.span)
        || conflict.rivals(snapshot, 100).into_iter().all(|item| is_broken(snapshot.item_span(item)))
}
