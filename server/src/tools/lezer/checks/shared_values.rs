//! Choices such as `@extend<Name, "a" | "b">` that have a value in common.
//!
//! The generator makes one token of a choice, or takes the token that its values have already. So whether two choices
//! can share a value depends on which it meets first, and it goes through the rules depth first.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::codes::DiagnosticCode::DuplicateDefinition;
use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::syntax::Note;

/// A rule or one use of a template, by its exact spelling. The file itself has the empty one.
pub type Instance = String;

pub enum Visit {
    Rule(Instance),
    Choice { token: String, values: Vec<String>, place: Span },
}

/// What each instance has in its body, in order.
#[derive(Default)]
pub struct Visits {
    pub current: Instance,
    by_instance: FxHashMap<Instance, Vec<Visit>>,
}

impl Visits {
    pub fn add(&mut self, visit: Visit) {
        self.by_instance.entry(self.current.clone()).or_default().push(visit);
    }

    fn of(&self, instance: &str) -> impl Iterator<Item = &Visit> {
        self.by_instance.get(instance).into_iter().flatten().rev()
    }

    /// A note for each value that would have to be two tokens.
    pub fn clashes(&self) -> Vec<Note> {
        let (mut pending, mut entered, mut notes) = (Vec::from_iter(self.of("")), FxHashSet::default(), Vec::new());
        // A token goes by the number of values that were known when it was made.
        let mut known: FxHashMap<(&str, &str), (usize, Span)> = FxHashMap::default();
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Rule(instance) if entered.insert(instance) => pending.extend(self.of(instance)),
                Visit::Rule(_) => {}
                Visit::Choice { token, values, place } => {
                    let (fresh, mut made) = (known.len(), None);
                    for value in values {
                        let (number, other) = *known.entry((token, value)).or_insert((made.unwrap_or(fresh), *place));
                        if number != *made.get_or_insert(number) {
                            let message = prose!("{} is specialized in two different choices.", Code(value));
                            let note = Note::new(DuplicateDefinition, *place, message);
                            notes.push(note.see(other, prose!("The other is here.")));
                        }
                    }
                }
            }
        }
        notes
    }
}
