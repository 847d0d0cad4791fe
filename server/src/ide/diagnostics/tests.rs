use expect_test::{Expect, expect};

use super::*;
use crate::explain::conflicts::ConflictExplainer;

pub fn check(text: &str, expected: Expect) {
    let snapshot = Snapshot::from(text);
    let (mut writer, mut explainer) = (DiagnosticWriter::new(&snapshot), ConflictExplainer::new(&snapshot));
    let mut out = String::new();
    for diagnostic in find_all(&snapshot).into_iter().map(|finding| writer.describe(finding)) {
        let Finding { code, severity, span, .. } = diagnostic.finding;
        out += &format!("{} {} at `{}`: {}\n", severity.name(), code.name(), span.of(text), diagnostic.message.plain());
        out.extend(
            diagnostic
                .related
                .iter()
                .map(|remark| format!("  see `{}`: {}\n", remark.span.of(text), remark.message.plain())),
        );
        let explanation = explainer.explanation(diagnostic.finding.conflict());
        out.extend(explanation.example.iter().chain(&explanation.verdict).map(|line| format!("  {}\n", line.plain())));
    }
    expected.assert_eq(&out);
}

/// Each finding's code, with the titles of its fixes.
pub fn check_fixes(text: &str, expected: Expect) {
    let snapshot = Snapshot::from(text);
    let mut out = String::new();
    for finding in find_all(&snapshot) {
        out += &format!("{}\n", finding.code.name());
        let mut lines = Vec::from_iter(finding.fixes(&snapshot).iter().map(|fix| format!("  {}\n", fix.title.plain())));
        // The list of actions shows a title once.
        lines.dedup();
        out.extend(lines);
    }
    expected.assert_eq(&out);
}

/// The title of the first fix for the first conflict, and the text that it makes or the advice that it gives.
pub fn first_fix(text: &str) -> String {
    let snapshot = Snapshot::from(text);
    let finding = find_all(&snapshot).into_iter().find(|finding| finding.conflict().is_some()).unwrap();
    let fix = finding.fixes(&snapshot).remove(0);
    let result = match fix.change {
        Change::Edits(edits) | Change::Precedence(edits) => crate::base::text::apply(text, &edits),
        Change::Rewrite(which) => match crate::rewrite::rewrite(&snapshot, which) {
            Ok(result) => result.snapshot().text.clone(),
            Err(refusal) => format!("Refused: {}", refusal.reason().plain()),
        },
        Change::Advice(advice) => format!("Advice: {}", advice.plain()),
    };
    format!("{}\n{}\n", fix.title.plain(), result.trim_end())
}

#[test]
fn a_broken_rule_leaves_the_others_their_diagnostics() {
    check(
        "a -> b \"+\" | a \"-\"\nb -> b ( \"x\"",
        expect![[r#"
        error left-recursion at `a`: `a` is left-recursive: it can start with itself. A top-down parser would never return.
          see `a`: `a` can start with `a` here.
        error syntax at `(`: This `(` is never closed.
    "#]],
    );
}
