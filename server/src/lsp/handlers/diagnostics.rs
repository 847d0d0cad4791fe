//! Diagnostics, whether they are pushed or pulled.

use lsp_types::*;

use crate::base::prose::Remark;
use crate::ide::diagnostics::{self, DiagnosticWriter, Finding, Severity};
use crate::lsp::context::Context;
use crate::lsp::revision::Revision;

/// More than this help nobody in an editor, and would slow every keystroke.
const MOST_SHOWN: usize = 100;

pub const FAULT_MESSAGE: &str =
    "grammar-lsp failed on this text because of a fault of its own. Other texts are not affected.";

/// The diagnostics, and whether they are all. Slow checks are left for later if the client can be told to ask again.
pub fn pull(revision: &Revision) -> (Vec<Diagnostic>, bool) {
    if !revision.client.refreshes_diagnostics {
        revision.finish_slow_checks();
    }
    let (findings, is_complete) = revision.findings();
    (convert(&revision.context(), findings), is_complete)
}

pub fn report(items: Vec<Diagnostic>) -> DocumentDiagnosticReportResult {
    let full_document_diagnostic_report = FullDocumentDiagnosticReport { result_id: None, items };
    DocumentDiagnosticReport::Full(RelatedFullDocumentDiagnosticReport {
        related_documents: None,
        full_document_diagnostic_report,
    })
    .into()
}

/// Applies the user's severities and the cap.
pub fn convert(context: &Context, mut findings: Vec<Finding>) -> Vec<Diagnostic> {
    findings
        .retain_mut(|finding| context.settings.severity(finding).map(|severity| finding.severity = severity).is_some());
    findings.sort_by_key(|finding| finding.span);
    let rest = diagnostics::cap(&mut findings, MOST_SHOWN);
    let writer =
        if context.client.related_information { DiagnosticWriter::new } else { DiagnosticWriter::without_tracing };
    let mut writer = writer(context.snapshot);
    let shown = findings.into_iter().map(|finding| one(context, writer.describe(finding)));
    let counted = rest.map(|(first, count)| Diagnostic {
        severity: Some(DiagnosticSeverity::INFORMATION),
        ..with_message(
            context.range(first.span),
            if count == 1 {
                "1 more diagnostic is not shown. `grammar-lsp check` lists it.".into()
            } else {
                format!("{count} more diagnostics are not shown. `grammar-lsp check` lists them.")
            },
        )
    });
    shown.chain(counted).collect()
}

pub fn one(context: &Context, diagnostic: diagnostics::Diagnostic) -> Diagnostic {
    let finding = &diagnostic.finding;
    let related = |remark: &Remark| DiagnosticRelatedInformation {
        location: context.location(remark.span),
        message: remark.message.plain(),
    };
    let has_related = context.client.related_information && !diagnostic.related.is_empty();
    Diagnostic {
        severity: Some(match context.settings.severity(finding).unwrap_or(finding.severity) {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(finding.code.name().into())),
        related_information: has_related.then(|| diagnostic.related.iter().map(related).collect()),
        tags: (context.client.unnecessary_tag && finding.code.is_faded()).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..with_message(context.range(finding.span), diagnostic.message.plain())
    }
}

pub fn internal_fault() -> Diagnostic {
    Diagnostic { severity: Some(DiagnosticSeverity::ERROR), ..with_message(Range::default(), FAULT_MESSAGE.into()) }
}

fn with_message(range: Range, message: String) -> Diagnostic {
    Diagnostic { range, message, source: Some("grammar".into()), ..Diagnostic::default() }
}
