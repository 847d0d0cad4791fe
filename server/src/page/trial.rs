//! What becomes of the sentence typed into the panel.

use maud::{Markup, html};

use super::context::{Page, prose};
use super::keys::Table;
use super::{copies, trees};
use crate::analysis::lr::Method;
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::prose::{Prose, printable};
use crate::explain::sentence::{Excerpt, Outcome, Reader, budget_for_input, limit_reason};
use crate::explain::trace::{self, Trace};
use crate::explain::{examples, lr};
use crate::grammar::TerminalId;
use crate::ide::diagnostics::allowed_conflicts;
use crate::real_text::Limit;
use crate::snapshot::Patience;

/// Of a large grammar, they go through the rule at the cursor.
pub fn examples(page: &Page) -> Markup {
    const MOST_RULES_COVERED: usize = 30;
    let is_large = page.snapshot.grammar().written_rules().len() > MOST_RULES_COVERED;
    let sentences = examples::sentences(page.snapshot, if is_large { page.selection.focus } else { None });
    html! {
        @if !sentences.is_empty() { span.quiet { "Examples " } }
        @for sentence in sentences { button.example data-sentence=(sentence) { (printable(&sentence)) } " " }
    }
}

pub fn outcome(page: &Page) -> Markup {
    let input = page.selection.sentence;
    if input.trim().is_empty() {
        return html! {};
    }
    let (reader, budget) = (Reader::new(page.snapshot), &mut budget_for(input));
    let trial = match reader.read(input, budget) {
        Ok(trial) => trial,
        Err(Limit::Steps) => {
            return html! { p { "Parsing this is past the panel's step limit. The parse command allows more." } };
        }
        Err(limit) => return html! { p { (prose(&limit_reason(limit))) } },
    };
    let moves = trial.can_be_traced.then(|| moves(page, &trial.tokens));
    let mut report = reader.report(input, trial, budget);
    if page.selection.is_compact {
        report.compact();
    }
    let sign = |class: &str, sign: &str| html! { @if report.is_certain { span class=(class) { (sign) } } @else { span.unsure { "? " } } };
    let hedge = report.hedge();
    let notes = html! { @for note in &report.notes { p.quiet { (prose(note)) } } };
    html! {
        @match &report.outcome {
            Outcome::Accepted { trees: found, is_ambiguous } => {
                p { (sign("good", "✓ ")) strong { "Accepted" } (hedge) (if *is_ambiguous { ", and ambiguous: it has a second tree." } else { ", with one tree." }) }
                (notes)
                (trees::draw(page, found))
            }
            Outcome::Rejected(failure) => {
                @let Excerpt { line, column, before, marked, after } = failure.excerpt(input);
                p { (sign("bad", "✗ ")) strong { "Rejected" } " at token " (failure.at + 1) " (line " (line) ", column " (column) ")" (hedge) ". " (prose(&failure.message)) }
                p { code.excerpt { (before) mark { (marked) @if marked.is_empty() { " …" } } (after) } }
                (notes)
            }
        }
        @if let Some(moves) = moves { (moves) }
    }
}

fn budget_for(input: &str) -> Budget {
    budget_for_input(limits::PARSE_STEPS / 10, input)
}

/// For the clipboard.
pub fn trace_of_sentence(page: &Page) -> Option<Trace> {
    let input = page.selection.sentence;
    trace(page, &Reader::new(page.snapshot).read(input, &mut budget_for(input)).ok()?.tokens).ok()
}

/// The moves of the chosen method's parser, or why there is none.
fn trace(page: &Page, tokens: &[TerminalId]) -> Result<Trace, Prose> {
    let snapshot = page.snapshot;
    let Some(method) = page.selection.method.lr() else {
        return Ok(trace::trace(snapshot, tokens, &allowed_conflicts(snapshot)));
    };
    let table = snapshot.lr_table(method, Patience::Wait).map_err(|why| why.reason(method))?;
    Ok(lr::trace::trace(snapshot, table, tokens))
}

fn moves(page: &Page, tokens: &[TerminalId]) -> Markup {
    const MOST_ROWS: usize = 500;
    let trace = trace(page, tokens).unwrap_or_else(|why| Trace { rows: Vec::new(), remarks: vec![why] });
    let parser = if page.selection.method == Method::Ll1 { "predictive" } else { "shift-reduce" };
    html! {
        div #moves {
            header { h3 { "The " (parser) " parser's moves" } (copies::buttons(&Table::Moves)) }
            div.stages role="group" aria-label="Method" {
                @for method in Method::ALL { button data-method=(method.name()) aria-pressed=(method == page.selection.method) { (method.title()) } }
            }
            table {
                thead { tr { th scope="col" { "Stack" } th scope="col" { "Input" } th scope="col" { "Move" } } }
                @for row in trace.rows.iter().take(MOST_ROWS) {
                    @let action = html! { code { (printable(&row.action)) } };
                    tr {
                        td { code { (printable(&row.stack)) } }
                        td { code { (printable(&row.input)) } }
                        td { @if let Some(span) = row.span { (page.link(span, action)) } @else { (action) } }
                    }
                }
            }
            @if trace.rows.len() > MOST_ROWS { p.quiet { (trace.rows.len() - MOST_ROWS) " more moves" } }
            @for remark in &trace.remarks { p { (prose(remark)) } }
        }
    }
}
