//! `classes`, `automaton`, and `table` for an LR method.

use super::arguments::{self, Automaton, AutomatonFormat, Classes, TableFormat};
use super::grids::{MOST_WIDTH, print_grid, print_grids, print_title};
use super::output::{self, Output};
use super::source::Source;
use super::{Failure, Status};
use crate::analysis::lr::{LrMethod, StateId, Table};
use crate::base::index::Id;
use crate::base::limits;
use crate::base::prose::{Remark, count, prose};
use crate::explain::lr::states::{self, State};
use crate::explain::lr::tables;
use crate::explain::tables::{Grid, ll1_rows};
use crate::ide::diagnostics::DiagnosticWriter;
use crate::ide::{classes, status};
use crate::render::figures::automaton::Picture;
use crate::render::terminal::{self, BOLD};
use crate::render::{Position, dot, json};
use crate::snapshot::Patience;
use crate::snapshot::lr_conflicts::Tally;

pub fn table_of(source: &Source, method: LrMethod) -> Result<&Table, Failure> {
    source.require_rules()?;
    let table =
        source.snapshot.lr_table(method, Patience::Wait).map_err(|why| Failure::refusal(&why.reason(method)))?;
    Ok(table)
}

/// `EBNF · LALR(1) · 12 states · no conflict`.
fn summary(source: &Source, table: &Table) -> String {
    let snapshot = &source.snapshot;
    let settled = (!table.resolutions().is_empty())
        .then(|| format!(" once precedence has settled {}", table.resolutions().len()));
    format!(
        "{} · {} · {} · {}{}{}{}",
        snapshot.syntax.profile().title,
        status::method_in_full(snapshot, table.method),
        count(table.automaton.size(), "state"),
        Tally::words_for_states(snapshot, table),
        settled.unwrap_or_default(),
        status::extent(snapshot),
        status::qualification(snapshot).plain()
    )
}

pub fn table(
    source: &Source,
    method: LrMethod,
    arguments: &arguments::Table,
    output: &mut Output,
) -> Result<(), Failure> {
    let (snapshot, table, format) = (&source.snapshot, table_of(source, method)?, arguments.format);
    tables::check_printable(table)?;
    if format == TableFormat::Json {
        // Where no method is named, programs rely on the keys of the LL(1) table, so those stand beside the others.
        let names_no_method = arguments.method.or(snapshot.requested_method()).is_none();
        let ll1_rows = names_no_method.then(|| ll1_rows(snapshot, |_| true).ok()).flatten();
        return output.json(&json::lr_table(snapshot, table, ll1_rows.as_deref()));
    }
    print_title(source, || summary(source, table), format, output)?;
    let fits = |grid: &_| format != TableFormat::Text || terminal::width(grid) <= MOST_WIDTH;
    let most_cells =
        if format == TableFormat::Text { table.automaton.size() * MOST_WIDTH } else { limits::TABLE_CELLS };
    let grid = tables::grid(snapshot, table, most_cells).filter(fits);
    print_with_productions(grid.unwrap_or_else(|| tables::list(snapshot, table)), source, table, format, output)
}

/// Below the grid comes what the numbers of its reductions stand for.
fn print_with_productions(
    grid: Grid,
    source: &Source,
    table: &Table,
    format: TableFormat,
    output: &mut Output,
) -> Result<(), Failure> {
    print_grids([grid, tables::productions(&source.snapshot)], format, output)?;
    let mut legend = tables::legend(&source.snapshot);
    legend.extend(
        (!table.clashes().is_empty()).then(|| prose!("! marks a conflict: the token calls for more than one action.")),
    );
    if format == TableFormat::Text && !legend.is_empty() {
        output.print(&format!("\n{}", legend.iter().map(|line| line.plain() + "\n").collect::<String>()))?;
    }
    Ok(())
}

