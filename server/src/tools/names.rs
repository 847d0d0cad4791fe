//! What the editor and a tool tell each other about names.

use crate::base::prose::{Code, Prose, prose};
use crate::base::text::Span;
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;
use crate::syntax::{Form, NameId};

pub struct Reference {
    pub span: Span,
    pub is_definition: bool,
}

/// A name that is no symbol, such as that of a marker or of a template's parameter.
pub struct LocalName {
    pub span: Span,
    /// In file order.
    pub references: Vec<Reference>,
}

pub struct Suggestions {
    pub replaces: Span,
    /// Each word, with what it is.
    pub words: Vec<(String, String)>,
}

/// A new name for a symbol.
pub struct Renaming<'a> {
    pub name: Option<NameId>,
    /// `None` for a terminal.
    pub rule: Option<RuleId>,
    /// The symbol at the cursor, with any quotes.
    pub written: &'a str,
    pub form: Form,
    pub wanted: &'a str,
    pub places: &'a [Span],
}

impl Renaming<'_> {
    pub(super) fn clash_with_label(
        &self,
        snapshot: &Snapshot,
        mut labels: impl Iterator<Item = Span>,
    ) -> Option<Prose> {
        let shares_rule = |label: Span| {
            let rule = snapshot.syntax.definition_at(label.start());
            rule.is_some_and(|rule| self.places.iter().any(|&place| rule.span.contains(place)))
        };
        labels.any(|label| label.of(&snapshot.text) == self.wanted && shares_rule(label)).then(|| {
            prose!(
                "{} is a label in a rule that uses this symbol, so an action could not tell them apart.",
                Code(self.wanted)
            )
        })
    }
}
