//! The views of the LR constructions.
//!
//! The table and the automaton depend on a method and on a stretch of states, which the user chooses. Their slots hold
//! only the controls, and what they show is a detail, so that a report can switch among them too.

pub mod classes;
pub mod states;
pub mod table;

use maud::{Markup, html};

use super::context::{Page, Stretch, prose};
use crate::analysis::lr::{Clash, LrMethod, Method, StateId, Table};
use crate::base::index::Id;
use crate::base::prose::count;
use crate::ide::status;
use crate::snapshot::lr_conflicts::{LrConflict, Tally};
use crate::snapshot::{Patience, Snapshot};

/// An automaton of up to this many states is one stretch, and is drawn above it.
pub const STATES_IN_A_STRETCH: usize = 30;

/// The method that the LR views open on.
pub fn usual_method(snapshot: &Snapshot) -> LrMethod {
    let checked = snapshot.checked_table(Patience::Wait).and_then(Result::ok);
    checked.map(|table| table.method).or(snapshot.method().lr()).unwrap_or(LrMethod::Lalr)
}

pub fn table_named<'s>(snapshot: &'s Snapshot, method: &str) -> Option<&'s Table> {
    let method = Method::named(method)?.lr()?;
    if snapshot.grammar().rules.is_empty() {
        return None;
    }
    Some(snapshot.lr_table(method, Patience::Wait).ok()?)
}

/// The script presses the button of the method that is shown.
pub fn controls(page: &Page) -> Markup {
    html! {
        div.stages.methods role="group" aria-label="Method" data-usual-method=(usual_method(page.snapshot).name()) data-stretch-length=(STATES_IN_A_STRETCH) {
            @for method in LrMethod::ALL { button data-method=(method.name()) { (method.title()) } }
        }
    }
}

/// Draws one stretch of the method's states, under a line that counts them and leads to the others.
pub fn stretch(
    page: &Page,
    method: &str,
    number: usize,
    draw: fn(&Page, &Table, &[StateId]) -> Vec<Markup>,
) -> Option<Vec<String>> {
    let method = Method::named(method)?.lr()?;
    if page.snapshot.grammar().rules.is_empty() {
        return Some(vec![html! { p { "There are no rules to build a parser from." } }.into_string()]);
    }
    let table = match page.snapshot.lr_table(method, Patience::Wait) {
        Ok(table) => table,
        Err(why) => return Some(vec![html! { p { (prose(&why.reason(method))) } }.into_string()]),
    };
    let stretch = Stretch::new(number, STATES_IN_A_STRETCH, table.automaton.size());
    let states: Vec<StateId> = stretch.range().map(StateId::new).collect();
    Some(
        std::iter::once(overview(page, table, stretch))
            .chain(draw(page, table, &states))
            .map(Markup::into_string)
            .collect(),
    )
}

fn overview(page: &Page, table: &Table, stretch: Stretch) -> Markup {
    const MOST_LINKS: usize = 20;
    let (range, size) = (stretch.range(), table.automaton.size());
    let clashing = Clash::states(table.clashes());
    html! {
        p data-states=(size) {
            @if !clashing.is_empty() { span.sign { "⚠ " } }
            @else if status::leaves_out_most(page.snapshot) { span.unsure { "? " } }
            @else { span.good { "✓ " } }
            strong { (status::method_in_full(page.snapshot, table.method)) } " has " (count(size, "state")) " and " (Tally::words_for_states(page.snapshot, table))
            @if !clashing.is_empty() { ", in state" @if clashing.len() > 1 { "s" } }
            @for &state in clashing.iter().take(MOST_LINKS) { " " button.link data-state=(state.index()) { (state.index()) } }
            @if clashing.len() > MOST_LINKS { " and " (clashing.len() - MOST_LINKS) " more" }
            (status::extent(page.snapshot)) "."
            @if !table.resolutions().is_empty() { " Precedence has settled " (table.resolutions().len()) "." }
        }
        @if !stretch.is_whole() {
            p.pager.quiet {
                button.step data-state=(range.start.saturating_sub(STATES_IN_A_STRETCH)) disabled[range.start == 0] aria-label="Earlier states" { "‹" }
                " States " (range.start) "–" (range.end - 1) " "
                button.step data-state=(range.end) disabled[range.end == size] aria-label="Later states" { "›" }
            }
        }
    }
}

/// Opens the automaton at the state.
pub fn state_link(table: &Table, state: StateId, content: Markup) -> Markup {
    html! { button.link data-view="automaton" data-method=(table.method.name()) data-state=(state.index()) { (content) } }
}

/// Links to the states that have the conflict.
pub fn links_to_states(conflict: &LrConflict) -> Markup {
    const MOST_LINKS: usize = 6;
    if conflict.table.is_for_verdict {
        return html! {};
    }
    let states = conflict.states();
    html! {
        span.quiet {
            "In state" @if states.len() > 1 { "s" }
            @for &state in states.iter().take(MOST_LINKS) { " " (state_link(&conflict.table, state, html! { (state.index()) })) }
            @if states.len() > MOST_LINKS { " and " (states.len() - MOST_LINKS) " more" }
            "."
        }
    }
}