pub fn automaton(arguments: &Automaton, output: &mut Output) -> Result<Status, Failure> {
    let source = Source::load_grammar(&arguments.input)?;
    let snapshot = &source.snapshot;
    let table = table_of(&source, arguments.method.or(snapshot.method().lr()).unwrap_or(LrMethod::Lalr))?;
    if matches!(arguments.format, AutomatonFormat::Svg | AutomatonFormat::Tikz) {
        if arguments.state.is_some() {
            return Err(Failure::bad_call("this format draws the whole automaton; leave out --state"));
        }
        let picture =
            Picture::of(snapshot, table).map_err(|why| prose!("{why} `--format dot` gives it to Graphviz."))?;
        output.print(&if arguments.format == AutomatonFormat::Svg { picture.svg() } else { picture.tikz() })?;
        return Ok(source.status());
    }
    let (numbers, most_added) = match arguments.state {
        Some(number) => state_numbered(table, number).map(|_| (number..number + 1, usize::MAX))?,
        None => {
            let fits = tables::check_printable(table).and_then(|()| states::check_listable(table));
            fits.map_err(|reason| Failure::refusal(&prose!("{reason} `--state N` shows one state.")))?;
            (0..table.automaton.size(), states::added_items_to_list(table))
        }
    };
    if most_added == 0 {
        output::report("note", "the closures are too large to list; --state N shows one state whole");
    }
    let states = numbers.map(|number| State::of(table, StateId::new(number), most_added));
    match TableFormat::like(arguments.format) {
        Some(TableFormat::Json) => output.json(&json::automaton(snapshot, table, states))?,
        Some(format) => {
            print_title(&source, || summary(&source, table), format, output)?;
            let grid = states::grid(snapshot, table, states);
            match arguments.state {
                Some(_) => print_grid(&grid, format, output)?,
                None => print_with_productions(grid, &source, table, format, output)?,
            }
        }
        None => dot::automaton(snapshot, table, states).try_for_each(|piece| output.print(&piece))?,
    }
    Ok(source.status())
}

pub fn state_numbered(table: &Table, number: usize) -> Result<StateId, Failure> {
    let last = table.automaton.size() - 1;
    table
        .automaton
        .states()
        .nth(number)
        .ok_or_else(|| Failure::bad_call(format!("there is no state {number}; the last is {last}")))
}

pub fn classes(arguments: &Classes, output: &mut Output) -> Result<Status, Failure> {
    let source = Source::load_grammar(&arguments.input)?;
    source.require_rules()?;
    let (snapshot, classes) = (&source.snapshot, classes::classes(&source.snapshot));
    classes::caveat(snapshot).inspect(|caveat| output::report("note", &caveat.plain()));
    match arguments.format {
        TableFormat::Json => output.json(&json::classes(snapshot, &classes))?,
        TableFormat::Text => {
            let summary = || format!("{}{}", snapshot.syntax.profile().title, status::qualification(snapshot).plain());
            print_title(&source, summary, TableFormat::Text, output)?;
            let mut writer = DiagnosticWriter::without_tracing(snapshot);
            for class in &classes {
                let line =
                    format!("{BOLD}{:8}{BOLD:#} {:8} {}", class.method.title(), class.answer(), class.remark.plain());
                output.styled(&format!("{}\n", line.trim_end()))?;
                let Some(conflict) = class.conflict.clone().map(|finding| writer.describe(finding)) else {
                    continue;
                };
                let place = Position::of(snapshot, conflict.finding.span.start());
                output.print(&format!("{:17} {}:{place}: {}\n", "", source.name, conflict.message.plain()))?;
            }
            let said = classes::chomsky_objection(snapshot).map_or("yes".into(), |Remark { span, message }| {
                format!("{:8} {}:{}: {}", "no", source.name, Position::of(snapshot, span.start()), message.plain())
            });
            output.styled(&format!("{BOLD}{:8}{BOLD:#} {said}\n", "Chomsky"))?;
        }
        format => print_grid(&classes::grid(snapshot, &classes), format, output)?,
    }
    Ok(source.status())
}
