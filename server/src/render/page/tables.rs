//! The sets table and the LL(1) table.

use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, html};
use rustc_hash::FxHashMap;

use super::details::{self, Key};
use super::{MOST_MEMBERS, Page, prose};
use crate::analysis::SetKind;
use crate::base::prose::{cut, printable};
use crate::explain::tables::{self, Row};
use crate::grammar::{ProductionId, RuleId, TerminalId};

/// With more columns, cells give the number of an alternative in place of its symbols.
const MOST_WORDY_COLUMNS: usize = 16;

/// For each member, the round that adds it, counted from 1 through all three stages. ε is `None`.
type Arrivals = FxHashMap<(SetKind, RuleId, Option<TerminalId>), usize>;

fn arrivals(page: &Page) -> Arrivals {
    let mut arrivals = Arrivals::default();
    for (index, (stage, _, round)) in details::rounds(page).enumerate() {
        for addition in round {
            let members = addition.tokens.iter().copied().map(Some).chain(addition.tokens.is_empty().then_some(None));
            arrivals.extend(members.map(|member| ((stage.set, addition.rule, member), index + 1)));
        }
    }
    arrivals
}

pub fn sets(page: &Page) -> Markup {
    let (snapshot, analysis, arrivals) = (page.snapshot, &page.snapshot.analysis, arrivals(page));
    let members = |kind: SetKind, rule: RuleId| {
        let set = analysis.set(kind, rule);
        let empty = (kind == SetKind::First && analysis.nullable[rule]).then_some(None);
        html! {
            @for member in set.iter().take(MOST_MEMBERS).map(Some).chain(empty) {
                button.member data-why=(Key::member(snapshot, kind, rule, member).text()) data-round=[arrivals.get(&(kind, rule, member))] {
                    (printable(&member.map_or(snapshot.options.markers.empty.as_str().into(), |token| snapshot.token(token))))
                }
            }
            @if set.len() > MOST_MEMBERS { span.quiet { "and " (set.len() - MOST_MEMBERS) " more" } }
        }
    };
    html! {
        table.sets data-rounds=(details::rounds(page).count()) {
            thead { tr { @for title in ["Rule", "Nullable", "FIRST", "FOLLOW"] { th scope="col" { (title) } } } }
            tbody {
                @for &rule in &page.rules {
                    tr data-rule=(snapshot.rule_name(rule)) data-lines=(page.lines_of(rule)) {
                        th scope="row" { (page.rule_link(rule)) }
                        td {
                            button.link data-why=(Key::member(snapshot, SetKind::First, rule, None).text()) data-round=[arrivals.get(&(SetKind::First, rule, None))] {
                                (if analysis.nullable[rule] { "yes" } else { "no" })
                            }
                        }
                        td { div.members { (members(SetKind::First, rule)) } }
                        td { div.members { (members(SetKind::Follow, rule)) } }
                    }
                }
            }
        }
    }
}

pub fn ll1(page: &Page, is_report: bool) -> Markup {
    const MOST_ROWS: usize = 3_000;
    let snapshot = page.snapshot;
    let mut rows = match tables::ll1_rows(snapshot, |rule| page.rules.binary_search(&rule).is_ok()) {
        Ok(rows) => rows,
        Err(reason) => return html! { p { (prose(&reason)) } },
    };
    let used: BTreeSet<TerminalId> = rows.iter().flat_map(|row| row.cells.keys().copied()).collect();
    let is_cut = rows.len() > MOST_ROWS || used.len() > MOST_MEMBERS;
    rows.truncate(MOST_ROWS);
    let columns: BTreeMap<TerminalId, usize> = used.into_iter().take(MOST_MEMBERS).zip(0..).collect();
    let is_dense = columns.len() > MOST_WORDY_COLUMNS;
    html! {
        table.ll1.dense[is_dense] {
            @if is_dense || is_cut {
                caption {
                    "Cells give the number of the alternative to take; + enters a subexpression and − skips it."
                    @if is_cut { " The table is cut; filter for the rest." }
                }
            }
            thead { tr { th scope="col" { "Rule" } @for &token in columns.keys() { th scope="col" title=(snapshot.token(token)) { code { (cut(&printable(&snapshot.token(token)), 13)) } } } } }
            tbody { @for row in &rows { (ll1_row(page, row, &columns, is_dense)) } }
        }
        @if is_dense && is_report { (printed_list(page, &rows)) }
    }
}

fn ll1_row(page: &Page, row: &Row, columns: &BTreeMap<TerminalId, usize>, is_dense: bool) -> Markup {
    const MOST_WAYS: usize = 8;
    let (snapshot, grammar) = (page.snapshot, page.snapshot.grammar());
    let (rule, label) = (&grammar.rules[row.rule], row.label(snapshot));
    let entry = |way: ProductionId| match grammar.productions[way].alternative {
        _ if !is_dense => printable(&snapshot.way(way)).into_owned(),
        Some(_) => (rule.productions.position(way) + 1).to_string(),
        None => if grammar.body(way).is_empty() { "−" } else { "+" }.into(),
    };
    // A dense table joins its runs of empty cells, or it would be mostly empty elements.
    let mut filled = 0;
    let mut gap_before = |column: usize| {
        let gap = column - std::mem::replace(&mut filled, column + 1);
        html! { @if is_dense && gap > 0 { td colspan=(gap) {} } @else { @for _ in 0..gap { td {} } } }
    };
    html! {
        tr data-rule=(snapshot.rule_name(row.rule)) data-lines=(page.lines_of(rule.owner)) {
            th.part[!grammar.is_written(row.rule)] scope="row" title=(label) { (page.link(rule.span, html! { code { (printable(&snapshot.decision(row.rule))) } })) }
            @for (token, ways, column) in row.cells.iter().filter_map(|(token, ways)| Some((*token, ways, *columns.get(token)?))) {
                (gap_before(column))
                td.filled.conflict[ways.len() > 1] {
                    @if ways.len() > 1 { span.sign role="img" aria-label="conflict" { "⚠" } }
                    @for &way in ways.iter().take(MOST_WAYS) {
                        button.link data-at=(page.at(snapshot.production_span(way))) title=[is_dense.then(|| format!("on {}: {}", snapshot.token(token), snapshot.way(way)))] { (entry(way)) }
                    }
                    @if ways.len() > MOST_WAYS { "…" }
                }
            }
            (gap_before(columns.len()))
        }
    }
}

/// A dense table is wider than any paper, so print gets it as a list.
fn printed_list(page: &Page, rows: &[Row]) -> Markup {
    let snapshot = page.snapshot;
    html! {
        table.printed {
            thead { tr { th { "Rule" } th { "Next token" } th { "Choose" } } }
            @for row in rows {
                @for (index, (ways, tokens)) in row.by_ways().into_iter().take(MOST_MEMBERS).enumerate() {
                    tr data-rule=(snapshot.rule_name(row.rule)) {
                        td { @if index == 0 { (cut(&row.label(snapshot), 60)) } }
                        td { (snapshot.members(tokens.into_iter(), false, MOST_MEMBERS).join(" ")) }
                        td { @if ways.len() > 1 { "⚠ " } (ways.iter().take(MOST_MEMBERS).map(|&way| snapshot.way(way)).collect::<Vec<_>>().join(" or ")) }
                    }
                }
            }
        }
    }
}
