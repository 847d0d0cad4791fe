//! `sets` and `table`.

use super::arguments::{Sets, Table, TableFormat};
use super::output::Output;
use super::source::Source;
use super::{Failure, Status};
use crate::base::prose::printable;
use crate::explain::tables::{self, Grid};
use crate::explain::{lookahead, reading, rounds};
use crate::ide::status;
use crate::render::terminal::BOLD;
use crate::render::{csv, json, latex, markdown, terminal};

pub fn sets(arguments: &Sets, output: &mut Output) -> Result<Status, Failure> {
    let (source, format) = (Source::load_grammar(&arguments.table.input)?, arguments.table.format);
    let snapshot = &source.snapshot;
    if let Some(tokens) = arguments.lookahead {
        return sets_of_strings(&source, tokens.into(), format, output);
    }
    let stages = arguments
        .steps
        .then(|| rounds::stages(snapshot, rounds::STEPS))
        .transpose()
        .map_err(|reason| Failure::refusal(&reason))?;
    if format == TableFormat::Json {
        output.json(&json::sets(snapshot, stages.as_ref()))?;
        return Ok(source.status());
    }
    print_title(&source, format, output)?;
    if let Some(stages) = &stages {
        match format {
            TableFormat::Csv => {}
            TableFormat::Latex => output.print(&format!("% {}\n", rounds::ORDER))?,
            _ => output.print(&format!("{}\n\n", rounds::ORDER.replacen(". ", ".\n", 1)))?,
        }
        for stage in stages {
            print_grid(&stage.grid(snapshot), format, output)?;
            output.print(if format == TableFormat::Csv { "\r\n" } else { "\n" })?;
        }
    }
    print_grid(&tables::sets(snapshot, snapshot.grammar().written_rules()), format, output)?;
    Ok(source.status())
}

fn sets_of_strings(
    source: &Source,
    tokens: usize,
    format: TableFormat,
    output: &mut Output,
) -> Result<Status, Failure> {
    let snapshot = &source.snapshot;
    let sets = lookahead::sets(snapshot, tokens).map_err(|reason| Failure::refusal(&reason))?;
    if format == TableFormat::Json {
        output.json(&json::lookahead_sets(snapshot, &sets))?;
        return Ok(source.status());
    }
    print_title(source, format, output)?;
    print_grid(&sets.grid(snapshot), format, output)?;
    if format == TableFormat::Text {
        output.print(&format!("\nThe grammar is {}{}.\n", sets.verdict(), status::qualification(snapshot).plain()))?;
    }
    Ok(source.status())
}

pub fn table(arguments: &Table, output: &mut Output) -> Result<Status, Failure> {
    /// A wider table would wrap in a terminal, and is printed as a list.
    const MOST_WIDTH: usize = 120;
    let source = Source::load_grammar(&arguments.input)?;
    let snapshot = &source.snapshot;
    let rows = tables::ll1_rows(snapshot, |_| true).map_err(|reason| Failure::refusal(&reason))?;
    print_title(&source, arguments.format, output)?;
    match arguments.format {
        TableFormat::Json => output.json(&json::table(snapshot, &rows))?,
        TableFormat::Text => {
            let columns = (snapshot.grammar().terminals.len() < MOST_WIDTH)
                .then(|| tables::ll1_grid(snapshot, &rows).ok())
                .flatten();
            let grid = columns
                .filter(|grid| terminal::width(grid) <= MOST_WIDTH)
                .unwrap_or_else(|| tables::ll1_list(snapshot, &rows));
            print_grid(&grid, TableFormat::Text, output)?;
            if !snapshot.analysis.conflicts.is_empty() {
                output.print("\n! marks a conflict: the token selects more than one way.\n")?;
            }
        }
        format => {
            print_grid(&tables::ll1_grid(snapshot, &rows).map_err(|reason| Failure::refusal(&reason))?, format, output)?
        }
    }
    Ok(source.status())
}

fn print_title(source: &Source, format: TableFormat, output: &mut Output) -> Result<(), Failure> {
    let snapshot = &source.snapshot;
    let starts: Vec<_> = snapshot.grammar().starts.iter().map(|&start| printable(snapshot.rule_name(start))).collect();
    let from = if starts.is_empty() { String::new() } else { format!(" · starts at {}", starts.join(", ")) };
    if format != TableFormat::Text {
        return Ok(());
    }
    output.styled(&format!("{BOLD}{}{BOLD:#}: {}{from}\n", source.name, status::summary(snapshot)))?;
    for assumption in reading::assumptions(snapshot) {
        let how = if assumption.is_pinned { "Pinned" } else { "Assumed" };
        output.print(&format!("{how}: {} ({})\n", assumption.meaning.plain(), printable(&assumption.directive)))?;
    }
    output.print("\n")
}

fn print_grid(grid: &Grid, format: TableFormat, output: &mut Output) -> Result<(), Failure> {
    match format {
        TableFormat::Markdown => output.print(&markdown::grid(grid)),
        TableFormat::Csv => output.print(&csv::grid(grid)),
        TableFormat::Latex => output.print(&latex::grid(grid)),
        TableFormat::Text | TableFormat::Json => output.styled(&terminal::grid(grid)),
    }
}
