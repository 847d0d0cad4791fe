//! The verdict, and each problem with its example.

use maud::{Markup, html};

use super::{Page, pictures, prose};
use crate::explain::conflicts::{Commentary, Inspector};
use crate::explain::sentence;
use crate::ide::diagnostics::{self, Describer, Finding, Severity};
use crate::ide::status;

pub fn verdict_and_problems(page: &Page, most: usize) -> (Markup, Markup) {
    let snapshot = page.snapshot;
    let mut findings = diagnostics::find_all(snapshot);
    let rest = diagnostics::cap(&mut findings, most);
    let (mut describer, mut inspector) = (Describer::new(snapshot), Inspector::new(snapshot));
    let problems = html! {
        @if !findings.is_empty() { h2 { "Problems" } }
        @for finding in findings { (problem(page, finding, &mut describer, &mut inspector)) }
        @if let Some((_, count)) = rest { p.quiet { (count) " more are not shown." } }
    };
    (verdict(page), problems)
}

fn verdict(page: &Page) -> Markup {
    let snapshot = page.snapshot;
    let (notation, said) = (snapshot.syntax.notation.family.title(), status::verdict(snapshot));
    html! {
        @if snapshot.grammar().rules.is_empty() {
            "This file has no rules to analyse."
        } @else if snapshot.syntax.has_errors() {
            span.bad { "✗ " } "This " (notation) " grammar has " strong { (said) } ", so the results below are provisional."
        } @else if snapshot.analysis.is_ll1() {
            span.good { "✓ " } "This " (notation) " grammar " strong { "is LL(1)" } ": one token of lookahead decides every choice."
        } @else {
            span.bad { "✗ " } "This " (notation) " grammar " strong { "is not LL(1)" } ": it has " (said) "."
        }
    }
}

fn problem(page: &Page, finding: Finding, describer: &mut Describer, inspector: &mut Inspector) -> Markup {
    let Commentary { example, verdict, proof } = inspector.commentary(finding.fault());
    let diagnostic = describer.describe(finding);
    let finding = &diagnostic.finding;
    let sign = match finding.severity {
        Severity::Error => "✗",
        Severity::Warning => "⚠",
        Severity::Information | Severity::Hint => "ⓘ",
    };
    html! {
        article.problem.(finding.severity.name()) {
            header { span.sign title=(finding.severity.name()) { (sign) } " " (finding.code.name()) " · " (page.line_link(finding.span)) }
            p { (prose(&diagnostic.message)) }
            ul.steps { @for remark in diagnostic.related.iter().filter(|remark| remark.span != finding.span) { (page.remark(remark)) } }
            @if let Some((opening, ways)) = example.split_first() {
                p { (prose(opening)) }
                ul { @for way in ways { li { (prose(way)) } } }
            }
            @if let Some(verdict) = verdict { p { (prose(&verdict)) } }
            @if let Some(proof) = proof { (pictures::trees(page, &sentence::label_trees(page.snapshot, &proof.trees))) }
        }
    }
}
