//! The formats that we read. Each has a folder with its reader, and a case of `Format`.

pub mod abnf;
pub mod antlr;
mod char_reader;
mod detection;
mod foreign;
pub mod hand_written;
pub mod lezer;
pub mod profile;
pub mod yacc;

use std::path::Path;
use std::sync::Arc;

use super::builder::Builder;
use super::{Conventions, DirectiveKind, Document, Markup, Syntax, TokenCache, Traits};
use super::{answers, documents};
use crate::base::codes::DiagnosticCode;
use crate::base::files::Folder;
use crate::base::limits;
use crate::base::prose::prose;
use crate::base::regular::Ranges;
use detection::Detected;
use profile::Profile;

macro_rules! formats {
    ($($(#[$attribute:meta])* $case:ident => $profile:path,)*) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub enum Format { $($(#[$attribute])* $case),* }

        impl Format {
            pub const ALL: &[Self] = &[$(Self::$case),*];
            pub const NAMES: &[&str] = &[$($profile.name),*];

            /// The profile of most files in the format.
            pub fn profile(self) -> &'static Profile {
                match self { $(Self::$case => &$profile),* }
            }
        }
    };
}

formats! {
    #[default]
    Bnf => hand_written::profile::BNF,
    Ebnf => hand_written::profile::EBNF,
    Compact => hand_written::profile::COMPACT,
    Yacc => yacc::profile::PROFILE,
    Lezer => lezer::profile::PROFILE,
    Antlr => antlr::profile::PROFILE,
    Abnf => abnf::profile::PROFILE,
}

impl Format {
    pub fn name(self) -> &'static str {
        self.profile().name
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// Whether a search of a folder takes the file for a grammar.
    pub fn is_grammar_file(name: &str) -> bool {
        Self::of_file_name(name).is_some()
            || yacc::is_yacc_file_name(name)
            || [".grammar", ".bnf", ".ebnf"].iter().any(|own| name.to_lowercase().ends_with(own))
    }

    /// What the extension of a file's name says, where it says more than the text may.
    pub fn of_file_name(name: &str) -> Option<Self> {
        let (_, extension) = name.rsplit_once('.')?;
        let has_it = |format: &Self| format.profile().extension.is_some_and(|own| own.eq_ignore_ascii_case(extension));
        Self::ALL.iter().copied().find(has_it)
    }
}

/// What a file's reader keeps besides the rules: all that the format's tool checks or obeys.
#[derive(Default)]
pub enum FormatTree {
    #[default]
    HandWritten,
    Yacc(Box<yacc::YaccTree>),
    Lezer(Box<lezer::LezerTree>),
    Antlr(Box<antlr::AntlrTree>),
    /// No tool reads ABNF, so there is nothing to keep.
    Abnf,
}

impl FormatTree {
    /// For a file that was not read.
    pub fn empty(format: Format) -> Self {
        match format {
            Format::Bnf | Format::Ebnf | Format::Compact => Self::HandWritten,
            Format::Yacc => Self::Yacc(Box::default()),
            Format::Lezer => Self::Lezer(Box::default()),
            Format::Antlr => Self::Antlr(Box::default()),
            Format::Abnf => Self::Abnf,
        }
    }
}

/// What bears on the reading of a text from outside it.
#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    /// The notation that the name of the file suggests. It yields to a `%notation` line.
    pub suggested: Option<Format>,
    pub file_name: Option<String>,
    /// The text is a document, and its grammar has yet to be taken out of it.
    pub markup: Option<Markup>,
    /// The text is the grammar of this document, or was made from that.
    pub document: Option<Arc<Document>>,
    /// Where the files are that an ANTLR grammar imports.
    pub folder: Option<Folder>,
    /// More characters at which a terminal of an ABNF file must start, so that two files get the same terminals.
    pub boundaries: Vec<u32>,
    /// The same for a hand-written file: more sets to cut its classes by. Its tokens of one character are then cut too.
    pub character_sets: Option<Vec<Ranges>>,
}

impl Surroundings {
    pub fn of(file: &Path) -> Self {
        Self::in_folder(file.file_name().and_then(|name| name.to_str()), Folder::of(file))
    }

    pub fn in_folder(file_name: Option<&str>, folder: Option<Folder>) -> Self {
        Self {
            suggested: file_name.and_then(Format::of_file_name),
            file_name: file_name.map(String::from),
            markup: file_name.and_then(Markup::of_file_name),
            folder,
            ..Self::default()
        }
    }

