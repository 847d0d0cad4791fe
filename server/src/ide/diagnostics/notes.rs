//! What the reader and the tool say of a file: syntax errors, doubts, ignored text, and what the tool would refuse.

use super::{Cause, Change, DiagnosticCode, Finding, Fix, allowances};
use crate::base::prose::{Code, cut, prose};
use crate::rewrite::{self};
use crate::snapshot::Snapshot;
use crate::syntax::{Answer, Note};

pub fn of_tool(note: Note) -> Finding {
    Finding { code: note.code, severity: note.severity, span: note.span, cause: Cause::OfTool(note.into()) }
}

/// What the user must know of how the file was read, whatever they ask of it.
pub fn notes(snapshot: &Snapshot) -> Vec<Finding> {
    let notes = snapshot.syntax.notes.iter().enumerate().map(|(index, &Note { code, severity, span, .. })| Finding {
        code,
        severity,
        span,
        cause: Cause::Note(index),
    });
    let unknown_starts =
        snapshot.syntax.starts.iter().filter(|start| snapshot.grammar().rule_named(start.name).is_none()).map(
            |start| {
                let message = prose!("There is no rule {} to start from.", Code(snapshot.syntax.names.get(start.name)));
                Finding::new(DiagnosticCode::UndefinedSymbol, start.span, Cause::Said(message))
            },
        );
    notes.chain(unknown_starts).collect()
}

/// The doubts about the reading that no `%allow` accepts, in file order.
pub fn doubts(snapshot: &Snapshot) -> Vec<&Note> {
    let mut findings = notes(snapshot);
    findings.retain(|finding| finding.code == DiagnosticCode::AmbiguousNotation);
    allowances::apply(snapshot, &mut findings);
    findings.sort_by_key(|finding| finding.span);
    let note =
        |finding: Finding| if let Cause::Note(index) = finding.cause { snapshot.syntax.notes.get(index) } else { None };
    findings.into_iter().filter_map(note).collect()
}

/// Each way to settle a doubt.
pub fn pinning(snapshot: &Snapshot, note: &Note) -> Vec<Fix> {
    let fix = |reading: &Answer| {
        let lines = reading.pin.directives();
        let title = prose!("Say that {} ({})", reading.meaning, Code(cut(&lines.join(" "), 60)));
        Fix::new(title, Change::Edits(rewrite::add_directives(snapshot, &lines)))
    };
    note.readings.iter().map(fix).collect()
}
