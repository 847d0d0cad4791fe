//! Names that a file uses and does not define, and what may have been meant by them.

use rustc_hash::FxHashMap;

use crate::base::codes::{DiagnosticCode, Severity};
use crate::base::limits;
use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Edit, Span};
use crate::syntax::{Note, nearest_name};

/// The places of each name, in the order of the first.
#[derive(Default)]
pub struct UndefinedNames<'t> {
    pub uses: Vec<(&'t str, Vec<Span>)>,
    positions: FxHashMap<&'t str, usize>,
}

impl<'t> UndefinedNames<'t> {
    pub fn add(&mut self, name: &'t str, place: Span) {
        let position = *self.positions.entry(name).or_insert(self.uses.len());
        if position == self.uses.len() {
            self.uses.push((name, Vec::new()));
        }
        self.uses[position].1.push(place);
    }

    /// One error for each name, at its first use. `known` are the names that could stand there.
    pub fn notes<'k>(
        self,
        known: impl Iterator<Item = &'k str>,
        complaint: impl Fn(Code<&str>) -> Prose,
    ) -> impl Iterator<Item = (&'t str, Note)> {
        let known: Vec<&str> = if self.uses.is_empty() { Vec::new() } else { known.collect() };
        let searches = limits::SPELLING_COMPARISONS / known.len().max(1);
        let notes = self.uses.into_iter().enumerate().map(|(number, (name, mut places))| {
            places.sort();
            places.dedup();
            let mut note = Note::new(DiagnosticCode::UndefinedSymbol, places[0], complaint(Code(name)));
            if let Some(meant) = (number <= searches).then(|| nearest_name(name, known.iter().copied())).flatten() {
                let edits = places.iter().map(|&place| Edit::replace(place, meant)).collect();
                note.message = prose!("{} Did you mean {}?", note.message, Code(meant));
                note.cures.push((prose!("Change {} to {}", Code(name), Code(meant)), edits));
                note.has_sure_cure = true;
            }
            (name, note.with_severity(Severity::Error))
        });
        notes.collect::<Vec<_>>().into_iter()
    }
}
