//! Checks the `%accept` and `%reject` lines.

use super::{Cause, DiagnosticCode, Finding, Severity};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::prose;
use crate::base::text::Span;
use crate::explain::sentence::{Question, Reader, limit_reason};
use crate::real_text::Limit;
use crate::snapshot::Snapshot;
use crate::syntax::{Directive, DirectiveKind};

#[derive(Default)]
pub struct CheckedExamples {
    pub failures: Vec<Finding>,
    /// The first example that the steps did not cover.
    pub unchecked_from: Option<Span>,
}

/// The failed examples, and a last finding for any that are past the step limit.
pub fn check_all_examples(snapshot: &Snapshot) -> Vec<Finding> {
    let CheckedExamples { mut failures, unchecked_from } = check_examples(snapshot, limits::EXAMPLE_LINES_STEPS);
    let message =
        prose!("This example and those after it were not checked: they are past the step limit for examples.");
    failures.extend(unchecked_from.map(|span| Finding::new(DiagnosticCode::Limit, span, Cause::Said(message))));
    failures
}

pub fn check_examples(snapshot: &Snapshot, steps: usize) -> CheckedExamples {
    let (mut budget, mut failures) = (Budget::new(steps), Vec::new());
    let mut examples = examples(snapshot).peekable();
    if examples.peek().is_none() {
        return CheckedExamples::default();
    }
    let reader = Reader::new(snapshot);
    for example in examples {
        let trial = match reader.read(example.rest.of(&snapshot.text), &mut budget) {
            Ok(trial) => trial,
            Err(Limit::Steps) => return CheckedExamples { failures, unchecked_from: Some(example.span()) },
            Err(limit) => {
                failures.push(Finding::new(DiagnosticCode::Limit, example.span(), Cause::Said(limit_reason(limit))));
                continue;
            }
        };
        let verb = |sure: &'static str, unsure: &'static str| if trial.is_certain { sure } else { unsure };
        let (span, message) = match (&trial.result, example.kind) {
            (Err(failure), DirectiveKind::Accept) => {
                let place = failure.span.shifted(example.rest.start() as isize);
                let message =
                    prose!("The grammar {} this sentence. {}", verb("rejects", "may reject"), failure.message);
                (if place.is_empty() { example.span() } else { place }, message)
            }
            (Ok(_), DirectiveKind::Reject) => {
                (example.span(), prose!("The grammar {} this sentence.", verb("accepts", "may accept")))
            }
            _ => continue,
        };
        let message = trial.notes.iter().fold(message, |message, note| prose!("{message} {note}"));
        let finding = Finding::new(DiagnosticCode::FailedExample, span, Cause::Said(message));
        failures.push(if trial.is_certain { finding } else { Finding { severity: Severity::Information, ..finding } });
    }
    CheckedExamples { failures, unchecked_from: None }
}

/// With a rule half typed there are none, since a failure would say nothing about the example.
fn examples(snapshot: &Snapshot) -> impl Iterator<Item = &Directive> {
    let examples = snapshot.syntax.directives.iter().filter(|directive| directive.kind.takes_sentence());
    examples.take_while(|_| !snapshot.syntax.has_syntax_errors())
}

/// Whether `parser_disagreements` has anything to do. It is too slow for a keystroke, since it makes the parser.
pub fn may_disagree_with_parser(snapshot: &Snapshot) -> bool {
    let may_have_parser = snapshot.method().lr().is_some() || snapshot.syntax.profile().has_lexer_rules;
    may_have_parser && examples(snapshot).next().is_some()
}

/// The examples on which the file's own parser and its rules come to different verdicts.
pub fn parser_disagreements(snapshot: &Snapshot) -> Vec<Finding> {
    if !may_disagree_with_parser(snapshot) {
        return Vec::new();
    }
    let (reader, budget) = (Reader::new(snapshot), &mut Budget::new(limits::EXAMPLE_LINES_STEPS));
    let mut findings = Vec::new();
    for example in examples(snapshot) {
        let Ok(report) = reader.report(example.rest.of(&snapshot.text), Question::default(), budget) else { break };
        findings.extend(report.disagreement().map(|(place, message)| {
            let place = place.shifted(example.rest.start() as isize);
            let span = if place.is_empty() { example.span() } else { place };
            Finding::new(DiagnosticCode::ParserDisagrees, span, Cause::Said(message))
        }));
    }
    findings
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::ide::diagnostics::tests::check;

    #[test]
    fn examples_are_checked() {
        check(
            "S -> id + S | ε\n%accept id+id+\n%accept id id\n// %reject id +\n%accept\n%reject ?\n%accept id ? +",
            expect![[r#"
            error failed-example at `id`: The grammar rejects this sentence. Expected `+`, not `id`.
            error failed-example at `%reject id +`: The grammar accepts this sentence.
            error failed-example at `?`: The grammar rejects this sentence. `?` is no token of the grammar. Expected `+`.
        "#]],
        );
    }

    #[test]
    fn an_example_says_where_the_parser_would_differ() {
        check(
            "%nonassoc '<'\n%%\ne: e '<' e | 'n';\n// %accept n < n\n// %accept n < n < n\n// %reject n <",
            expect![[r#"
                information parser-disagrees at `<`: The rules accept this sentence, but Bison's parser rejects it. `%nonassoc '<'` makes `<` an error after `e → e '<' e`.
            "#]],
        );
        check(
            "grammar G;\n// %reject a b b\n// %reject b\ns: 'a' 'b';\nW: ' ' -> skip;",
            expect![[r#"
            information parser-disagrees at `b`: The rules reject this sentence, but ANTLR's parser accepts it. Its start rule can end here, and the rest is left unread.
        "#]],
        );
        check(
            "%check lalr\n%nonassoc <\nE -> E < E | n\n%accept n < n < n",
            expect![[r#"
            information parser-disagrees at `<`: The rules accept this sentence, but the LALR(1) parser rejects it. `%nonassoc <` makes `<` an error after `E → E < E`.
        "#]],
        );
    }
}