    /// The text to read: the whole file, or the blocks of a document.
    pub fn take_grammar(&mut self, file: String) -> String {
        let Some(markup) = self.markup.take().filter(|_| file.len() <= limits::FILE_BYTES && !file.contains('\0'))
        else {
            return file;
        };
        let document = Document::read(file, markup);
        if document.is_read_whole() {
            return document.source;
        }
        let document = self.document.insert(Arc::new(document));
        self.suggested = document.suggested;
        document.text().into()
    }
}

/// Reads `text`, in the given notation or else the one that it pins or shows.
pub fn read(text: &str, forced: Option<Format>, surroundings: &Surroundings, cache: &mut TokenCache) -> Syntax {
    let Some(document) = &surroundings.document else { return read_around_answers(text, forced, surroundings, cache) };
    if let Some(refusal) = document.refusal() {
        return Syntax::refused(text, DiagnosticCode::Syntax, refusal);
    }
    let mut syntax = read_around_answers(text, forced, surroundings, cache);
    documents::finish(&mut syntax, text);
    document.note_passed_over(&mut syntax);
    syntax
}

/// Only a hand-written file has answers, since a tool would refuse them.
fn read_around_answers(
    text: &str,
    forced: Option<Format>,
    surroundings: &Surroundings,
    cache: &mut TokenCache,
) -> Syntax {
    let mut found = if text.len() > limits::FILE_BYTES { Default::default() } else { answers::find(text) };
    // The second reading has the lines back that the first showed to be rules.
    for is_first in [true, false] {
        if found.is_empty() {
            break;
        }
        let (mut syntax, before) = (read_rules(&found.blanked(text), forced, surroundings, cache), found.answers.len());
        if !syntax.profile().is_hand_written {
            break;
        }
        found.answers.retain(|answer| !(is_first && answers::may_be_grammar(text, answer, &syntax)));
        if found.answers.len() == before {
            for &lines in &found.working {
                syntax.note(
                    DiagnosticCode::IgnoredText,
                    lines,
                    prose!("This is taken for working. It is no rule, and is not marked."),
                );
            }
            return Syntax { answers: found.answers, ..syntax };
        }
    }
    read_rules(text, forced, surroundings, cache)
}

fn read_rules(text: &str, forced: Option<Format>, surroundings: &Surroundings, cache: &mut TokenCache) -> Syntax {
    if text.len() > limits::FILE_BYTES {
        let message = prose!("The file is larger than the file size limit of {} MiB.", limits::FILE_BYTES >> 20);
        return Syntax::refused(text, DiagnosticCode::Limit, message);
    }
    let mut builder = Builder::new(text);
    let mut pinned = Traits::pinned(&builder.syntax, forced);
    // A rule that comes back in a document is stated twice, and starts no second grammar.
    let is_one_grammar = surroundings.document.is_some() && !pinned.is_set(DirectiveKind::Grammar);
    if is_one_grammar {
        pinned.insert(DirectiveKind::Grammar, "all");
    }
    let suggested = if pinned.is_set(DirectiveKind::Arrow) { None } else { surroundings.suggested };
    let file_name = surroundings.file_name.as_deref();
    let format = match detection::find(text, pinned.format().or(suggested), file_name) {
        Detected::Format(format) => format,
        Detected::Binary => {
            return Syntax::refused(text, DiagnosticCode::Syntax, prose!("This is a binary file, not a grammar."));
        }
        Detected::Foreign(tool) => return Syntax::refused(text, DiagnosticCode::UnsupportedNotation, tool.refusal()),
    };
    // The hand-written reader settles its own format. No other can forget to name its profile.
    if !format.profile().is_hand_written {
        builder.syntax.conventions = Conventions::of(format);
    }
    builder.syntax.tree = match format {
        Format::Bnf | Format::Ebnf | Format::Compact => {
            return match hand_written::read(builder, &pinned, surroundings.character_sets.as_deref(), cache) {
                Ok(mut syntax) => {
                    let is_written = |kind, _: &str| !is_one_grammar || kind != DirectiveKind::Grammar;
                    syntax.conventions.pinned = syntax.conventions.pinned.filtered(is_written);
                    syntax
                }
                Err(tool) => match tool.format() {
                    Some(format) => read_rules(text, Some(format), surroundings, cache),
                    None => Syntax::refused(text, DiagnosticCode::UnsupportedNotation, tool.refusal()),
                },
            };
        }
        Format::Yacc => FormatTree::Yacc(yacc::read(text, file_name, &mut builder).into()),
        Format::Lezer => FormatTree::Lezer(lezer::read(text, &mut builder).into()),
        Format::Antlr => FormatTree::Antlr(antlr::read(text, surroundings.folder.as_ref(), &mut builder).into()),
        Format::Abnf => {
            abnf::read(text, surroundings, &mut builder);
            FormatTree::Abnf
        }
    };
    builder.finish()
}
