//! The verdict, and each problem with its example.

use maud::{Markup, html};

use super::{Page, pictures, prose};
use crate::base::prose::count;
use crate::explain::conflicts::{Commentary, Inspector};
use crate::explain::trees;
use crate::ide::diagnostics::{self, Describer, Finding, Severity};
use crate::ide::status::{self, Verdict};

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
    let (notation, condition) = (snapshot.syntax.notation.family.title(), status::qualification(snapshot));
    let opening = html! { "This " (notation) " grammar " };
    let bad = html! { span.bad { "✗ " } };
    match Verdict::of(snapshot) {
        Verdict::NotRead => html! { "This file was not read." },
        Verdict::NoRules => html! { "This file has no rules to analyse." },
        Verdict::SyntaxErrors(errors) => html! {
            (bad) (opening) "has " strong { (count(errors, "syntax error")) } (prose(&condition)) ", so the results below are provisional."
        },
        Verdict::NotLl1(faults) => html! {
            (bad) (opening) strong { "is not LL(1)" } (prose(&condition)) ": it has " (faults) "."
        },
        Verdict::DerivesNothing(start) => html! {
            (bad) (opening) strong { "derives no sentence" } " from " (page.rule_link(start)) (prose(&condition)) "."
        },
        Verdict::Ll1 if condition.is_empty() => html! {
            span.good { "✓ " } (opening) strong { "is LL(1)" } ": one token of lookahead decides every choice."
        },
        Verdict::Ll1 => html! { span.unsure { "? " } (opening) strong { "is LL(1)" (prose(&condition)) } "." },
    }
}

fn problem(page: &Page, finding: Finding, describer: &mut Describer, inspector: &mut Inspector) -> Markup {
    let Commentary { example, verdict, proof } = inspector.commentary(finding.fault());
    let diagnostic = describer.describe(finding);
    let finding = &diagnostic.finding;
    let sign = match finding.severity {
        Severity::Error => "✗",
        Severity::Warning => "⚠",
        Severity::Information | Severity::Hint => "ℹ",
    };
    html! {
        article.problem.(finding.severity.name()) {
            header { span.sign title=(finding.severity.name()) { (sign) } " " (finding.code.name()) " · " (page.line_link(finding.span)) }
            p { (prose(&diagnostic.message)) }
            ul.steps { @for remark in diagnostic.related.iter().filter(|remark| remark.span != finding.span) { (page.remark(remark)) } }
            ul { @for way in finding.ways_to_pin(page.snapshot) { li { (prose(&way)) } } }
            @if let Some((opening, ways)) = example.split_first() {
                p { (prose(opening)) }
                ul { @for way in ways { li { (prose(way)) } } }
            }
            @if let Some(verdict) = verdict { p { (prose(&verdict)) } }
            @if let Some(proof) = proof { (pictures::trees(page, &trees::label(page.snapshot, &proof.trees))) }
        }
    }
}
