//! `sets` and `table`.

use super::arguments::{Sets, Table, TableFormat};
use super::grids::{MOST_WIDTH, print_grid, print_grids, print_title};
use super::output::Output;
use super::source::Source;
use super::{Failure, Status, lr};
use crate::base::limits;
use crate::explain::{lookahead, rounds, strings, tables};
use crate::ide::status;
use crate::render::{json, terminal};

pub fn sets(arguments: &Sets, output: &mut Output) -> Result<Status, Failure> {
    let (source, format) = (Source::load_grammar(&arguments.input)?, arguments.format);
    let snapshot = &source.snapshot;
    if let Some(tokens) = arguments.lookahead {
        return sets_of_strings(&source, tokens.into(), format, output);
    } else if arguments.predict {
        return predict_sets(&source, format, output).map(|()| source.status());
    } else if !arguments.strings.is_empty() {
        return first_of_strings(&source, arguments, output).map(|()| source.status());
    }
    let stages = arguments.steps.then(|| rounds::stages(snapshot, limits::ROUNDS_STEPS)).transpose()?;
    if format == TableFormat::Json {
        output.json(&json::sets(snapshot, stages.as_ref()))?;
        return Ok(source.status());
    }
    print_title(&source, || status::summary(snapshot), format, output)?;
    if stages.is_some() {
        match format {
            TableFormat::Csv => {}
            TableFormat::Latex => output.print(&format!("% {}\n", rounds::ORDER))?,
            _ => output.print(&format!("{}\n\n", rounds::ORDER.replacen(". ", ".\n", 1)))?,
        }
    }
    let working = stages.iter().flatten().flat_map(|stage| stage.grids(snapshot));
    print_grids(working.chain([tables::sets(snapshot, snapshot.grammar().written_rules())]), format, output)?;
    Ok(source.status())
}

fn predict_sets(source: &Source, format: TableFormat, output: &mut Output) -> Result<(), Failure> {
    let (snapshot, rows) = (&source.snapshot, tables::ll1_rows(&source.snapshot, |_| true)?);
    if format == TableFormat::Json {
        return output.json(&json::course::predict_sets(snapshot, &rows));
    }
    print_title(source, || status::ll1_summary(snapshot), format, output)?;
    print_grid(&tables::predict_sets(snapshot, &rows), format, output)
}

fn first_of_strings(source: &Source, arguments: &Sets, output: &mut Output) -> Result<(), Failure> {
    let (snapshot, format) = (&source.snapshot, arguments.format);
    let all =
        arguments.strings.iter().map(|written| strings::symbols(snapshot, written)).collect::<Result<Vec<_>, _>>();
    let all = all.map_err(|why| Failure::bad_call(why.plain()))?;
    if format == TableFormat::Json {
        return output.json(&json::course::first_of_strings(snapshot, &all));
    }
    print_title(source, || status::summary(snapshot), format, output)?;
    match arguments.steps {
        true => print_grids(all.iter().map(|string| strings::working(snapshot, string)), format, output),
        false => print_grid(&strings::grid(snapshot, &all), format, output),
    }
}

fn sets_of_strings(
    source: &Source,
    tokens: usize,
    format: TableFormat,
    output: &mut Output,
) -> Result<Status, Failure> {
    let snapshot = &source.snapshot;
    let sets = lookahead::sets(snapshot, tokens)?;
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
        return lr::table(&source, method, arguments, output).map(|()| source.status());
    }
    let snapshot = &source.snapshot;
    let rows = tables::ll1_rows(snapshot, |_| true)?;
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
        format => print_grid(&tables::ll1_grid(snapshot, &rows)?, format, output)?,
    }
    Ok(source.status())
}
