//! Symbols, folds and selection ranges.

use std::sync::Arc;

use lsp_types::*;

use crate::base::files;
use crate::base::limits;
use crate::ide::outline::{self, Entry, Fold};
use crate::lsp::client::Client;
use crate::lsp::context::Context;
use crate::lsp::revision::Revision;
use crate::lsp::settings::Settings;
use crate::lsp::{system, uris};
use crate::snapshot::{Options, Snapshot};
use crate::syntax::Surroundings;

fn kind_of(entry: &Entry) -> SymbolKind {
    if entry.is_token { SymbolKind::CONSTANT } else { SymbolKind::FUNCTION }
}

#[expect(deprecated, reason = "the struct has a field that LSP has retired")]
fn flat(context: &Context, entry: Entry) -> SymbolInformation {
    SymbolInformation {
        kind: kind_of(&entry),
        location: context.location(entry.span),
        name: entry.name,
        tags: None,
        deprecated: None,
        container_name: None,
    }
}

#[expect(deprecated, reason = "the struct has a field that LSP has retired")]
fn nested(context: &Context, entry: Entry) -> DocumentSymbol {
    DocumentSymbol {
        kind: kind_of(&entry),
        range: context.range(entry.span),
        selection_range: context.range(entry.head),
        name: entry.name,
        detail: Some(entry.detail),
        tags: None,
        deprecated: None,
        children: None,
    }
}

pub fn document_symbols(context: &Context) -> DocumentSymbolResponse {
    let entries = outline::entries(context.snapshot).into_iter().take(limits::ANSWER_ENTRIES);
    if context.client.symbol_tree {
        DocumentSymbolResponse::Nested(entries.map(|entry| nested(context, entry)).collect())
    } else {
        DocumentSymbolResponse::Flat(entries.map(|entry| flat(context, entry)).collect())
    }
}

/// From the open documents, and then the other grammars in the workspace's folders.
pub fn workspace_symbols(open: &[Arc<Revision>], client: &Client, query: &str) -> Vec<SymbolInformation> {
    const MOST_SYMBOLS: usize = 2_000;
    const MOST_FILES: usize = 1_000;
    let search = |context: &Context| {
        let matching =
            outline::entries(context.snapshot).into_iter().filter(|entry| outline::matches(query, &entry.name));
        matching.take(MOST_SYMBOLS).map(|entry| flat(context, entry)).collect::<Vec<_>>()
    };
    let open_paths: Vec<_> = open.iter().filter_map(|revision| uris::path(&revision.uri)).collect();
    let paths = client
        .folders
        .iter()
        .flat_map(|folder| system::grammars_under(folder))
        .filter(|(path, _)| !open_paths.contains(path));
    let on_disk = paths.take(MOST_FILES).filter_map(|(path, uri)| {
        let text = files::read_text(&path)?;
        let snapshot = Snapshot::new(text, Options { surroundings: Surroundings::of(&path), ..Options::default() });
        Some(search(&Context { snapshot: &snapshot, uri: &uri, version: 0, client, settings: &Settings::default() }))
    });
    open.iter().map(|revision| search(&revision.context())).chain(on_disk).flatten().take(MOST_SYMBOLS).collect()
}

pub fn folds(context: &Context) -> Vec<FoldingRange> {
    let convert = |fold: Fold| FoldingRange {
        start_line: fold.first_line,
        end_line: fold.last_line,
        kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
        ..FoldingRange::default()
    };
    outline::folds(context.snapshot)
        .into_iter()
        .take(context.client.most_folds.unwrap_or(limits::ANSWER_ENTRIES))
        .map(convert)
        .collect()
}

pub fn selections(context: &Context, positions: &[Position]) -> Vec<SelectionRange> {
    /// JSON readers refuse much deeper nesting.
    const MOST_LEVELS: usize = 50;
    let chain = |&position: &Position| {
        let spans = outline::selections(context.snapshot, context.offset(position));
        let outermost_first = spans.into_iter().take(MOST_LEVELS).rev();
        outermost_first
            .fold(None, |parent: Option<SelectionRange>, span| {
                Some(SelectionRange { range: context.range(span), parent: parent.map(Box::new) })
            })
            .unwrap_or_default()
    };
    positions.iter().map(chain).collect()
}
