//! The formats that we read. Each has a folder with its reader, and a case of `Format`.

pub mod abnf;
pub mod antlr;
mod char_reader;
mod detection;
mod foreign;
pub mod hand_written;
pub mod lezer;
pub mod yacc;

use std::path::Path;

use super::builder::Builder;
use super::{DirectiveKind, NoteKind, Syntax, TokenCache, Traits};
use crate::base::files::Folder;
use crate::base::limits;
use crate::base::prose::prose;
use detection::Detected;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Bnf,
    Ebnf,
    Compact,
    Yacc,
    Lezer,
    Antlr,
    Abnf,
}

impl Format {
    pub const ALL: [Self; 7] = [Self::Bnf, Self::Ebnf, Self::Compact, Self::Yacc, Self::Lezer, Self::Antlr, Self::Abnf];

    pub fn name(self) -> &'static str {
        match self {
            Self::Bnf => "bnf",
            Self::Ebnf => "ebnf",
            Self::Compact => "compact",
            Self::Yacc => "yacc",
            Self::Lezer => "lezer",
            Self::Antlr => "antlr",
            Self::Abnf => "abnf",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Bnf => "BNF",
            Self::Ebnf => "EBNF",
            Self::Compact => "Compact",
            Self::Yacc => "Yacc",
            Self::Lezer => "Lezer",
            Self::Antlr => "ANTLR",
            Self::Abnf => "ABNF",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// What the extension of a file's name says, where it says more than the text may.
    pub fn of_file_name(name: &str) -> Option<Self> {
        let (_, extension) = name.rsplit_once('.')?;
        [("g4", Self::Antlr), ("abnf", Self::Abnf)]
            .into_iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(extension))
            .map(|(_, format)| format)
    }

    /// Such a file has no syntax but what its author made up. The others must stay valid for their tools.
    pub fn is_hand_written(self) -> bool {
        matches!(self, Self::Bnf | Self::Ebnf | Self::Compact)
    }

    /// A name with no definition is a mistake, and no way to write a terminal.
    pub fn defines_every_name(self) -> bool {
        matches!(self, Self::Antlr | Self::Abnf)
    }

    /// Any rule can be where a parse starts, and the file does not say which are meant to be.
    pub fn has_many_entries(self) -> bool {
        matches!(self, Self::Antlr | Self::Abnf)
    }

    /// Such a file belongs to an LR tool, and has that tool's own way to declare precedence.
    pub fn is_for_lr_tool(self) -> bool {
        matches!(self, Self::Yacc | Self::Lezer)
    }

    pub fn has_operators(self) -> bool {
        matches!(self, Self::Ebnf | Self::Lezer | Self::Antlr | Self::Abnf)
    }
}

/// What bears on the reading of a text from outside it.
#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    /// The notation that the name of the file suggests. It yields to a `%notation` line.
    pub suggested: Option<Format>,
    /// Where the files are that an ANTLR grammar imports.
    pub folder: Option<Folder>,
    /// More characters at which a terminal of an ABNF file must start, so that two files get the same terminals.
    pub boundaries: Vec<u32>,
}

impl Surroundings {
    pub fn of(file: &Path) -> Self {
        let suggested = file.file_name().and_then(|name| Format::of_file_name(name.to_str()?));
        Self { suggested, folder: Folder::of(file), boundaries: Vec::new() }
    }
}

/// Reads `text`, in the given notation or else the one that it pins or shows.
pub fn read(text: &str, forced: Option<Format>, surroundings: &Surroundings, cache: &mut TokenCache) -> Syntax {
    if text.len() > limits::FILE_BYTES {
        let message = prose!("The file is larger than the file size limit of {} MiB.", limits::FILE_BYTES >> 20);
        return Syntax::refused(text, NoteKind::Limit, message);
    }
    let mut builder = Builder::new(text);
    let pinned = Traits::pinned(&builder.syntax, forced);
    match detection::find(
        text,
        pinned.format().or(surroundings.suggested.filter(|_| !pinned.is_set(DirectiveKind::Arrow))),
    ) {
        Detected::HandWritten => {
            return hand_written::read(builder, &pinned, cache).unwrap_or_else(|tool| match tool.format() {
                Some(format) => read(text, Some(format), surroundings, cache),
                None => Syntax::refused(text, NoteKind::Unsupported, tool.refusal()),
            });
        }
        Detected::Antlr => antlr::read(text, surroundings.folder.as_ref(), &mut builder),
        Detected::Abnf => abnf::read(text, &surroundings.boundaries, &mut builder),
        Detected::Yacc => yacc::read(text, &mut builder),
        Detected::Lezer => lezer::read(text, &mut builder),
        Detected::Binary => builder.refuse(NoteKind::Error, prose!("This is a binary file, not a grammar.")),
        Detected::Foreign(tool) => builder.refuse(NoteKind::Unsupported, tool.refusal()),
    }
    builder.finish()
}
