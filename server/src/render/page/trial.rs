//! What becomes of the sentence typed into the panel.

use maud::{Markup, html};

use super::{Page, pictures, prose};
use crate::base::budget::Budget;
use crate::base::prose::printable;
use crate::explain::sentence::{Outcome, PARSE_STEPS, Splitter};
use crate::explain::trace::{self, Trace};

pub fn trial(page: &Page, input: &str) -> Markup {
    if input.trim().is_empty() {
        return html! {};
    }
    let sentence = Splitter::new(page.snapshot).split(input);
    html! {
        @match sentence.parse(page.snapshot, &mut Budget::new(PARSE_STEPS / 10)) {
            Err(_) => p { "Parsing this is past the panel's step limit. The parse command allows more." },
            Ok(Outcome::Accepted { trees, is_ambiguous }) => {
                p { span.good { "✓ " } strong { "Accepted" } (if is_ambiguous { ", and ambiguous: it has a second tree." } else { ", with one tree." }) }
                (pictures::trees(page, &trees))
            }
            Ok(Outcome::Rejected(failure)) => {
                p { span.bad { "✗ " } strong { "Rejected" } " at token " (failure.at + 1) ". " (prose(&failure.message)) }
                p { code { (&input[..failure.span.start()]) mark { (failure.span.of(input)) @if failure.span.is_empty() { " …" } } (&input[failure.span.end()..]) } }
            }
        }
        @if sentence.is_whole() { (moves(page, &trace::trace(page.snapshot, &sentence.tokens))) }
    }
}

fn moves(page: &Page, trace: &Trace) -> Markup {
    const MOST_ROWS: usize = 500;
    html! {
        details #moves {
            summary { "The predictive parser's moves" }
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
