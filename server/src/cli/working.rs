//! What `parse` gives in place of its outline of the tree: a derivation, the CYK table, or a picture.

use serde_json::{Value, json};

use super::Failure;
use super::arguments::{Parse, ParseFormat, TableFormat};
use super::grids::{print_gap, print_grids, print_rules};
use super::output::Output;
use crate::explain::derivation::Derivation;
use crate::explain::sentence::{Outcome, Report};
use crate::explain::tables::Grid;
use crate::ide::cyk::Cyk;
use crate::render::figures::tree::Figure;
use crate::render::{json, listing};
use crate::snapshot::Snapshot;

pub struct Working<'a> {
    snapshot: &'a Snapshot,
    arguments: &'a Parse,
    derivations: Vec<Derivation<'a>>,
    cyk: Option<Cyk>,
}

pub fn is_asked_for(arguments: &Parse) -> bool {
    arguments.derivation.is_some() || arguments.cyk
}

impl<'a> Working<'a> {
    pub fn of(snapshot: &'a Snapshot, arguments: &'a Parse, report: &'a Report) -> Result<Self, Failure> {
        let derivations =
            arguments.derivation.map(|order| Derivation::all(report, order)).transpose()?.unwrap_or_default();
        let cyk = arguments.cyk.then(|| Cyk::of(snapshot, report)).transpose()?;
        Ok(Self { snapshot, arguments, derivations, cyk })
    }

    pub fn json(&self) -> Value {
        let mut fields = json!({});
        if self.arguments.derivation.is_some() {
            fields["derivation"] = json!(self.derivations.first().map(Derivation::forms));
        }
        if let Some(second) = self.derivations.get(1) {
            fields["secondDerivation"] = json!(second.forms());
        }
        if let Some(cyk) = &self.cyk {
            fields["cyk"] = json::course::cyk(cyk);
        }
        fields
    }

    /// Below the grid of the trace, if that is given.
    pub fn print(&self, trace: Option<Grid>, format: TableFormat, output: &mut Output) -> Result<(), Failure> {
        let grids = Vec::from_iter(trace.into_iter().chain(self.derivations.iter().map(|it| it.grid(self.snapshot))));
        if let Some(cyk) = self.cyk.as_ref().filter(|_| format == TableFormat::Csv) {
            let form = cyk.form.as_deref().map(listing::grid);
            return print_grids(grids.into_iter().chain(form).chain(cyk.grids(self.arguments.steps)), format, output);
        }
        let is_first = grids.is_empty();
        print_grids(grids, format, output)?;
        let Some(cyk) = &self.cyk else { return Ok(()) };
        if !is_first {
            print_gap(format, output)?;
        }
        let in_text = |words: &str| if format == TableFormat::Text { words.to_string() } else { String::new() };
        if let Some(form) = &cyk.form {
            output.print(&in_text("The table is for this Chomsky form:\n\n"))?;
            print_rules(form, format, output)?;
            print_gap(format, output)?;
        }
        print_grids(cyk.grids(self.arguments.steps), format, output)?;
        output.print(&in_text(&format!("\n{}\n", cyk.verdict.plain())))
    }
}

/// Nothing for a rejected input.
pub fn picture(snapshot: &Snapshot, report: &Report, format: ParseFormat) -> Result<String, Failure> {
    let trees = report.trees_to_draw();
    if trees.is_empty() && matches!(report.outcome, Outcome::Rejected(_)) {
        return Ok(String::new());
    }
    let figure = Figure::of(snapshot, &trees)?;
    Ok(match format {
        ParseFormat::Dot => figure.dot(),
        ParseFormat::Forest => figure.forest(),
        _ => figure.svg(),
    })
}
