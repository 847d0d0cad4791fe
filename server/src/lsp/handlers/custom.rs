//! The `grammar/…` requests, which `docs/protocol.md` describes.

use base64::Engine;
use lsp_types::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};

use super::{WireSet, refused};
use crate::analysis::SetKind;
use crate::base::encoding;

use crate::base::prose::{Code, prose};
use crate::base::text::Span;
use crate::ide::diagnostics::{self, Change};
use crate::ide::{navigation, status};
use crate::lsp::context::Context;
use crate::lsp::uris;
use crate::page::{self, View};
use crate::render::{self, json::with_reading};
use crate::rewrite;
use crate::snapshot::Check;
use crate::syntax::{Format, files_of_import};

#[derive(Deserialize)]
pub struct ContributorsParams {
    pub uri: Url,
    #[serde(with = "WireSet")]
    pub set: SetKind,
    pub rule: String,
    /// `None` is ε.
    pub token: Option<String>,
}

pub fn contributors(context: &Context, params: &ContributorsParams) -> Vec<Location> {
    let snapshot = context.snapshot;
    let member = params.token.as_ref().map_or(Some(None), |token| snapshot.find_terminal(token).map(Some));
    let found = snapshot
        .find_rule(&params.rule)
        .zip(member)
        .map(|(rule, member)| navigation::contributors(snapshot, params.set, rule, member));
    context.locations(found.unwrap_or_default())
}

pub fn status(context: &Context) -> Value {
    let snapshot = context.snapshot;
    let fields = json!({
        "version": context.version,
        "notation": snapshot.syntax.profile().name,
        "summary": status::summary(snapshot),
        "method": snapshot.check().name(),
        "build": render::json::build(snapshot),
        "ll1": snapshot.analysis.is_ll1(),
        "places": status::places(snapshot).into_iter().map(|span| context.range(span)).collect::<Vec<_>>(),
    });
    with_reading(snapshot, fields)
}

#[derive(Deserialize)]
pub struct PinParams {
    pub uri: Url,
    pub notation: String,
}

fn pinning(context: &Context, directive: String) -> Result<WorkspaceEdit> {
    context.workspace_edit(rewrite::add_directives(context.snapshot, &[directive])).map_err(|reason| refused(&reason))
}

pub fn pin_notation(context: &Context, notation: &str) -> Result<WorkspaceEdit> {
    let format = Format::named(notation)
        .ok_or_else(|| Error::invalid_params(format!("there is no notation named {notation}")))?;
    pinning(context, format!("%notation {}", format.name()))
}

#[derive(Deserialize)]
pub struct MethodParams {
    pub uri: Url,
    pub method: String,
}

pub fn pin_method(context: &Context, name: &str) -> Result<WorkspaceEdit> {
    let method = Check::named(name).ok_or_else(|| Error::invalid_params(format!("there is no method named {name}")))?;
    pinning(context, format!("%check {}", method.name()))
}

#[derive(Deserialize)]
pub struct StartParams {
    pub uri: Url,
    pub rule: String,
}

pub fn pin_start(context: &Context, name: &str) -> Result<WorkspaceEdit> {
    let fix = context.snapshot.find_rule(name).and_then(|rule| diagnostics::as_only_start(context.snapshot, rule));
    let Some(Change::Edits(edits)) = fix.map(|fix| fix.change) else {
        return Err(refused(&prose!("{} cannot be made the start.", Code(name))));
    };
    context.workspace_edit(edits).map_err(|reason| refused(&reason))
}

/// Unlike LSP's own request, which runs at every save, this tells why it changes nothing.
pub fn format(context: &Context) -> Result<WorkspaceEdit> {
    let snapshot = context.snapshot;
    let edit = match rewrite::format(snapshot, Span::new(0, snapshot.text.len())) {
        Ok(edits) if !edits.is_empty() => context.workspace_edit(edits),
        Ok(_) if snapshot.syntax.has_syntax_errors() => Err(prose!("a rule with a syntax error is left as it is")),
        Ok(_) => Err(prose!("the text is tidy already")),
        Err(reason) => Err(reason),
    };
    edit.map_err(|reason| refused(&prose!("Nothing was changed: {reason}.")))
}

#[derive(Deserialize)]
pub struct PageParams {
    pub uri: Url,
    #[serde(default)]
    pub view: View,
}

pub fn page_parts(context: &Context, view: &View) -> Value {
    let mut parts = json!(page::live_parts(context.snapshot, view));
    // The page keeps a filter and a sentence for each document.
    parts["uri"] = json!(context.uri);
    // A method that was chosen in the page gives way when the file's own changes.
    parts["method"] = context.snapshot.check().name().into();
    parts
}

#[derive(Deserialize)]
pub struct DecodeParams {
    pub base64: String,
}

/// For a client that has a file's bytes, and no way of its own to tell their encoding.
pub fn decode(base64: &str) -> Result<Value> {
    let bytes = base64::engine::general_purpose::STANDARD
        .decode(base64)
        .map_err(|error| Error::invalid_params(error.to_string()))?;
    let (text, encoding) = encoding::decode(&bytes, None).map_err(|reason| refused(&prose!("{reason}")))?;
    Ok(json!({"text": text, "caveat": encoding.caveat()}))
}

#[derive(Serialize)]
pub struct Import {
    name: String,
    uri: Url,
}

/// The files beside the document that it may draw on, as far as those that have been read tell.
pub fn imports(context: &Context) -> Vec<Import> {
    let import = |name: String| Some(Import { uri: uris::sibling(context.uri, &name)?, name });
    context
        .snapshot
        .syntax
        .imports
        .iter()
        .flat_map(|grammar| files_of_import(grammar, true))
        .filter_map(import)
        .collect()
}

#[derive(Deserialize)]
pub struct SupplyParams {
    pub uri: Url,
    pub files: Vec<SuppliedFile>,
}

#[derive(Deserialize)]
pub struct SuppliedFile {
    pub name: String,
    pub text: String,
}
