//! Each handler converts its parameters, calls one feature, and converts the result.

pub mod actions;
pub mod annotations;
pub mod custom;
pub mod diagnostics;
pub mod editing;
pub mod explain;
pub mod highlighting;
pub mod hover;
pub mod navigation;
pub mod outline;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

use crate::analysis::SetKind;
use crate::base::prose::Prose;

/// LSP's `RequestFailed`: the request was fine, and the editor shows why it cannot be done.
fn refused(reason: &Prose) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: reason.plain().into(), data: None }
}

pub fn parse<T: for<'de> Deserialize<'de>>(value: Value) -> Result<T> {
    serde_json::from_value(value).map_err(|error| Error::invalid_params(error.to_string()))
}

/// `"first"` or `"follow"` on the wire.
#[derive(Serialize, Deserialize)]
#[serde(remote = "SetKind", rename_all = "lowercase")]
enum WireSet {
    First,
    Follow,
}
