//! The tables as text for the clipboard, the same as the commands print.

use maud::{Markup, html};

use super::context::Page;
use super::keys::{CopyFormat, Key, Table};
use super::table::is_grid;
use super::{forms, lr, trial, working};
use crate::explain::listing::{ListedRule, rules};
use crate::explain::lr::states::{self, State};
use crate::explain::lr::tables as lr_tables;
use crate::explain::tables::{self, Grid};
use crate::grammar::RuleId;
use crate::ide::classes;
use crate::render::{csv, latex, listing, markdown};

pub fn buttons(table: &Table) -> Markup {
    html! {
        span.copy role="group" aria-label="Copy the table" {
            "Copy as"
            @for format in CopyFormat::ALL {
                " " button.link data-copy=(Key::Copy(table.clone(), format).text()) aria-label={ "Copy as " (format.title()) } { (format.title()) }
            }
        }
    }
}

pub enum Content {
    Grids(Vec<Grid>),
    Rules(Vec<ListedRule>),
}

impl Content {
    /// The sets and the LL(1) table have every rule that matches the filter, drawn or not. `None` past a limit.
    pub fn of(page: &Page, table: &Table) -> Option<Self> {
        Self::of_rules(page, table, &page.matching)
    }

    fn of_rules(page: &Page, table: &Table, matching: &[RuleId]) -> Option<Self> {
        let (snapshot, matches) = (page.snapshot, |rule| matching.binary_search(&rule).is_ok());
        let grid = match table {
            Table::Sets => tables::sets(snapshot, matching.iter().copied()),
            Table::Ll1 => {
                let rows = tables::ll1_rows(snapshot, matches).ok()?;
                if is_grid(snapshot) {
                    tables::ll1_grid(snapshot, &rows).ok()?
                } else {
                    tables::ll1_list(snapshot, &rows)
                }
            }
            Table::Choices(rule) => {
                let decisions = tables::decisions_of(snapshot, snapshot.find_rule(rule)?);
                tables::ll1_list(snapshot, &tables::rows_of(snapshot, decisions).ok()?)
            }
            Table::Moves => trial::trace_of_sentence(page)?.grid(),
            Table::Classes => classes::grid(snapshot, &classes::classes(snapshot)),
            Table::Actions(method) | Table::States(method) => {
                return lr_grids(page, method, matches!(table, Table::States(_))).map(Self::Grids);
            }
            Table::Rounds => {
                return Some(Self::Grids(page.stages().ok()?.iter().flat_map(|stage| stage.grids(snapshot)).collect()));
            }
            Table::Predict => tables::predict_sets(snapshot, &tables::ll1_rows(snapshot, matches).ok()?),
            Table::Working => return working::grids(page).map(Self::Grids),
            Table::Grammar => return Some(Self::Rules(rules(snapshot))),
            Table::Transformed => return Some(Self::Rules(rules(forms::transformed(page, false)?.ok()?.snapshot()))),
        };
        Some(Self::Grids(vec![grid]))
    }

    /// A report gets each line of LaTeX with the number of its row, by which it filters them.
    pub fn text(&self, page: &Page, format: CopyFormat) -> String {
        let joined =
            |grids: &[Grid], write: fn(&Grid) -> String, gap| Vec::from_iter(grids.iter().map(write)).join(gap);
        let latex_grid = if page.selection.is_report { latex::grid_with_row_numbers } else { latex::grid };
        match (self, format) {
            (Self::Grids(grids), CopyFormat::Markdown) => joined(grids, markdown::grid, "\n"),
            (Self::Grids(grids), CopyFormat::Csv) => csv::grids(grids),
            (Self::Grids(grids), CopyFormat::Latex) => joined(grids, latex_grid, latex::GAP),
            (Self::Rules(rules), CopyFormat::Markdown) => listing::markdown(rules),
            (Self::Rules(rules), CopyFormat::Csv) => csv::grid(&listing::grid(rules)),
            (Self::Rules(rules), CopyFormat::Latex) => latex::rules(rules),
        }
    }
}

/// Each rule's name with the number of its rows in a copy, as JSON. With that a report filters the copy that it carries.
pub fn rows_by_rule(page: &Page, table: &Table) -> Option<String> {
    let rows = |&rule: &RuleId| match Content::of_rules(page, table, &[rule])? {
        Content::Grids(grids) => Some((page.snapshot.rule_name(rule), grids.first()?.rows.len())),
        Content::Rules(_) => None,
    };
    serde_json::to_string(&page.rules().iter().map(rows).collect::<Option<Vec<_>>>()?).ok()
}

/// With the productions that the numbers stand for.
fn lr_grids(page: &Page, method: &str, of_items: bool) -> Option<Vec<Grid>> {
    const MOST_CELLS: usize = 50_000;
    let snapshot = page.snapshot;
    let table = lr::table_named(snapshot, method).filter(|table| table.entries() <= MOST_CELLS)?;
    let grid = if of_items {
        let most_added = states::added_items_to_list(table);
        states::grid(snapshot, table, table.automaton.states().map(|state| State::of(table, state, most_added)))
    } else {
        lr_tables::grid(snapshot, table, MOST_CELLS).unwrap_or_else(|| lr_tables::list(snapshot, table))
    };
    Some(vec![grid, lr_tables::productions(snapshot)])
}
