//! Rows of the LL(1) table as a list: each way that a rule can go, with the tokens that choose it.

use maud::{Markup, html};

use super::context::Page;
use super::keys::Subject;
use super::sets;
use crate::base::prose::printable;
use crate::explain::tables::Row;
use crate::grammar::ProductionId;

/// The most ways listed for one decision, and in one conflict.
const MOST_CHOICES: usize = 200;
const MOST_WAYS: usize = 8;

pub fn subject(page: &Page, row: &Row) -> Subject {
    Subject::Row(page.snapshot.rule_name(row.rule).into(), row.ordinal)
}

/// The lines past `most_lines` are the `.later` ones of the fold around the list.
pub fn list(page: &Page, rows: &[Row], most_lines: usize) -> Markup {
    let (snapshot, grammar) = (page.snapshot, page.snapshot.grammar());
    let mut lines = 0;
    let mut is_folded = || {
        lines += 1;
        lines > most_lines
    };
    html! {
        table.choices {
            @for row in rows {
                @let (rule, subject, choices) = (&grammar.rules[row.rule], subject(page, row).text(), row.by_ways());
                @let is_written = grammar.is_written(row.rule);
                tbody.part[!is_written] data-rule=(snapshot.rule_name(row.rule)) data-about=(subject) {
                    tr.decision.later[is_folded()] {
                        th scope="rowgroup" colspan="2" data-lines=(page.lines_of(rule.owner)) {
                            @if is_written { (page.rule_link(row.rule)) } @else {
                                (page.link(rule.span, html! { code { (printable(&snapshot.brief_decision(row.rule))) } }))
                            }
                            " " (sets::ask_button())
                        }
                    }
                    @for (index, (ways, tokens)) in choices.iter().take(MOST_CHOICES).enumerate() {
                        tr.conflict[ways.len() > 1].later[is_folded()] {
                            td { (ways_of(page, ways)) }
                            td { div.members data-fold={ (subject) (index) } { (sets::members(snapshot, tokens.iter().copied(), tokens.len(), false)) } }
                        }
                    }
                    @if choices.len() > MOST_CHOICES {
                        tr.later[is_folded()] { td.quiet colspan="2" { "and " (choices.len() - MOST_CHOICES) " more" } }
                    }
                }
            }
        }
    }
}

/// How many lines the list has.
pub fn lines(rows: &[Row]) -> usize {
    rows.iter().map(|row| 1 + row.by_ways().len()).sum()
}

fn ways_of(page: &Page, ways: &[ProductionId]) -> Markup {
    let snapshot = page.snapshot;
    html! {
        @if ways.len() > 1 { span.sign role="img" aria-label="conflict" { "⚠ " } }
        @for (index, &way) in ways.iter().take(MOST_WAYS).enumerate() {
            @if index > 0 { " or " }
            button.way data-at=(page.at(snapshot.production_span(way))) { code { (printable(&snapshot.brief_way(way))) } }
        }
        @if ways.len() > MOST_WAYS { " or " (ways.len() - MOST_WAYS) " more" }
    }
}
