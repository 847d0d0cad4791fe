//! The verdict on a file, in a few words.

use super::diagnostics;
use crate::base::prose::count;
use crate::snapshot::Snapshot;
use crate::syntax::NoteKind;

/// `LL(1)`, `3 conflicts` or `1 syntax error`.
pub fn verdict(snapshot: &Snapshot) -> String {
    let errors = snapshot.syntax.notes.iter().filter(|note| note.kind == NoteKind::Error).count();
    if snapshot.syntax.is_refused {
        "not read".into()
    } else if errors > 0 {
        count(errors, "syntax error")
    } else if snapshot.grammar().rules.is_empty() {
        "no rules".into()
    } else if snapshot.analysis.is_ll1() {
        "LL(1)".into()
    } else {
        diagnostics::count_faults(&diagnostics::ll1_faults(snapshot))
    }
}

/// `EBNF · LL(1)`.
pub fn summary(snapshot: &Snapshot) -> String {
    format!("{} · {}", snapshot.syntax.notation.family.title(), verdict(snapshot))
}
