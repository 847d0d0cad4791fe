//! Text to rules, expressions, comments and notes, all with spans. Reading never fails.
//!
//! `format` tells the tools' formats apart. Each has a reader, and all readers fill one `Builder`.

mod abnf;
pub(crate) mod antlr;
mod builder;
mod directives;
mod foreign;
mod format;
mod lexicon;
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

pub use abnf::CharacterRange;
pub use antlr::is_keyword as is_antlr_keyword;
pub use directives::{Directive, DirectiveKind};
pub use lexicon::*;
pub use lezer::hints::*;
pub use literals::{LiteralKind, literal_text};
pub use names::{NameId, Names, unwrapped, with_plain_primes};
pub use notation::{Family, Notation};
pub use parser_hints::*;
pub use plain::{PatternReader, TokenCache, is_empty_word, is_letter_name};
pub use traits::Traits;
pub use tree::*;
pub use yacc::is_one_character;

use std::path::Path;

use crate::base::files::Folder;
use crate::base::limits;
use crate::base::prose::prose;
use builder::Builder;
use format::Format;

/// What bears on the reading of a text from outside it.
#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    /// The notation that the name of the file suggests. It yields to a `%notation` line.
    pub suggested: Option<Family>,
    /// Where the files are that an ANTLR grammar imports.
    pub folder: Option<Folder>,
    /// More characters at which a terminal of an ABNF file must start, so that two files get the same terminals.
    pub boundaries: Vec<u32>,
}

impl Surroundings {
    pub fn of(file: &Path) -> Self {
        let suggested = file.file_name().and_then(|name| Family::of_file_name(name.to_str()?));
        Self { suggested, folder: Folder::of(file), boundaries: Vec::new() }
    }
}

/// Reads `text`, in the given notation or else the one that it pins or shows.
pub fn read(text: &str, forced: Option<Family>, surroundings: &Surroundings, cache: &mut TokenCache) -> Syntax {
    if text.len() > limits::FILE_BYTES {
        let message = prose!("The file is larger than the file size limit of {} MiB.", limits::FILE_BYTES >> 20);
        return Syntax::refused(text, NoteKind::Limit, message);
    }
    let mut builder = Builder::new(text);
    let pinned = Traits::pinned(&builder.syntax, forced);
    match format::find(
        text,
        pinned.family().or(surroundings.suggested.filter(|_| !pinned.is_set(DirectiveKind::Arrow))),
    ) {
        Format::Plain => {
            return plain::read(builder, &pinned, cache).unwrap_or_else(|tool| match tool.family() {
                Some(family) => read(text, Some(family), surroundings, cache),
                None => Syntax::refused(text, NoteKind::Unsupported, tool.refusal()),
            });
        }
        Format::Antlr => antlr::read(text, surroundings.folder.as_ref(), &mut builder),
        Format::Abnf => abnf::read(text, &surroundings.boundaries, &mut builder),
        Format::Yacc => yacc::read(text, &mut builder),
        Format::Lezer => lezer::read(text, &mut builder),
        Format::Binary => builder.refuse(NoteKind::Error, prose!("This is a binary file, not a grammar.")),
        Format::Foreign(tool) => builder.refuse(NoteKind::Unsupported, tool.refusal()),
    }
    builder.finish()
}
