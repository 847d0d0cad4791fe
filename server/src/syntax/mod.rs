//! Text to rules, expressions, comments and notes, all with spans. Reading never fails.
//!
//! `format` tells the tools' formats apart. Each has a reader, and all readers fill one `Builder`.

mod builder;
mod directives;
mod foreign;
mod format;
mod lezer;
mod literals;
mod names;
mod notation;
mod parser_hints;
mod plain;
mod scanner;
mod traits;
mod tree;
mod yacc;

#[cfg(test)]
pub mod tests;

pub use directives::{Directive, DirectiveKind};
pub use lezer::hints::*;
pub use literals::literal_text;
pub use names::{NameId, Names, unwrapped, with_plain_primes};
pub use notation::{Family, Notation};
pub use parser_hints::*;
pub use plain::{TokenCache, is_empty_word, is_letter_name};
pub use traits::Traits;
pub use tree::*;
pub use yacc::is_one_character;

use crate::base::limits;
use crate::base::prose::prose;
use builder::Builder;
use format::Format;

/// Reads `text`, in the given notation or else the one that it pins or shows.
pub fn read(text: &str, forced: Option<Family>, cache: &mut TokenCache) -> Syntax {
    if text.len() > limits::FILE_BYTES {
        let message = prose!("The file is larger than the file size limit of {} MiB.", limits::FILE_BYTES >> 20);
        return Syntax::refused(text, NoteKind::Limit, message);
    }
    let mut builder = Builder::new(text);
    let pinned = Traits::pinned(&builder.syntax, forced);
    match format::find(text, pinned.family()) {
        Format::Plain => return plain::read(builder, &pinned, cache),
        Format::Yacc => yacc::read(text, &mut builder),
        Format::Lezer => lezer::read(text, &mut builder),
        Format::Binary => builder.refuse(NoteKind::Error, prose!("This is a binary file, not a grammar.")),
        Format::Foreign(tool) => builder.refuse(NoteKind::Unsupported, tool.refusal()),
    }
    builder.finish()
}
