//! What the editor and a tool tell each other about names.

use crate::base::prose::{Code, Prose, prose};
use crate::base::text::{Span, line_number};
use crate::grammar::RuleId;
use crate::snapshot::Snapshot;
use crate::syntax::formats::yacc::{CodeReader, Dialect};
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

/// The words of some code that are in no string or comment.
pub(super) fn identifiers(text: &str, code: Span) -> impl Iterator<Item = Span> {
    let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
    let mut reader = CodeReader::new(&text[..code.end()], code.start(), Dialect::Bison);
    std::iter::from_fn(move || {
        reader.next(is_in_word)?;
        let start = reader.at - 1;
        reader.at += text.as_bytes()[reader.at..code.end()].iter().take_while(|&&byte| is_in_word(byte)).count();
        Some(Span::new(start, reader.at))
    })
}

impl Renaming<'_> {
    pub(super) fn breaks_code(&self, snapshot: &Snapshot, word: Span) -> Prose {
        let line = line_number(&snapshot.text, word.start());
        prose!(
            "The code in line {line} has {}, and we cannot tell whether that is this symbol. Change it there first.",
            Code(word.of(&snapshot.text))
        )
    }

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
