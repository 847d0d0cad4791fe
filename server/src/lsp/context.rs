//! What a handler works with, and the conversion between spans and LSP's positions.

use std::borrow::Cow;

use lsp_types::*;

use super::client::Client;
use super::settings::Settings;
use super::uris;
use crate::base::files::{FileId, LoadedFile};
use crate::base::limits;
use crate::base::lines::{Lines, Place, Unit};
use crate::base::text::{Edit, Span, apply};
use crate::snapshot::Snapshot;

pub struct Context<'a> {
    pub snapshot: &'a Snapshot,
    pub uri: &'a Url,
    pub version: i32,
    pub client: &'a Client,
    pub settings: &'a Settings,
}

impl Context<'_> {
    pub fn offset(&self, position: Position) -> usize {
        self.snapshot.lines().offset(
            &self.snapshot.text,
            Place { line: position.line, column: position.character },
            self.client.unit,
        )
    }

    pub fn span(&self, range: Range) -> Span {
        Span::at(self.offset(range.start)).cover(Span::at(self.offset(range.end)))
    }

    pub fn position(&self, offset: usize) -> Position {
        position(self.snapshot.lines(), &self.snapshot.text, offset, self.client.unit)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start()), self.position(span.end()))
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    pub fn locations(&self, spans: impl IntoIterator<Item = Span>) -> Vec<Location> {
        spans.into_iter().take(limits::ANSWER_ENTRIES).map(|span| self.location(span)).collect()
    }

    fn own_file(&self) -> File<'_> {
        let (text, lines) = (&self.snapshot.text, Cow::Borrowed(self.snapshot.lines()));
        File { uri: self.uri.clone(), version: Some(self.version), text, lines, unit: self.client.unit }
    }

    pub fn file(&self, file: FileId) -> Option<File<'_>> {
        self.snapshot.syntax.file(file).map_or_else(|| Some(self.own_file()), |loaded| self.sibling(loaded))
    }

    fn sibling<'f>(&self, loaded: &'f LoadedFile) -> Option<File<'f>> {
        let (uri, lines) = (uris::sibling(self.uri, &loaded.name)?, Cow::Owned(Lines::new(&loaded.text)));
        Some(File { uri, version: None, text: &loaded.text, lines, unit: self.client.unit })
    }

    pub fn text_edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        self.own_file().text_edits(edits)
    }

    pub fn workspace_edit(&self, edits: Vec<Edit>) -> WorkspaceEdit {
        self.edit_of_files(edits, Vec::new())
    }

    /// The edits to the document itself are tied to this version of it, where the client can check that.
    pub fn edit_of_files(&self, own: Vec<Edit>, others: Vec<(LoadedFile, Vec<Edit>)>) -> WorkspaceEdit {
        let (files, edits): (Vec<_>, Vec<_>) = others.into_iter().unzip();
        let others = files.iter().zip(edits).filter_map(|(file, edits)| Some((self.sibling(file)?, edits)));
        let by_file =
            [(self.own_file(), own)].into_iter().chain(others).map(|(file, edits)| (file.text_edits(edits), file));
        if !self.client.versioned_edits {
            return WorkspaceEdit::new(by_file.map(|(edits, file)| (file.uri, edits)).collect());
        }
        let documents = by_file.map(|(edits, File { uri, version, .. })| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(documents.collect())),
            ..WorkspaceEdit::default()
        }
    }
}

/// The document, or a file that it draws on, as it was read.
pub struct File<'a> {
    pub uri: Url,
    version: Option<i32>,
    text: &'a str,
    lines: Cow<'a, Lines>,
    unit: Unit,
}

impl File<'_> {
    pub fn range(&self, span: Span) -> Range {
        let [start, end] = [span.start(), span.end()].map(|offset| position(&self.lines, self.text, offset, self.unit));
        Range::new(start, end)
    }

    fn text_edits(&self, mut edits: Vec<Edit>) -> Vec<TextEdit> {
        // Edits cannot be cut short, so too many become one.
        if edits.len() > limits::ANSWER_ENTRIES {
            edits = vec![Edit::replace(Span::new(0, self.text.len()), apply(self.text, &edits))];
        }
        edits.into_iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text)).collect()
    }
}

fn position(lines: &Lines, text: &str, offset: usize, unit: Unit) -> Position {
    let place = lines.place(text, offset, unit);
    Position::new(place.line, place.column)
}
