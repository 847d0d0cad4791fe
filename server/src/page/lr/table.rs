//! ACTION and GOTO: a grid with a column for each symbol, or a list where those are too many.

use maud::{Markup, html};

use crate::analysis::lr::{Action, StateId, Table};
use crate::base::index::Id;
use crate::base::prose::{cut, printable};
use crate::explain::lr::tables::{self, abbreviation, in_words};
use crate::grammar::lr_form::LrProduction;
use crate::page::context::{Page, prose};
use crate::page::copies;
use crate::page::keys::{self, Key};
use crate::snapshot::Snapshot;

const MOST_COLUMNS: usize = 60;

pub fn stretch(page: &Page, table: &Table, states: &[StateId]) -> Vec<Markup> {
    let is_grid = table.lr_form.symbols <= MOST_COLUMNS;
    vec![html! {
        header { h2 { "ACTION and GOTO" } (copies::buttons(&keys::Table::Actions(table.method.name().into()))) }
        @if is_grid { div.scroll { (grid(page.snapshot, table, states)) } } @else { (list(page.snapshot, table, states)) }
        p.quiet.hint { "s5 shifts and goes to state 5, and r2 reduces by production 2. Click a row for the items of its state." }
        (productions(page, table, states))
    }]
}

fn row(table: &Table, state: StateId, cells: Markup) -> Markup {
    html! {
        tr data-detail=(Key::State(table.method.name().into(), state.index()).text()) data-shown-state=(state.index()) {
            th scope="row" { button.link { (state.index()) } }
            (cells)
        }
    }
}

fn grid(snapshot: &Snapshot, table: &Table, states: &[StateId]) -> Markup {
    let (tokens, rules) = (snapshot.grammar().all_terminals(), tables::goto_columns(snapshot));
    let heading = |name: &str, starts_gotos: bool| html! { th.gotos[starts_gotos] scope="col" title=(name) { code { (cut(&printable(name), 13)) } } };
    let cells = |state: StateId| {
        html! {
            @for actions in tokens.clone().map(|token| table.actions(state, snapshot.origins().token_of(token))) {
                td.conflict[actions.len() > 1] {
                    @if actions.len() > 1 { span.sign role="img" aria-label="conflict" { "⚠" } }
                    @for action in actions { code title=(meaning(snapshot, action)) { (abbreviation(snapshot, action)) } " " }
                }
            }
            @for (position, &rule) in rules.iter().enumerate() {
                td.gotos[position == 0] { @if let Some(target) = table.automaton.target(&table.lr_form, state, rule) { code { (target.index()) } } }
            }
        }
    };
    html! {
        table.lr {
            thead {
                tr {
                    th scope="col" { "State" }
                    @for token in tokens.clone() { (heading(&snapshot.token(token), false)) }
                    @for (position, &rule) in rules.iter().enumerate() { (heading(&snapshot.lr_name(rule), position == 0)) }
                }
            }
            tbody { @for &state in states { (row(table, state, cells(state))) } }
        }
    }
}

fn meaning(snapshot: &Snapshot, action: Action) -> String {
    match action {
        Action::Reduce(production) => format!("reduce {}", printable(&snapshot.lr_production(production))),
        other => in_words(snapshot, other),
    }
}

/// Of a long row, the conflicts and the reductions come first.
fn list(snapshot: &Snapshot, table: &Table, states: &[StateId]) -> Markup {
    const MOST_ENTRIES: usize = 24;
    const MOST_TOKENS: usize = 8;
    let more =
        |total: usize| html! { @if total > MOST_ENTRIES { span.quiet { "and " (total - MOST_ENTRIES) " more" } } };
    let cells = |state: StateId| {
        let mut entries = Vec::from_iter(tables::by_actions(snapshot, table, state));
        entries.sort_by_key(|(actions, _)| (actions.len() == 1, matches!(actions[0], Action::Shift(_))));
        let gotos = table.automaton.gotos.get(state.index());
        html! {
            td {
                @for (actions, tokens) in entries.iter().take(MOST_ENTRIES) {
                    span.entry.conflict[actions.len() > 1] {
                        code { (printable(&snapshot.members(tokens.iter().copied(), false, MOST_TOKENS).join(" "))) }
                        @if actions.len() > 1 { " " span.sign role="img" aria-label="conflict" { "⚠" } }
                        @for &action in actions { " " b title=(meaning(snapshot, action)) { (abbreviation(snapshot, action)) } }
                    } " "
                }
                (more(entries.len()))
            }
            td {
                @for &(rule, target) in gotos.iter().take(MOST_ENTRIES) {
                    span.entry { code { (printable(&snapshot.lr_name(rule))) } " " b { (target.index()) } } " "
                }
                (more(gotos.len()))
            }
        }
    };
    html! {
        table.entries {
            thead { tr { th scope="col" { "State" } th scope="col" { "ACTION" } th scope="col" { "GOTO" } } }
            tbody { @for &state in states { (row(table, state, cells(state))) } }
        }
    }
}

/// All of a small grammar, and of a large one those that these states reduce.
fn productions(page: &Page, table: &Table, states: &[StateId]) -> Markup {
    const MOST_PRODUCTIONS: usize = 60;
    let snapshot = page.snapshot;
    let mut shown: Vec<LrProduction> = if table.lr_form.productions.len() <= MOST_PRODUCTIONS {
        table.lr_form.all_productions().collect()
    } else {
        states
            .iter()
            .flat_map(|state| table.automaton.reductions.get(state.index()).iter().take(MOST_PRODUCTIONS))
            .copied()
            .collect()
    };
    shown.sort_unstable_by_key(|&production| snapshot.production_number(production));
    shown.dedup();
    html! {
        ol.productions {
            @for production in shown {
                li value=(snapshot.production_number(production)) {
                    button.way data-at=(page.at(snapshot.lr_span(production))) { code { (printable(&snapshot.lr_production(production))) } }
                }
            }
        }
        @for line in tables::legend(snapshot) { p.quiet.hint { (prose(&line)) } }
    }
}
