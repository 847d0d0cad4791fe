//! "Read as": what was assumed of the file, and its rules in plain EBNF.

use maud::{Markup, html};

use super::context::{Page, prose};
use crate::base::prose::printable;
use crate::explain::reading::{self, Printer};

pub fn read_as(page: &Page) -> Markup {
    let snapshot = page.snapshot;
    let (assumptions, printer) = (reading::assumptions(snapshot), Printer::new(snapshot, page.rules().iter().copied()));
    html! {
        @if !page.rules().is_empty() {
            details {
                summary {
                    "Read as " (snapshot.syntax.profile().title)
                    @for (index, assumption) in assumptions.iter().enumerate() {
                        (if index == 0 { ", where " } else { ", and " }) (prose(&assumption.meaning))
                    }
                }
                @let unpinned: Vec<_> = assumptions.iter().filter(|assumption| !assumption.is_pinned).collect();
                @if !unpinned.is_empty() {
                    p { "To pin this reading, add" @for assumption in unpinned { " " code { (printable(&assumption.directive)) } } }
                }
                pre tabindex="0" { @for &rule in page.rules() { span data-rule=(snapshot.rule_name(rule)) { (printer.rule(rule)) } } }
            }
        }
    }
}
