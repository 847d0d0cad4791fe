//! Reads the hand-written notations: `bnf`, `ebnf` and `compact`.
//!
//! One `reading` takes a text and some traits through these steps: `lexer` makes tokens; `retouch` applies the
//! traits that change them; `outline` finds where each rule starts and ends; `propose` fills in the traits that
//! the structure shows; `parser` reads the bodies; and `symptoms` looks at the result.
//!
//! A reading with no symptom is taken at once. Otherwise `search` tries the traits that the symptoms name and
//! keeps the best reading, and `doubts` tells the user what is still open.

mod doubts;
mod grammars;
mod leftover_text;
mod lexer;
mod lexical;
mod literals;
mod outline;
mod parser;
mod pasted_markup;
mod patterns;
pub(super) mod profile;
mod propose;
mod reading;
mod retouch;
mod search;
mod signs;
mod source;
mod spellings;
mod symptoms;
mod terminator;
mod token;
mod words;

#[cfg(test)]
mod tests;

use super::foreign;
use crate::syntax::builder::Builder;
use crate::syntax::{DirectiveKind, Format, Syntax, Traits};
use reading::Reading;
use search::Search;

pub use lexer::TokenCache;
pub use patterns::PatternReader;
pub use spellings::is_empty_word;
pub use words::is_letter_name;

/// Fails if the text turns out to be for some tool.
pub fn read(
    builder: Builder,
    pinned: &Traits,
    cache: &mut TokenCache,
) -> Result<Syntax, &'static foreign::ForeignFormat> {
    let text = builder.text;
    let first = Reading::of(builder, pinned, &Traits::default(), cache);
    let is_said_to_be_ours = pinned.is_set(DirectiveKind::Notation) || pinned.is_set(DirectiveKind::Arrow);
    // Of the tools' formats, only ABNF can do without any mark, as in `year = 4DIGIT`.
    let may_be_abnf = first.syntax.alternatives.first().is_some_and(|way| way.lead.of(text) == "=");
    let tool =
        ((!first.is_bare_bones || may_be_abnf) && !is_said_to_be_ours).then(|| foreign::other_tool(text)).flatten();
    if let Some(tool) = tool.filter(|tool| !first.is_bare_bones || tool.format() == Some(Format::Abnf)) {
        return Err(tool);
    }
    if first.sightings.is_empty() {
        return Ok(first.syntax);
    }
    // Why the file as it stands is not read tells the user more than why some other reading failed.
    let refusal = first.syntax.is_refused.then(|| first.syntax.notes.clone());
    let mut syntax = doubts::report(Search::run(text, pinned, first, cache));
    if let Some(notes) = refusal
        && syntax.is_refused
    {
        syntax.notes = notes;
    }
    Ok(syntax)
}
