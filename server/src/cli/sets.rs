//! `sets` and `table`.

use super::arguments::{Sets, Table, TableFormat};
use super::grids::{MOST_WIDTH, print_gap, print_grid, print_title};
use super::output::Output;
use super::source::Source;
use super::{Failure, Status, lr};
use crate::base::limits;
use crate::explain::{lookahead, rounds, tables};
use crate::ide::status;
use crate::render::{json, terminal};

pub fn sets(arguments: &Sets, output: &mut Output) -> Result<Status, Failure> {
    let (source, format) = (Source::load_grammar(&arguments.input)?, arguments.format);
    let snapshot = &source.snapshot;
    if let Some(tokens) = arguments.lookahead {
        return sets_of_strings(&source, tokens.into(), format, output);
    }
    let stages = arguments
        .steps
        .then(|| rounds::stages(snapshot, limits::ROUNDS_STEPS))
        .transpose()
        .map_err(|reason| Failure::refusal(&reason))?;
    if format == TableFormat::Json {
        output.json(&json::sets(snapshot, stages.as_ref()))?;
        return Ok(source.status());
    }
    print_title(&source, || status::summary(snapshot), format, output)?;
    if let Some(stages) = &stages {
        match format {
            TableFormat::Csv => {}
            TableFormat::Latex => output.print(&format!("% {}\n", rounds::ORDER))?,
            _ => output.print(&format!("{}\n\n", rounds::ORDER.replacen(". ", ".\n", 1)))?,
        }
        for stage in stages {
            print_grid(&stage.grid(snapshot), format, output)?;
            print_gap(format, output)?;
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
    print_title(source, || status::ll1_summary(snapshot), format, output)?;
    print_grid(&sets.grid(snapshot), format, output)?;
    if format == TableFormat::Text {
        output.print(&format!("\nThe grammar is {}{}.\n", sets.verdict(), status::qualification(snapshot).plain()))?;
    }
    Ok(source.status())
}

pub fn table(arguments: &Table, output: &mut Output) -> Result<Status, Failure> {
    let source = Source::load_grammar(&arguments.input)?;
    if let Some(method) = source.method_to_print(arguments.method).lr() {
        return lr::table(&source, method, arguments.format, output).map(|()| source.status());
    }
    let snapshot = &source.snapshot;
    let rows = tables::ll1_rows(snapshot, |_| true).map_err(|reason| Failure::refusal(&reason))?;
    print_title(&source, || status::ll1_summary(snapshot), arguments.format, output)?;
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
