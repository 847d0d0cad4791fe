//! `show` and `diagram`: the grammar as it was read.

use super::arguments::{Diagram, Show, TableFormat};
use super::grids::print_rules;
use super::output::{self, Output};
use super::source::Source;
use super::{Failure, Status};
use crate::base::prose::count;
use crate::explain::{listing, reading};
use crate::render::Position;
use crate::render::figures::railroad;

pub fn diagram(arguments: &Diagram, output: &mut Output) -> Result<Status, Failure> {
    let source = Source::load_grammar(&arguments.input)?;
    source.require_rules()?;
    let mut rules = arguments.rules.iter().map(|name| source.rule(name)).collect::<Result<Vec<_>, _>>()?;
    if rules.is_empty() {
        rules.extend(source.snapshot.grammar().written_rules());
    }
    output.print(&railroad::svg(&source.snapshot, &rules)?).map(|()| source.status())
}

pub fn run(arguments: &Show, output: &mut Output) -> Result<Status, Failure> {
    let source = Source::load_grammar(&arguments.input)?;
    if arguments.format != TableFormat::Text {
        let rules = listing::rules(&source.snapshot);
        let left_out = source.snapshot.rules_stated().saturating_sub(rules.len());
        if left_out > 0 {
            output::report(
                "note",
                &format!("this leaves out {} that only tokens are made of", count(left_out, "rule")),
            );
        }
        return print_rules(&rules, arguments.format, output).map(|()| source.status());
    }
    let (text, reads_back) = reading::as_ebnf(&source.snapshot);
    output.print(&text)?;
    if let Some(document) = source.snapshot.document() {
        let lines = document.blocks().map(|block| Position::of(&source.snapshot, block.start()).line.to_string());
        let said = match &Vec::from_iter(lines)[..] {
            [only] => format!("the block that was read starts in line {only}"),
            lines => format!("the blocks that were read start in lines {}", lines.join(", ")),
        };
        output.flush()?;
        output::report("note", &said);
    }
    if !reads_back {
        output::report(
            "note",
            "plain EBNF cannot spell some symbol of this grammar, so this text reads back differently",
        );
    }
    Ok(source.status())
}
