//! The tables as text for the clipboard, the same as the commands print.

use maud::{Markup, html};

use super::context::Page;
use super::keys::{Format, Key, Table};
use super::table::is_grid;
use crate::explain::sentence::Splitter;
use crate::explain::tables::{self, Grid};
use crate::explain::trace;
use crate::ide::diagnostics::allowed_conflicts;
use crate::render::{csv, latex, markdown};

pub fn buttons(table: &Table) -> Markup {
    html! {
        span.copy role="group" aria-label="Copy the table" {
            "Copy as"
            @for format in Format::ALL {
                " " button.link data-copy=(Key::Copy(table.clone(), format).text()) aria-label={ "Copy as " (format.title()) } { (format.title()) }
            }
        }
    }
}

/// The sets and the LL(1) table have every rule that matches the filter, drawn or not. `None` past a limit.
pub fn grids(page: &Page, table: &Table) -> Option<Vec<Grid>> {
    let snapshot = page.snapshot;
    let grid = match table {
        Table::Sets => tables::sets(snapshot, page.matching.iter().copied()),
        Table::Ll1 => {
            let rows = tables::ll1_rows(snapshot, |rule| page.matches(rule)).ok()?;
            if is_grid(snapshot) { tables::ll1_grid(snapshot, &rows).ok()? } else { tables::ll1_list(snapshot, &rows) }
        }
        Table::Choices(rule) => {
            let decisions = tables::decisions_of(snapshot, snapshot.find_rule(rule)?);
            tables::ll1_list(snapshot, &tables::rows_of(snapshot, decisions).ok()?)
        }
        Table::Moves => trace::trace(
            snapshot,
            &Splitter::new(snapshot).split(page.selection.sentence).tokens,
            &allowed_conflicts(snapshot),
        )
        .grid(),
        Table::Rounds => return Some(page.stages().ok()?.iter().map(|stage| stage.grid(snapshot)).collect()),
    };
    Some(vec![grid])
}

pub fn text(grids: &[Grid], format: Format) -> String {
    let (write, blank_line): (fn(&Grid) -> String, _) = match format {
        Format::Markdown => (markdown::grid, "\n"),
        Format::Csv => (csv::grid, "\r\n"),
        Format::Latex => (latex::grid, "\n"),
    };
    grids.iter().map(write).collect::<Vec<_>>().join(blank_line)
}
