//! `report`: the analysis page as a file.

use std::fs;
use std::path::Path;

use super::arguments::Report;
use super::output::Output;
use super::source::{self, Source};
use super::{Failure, Status};
use crate::page;

pub fn run(arguments: &Report, output: &mut Output) -> Result<Status, Failure> {
    let source = Source::load_grammar(&arguments.input)?;
    let title = Path::new(&source.name).file_name().map_or(source.name.as_str().into(), |name| name.to_string_lossy());
    let html = page::report(&source.snapshot, &title, &arguments.filter);
    match arguments.output.as_deref().filter(|path| *path != Path::new("-")) {
        None => output.print(&html)?,
        Some(path)
            if fs::canonicalize(path)
                .is_ok_and(|page| fs::canonicalize(&arguments.input.file).is_ok_and(|grammar| grammar == page)) =>
        {
            return Err(Failure::bad_call("the page would overwrite the grammar; name another file"));
        }
        Some(path) => fs::write(path, html).map_err(|error| {
            Failure::bad_call(format!("cannot write {}: {}", path.display(), source::reason(&error)))
        })?,
    }
    Ok(source.status())
}
