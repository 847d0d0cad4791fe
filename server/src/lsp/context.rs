//! What a handler works with, and the conversion between spans and LSP's positions.

use std::collections::HashMap;

use lsp_types::*;

use super::client::Client;
use super::settings::Settings;
use crate::base::lines::Place;
use crate::base::text::{Edit, Span, apply};
use crate::snapshot::Snapshot;

/// No list in an answer is longer. An editor could not use more, and the JSON would take gigabytes.
pub const MOST_RESULTS: usize = 200_000;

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
        let place = self.snapshot.lines().place(&self.snapshot.text, offset, self.client.unit);
        Position::new(place.line, place.column)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start()), self.position(span.end()))
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    pub fn locations(&self, spans: impl IntoIterator<Item = Span>) -> Vec<Location> {
        spans.into_iter().take(MOST_RESULTS).map(|span| self.location(span)).collect()
    }

    pub fn text_edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        let text = &self.snapshot.text;
        // Edits cannot be cut short, so too many become one.
        let edits = if edits.len() > MOST_RESULTS {
            vec![Edit::replace(Span::new(0, text.len()), apply(text, &edits))]
        } else {
            edits
        };
        edits.into_iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text)).collect()
    }

    /// Tied to this version of the document, where the client can check that.
    pub fn workspace_edit(&self, edits: Vec<Edit>) -> WorkspaceEdit {
        let edits = self.text_edits(edits);
        if !self.client.versioned_edits {
            return WorkspaceEdit::new(HashMap::from([(self.uri.clone(), edits)]));
        }
        let text_document = OptionalVersionedTextDocumentIdentifier::new(self.uri.clone(), self.version);
        let edit = TextDocumentEdit { text_document, edits: edits.into_iter().map(OneOf::Left).collect() };
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(vec![edit])), ..WorkspaceEdit::default() }
    }
}
