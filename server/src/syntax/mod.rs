//! Text to rules, expressions, comments and notes, all with spans. Reading never fails.
//!
//! Each of the `formats` has a reader, and all readers fill one `Builder`.

mod answers;
mod builder;
mod character_ranges;
mod conventions;
mod directives;
mod documents;
pub mod formats;
mod lexicon;
mod literals;
mod names;
mod note;
mod parser_hints;
mod traits;
mod tree;

#[cfg(test)]
pub mod tests;

pub use answers::{SetAnswer, Topic, find as find_answers, has_question};
pub use character_ranges::CharacterRange;
pub use conventions::Conventions;
pub use directives::{Directive, DirectiveKind};
pub use documents::{Document, Markup};

pub use formats::antlr::files_of_import;
pub use formats::hand_written::{PatternReader, TokenCache, is_empty_word, is_letter_name};

pub use formats::profile::*;

pub use formats::{Format, FormatTree, Surroundings, read};
pub use lexicon::*;
pub use literals::{LiteralKind, literal_text, with_escapes};
pub use names::{NameId, Names, is_epsilon, is_prime, nearest_name, unwrapped, with_ascii_primes};
pub use note::{Answer, Cure, Note};
pub use parser_hints::*;
pub use traits::Traits;
pub use tree::*;
