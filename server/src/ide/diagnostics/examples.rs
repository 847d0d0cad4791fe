//! Checks the `%accept` and `%reject` lines.

use super::{Cause, DiagnosticCode, Finding};
use crate::base::budget::{Budget, Exhausted};
use crate::base::prose::prose;
use crate::base::text::Span;
use crate::ide::sentence::Splitter;
use crate::snapshot::Snapshot;
use crate::syntax::DirectiveKind;

/// Adds the failed lines. Returns false if the budget did not cover them all.
pub fn check_examples(snapshot: &Snapshot, budget: &mut Budget, findings: &mut Vec<Finding>) -> bool {
    let mut examples = snapshot.syntax.directives.iter().filter(|directive| directive.kind.takes_sentence()).peekable();
    // With a rule half typed, a failure would say nothing about the example.
    if examples.peek().is_none() || snapshot.syntax.has_errors() {
        return true;
    }
    let splitter = Splitter::new(snapshot);
    for example in examples {
        let sentence = splitter.split(example.rest.of(&snapshot.text));
        let (span, message) = match (sentence.check(snapshot, budget), example.kind) {
            (Err(Exhausted), _) => {
                let message = prose!(
                    "This example and those after it were not checked: they are past the step limit for examples."
                );
                findings.push(Finding::new(DiagnosticCode::Limit, example.span(), Cause::Said(message)));
                return false;
            }
            (Ok(Some(failure)), DirectiveKind::Accept) => {
                let start = example.rest.start();
                let place = Span::new(start + failure.span.start(), start + failure.span.end());
                (
                    if place.is_empty() { example.span() } else { place },
                    prose!("The grammar rejects this sentence. {}", failure.message),
                )
            }
            (Ok(None), DirectiveKind::Reject) => (example.span(), prose!("The grammar accepts this sentence.")),
            _ => continue,
        };
        findings.push(Finding::new(DiagnosticCode::FailedExample, span, Cause::Said(message)));
    }
    true
}
