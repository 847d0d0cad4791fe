//! `show`: the grammar as it was read.

use super::arguments::Input;
use super::output::{self, Output};
use super::source::Source;
use super::{Failure, Status};
use crate::explain::reading;

pub fn run(input: &Input, output: &mut Output) -> Result<Status, Failure> {
    let source = Source::load_grammar(input)?;
    let (text, reads_back) = reading::as_ebnf(&source.snapshot);
    output.print(&text)?;
    if !reads_back {
        output::report(
            "note",
            "plain EBNF cannot spell some symbol of this grammar, so this text reads back differently",
        );
    }
    Ok(source.status())
}
