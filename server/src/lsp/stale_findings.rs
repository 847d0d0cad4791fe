//! The diagnostics of a document's last finished slow check. They stay up, moved along with the edits, until the next
//! is ready, so that squiggles do not flicker while a large grammar is typed in.

use crate::base::prose::Remark;
use crate::base::text::{Span, changed_range};
use crate::ide::diagnostics::{Cause, Diagnostic, DiagnosticWriter, Finding};
use crate::snapshot::Snapshot;

/// An editor shows no more.
const MOST_KEPT: usize = 200;

#[derive(Default)]
pub struct StaleFindings {
    /// The text that the spans are of.
    text: String,
    diagnostics: Vec<Diagnostic>,
}

impl StaleFindings {
    pub fn of(snapshot: &Snapshot, findings: &[Finding]) -> Self {
        let mut writer = DiagnosticWriter::without_tracing(snapshot);
        let said = |finding: &Finding| {
            let described = writer.describe(finding.clone());
            // The old cause would keep its table alive.
            Diagnostic { finding: Finding { cause: Cause::Said(Default::default()), ..described.finding }, ..described }
        };
        let diagnostics: Vec<Diagnostic> = findings.iter().take(MOST_KEPT).map(said).collect();
        Self { text: if diagnostics.is_empty() { String::new() } else { snapshot.text.clone() }, diagnostics }
    }

    /// What was underlined in text that is gone is dropped.
    pub fn moved_to(&self, text: &str) -> Vec<Finding> {
        let changed = changed_range(&self.text, text);
        let old_end = self.text.len() - (text.len() - changed.end);
        let moved = |span: Span| {
            let behind = |offset: usize| (offset >= old_end).then(|| offset - old_end + changed.end);
            let start = if span.start() < changed.start { Some(span.start()) } else { behind(span.start()) };
            let end = if span.end() <= changed.start { Some(span.end()) } else { behind(span.end()) };
            let span = Span::new(start.unwrap_or(changed.start), end.unwrap_or(changed.end));
            ((start.is_some() || end.is_some()) && text.get(span.range()).is_some()).then_some(span)
        };
        let finding = |old: &Diagnostic| {
            let related =
                old.related.iter().filter_map(|remark| Some(Remark { span: moved(remark.span)?, ..remark.clone() }));
            let cause = Cause::Stale(old.message.clone(), related.collect());
            Some(Finding { span: moved(old.finding.span)?, cause, ..old.finding })
        };
        self.diagnostics.iter().filter_map(finding).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::diagnostics::find_lr;
    use crate::snapshot::Patience;

    fn underlined_in(edited: &str) -> Vec<&str> {
        let snapshot = Snapshot::from("%%\ne: e '+' e | 'n';\n");
        let stale_findings = StaleFindings::of(&snapshot, &find_lr(&snapshot, Patience::Wait).unwrap());
        stale_findings.moved_to(edited).iter().map(|finding| finding.span.of(edited)).collect()
    }

    #[test]
    fn a_squiggle_follows_its_text() {
        assert_eq!(underlined_in("/* é */\n%%\ne: e '+' e | 'n';\n"), ["e '+' e"]);
        assert_eq!(underlined_in("%%\ne: e '+' e | 'n' | 'm';\n"), ["e '+' e"]);
        assert_eq!(underlined_in("%%\ne: e PLUS e | 'n';\n"), ["e PLUS e"]);
    }

    #[test]
    fn a_squiggle_goes_with_its_text() {
        assert!(underlined_in("%%\ne: 'n';\n").is_empty());
    }
}
