//! The `%allow` lines.

use rustc_hash::FxHashSet;

use super::{Cause, Change, DiagnosticCode, Finding, Fix, Severity};
use crate::base::prose::{Code, Prose, cut, prose};
use crate::base::text::line_start;
use crate::rewrite;
use crate::snapshot::Snapshot;
use crate::syntax::{DirectiveKind, NameId};

/// Drops the findings that are allowed, and adds one for each code that cannot be.
pub fn apply(snapshot: &Snapshot, findings: &mut Vec<Finding>) {
    remove_allowed(snapshot, findings);
    for argument in snapshot.syntax.arguments(DirectiveKind::Allow) {
        let name = snapshot.syntax.names.get(argument.name);
        if allowable(name).is_none() {
            findings.push(Finding::new(DiagnosticCode::Syntax, argument.span, Cause::Said(unknown_code(name))));
        }
    }
}

/// `%allow` holds for all heads of the rule that it stands in, after on the same line, or else before.
pub fn remove_allowed(snapshot: &Snapshot, findings: &mut Vec<Finding>) {
    let syntax = &snapshot.syntax;
    let mut allowed: FxHashSet<(NameId, DiagnosticCode)> = FxHashSet::default();
    for directive in syntax.directives.iter().filter(|directive| directive.kind == DirectiveKind::Allow) {
        let line = line_start(&snapshot.text, directive.keyword.start());
        let rule = syntax.definitions_from(line).first();
        let codes = directive.arguments.iter().filter_map(|argument| allowable(syntax.names.get(argument.name)));
        allowed.extend(codes.filter_map(|code| Some((rule?.name, code))));
    }
    if !allowed.is_empty() {
        findings.retain(|finding| {
            let next = syntax.definitions_from(finding.span.start()).first();
            // No comment makes the tool take what it refuses.
            let is_refusal = matches!(finding.cause, Cause::OfTool(_)) && finding.severity == Severity::Error;
            is_refusal || !next.is_some_and(|rule| allowed.contains(&(rule.name, finding.code)))
        });
    }
}

fn allowable(name: &str) -> Option<DiagnosticCode> {
    DiagnosticCode::named(name).filter(|code| code.may_be_allowed())
}

fn unknown_code(name: &str) -> Prose {
    let allowable = DiagnosticCode::ALL.iter().filter(|code| code.may_be_allowed()).map(|code| code.name());
    let nearest = allowable.min_by_key(|code| strsim::osa_distance(code, &cut(name, 40))).unwrap_or_default();
    prose!("{} is no diagnostic that can be allowed. Did you mean {}?", Code(name), Code(nearest))
}

/// The line that accepts the finding. `what` is its fault in a few words.
pub fn fix(snapshot: &Snapshot, finding: &Finding, what: &str) -> Option<Fix> {
    let rule = snapshot.syntax.definition_at(finding.span.start())?;
    let title = prose!("Allow {what} in {}", Code(snapshot.syntax.names.get(rule.name)));
    Some(Fix::new(title, Change::Edits(vec![rewrite::allow(snapshot, rule, finding.code.name())])))
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::ide::diagnostics::tests::check;

    #[test]
    fn allow_holds_for_one_code_in_one_rule() {
        check(
            "S -> A | B\n# %allow first-first-conflict\nA -> a | a\nB -> b | b\n%allow frist-first-conflict",
            expect![[r#"
                warning first-first-conflict at `b`: In `B`, `b` and `b` can both start with `b`.
                  see `b`: This also starts with `b`.
                  At the start, with `b` next, the parser can
                  take `B → b`, as in `• b`, or
                  take `B → b`, as in `• b`.
                  The alternative `b` is there twice, and one can be deleted. The grammar is ambiguous: `b` has two trees.
                error syntax at `frist-first-conflict`: `frist-first-conflict` is no diagnostic that can be allowed. Did you mean `first-first-conflict`?
            "#]],
        );
    }
}
