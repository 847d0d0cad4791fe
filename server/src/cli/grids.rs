//! Printing a table in the format that was asked for.

use super::Failure;
use super::arguments::TableFormat;
use super::output::Output;
use super::source::Source;
use crate::base::prose::printable;
use crate::explain::listing::ListedRule;
use crate::explain::reading;
use crate::explain::tables::Grid;
use crate::render::terminal::BOLD;
use crate::render::{csv, latex, listing, markdown, terminal};

/// A wider table would wrap in a terminal, and is printed as a list.
pub const MOST_WIDTH: usize = 120;

/// The file, its `summary` and how it was read. Only text has a title.
pub fn print_title(
    source: &Source,
    summary: impl FnOnce() -> String,
    format: TableFormat,
    output: &mut Output,
) -> Result<(), Failure> {
    if format != TableFormat::Text {
        return Ok(());
    }
    let snapshot = &source.snapshot;
    let starts: Vec<_> = snapshot.grammar().starts.iter().map(|&start| printable(snapshot.rule_name(start))).collect();
    let from = if starts.is_empty() { String::new() } else { format!(" · starts at {}", starts.join(", ")) };
    output.styled(&format!("{BOLD}{}{BOLD:#}: {}{from}\n", source.name, summary()))?;
    for assumption in reading::assumptions(snapshot) {
        let how = if assumption.is_pinned { "Pinned" } else { "Assumed" };
        output.print(&format!("{how}: {} ({})\n", assumption.meaning.plain(), printable(&assumption.directive)))?;
    }
    output.print("\n")
}

pub fn print_grid(grid: &Grid, format: TableFormat, output: &mut Output) -> Result<(), Failure> {
    match format {
        TableFormat::Markdown => output.print(&markdown::grid(grid)),
        TableFormat::Csv => output.print(&csv::grid(grid)),
        TableFormat::Latex => output.print(&latex::grid(grid)),
        TableFormat::Text | TableFormat::Json => output.styled(&terminal::grid(grid)),
    }
}

/// With a blank line between them. Text and CSV, which programs read, leave out what only says the same again.
pub fn print_grids(
    grids: impl IntoIterator<Item = Grid>,
    format: TableFormat,
    output: &mut Output,
) -> Result<(), Failure> {
    if format == TableFormat::Csv {
        return output.print(&csv::grids(&Vec::from_iter(grids)));
    }
    let is_typeset = matches!(format, TableFormat::Markdown | TableFormat::Latex);
    for (index, grid) in grids.into_iter().filter(|grid| is_typeset || !grid.is_digest).enumerate() {
        if index > 0 {
            print_gap(format, output)?;
        }
        print_grid(&grid, format, output)?;
    }
    Ok(())
}

pub fn print_rules(rules: &[ListedRule], format: TableFormat, output: &mut Output) -> Result<(), Failure> {
    match format {
        TableFormat::Text => output.print(&listing::text(rules)),
        TableFormat::Json => output.json(&serde_json::json!({"rules": listing::json(rules)})),
        TableFormat::Markdown => output.print(&listing::markdown(rules)),
        TableFormat::Csv => output.print(&csv::grid(&listing::grid(rules))),
        TableFormat::Latex => output.print(&latex::rules(rules)),
    }
}

/// The blank line between two tables. Those of CSV are printed together, by `print_grids`.
pub fn print_gap(format: TableFormat, output: &mut Output) -> Result<(), Failure> {
    output.print(if format == TableFormat::Latex { latex::GAP } else { "\n" })
}
