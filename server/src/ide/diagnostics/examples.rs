//! Checks the `%accept` and `%reject` lines.

use super::{Cause, DiagnosticCode, Finding};
use crate::base::budget::{Budget, Exhausted};
use crate::base::prose::prose;
use crate::base::text::Span;
use crate::explain::sentence::Splitter;
use crate::snapshot::Snapshot;
use crate::syntax::DirectiveKind;

/// Steps for all the examples of a file.
const STEPS: usize = 10_000_000;

#[derive(Default)]
pub struct CheckedExamples {
    pub failures: Vec<Finding>,
    /// The first example that the steps did not cover.
    pub unchecked_from: Option<Span>,
}

/// The failed examples, and a last finding for any that are past the step limit.
pub fn check_all_examples(snapshot: &Snapshot) -> Vec<Finding> {
    let CheckedExamples { mut failures, unchecked_from } = check_examples(snapshot, STEPS);
    let message =
        prose!("This example and those after it were not checked: they are past the step limit for examples.");
    failures.extend(unchecked_from.map(|span| Finding::new(DiagnosticCode::Limit, span, Cause::Said(message))));
    failures
}

pub fn check_examples(snapshot: &Snapshot, steps: usize) -> CheckedExamples {
    let (mut budget, mut failures) = (Budget::new(steps), Vec::new());
    let mut examples = snapshot.syntax.directives.iter().filter(|directive| directive.kind.takes_sentence()).peekable();
    // With a rule half typed, a failure would say nothing about the example.
    if examples.peek().is_none() || snapshot.syntax.has_errors() {
        return CheckedExamples::default();
    }
    let splitter = Splitter::new(snapshot);
    for example in examples {
        let sentence = splitter.split(example.rest.of(&snapshot.text));
        let (span, message) = match (sentence.check(snapshot, &mut budget), example.kind) {
            (Err(Exhausted), _) => return CheckedExamples { failures, unchecked_from: Some(example.span()) },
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
        failures.push(Finding::new(DiagnosticCode::FailedExample, span, Cause::Said(message)));
    }
    CheckedExamples { failures, unchecked_from: None }
}
